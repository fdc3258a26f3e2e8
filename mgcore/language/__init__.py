"""Text in the reader's language. `docs/languages.md` says which function to use where."""

from mgcore.language.catalogues import ENGLISH, LANGUAGES
from mgcore.language.choice import current, speaking
from mgcore.language.messages import advice, joined, msg, msg_n, tr, tr_n, with_id, worded
from mgcore.language.stored import deferred, say, without_advice

__all__ = [
    "ENGLISH",
    "LANGUAGES",
    "advice",
    "current",
    "deferred",
    "joined",
    "msg",
    "msg_n",
    "say",
    "speaking",
    "tr",
    "tr_n",
    "with_id",
    "without_advice",
    "worded",
]

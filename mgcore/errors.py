"""Errors that a user can act on. Anything else that is raised is a bug."""

from collections.abc import Iterable
from difflib import get_close_matches

from mgcore.language import LANGUAGES, advice, joined, msg
from mgcore.language.catalogues import code_of
from mgcore.language.messages import WordedError


class InputError(WordedError):
    """Bad input. The message names the cause and the remedy."""


class NoFeasibleDesignError(InputError):
    """No design within the search ranges meets the project's limits."""


def suggestion(word: str, known: Iterable[str], prefix: str = "", list_all: bool = True) -> str:
    """A sentence that points from a mistyped word to the nearest known one."""
    options = list(known)
    nearest = get_close_matches(word.lower(), options, n=1, cutoff=0.5 if list_all else 0)
    if nearest:
        return advice("Did you mean {name}?", name=prefix + nearest[0])
    return advice("Choose from: {names}.", names=", ".join(options))


def known_language(code: str) -> str:
    """The code of one of our languages. A region after it, as in "pt-BR", is dropped."""
    if (found := code_of(code)) is None:
        raise InputError(joined(msg('There is no language "{code}".', code=code), suggestion("", LANGUAGES)))
    return found

"""A made-up language that marks every message, so that any text which escapes translation stands out."""

import re
from contextlib import contextmanager
from functools import cache
from unittest.mock import patch

from mgcore.language import catalogues, stored
from mgcore.project import bundled
from tools.messages.template import template

CODE = "xx"
# Greek months and countries have no Latin letter, so they count as marked.
LANGUAGE = catalogues.Language("‹Made up›", "el")
_UNITS = r"[kMG]?W[hp]?|k?VA?|k?m|mm|kg|Ah|MJ|Hz|min|UTC|CO|SO|NOx?|PM|AC|DC|PV|CSV|PDF|HTML|JSON|mgcore"
_NOT_WORDS = (
    r"https?://\S+|:material/\w+:|:\w+(?:-badge)?(?=\[)|<[^<>]*>|&#?\w+;|%\{[^}]*\}"  # addresses and markup
    r"|--[a-z-]+|`[^`]*`|data/locale/|\b[a-z_0-9]+(?:\.[a-z_0-9]+)+\b"  # flags and keys
    rf"|(?<![A-Za-z])(?:{_UNITS})(?![A-Za-z])"
)


@cache
def _marked():
    found = {}
    for message in template():
        if message.id:
            forms = (message.id,) if isinstance(message.id, str) else message.id
            found.setdefault((message.context or "", forms[-1]), (_mark(forms[-1]),))
            found[message.context or "", forms[0]] = tuple(map(_mark, forms))
    return found


def _mark(english):
    """Each piece between the values is marked alone, so a value that is not translated stays unmarked."""
    pieces = re.split(r"(\{\w+\})", english)
    return "".join(
        piece if at % 2 else re.sub(r"[^\W\d_].*[^\W\d_]|[^\W\d_]", r"‹\g<0>›", piece, flags=re.S)
        for at, piece in enumerate(pieces)
    )


@contextmanager
def installed():
    real = catalogues.translations
    with (
        patch.dict(catalogues.LANGUAGES, {CODE: LANGUAGE}),
        patch.object(catalogues, "translations", lambda code: _marked() if code == CODE else real(code)),
    ):
        yield CODE
    stored._templates.cache_clear()


def is_a_citation(source):
    """Such as "Nair, Table B.20". The catalogues have every other source."""
    return bool(bundled.references(source)) and source not in template()


def unmarked(text, allowed=()):
    """The runs of words that are outside every mark. `allowed` is what the user typed, and names of sources."""
    text = str(text).replace("<br>", " ").replace("\\", "").replace("\u2060", "").replace("\u200b", "")
    while (shorter := re.sub(r"‹[^‹›]*›", " ¦ ", text)) != text:
        text = shorter
    for typed in sorted(allowed, key=len, reverse=True):
        text = text.replace(typed, " ¦ ")
    return re.findall(r"[A-Za-z]{2,}(?:[ ,'-]+[A-Za-z]+)*", re.sub(_NOT_WORDS, " ¦ ", text))

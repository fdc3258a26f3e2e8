"""Word English that has lost its message: a note in a saved project, a label in a data file, or a table's cell.

The English is the message's identifier, so the message and its values are read back from it.
"""

import re
from functools import cache, lru_cache
from string import Formatter
from typing import Any, NamedTuple

from mgcore.language import catalogues
from mgcore.language.catalogues import ENGLISH, LANGUAGES
from mgcore.language.choice import current, local_digits
from mgcore.language.messages import (
    ADVICE,
    Worded,
    is_advice,
    joined,
    local_unit,
    sentences_of,
    tr,
    with_values,
    worded,
)

_LONGEST_TEXT = 6000  # that of a stored note
_LONGEST_VALUE = 300
_FEWEST_LETTERS = 4  # a template with fewer would fit almost any text
_NUMBER = r"[-−+]?\d{1,3}(?:,\d{3})*(?:\.\d+)?|[-−+]?\d+(?:\.\d+)?"
_QUOTES = '"“'


class _Template(NamedTuple):
    context: str
    english: str
    pieces: tuple[str, ...]  # the text around the values
    names: tuple[str, ...]


@cache
def _templates(code: str) -> list[_Template]:
    """Those with the most text of their own come first, since they fit the fewest sentences by chance."""
    found = []
    for context, english in catalogues.translations(code):
        parsed = list(Formatter().parse(english))
        names = tuple(name for _, name, _, _ in parsed if name)
        pieces = (*(text for text, *_ in parsed), *[""] * bool(parsed[-1][1]))
        if context in ("", ADVICE) and sum(map(str.isalpha, "".join(pieces))) >= _FEWEST_LETTERS:
            found.append(_Template(context, english, pieces, names))
    return sorted(found, key=lambda template: -len("".join(template.pieces)))


def _fit(template: _Template, text: str) -> tuple[list[str], int] | None:
    """The values with which the text begins with this template, and where it then ends. It takes linear time."""
    if not text.startswith(template.pieces[0]):
        return None
    values, at = [], len(template.pieces[0])
    for index, piece in enumerate(template.pieces[1:], 1):
        if index < len(template.names):
            end = text.find(piece, at + 1)
        elif piece.endswith((".", "?")):
            end = f"{text} ".find(f"{piece} ", at + 1)
        else:  # a label, which no whole sentence fits
            end = len(text) - len(piece) if text.endswith(piece) and not text.endswith((".", "?")) else -1
        value, is_quoted = text[at:end], template.pieces[index - 1].endswith(tuple(_QUOTES))
        if not at < end <= at + _LONGEST_VALUE or (not is_quoted and re.search(r"\. [A-Z]", value)):
            return None
        values.append(value)
        at = end + len(piece)
    return (values, at) if at == len(text) or text[at - 1 : at + 1] in (". ", "? ") else None


def _first_message(code: str, text: str) -> tuple[_Template | None, list[str], int]:
    for template in _templates(code):
        if fitted := _fit(template, text):
            return template, *fitted
    end = re.search(r"(?<=[.?]) (?=[A-Z\d\"“])|$", text)
    return None, [], end.start() if end else len(text)


def _value(code: str, text: str) -> str:
    if quantity := re.fullmatch(rf"({_NUMBER})( \S+)?", text):
        known = catalogues.translations(code)
        if not quantity[2] or ("", "{n}" + quantity[2]) not in known:
            return f"{local_digits(quantity[1])} {local_unit((quantity[2] or '').strip())}".strip()
    if (whole := _read_back(code, text)) != text:
        return whole
    others, _, last = text.rpartition(" and ")
    if others and others.count('"') % 2 == 0:
        return tr("{others} and {last}", others=_value(code, others), last=_value(code, last))
    is_a_list = ", " in text and '"' not in text
    return ", ".join(_value(code, item) for item in text.split(", ")) if is_a_list else text


def _translate(code: str, template: _Template, values: list[str]) -> str:
    forms, given = catalogues.translations(code)[template.context, template.english], {}
    for name, before, value in zip(template.names, template.pieces, values, strict=False):
        given[name] = value if before.endswith(tuple(_QUOTES)) else _value(code, value)
    return forms[0].format_map({"n": "1"} | given) if given or forms[1:] else forms[0]


@lru_cache(maxsize=4096)
def _read_back(code: str, text: str) -> str:
    said = []
    while text:
        template, values, end = _first_message(code, text)
        said.append(_translate(code, template, values) if template else text[:end])
        text = text[end + 1 :]
    return " ".join(said)


def say(text: str) -> str:
    """Text of our own, in the language in use. Never give it what a user typed."""
    code = current()
    if isinstance(text, Worded):
        parts = sentences_of(text)
        return worded(text) if code == ENGLISH or any(part is text for part in parts) else " ".join(map(say, parts))
    if code == ENGLISH or not text or len(text) > _LONGEST_TEXT:
        return text
    known = catalogues.translations(code).get(("", text), ())
    return known[0] if len(known) == 1 else _read_back(code, text)


def _findings(text: str) -> list[str]:
    if isinstance(text, Worded) and text.maker is not say:
        return [] if is_advice(text) else [with_values(text, _without_stored_advice)]
    text = text[:]
    code, found = next(code for code in LANGUAGES if code != ENGLISH), []  # every catalogue has every message
    while text:
        template, _, end = _first_message(code, text)
        found += [] if template and template.context == ADVICE else [deferred(text[:end])]
        text = text[end + 1 :]
    return found


def _without_stored_advice(value: Any) -> Any:
    return without_advice(value) if isinstance(value, Worded) and value.maker is say else value


def without_advice(text: str) -> str:
    """What was found, without the sentences that tell the project's author what to do."""
    return joined(*(finding for sentence in sentences_of(text) for finding in _findings(sentence)))


def deferred(text: str) -> str:
    """English of our own from a data file or a declaration, made into a message that can be a value of another."""
    return text if isinstance(text, Worded) or not text else Worded(text, ENGLISH, say, (text,), {})

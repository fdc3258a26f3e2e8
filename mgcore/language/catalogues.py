"""The languages, and their gettext catalogues."""

import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

from mgcore.resources import DATA

ENGLISH = "en"
NO_BREAK = "\u00a0"
Key = tuple[str, str]  # a message's context, and its English


class Language(NamedTuple):
    name: str  # in the language itself
    locale: str  # for Babel's dates, plurals and names of countries
    decimal_mark: str = ","
    thousands_mark: str = NO_BREAK  # a point would be misread in the countries that write a decimal point
    csv_separator: str = ";"


LANGUAGES = {
    ENGLISH: Language("English", "en", ".", ",", ","),
    "fr": Language("Français", "fr"),
    "pt": Language("Português", "pt_MZ"),
    "es": Language("Español", "es_419"),
}


def code_of(tag: object) -> str | None:
    """Our code for a tag such as "pt-BR;q=0.9" or "fr_CD", or None if we do not have that language."""
    code = re.split("[-_;]", str(tag))[0].strip().lower()
    return code if code in LANGUAGES else None


def path_of(code: str) -> Path:
    return DATA / "locale" / f"{code}.po"


def _typeset(code: str, text: str) -> str:
    """French has a space before some marks. Translators type a plain one, at which a line must not break."""
    return re.sub(r" (?=[:;?!»])|(?<=«) ", NO_BREAK, text) if code == "fr" else text


@cache
def translations(code: str) -> dict[Key, tuple[str, ...]]:
    """Each message's translation: one form, or the singular and the plural. Unfinished ones are left out."""
    if not path_of(code).exists():
        return {}
    from babel.messages.pofile import read_po

    with path_of(code).open("rb") as file:
        entries = [entry for entry in read_po(file) if entry.id and not entry.fuzzy]
    found: dict[Key, tuple[str, ...]] = {}
    for entry in entries:
        english = (entry.id,) if isinstance(entry.id, str) else tuple(entry.id)
        forms = (entry.string or "",) if not isinstance(entry.string, tuple | list) else tuple(entry.string)
        if all(forms):
            forms = tuple(_typeset(code, text) for text in forms)
            found.setdefault((entry.context or "", english[-1]), forms[-1:])  # for `stored`, which reads English back
            found[entry.context or "", english[0]] = forms
    return found


def is_singular(code: str, count: float) -> bool:
    """By the language's own rule. In French, 0 and 1.5 take the singular."""
    if code == ENGLISH:
        return count == 1
    from babel import Locale

    return bool(Locale.parse(LANGUAGES[code].locale).plural_form(abs(float(count))) == "one")

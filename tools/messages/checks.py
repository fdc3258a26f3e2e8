"""What is wrong with a catalogue, or with the English."""

import re
from collections import Counter
from collections.abc import Iterator

from babel.messages import Catalog

from mgcore.geography.spelling import plain_words
from mgcore.reports.glossary import TERMS
from tools.messages import in_code
from tools.messages.catalogue import entry_for, forms
from tools.messages.found import names_in
from tools.messages.template import template

# What a user types, or a program reads: flags, project keys, tables and file names.
_LITERAL = r"(?<![\w-])--[a-z][a-z-]*|(?<![\w.])[a-z_]{2,}(?:\.[a-z_0-9]{2,})+|\[[a-z_.]+\]|\b[a-z]+(?:_[a-z0-9]+)+\b"
_NOT_PROSE = rf"{{\w+}}|{_LITERAL}"


def _figures(text: str) -> Counter[str]:
    """The numbers that are written in digits, whatever marks they have."""
    found = re.findall(r"\d+(?:[.,]\d+|\s\d{3}\b)*", re.sub(_NOT_PROSE, "", text))
    return Counter(re.sub(r"\D", "", number) for number in found)


def _literals(text: str) -> set[str]:
    return set(re.findall(_LITERAL, re.sub(r"{\w+}", "", text)))


def _differences(english: str, translation: str) -> Iterator[str]:
    try:
        if names_in(english) - {"n"} != names_in(translation) - {"n"} or names_in(english) > names_in(translation):
            yield "Its named values differ from the English."
    except ValueError:
        yield "It has a brace with no partner."
    if _figures(english) != _figures(translation):
        yield "Its numbers differ from the English."
    if _literals(english) != _literals(translation):
        yield "Its keys or flags differ from the English."


def _has(text: str, pattern: str) -> bool:
    return bool(re.search(rf"(?<![\w-])(?:{pattern})(?![\w-])", re.sub(_NOT_PROSE, " ", text), re.IGNORECASE))


def _inflected(term: str) -> str:
    """A pattern for a term in either gender and number, without its small words."""
    stems = (re.sub(r"(?<=...)(ao|el|[aeo]?s|[aelmo])$", "", word) for word in _plain(term).split())
    return r"\w* (?:\w+ ){0,2}".join(stem for stem in stems if len(stem) > 2 and stem != "des") + r"\w*"


def _plain(text: str) -> str:
    return " ".join(plain_words(re.sub(rf"{_NOT_PROSE}|['’]", " ", text)))


def _terms(catalogue: Catalog) -> dict[str, str]:
    """Each term and acronym of the glossary with its translation, the longest first."""
    names = sorted({name[:] for term in TERMS for name in (term.name, term.acronym) if name}, key=len, reverse=True)
    return {name: forms(entry.string)[0] for name in names if (entry := catalogue.get(name, "glossary"))}


def _other_terms(english: str, translation: str, terms: dict[str, str]) -> Iterator[str]:
    english = re.sub(_NOT_PROSE, " ", english)
    for term, wanted in terms.items():
        pattern = re.escape(term.removesuffix("s")) + "s?"
        if wanted and term.removesuffix("s").lower() in english.lower() and _has(english, pattern):
            if not _has(_plain(translation), _inflected(wanted)):
                yield f'The glossary translates "{term}" as "{wanted}".'
            english = re.sub(pattern, " ", english, flags=re.IGNORECASE)  # "unmet demand" settles its "demand"


def faults_in(catalogue: Catalog) -> Iterator[tuple[str, str]]:
    """Each fault, after the English of its message."""
    terms = _terms(catalogue)
    for message in filter(lambda message: message.id, template()):
        english, entry = forms(message.id), entry_for(message, catalogue)
        if not entry or entry.fuzzy or not all(forms(entry.string)):
            yield english[0], "It has no translation."
            continue
        for source, translation in zip(english, forms(entry.string), strict=True):
            for fault in (*_differences(source, translation), *_other_terms(source, translation, terms)):
                yield english[0], fault
    for entry in catalogue:
        if entry.id and not entry_for(entry, template()):
            yield forms(entry.id)[0], "The product no longer has this message."


def faults_in_the_english() -> Iterator[str]:
    for path in in_code.source_files():
        yield from in_code.read(path)[1]
    for message in template():
        for term in TERMS:
            if term.instead_of and _has(english := forms(message.id)[0], term.instead_of):
                yield f'{message.locations[0][0]}: write "{term.name}" in "{english}".'

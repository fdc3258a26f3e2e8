"""The messages that no call marks: the declarations of inputs, and the text of the data files."""

import re
import tomllib
from collections.abc import Iterable, Iterator
from typing import Any

from mgcore.project import bundled, keys, options, place
from mgcore.project.fields import ASSUMED, FRACTION, USER_VALUE, Spec
from mgcore.project.names import starting_names
from mgcore.resources import DATA
from tools.messages.found import Found

_PROJECT = "mgcore/project"
_A_SOURCE = 'Where a value comes from. It follows "Source:".'
_A_NAME = "A name that a project starts with. Keep it within 40 characters, unless it names a project."
# The lower-case words that a name or a citation may have.
_NOT_PROSE = r"\b(and others|sections?|appendix|and|for(?= [A-Z]))\b"


def _read(name: str) -> dict[str, Any]:
    return tomllib.loads((DATA / name).read_text("utf-8"))


def _has_prose(text: str) -> bool:
    return bool(re.search(r"\b[a-z]+\b", re.sub(_NOT_PROSE, "", text)))


def _texts(texts: Iterable[str], where: str, note: str) -> Iterator[Found]:
    """Those that have a word. A number alone needs no translation."""
    return (Found(text[:], where, note=note) for text in texts if re.search("[A-Za-z]", text))


def _sources(texts: Iterable[str], where: str) -> Iterator[Found]:
    """All but the pure citations, such as "Nair, Table B.20"."""
    return _texts((text for text in texts if _has_prose(text) or not bundled.references(text)), where, _A_SOURCE)


def _of_input(key: str, spec: Spec) -> Iterator[Found]:
    yield from _texts([spec.label], _PROJECT, f"The label of {key}.")
    yield from _texts([spec.help], _PROJECT, f'The help for "{spec.label}".')
    yield from _texts([spec.blank], _PROJECT, f'What applies if "{spec.label}" is left empty.')
    yield from _texts(spec.choices.values(), _PROJECT, f'A choice for "{spec.label}".')
    yield from _sources([spec.source], _PROJECT)
    for piece in spec.unit.split("/"):
        if spec.unit != FRACTION and re.search(r"\b[a-z]{4}|day|\w \w", re.sub(r"{\w+}", "", piece)):
            yield Found(piece, _PROJECT, "unit", note=f'As in "{spec.label} ({spec.unit})".')
    if spec.kind == "rows":
        for name, column in keys.columns_of(key).items():
            yield from _of_input(f"{key}.{name}", column)


def _stored_by_code() -> Iterator[Found]:
    """Projects hold these in English, and code compares them, so they are worded only when they are shown."""
    sources = (ASSUMED, USER_VALUE, keys.ROUGH, options.CONDITION)
    places = (place.LOOKED_UP, place.FOR_OTHER_SPEEDS, place.MIDDLE_OF_VIEW)
    yield from _texts((*sources, *places), _PROJECT, _A_SOURCE)
    yield from _texts(starting_names(), _PROJECT, _A_NAME)


def _of_catalogues() -> Iterator[Found]:
    for path in sorted(DATA.glob("catalogue*.toml")):
        where = f"data/{path.name}"
        for part, entries in _read(path.name).items():
            for entry in entries.values():
                yield from _texts([entry.get("label", "")], where, f"A product in the catalogue ({part}).")
                yield from _texts([entry.get("fuel_name", {}).get("value", "")], where, "A fuel.")
                yield from _sources((item["source"] for item in entry.values() if isinstance(item, dict)), where)
    for path in sorted(DATA.glob("format_*.toml")):
        yield from _sources((entry.get("source", "") for entry in _read(path.name).values()), f"data/{path.name}")


def _of_examples() -> Iterator[Found]:
    for name in bundled.examples():
        tables, where = _read(f"examples/{name}.toml"), f"data/examples/{name}.toml"
        yield from _sources(tables["sources"].values(), where)


def _of_demand() -> Iterator[Found]:
    customers, note = bundled.customers(), "What a customer or an institution uses its energy for."
    yield from _texts(
        [*customers["about"].values(), *customers["about_as_metered"].values()], "data/customers.toml", note
    )
    yield from _texts((each["about"] for each in bundled.institutions().values()), "data/institutions.toml", note)
    for tier in bundled.tiers():
        yield from _texts([tier], "data/tiers.toml", "A level of access in the World Bank's Multi-Tier Framework.")


def _of_money_and_climates() -> Iterator[Found]:
    for each in bundled.programmes():
        texts = [each["date"], *filter(_has_prose, (each["name"], each["source"]))]
        yield from _texts(texts, "data/programmes.toml", "The name, date or source of a funder's programme.")
    yield from _sources((climate["source"] for climate in bundled.climates().values()), "data/climates.toml")
    rates = _read("exchange_rates.toml")
    pegged = (f"{rates['source']}; {peg}" for peg in rates["pegs"].values())
    yield from _texts([rates["source"], *pegged], "data/exchange_rates.toml", "The source of an exchange rate.")


def _of_references() -> Iterator[Found]:
    remarks = (bundled.citation_and_remark(each)[1] for each in _read("references.toml").values())
    return _texts(remarks, "data/references.toml", "It follows a citation.")


def declared() -> Iterator[Found]:
    for key, spec in keys.specs().items():
        yield from _of_input(key, spec)
    for more in (_stored_by_code, _of_catalogues, _of_examples, _of_demand, _of_money_and_climates, _of_references):
        yield from more()

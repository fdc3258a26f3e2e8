"""The data that ships with the product: catalogue, climates, customer profiles and examples."""

import re
import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from mgcore.language import deferred, joined
from mgcore.resources import DATA


@cache
def _read(name: str) -> dict[str, Any]:
    return tomllib.loads((DATA / f"{name}.toml").read_text(encoding="utf-8"))


FORMAT_VERSION = 3


def _with_messages(table: dict[str, Any], *names: str) -> dict[str, Any]:
    """A copy in which these texts, which are only shown, are messages."""
    return table | {name: deferred(table[name]) for name in names}


def _changes_up_to(format_version: int, stem: str) -> list[dict[str, Any]]:
    """Each format after the first has files that hold only what it changes."""
    return [_read(f"{stem}_{version}") for version in range(2, format_version + 1)]


@cache
def catalogue(part: str, format_version: int) -> dict[str, dict[str, Any]]:
    """One kind of part's entries. A format never sees a later one, which could change a comparison."""
    papers, later = _read("catalogue")[part], dict[str, dict[str, Any]]()
    for changes in _changes_up_to(format_version, "catalogue"):
        for name, entry in changes.get(part, {}).items():
            later[name] = (later.get(name) or papers[entry["like"]]) | entry
    return later | papers


def catalogue_label(part: str, name: str) -> str:
    """An entry's name in words; a user's own entry goes by the name it was given."""
    entry = catalogue(part, FORMAT_VERSION).get(name)
    return deferred(entry["label"]) if entry else name


@cache
def format_defaults(format_version: int) -> dict[str, dict[str, Any]]:
    """By dotted key, each `value` and `source` that is not the one that the schema declares."""
    return {key: entry for changes in _changes_up_to(format_version, "format") for key, entry in changes.items()}


def corrected_sources() -> list[str]:
    """Citations that an earlier release wrote into project files, and that have since been corrected."""
    return _read("corrected_sources")["texts"]


def programmes() -> list[dict[str, Any]]:
    """Grant programmes, each with its `name`, its `dollars` for a connection, that figure's `date` and `source`."""
    return [_with_messages(each, "name", "date", "source") for each in _read("programmes")["programme"]]


def climates() -> dict[str, dict[str, Any]]:
    """Places whose monthly means are bundled, each with its `source`, `site` and `weather`."""
    return _read("climates")


@cache
def customers() -> dict[str, dict[str, Any]]:
    """By kind of customer: one's `watts` for each hour of the day, what it is `about`, and how common it is."""
    tables = _read("customers")
    return tables | {name: _with_messages(tables[name], *tables[name]) for name in ("about", "about_as_metered")}


def institutions() -> dict[str, dict[str, Any]]:
    """By kind of institution: its day's `shape`, what that is `about`, its `weekend_factor` and `critical_share`."""
    return {kind: _with_messages(each, "about") for kind, each in _read("institutions").items()}


@cache
def examples() -> dict[str, Path]:
    return {path.stem: path for path in sorted((DATA / "examples").glob("*.toml"))}


def tiers() -> dict[str, list[dict[str, Any]]]:
    """One home's appliances for each access tier, as keys of a survey's rows."""
    names = ("name", "number", "power_w", "hours", "windows", "min_run_min")
    return {
        deferred(tier): [_with_messages(dict(zip(names, row, strict=True)), "name") for row in rows]
        for tier, rows in _read("tiers").items()
    }


def example_name(example: str) -> str:
    return deferred(_read(f"examples/{example}")["name"])


def references(sources: str) -> list[str]:
    """In full, the works that this text cites."""
    cited = sorted(full for short, full in _read("references").items() if short in sources)
    return [joined(citation, deferred(remark)) for citation, remark in map(citation_and_remark, cited)]


def citation_and_remark(reference: str) -> tuple[str, str]:
    """Our remark on how we know a work is translated, and its citation is not."""
    citation, *remark = re.split(r" (?=Known at second hand|As summarised)", reference, maxsplit=1)
    return citation, "".join(remark)

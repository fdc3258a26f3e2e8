"""The data that ships with the product: catalogue, climates, customer profiles and examples."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from mgcore.resources import DATA


@cache
def _read(name: str) -> dict[str, Any]:
    return tomllib.loads((DATA / f"{name}.toml").read_text(encoding="utf-8"))


@cache
def catalogue(part: str, format_version: int) -> dict[str, dict[str, Any]]:
    """One kind of part's entries. Format 1 never sees a later one, which could change a comparison."""
    papers = _read("catalogue")[part]
    today = _read("catalogue_2").get(part, {}) if format_version > 1 else {}
    return {name: papers[entry["like"]] | entry for name, entry in today.items()} | papers


def catalogue_label(part: str, name: str) -> str:
    """An entry's name in words; a user's own entry goes by the name it was given."""
    return catalogue(part, 2).get(name, {}).get("label", name)


def format_defaults(format_version: int) -> dict[str, dict[str, Any]]:
    """By dotted key, each `value` and `source` that is not the one that the schema declares."""
    return _read("format_2") if format_version > 1 else {}


def climates() -> dict[str, dict[str, Any]]:
    """Places whose monthly means are bundled, each with its `source`, `site` and `weather`."""
    return _read("climates")


def customers() -> dict[str, dict[str, Any]]:
    """By kind of customer: one's `watts` for each hour of the day, what it is `about`, and how common it is."""
    return _read("customers")


@cache
def examples() -> dict[str, Path]:
    return {path.stem: path for path in sorted((DATA / "examples").glob("*.toml"))}


def tiers() -> dict[str, list[dict[str, Any]]]:
    """One home's appliances for each access tier, as keys of a survey's rows."""
    names = ("name", "number", "power_w", "hours", "windows", "min_run_min")
    return {tier: [dict(zip(names, row, strict=True)) for row in rows] for tier, rows in _read("tiers").items()}


def example_name(example: str) -> str:
    return _read(f"examples/{example}")["name"]


def references(sources: str) -> list[str]:
    """In full, the works that this text cites."""
    return sorted(full for short, full in _read("references").items() if short in sources)

"""The names that a project starts with. They are stored in English, and translated until a user changes them."""

import tomllib
from functools import cache
from typing import Any

from mgcore.language import deferred, msg
from mgcore.project import bundled, keys

_OTHERS = (msg("diesel"), msg("gas"), msg("Diesel"), msg("Gas"))


def homes_of(tier: str) -> str:
    """The class of users that a survey gets for one of the World Bank's tiers."""
    return f"Homes, {tier.lower()} (assumed)"


@cache
def starting_names() -> tuple[str, ...]:
    names = [*_OTHERS, *map(bundled.example_name, bundled.examples())]
    for version in range(1, bundled.FORMAT_VERSION + 1):
        project = keys.default_project(version)
        rows: tuple[Any, ...] = (*project.plan.branches, *project.gensets.blends, *project.network.villages)
        names += [project.name, *(row.name for row in rows)]
    for path in bundled.examples().values():
        survey = tomllib.loads(path.read_text("utf-8")).get("load", {}).get("survey", ())
        names += [row[column] for row in survey for column in ("user", "name")]
    for tier, appliances in bundled.tiers().items():
        names += [homes_of(tier), *(row["name"] for row in appliances)]
    return tuple(dict.fromkeys(name[:] for name in names))


def as_a_value(name: str) -> str:
    """A name for a message that is worded later."""
    return deferred(name) if name in starting_names() else name

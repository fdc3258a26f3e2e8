"""A project as TOML text. Nothing here opens a file, so text from a stranger is safe to parse."""

import tomllib
from typing import Any

import tomli_w

from mgcore.errors import InputError
from mgcore.language import msg
from mgcore.project import keys
from mgcore.project.schema import Project
from mgcore.project.switches import with_implied_switches
from mgcore.project.validate import validate

SERIES_TABLES = ("weather", "load", "current", "hydro", "utility")
MAX_PROJECT_MB = 5  # more than every series together takes, with thirty years of weather


def from_toml(text: str) -> Project:
    try:
        tables = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(msg("The project file is not valid TOML: {reason}.", reason=error)) from None
    return _without_implied_sources(validate(with_implied_switches(tables)))


def require_no_paths(project: Project) -> Project:
    if project.weather.second_file or any(getattr(project, name).file for name in SERIES_TABLES):
        raise InputError(msg("The project names a file by its path, and the dashboard does not read files by path."))
    return project


def _every_source(project: Project) -> dict[str, str]:
    named = (key for key in keys.specs() if not keys.is_bookkeeping(key) and key != "format_version")
    return {key: source for key in named if (source := keys.source_of(project, key))}


def _without_implied_sources(project: Project) -> Project:
    """A default's source is kept only by implication, so that it cannot outlive an edit made in the file."""
    if project.format_version == 1 or not project.sources:
        return project
    tables = {key: source for key, source in project.sources.items() if key not in keys.specs()}
    implied = _every_source(project.model_copy(update={"sources": tables}))
    own = {
        key: source
        for key, source in project.sources.items()
        if key not in implied or source not in (implied[key], keys.default_source(project, key))
    }
    return project.model_copy(update={"sources": own})


def to_toml(project: Project) -> str:
    """Every value spelled out, so that a later catalogue cannot change it. After format 1, every source too."""
    spelled = _every_source(project) | project.sources if project.format_version > 1 else project.sources
    return to_short_toml(project.model_copy(update={"sources": spelled}))


def to_short_toml(project: Project, only: set[str] | None = None) -> str:
    """Without the sources that the values imply. `only` names the tables to write."""
    tables = project.model_dump(exclude_none=True, include=only)
    if "catalogue" in tables:
        tables["catalogue"] = {part: own for part, own in tables["catalogue"].items() if own}
    series: dict[str, Any] = {}  # the long ones go last, out of a reader's way
    for name in (name for name in (*SERIES_TABLES, "layout") if name in tables):
        tables[name] = {key: value for key, value in tables[name].items() if value or key not in ("daily_kwh", "read")}
        if long := {key: tables[name].pop(key) for key in ("series", "buildings", "terrain") if key in tables[name]}:
            series[name] = long
    head = tomli_w.dumps({name: table for name, table in tables.items() if table != {}})
    return f"{head}\n{tomli_w.dumps(series, indent=0)}"

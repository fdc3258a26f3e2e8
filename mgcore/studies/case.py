"""A variation on a project, with its design: one row of a comparison, a sweep or a map."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

import pandas as pd

from mgcore.engine.evaluator import Baseline, Evaluator
from mgcore.engine.results import Result, Sizes
from mgcore.engine.simulation import Simulation, simulate_sizes
from mgcore.errors import InputError
from mgcore.language import joined, msg
from mgcore.project import Project, keys, with_values
from mgcore.project.parts import SIZE_KEYS
from mgcore.project.schema import STUDY_TABLES
from mgcore.studies.sizing.study import size_with

_NO_HOURS = pd.DataFrame()


@dataclass(frozen=True, eq=False)
class Case:
    """`settings` turn the project into this case. With no `result`, `reason` says why."""

    settings: dict[str, Any]
    result: Simulation | None
    reason: str = ""

    def to_dict(self) -> dict[str, Any]:
        nothing = dict.fromkeys(item.name for item in fields(Result)) | {"feasible": False, "warnings": [self.reason]}
        return {"settings": self.settings} | (self.result.to_dict() if self.result else nothing)


def run_case(
    project: Project,
    settings: Mapping[str, Any],
    held: Sizes | None = None,
    limits: Mapping[str, Any] | None = None,
    baseline: Baseline | None = None,
) -> Case:
    """Size the project with these settings, or run the `held` sizes.

    `limits` only narrow the search, so they are not among the case's settings. A size among the
    settings is fixed, whatever its range.
    """
    sizes = {key: settings[f"design.{key}"] for key in SIZE_KEYS if f"design.{key}" in settings}
    fixed = {f"sizing.{key}": (size, size) for key, size in sizes.items()}
    try:
        evaluator = Evaluator(with_values(project, {**settings, **fixed, **(limits or {})}), baseline)
        result = simulate_sizes(evaluator, replace(held, **sizes).array()) if held else size_with(evaluator)
    except InputError as error:
        return Case(dict(settings), None, str(error))
    # Studies keep many cases, and a year of hours for each would fill the server's memory.
    return Case(dict(settings), replace(result, hourly=_NO_HOURS))


def check_values(key: str, values: tuple[float, ...], most: int) -> None:
    """Refuse, before any work, an input that is no number or a value that it can never have."""
    spec = keys.spec_of(key)
    if key not in variable_keys():
        raise InputError(msg("{key} is not a number that the design depends on, so it cannot be varied.", key=key))
    if not 1 <= len(values) <= most:
        raise InputError(
            msg("Give 1 to {most} values for {key}. You gave {count}.", most=most, key=key, count=len(values))
        )
    for value in values:
        inside = spec.low <= value <= spec.high and not (spec.above_low and value == spec.low)
        if not inside or (spec.kind == "integer" and value != int(value)):
            raise InputError(joined(spec.requirement(key), msg("One of its values is {value}.", value=f"{value:g}")))


def variable_keys() -> list[str]:
    return [
        key
        for key, spec in keys.specs().items()
        if spec.kind in ("number", "integer")
        and key.split(".")[0] not in (*STUDY_TABLES, "format_version")
        and not keys.is_bookkeeping(key)
    ]

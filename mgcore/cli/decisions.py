"""The commands for the studies around a design."""

from argparse import Namespace

import pandas as pd

import mgcore
from mgcore.cli.answer import Answer
from mgcore.engine.results import Sizes, plain
from mgcore.errors import InputError, suggestion
from mgcore.inputs.checks import data_notes, input_warnings
from mgcore.project import Project
from mgcore.reports import decision_tables as tables
from mgcore.reports import decision_verdicts as verdicts
from mgcore.studies.sizing import chosen_design
from mgcore.studies.sweep import PRESETS, even_values, preset_for


def _answer(project: Project, data: dict, *blocks: str | pd.DataFrame, warnings: tuple[str, ...] = ()) -> Answer:
    everything = list(dict.fromkeys((*warnings, *input_warnings(project), *data_notes(project))))
    return Answer(data | {"warnings": everything}, blocks, everything)


def _held(project: Project, arguments: Namespace) -> Sizes | None:
    return chosen_design(project).design if arguments.hold else None


def compare(project: Project, _: Namespace) -> Answer:
    study = mgcore.compare(project)
    return _answer(
        project,
        plain(study),
        verdicts.comparison(project, study),
        tables.ranking(project, study),
        f"Yearly cost by part ({project.finance.currency})",
        tables.yearly_costs(study),
        tables.reliability(study),
        warnings=(*study.rows[0].result.warnings, *(f"{label}: {why}" for label, why in study.infeasible.items())),
    )


def pareto(project: Project, _: Namespace) -> Answer:
    study = mgcore.pareto(project)
    return _answer(
        project,
        plain(study),
        verdicts.front(project, study),
        tables.front_marks(project, study),
        *(tables.front_steps(project, study, gain) for gain in tables.STEPS),
        tables.front_trends(project, study),
        f"The front has {len(study.points)} designs; --json lists them all.",
        warnings=tuple(verdicts.front_hints(study)),
    )


def _values(text: str) -> tuple[float, ...]:
    try:
        return tuple(float(piece) for piece in text.split(","))
    except ValueError:
        raise InputError(f'--values must be numbers with commas between, as in 0.5,1,2. It is "{text}".') from None


def sensitivity(project: Project, arguments: Namespace) -> Answer:
    key, values = arguments.vary, _values(arguments.values) if arguments.values else None
    if arguments.preset:
        if arguments.preset not in PRESETS:
            raise InputError(f'There is no preset "{arguments.preset}". {suggestion(arguments.preset, PRESETS)}')
        key, low, high = preset_for(project, arguments.preset)
        values = values or even_values(low, high, 11)
    if values is None:
        raise InputError("--vary needs --values, as in --values 0.5,1,2.")
    others_equal = bool(arguments.preset) and key.startswith("sizing.weights.")
    study = mgcore.sensitivity(project, key, values, _held(project, arguments), others_equal)
    rows = [{"value": value, **case.to_dict()} for value, case in zip(study.values, study.cases, strict=True)]
    return _answer(project, {"key": key, "rows": rows}, verdicts.sweep(project, study), tables.sweep(project, study))


def tornado(project: Project, arguments: Namespace) -> Answer:
    study = mgcore.tornado(project, _held(project, arguments))
    return _answer(project, plain(study), verdicts.tornado(project, study), tables.tornado(project, study))


def risk(project: Project, _: Namespace) -> Answer:
    study = mgcore.monte_carlo(project)
    note = "The spreads under [sensitivity] are assumed unless you set them."
    blocks = (verdicts.monte_carlo(project, study), tables.percentiles(project, study))
    return _answer(project, plain(study), *blocks, warnings=(note,))


def breakeven(project: Project, _: Namespace) -> Answer:
    study = mgcore.breakeven(project)
    blocks = (verdicts.breakeven(project, study), tables.breakeven(project, study))
    return _answer(project, plain(study), *blocks, warnings=study.result.warnings)


def solvers(project: Project, _: Namespace) -> Answer:
    study = mgcore.compare_solvers(project)
    return _answer(project, plain(study), verdicts.solver_race(study), tables.solver_race(study))


def years(project: Project, _: Namespace) -> Answer:
    study = mgcore.size_for_many_years(project)
    return _answer(project, plain(study), verdicts.many_years(project, study), tables.many_years(project, study))

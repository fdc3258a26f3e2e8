"""The commands for the sensitivity studies."""

from argparse import Namespace

import mgcore
from mgcore.cli.answer import Answer, answer_of
from mgcore.engine.results import Sizes, plain
from mgcore.errors import InputError, suggestion
from mgcore.language import joined, msg
from mgcore.project import Project
from mgcore.reports import sensitivity as report
from mgcore.studies.sensitivity.sweep import PRESETS, even_values, preset_for
from mgcore.studies.sizing.study import chosen_design


def _held(project: Project, arguments: Namespace) -> Sizes | None:
    return chosen_design(project).design if arguments.hold else None


def _values(text: str) -> tuple[float, ...]:
    try:
        return tuple(float(piece) for piece in text.split(","))
    except ValueError:
        raise InputError(
            msg('--values must be numbers separated by commas, as in 0.5,1,2. It is "{text}".', text=text)
        ) from None


def sensitivity(project: Project, arguments: Namespace) -> Answer:
    key, values = arguments.vary, _values(arguments.values) if arguments.values else None
    if arguments.preset:
        if arguments.preset not in PRESETS:
            raise InputError(
                joined(
                    msg('There is no preset "{name}".', name=arguments.preset), suggestion(arguments.preset, PRESETS)
                )
            )
        key, low, high = preset_for(project, arguments.preset)
        values = values or even_values(low, high, 11)
    if values is None:
        raise InputError(msg("--vary needs --values, as in --values 0.5,1,2."))
    others_equal = bool(arguments.preset) and key.startswith("sizing.weights.")
    study = mgcore.sensitivity(project, key, values, _held(project, arguments), others_equal)
    rows = [{"value": value, **case.to_dict()} for value, case in zip(study.values, study.cases, strict=True)]
    return answer_of(
        project, {"key": key, "rows": rows}, report.sweep_verdict(project, study), report.sweep_table(project, study)
    )


def tornado(project: Project, arguments: Namespace) -> Answer:
    study = mgcore.tornado(project, _held(project, arguments))
    return answer_of(
        project, plain(study), report.tornado_verdict(project, study), report.tornado_table(project, study)
    )


def risk(project: Project, _: Namespace) -> Answer:
    study = mgcore.monte_carlo(project)
    note = msg(
        "The spreads of the uncertain inputs, such as sensitivity.demand_spread, are assumed unless you set them."
    )
    blocks = (report.monte_carlo_verdict(project, study), report.percentiles_table(project, study))
    return answer_of(project, plain(study), *blocks, warnings=(note,))


def years(project: Project, _: Namespace) -> Answer:
    study = mgcore.size_for_many_years(project)
    return answer_of(
        project, plain(study), report.many_years_verdict(project, study), report.many_years_table(project, study)
    )

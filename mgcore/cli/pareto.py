"""The command for the Pareto front."""

from argparse import Namespace

import mgcore
from mgcore.cli.answer import Answer, answer_of
from mgcore.engine.results import plain
from mgcore.language import tr_n
from mgcore.project import Project
from mgcore.reports import pareto as report


def pareto(project: Project, _: Namespace) -> Answer:
    study = mgcore.pareto(project)
    return answer_of(
        project,
        plain(study),
        report.front_verdict(project, study),
        report.front_marks(project, study),
        *(report.front_steps(project, study, gain) for gain in report.STEPS),
        report.front_trends(project, study),
        tr_n(
            "The front has {n} design. Add --json to list it.",
            "The front has {n} designs. Add --json to list them all.",
            len(study.points),
        ),
        warnings=tuple(report.front_hints(study)),
    )

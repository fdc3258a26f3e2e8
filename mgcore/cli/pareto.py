"""The command for the Pareto front."""

from argparse import Namespace

import mgcore
from mgcore.cli.answer import Answer, answer_of
from mgcore.engine.results import plain
from mgcore.project import Project
from mgcore.reports.pareto import STEPS, front_hints, front_marks, front_steps, front_trends, front_verdict


def pareto(project: Project, _: Namespace) -> Answer:
    study = mgcore.pareto(project)
    return answer_of(
        project,
        plain(study),
        front_verdict(project, study),
        front_marks(project, study),
        *(front_steps(project, study, gain) for gain in STEPS),
        front_trends(project, study),
        f"The front has {len(study.points)} designs; --json lists them all.",
        warnings=tuple(front_hints(study)),
    )

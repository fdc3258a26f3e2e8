"""The command for the comparison of search methods."""

from argparse import Namespace

import mgcore
from mgcore.cli.answer import Answer, answer_of
from mgcore.engine.results import plain
from mgcore.project import Project
from mgcore.reports.solver_race import race_table, race_verdict


def solvers(project: Project, _: Namespace) -> Answer:
    study = mgcore.compare_solvers(project)
    return answer_of(project, plain(study), race_verdict(study), race_table(study))

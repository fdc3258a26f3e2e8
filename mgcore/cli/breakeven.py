"""The command for the break-even distance."""

from argparse import Namespace

import mgcore
from mgcore.cli.answer import Answer, answer_of
from mgcore.engine.results import plain
from mgcore.project import Project
from mgcore.reports.breakeven import breakeven_table, breakeven_verdict


def breakeven(project: Project, _: Namespace) -> Answer:
    study = mgcore.breakeven(project)
    blocks = (breakeven_verdict(project, study), breakeven_table(project, study))
    return answer_of(project, plain(study), *blocks, warnings=study.result.warnings)

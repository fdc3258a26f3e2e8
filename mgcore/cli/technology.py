"""The command for technology selection."""

from argparse import Namespace

import mgcore
from mgcore import words
from mgcore.cli.answer import Answer, answer_of
from mgcore.engine.results import plain
from mgcore.language import tr
from mgcore.project import Project
from mgcore.reports import technology as report


def compare(project: Project, _: Namespace) -> Answer:
    study = mgcore.compare(project)
    return answer_of(
        project,
        plain(study),
        report.comparison_verdict(project, study),
        report.ranking_table(project, study),
        words.heading(tr("Yearly cost by component"), project.finance.currency),
        report.yearly_costs_table(study),
        report.reliability_table(study),
        warnings=(*study.rows[0].result.warnings, *report.left_out(study)),
    )

"""The command for technology selection."""

from argparse import Namespace

import mgcore
from mgcore.cli.answer import Answer, answer_of
from mgcore.engine.results import plain
from mgcore.project import Project
from mgcore.reports import technology as report


def compare(project: Project, _: Namespace) -> Answer:
    study = mgcore.compare(project)
    return answer_of(
        project,
        plain(study),
        report.comparison_verdict(project, study),
        report.ranking_table(project, study),
        f"Yearly cost by part ({project.finance.currency})",
        report.yearly_costs_table(study),
        report.reliability_table(study),
        warnings=(*study.rows[0].result.warnings, *(f"{label}: {why}" for label, why in study.infeasible.items())),
    )

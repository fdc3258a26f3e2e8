"""The command for low-sun years and breakdowns."""

from argparse import Namespace

import pandas as pd

import mgcore
from mgcore.cli.answer import Answer, answer_of
from mgcore.engine.results import plain
from mgcore.language import tr
from mgcore.project import Project
from mgcore.reports import reliability as report
from mgcore.reports.names import shown_name


def reliability(project: Project, _: Namespace) -> Answer:
    study = mgcore.reliability(project)
    too_few = report.too_few_years(project, study)
    return answer_of(
        project,
        plain(study),
        shown_name(project.name) + "\n" + tr("The design has {equipment}.", equipment=study.design.describe()),
        f"{report.years_verdict(project, study)}\n{report.worst_week(project, study)}",
        report.years_table(project, study),
        report.exceedance_table(study),
        report.outages_verdict(study),
        report.outages_table(study),
        f"{report.uptime_verdict(study)}\n{report.about_the_figures(study)}",
        pd.DataFrame(report.figures(project, study).items(), columns=[tr("With breakdowns"), tr("Value")]),
        report.causes_table(study),
        report.remedies_table(project, study),
        warnings=(*filter(None, [too_few]), *study.warnings),
    )

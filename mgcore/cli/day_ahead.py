"""The `dispatch` command."""

from argparse import Namespace
from pathlib import Path

import pandas as pd

import mgcore
from mgcore.cli.answer import Answer, write_file
from mgcore.engine.results import plain
from mgcore.language import tr
from mgcore.project import Project
from mgcore.readers.opening import read_file
from mgcore.readers.tables.forecast import read_forecast
from mgcore.reports import day_ahead as report
from mgcore.reports.export import to_csv


def dispatch(project: Project, arguments: Namespace) -> Answer:
    if arguments.forecast:
        path = Path(arguments.forecast)
        project = mgcore.with_values(project, read_forecast(path.name, read_file(path)))
    if arguments.year is not None:
        project = mgcore.with_values(project, {"day_ahead.year": arguments.year})
    plan = mgcore.dispatch(project, arguments.day)
    data, design = plan.to_dict(), tr("The schedule is for this design: {design}.", design=plan.design.describe())
    blocks: list[str | pd.DataFrame] = [
        f"{design}\n{report.verdict(project, plan)}",
        report.orders(plan),
        report.side_by_side(project, plan),
    ]
    if arguments.csv:
        write_file(arguments.csv, to_csv(report.orders(plan)))
    if arguments.stress:
        cases = mgcore.stress_cases(project, plan.day, plan.design)
        data["stress"] = plain(cases)
        blocks += [report.stress_verdict(project, cases), report.stress(project, cases)]
    if arguments.week:
        week = mgcore.forecast_week(project, plan.day, plan.design)
        data["week"] = plain(week)
        blocks += [report.week_verdict(project, week), report.week(project, week)]
    return Answer(data, blocks, plan.warnings)

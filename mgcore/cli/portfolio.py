"""The command for a portfolio of sites."""

from argparse import Namespace

import mgcore
from mgcore.cli.answer import Answer
from mgcore.engine.results import plain
from mgcore.language import tr
from mgcore.project import Project
from mgcore.reports import portfolio as sites


def portfolio(project: Project, arguments: Namespace) -> Answer:
    table = mgcore.portfolio(arguments.sites, project, arguments.out, arguments.scheduler, processes=True)
    data = {
        "rows": plain(table.astype(object).where(table.notna(), None).to_dict("records")),
        "warnings": (warnings := [*sites.left_out(project), *sites.faults(table)]),
    }
    blocks = [
        sites.verdict(project, table),
        sites.ranking(project, table).head(20),
        tr("The results for every site are in {path}.", path=arguments.out),
    ]
    return Answer(data, blocks, warnings)

"""The command for linked villages."""

from argparse import Namespace

import mgcore
from mgcore.cli.answer import Answer
from mgcore.engine.results import plain
from mgcore.project import Project
from mgcore.reports import network as links
from mgcore.studies.network.saving_map import ruled_out_by


def network(project: Project, arguments: Namespace) -> Answer:
    study = mgcore.network(project)
    data = plain(study)
    blocks = [
        f"{links.verdict(project, study)}\n{links.remarks(project, study)}",
        links.villages(project, study),
        links.costs(study).reset_index(),
    ]
    if arguments.map:
        cells = mgcore.network_map(project)
        cells = cells.assign(ruled_out_by=ruled_out_by(cells, voltage_limits=True))
        data["map"] = plain(cells.to_dict("records"))
        shown = cells[cells["pv_price"] == 1]
        blocks.append(links.savings(project, shown, shown["ruled_out_by"]))
    return Answer(data, blocks, study.warnings)

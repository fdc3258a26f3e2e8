"""The commands for the growth plan, the generators and the network."""

from argparse import Namespace

import mgcore
from mgcore.cli.answer import Answer
from mgcore.engine.results import plain
from mgcore.project import Project
from mgcore.reports import gensets as fleets
from mgcore.reports import growth
from mgcore.reports import network as links
from mgcore.studies.network.saving_map import ruled_out_by


def plan(project: Project, _: Namespace) -> Answer:
    study = mgcore.plan(project)
    sentences = f"{growth.verdict(project, study)}\n{growth.later(project, study)}"
    blocks = [sentences, growth.builds(project, study.method(study.recommended)), growth.methods(project, study)]
    return Answer(plain(study), blocks, study.warnings)


def gensets(project: Project, arguments: Namespace) -> Answer:
    study = mgcore.gensets(project)
    data, sentences = plain(study), f"{fleets.verdict(project, study)}\n{fleets.remarks(project, study)}"
    blocks = [sentences, fleets.fleets(project, study)]
    if study.configurations:
        blocks += [
            fleets.PAPERS_VIEW,
            fleets.side_by_side(project, fleets.with_reference(study)),
            fleets.whole_year(study),
        ]
    if arguments.sensitivity and study.configurations:
        cases = mgcore.genset_sensitivity(project, study.labelled(study.best))
        data["sensitivity"] = plain(cases)
        blocks += [fleets.sensitivity_verdict(cases), fleets.side_by_side(project, cases, "Case")]
    return Answer(data, blocks, study.warnings)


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
        blocks.append(cells[cells["pv_price"] == 1])
    return Answer(data, blocks, study.warnings)

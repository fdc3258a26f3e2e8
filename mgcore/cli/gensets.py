"""The command for the study of generators and fuels."""

from argparse import Namespace

import mgcore
from mgcore.cli.answer import Answer
from mgcore.engine.results import plain
from mgcore.language import say, tr
from mgcore.project import Project
from mgcore.reports import gensets as fleets


def gensets(project: Project, arguments: Namespace) -> Answer:
    study = mgcore.gensets(project)
    data, sentences = plain(study), f"{fleets.verdict(project, study)}\n{fleets.remarks(project, study)}"
    blocks = [sentences, fleets.fleets(project, study)]
    if study.configurations:
        blocks += [
            say(fleets.PAPERS_VIEW),
            fleets.side_by_side(project, fleets.with_reference(study)),
            fleets.whole_year(study),
        ]
    if arguments.sensitivity and study.configurations:
        cases = mgcore.genset_sensitivity(project, study.labelled(study.best))
        data["sensitivity"] = plain(cases)
        blocks += [fleets.sensitivity_verdict(cases), fleets.side_by_side(project, cases, tr("Case"))]
    return Answer(data, blocks, study.warnings)

"""The command for the growth plan."""

from argparse import Namespace

import mgcore
from mgcore.cli.answer import Answer
from mgcore.engine.results import plain
from mgcore.project import Project
from mgcore.reports import growth


def plan(project: Project, _: Namespace) -> Answer:
    study = mgcore.plan(project)
    sentences = f"{growth.verdict(project, study)}\n{growth.later(project, study)}"
    blocks = [sentences, growth.builds(project, study.method(study.recommended)), growth.methods(project, study)]
    return Answer(plain(study), blocks, study.warnings)

"""The command for the options that lower a grant."""

from argparse import Namespace

import mgcore
from mgcore.cli.answer import Answer, answer_of
from mgcore.engine.results import plain
from mgcore.language import say
from mgcore.project import Project
from mgcore.reports import options as report


def options(project: Project, _: Namespace) -> Answer:
    study = mgcore.options(project)
    members = [f"- {report.what_it_takes(project, option)}" for option in study.package or study.nearest]
    left_out = [say(report.not_offered(name, reason)) for name, reason in study.not_offered.items()]
    verdict = "\n".join([report.package_verdict(project, study), *members])
    return answer_of(
        project, plain(study), verdict, report.table(project, study), "\n".join(left_out), warnings=study.warnings
    )

"""The command for funding."""

from argparse import Namespace
from typing import Any

import mgcore
from mgcore.cli.answer import Answer
from mgcore.engine.results import plain
from mgcore.language import tr
from mgcore.project import Project
from mgcore.reports import funded, institution, options, utility
from mgcore.reports import funding as money


def _for_an_institution(project: Project, study: Any) -> Answer:
    sentences = [
        tr("The system has {equipment}.", equipment=study.design.describe()),
        institution.headline(project, study),
        institution.about_the_fund(project, study),
    ]
    tables = (
        institution.running_costs(project, study),
        utility.supplies_table(project, study.supplies),
        money.bill_of_quantities(project, study),
        institution.downsides(project, study, study.downsides),
    )
    return Answer(plain(study), ["\n".join(filter(None, sentences)), *tables], study.warnings)


def funding(project: Project, _: Namespace) -> Answer:
    study = mgcore.funding(project)
    if project.is_institution:
        return _for_an_institution(project, study)
    project = study.funded.project
    subject = tr("The budget is for this equipment: {equipment}.", equipment=funded.subject(project, study.funded))
    sentences = f"{subject}\n{money.verdict(project, study)}\n{money.with_the_grant(project, study)}"
    limit = money.against_the_limit(project, study.grant / study.connections)
    conditions = "\n".join(
        tr("Condition: {condition}", condition=text) for text in options.conditions(project).values()
    )
    tables = (
        table(project, study)
        for table in (
            money.uses,
            money.sources,
            money.bill_of_quantities,
            money.bills,
            money.downsides,
        )
    )
    figures = (money.key_figures(project, study), money.about_the_largest_loan(project, study))
    returns = (money.returns(study), money.why_returns_differ(project, study))
    return Answer(plain(study), [sentences, limit, conditions, *figures, *tables, *returns], study.warnings)

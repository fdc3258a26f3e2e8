"""The design that Funding and the report budget for: Sizing's, or the one that a further study recommends."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from mgcore.engine.evaluator import Evaluator
from mgcore.engine.ledger import Account
from mgcore.engine.life import DispatchStrategy
from mgcore.engine.results import Sizes
from mgcore.engine.simulation import Simulation, simulate_sizes
from mgcore.errors import InputError, suggestion
from mgcore.language import joined, msg
from mgcore.project import Project, with_values
from mgcore.project.parts import PARTS
from mgcore.studies.gensets.fleet import Fleets
from mgcore.studies.gensets.study import FleetStudy, best_fleet
from mgcore.studies.growth import plan as growth
from mgcore.studies.network import study as villages
from mgcore.studies.sizing.study import chosen_design

# By `funding.design_from`. Each takes a project and its design.
STUDIES: dict[str, Callable[..., Any]] = {"plan": growth.plan, "gensets": best_fleet, "network": villages.network}
Rerun = Callable[[Project], Account]


@dataclass(frozen=True, eq=False)
class Funded:
    project: Project  # over the span that the study covers
    design: Sizes  # all that stands once the first build is done
    account: Account
    rerun: Rerun  # the same equipment, at another project's prices and demand
    answer: Any  # the study's, or the design's simulation
    future: str = ""
    villages: list[tuple[Project, float]] = field(default_factory=list)  # and each one's scale; if not just the project


def account_of_design(design: Sizes, project: Project) -> Account:
    evaluator = Evaluator(project)
    return evaluator.account(evaluator.run(design.array()[:, None]))


def funded_as_it_ran(project: Project, result: Simulation) -> Funded:
    """Sizing's design, from its simulation in this project."""
    account = result.account or account_of_design(result.design, project)

    def rerun(asked: Project) -> Account:
        return account if asked is project else account_of_design(result.design, asked)

    return Funded(project, result.design, account, rerun, result)


def funded(project: Project, design: Sizes | None = None, answer: Any = None) -> Funded:
    """`design` is the project's own, and `answer` that of the study which `funding.design_from` names, if known."""
    if (source := project.funding.design_from) == "sizing":
        result = simulate_sizes(Evaluator(project), design.array()) if design else chosen_design(project)
        return funded_as_it_ran(project, result)
    if source == "plan" and project.funding.future not in (
        None,
        *(names := [row.name for row in project.plan.branches]),
    ):
        wrong = str(project.funding.future)
        unknown = msg('The growth plan has no scenario named "{name}" (funding.future).', name=wrong)
        raise InputError(joined(unknown, suggestion(wrong, names)))
    answer, future, others = answer or STUDIES[source](project, design), "", []
    if source == "plan":
        project, future = (
            with_values(project, {"finance.years": answer.years}),
            project.funding.future or answer.usual_branch,
        )
        rerun: Rerun = partial(growth.account_in, study=answer, branch=future)
    elif source == "gensets":
        rerun = partial(_fleet_in, study=answer)
    else:
        rerun = partial(villages.account_in, study=answer)
        others = [*zip(answer.layout.projects, (village.scale for village in answer.layout.villages), strict=True)]
    account = rerun(project)
    first = [bought for bought in account.purchases if not bought.after_year]
    sizes = Sizes(*(sum((bought.size for bought in first if bought.part == part.name), 0.0) for part in PARTS))
    return Funded(project, sizes, account, rerun, answer, future, others)


def _fleet_in(project: Project, study: FleetStudy) -> Account:
    fleet = study.recommended
    return (
        Fleets(project, study.design)
        .valued(fleet.units, DispatchStrategy(**fleet.dispatch), names=fleet.blends)
        .account
    )

"""What tariff or grant pays for the whole project?"""

import math
from dataclasses import dataclass, field, replace
from typing import Any

from mgcore.engine.evaluator import Evaluator
from mgcore.engine.results import Sizes
from mgcore.inputs.village import with_wires_built
from mgcore.language import msg
from mgcore.project import Project, with_values
from mgcore.project.funding import LEVIES_LEFT_OUT
from mgcore.studies.funding.budget import Budget, budget_of, largest_loan, model_of, rate_of_return
from mgcore.studies.funding.customers import all_customers, average_home, customers_of, keeps_its_counts, monthly_bills
from mgcore.studies.funding.downsides import downsides
from mgcore.studies.funding.funded import Funded, funded
from mgcore.studies.funding.model import Model
from mgcore.studies.funding.quantities import bill_of_quantities
from mgcore.studies.funding.tariff import tariff_needed
from mgcore.studies.funding.warnings import funding_warnings
from mgcore.studies.layout import layout
from mgcore.studies.sizing.study import chosen_design
from mgcore.studies.utility import account_as_now


@dataclass(frozen=True, eq=False)
class FundingStudy(Budget):
    design: Sizes
    generation_lcoe: float
    capital_per_connection: float
    people: float  # NaN where there are no homes
    fuel_avoided: float
    co2_avoided_kg: float
    monthly_bills: dict[str, dict[str, float]]  # by kind of customer: kWh, and the bill at today's tariffs
    home_bill: float  # a month, for the average home
    returns: dict[str, dict[str, float]]  # by whose they are: real and nominal, with and without the grant
    largest_loan: float  # that keeps the lender's minimum cover
    bill_of_quantities: list[dict[str, Any]]
    downsides: dict[str, Budget]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    design_from: str = "sizing"
    funded: Funded = field(repr=False, kw_only=True)


def model_for(chosen: Funded, project: Project | None = None) -> Model:
    """The financial model of the funded equipment, in its own project or in a variation on it."""
    project = project or chosen.project
    tariffs = {"funding": project.funding}
    villages = [(village.model_copy(update=tariffs), scale) for village, scale in chosen.villages]
    return model_of(project, chosen.rerun, all_customers(project, villages) if villages else customers_of(project))


def is_resized(project: Project) -> bool:
    """Whether the plant is sized again when demand changes. Sizes that were typed or adopted from a study stay."""
    return project.funding.design_from == "sizing" and not project.stands_for_own_design


def tariff_for(chosen: Funded, model: Model, grant: float) -> float:
    """The tariff at which this grant is just enough. NaN if there is none."""
    if model.demand_is_fixed:
        return model.tariff_for(grant)
    project = chosen.project
    # The project's own answer follows the demand, as it will when that tariff is set. Any other design is kept.
    follows = project.funding.design_from == "sizing" and chosen.design == chosen_design(project).design

    def model_at(tariff: float) -> Model:
        varied = with_values(project, {"funding.tariff": tariff})
        return model_for(funded(varied)) if follows else model_for(chosen, varied)

    return tariff_needed(model, grant, model_at, follows and is_resized(project))


def funding(project: Project, design: Sizes | None = None, answer: Any = None) -> FundingStudy:
    """The funding of `design`, or of the project's design, as changed by any study that `funding.design_from` names.

    That study's `answer` may be given, to save running it again. Where demand follows the tariff, the tariff needed is
    for a plant that is sized again, unless the project stands for sizes of its own.
    """
    wires = layout(project) if project.layout.is_real else None
    chosen = funded(with_wires_built(project), design, answer)
    project, terms, result, energy = chosen.project, project.funding, chosen.answer, chosen.account.energy
    base = budget_of(model := model_for(chosen))
    if not model.demand_is_fixed:
        tariffs = {grant: tariff_for(chosen, model, grant) for grant in {0, base.grant}}
        base = replace(base, cost_reflective_tariff=tariffs[0], tariff_with_grant=tariffs[base.grant])
    alone, most, customers = Evaluator(project), largest_loan(model, base.grant), model.customers
    served_share = float(energy.served_kwh.mean()) / alone.demand_kwh  # demand that is not served avoids nothing
    fuel_before, co2_before_kg = alone.baseline.fuel_used * served_share, alone.baseline.co2_kg * served_share
    if alone.has_grid and terms.design_from == "sizing":  # the grid would be used with no project too
        before = account_as_now(project).energy
        served_share = min(1, energy.served_kwh.sum() / (before.served_kwh.sum() or math.inf))
        fuel_before, co2_before_kg = (float(served_share * each.mean()) for each in (before.fuel_used, before.co2_kg))
    notes = (
        *result.notes,
        msg(
            "The tariff, the financing and all costs other than generation are assumed, except where a value was given."
        ),
        *[msg("No tax or import duty is counted, because no rate was given.")]
        * (not (terms.income_tax or terms.has_levies)),
        *[msg("The demand is divided among the counted customers, in proportion to the usual use of each kind.")]
        * keeps_its_counts(project),
        *[LEVIES_LEFT_OUT] * terms.leaves_levies_out_of_design,
        *[msg("The poles, wires, meters, connections and losses come from the village layout.")] * bool(wires),
    )
    doubts = [text for text in wires.warnings if text not in wires.notes] if wires else []
    bills = monthly_bills(project.funding, customers, 1 - base.unmet_fraction)
    return FundingStudy(
        **vars(base),
        design=chosen.design,
        generation_lcoe=chosen.account.lcoe,
        capital_per_connection=base.capital / customers.connections,
        people=customers.homes * terms.people_per_home or math.nan,
        fuel_avoided=fuel_before - float(energy.fuel_used.mean()),
        co2_avoided_kg=co2_before_kg - float(energy.co2_kg.mean()),
        monthly_bills=bills,
        home_bill=average_home(customers, bills, "bill"),
        returns=_returns(base),
        largest_loan=most,
        bill_of_quantities=bill_of_quantities(model, wires),
        downsides=downsides(chosen, base),
        warnings=tuple(dict.fromkeys((*funding_warnings(base, most), *doubts, *result.warnings, *notes))),
        notes=notes,
        design_from=terms.design_from,
        funded=chosen,
    )


def _returns(base: Budget) -> dict[str, dict[str, float]]:
    """The real and nominal IRR of each case. Without the grant, the loan is the same share of the whole capital."""
    model, found = base.model, dict[str, dict[str, float]]()
    for whose, flow in (("project", model.project), ("owner", model.owner)):
        for case, grant in (("with_grant", base.grant), ("without_grant", 0)):
            real = rate_of_return(model, flow(model.terms.tariff, grant).cash)
            found[f"{whose}_{case}"] = {"real": real, "nominal": (1 + real) * (1 + model.finance.inflation_rate) - 1}
    return found

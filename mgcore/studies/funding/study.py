"""What tariff or grant pays for the whole project?"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from mgcore import words
from mgcore.engine import returns
from mgcore.engine.evaluator import Evaluator
from mgcore.engine.ledger import Account
from mgcore.engine.results import Sizes
from mgcore.engine.simulation import Simulation
from mgcore.inputs.village import with_wires_built
from mgcore.project import Project
from mgcore.project.funding import LEVIES_LEFT_OUT
from mgcore.studies.funding.budget import Budget, Outline, budget_of, largest_loan, model_of, outline_of, rate_of_return
from mgcore.studies.funding.customers import HOMES, Customers, all_customers, charge, customers_of, keeps_its_counts
from mgcore.studies.funding.downsides import downsides
from mgcore.studies.funding.funded import Funded, account_of_design, funded
from mgcore.studies.funding.quantities import bill_of_quantities
from mgcore.studies.layout import layout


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


def outline(project: Project, result: Simulation) -> Outline:
    """The main figures of `funding` for a design as it ran in this project, at a small part of the work."""

    def rerun(asked: Project) -> Account:
        return result.account if result.account and asked is project else account_of_design(result.design, asked)

    wired = with_wires_built(project)
    return outline_of(model_of(wired, rerun, customers_of(wired)))


def funding(project: Project, design: Sizes | None = None, answer: Any = None) -> FundingStudy:
    """For `design`, or else the project's; or for what the study that `funding.design_from` names makes of it.

    That study's `answer` may be given, to save running it again.
    """
    wires = layout(project) if project.layout.is_real else None
    chosen = funded(with_wires_built(project), design, answer)
    project, terms, result, energy = chosen.project, project.funding, chosen.answer, chosen.account.energy
    customers = all_customers(project, chosen.villages) if chosen.villages else customers_of(project)
    base = budget_of(model_of(project, chosen.rerun, customers))
    alone, most = Evaluator(project), largest_loan(base.model, base.grant)
    served_share = float(energy.served_kwh.mean()) / alone.demand_kwh  # demand that is not served avoids nothing
    notes = (
        *result.notes,
        "The budget beyond generation, the tariff and the financing are assumed, except where given.",
        *["No tax or duty is counted, since no rate is given."] * (not (terms.income_tax or terms.has_levies)),
        *["The demand is shared among the customers that were counted, by what each kind usually uses."]
        * keeps_its_counts(project),
        *[LEVIES_LEFT_OUT] * terms.has_levies,
        *["Poles, wires, meters, connections and losses are those of the village layout."] * bool(wires),
    )
    doubts = [text for text in wires.warnings if text not in wires.notes] if wires else []
    bills = _monthly_bills(project, customers, 1 - base.unmet_fraction)
    homes = {name: kind.connections for name, kind in customers.kinds.items() if kind.group == HOMES}
    return FundingStudy(
        **vars(base),
        design=chosen.design,
        generation_lcoe=chosen.account.lcoe,
        capital_per_connection=base.capital / customers.connections,
        people=customers.homes * terms.people_per_home or math.nan,
        fuel_avoided=alone.baseline.fuel_used * served_share - float(energy.fuel_used.mean()),
        co2_avoided_kg=alone.baseline.co2_kg * served_share - float(energy.co2_kg.mean()),
        monthly_bills=bills,
        home_bill=sum(count * bills[name]["bill"] for name, count in homes.items()) / (customers.homes or math.nan),
        returns=_returns(base),
        largest_loan=most,
        bill_of_quantities=bill_of_quantities(chosen, base.capital_by_item, customers.connections, wires),
        downsides=downsides(project, chosen.rerun, base),
        warnings=tuple(dict.fromkeys((*_warnings(project, base, most), *doubts, *result.warnings, *notes))),
        notes=notes,
        design_from=terms.design_from,
        funded=chosen,
    )


def _monthly_bills(project: Project, customers: Customers, served: float) -> dict[str, dict[str, float]]:
    bills = {}
    for name, kwh_a_year in customers.kwh_a_year.items():
        price, kwh = partial(charge, project.funding, customers.kinds[name].group), served * kwh_a_year / 12
        bills[name] = {"kwh": kwh, "bill": kwh * price("tariff") + price("monthly_charge")}
    return bills


def _returns(base: Budget) -> dict[str, dict[str, float]]:
    """Without the grant, the loan is the same share of the whole capital."""
    model, found = base.model, dict[str, dict[str, float]]()
    for whose, flow in (("project", model.project), ("owner", model.owner)):
        for case, grant in (("with_grant", base.grant), ("without_grant", 0)):
            real = rate_of_return(model, flow(model.terms.tariff, grant).cash)
            found[f"{whose}_{case}"] = {"real": real, "nominal": (1 + real) * (1 + model.finance.inflation_rate) - 1}
    return found


def _warnings(project: Project, base: Budget, largest: float) -> Iterator[str]:
    terms, currency = project.funding, project.finance.currency
    rates = [words.percent(rate) for rate in returns.internal_rates(np.array(base.cash_flow)) if -0.3 < rate < 10]
    if math.isnan(base.project_irr) and base.grant < base.capital:
        yield "The project has no rate of return (IRR): no discount rate brings its cash flow to zero."
    if len(rates) > 1 and base.grant < base.capital:
        yield f"The cash flow has several rates of return ({words.listing(rates)}). Go by its present value."
    if base.grant_needed > base.capital:
        enough = words.price(base.model.tariff_for(base.capital), currency)
        yield (
            "The grant needed is more than the whole capital: sales do not cover running costs and replacements. "
            f"Few funders pay for those. A tariff of {enough} would cover them."
        )
    if math.isnan(base.cost_reflective_tariff):
        yield "Every customer has a tariff of their own, so there is no one tariff to solve for."
    if base.lowest_cover < terms.least_cover - 1e-9:
        keeps = (
            f"The largest loan that keeps it is {words.amount(largest, currency)}." if largest else "No loan keeps it."
        )
        unsaved = base.model.renewals[base.years["Cover"].idxmin()] and not terms.replacement_reserve
        yield (
            f"In year {base.years['Cover'].idxmin()} cash covers the loan payment {words.short(base.lowest_cover, 2)} "
            f"times, under the lender's minimum of {terms.least_cover:g}. {keeps}"
            + " Saving for replacements would spread that year's bill."
            * bool(unsaved)
        )
    if base.unmet_fraction > project.sizing.most_unmet and not project.load.with_losses:
        unmet = words.percent(base.unmet_fraction)
        yield (
            f"With distribution losses, {unmet} of demand is unmet, which is over the limit. "
            "To size the plant for them, turn on load.with_losses, under Site and load."
        )
    if not base.model.customers.counted:
        yield (
            f"The demand counts no customers, so {base.connections:,} connections are assumed, "
            "at 1 kWh a day each. Set funding.connections."
        )
    if base.loan > 0 and terms.loan_years > project.finance.years:
        yield "The loan is longer than the project, so it is repaid over the project's life."
    if base.loan > 0 and terms.grace_years >= min(terms.loan_years, project.finance.years):
        yield "The grace period is as long as the loan, so all of it is repaid in its last year."

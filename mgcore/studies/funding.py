"""What tariff or grant pays for the whole project?

Everything is in today's money. The project's demand is what customers use, so the plant also makes the wires' losses.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from mgcore import words
from mgcore.engine import returns
from mgcore.engine.evaluator import Evaluator
from mgcore.engine.ledger import CAPITAL, KINDS
from mgcore.engine.results import Sizes
from mgcore.errors import InputError
from mgcore.hours import DAYS
from mgcore.inputs.demand import demand_kw, metered_customers, village_day_kw
from mgcore.inputs.village import with_wires_built
from mgcore.project import Project, keys, with_values
from mgcore.studies.funded import Funded, Rerun, funded
from mgcore.studies.layout import layout

KWH_A_DAY_FOR_A_CONNECTION = 1.0  # assumed, where the demand counts no customers


@dataclass(frozen=True)
class Customers:
    connections: int
    homes: float
    counted: bool
    kwh_a_year: dict[str, float]  # for one of each kind


@dataclass(frozen=True, eq=False)
class Budget:
    """One case. Rates of return are real, and NaN where there is none."""

    capital: float
    capital_by_item: dict[str, float]
    grant: float
    loan: float
    loan_payment: float  # nominal
    sold_kwh: float  # in a mean year
    unmet_fraction: float  # in the worst
    project_lcoe: float  # every cost, for each kWh sold
    cost_reflective_tariff: float
    tariff_with_grant: float
    grant_needed: float  # at the affordable tariff
    npv: float  # at that tariff, with the grant
    project_irr: float
    equity_irr: float
    payback_years: float
    lowest_cover: float
    cash_flow: list[float]  # with the grant and before the loan, from year 0
    years: pd.DataFrame


@dataclass(frozen=True, eq=False)
class FundingStudy(Budget):
    design: Sizes
    generation_lcoe: float
    connections: int
    capital_per_connection: float
    people: float
    fuel_avoided: float
    co2_avoided_kg: float
    monthly_bills: dict[str, dict[str, float]]  # by kind of customer: kWh, and the bill at the affordable tariff
    downsides: dict[str, Budget]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    design_from: str = "sizing"
    funded: Funded = field(repr=False, kw_only=True)


def customers_of(project: Project) -> Customers:
    """With their use once demand has ramped up."""
    load, counts, each = project.load, {}, {}
    demand_kwh = float(demand_kw(load, project.site.clock_offset_h).sum())
    if load.source == "village":
        for kind, day_kw in village_day_kw(load).items():
            if (count := getattr(load.customers, kind)) and kind != "street_light":
                label = keys.spec_of(f"load.customers.{kind}").label
                counts[label], each[label] = count, DAYS * load.scale * float(day_kw.sum()) / count
    elif load.source == "survey":
        for row in (row for row in load.survey if row.users):
            counts[row.user] = max(counts.get(row.user, 0), row.users)
        for user, count in counts.items():
            each[user] = DAYS * load.scale * sum(row.daily_kwh for row in load.survey if row.user == user) / count
    counted = sum(counts.values()) or metered_customers(load) or 0
    connections = (
        project.funding.connections or counted or max(1, round(demand_kwh / DAYS / KWH_A_DAY_FOR_A_CONNECTION))
    )
    homes = sum(count for label, count in counts.items() if label.lower().startswith(("home", "house")))
    return Customers(
        connections,
        connections * homes / counted if homes else connections,
        bool(counted or project.funding.connections),
        each or {"An average connection": demand_kwh / connections},
    )


def _all_customers(project: Project, villages: list[tuple[Project, float]]) -> Customers:
    """A village at twice the project's demand has twice its customers. `funding.connections` counts them all."""
    each = [(customers_of(with_values(village, {"funding": {}})), scale) for village, scale in villages]
    connections, homes = np.sum([scale * np.array([one.connections, one.homes]) for one, scale in each], axis=0)
    given, kinds = project.funding.connections, {kind: kwh for one, _ in each for kind, kwh in one.kwh_a_year.items()}
    count = given or max(1, round(connections))
    return Customers(
        count, float(homes * count / connections), bool(given) or all(one.counted for one, _ in each), kinds
    )


def budget(project: Project, rerun: Rerun, connections: int, demand: float = 1) -> Budget:
    """`demand` scales what customers use, and leaves the equipment as it is."""
    terms, finance = project.funding, project.finance
    scale = float(np.clip(demand * project.load.scale, 0.001, 1000))
    account = rerun(with_values(project, {"load.scale": scale, "load.with_losses": True}))
    sold_kwh, cables = account.energy.served_kwh * (1 - terms.distribution_losses), account.first_cost("lines")
    generation = account.first_cost() - cables
    if not sold_kwh.any():
        raise InputError("This design serves no demand, so there is nothing to sell. Choose a design under Sizing.")
    wires, meters = connections * terms.distribution_per_connection, connections * terms.meter_per_connection
    hardware = generation + cables + wires + meters
    items = {"Generation": generation} | ({"Cables between villages": cables} if cables else {})
    items |= {"Poles and wires": wires, "Meters": meters}
    items |= {"Development": terms.development_share * hardware, "Logistics": terms.logistics_share * hardware}
    capital = sum(items.values())
    grant = min(capital, terms.grant_share * capital + terms.grant_per_connection * connections)

    year = np.arange(finance.years + 1)
    running, at_start = (year > 0).astype(float), (year == 0).astype(float)
    overheads = terms.staff_per_year + terms.other_per_year + terms.network_upkeep * (wires + meters)
    spent = account.cash_flow
    spent[0, CAPITAL] = capital  # upgrades are paid from the cash flow, as replacements are
    costs = -pd.DataFrame(spent, columns=KINDS).assign(**{"Staff and network": overheads * running})
    paid_kwh = terms.collected * np.append(0, sold_kwh)
    table = costs.assign(Revenue=terms.tariff * paid_kwh, Grant=grant * at_start)
    flow = table.sum(axis=1).to_numpy()

    loan, term = terms.loan_share * (capital - grant), min(terms.loan_years, finance.years)
    payment = returns.loan_payment(loan, terms.loan_rate, term)
    service = payment * running * (year <= term) / (1 + finance.inflation_rate) ** year
    equity = flow + loan * at_start - service
    cover = np.divide(flow - costs["Salvage"].to_numpy(), service, out=np.full(len(year), np.nan), where=service > 0)
    cost, paid = (
        returns.present_value(values, finance.real_rate) for values in (-costs.sum(axis=1).to_numpy(), paid_kwh)
    )
    return Budget(
        capital=capital,
        capital_by_item=items,
        grant=grant,
        loan=loan,
        loan_payment=payment,
        sold_kwh=float(sold_kwh.mean()),
        unmet_fraction=account.worst_unmet_fraction,
        project_lcoe=cost / paid * terms.collected,
        cost_reflective_tariff=cost / paid,
        tariff_with_grant=(cost - grant) / paid,
        grant_needed=max(0.0, cost - terms.tariff * paid),
        npv=returns.present_value(flow, finance.real_rate),
        project_irr=returns.internal_rate(flow),
        equity_irr=returns.internal_rate(equity),
        payback_years=returns.payback_years(flow),
        lowest_cover=float(np.nanmin(cover)) if service.any() else math.nan,
        cash_flow=flow.tolist(),
        years=(table.assign(Net=flow, Loan=loan * at_start - service, Equity=equity, Cover=cover) + 0.0),
    )


def funding(project: Project, design: Sizes | None = None, answer: Any = None) -> FundingStudy:
    """For `design`, or else the project's; or for what the study that `funding.design_from` names makes of it.

    That study's `answer` may be given, to save running it again.
    """
    wires = layout(project) if project.layout.is_real else None
    chosen = funded(with_wires_built(project), design, answer)
    project, terms, result, energy = chosen.project, project.funding, chosen.answer, chosen.account.energy
    customers = _all_customers(project, chosen.villages) if chosen.villages else customers_of(project)
    base = budget(project, chosen.rerun, customers.connections)
    alone = Evaluator(project)
    served_share = float(energy.served_kwh.mean()) / alone.demand_kwh  # demand that is not served avoids nothing
    dearer = {
        "generator.fuel_price": min(
            keys.spec_of("generator.fuel_price").high, project.generator.fuel_price * (1 + terms.downside_fuel)
        )
    }
    poorer = {"funding.collected": max(0.05, terms.collected * (1 - terms.downside_collected))}
    cases = {
        "Half the demand": ({}, 0.5),
        f"Fuel {words.percent(terms.downside_fuel, 0)} dearer": (dearer, 1),
        f"{words.percent(poorer['funding.collected'], 0)} of bills collected": (poorer, 1),
        "All three": (dearer | poorer, 0.5),
    }
    notes = (
        *result.notes,
        "The budget beyond generation, the tariff and the financing are assumed unless you set them.",
        *["Poles, wires, meters, connections and losses are those of the village layout."] * bool(wires),
    )
    doubts = [text for text in wires.warnings if text not in wires.notes] if wires else []
    served = (1 - base.unmet_fraction) / 12
    return FundingStudy(
        **vars(base),
        design=chosen.design,
        generation_lcoe=chosen.account.lcoe,
        connections=customers.connections,
        capital_per_connection=base.capital / customers.connections,
        people=customers.homes * terms.people_per_home,
        fuel_avoided=alone.baseline.fuel_used * served_share - float(energy.fuel_used.mean()),
        co2_avoided_kg=alone.baseline.co2_kg * served_share - float(energy.co2_kg.mean()),
        monthly_bills={
            kind: {"kwh": served * kwh, "bill": served * kwh * terms.tariff}
            for kind, kwh in customers.kwh_a_year.items()
        },
        downsides={
            name: budget(with_values(project, changes), chosen.rerun, customers.connections, demand)
            for name, (changes, demand) in cases.items()
        },
        warnings=tuple(dict.fromkeys((*_warnings(project, base, customers), *doubts, *result.warnings, *notes))),
        notes=notes,
        design_from=terms.design_from,
        funded=chosen,
    )


def _warnings(project: Project, base: Budget, customers: Customers) -> Iterator[str]:
    rates = [words.percent(rate) for rate in returns.internal_rates(np.array(base.cash_flow)) if -0.3 < rate < 10]
    if math.isnan(base.project_irr):
        yield "The project has no rate of return (IRR): no discount rate brings its cash flow to zero."
    if len(rates) > 1:
        yield f"The cash flow has several rates of return ({words.listing(rates)}). Go by its present value."
    if base.grant_needed > base.capital:
        yield "The grant needed is more than the whole capital: sales do not cover running costs and replacements."
    if base.unmet_fraction > project.sizing.most_unmet and not project.load.with_losses:
        unmet = words.percent(base.unmet_fraction)
        yield (
            f"With distribution losses, {unmet} of demand is unmet, which is over your limit. "
            "To size the plant for them, turn on load.with_losses, under Site and load."
        )
    if not customers.counted:
        yield (
            f"The demand counts no customers, so {customers.connections:,} connections are assumed, "
            "at 1 kWh a day each. Set funding.connections."
        )
    if base.loan > 0 and project.funding.loan_years > project.finance.years:
        yield "The loan is longer than the project, so it is repaid over the project's life."

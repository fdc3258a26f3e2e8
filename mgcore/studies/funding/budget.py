"""One case's figures, read from its financial model.

The names of the budget's lines and of the years' columns are released ids. `reports.funding.LABELS` words them.
"""

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from mgcore.engine import returns
from mgcore.errors import InputError
from mgcore.hours import Array
from mgcore.language import advice, joined, msg
from mgcore.project import Project
from mgcore.studies.funding.customers import Customers
from mgcore.studies.funding.funded import Rerun
from mgcore.studies.funding.model import Model
from mgcore.studies.funding.plant import plant_of

NO_GRANT_IS_ENOUGH = msg("No grant is enough, because the bridge loan costs more than the grant gives.")


@dataclass(frozen=True, eq=False)
class Outline:
    """What a page needs of the whole project while a slider moves."""

    capital: float
    sold_kwh: float  # in a mean year
    project_lcoe: float  # every cost but income tax, for each kWh sold
    grant_needed: float  # at the affordable tariff
    connections: int
    model: Model = field(repr=False)

    @property
    def grant_per_connection(self) -> float:
        return self.grant_needed / self.connections


@dataclass(frozen=True, eq=False)
class Budget(Outline):
    """Rates of return are real and after tax, and NaN where there is none."""

    cost_reflective_tariff: float  # NaN where no tariff pays for the project
    capital_by_item: dict[str, float]
    grant: float
    loan: float
    loan_payment: float  # nominal, after the grace period, at today's exchange rate
    bridge_loan: float
    sources: dict[str, float]
    uses: dict[str, float]
    unmet_fraction: float  # in the worst year
    tariff_with_grant: float
    npv: float  # at the affordable tariff, with the grant
    project_irr: float
    equity_irr: float
    payback_years: float
    lowest_cover: float
    cash_flow: list[float]  # with the grant and before the loan, from year 0
    years: pd.DataFrame
    cash_runs_out_year: int | None  # the first in which the cash held is below zero
    cash_shortfall: float  # how far below zero it goes


def model_of(project: Project, rerun: Rerun, customers: Customers) -> Model:
    return Model(project, plant_of(project, rerun), customers)


def outline_of(model: Model) -> Outline:
    cost, sold_kwh = (returns.present_value(each, model.finance.real_rate) for each in (model.costs, model.sold_kwh))
    return Outline(
        capital=model.capital,
        sold_kwh=float(model.plant.sold_kwh.mean()),
        project_lcoe=cost / sold_kwh if sold_kwh else math.nan,
        grant_needed=float(np.maximum(0, model.grant_for(model.terms.tariff))),
        connections=model.customers.connections,
        model=model,
    )


def lifetime_costs(model: Model) -> dict[str, float]:
    """Present values of all that the project spends: each item of the capital, and then what follows it."""
    later = {
        "Staff and network": model.overheads,
        "Upkeep": model.upkeep,
        "Fuel": model.fuel,
        **({"Grid bills": model.grid_bills} if model.grid_bills.any() else {}),
        "Replacements, less salvage": model.renewals - model.salvage,
    }
    return model.items | {name: returns.present_value(flow, model.finance.real_rate) for name, flow in later.items()}


def rate_of_return(model: Model, cash: Array) -> float:
    """The real IRR of a cash flow. If it has several, the one that the grant or the tariff was solved for."""
    solved = model.terms.request_grant_needed or model.terms.required_return is not None
    return returns.internal_rate(cash, model.hurdle * solved)


def budget_of(model: Model, planned: Budget | None = None) -> Budget:
    """A downside of the `planned` case keeps its grant and loan."""
    outline, tariff, prices = outline_of(model), model.terms.tariff, model.prices
    grant = (
        planned.grant if planned else outline.grant_needed if model.terms.request_grant_needed else model.given_grant
    )
    if math.isnan(grant):
        raise InputError(joined(NO_GRANT_IS_ENOUGH, advice("Lower funding.bridge_rate or funding.grant_delay_months.")))
    loan, bridge = model.loan(grant), grant * float(model.grant_arrives[1:].sum())
    project, owner, cover = (
        model.project(tariff, grant),
        model.owner(tariff, grant),
        _cover(model, grant, loan, planned),
    )
    arrives = grant * model.grant_arrives / prices
    years = {
        "Capital": -model.capital * model.at_start - model.upgrades,  # upgrades are paid as replacements are
        "Replacement": -model.replacements,
        "Upkeep": -model.upkeep,
        "Fuel": -model.fuel,
        **({"Grid bills": -model.grid_bills} if model.grid_bills.any() else {}),
        "Salvage": model.salvage,
        "Staff and network": -model.overheads,
        "Revenue": model.revenue(tariff),
        "Grant": arrives,
        "Net": project.cash,
        "Loan": loan * (model.at_start - model.service / prices),
        "Equity": owner.cash,
        "Cover": cover,
        "Tax": -project.tax / prices,  # within Net. The rest, with Loan, lead from Net to Equity.
        "Tax saved by interest": (project.tax - owner.tax) / prices,
        "Bridge loan": grant * (model.at_start - model.bridge_interest / prices) - arrives,
        "Reserve": model.renewals - model.into_reserve,
    }
    while_building, held = -float(owner.cash[1:] @ model.before_sales[1:]), model.cash_held(tariff, grant)
    short = held < -1e-9 * model.capital
    further_uses = {
        "Held for running losses": grant - model.capital,
        "Loan payments during construction": while_building,
    }
    sources = {
        "Grant, at the start": grant - bridge,
        "Bridge loan, until the grant repays it": bridge,
        "Loan": loan,
        "Owner's money": max(0.0, -float(owner.cash[0])) + while_building,
    }
    return Budget(
        **vars(outline),
        cost_reflective_tariff=model.tariff_for(0),
        capital_by_item=model.items,
        grant=grant,
        loan=loan,
        loan_payment=loan * model.instalment,
        bridge_loan=bridge,
        sources={name: amount for name, amount in sources.items() if amount > 1e-12 * model.capital},
        uses=model.items | {name: amount for name, amount in further_uses.items() if amount > 0},
        unmet_fraction=model.plant.unmet_fraction,
        tariff_with_grant=model.tariff_for(grant),
        npv=returns.present_value(project.cash, model.finance.real_rate),
        project_irr=rate_of_return(model, project.cash),
        equity_irr=rate_of_return(model, owner.cash),
        payback_years=returns.payback_years(project.cash - model.salvage),
        lowest_cover=float(np.fmin.reduce(cover)),
        cash_flow=project.cash.tolist(),
        years=pd.DataFrame(np.transpose([*years.values()]) + 0.0, columns=list(years)),
        cash_runs_out_year=int(short.argmax()) if short.any() else None,
        cash_shortfall=-float(held.min()) if short.any() else 0.0,
    )


def _cover(model: Model, grant: float, loan: float, planned: Budget | None) -> Array:
    """Each year's DSCR. As a lender would, it gives a downside no credit for delayed wear or for a better year."""
    cash, due = model.cash_for_the_loan(model.terms.tariff, grant, loan), loan * model.service / model.prices
    if planned:
        cash = cash - (planned.model.into_reserve - model.into_reserve).clip(0) * model.open
    cover = np.divide(cash, due, out=np.full(len(due), np.nan), where=model.cover_counts & (loan > 0))
    return np.fmin(cover, planned.years["Cover"].to_numpy()) if planned else cover


def largest_loan(model: Model, grant: float) -> float:
    """The largest loan that keeps the lender's minimum DSCR in every year, up to the capital less this grant."""
    most, counts = max(0.0, model.capital - grant), model.cover_counts

    def spare(loan: float) -> float:
        cash = model.cash_for_the_loan(model.terms.tariff, grant, loan)
        return float((cash - model.terms.least_cover * loan * model.service / model.prices)[counts].min(initial=np.inf))

    return 0.0 if spare(0) <= 0 else most if spare(most) >= 0 else float(brentq(spare, 0, most, xtol=1e-12 * most))

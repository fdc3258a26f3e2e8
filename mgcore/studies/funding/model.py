"""The yearly financial model. The workbook's formulas, in `documents/formulas.py`, follow it row by row.

The plant is paid for in year 0, and every other amount at the end of the year in which it falls. Amounts are in
today's money, except the grant, the loans and the tax, which are in that of their own day.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from mgcore.engine import returns
from mgcore.engine.ledger import fuel_rise
from mgcore.engine.money import capital_recovery_factor
from mgcore.hours import Array
from mgcore.inputs.elasticity import reference_tariff
from mgcore.project import Project
from mgcore.project.funding import GROUPS, HOMES
from mgcore.studies.funding.customers import Customers
from mgcore.studies.funding.plant import Plant, capital_by_item, with_levies


@dataclass(frozen=True)
class Shock:
    """What can go wrong and changes no energy flow."""

    grant_late_months: int = 0
    imports: float = 1  # times the price
    grid_after_years: int | None = None


class Flow(NamedTuple):
    profit: Array  # before earlier losses
    tax: Array
    cash: Array


class Model:
    """Whatever depends on neither the tariff nor the grant is worked out once, so that solving for them is quick.

    Its demand is that at the project's own tariff. Where demand follows the tariff, `tariff.py` tries other tariffs.
    """

    def __init__(self, project: Project, plant: Plant, customers: Customers, shock: Shock | None = None) -> None:
        self.terms, self.finance = terms, finance = project.funding, project.finance
        self.inputs, self.demand_is_fixed = project, reference_tariff(project) is None
        self.plant, self.customers, self.shock = plant, customers, shock or Shock()
        self.building_years = math.ceil(terms.construction_months / 12)
        self.year = np.arange(finance.years + self.building_years + 1.0)
        self.at_start, self.prices = 1.0 * (self.year == 0), (1 + finance.inflation_rate) ** self.year
        self.open = self._on_calendar(np.ones(finance.years))
        self.hurdle = finance.real_rate if terms.required_return is None else terms.required_return
        self._spend()
        self._sell()
        self._write_off()
        self._borrow()
        self._await_the_grant()
        self.into_reserve = self._reserve() if terms.replacement_reserve else self.renewals

    def _on_calendar(self, by_year_of_operation: Array) -> Array:
        """After construction, a year of operation straddles two of the model's."""
        (whole, months), found = divmod(self.terms.construction_months, 12), np.zeros(len(self.year) + 1)
        values = by_year_of_operation[: self.shock.grid_after_years]
        found[whole + 1 :][: len(values)] += (1 - months / 12) * values
        found[whole + 2 :][: len(values)] += months / 12 * values
        return found[:-1]

    def _spend(self) -> None:
        terms, plant, imports, years = self.terms, self.plant, self.shock.imports, self.finance.years
        self.items = capital_by_item(terms, plant, self.customers.connections)
        self.capital = sum(self.items.values())
        network = terms.network_upkeep * (self.items["Poles and wires"] + self.items["Meters"])
        self.connected = self._on_calendar(plant.connected)
        self.overheads = (terms.staff_per_year + terms.other_per_year + network) * self.open
        self.overheads += terms.running_per_connection * self.customers.connections * self.connected
        self.upkeep = self._on_calendar(plant.upkeep)
        self.fuel = imports * self._on_calendar(plant.fuel) * fuel_rise(self.finance, self.year)
        self.grid_bills = self._on_calendar(plant.grid_bills)
        home_systems = terms.home_systems * terms.home_system_price * plant.home_systems_replaced
        self.replacements = imports * self._on_calendar(with_levies(terms, plant.replacements) + home_systems)
        self.upgrades = imports * self._on_calendar(with_levies(terms, plant.upgrades))
        salvage = plant.salvage
        if used := self.shock.grid_after_years:
            salvage = (np.arange(1, years + 1) == used) * terms.grid_compensation * self.capital * (1 - used / years)
        self.salvage = self._on_calendar(salvage)
        self.running = self.upkeep + self.fuel + self.overheads + self.grid_bills
        self.renewals = self.replacements + self.upgrades
        self.costs = self.capital * self.at_start + self.running + self.renewals - self.salvage

    def _sell(self) -> None:
        terms, customers, groups = self.terms, self.customers, (HOMES, *GROUPS)
        self.index = (1 + terms.tariff_indexation * self.finance.inflation_rate) ** self.year / self.prices
        self.sold_kwh = self._on_calendar(self.plant.sold_kwh)
        self.newly_connected = self._on_calendar(np.diff(self.plant.connected, prepend=0))
        own = [group for group in GROUPS if getattr(terms, group).tariff is not None]
        follows = sum(customers.share_of_sales(group) for group in groups if group not in own)
        own_price = sum(customers.share_of_sales(group) * terms.charge(group, "tariff") for group in own)
        monthly, fees = (
            sum(customers.connections_of(group) * terms.charge(group, name) for group in groups)
            for name in ("monthly_charge", "connection_fee")
        )
        billed = terms.collected * self.index
        self.for_each_tariff = billed * follows * self.sold_kwh
        self.at_own_tariffs = billed * own_price * self.sold_kwh
        for_home_systems = terms.home_systems * terms.home_system_charge * self.open
        self.monthly_charges = billed * 12 * (monthly * self.connected + for_home_systems)
        self.fees = self.index * fees * self.newly_connected
        self.other_revenue = self.at_own_tariffs + self.monthly_charges + self.fees

    def _write_off(self) -> None:
        """Depreciate the equipment evenly, at its cost. What is left is written off in the last year."""
        span, last = self.terms.depreciation_years, self.year == self.year[-1]
        self.first_written_off = np.diff(np.where(last, 1, np.minimum(1, self.open.cumsum() / span)), prepend=0)
        so_far = np.clip((self.year[:, None] - self.year) / span, last[:, None], 1)
        self.renewals_written_off = np.diff(so_far @ (self.renewals * self.prices), prepend=0)

    def _borrow(self) -> None:
        """Set the loan's payments for each 1 borrowed. For tax, a loss on the exchange rate counts as interest."""
        terms, year = self.terms, self.year
        self.term = term = min(terms.loan_years, self.finance.years)
        self.grace = grace = min(terms.grace_years, term - 1)
        self.instalment, repaying = (
            capital_recovery_factor(terms.loan_rate, term - grace),
            (year > grace) & (year <= term),
        )
        self.repaid = repaying * self.instalment * (1 + terms.loan_rate) ** np.minimum(0, year - term - 1)
        self.interest = np.where(
            repaying, self.instalment - self.repaid, terms.loan_rate * (year > 0) * (year <= grace)
        )
        dearer = self.shock.imports * (1 + terms.hard_currency_rise) ** year if terms.hard_currency_loan else 1
        self.service = (self.interest + self.repaid) * dearer

    def _await_the_grant(self) -> None:
        """Set when each 1 of grant arrives, and its bridge interest. New customers connect as each year begins."""
        terms, self.on_results = self.terms, float(self.terms.paid_on_results)
        by_share, by_count = terms.grant_share * self.capital, terms.grant_per_connection * self.customers.connections
        self.given_grant = min(self.capital, by_share + by_count)
        if self.given_grant and not terms.request_grant_needed:
            self.on_results *= by_count / (by_share + by_count)
        verified = terms.construction_months + 12 * np.arange(self.finance.years) + terms.grant_delay_months
        self.grant_month = month = np.minimum(np.append(0, verified) + self.shock.grant_late_months, 12 * self.year[-1])
        share = np.append(1 - self.on_results, self.on_results * np.diff(self.plant.connected, prepend=0))
        self.grant_arrives = np.bincount(np.ceil(month / 12).astype(int), share, len(self.year))
        waiting = np.clip(month / 12 - self.year[:, None] + 1, 0, 1) @ share
        self.bridge_interest = terms.bridge_rate * waiting * (self.year > 0)

    def _reserve(self) -> Array:
        """The least even payments that meet every coming bill. The reserve keeps its value, and earns no more."""
        due, open_years, paid = self.renewals.cumsum(), self.open.cumsum(), np.zeros(len(self.year))
        for year in np.flatnonzero(self.open):
            a_year = (due[year:] - paid.sum()) / (open_years[year:] - open_years[year - 1])
            paid[year] = self.open[year] * max(0, a_year.max())
        return paid

    def revenue(self, tariff: float) -> Array:
        return tariff * self.for_each_tariff + self.other_revenue

    def loan(self, grant: float) -> float:
        return self.terms.loan_share * max(0.0, self.capital - grant)

    def _taxed(self, profit: Array, cash: Array) -> Flow:
        """Losses are carried forward with no limit, so tax falls on each new height of the profit so far."""
        tax = self.terms.income_tax * np.diff(np.maximum.accumulate(profit.cumsum().clip(0)), prepend=0)
        return Flow(profit, tax, cash - tax / self.prices)

    def _profit(self, tariff: float, grant: float) -> Array:
        """A grant is not taxed, and what it pays for is not written off."""
        written_off = max(0.0, self.capital - grant) * self.first_written_off + self.renewals_written_off
        return (self.revenue(tariff) - self.running + self.salvage) * self.prices - written_off

    def project(self, tariff: float, grant: float) -> Flow:
        """The project's cash flow before any loan, taxed as if there were none."""
        cash = self.revenue(tariff) - self.costs + grant * self.grant_arrives / self.prices
        return self._taxed(self._profit(tariff, grant), cash)

    def owner(self, tariff: float, grant: float, loan: float | None = None) -> Flow:
        """The owner's cash flow. A bridge loan advances any part of the grant that is late; the grant repays it."""
        loan, bridging = self.loan(grant) if loan is None else loan, grant * self.bridge_interest
        cash = self.revenue(tariff) - self.costs + self.renewals - self.into_reserve + (grant + loan) * self.at_start
        profit = self._profit(tariff, grant) - loan * (self.service - self.repaid) - bridging
        return self._taxed(profit, cash - (loan * self.service + bridging) / self.prices)

    def cash_for_the_loan(self, tariff: float, grant: float, loan: float) -> Array:
        """The cash left for loan payments after running costs, tax, and replacements or the saving for them."""
        return self.owner(tariff, grant, loan).cash + loan * self.service / self.prices - self.salvage

    @property
    def before_sales(self) -> NDArray[np.bool_]:
        """The years that end before the first sale."""
        return self.year <= self.terms.construction_months // 12

    def cash_held(self, tariff: float, grant: float) -> Array:
        """At each year's end, with the reserve and without salvage, if the owner takes nothing out.

        The owner pays for all that falls due before the first sale, and for nothing after it.
        """
        flow = self.owner(tariff, grant).cash + self.into_reserve - self.renewals - self.salvage
        return (max(0.0, grant - self.capital) * self.at_start + flow * ~self.before_sales).cumsum()

    @property
    def cover_counts(self) -> NDArray[np.bool_]:
        """The years with a loan payment, in all of which the plant runs. The owner makes the payments before them."""
        return (self.service > 0) & (self.year > self.building_years)

    def surplus(self, tariff: float, grant: float) -> float:
        """The owner's NPV at the required return; or, where none is given, the project's at its discount rate."""
        whose = self.project if self.terms.required_return is None else self.owner
        return returns.present_value(whose(tariff, grant).cash, self.hurdle)

    def tariff_for(self, grant: float) -> float:
        """The tariff that leaves no surplus. NaN if all customers have their own tariff, or demand follows it."""
        if not self.demand_is_fixed:
            return math.nan
        paid_kwh = returns.present_value(self.for_each_tariff, self.hurdle)
        return _zero(lambda tariff: self.surplus(tariff, grant), paid_kwh)

    def grant_for(self, tariff: float) -> float:
        """The grant that leaves no surplus: below zero if the tariff pays more, NaN if bridging costs too much."""
        return _zero(lambda grant: self.surplus(tariff, grant), 1)


def _zero(rising: Callable[[float], float], slope: float) -> float:
    """`slope` is a first guess at the function's, which is exact where there is no tax and no required return."""
    at_zero = rising(0.0)
    if not slope:
        return math.nan
    far = -at_zero / slope
    for _ in range(12):
        if abs(there := rising(far)) <= 1e-14 * abs(at_zero):
            return far
        if there * at_zero < 0:
            return float(brentq(rising, 0, far, xtol=1e-15 * abs(far), rtol=1e-15))
        far *= 2
    return math.nan

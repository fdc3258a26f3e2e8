"""The one ledger. A study says what is bought and when, and how it runs; `present_costs` turns that into money."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mgcore.compiled import kernel
from mgcore.hours import Array, Whole
from mgcore.project.choices import Finance

KINDS = ("Capital", "Replacement", "Upkeep", "Fuel", "Salvage")
CAPITAL, REPLACEMENT, UPKEEP, FUEL, SALVAGE = range(len(KINDS))
GRID = "utility"  # a weak grid's name among the parts
_ON_THE_DAY = 1e-9  # a life that ends with the project, to rounding, is not renewed


class GridBill(NamedTuple):
    """What a weak grid costs each design. As in HOMER, its bills are a running cost, and so count as upkeep."""

    after_year: int  # when it is connected
    connection: Array
    by_year: Array  # all charges, less what is sold; by year and design
    is_used: Array  # 1 or 0


class Ledger(NamedTuple):
    """In today's money. Arrays are by vintage, part and design. One year stands for all, where they are alike."""

    parts: tuple[str, ...]
    after_year: Whole  # when each vintage is bought
    size: Array
    capital: Array
    renewal: Array  # the price of buying it again
    upkeep: Array  # a year, for as long as it lasts
    wear: Array  # lives used; by vintage, part, year and design
    running: Array  # upkeep by use, of the part called "generator"; by vintage, year and design
    fuel: Array  # its cost at today's price, likewise
    worn: Array | float = 0  # at the start; by vintage and part
    only_newest: bool = False  # what wears out is not bought again once a later vintage has that part
    resale: float = 1  # of the life that is left at the end
    grid: GridBill | None = None

    @property
    def costed(self) -> tuple[str, ...]:
        """What `present_costs` has a row for."""
        return self.parts if self.grid is None else (*self.parts, GRID)


class Energy(NamedTuple):
    """By year, at the plant. With several years of weather, all but the last are means over them."""

    demand_kwh: Array
    served_kwh: Array
    renewable_kwh: Array
    generator_kwh: Array  # as both reach the DC bus
    fuel_used: Array
    co2_kg: Array  # the grid's too
    bought_kwh: Array = np.zeros(1)  # from the grid, as it would reach the DC bus
    usual_price_kwh: Array = np.zeros(1)  # bought outside the peak and off-peak hours, at the meter
    dull_unmet_kwh: Array = np.zeros(1)  # in the weather in which the limit must hold; zero with one year of weather


class Purchase(NamedTuple):
    place: str
    part: str
    size: float
    after_year: int
    cost: float


@dataclass(frozen=True, eq=False)
class Account:
    """One design's whole life: what every study hands to Funding and to the report."""

    purchases: list[Purchase]
    costs: dict[str, Array]  # present values by part, and then by KINDS
    flows: dict[str, Array]  # today's money by part, and then by year from 0 and by KINDS
    energy: Energy
    npc: float
    lcoe: float

    @property
    def cash_flow(self) -> Array:
        return np.sum([*self.flows.values()], axis=0)

    @property
    def worst_unmet_fraction(self) -> float:
        demand_kwh, served_kwh = self.energy[:2]
        unmet_kwh = self.energy.dull_unmet_kwh if self.energy.dull_unmet_kwh.any() else demand_kwh - served_kwh
        return float((unmet_kwh / np.maximum(demand_kwh, 1e-9)).max())

    @property
    def renewable_fraction(self) -> float:
        energy = self.energy
        renewable_kwh, other_kwh = energy.renewable_kwh.sum(), energy.generator_kwh.sum() + energy.bought_kwh.sum()
        return float(renewable_kwh / (renewable_kwh + other_kwh or 1))

    def first_cost(self, *parts: str) -> float:
        """Of these parts, or of all, at the start."""
        return float(sum(flow[0, CAPITAL] for part, flow in self.flows.items() if part in parts or not parts))


def discounts(finance: Finance) -> Array:
    """What 1 is worth today, at the end of each year from 0. The array is shared: copy it before changing it."""
    return _discounts(finance.real_rate, finance.years)


@lru_cache(maxsize=64)
def _discounts(real_rate: float, years: int) -> Array:
    return (1 + real_rate) ** -np.arange(years + 1.0)


def present_value(finance: Finance, by_year: Array) -> Array:
    """Of what falls at each year's end, along the first axis. One year may stand for all."""
    discount = discounts(finance)[1:]
    return discount.sum() * by_year[0] if len(by_year) == 1 else (discount * by_year.T).T.sum(axis=0)


def fuel_rise(finance: Finance, years: Array) -> Array:
    """Fuel's price in each of these years, in today's money, over today's."""
    return (1 + finance.fuel_escalation) ** years


def fuel_bills(finance: Finance, at_todays_price: Array) -> Array:
    """By year, along the first axis. One year may stand for all."""
    if not finance.fuel_escalation:
        return at_todays_price
    return (fuel_rise(finance, np.arange(1.0, finance.years + 1)) * at_todays_price.T).T


def present_costs(finance: Finance, ledger: Ledger, flows: Array | None = None) -> Array:
    """Present values by kind, part and design. `flows` gets today's money by part, year from 0 and kind."""
    costs = np.zeros((len(KINDS), len(ledger.costed), ledger.size.shape[2]))
    until = np.full(ledger.size.shape if ledger.only_newest else (0, 0, 0), np.inf)
    for vintage in range(len(until) - 1, 0, -1):
        until[vintage - 1] = np.where(ledger.size[vintage] > 0, ledger.after_year[vintage], until[vintage])
    money = (ledger.capital, ledger.renewal, ledger.upkeep, ledger.wear, ledger.worn + np.zeros(ledger.size.shape[:2]))
    terms = (ledger.after_year, until, discounts(finance), float(finance.salvage * ledger.resale))
    _own(*map(np.ascontiguousarray, money), *terms, costs, np.zeros((0, 0, 0)) if flows is None else flows)
    if "generator" in ledger.parts:
        row = ledger.parts.index("generator")
        fuel = fuel_bills(finance, ledger.fuel.sum(axis=0))
        for kind, by_year in ((UPKEEP, ledger.running.sum(axis=0)), (FUEL, fuel)):
            costs[kind, row] += present_value(finance, by_year)
            if flows is not None:
                flows[row, 1:, kind] += by_year[:, 0]
    if grid := ledger.grid:
        costs[CAPITAL, -1] = grid.connection * discounts(finance)[grid.after_year]
        costs[UPKEEP, -1] = present_value(finance, grid.by_year)
        if flows is not None:
            flows[-1, grid.after_year, CAPITAL], flows[-1, 1:, UPKEEP] = grid.connection[0], grid.by_year[:, 0]
    return costs


@kernel
def _own(
    capital: Array,
    renewal: Array,
    upkeep: Array,
    wear: Array,
    worn: Array,
    after_year: Whole,
    until: Array,
    discount: Array,
    resale: float,
    costs: Array,
    flows: Array,
) -> None:
    """Buy each part, and buy it again whenever its wear, even within a year, passes a whole life."""
    vintages, parts, spells, designs = wear.shape
    years, log_rate, annuity = len(discount) - 1, -math.log(discount[1]), discount.cumsum()
    for vintage in range(vintages):
        start = after_year[vintage]
        for part in range(parts if start < years else 0):
            for design in range(designs):
                at = (vintage, part, design)
                if not (capital[at] or renewal[at] or upkeep[at]):
                    continue
                lives, bought, end = worn[vintage, part], 1, float(years)
                for spell in range(start * (spells > 1), spells):
                    began, rate = max(spell, start), wear[vintage, part, spell, design]
                    after = lives + rate * (1 if spells > 1 else years - start)
                    while after - _ON_THE_DAY > bought and end == years:
                        when = began + (bought - lives) / rate
                        if len(until) and when > until[at] - 1e-6:
                            end = when
                            continue
                        costs[REPLACEMENT, part, design] += renewal[at] * math.exp(-log_rate * when)
                        if len(flows):
                            flows[part, max(1, math.ceil(when - 1e-6)), REPLACEMENT] += renewal[at]
                        bought += 1
                    lives = after
                left, last = resale * renewal[at] * max(0.0, bought - lives), min(int(end), years - 1)
                kept_up = annuity[last] - annuity[start] + (end - last) * discount[last + 1]
                costs[CAPITAL, part, design] += capital[at] * discount[start]
                costs[UPKEEP, part, design] += upkeep[at] * kept_up
                costs[SALVAGE, part, design] -= left * discount[years]
                if len(flows):
                    flows[part, start, CAPITAL] += capital[at]
                    flows[part, years, SALVAGE] -= left
                    for year in range(start, last + 1):
                        flows[part, year + 1, UPKEEP] += upkeep[at] * min(1.0, end - year)


def account_of(finance: Finance, ledgers: Mapping[str, Ledger], energy: Energy) -> Account:
    """Each ledger is that of one design, in the place that it is listed under."""
    costs: dict[str, Array] = {}
    flows: dict[str, Array] = {}
    purchases = []
    for place, ledger in ledgers.items():
        by_year = np.zeros((len(ledger.costed), finance.years + 1, len(KINDS)))
        for part, cost, flow in zip(
            ledger.costed, present_costs(finance, ledger, by_year)[..., 0].T, by_year, strict=True
        ):
            costs[part], flows[part] = costs.get(part, 0) + cost, flows.get(part, 0) + flow
        for vintage, row in np.argwhere(ledger.size[..., 0] > 0):
            size, cost = (float(values[vintage, row, 0]) for values in (ledger.size, ledger.capital))
            purchases.append(Purchase(place, ledger.parts[row], size, int(ledger.after_year[vintage]), cost))
        if (grid := ledger.grid) and grid.is_used[0]:
            purchases.append(Purchase(place, GRID, 1.0, grid.after_year, float(grid.connection[0])))
    energy = Energy(*(np.broadcast_to(np.ravel(values), finance.years) for values in energy))
    npc, discounted_kwh = float(np.sum([*costs.values()])), float(present_value(finance, energy.served_kwh))
    return Account(purchases, costs, flows, energy, npc, npc / discounted_kwh if discounted_kwh else math.nan)


def bought_once(parts: tuple[str, ...], size: ArrayLike, capital: ArrayLike, **others: ArrayLike) -> Ledger:
    """One design, built at the start. Each array is by vintage and part, and any that is left out is zero."""
    sizes = np.array(size, float, ndmin=2)[..., None]
    start, nothing = np.zeros(len(sizes), np.int64), np.zeros((len(sizes), 1, 1))
    given = {"capital": capital} | {name: others.get(name, 0) for name in ("renewal", "upkeep", "wear")}
    cost, renewal, upkeep, wear = (np.asarray(values)[..., None] + 0 * sizes for values in given.values())
    return Ledger(parts, start, sizes, cost, renewal, upkeep, wear[:, :, None], nothing, nothing)

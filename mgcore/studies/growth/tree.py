"""A project's futures, ready to run, and what a plan costs in each."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mgcore.engine.ageing import CAPACITY_LOSS, EFFICIENCY_LOSS, PER_YEAR, Ageing, sizes_by_vintage
from mgcore.engine.costs import Prices, levies_on
from mgcore.engine.evaluator import Evaluator
from mgcore.engine.fleet_kernel import BATTERY_CONVERTER, PART_COUNT, TANK, Terms
from mgcore.engine.future import Future, Run, future_of, run
from mgcore.engine.ledger import Account, Ledger, account_of, present_costs, present_value
from mgcore.engine.life import DispatchStrategy
from mgcore.engine.results import Result
from mgcore.errors import InputError
from mgcore.hours import HOURS, Array, Whole, by_day
from mgcore.inputs.utility import without_grid
from mgcore.language import advice, joined, msg
from mgcore.project import Project, with_values
from mgcore.project.growth import Plan
from mgcore.project.parts import BATTERY, CONVERTER, GENERATOR, PARTS, PV, SOURCE_ROWS


class PlanPart(NamedTuple):
    name: str
    key: str
    noun: str
    unit: str


PLAN_PARTS = (
    *(PlanPart(part.name, part.size_key, part.noun, part.unit) for part in PARTS),
    PlanPart("battery_converter", "battery_converter_kw", msg("battery's DC/DC stage"), "kW"),
    PlanPart("tank", "tank", msg("fuel tank"), "{fuel}"),
)
BEYOND_THE_LIMIT = 10  # times the cost of shedding essential demand
_NINE_IN_TEN = math.sqrt(math.log(10))  # of a Weibull with shape 2 and scale 1
_MOST_SHIFT_DAYS = 15
_SPELL_DAYS = 5


class Tree:
    """Plans are arrays of what is bought, by stage, part and plan. Each runs as the project's `own` design does."""

    def __init__(self, project: Project, own: Result | None = None) -> None:
        plan, self.years = project.plan, project.plan.years or project.finance.years
        if fault := plan.too_large(self.years):
            raise InputError(joined(fault, advice("Enter a shorter period in plan.years.")))
        self.project = project = with_values(without_grid(project), {"finance.years": self.years})
        self.core = core = Evaluator(project)
        self.dispatch = DispatchStrategy(**own.dispatch) if own else core.strategies[0]
        self.strategy = np.array(self.dispatch.rows())[:, None]
        installed = sizes_by_vintage((own.design.array() if own else core.existing)[:, None], core.existing)[..., 0]
        *kept, self.own = np.pad(installed, ((0, 0), (0, PART_COUNT - len(PARTS))))
        self.kept = np.reshape(kept, (-1, PART_COUNT))  # of what is already there

        weights = np.array([branch.probability for branch in plan.branches])
        self.probabilities = weights / weights.sum()
        self.scales = np.array([[branch.scale(year + 1) for year in range(self.years)] for branch in plan.branches])
        self.upgrade_years = [[year for year in plan.upgrades_of(each) if year < self.years] for each in plan.branches]
        self.stages = 1 + max(map(len, self.upgrade_years))
        base = future_of(core)
        base = replace(base, ageing=_ageing(project, base.ageing), terms=_terms(plan, base.terms))
        base = replace(base, weathers=np.array([_weather(plan, each, self.years) for each in base.weathers]))
        if base.ageing.traits[BATTERY, CAPACITY_LOSS]:
            base = replace(base, rules=base.rules._replace(fade_per_cycle=0.0))
        noise = np.random.default_rng([plan.seed, 1]).standard_normal((self.years, HOURS)) if plan.load_noise else 0
        loads_kw = base.loads_kw * np.maximum(0, 1 + plan.load_noise * noise)
        # A future with fewer upgrades has the rest after the end.
        self.futures = [
            replace(base, loads_kw=scale[:, None] * loads_kw, ageing=base.ageing.bought_after(years[: self.stages - 1]))
            for scale, given in zip(self.scales, self.upgrade_years, strict=True)
            for years in [given + [self.years] * self.stages]
        ]
        self.prices = _prices(project, core.prices)
        self.allowed = np.zeros(PART_COUNT, bool)
        self.allowed[: len(PARTS)] = core.allowed * [getattr(project.sizing, part.size_key) != (0, 0) for part in PARTS]
        self.allowed[TANK] = plan.fuel_limited and self.allowed[GENERATOR]
        self.allowed[BATTERY_CONVERTER] = plan.battery_converter and self.allowed[BATTERY]

    @property
    def usual_branch(self) -> int:
        """The index of the branch whose demand in the last year is nearest to the expected demand."""
        return int(abs(self.scales[:, -1] - self.probabilities @ self.scales[:, -1]).argmin())

    def one_year(self, year: int) -> Future:
        """A future that repeats one year of the usual branch with new equipment, as one-year sizing assumes."""
        usual = self.futures[self.usual_branch]
        ageing = self.core.ageing
        new = usual.ageing._replace(traits=usual.ageing.traits * [1, 0, 0], after_year=ageing.after_year)
        return replace(usual, ageing=new, weathers=usual.weathers[:, :1], loads_kw=usual.loads_kw[year - 1 : year])

    def typical_days(self) -> Whole:
        """Of each month, the few days in a row whose sources and demand are most like the month's."""
        daily = np.array([by_day(series).sum(axis=1) for series in self.core.series.T])
        shares = daily / np.maximum(1e-9, daily.mean(axis=1, keepdims=True))
        shares = (
            np.vstack([shares, np.maximum(0, 1 - shares[1:])]) * np.append(1, [self.allowed[SOURCE_ROWS]] * 2)[:, None]
        )
        spells: list[Whole] = []
        stray = np.zeros((len(shares), 1))
        for month in np.array_split(np.arange(daily.shape[1]), 12):
            days = np.lib.stride_tricks.sliding_window_view(month, _SPELL_DAYS)
            strays = stray + shares[:, days].mean(axis=2) - shares[:, month].mean(axis=1, keepdims=True)
            best = abs(strays).sum(axis=0).argmin()
            spells, stray = [*spells, days[best]], strays[:, [best]]
        return np.concatenate(spells)

    def installed(self, plans: Array) -> Array:
        """The existing plant's vintages, followed by those of the plans."""
        return np.concatenate([np.repeat(self.kept[..., None], plans.shape[2], axis=2), plans])

    def run(self, jobs: list[tuple[Future, Array]]) -> list[Run]:
        return run([(future, self.installed(plans)) for future, plans in jobs], self.strategy)

    def ledger(self, ran: Run) -> Ledger:
        ledger, prices = ran.ledger(self.prices), self.project.plan.prices
        by_size = prices.generator_upkeep * ran.installed[:, None, GENERATOR] * ran.by_vintage["hours"]
        return ledger._replace(running=ledger.running + by_size, resale=prices.salvage_share)

    def shed_cost(self, ran: Run) -> Array:
        """The cost of unmet demand by year. It is far higher beyond the limit, so that such a plan never wins."""
        plan, unmet_kwh, high_kwh = self.project.plan, ran.yearly["unmet_kwh"], ran.yearly["unmet_high_kwh"]
        beyond_kwh = plan.keep_limit * np.maximum(
            0, ran.limited["unmet_kwh"] - self.core.most_unmet * ran.future.demand_kwh
        )
        essential = plan.prices.high_priority_shed * (high_kwh + BEYOND_THE_LIMIT * beyond_kwh)
        return essential + plan.prices.low_priority_shed * (unmet_kwh - high_kwh)

    def npc(self, ran: Run) -> Array:
        finance = self.project.finance
        return present_costs(finance, self.ledger(ran)).sum(axis=(0, 1)) + present_value(finance, self.shed_cost(ran))

    def breach(self, ran: Run, factor: float = 1) -> Array:
        """How far each plan is past the project's limits, with its unmet demand taken `factor` times."""
        unmet = self.project.plan.keep_limit * factor * ran.unmet.max(axis=0)
        return np.maximum(0, unmet - self.core.most_unmet) + ran.other_breaches()

    def account(self, ran: Run) -> Account:
        return account_of(self.project.finance, {"": self.ledger(ran)}, ran.energy())


def _ageing(project: Project, own: Ageing) -> Ageing:
    plan, config, traits = project.plan, project.plan.ageing, own.traits.copy()
    if config.pv_capacity_per_year is not None:
        traits[PV, CAPACITY_LOSS] = config.pv_capacity_per_year * project.pv.life_years
    if config.battery_capacity is not None:
        traits[BATTERY, CAPACITY_LOSS] = config.battery_capacity
    converter_loss = config.converter_efficiency_per_year * project.converter.life_years
    traits[[BATTERY, GENERATOR, CONVERTER], EFFICIENCY_LOSS] = (
        config.battery_efficiency,
        config.generator_fuel,
        converter_loss,
    )
    traits[BATTERY_CONVERTER], traits[TANK, PER_YEAR] = traits[CONVERTER], 1 / plan.tank_life_years
    return own._replace(traits=traits, only_newest=plan.replace_only_newest)


def _terms(plan: Plan, own: Terms) -> Terms:
    if plan.fuel_curve:
        loads, fuels = np.array([(point.load, point.fuel) for point in plan.fuel_curve]).T
        slopes = np.diff(fuels) / np.diff(loads)
        at, more = (tuple(np.pad(values, (0, 3 - len(values))).tolist()) for values in (loads[1:-1], np.diff(slopes)))
        own = Terms(float(fuels[0] - slopes[0] * loads[0]), float(slopes[0]), at, more)
    converter = plan.battery_converter * plan.battery_converter_efficiency
    tank = (float(plan.fuel_limited), plan.reorder_at, plan.refill)
    return Terms(*own[:4], plan.high_priority, converter, *tank, plan.cycles_of_capacity_left)


def _weather(plan: Plan, own: Array, years: int) -> Array:
    """With each year's own sun, if that varies, and the wait for fuel that is ordered in each hour."""
    if not (plan.sun_variation or plan.fuel_limited):
        return own
    weather, (waits, sun) = own.repeat(years, axis=0), (np.random.default_rng([plan.seed, stream]) for stream in (2, 3))
    spread_days = (plan.usual_delay_days - plan.least_delay_days) / _NINE_IN_TEN
    weather[..., -1] = np.maximum(
        1, (24 * (plan.least_delay_days + spread_days * waits.weibull(2, (years, HOURS)))).round()
    )
    factors = np.maximum(0.1, 1 + plan.sun_variation * sun.standard_normal(years))
    for year, days in enumerate(
        sun.integers(-_MOST_SHIFT_DAYS, _MOST_SHIFT_DAYS + 1, years * (plan.sun_variation > 0))
    ):
        weather[year, :, 0] = factors[year] / factors.mean() * np.roll(own[0, :, 0], 24 * days)
    return weather


def _prices(project: Project, own: Prices) -> Prices:
    """A size costs its price at 1 times the size to the power of an exponent."""
    config, names = project.plan.prices, tuple(part.name for part in PLAN_PARTS)
    given = np.array([getattr(config, f"{name}_price", None) for name in names], float)
    at_one = np.where(np.isnan(given), np.append(own.per_unit, (0, 0)), given)
    exponents = np.array([[getattr(config, f"{name}_exponent", 1)] for name in names])
    upkeep = np.append(own.upkeep, (config.battery_converter_upkeep, config.tank_upkeep))
    again = np.append(own.replacement, (1, 1))
    levy = levies_on(project, names)
    works = np.append(own.fixed, (0, 0)), np.append(own.fixed_upkeep, (0, 0))
    return Prices(
        own.generator,
        names,
        at_one,
        upkeep,
        again,
        levy,
        *works,
        lambda installed: at_one[:, None] * installed**exponents,
    )

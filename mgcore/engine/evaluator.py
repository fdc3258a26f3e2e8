"""Run and score many designs of one project at once. Every study evaluates through here."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from mgcore.engine import ageing, emissions, kernel, money
from mgcore.engine.batch import Batch, Index, every_way, in_best_ways
from mgcore.engine.costs import Curve, Running, fuel_used, prices_of
from mgcore.engine.hour import Rules
from mgcore.engine.lanes import LANES
from mgcore.engine.ledger import Account, Energy, Ledger, account_of, fuel_bills, present_costs, present_value
from mgcore.engine.life import Life, Physics, strategies_of
from mgcore.engine.many_weathers import DULL, LifeInManyWeathers, Probes, Weathers, for_the_limit
from mgcore.engine.probes import probe_sizes
from mgcore.engine.ratings import ratings_of
from mgcore.engine.sources import (
    COLUMNS,
    IS_LIMITED,
    link_efficiencies,
    operating_rules_of,
    part_load_curves,
    part_load_table,
)
from mgcore.engine.utility import UNUSED, bill_of, grid_hours, grid_rules_of, modes_of
from mgcore.errors import InputError
from mgcore.hours import DAYS, HOURS, Array
from mgcore.inputs.demand import demand_by_year
from mgcore.inputs.year import Year, build_year
from mgcore.language import msg
from mgcore.project import Project
from mgcore.project.choices import Weights
from mgcore.project.parts import BATTERY, CONVERTER, FORMING_ROWS, GENERATOR, PARTS, PV, SIZE_KEYS, SOURCE_ROWS, SOURCES
from mgcore.threads import in_threads

GENERATOR_OVER_PEAK = 1.1
HOURS_PER_MONTH = 730
OBJECTIVES = tuple(Weights.model_fields)

# The battery starts the year full, free of charge. Past this share of the energy served, that
# gift is carrying the design, and the second year would fail.
MOST_FROM_FIRST_CHARGE = 0.02
_ROUNDING = 1e-9
_WORTH_SORTING = 128  # designs
_MEANS = (
    "served_kwh",
    "unmet_kwh",
    "shortage_kwh",
    "dumped_kwh",
    "pv_kwh",
    "generator_kwh",
    "hours",
    "starts",
    "fuel",
    "cycles",
)


@dataclass(frozen=True)
class Baseline:
    """The generator alone, running all year at exactly the load. Yearly figures are means over the life."""

    generator_kw: float
    fuel_name: str
    npc: float
    lcoe: float
    capital: float
    fuel_used: float
    fuel_cost_per_year: float
    co2_kg: float
    emissions_kg: float
    fuel_cost_per_kwh: float


def rules_of(project: Project) -> Rules:
    battery, converter = project.battery, project.converter
    return Rules(
        one_way=battery.round_trip_efficiency**0.5,
        kept_per_hour=(1 - battery.self_discharge_per_month) ** (1 / HOURS_PER_MONTH),
        fade_per_cycle=battery.fade_per_cycle * (battery.end_capacity == 1),
        soc_min=battery.soc_min,
        soc_max=battery.soc_max,
        c_rate=battery.c_rate,
        inverter=converter.inverter_efficiency,
        rectifier=converter.rectifier_efficiency,
        min_load=project.generator.min_load,
        generator_charges=float(project.dispatch.generator_charges_battery),
    )


def share(part: Array, whole: Array | float, if_none: float = 0.0) -> Array:
    """`part / whole`, or `if_none` where there is no whole."""
    if np.asarray(whole).min(initial=1) > 0:  # several times quicker
        return part / whole
    return np.divide(part, whole, out=np.full(part.shape, if_none), where=np.greater(whole, 0))


def _mean(by_year: Array) -> Array:
    return by_year[0] if len(by_year) == 1 else by_year.sum(axis=0) / len(by_year)


def _running(yearly: dict[str, Array]) -> Running:
    return Running(yearly["generator_kwh"], yearly["hours"], yearly["starts"], yearly["stops"])


def _deferrable(year: Year) -> Array:
    if year.deferrable_kw is None:
        return np.zeros((0, 3))
    so_far_kwh = year.deferrable_kw.cumsum()
    coming_kwh = so_far_kwh[np.minimum(np.arange(HOURS) + 24, HOURS - 1)] - so_far_kwh
    return np.column_stack([year.deferrable_kw, coming_kwh, np.full(HOURS, year.deferrable_rating_kw)])


class Evaluator:
    """A project made ready for the kernel.

    Designs are arrays with a row for each of PARTS. Give `baseline` to score against another
    project's, `year` to run on other weather or demand than the project's own, and `curve` for a paper's prices.
    """

    def __init__(
        self, project: Project, baseline: Baseline | None = None, year: Year | None = None, curve: Curve | None = None
    ) -> None:
        self.project = project
        self.is_plain = type(self) is Evaluator and year is None and curve is None  # the project says it all
        self.year = year = year or build_year(project)
        self.rules, self.operation = rules_of(project), operating_rules_of(project)
        self.strategies, self.modes = strategies_of(project), modes_of(project, year)
        self.ways = [(strategy, mode) for mode in self.modes for strategy in self.strategies]
        self.grid, self.has_grid = grid_rules_of(project, year, self.rules), year.grid_on is not None
        self.prices, self.ageing = prices_of(project, curve), ageing.ageing_of(project, year)
        self.existing = ageing.already_there(project, year)[0]
        reaching = (share * year.per_kw(name) for name, share in zip(SOURCES, link_efficiencies(project), strict=True))
        self.unclipped = np.column_stack([year.load_kw, *reaching])
        # The year as described, with new equipment: the load, and what a kW of each source gives its bus.
        self.series = self.unclipped.copy()
        self.series[:, 1] = np.minimum(self.series[:, 1], self.operation.pv_most)
        self.to_dc = np.ones(len(PARTS))  # energy that is made or dumped is counted as on the DC bus
        self.to_dc[SOURCE_ROWS] = np.where(self.operation.on_ac, self.rules.rectifier, 1)
        self.deferrable, self.curves = _deferrable(year), part_load_curves(project)
        self.weather_count = len(year.weathers or [year])
        demand = demand_by_year(project.load, project.finance.years)
        self.peak_kw, self.most_unmet = float(year.load_kw.max() * demand.max()), project.sizing.most_unmet
        self.ratings = ratings_of(project, self.peak_kw)
        self.yield_kwh = np.zeros(len(PARTS))  # for each installed kW
        linear = np.flatnonzero(np.logical_not(IS_LIMITED))
        self.yield_kwh[np.take(SOURCE_ROWS, linear)] = np.ones(HOURS) @ self.series.take(1 + linear, axis=1)
        for at, name in enumerate(SOURCES):
            if year.weathers and name in year.weathers.varying and not IS_LIMITED[at]:
                self.yield_kwh[SOURCE_ROWS[at]] = np.mean([each.sum() for each in self._in_each_weather(at)])
        self.allowed = np.array([float(project.allows(part.name)) for part in PARTS])
        self._limited = [(at, row) for at, row in enumerate(SOURCE_ROWS) if IS_LIMITED[at] and self.allowed[row]]
        for _, row in self._limited:  # its yield depends on its size, so that of a usual size stands for it
            self.yield_kwh[row] = self.made_kwh(np.full((len(PARTS), 1), self.peak_kw))[row, 0] / self.peak_kw
        self.life = self._life(demand)
        self.demand_by_year_kwh = float(year.load_kw.sum()) * (self.life.demand if self.life else np.ones(1))[:, None]
        self.demand_kwh = float(self.demand_by_year_kwh.mean())
        self.crf = money.capital_recovery_factor(project.finance.real_rate, project.finance.years)
        weights = np.array([getattr(project.sizing.weights, name) for name in OBJECTIVES])
        self.weights = weights / weights.sum()
        self._emitted_kg_per_kwh = emissions.total_kg_per_kwh(project.generator)
        self.baseline = baseline or self._baseline()

    def _in_each_weather(self, source: int) -> list[Array]:
        """What a kW of the source at this place gives its bus, as `series` has it, in each year of weather."""
        if not self.year.weathers:
            return [self.series[:, 1 + source]]
        name, reaching = [*SOURCES][source], link_efficiencies(self.project)[source]
        most = np.inf if source else self.operation.pv_most
        return [np.minimum(most, reaching * each.sources[name]) for each in self.year.weathers.years]

    def _life(self, demand: Array) -> Life | None:
        """None where the papers' rules and one year are enough, since their kernel is the quicker."""
        project, operation = self.project, self.operation
        first = self.strategies[0]
        levels = len(self.strategies) > 1 or first.set_point or first.start_below or project.dispatch.choose
        changes = self.ageing.traits[:, ageing.CAPACITY_LOSS].any() or self.existing[BATTERY] or (demand != 1).any()
        real = operation.keeps_reserve or operation.needs_former or any(operation.on_ac) or self.grid
        if not (levels or changes or real or self.year.weathers):
            return None
        hours = grid_hours(project.utility, self.year) if self.grid else np.zeros((0, 0))
        physics = Physics(
            self.rules, operation, self.ageing, self.curves, self.unclipped, self.deferrable, self.grid, hours
        )
        has_grid = self.has_grid * (np.arange(1, len(demand) + 1) >= project.utility.from_year)
        if not self.year.weathers:
            return Life(physics, self.existing, demand, has_grid.astype(float))
        is_backed = self.ratings is not None and self.ratings.full_backup and project.sizing.max_shortage is None
        excused = project.sizing.years_excused(self.weather_count)
        weathers = Weathers(
            self.year.weathers, link_efficiencies(project), excused, not is_backed, self._probes(demand)
        )
        return LifeInManyWeathers(physics, self.existing, demand, has_grid.astype(float), weathers)

    def _probes(self, demand: Array) -> Probes:
        usable_share, full_kwh = self.rules.soc_max - self.rules.soc_min, float(self.year.load_kw.sum())
        sizes = probe_sizes(self.allowed * self.yield_kwh, full_kwh * demand.max(), self.peak_kw, usable_share)
        designs = self._as_run(flat := sizes.reshape(len(PARTS), -1), np.zeros(flat.shape[1], np.intp))
        return Probes(designs.reshape(-1, *sizes.shape[1:]), max(1e-3, self.most_unmet) * full_kwh)

    @property
    def buys_energy(self) -> bool:
        """Whether a design may burn fuel, or buy from a grid."""
        return self.project.allows("generator") or self.has_grid

    @property
    def has_sample_years(self) -> bool:
        return self.life is not None and self.life.has_sample_years

    def design_sizes(self) -> Array:
        """The project's [design], with the defaults that follow the peak demand filled in."""
        least, existing = self.ratings.least() if self.ratings else np.zeros(len(PARTS)), self.existing
        defaults = {
            GENERATOR: existing[GENERATOR] or self._lone_generator_kw(),
            CONVERTER: max(self.peak_kw, least[CONVERTER]),
        }
        given = [getattr(self.project.design, key) for key in SIZE_KEYS]
        sizes = np.array([defaults[row] if size is None else size for row, size in enumerate(given)])
        return self.allowed * np.where(np.arange(len(PARTS)) == GENERATOR, sizes, np.maximum(sizes, existing))

    def _lone_generator_kw(self) -> float:
        least_kw = self.ratings.least()[GENERATOR] if self.ratings else 0
        old_kw = self.existing[GENERATOR]
        return float(old_kw if old_kw >= self.peak_kw else max(GENERATOR_OVER_PEAK * self.peak_kw, least_kw))

    def _baseline(self) -> Baseline:
        generator, finance, demand_kwh = self.project.generator, self.project.finance, self.demand_by_year_kwh
        rating_kw = self.project.baseline.generator_kw or self._lone_generator_kw()
        sizes = np.zeros((len(PARTS), 1))
        sizes[GENERATOR] = rating_kw
        once = np.ones_like(demand_kwh)
        running = Running(demand_kwh, HOURS * once, once, once)
        ledger = self._ledger(sizes, running, 0 * once)
        npc, discounted_kwh = float(present_costs(finance, ledger).sum()), present_value(finance, demand_kwh).item()
        fuel = float(fuel_used(generator, rating_kw, running).mean())
        return Baseline(
            generator_kw=rating_kw,
            fuel_name=generator.fuel_name,
            npc=npc,
            lcoe=npc / discounted_kwh,
            capital=float(ledger.capital.sum()),
            fuel_used=fuel,
            fuel_cost_per_year=fuel * generator.fuel_price,
            co2_kg=fuel * generator.co2_kg_per_fuel_unit,
            emissions_kg=self.demand_kwh * self._emitted_kg_per_kwh,
            fuel_cost_per_kwh=present_value(finance, fuel_bills(finance, ledger.fuel.sum(axis=0))).item()
            / discounted_kwh,
        )

    def run(
        self, sizes: Array, rough: Array | float | None = None, ways: Index | None = None, closely: bool = False
    ) -> Batch:
        """Each design in its best way, unless its place among the `ways` is given.

        With `rough`, a few years stand for the rest, and their unmet demand is taken that many times, by way. To look
        more `closely`, one whole life gives the costs. Either is good enough to search by, but not to show.
        """
        sizes = np.ascontiguousarray(sizes * self.allowed[:, None])
        count = sizes.shape[1]
        if not self.life:
            return self.score(sizes, self._one_year(sizes), np.zeros(count, np.intp))

        def run_in(owners: Index, ways: Index) -> Batch:
            batch = self.score(sizes[:, owners], self.years(sizes[:, owners], ways, rough, closely), ways)
            # No search reads the years, and they are most of the copying.
            return replace(batch, yearly={}) if rough is not None and len(owners) > count else batch

        if ways is not None:
            return run_in(np.arange(count), ways)
        most = len(self.strategies) if rough is None else self._searched_strategies
        return in_best_ways(run_in, sizes, self.modes, len(self.strategies), most)

    @property
    def _searched_strategies(self) -> int:
        """Beside a grid the generator runs less, so a search spares itself the last strategy."""
        return 2 if self.has_grid else len(self.strategies)

    def ways_to_try(self, sizes: Array) -> tuple[Index, Index]:
        """The design and the way of each run that a search of these designs could need."""
        return every_way(sizes, self.modes, len(self.strategies), self._searched_strategies)

    def unmet_factors(self, sizes: Array) -> Array:
        """The `rough` that makes a few years right for designs like these."""
        if not self.has_sample_years:
            return np.ones(1)
        count = len(self.ways) if self.has_grid or (sizes[GENERATOR] * sizes[BATTERY]).any() else 1
        in_each_way = (np.tile(sizes, count), np.repeat(np.arange(count), sizes.shape[1]))
        exact, rough = (
            (for_the_limit(self.years(*in_each_way, each), "unmet_kwh") / self.demand_by_year_kwh).max(axis=0)
            for each in (None, 1.0)
        )
        exact, rough = (worst.reshape(count, -1).sum(axis=1) for worst in (exact, rough))
        return np.where(rough > 1e-6, share(exact, rough), 1).clip(0.25, 4)

    def _strength_kwh(self, sizes: Array) -> Array:
        """Roughly what each design can supply in a year, by its sources and by its battery."""
        return np.minimum(self.yield_kwh @ sizes / 2.5, DAYS * sizes[BATTERY])

    def _in_blocks(self, sizes: Array) -> Index:
        """Like designs share a block, so that in most hours none of it is short. Copies fill the last block."""
        order = np.arange(count := sizes.shape[1])
        if count > _WORTH_SORTING:
            by_strength = np.argsort(self._strength_kwh(sizes))
            # Each run of LANES blocks is then sorted by PV, which decides in which hours a design is short.
            order = by_strength[np.lexsort((sizes[PV, by_strength], order // LANES**2))]
        return order.take(np.arange(count + -count % LANES), mode="clip")

    @property
    def _papers_year(self) -> tuple[Rules, float, Array, Array]:
        """The first arguments of the kernels for the papers' rules."""
        return self.rules, self.strategies[0].rows()[0], self.series, self.deferrable

    def _one_year(self, sizes: Array) -> dict[str, Array]:
        """As `Life.run` gives it, from the kernel for the papers' rules."""
        order = self._in_blocks(sizes)
        alike, found = sizes.take(order, axis=1), np.empty((len(kernel.TOTALS), len(order)))
        in_threads(partial(kernel.run_batch, *self._papers_year, alike, found), len(order), LANES)
        totals = np.empty((len(found), sizes.shape[1]))
        totals[:, order] = found
        year, rules = dict(zip(kernel.TOTALS, totals[:, None], strict=True)), self.rules
        by_age = self.ageing.traits[BATTERY, ageing.PER_YEAR]
        return year | {
            "stops": year["starts"] - year["on_at_end"],
            "shortage_kwh": year["unmet_kwh"],
            "pv_kwh": self.yield_kwh[PV] * sizes[None, PV],
            "drawn_kwh": year["cycles"] * sizes[BATTERY] * (rules.soc_max - rules.soc_min),
            "wear": np.maximum(by_age, year["cycles"] * self.ageing.battery_per_cycle),
            "least_capacity_kwh": sizes[BATTERY] * np.maximum(0, 1 - rules.fade_per_cycle * year["cycles"]),
            "run_down_kwh": rules.soc_max * sizes[BATTERY] - year["stored_kwh"],
        }

    @cached_property
    def _way_rows(self) -> Array:
        return np.array(
            [(*strategy.rows(), *(mode.rows(self.rules) if self.grid else ())) for strategy, mode in self.ways]
        ).T

    def _as_run(self, sizes: Array, ways: Index) -> Array:
        """Designs as `Life` takes them. Renewables give nothing where nothing can hold the frequency."""
        designs = np.vstack([sizes, self._way_rows[:, ways]])
        if self.operation.needs_former and not self.grid:
            designs[SOURCE_ROWS] *= sizes[[GENERATOR, BATTERY, *FORMING_ROWS]].any(axis=0)
        return designs

    def years(
        self, sizes: Array, ways: Index, rough: Array | float | None = None, closely: bool = False
    ) -> dict[str, Array]:
        """The yearly figures of each design, run in one of `ways`."""
        if not (life := self.life):
            return self._one_year(sizes)
        designs = self._as_run(sizes, ways)
        # Beside like designs, there are more hours in which no generator runs, and those are quicker.
        order = np.lexsort((self._strength_kwh(sizes), ways)) if len(ways) > _WORTH_SORTING else None
        yearly = life.run(designs, rough is not None, closely, order)
        if rough is not None and life.has_sample_years and (self.year.weathers or not closely):
            dull = DULL * bool(self.year.weathers)
            for name in yearly.keys() & {f"{dull}unmet_kwh", f"{dull}critical_unmet_kwh"}:
                yearly[name] = np.broadcast_to(rough, len(self.ways))[ways] * yearly[name]
        if self.has_grid:
            yearly["connected"] = np.outer(life.has_grid, [mode != UNUSED for _, mode in self.ways])[:, ways]
        if (idle_kwh := self.yield_kwh[:, None] * (sizes - designs[: len(PARTS)])).any():
            yearly["pv_kwh"] = yearly["pv_kwh"] + idle_kwh[PV]
            yearly["dumped_kwh"] = yearly["dumped_kwh"] + (self.to_dc[:, None] * idle_kwh).sum(axis=0)
        window_kwh = sizes[BATTERY] * (self.rules.soc_max - self.rules.soc_min)
        return yearly | {"cycles": share(yearly["drawn_kwh"], window_kwh)}

    def made_kwh(self, sizes: Array) -> Array:
        """What each source gives its bus in a mean year while it is new, by part and design."""
        made_kwh = self.yield_kwh[:, None] * sizes
        for source, row in self._limited:
            daily_kw = part_load_table(self.curves[source], self._daily_supply_kw[source], sizes[row].copy())
            made_kwh[row] = 24 * daily_kw.sum(axis=0) / self.weather_count
        return made_kwh

    @cached_property
    def _daily_supply_kw(self) -> dict[int, Array]:
        """For each source whose supply is limited: the days of all years of weather, one after another."""
        return {at: np.concatenate([each[::24] for each in self._in_each_weather(at)]) for at, _ in self._limited}

    def _renewable_kwh(self, sizes: Array, pv_kwh: Array) -> Array:
        """In a year, as on the DC bus. Only PV ages, so the kernel adds up no other source."""
        made_kwh, rows = self.made_kwh(sizes), (row for row in SOURCE_ROWS[1:] if self.allowed[row])
        return self.to_dc[PV] * pv_kwh + sum(self.to_dc[row] * made_kwh[row] for row in rows)

    def hardest_year(self, batch: Batch) -> int:
        """Of the first design, from 1: the year with most unmet demand, or else with most from the generator."""
        unmet = (for_the_limit(batch.yearly, "unmet_kwh") / self.demand_by_year_kwh)[:, 0].round(9)
        return int(np.lexsort((self.demand_by_year_kwh[:, 0], batch.yearly["generator_kwh"][:, 0], unmet))[-1]) + 1

    def hardest_weather(self, batch: Batch) -> int:
        """Of the first design: the place of the year of weather that is hardest by the same rule, and not excused."""
        return round(batch.yearly["weather"][0, 0]) if self.year.weathers else 0

    def in_weather(self, weather: int) -> "Evaluator":
        """For the year of weather at this place among them, alone."""
        if not self.year.weathers:
            return self
        alone = self.project.weather.model_copy(update={"only_year": self.year.weathers.years[weather].year})
        project = self.project.model_copy(update={"weather": alone})
        return Evaluator(project, self.baseline, self.year.in_weathers([weather]), self.prices.curve)

    def trace(
        self, sizes: Array, year: int = 1, way: int = 0, weather: int | None = None, battery_wear: float | None = None
    ) -> dict[str, Array]:
        """Every hour of one design in one year: the names of its kernel's TRACE, the load, and each source.

        The `weather` is the usual one unless its place is given. With the `battery_wear` so far, the years before are
        not run, and the battery starts full.
        """
        if not 1 <= year <= self.project.finance.years:
            raise InputError(
                msg(
                    "The year must be from 1 to {last}, which is the project's last year. It is {year}.",
                    last=self.project.finance.years,
                    year=year,
                )
            )
        sizes, load_kw = sizes * self.allowed, self.series[:, 0]
        if self.life:
            year = min(year, len(self.life.demand))
            design = self._as_run(sizes[:, None], np.array([way]))[:, 0]
            if weather is None:
                weather = self.year.weathers.usual if self.year.weathers else 0
            if battery_wear is None:
                trace = self.life.trace(design, year, weather)
            else:
                trace = self.life.trace_afresh(design, year, battery_wear, weather)
            load_kw = self.life.demand[year - 1] * load_kw
            if self.year.grid_on is not None:
                trace["grid_on"] = self.life.has_grid[year - 1] * self.year.grid_on
        else:
            rows = np.empty((len(kernel.TRACE), HOURS))
            kernel.run_trace(*self._papers_year, sizes.reshape(-1, 1), rows)
            trace = kernel.named(kernel.TRACE, rows)
            trace |= dict(zip(COLUMNS, sizes[SOURCE_ROWS, None] * self.series[:, 1:].T, strict=True))
        unconnected = ("import_kw", "export_kw", "grid_on") if self.project.utility.enabled else ()
        return dict.fromkeys(unconnected, np.zeros(HOURS)) | trace | {"load_kw": load_kw}

    def _ledger(self, sizes: Array, running: Running, battery_wear: Array) -> Ledger:
        installed = ageing.sizes_by_vintage(sizes, self.existing)
        runs = installed[:, None, GENERATOR] > 0
        by_vintage = Running(*(runs * values if len(installed) > 1 else values[None] for values in running))
        return self.prices.ledger(installed, self.ageing, by_vintage, battery_wear)

    def _ledger_of(self, sizes: Array, yearly: dict[str, Array]) -> Ledger:
        ledger = self._ledger(sizes, _running(yearly), yearly["wear"])
        return ledger._replace(grid=bill_of(self.project.utility, yearly)) if self.has_grid else ledger

    def books(self, batch: Batch) -> tuple[Ledger, Energy]:
        """Of a batch of one design."""
        yearly = batch.yearly
        made_kwh = (self._renewable_kwh(batch.sizes, yearly["pv_kwh"]), self.rules.rectifier * yearly["generator_kwh"])
        project, import_kwh = self.project, yearly.get("import_kwh", 0 * yearly["fuel"])
        co2_kg = yearly["fuel"] * project.generator.co2_kg_per_fuel_unit + import_kwh * project.utility.co2_kg_per_kwh
        usual_kwh = import_kwh - yearly.get("peak_import_kwh", 0) - yearly.get("off_peak_import_kwh", 0)
        bought = (yearly["fuel"], co2_kg, self.rules.rectifier * import_kwh, usual_kwh)
        dull_kwh = yearly.get(f"{DULL}unmet_kwh", 0 * yearly["fuel"])
        energy = Energy(self.demand_by_year_kwh, yearly["served_kwh"], *made_kwh, *bought, dull_kwh)
        return self._ledger_of(batch.sizes, yearly), energy

    def account(self, batch: Batch) -> Account:
        ledger, energy = self.books(batch)
        return account_of(self.project.finance, {"": ledger}, energy)

    def score(self, sizes: Array, yearly: dict[str, Array], ways: Index) -> Batch:
        rules, generator, demand_kwh = self.rules, self.project.generator, self.demand_by_year_kwh
        ledger, running = self._ledger_of(sizes, yearly), _running(yearly)
        npc = present_costs(self.project.finance, ledger).sum(axis=(0, 1))

        unmet_by_year = np.minimum(1, yearly["unmet_kwh"] / demand_kwh)
        served_by_year_kwh = np.where(unmet_by_year < 1 - _ROUNDING, demand_kwh - yearly["unmet_kwh"], 0)
        discounted_kwh = present_value(self.project.finance, served_by_year_kwh)
        lcoe = share(npc, discounted_kwh, np.nan)
        yearly = yearly | {"served_kwh": served_by_year_kwh, "fuel": fuel_used(generator, sizes[GENERATOR], running)}
        mean = {name: _mean(yearly[name]) for name in _MEANS}
        unmet, generator_kwh = np.minimum(1, mean["unmet_kwh"] / self.demand_kwh), mean["generator_kwh"]
        renewable_kwh = self._renewable_kwh(sizes, mean["pv_kwh"])
        fossil_kwh, emissions_kg = rules.rectifier * generator_kwh, self._emitted_kg_per_kwh * generator_kwh
        co2_kg, capital = mean["fuel"] * generator.co2_kg_per_fuel_unit, ledger.capital.sum(axis=(0, 1))
        further = self._grid_figures(yearly)
        if ledger.grid:  # bought energy is not renewable, and carries the grid's CO₂
            grid_kg = self.project.utility.co2_kg_per_kwh * further["import_kwh"]
            fossil_kwh = fossil_kwh + rules.rectifier * further["import_kwh"]
            emissions_kg, co2_kg = emissions_kg + grid_kg, co2_kg + grid_kg
            capital = capital + ledger.grid.connection * (not ledger.grid.after_year)
        made_kwh = renewable_kwh + fossil_kwh
        terms = np.array(
            [
                share(lcoe, self.baseline.lcoe, np.nan),
                share(emissions_kg, self.baseline.emissions_kg),
                unmet,
                share(mean["dumped_kwh"], made_kwh),
                share(fossil_kwh, made_kwh),
            ]
        )
        counted = self.weights > 0  # a term that is not defined matters only if it has weight

        run_down_kwh = np.minimum(np.maximum(0, yearly["run_down_kwh"]), yearly["drawn_kwh"])
        first_charge = share(run_down_kwh * rules.one_way * rules.inverter, served_by_year_kwh).max(axis=0)
        figures = {
            "objective": (self.weights[counted, None] * terms[counted]).sum(axis=0),
            "npc": npc,
            "lcoe": lcoe,
            "capital": capital,
            "annual_cost": npc * self.crf,
            "served_kwh": mean["served_kwh"],
            "unmet_fraction": unmet,
            "dumped_fraction": terms[3],
            "renewable_fraction": share(renewable_kwh, made_kwh),
            "generator_kwh": generator_kwh,
            "generator_hours": mean["hours"],
            "generator_starts": mean["starts"],
            "fuel_used": mean["fuel"],
            "co2_kg": co2_kg,
            "emissions_kg": emissions_kg,
            "battery_cycles": mean["cycles"],
            "first_charge_fraction": first_charge,
            "worst_unmet_fraction": np.minimum(1, for_the_limit(yearly, "unmet_kwh") / demand_kwh).max(axis=0),
            "shortage_fraction": mean["shortage_kwh"] / self.demand_kwh,
            "levelised_kwh": discounted_kwh * self.crf,
            **further,
        }
        violation = sum(self.breaches(sizes, figures, yearly).values()) + (mean["served_kwh"] == 0)
        return Batch(sizes, terms, figures, violation, yearly, ways)

    def _grid_figures(self, yearly: dict[str, Array]) -> dict[str, Array]:
        figures = {name: _mean(yearly[name]) for name in ("import_kwh", "export_kwh") if self.has_grid}
        if critical := self.project.load.critical_share:
            unmet = for_the_limit(yearly, "critical_unmet_kwh") / (critical * self.demand_by_year_kwh)
            figures["critical_unmet_fraction"] = np.minimum(1, unmet.max(axis=0))
        return figures

    def breaches(self, sizes: Array, figures: dict[str, Array], yearly: dict[str, Array]) -> dict[str, Array]:
        """How far each design is past each limit."""
        breaches = {
            "unmet": np.maximum(0, figures["worst_unmet_fraction"] - self.most_unmet),
            "first_charge": np.maximum(0, figures["first_charge_fraction"] - MOST_FROM_FIRST_CHARGE),
        }
        if "critical_unmet_fraction" in figures:
            allowed = self.project.sizing.max_critical_unmet + _ROUNDING
            breaches["critical"] = np.maximum(0, figures["critical_unmet_fraction"] - allowed)
        if (most := self.project.sizing.max_shortage) is not None:
            worst = (for_the_limit(yearly, "shortage_kwh") / self.demand_by_year_kwh).max(axis=0)
            breaches["shortage"] = np.maximum(0, worst - most - _ROUNDING)
        return breaches | ({"ratings": self.ratings.shortfall(sizes)} if self.ratings else {})

"""A stretch of hours to schedule, and what any schedule for it costs."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from mgcore.engine import emissions, kernel
from mgcore.engine.costs import Running, fuel_used, prices_of, running_upkeep
from mgcore.engine.evaluator import Evaluator
from mgcore.engine.grid_hour import NO_LIMIT_KW
from mgcore.engine.hour import Hour, Plant, Rules
from mgcore.engine.simulation import hourly_table
from mgcore.engine.sources import COLUMNS, FORMS_GRID, IS_LIMITED, OperatingRules
from mgcore.engine.utility import UNUSED, GridMode, hourly_prices
from mgcore.errors import InputError
from mgcore.hours import HOURS, Array
from mgcore.language import msg
from mgcore.project import Project
from mgcore.project.parts import BATTERY, CONVERTER, GENERATOR, PV, SOURCE_ROWS


@dataclass(frozen=True, eq=False)
class Schedule:
    """How a horizon is run. `cost` is fuel and upkeep; what the equipment cost to buy is left out."""

    objective: float
    terms: dict[str, float]
    cost: float
    fuel_used: float
    co2_kg: float
    generator_kwh: float
    generator_hours: float
    generator_starts: float
    unmet_kwh: float
    dumped_kwh: float
    end_soc: float
    hourly: pd.DataFrame = field(repr=False)  # the hourly columns, `generator_on` and `moved_kw`
    import_kwh: float = 0


@dataclass(frozen=True, eq=False)
class Horizon:
    project: Project
    sizes: Array
    rules: Rules  # with the battery's capacity held at what it has faded to
    operation: OperatingRules
    series: Array  # as `Evaluator.series`, with that year's demand, and each kW as it runs in this design
    year: int
    first_hour: int
    start_soc: float
    hours_run: int  # by the generator, without a stop, up to the start
    baseline_kw: float
    grid_on: NDArray[np.bool_] | None = None  # in each whole hour of the year, if the design uses a grid
    mode: GridMode = UNUSED

    @property
    def _hours_of_year(self) -> NDArray[np.intp]:
        return (self.first_hour + np.arange(len(self.series))) % HOURS

    @property
    def grid_kw(self) -> Array:
        """The most that can be bought in each hour."""
        if self.grid_on is None:
            return np.zeros(len(self.series))
        most_kw = self.project.utility.max_kw
        return np.where(self.grid_on[self._hours_of_year], NO_LIMIT_KW if most_kw is None else most_kw, 0.0)

    @property
    def grid_prices(self) -> Array:
        return hourly_prices(self.project.utility)[self._hours_of_year % 24]

    @property
    def emissions_per_bought_kwh(self) -> float:
        """What each kWh from the grid adds to the emissions term."""
        per_generator_kwh = emissions.total_kg_per_kwh(self.project.generator) or np.inf
        return self.emissions_per_kwh * self.project.utility.co2_kg_per_kwh / per_generator_kwh

    @property
    def load_kw(self) -> Array:
        return self.series[:, 0]

    @property
    def renewable_kw(self) -> Array:
        return self.series[:, 1:] @ self.sizes[SOURCE_ROWS]

    @property
    def sources_kw(self) -> Array:
        """A row for each source."""
        return (self.series[:, 1:] * self.sizes[SOURCE_ROWS]).T

    def rectifier_loss_kwh(self, sources_kw: Array) -> float:
        """What the sources on the AC bus lose by being counted on the DC bus, as the dumped energy is."""
        return (1 - self.rules.rectifier) * float(np.dot(self.operation.on_ac, sources_kw.sum(axis=1)))

    @property
    def needs_the_generator(self) -> NDArray[np.bool_]:
        """The hours in which only the generator can hold the frequency. Renewables give nothing while it is off."""
        is_formed = self.sources_kw[[*FORMS_GRID]].any(axis=0) | (self.sizes[BATTERY] > 0) | (self.grid_kw > 0)
        return ~is_formed & bool(self.operation.needs_former)

    @property
    def start_kwh(self) -> float:
        return self.start_soc * self.sizes[BATTERY]

    @property
    def quiet(self) -> NDArray[np.bool_]:
        config = self.project.day_ahead
        clock = self.first_hour + np.arange(len(self.series))
        span_h = config.quiet_until_h - config.quiet_from_h
        return (clock - config.quiet_from_h) % 24 < (span_h if span_h >= 0 else span_h + 24)

    @property
    def hours_owed(self) -> int:
        """What is left of the generator's shortest run. Quiet hours cut it short."""
        owed = max(0, self.project.day_ahead.min_run_h - self.hours_run) if self.hours_run else 0
        return min(owed, int(np.argmax([*self.quiet, True]))) if self.sizes[GENERATOR] else 0

    @property
    def weights(self) -> dict[str, float]:
        given = dict(self.project.day_ahead.weights)
        return {name: weight / sum(given.values()) for name, weight in given.items()}

    def running_cost(self, running: Running, rating_kw: float | None = None) -> float:
        generator = self.project.generator
        fuel = fuel_used(generator, self.sizes[GENERATOR] if rating_kw is None else rating_kw, running)
        return float(generator.fuel_price * fuel + running_upkeep(generator, running))

    def fixed_cost(self, sizes: Array) -> float:
        prices = prices_of(self.project)
        return (
            float(prices.levy * prices.upkeep @ sizes + prices.levy * prices.fixed_upkeep @ (sizes > 0))
            * len(self.series)
            / HOURS
        )

    @property
    def per_baseline_cost(self) -> float:
        """One over the cost of the generator alone, which starts and stops once a year."""
        hours, sizes = len(self.series), np.zeros_like(self.sizes)
        sizes[GENERATOR] = self.baseline_kw
        running = Running(*np.array([self.load_kw.sum(), hours, hours / HOURS, hours / HOURS]))
        cost = self.running_cost(running, self.baseline_kw) + self.fixed_cost(sizes)
        return 1 / cost if cost > 0 else 0.0

    @property
    def emissions_per_kwh(self) -> float:
        """What each generator kWh adds to the emissions term."""
        counted = emissions.total_kg_per_kwh(self.project.generator) > 0 and self.load_kw.any()
        return 1 / self.load_kw.sum() if counted else 0.0

    def run(
        self,
        on: ArrayLike = 0,
        generator_kw: Array | float = 0,
        may_cover: ArrayLike = 0,
        moved_kw: Array | float = 0,
        shed_kw: Array | float = 0,
        import_kw: Array | float = -1,
    ) -> Schedule:
        """Follow these orders through the model's own hourly rules. With no `import_kw`, the grid follows its mode."""
        sizes, load_kw = self.sizes, np.maximum(0, self.load_kw + moved_kw - shed_kw)
        on = np.where(needed := self.needs_the_generator, np.logical_or(on, may_cover) * (sizes[GENERATOR] > 0), on)
        sources_kw = self.sources_kw * np.where(needed, on, 1)
        given = np.array(np.broadcast_arrays(on, generator_kw, may_cover, load_kw, *sources_kw), float)
        ratings = (sizes[BATTERY], self.rules.c_rate * sizes[BATTERY], sizes[CONVERTER], sizes[GENERATOR])
        _, usual, at_peak, charges = self.mode.rows(self.rules)
        level = np.where(np.isin(self._hours_of_year % 24, self.project.utility.hours_of("peak")), at_peak, usual)
        grid = np.array(np.broadcast_arrays(self.grid_kw, level, charges, import_kw), float)
        rows, plant = np.empty((len(Hour._fields) + 1, len(load_kw))), Plant(*ratings, 0.0, 0.0, 0.0)
        kernel.run_orders(self.rules, self.operation, plant, self.start_kwh, given, grid, rows)
        trace = kernel.named(Hour._fields, rows[:-1]) | dict(zip(COLUMNS, sources_kw, strict=True))
        if self.grid_on is not None:
            trace |= {"import_kw": rows[-1], "grid_on": 1.0 * (self.grid_kw > 0)}
        trace |= {"unmet_kw": trace["unmet_kw"] + shed_kw, "load_kw": load_kw + shed_kw, "moved_kw": 0 * load_kw}
        hourly = hourly_table(self.sizes, trace)
        return self.score(hourly.assign(generator_on=trace["generator_on"], moved_kw=moved_kw))

    def load_following(self) -> Schedule:
        return self.run(may_cover=1)

    def score(self, hourly: pd.DataFrame) -> Schedule:
        total = hourly.sum().to_dict()
        switches = np.diff(hourly["generator_on"], prepend=min(1, self.hours_run))
        counts = (total["generator_kw"], total["generator_on"], (switches > 0).sum(), (switches < 0).sum())
        running = Running(*np.array(counts))
        import_kwh = total.get("import_kw", 0.0)
        bill = float(self.grid_prices @ hourly["import_kw"]) if import_kwh else 0.0
        cost = self.running_cost(running) + self.fixed_cost(self.sizes) + bill
        fossil_kwh = self.rules.rectifier * (total["generator_kw"] + import_kwh)
        renewable_kwh = total["renewable_kw"] - self.rectifier_loss_kwh(hourly[[*COLUMNS]].to_numpy().T)
        made_kwh = renewable_kwh + fossil_kwh or np.inf
        terms = {
            "cost": cost * self.per_baseline_cost,
            "emissions": total["generator_kw"] * self.emissions_per_kwh + import_kwh * self.emissions_per_bought_kwh,
            "dumped": total["dumped_kw"] / made_kwh,
            "fossil": fossil_kwh / made_kwh,
        }
        fuel = float(fuel_used(self.project.generator, self.sizes[GENERATOR], running))
        return Schedule(
            objective=float(sum(weight * terms[name] for name, weight in self.weights.items())),
            terms=terms,
            cost=cost,
            fuel_used=fuel,
            co2_kg=fuel * self.project.generator.co2_kg_per_fuel_unit
            + import_kwh * self.project.utility.co2_kg_per_kwh,
            generator_kwh=total["generator_kw"],
            generator_hours=total["generator_on"],
            generator_starts=float(running.starts),
            unmet_kwh=total["unmet_kw"],
            dumped_kwh=total["dumped_kw"],
            end_soc=float(hourly["soc"].iloc[-1]),
            hourly=hourly,
            import_kwh=import_kwh,
        )

    def first(self, hours: int) -> "Horizon":
        return replace(self, series=self.series[:hours])

    def after(self, done: Schedule) -> "Horizon":
        """What is left once its first hours have been run."""
        on = done.hourly["generator_on"].to_numpy()
        return replace(
            self,
            series=self.series[len(on) :],
            first_hour=self.first_hour + len(on),
            start_soc=done.end_soc,
            hours_run=self.hours_run + len(on) if on.all() else _last_run_h(on),
        )


def _last_run_h(on: Array) -> int:
    return int(np.argmin(np.append(on[::-1], 0)))


def horizon_of(evaluator: Evaluator, sizes: Array, day: int | None, hours: int = 24) -> Horizon:
    """From the midnight that begins `day`, in `day_ahead.year` and the hardest weather, in the simulation's state."""
    batch = evaluator.run(sizes[:, None])
    sizes, way = batch.sizes[:, 0], batch.ways[0]
    mode = evaluator.ways[way][1]
    year = evaluator.project.day_ahead.year or evaluator.hardest_year(batch)
    evaluator = evaluator.in_weather(evaluator.hardest_weather(batch))
    project, rules = evaluator.project, evaluator.rules
    trace, series = evaluator.trace(sizes, year, way), evaluator.series.copy()
    series[:, 0] = trace["load_kw"]
    for source, row in enumerate(SOURCE_ROWS):
        if IS_LIMITED[source] or (row == PV and evaluator.life and trace["pv_kw"].any()):
            series[:, 1 + source] = trace[COLUMNS[source]] / (sizes[row] or 1)
    if day is None:
        need_kwh = (trace["generator_kw"] + trace["unmet_kw"]).reshape(-1, 24).sum(axis=1)
        day = int(need_kwh.argmax()) + 1
    first = 24 * (day - 1)
    left = trace["capacity_kwh"][first] / sizes[BATTERY] if sizes[BATTERY] else 1.0
    past = {name: trace[name][:first] for name in ("stored_kwh", "generator_on")}
    if not first and 1 < year <= len(evaluator.demand_by_year_kwh):
        past = evaluator.trace(sizes, year - 1, way)
    start_soc = project.day_ahead.start_soc
    if not sizes[BATTERY]:
        start_soc = 0.0
    elif start_soc is None:
        start_soc = past["stored_kwh"][-1] / sizes[BATTERY] if len(past["stored_kwh"]) else left * rules.soc_max
    elif start_soc > rules.soc_max:
        raise InputError(
            msg(
                "day_ahead.start_soc ({start}) cannot be above battery.soc_max ({highest}).",
                start=f"{start_soc:g}",
                highest=f"{rules.soc_max:g}",
            )
        )
    held = rules._replace(soc_min=left * rules.soc_min, soc_max=max(1e-9, left * rules.soc_max), fade_per_cycle=0.0)
    return Horizon(
        project=project,
        sizes=sizes,
        rules=held,
        operation=evaluator.operation,
        series=series[(first + np.arange(hours)) % HOURS],
        year=year,
        first_hour=first,
        start_soc=float(start_soc),
        hours_run=_last_run_h(past["generator_on"]),
        baseline_kw=evaluator.baseline.generator_kw,
        grid_on=trace["grid_on"] > 1 - 1e-9 if mode != UNUSED and trace["grid_on"].any() else None,
        mode=mode,
    )

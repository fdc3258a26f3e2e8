"""Run plants that have several vintages or generators, on the core's rules, and write up their ledgers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mgcore.engine import fleet_kernel as kernel
from mgcore.engine.ageing import Ageing
from mgcore.engine.costs import Prices, Running
from mgcore.engine.evaluator import Evaluator
from mgcore.engine.hour import Rules
from mgcore.engine.ledger import Energy, Ledger
from mgcore.engine.many_weathers import LifeInManyWeathers, at_pace, dullest
from mgcore.engine.ratings import Ratings, ratings_of
from mgcore.engine.sources import COLUMNS
from mgcore.engine.vintages import HALF
from mgcore.hours import DAYS, HOURS, Array, Whole
from mgcore.threads import in_threads


@dataclass(frozen=True, eq=False)
class Future:
    """One course of demand and weather, and the years in which its vintages are bought."""

    core: Evaluator
    rules: Rules
    terms: kernel.Terms
    ageing: Ageing
    weathers: Array  # each year of weather, as the kernel takes it
    loads_kw: Array
    # The places among those of the years whose mean is costed, and of those in which the limits must hold.
    costed: tuple[int, ...] = (0,)
    limited: tuple[int, ...] = (0,)
    excused: int = 0

    @property
    def usual(self) -> int:
        return self.costed[0]

    def in_weather(self, weather: int) -> "Future":
        """With the year of weather at this place alone."""
        return self._with_ratings(replace(self, costed=(weather,), limited=(weather,), excused=0))

    def on_sample_weathers(self) -> "Future":
        """With the few years of weather that stand for all. That is good enough to search by, but not to show."""
        if not isinstance(life := self.core.life, LifeInManyWeathers):
            return self
        usual, dull = life.sample.usual, life.sample.others
        return self._with_ratings(replace(self, costed=(usual,), limited=(usual, *dull), excused=0))

    def _with_ratings(self, other: "Future") -> "Future":
        vars(other)["ratings"] = self.ratings
        return other

    @cached_property
    def demand_kwh(self) -> Array:
        return self.loads_kw.mean(axis=1, keepdims=True) * 24 * DAYS

    @cached_property
    def ratings(self) -> dict[int, Ratings]:
        """For the peak of each stage, by the count of vintages that it has."""
        edges, project = [*self.ageing.after_year, len(self.loads_kw)], self.core.project
        stages = {count: self.loads_kw[edges[count - 1] : edges[count]] for count in range(1, len(edges))}
        return {count: found for count, kw in stages.items() if kw.any() and (found := ratings_of(project, kw.max()))}

    def on_days(self, days: Whole) -> "Future":
        """With a few days that stand for each year. That is good enough to search by, but not to show."""
        hours = (24 * days[:, None] + np.arange(24)).ravel()
        weathers, loads_kw = self.weathers[:, :, hours].copy(), self.loads_kw[:, hours].copy()
        return self._with_ratings(replace(self.in_weather(self.usual), weathers=weathers, loads_kw=loads_kw))


def future_of(core: Evaluator) -> Future:
    """The project's own."""
    generator, more = core.project.generator, (0, kernel.PART_COUNT - len(core.ageing.traits))
    ageing = core.ageing._replace(
        traits=np.pad(core.ageing.traits, (more, (0, 0))), worn=np.pad(core.ageing.worn, ((0, 0), more))
    )
    demand = np.broadcast_to(core.life.demand if core.life else 1.0, core.project.finance.years)
    terms, life = kernel.Terms(generator.fuel_intercept, generator.fuel_slope), core.life
    every, usual = range(core.weather_count), core.year.weathers.usual if core.year.weathers else 0
    series = [life.series_in(each) for each in every] if isinstance(life, LifeInManyWeathers) else [core.unclipped]
    weathers, loads_kw = np.roll(series, -1, axis=2)[:, None], np.outer(demand, core.year.load_kw)
    order = (usual, *(each for each in every if each != usual))
    excused = core.project.sizing.years_excused(core.weather_count)
    return Future(core, core.rules, terms, ageing, weathers, loads_kw, order, order, excused)


@dataclass(frozen=True, eq=False)
class Run:
    """Every array's last axis is the design. With several years of weather, figures are means over them."""

    future: Future
    installed: Array  # by vintage and part
    yearly: dict[str, Array]  # by the kernel's YEARLY
    by_vintage: dict[str, Array]  # by its BY_VINTAGE
    limited: dict[str, Array]  # unmet demand and shortage, each in the weather in which its limit must hold

    @property
    def unmet(self) -> Array:
        """As a share of each year's demand."""
        return self.limited["unmet_kwh"] / np.maximum(1e-9, self.future.demand_kwh)

    def other_breaches(self) -> Array:
        """How far each design is past the limit on capacity shortage, and too weak for the peak."""
        totals, most = self.installed.cumsum(axis=0), self.future.core.project.sizing.max_shortage
        shortage = (self.limited["shortage_kwh"] / np.maximum(1e-9, self.future.demand_kwh)).max(axis=0)
        weak = (each.shortfall(totals[min(count, len(totals)) - 1]) for count, each in self.future.ratings.items())
        return sum(weak, np.maximum(0, shortage - (np.inf if most is None else most + 1e-9)))

    def ledger(self, prices: Prices) -> Ledger:
        """Each start is counted with its stop."""
        kwh, hours, starts, fuel, wear = self.by_vintage.values()
        parts, ageing = len(prices.parts), self.future.ageing
        ageing = ageing._replace(traits=ageing.traits[:parts], worn=ageing.worn[:, :parts])
        return prices.ledger(self.installed[:, :parts], ageing, Running(kwh, hours, starts, starts), wear, fuel)

    def energy(self) -> Energy:
        """Of a lone design."""
        demand_kwh, core = self.future.demand_kwh, self.future.core
        kwh, fuel = (self.by_vintage[name].sum(axis=0) for name in ("generator_kwh", "fuel"))
        made_kwh = (self.yearly["renewable_kwh"], core.rules.rectifier * kwh)
        burnt = (fuel, fuel * core.project.generator.co2_kg_per_fuel_unit)
        energy = Energy(demand_kwh, demand_kwh - self.yearly["unmet_kwh"], *made_kwh, *burnt)
        return energy._replace(dull_unmet_kwh=self.limited["unmet_kwh"]) if self.future.limited[1:] else energy


def run(jobs: Sequence[tuple[Future, Array]], strategies: Array, trace: Array | None = None) -> list[Run]:
    """Each future with its own sizes, by vintage, part and design. `strategies` has rows, by design or for all."""
    runs = []
    for future, installed in jobs:
        count, shape = len(future.limited), (len(future.loads_kw), installed.shape[2])
        yearly, by_vintage = (
            (count, len(kernel.YEARLY), *shape),
            (count, len(kernel.BY_VINTAGE), len(installed), *shape),
        )
        runs.append((np.empty(yearly), np.empty(by_vintage)))
    blocks = [
        (job, at, first)
        for job, (future, installed) in enumerate(jobs)
        for at in range(len(future.limited))
        for first in range(0, installed.shape[2], HALF)
    ]

    def work(start: int, stop: int) -> None:
        for job, at, first in blocks[start:stop]:
            (future, installed), lanes = jobs[job], slice(first, first + HALF)
            designs = (
                installed[..., lanes].copy(),
                np.broadcast_to(strategies, (3, installed.shape[2]))[:, lanes].copy(),
            )
            totals, weather = [np.zeros(whole[at, ..., lanes].shape) for whole in runs[job]], future.limited[at]
            life, ageing = future.core.life, future.ageing
            if isinstance(life, LifeInManyWeathers):
                ageing = at_pace(ageing, life.battery_paces[weather])
            plant = (future.rules, future.core.operation, future.terms, ageing, future.core.curves)
            given = (future.weathers[weather], future.loads_kw)
            kernel.run_block(*plant, *given, *designs, *totals, np.zeros((0, 0)) if trace is None else trace)
            runs[job][0][at, ..., lanes], runs[job][1][at, ..., lanes] = totals

    in_threads(work, len(blocks), 1)
    return [_over_weathers(*job, *totals) for job, totals in zip(jobs, runs, strict=True)]


def _over_weathers(future: Future, installed: Array, yearly: Array, by_vintage: Array) -> Run:
    """The first axis of the totals is that of `future.limited`, which begins with `future.costed`."""
    limited, demand_kwh = {}, np.maximum(1e-9, future.demand_kwh[:, 0])
    for name in ("unmet_kwh", "shortage_kwh"):
        values = yearly[:, kernel.YEARLY.index(name)].transpose(2, 0, 1)
        limited[name] = values[np.arange(len(values)), dullest(values, demand_kwh, future.excused)].T

    def means(names: tuple[str, ...], totals: Array) -> dict[str, Array]:
        return dict(zip(names, totals[: len(future.costed)].mean(axis=0), strict=True))

    return Run(future, installed, means(kernel.YEARLY, yearly), means(kernel.BY_VINTAGE, by_vintage), limited)


def hours_of(future: Future, installed: Array, strategy: Array, year: int) -> tuple[dict[str, Array], Array]:
    """One year of a lone design, from 1, in the usual weather: its hourly columns, and each generator in kW."""
    trace = np.zeros((HOURS, len(kernel.TRACE) + len(installed)))
    run([(replace(future.in_weather(future.usual), loads_kw=future.loads_kw[:year]), installed)], strategy, trace)
    columns = dict(zip(kernel.TRACE, trace.T, strict=False))
    columns["renewable_kw"] = np.sum([columns[name] for name in COLUMNS], axis=0)
    return columns | {"load_kw": future.loads_kw[year - 1]}, np.diff(trace[:, len(kernel.TRACE) :], axis=0, prepend=0).T

"""A life in several years of weather. Each design lives its whole life in each of them, so their order cannot matter.

Costs and energy are the means of those lives. Limits are held in the dullest life that is not excused.
"""

from collections import Counter
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mgcore.engine.ageing import PER_YEAR, Ageing
from mgcore.engine.block import OwnWeather
from mgcore.engine.lanes import LANES
from mgcore.engine.life import SHARED_WEATHER, Life, Physics
from mgcore.hours import Array, Whole
from mgcore.inputs.weather_years import WeatherYears
from mgcore.project.parts import BATTERY, SOURCES

# The yearly figures that have a limit. Each gains a row, with DULL before its name, for the weather that counts.
LIMITED, DULL = ("unmet_kwh", "shortage_kwh", "critical_unmet_kwh"), "dull_"
MOST_DULL_SAMPLES = 2
_LANES_AT_ONCE = 2048


def for_the_limit(yearly: dict[str, Array], name: str) -> Array:
    """One of LIMITED, in the weather in which its limit must hold."""
    return yearly.get(DULL + name, yearly[name])


def dullest(values_kwh: Array, demand: Array, excused: int) -> Whole:
    """The place of the weather that counts, for each design. `values_kwh` is by design, weather and year."""
    return np.argsort((values_kwh / demand).max(axis=2), axis=1, kind="stable")[:, -1 - excused]


def at_pace(ageing: Ageing, battery_pace: float) -> Ageing:
    traits = ageing.traits.copy()
    traits[BATTERY, PER_YEAR] *= battery_pace
    return ageing._replace(traits=traits)


class Probes(NamedTuple):
    """Plants with no generator, which show how dull each year is. They have no price in them."""

    designs: Array  # as `Life` takes them, by row, kind of plant and size
    unmet_kwh: float  # about what the limit allows in a year of full demand


class Sample(NamedTuple):
    """The places of the years of weather that stand for all in a search."""

    usual: int
    dull: tuple[int, ...]  # none if no design can fall short

    @property
    def others(self) -> list[int]:
        """The dull years, apart from the usual one."""
        return [weather for weather in self.dull if weather != self.usual]


class Weathers(NamedTuple):
    years: WeatherYears
    reaching: Array  # for each source, the share of its output that reaches its bus
    excused: int
    may_fall_short: bool
    probes: Probes


class LifeInManyWeathers(Life):
    """A run also has the DULL rows, and `weather`: the place of its hardest year of weather."""

    def __init__(self, plant: Physics, existing: Array, demand: Array, has_grid: Array, weathers: Weathers) -> None:
        super().__init__(plant, existing, demand, has_grid)
        self._weathers, self._count = weathers, len(weathers.years)
        self._mark += weathers.years.mark + bytes([weathers.excused]) + weathers.reaching.tobytes()
        limited = [name for name in LIMITED if name in self._row_of]
        self._limited_rows = [self._row_of[name] for name in limited]
        further = (*(DULL + name for name in limited), "weather")
        self._row_of |= {name: row for row, name in enumerate(further, self._kernel_rows)}
        ageing = np.array([year.battery_ageing for year in weathers.years.years])
        self.battery_paces = ageing / ageing.mean()
        self._sources = np.array([[*SOURCES].index(name) for name in weathers.years.varying], np.int64)
        self._places = tuple(
            self._sources.tolist().index(at) if at in self._sources else -1 for at in range(len(SOURCES))
        )
        self._plants: dict[int, Physics] = {}
        self._sample: Sample | None = None
        self._in_turn: Physics | None = None

    @property
    def has_sample_years(self) -> bool:
        return True

    def series_in(self, weather: int) -> Array:
        """The kernel's series in one year of weather."""
        return self._plant_in(weather).series

    @cached_property
    def _per_kw(self) -> Array:
        """As `OwnWeather` has it."""
        years, reaching = self._weathers.years, self._weathers.reaching
        found = np.empty((len(self._sources), len(self._plant.series), self._count))
        for at, name in enumerate(years.varying):
            found[at] = reaching[self._sources[at]] * np.transpose([year.sources[name] for year in years.years])
        return found.take(np.arange(self._count + LANES - 1) % self._count, axis=2)

    def _plant_in(self, weather: int) -> Physics:
        if weather not in self._plants:
            series, year = self._plant.series.copy(), self._weathers.years.years[weather]
            for source, name in zip(self._sources, self._weathers.years.varying, strict=True):
                series[:, 1 + source] = self._weathers.reaching[source] * year.sources[name]
            ageing = at_pace(self._plant.ageing, self.battery_paces[weather])
            self._plants[weather] = self._plant._replace(series=series, ageing=ageing)
        return self._plants[weather]

    def _in_each_weather(self, years: Array, designs: Array) -> Array:
        """By design, weather, row and year. The years of weather run side by side, as designs do."""
        series, own = self._plant.series.copy(), np.tile(np.arange(self._count), designs.shape[1])
        series[:, 1 + self._sources] = 1
        plant, per_kw = self._plant._replace(series=series), self._per_kw

        def weather(some: slice, _: slice) -> tuple[Physics, OwnWeather]:
            return plant, OwnWeather(self._sources, self._places, per_kw, own[some], self.battery_paces[own[some]])

        totals = self._simulate(years, designs.repeat(self._count, axis=1), weather)
        return totals.reshape(-1, self._count, self._kernel_rows, len(years))

    def _on_every_year(self, designs: Array) -> Array:
        def in_parts(designs: Array) -> Array:
            parts = np.array_split(designs, 1 + designs.shape[1] * self._count // _LANES_AT_ONCE, axis=1)
            return np.vstack([self._over_weathers(self._in_each_weather(self._every_year, part)) for part in parts])

        return self._recalled(self._every_year.tobytes(), in_parts, designs)

    def _plant_in_turn(self) -> Physics:
        """The usual year of weather comes first, since the first years count most."""
        if not self._in_turn:
            years = [self._weathers.years.years[(self.sample.usual + at) % self._count] for at in range(self._count)]
            series = np.tile(self._plant.series, (self._count, 1))
            for source, name in zip(self._sources, self._weathers.years.varying, strict=True):
                series[:, 1 + source] = self._weathers.reaching[source] * np.hstack(
                    [year.sources[name] for year in years]
                )
            self._in_turn = self._plant._replace(series=series)
        return self._in_turn

    def _in_one_life(self, designs: Array) -> Array:
        """Every year is run, with the years of weather in turn. The limits are still those of the anchors."""
        if len(self.demand) < self._count:  # too few years to hold them all
            return self._on_every_year(designs)

        def answer(designs: Array) -> Array:
            plant = self._plant_in_turn()
            totals = self._simulate(self._every_year, designs, lambda *_: (plant, SHARED_WEATHER))
            return np.hstack([totals, totals[:, self._limited_rows], np.zeros_like(totals[:, :1])])

        totals = self._recalled(b"in turn" + self._every_year.tobytes(), answer, designs)
        if self._weathers.may_fall_short:
            totals[:, self._kernel_rows :] = self._on_anchors(designs)[:, self._kernel_rows :] @ self._between
        return totals

    def _over_weathers(self, totals: Array) -> Array:
        each, excused = np.arange(len(totals)), self._weathers.excused
        limited = (totals[:, :, row] for row in self._limited_rows)
        dull = [values[each, dullest(values, self.demand, excused)] for values in limited]
        # Where no demand is unmet, the hardest weather is that in which most comes from fuel or from a grid.
        unmet = (totals[:, :, self._row_of["unmet_kwh"]] / self.demand).max(axis=2).round(6)
        bought = [self._row_of[name] for name in ("generator_kwh", "import_kwh") if name in self._row_of]
        hardest = np.lexsort((totals[:, :, bought].sum(axis=(2, 3)), unmet))[:, -1 - excused]
        further = np.stack([*dull, np.broadcast_to(hardest[:, None], dull[0].shape)], axis=1)
        return np.hstack([totals.mean(axis=1), further])

    @property
    def sample(self) -> Sample:
        if not self._sample:  # Python 3.11's `cached_property` would make all other threads wait while this one pauses
            self._sample = self._find_sample()
        return self._sample

    def _find_sample(self) -> Sample:
        """The usual year gives the probes their mean unmet demand. The dull ones are their worst, near the limit."""
        probes, hardest = self._weathers.probes, self._anchors[self._hardest_anchors[:1]]

        def unmet_kwh(designs: Array) -> Array:
            return self._in_each_weather(hardest, designs)[:, :, self._row_of["unmet_kwh"], 0].copy()

        designs = probes.designs.reshape(len(probes.designs), -1)
        by_weather = self._recalled(b"probes" + hardest.tobytes(), unmet_kwh, designs)
        usual = int(abs(by_weather - by_weather.mean(axis=1, keepdims=True)).sum(axis=0).argmin())
        if not self._weathers.may_fall_short:
            return Sample(usual, ())
        worst = dullest(by_weather[..., None], np.ones(1), self._weathers.excused)
        past = by_weather[np.arange(len(worst)), worst] / (probes.unmet_kwh * hardest[0, 0])
        nearest = abs(np.log(past.clip(1e-9))).reshape(probes.designs.shape[1:]).argmin(axis=1)
        votes = Counter(worst.reshape(len(nearest), -1)[np.arange(len(nearest)), nearest].tolist())
        return Sample(usual, tuple(sorted(weather for weather, _ in votes.most_common(MOST_DULL_SAMPLES))))

    def _on_anchors(self, designs: Array) -> Array:
        """Every anchor year has the usual weather, and the hardest has the dull weathers too."""
        usual, dull, anchors, hardest = self.sample.usual, self.sample.others, len(self._anchors), self._hardest_anchors
        years = np.vstack([self._anchors, *[self._anchors[hardest]] * len(dull)])
        weathers = [usual] * anchors + np.repeat(dull, len(hardest)).tolist()

        def answer(designs: Array) -> Array:
            plants = [self._plant_in(weather) for weather in weathers]
            totals = self._simulate(years, designs, lambda _, span: (plants[span][0], SHARED_WEATHER))
            limited = totals[:, self._limited_rows]
            for first in range(anchors, len(years), len(hardest)):
                limited[..., hardest] = np.maximum(limited[..., hardest], limited[..., first : first + len(hardest)])
            return np.hstack([totals, limited, np.full_like(totals[:, :1], usual)])[..., :anchors].copy()

        return self._recalled(years.tobytes() + bytes(weathers), answer, designs)

"""What each source yields in each year of weather and river flow that a project has."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from pkgutil import resolve_name
from typing import Any, NamedTuple

import numpy as np

from mgcore import words
from mgcore.errors import InputError
from mgcore.hours import Array, Whole, by_day
from mgcore.inputs.river import river_years
from mgcore.inputs.weather import HourlyWeather, most_usual, weather_years
from mgcore.language import advice, joined, msg
from mgcore.project import Project, keys
from mgcore.project.equipment import Battery
from mgcore.project.exchange import is_money
from mgcore.project.parts import SOURCES
from mgcore.project.years import paired
from mgcore.recall import recalled

_function_named = cache(resolve_name)
RATED_AT_C = 25  # for a battery's life


class WeatherYear(NamedTuple):
    year: int | None  # that of the longer record: the weather's, or the river's
    weather: HourlyWeather
    river_year: int | None
    sources: dict[str, Array]  # by name, as each one's `Source.output` gives it: mostly for each kW
    battery_ageing: float  # how much faster than at its rated temperature


@dataclass(frozen=True, eq=False)
class WeatherYears:
    """A source that is the same in every year has one array for all. Arrays are shared: copy one before changing it."""

    years: tuple[WeatherYear, ...]

    def __len__(self) -> int:
        return len(self.years)

    @cached_property
    def usual(self) -> int:
        """The place of the year whose sunlight is nearest to the mean."""
        return most_usual([year.weather for year in self.years])

    @cached_property
    def varying(self) -> list[str]:
        """The sources that differ between the years."""
        first, *others = (year.sources for year in self.years)
        return [name for name in first if any(other[name] is not first[name] for other in others)]

    @cached_property
    def mark(self) -> bytes:
        """A hash of the values that vary between the years."""
        values = [year.sources[name] for year in self.years for name in self.varying]
        values.append(np.array([year.battery_ageing for year in self.years]))
        return hashlib.sha1(b"".join([str(self.varying).encode(), *(each.tobytes() for each in values)])).digest()

    @cached_property
    def mean(self) -> dict[str, Array]:
        """Each hour's mean over the years."""
        means = {name: np.mean([year.sources[name] for year in self.years], axis=0) for name in self.varying}
        return self.years[0].sources | means

    def only(self, places: Sequence[int]) -> "WeatherYears":
        return WeatherYears(tuple(self.years[at] for at in places))

    def at_hours(self, hours: Whole) -> "WeatherYears":
        """Years that are made of these hours of each."""
        shared = {name: series[hours] for name, series in self.years[0].sources.items()}
        return WeatherYears(
            tuple(
                year._replace(sources=shared | {name: year.sources[name][hours] for name in self.varying})
                for year in self.years
            )
        )


@cache
def _physical_keys(table: str) -> list[str]:
    own = {key.split(".")[1]: spec for key, spec in keys.specs().items() if key.startswith(f"{table}.")}
    return [name for name, spec in own.items() if not is_money(spec)]


@dataclass(frozen=True)
class _Physics:
    """A project, compared by only what its sources' output depends on, so that a new price reuses the years."""

    compared: tuple[Any, ...]
    project: Project = field(compare=False)


def years_of(project: Project) -> WeatherYears:
    """Every year of weather, or the one that `weather.only_year` names."""
    only, weather, battery = project.weather.only_year, project.weather.with_all_years, project.battery
    sources = (getattr(getattr(project, table), name) for table in SOURCES for name in _physical_keys(table))
    compared = (project.site, weather, project.current, battery.cooled, battery.life_halves_every_c, *sources)
    found = _every_year(_Physics(compared, project))
    if only is None:
        return found
    if not (chosen := tuple(year for year in found.years if year.year == only)):
        known = words.listing([str(year.year) for year in found.years if year.year is not None])
        raise InputError(
            joined(
                msg("weather.only_year is {year}, but the weather has no such year.", year=only),
                advice("Leave it empty, or choose from {years}.", years=known) if known else advice("Leave it empty."),
            )
        )
    return replace(found, years=chosen)


@recalled(for_a_village=2)
def _every_year(physics: _Physics) -> WeatherYears:
    project = physics.project
    weathers = sorted(weather_years(project.site, project.weather), key=lambda weather: weather.sunlight)
    rivers = [*river_years(project).items()]
    years: list[WeatherYear] = []
    for at, other in paired([weather.year for weather in weathers], [year for year, _ in rivers]):
        river_year, river = rivers[other]
        year = in_weather(project.model_copy(update={"hydro": river}), weathers[at])
        first = years[0].sources if years else {}
        same = {name: series for name, series in first.items() if np.array_equal(series, year.sources[name])}
        number = river_year if len(rivers) > len(weathers) else year.year
        years.append(year._replace(year=number, river_year=river_year, sources=year.sources | same))
    return WeatherYears(tuple(sorted(years, key=lambda year: year.year or 0)))


def in_weather(project: Project, weather: HourlyWeather) -> WeatherYear:
    """What each source yields in this weather, and in the river's driest year."""
    sources = {name: _function_named(source.output)(project, weather) for name, source in SOURCES.items()}
    return WeatherYear(weather.year, weather, None, sources, _battery_ageing(project.battery, weather.temp_c))


def _battery_ageing(battery: Battery, air_c: Array) -> float:
    """Cold is given no credit. A room's mass evens out the day, so each day counts at its mean."""
    if battery.cooled or battery.life_halves_every_c is None:
        return 1.0
    above_c = np.maximum(0, by_day(air_c).mean(axis=1) - RATED_AT_C)
    return float(np.mean(2 ** (above_c / battery.life_halves_every_c)))

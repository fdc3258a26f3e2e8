"""One aligned year: the demand, and what each installed kW yields, hour by hour, in one weather or in several."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mgcore.hours import HOURS, Array, Whole
from mgcore.inputs.demand import demand_kw, seasons, surveyed
from mgcore.inputs.elasticity import load_at_tariff
from mgcore.inputs.utility import availability, has_grid
from mgcore.inputs.village import distribution_losses
from mgcore.inputs.weather import HourlyWeather
from mgcore.inputs.weather_years import WeatherYears, in_weather, years_of
from mgcore.project import Project


@dataclass(frozen=True, eq=False)
class Year:
    """Its arrays are shared through caches: copy one before changing it."""

    load_kw: Array
    sources: dict[str, Array]  # by name, as each one's `Source.output` gives it: mostly for each kW
    deferrable_kw: Array | None = None  # the part of the load that may run early
    deferrable_rating_kw: float = 0
    battery_ageing: float = 1  # how much faster than at its rated temperature
    grid_on: Array | None = None  # the share of each hour, where there is a grid
    # Where there are several, `sources` are those of the usual year, and `battery_ageing` is the mean.
    weathers: WeatherYears | None = None

    def mean_per_kw(self, source: str) -> Array:
        """Each hour's mean over the years of weather."""
        return self.weathers.mean[source] if self.weathers else self.per_kw(source)

    def in_weathers(self, places: Sequence[int]) -> "Year":
        """With only the years of weather at these places among them."""
        return replace(self, **_of_weathers(self.weathers.only(places))) if self.weathers else self

    def per_kw(self, source: str) -> Array:
        return self.sources[source] if source in self.sources else np.zeros(HOURS)

    @property
    def pv_per_kw(self) -> Array:
        return self.per_kw("pv")

    @property
    def wind_per_kw(self) -> Array:
        return self.per_kw("wind")

    def at_hours(self, hours: Whole) -> "Year":
        """A year that is made of these hours of this one."""
        sources = {name: series[hours] for name, series in self.sources.items()}
        deferrable_kw = None if self.deferrable_kw is None else self.deferrable_kw[hours]
        grid_on = None if self.grid_on is None else self.grid_on[hours]
        weathers = self.weathers.at_hours(hours) if self.weathers else None
        taken: dict[str, Any] = {"deferrable_kw": deferrable_kw, "grid_on": grid_on, "weathers": weathers}
        return replace(self, load_kw=self.load_kw[hours], sources=sources, **taken)


def _of_weathers(weathers: WeatherYears) -> dict[str, Any]:
    """The fields of a `Year` that come from its weather."""
    return {
        "sources": weathers.years[weathers.usual].sources,
        "battery_ageing": sum(year.battery_ageing for year in weathers.years) / len(weathers),
        "weathers": weathers if len(weathers) > 1 else None,
    }


def build_year(project: Project, weather: HourlyWeather | None = None) -> Year:
    """In the project's own years of weather, unless one `weather` is given."""
    weathers = WeatherYears((in_weather(project, weather),)) if weather else years_of(project)
    survey = surveyed(load := load_at_tariff(project))
    # The plant makes what the wires lose too.
    to_plant = 1 / (1 - distribution_losses(project)) if project.load.with_losses else 1
    deferrable_kw = None
    if survey and survey.deferrable_kw.any():
        deferrable_kw = to_plant * load.scale * seasons(load, survey.load_kw) * survey.deferrable_kw
    return Year(
        load_kw=to_plant * demand_kw(load, project.site.clock_offset_h),
        deferrable_kw=deferrable_kw,
        deferrable_rating_kw=to_plant * load.scale * survey.deferrable_rating_kw if survey else 0,
        grid_on=availability(project).share_on if has_grid(project) else None,
        **_of_weathers(weathers),
    )

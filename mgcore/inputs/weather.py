"""The site's weather for each hour, measured or synthetic."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mgcore.hours import HOURS, Array
from mgcore.inputs import synthetic
from mgcore.inputs.series import on_site_clock, require_series
from mgcore.models.sun import Sun, sun_path
from mgcore.project.series import WIND_SERIES
from mgcore.project.site import Site, Weather
from mgcore.project.years import FileYear, years_in
from mgcore.recall import recalled

ASSUMED_TEMP_C = 25.0


@dataclass(frozen=True, eq=False)
class HourlyWeather:
    """Where a file gives the light on the panels or their output, `ghi_w_m2` may be all zero."""

    ghi_w_m2: Array
    temp_c: Array
    wind_m_s: Array
    wind_height_m: float
    poa_w_m2: Array | None = None
    pv_per_kw: Array | None = None
    wind_per_kw: Array | None = None
    year: int | None = None  # of the calendar; synthetic years are counted from 1

    @property
    def sunlight(self) -> float:
        """The year's sum of whichever series PV runs on. It serves only to compare years."""
        return float(next(each for each in (self.pv_per_kw, self.poa_w_m2, self.ghi_w_m2) if each is not None).sum())

    def with_hours(self, hours: slice, given: Mapping[str, Sequence[float]]) -> "HourlyWeather":
        """A copy in which these hours of some series are replaced."""
        changed: dict[str, Any] = {name: getattr(self, name).copy() for name in given}
        for name, values in given.items():
            changed[name][hours] = values
        overruled = {"ghi_w_m2": ("poa_w_m2", "pv_per_kw"), "wind_m_s": ("wind_per_kw",)}
        changed.update((old, None) for name in given for old in overruled.get(name, ()))
        return replace(self, **changed)


def sun_at(site: Site) -> Sun:
    return sun_path(site.latitude, site.longitude, site.elevation_m, site.clock_offset_h)


def hourly_weather(site: Site, weather: Weather) -> HourlyWeather:
    """Of several years, the one whose sunlight is nearest to their mean."""
    years = weather_years(site, weather)
    return years[most_usual(years)]


def most_usual(years: Sequence[HourlyWeather]) -> int:
    sums = np.array([year.sunlight for year in years])
    return int(abs(sums - sums.mean()).argmin())


def weather_years(site: Site, weather: Weather) -> tuple[HourlyWeather, ...]:
    """Every year that the project has, in order, even if it asks for only one."""
    return _weather_years(site, weather.with_all_years)


@recalled(for_a_village=1.25)
def _weather_years(site: Site, weather: Weather) -> tuple[HourlyWeather, ...]:
    if weather.source == "monthly":
        drawn, temp_c = synthetic.sunlight_w_m2(weather, sun_at(site), site.latitude), synthetic.temperature_c(weather)
        return tuple(
            HourlyWeather(ghi_w_m2, temp_c, synthetic.wind_m_s(weather, at), weather.wind_height_m, year=at + 1)
            for at, ghi_w_m2 in enumerate(drawn)
        )
    series = require_series(weather.series, "weather", weather.file or weather.second_file)
    years = sorted(years_in(dict(series), weather.every_year), key=lambda year: year.year or 0)
    sunlight = np.broadcast_to(still := np.zeros(HOURS), (len(years), HOURS))
    if not series.has_sun:
        as_many = weather.model_copy(update={"synthetic_years": len(years)})
        sunlight = synthetic.sunlight_w_m2(as_many, sun_at(site), site.latitude)
    stand_ins = {"temp_c": np.full(HOURS, ASSUMED_TEMP_C), "wind_m_s": still}
    return tuple(
        HourlyWeather(
            **stand_ins | {"ghi_w_m2": ghi_w_m2} | _on_site_clock(year, site),
            wind_height_m=series.wind_height_m or weather.wind_height_m,
            year=year.year,
        )
        for year, ghi_w_m2 in zip(years, sunlight, strict=True)
    )


def _on_site_clock(year: FileYear, site: Site) -> dict[str, Array]:
    # Sharing an hour between its neighbours would smooth the gusts away, so wind moves by whole hours.
    return {
        name: on_site_clock(values, year, site.clock_offset_h, whole_hours=name in WIND_SERIES)
        for name, values in year.values.items()
    }

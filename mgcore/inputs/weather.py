"""The site's weather for each hour, measured or synthetic."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from mgcore.hours import HOURS, Array
from mgcore.inputs import synthetic
from mgcore.inputs.series import on_site_clock, require_series
from mgcore.models.sun import Sun, sun_path
from mgcore.project.series import SUN_SERIES, WIND_SERIES
from mgcore.project.site import Site, Weather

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


@lru_cache(maxsize=96)
def hourly_weather(site: Site, weather: Weather) -> HourlyWeather:
    if weather.source == "monthly":
        ghi_w_m2 = synthetic.sunlight_w_m2(weather, sun_at(site), site.latitude)
        return HourlyWeather(
            ghi_w_m2, synthetic.temperature_c(weather), synthetic.wind_m_s(weather), weather.wind_height_m
        )
    series = require_series(weather.series, "weather", weather.file or weather.second_file)
    # Sharing an hour between its neighbours would smooth the gusts away, so wind moves by whole hours.
    given = {
        name: on_site_clock(values, series, site.clock_offset_h, whole_hours=name in WIND_SERIES)
        for name in (*SUN_SERIES, "temp_c", *WIND_SERIES)
        if (values := getattr(series, name))
    }
    stand_ins = {"ghi_w_m2": np.zeros(HOURS), "temp_c": np.full(HOURS, ASSUMED_TEMP_C), "wind_m_s": np.zeros(HOURS)}
    if not series.has_sun:
        stand_ins["ghi_w_m2"] = synthetic.sunlight_w_m2(weather, sun_at(site), site.latitude)
    return HourlyWeather(**stand_ins | given, wind_height_m=series.wind_height_m or weather.wind_height_m)

"""Where the sun is in each hour of the year."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from mgcore.hours import TIMES, Array


@dataclass(frozen=True)
class Sun:
    """The sun at the middle of each hour."""

    zenith_deg: Array
    apparent_zenith_deg: Array
    azimuth_deg: Array
    outer_normal_w_m2: Array  # above the atmosphere, facing the sun

    @property
    def cos_zenith(self) -> Array:
        return np.maximum(0, np.cos(np.radians(self.zenith_deg)))

    @property
    def outer_horizontal_w_m2(self) -> Array:
        return self.outer_normal_w_m2 * self.cos_zenith


@lru_cache(maxsize=16)  # the weather and the PV output that come from it are kept for longer
def sun_path(latitude: float, longitude: float, elevation_m: float, utc_offset_h: float) -> Sun:
    from pvlib import atmosphere, irradiance, solarposition  # slow to import

    times = (TIMES + pd.Timedelta(hours=0.5 - utc_offset_h)).tz_localize("UTC")
    position = solarposition.ephemeris(times, latitude, longitude, atmosphere.alt2pres(elevation_m))
    return Sun(
        zenith_deg=position["zenith"].to_numpy(),
        apparent_zenith_deg=position["apparent_zenith"].to_numpy(),
        azimuth_deg=position["azimuth"].to_numpy(),
        outer_normal_w_m2=irradiance.get_extra_radiation(TIMES.day_of_year.to_numpy()),
    )


def zenith_deg(utc_times: pd.DatetimeIndex, latitude: float, longitude: float) -> Array:
    from pvlib import solarposition  # slow to import

    return solarposition.ephemeris(utc_times.tz_localize("UTC"), latitude, longitude)["zenith"].to_numpy()


def daylight_centre_h(irradiance_w_m2: Array) -> float:
    """The hour of the day around which sunlight is centred, from whole days of hourly means."""
    turn = np.sum(irradiance_w_m2 * np.exp(2j * np.pi * (np.arange(len(irradiance_w_m2)) + 0.5) / 24))
    return float(np.angle(turn) * 12 / np.pi % 24)

"""What does this place need, and what does it offer?"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mgcore.hours import Array, by_day, monthly_mean
from mgcore.inputs.checks import data_notes, input_warnings
from mgcore.inputs.demand import brief_peak_kw
from mgcore.inputs.elasticity import load_at_tariff
from mgcore.inputs.outputs import current_m_s
from mgcore.inputs.weather_years import years_of
from mgcore.inputs.year import Year, build_year
from mgcore.language import msg
from mgcore.project import Project, with_values

UNIT_WORDS = (msg("kW per kW", context="unit"), msg("day per kW", context="unit"))


@dataclass(frozen=True, eq=False)
class Profile:
    """One hourly series. By month, a power is given as energy per day, and any other series as its mean."""

    part: str  # whose colour it takes
    column: str
    unit: str
    hourly: Array
    synthetic: bool
    monthly_unit: str
    monthly_scale: float = 1
    mean_of_years: Array | None = None  # of each hour, where `hourly` is the usual one of several years

    def monthly(self) -> Array:
        return self.monthly_scale * monthly_mean(self.hourly if self.mean_of_years is None else self.mean_of_years)

    def typical_day(self) -> pd.DataFrame:
        low, high = np.percentile(by_day(self.hourly), [10, 90], axis=0)
        return pd.DataFrame({"Hour": range(24), "Low": low, "Mean": by_day(self.hourly).mean(axis=0), "High": high})


@dataclass(frozen=True, eq=False)
class SiteSummary:
    year: Year
    profiles: dict[str, Profile]  # by English name, which is a message
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    brief_peak_kw: float | None  # within the hour


def describe_site(project: Project) -> SiteSummary:
    """The demand is as customers use it, once it has ramped up."""
    year = build_year(with_values(project, {"load.with_losses": False}))
    weathers = years_of(project)
    weather = weathers.years[weathers.usual].weather
    made_up = project.weather.source != "file"
    profiles = {
        msg("Demand"): Profile("served", "load_kw", "kW", year.load_kw, project.load.source != "file", "kWh/day", 24),
        msg("Sunlight"): Profile("pv", "ghi_w_m2", "W/m²", weather.ghi_w_m2, made_up, "kWh/m²/day", 0.024),
        msg("Wind speed"): Profile("wind", "wind_m_s", "m/s", weather.wind_m_s, made_up, "m/s"),
        msg("Air temperature"): Profile("converter", "temp_c", "°C", weather.temp_c, made_up, "°C"),
        msg("PV output"): Profile("pv", "pv_per_kw", "kW per kW", year.pv_per_kw, made_up, "kWh/day per kW", 24),
        msg("Wind output"): Profile(
            "wind", "wind_per_kw", "kW per kW", year.wind_per_kw, made_up, "kWh/day per kW", 24
        ),
    }
    for name, profile in profiles.items():
        if profile.column.endswith("_per_kw"):
            profiles[name] = replace(profile, mean_of_years=year.mean_per_kw(profile.part))
        elif hasattr(weather, profile.column):
            mean = np.mean([getattr(each.weather, profile.column) for each in weathers.years], axis=0)
            profiles[name] = replace(profile, mean_of_years=mean)
    if not weather.ghi_w_m2.any():  # the file gives the light on the panels, or their output
        del profiles["Sunlight"]
    if not project.has_resource("wind"):
        del profiles["Wind speed"], profiles["Wind output"]
    if project.current.source != "none":
        from_peaks = project.current.source == "peaks"
        profiles[msg("Tidal current")] = Profile("tidal", "speed_m_s", "m/s", current_m_s(project), from_peaks, "m/s")
    peak_kw = brief_peak_kw(load_at_tariff(project))
    return SiteSummary(year, profiles, input_warnings(project), data_notes(project), peak_kw)

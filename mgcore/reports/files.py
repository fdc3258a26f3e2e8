"""What was understood of a file, and files to start from."""

import re
from collections.abc import Mapping

import pandas as pd

from mgcore import words
from mgcore.hours import MONTHS, TIMES
from mgcore.inputs.demand import typical_day_kw
from mgcore.inputs.weather import hourly_weather
from mgcore.inputs.year import build_year
from mgcore.language import msg, say, tr
from mgcore.models.tidal import current_from_peaks
from mgcore.project import Project, keys
from mgcore.project.years import years_in
from mgcore.reports.export import to_csv, with_times

FIGURE_LABELS = {
    "annual_ghi_kwh_m2": msg("Sunlight on the horizontal (kWh/m² per year)"),
    "year_used": msg("Year that is used, if only one is used"),
    "year_used_ghi_kwh_m2": msg("Sunlight of that year (kWh/m²)"),
    "year_used_gap": msg("Sunlight of that year, compared with the mean of all years"),
    "annual_poa_kwh_m2": msg("Sunlight on the panels (kWh/m² per year)"),
    "annual_pv_kwh_per_kw": msg("PV output (kWh per kW per year)"),
    "annual_wind_kwh_per_kw": msg("Wind output (kWh per kW per year)"),
    "irradiance_centroid_local_h": msg("Centre of daylight (local hour)"),
    "mean_temp_c": msg("Mean temperature (°C)"),
    "mean_wind_m_s": msg("Mean wind speed (m/s)"),
    "wind_height_m": msg("Height of the wind measurement (m)"),
    "latitude": msg("Latitude (°)"),
    "longitude": msg("Longitude (°)"),
    "elevation_m": msg("Elevation (m)"),
    "utc_offset_h": msg("Local time (hours from UTC)"),
    "annual_kwh": msg("Energy, scaled to 365 days (kWh)"),
    "year_used_kwh": msg("Energy of the year that is used (kWh)"),
    "peak_kw": msg("Peak at the file's own time step (kW)"),
    "peak_hourly_mean_kw": msg("Peak of the hourly means (kW)"),
    "peak_hour": msg("Start of the hour with the highest demand"),
    "customers": msg("Customers"),
    "customer_kwh_a_month": msg("Mean use per customer (kWh per month)"),
    "count": msg("Sites"),
    "mean_speed_m_s": msg("Mean current speed (m/s)"),
    "max_speed_m_s": msg("Highest current speed (m/s)"),
    "mean_flow_l_s": msg("Mean flow (L/s)"),
    "median_flow_l_s": msg("Median flow (L/s)"),
    "low_flow_l_s": msg("Flow that is reached on 95 % of days (L/s)"),
    "hours_a_day": msg("Hours of grid power per day"),
    "cuts_a_year": msg("Power cuts per year"),
}
YEAR_LABELS = {
    "year": msg("Year"),
    "ghi_kwh_m2": msg("Sunlight on the horizontal (kWh/m²)"),
    "poa_kwh_m2": msg("Sunlight on the panels (kWh/m²)"),
    "pv_kwh_per_kw": msg("PV output (kWh per kW)"),
}
_SUMMARY_LABELS = {"format": msg("Format"), "columns": msg("Columns"), "clock": msg("Clock"), "period": msg("Period")}
_STORED_DATE = re.compile(rf"(?<=\d )({'|'.join(MONTHS)})(?= \d{{4}})")
_TOTALS = {
    "load_kw": (1, "kWh"),
    "ghi_w_m2": (1e-3, "kWh/m²"),
    "poa_w_m2": (1e-3, "kWh/m²"),
    "pv_per_kw": (1, "kWh/kW"),
    "wind_per_kw": (1, "kWh/kW"),
}


def hourly_names(project: Project, table: str) -> list[str]:
    """The series that a table's file gave, the main one first."""
    series = getattr(project, table).series
    return [name for name, values in series if isinstance(values, tuple) and name != "other_years"]


def said_in_parts(text: str) -> str:
    """A reading's columns, clock or period in the language in use. Each is English messages with "; " between."""
    return "; ".join(map(say, text.split("; ")))


def summary_of(stored: Mapping[str, str]) -> dict[str, str]:
    """A file's format, columns, clock and period, by label."""
    said = {name: said_in_parts(stored[name]) for name in _SUMMARY_LABELS}
    said["period"] = _STORED_DATE.sub(lambda found: words.month(MONTHS.index(found[1])), said["period"])
    return {say(label): said[name] for name, label in _SUMMARY_LABELS.items()}


def understood(project: Project, table: str) -> dict[str, str]:
    series = getattr(project, table).series
    facts, repairs = summary_of(dict(series)), {tr("Repairs and assumptions"): say(series.note) or tr("None")}
    if table == "utility":
        return facts | repairs
    years = years_in(dict(series), project.weather.every_year)
    if years[1:]:
        facts[tr("Years")] = tr(
            "All {count} whole years are used. The figures below are their means.", count=len(years)
        )
    for name in hourly_names(project, table):
        spec, values = keys.spec_of(f"{table}.series.{name}"), getattr(series, name)
        if years[1:]:
            values = sum(year.values[name] for year in years) / len(years)
        if name in _TOTALS:
            facts[say(spec.label)] = _yearly(name, sum(values))
        else:
            mean = words.amount(sum(values) / len(values), spec.unit)
            facts[say(spec.label)] = (
                tr("{speed} on average at {height} m", speed=mean, height=float(series.wind_height_m))
                if name == "wind_m_s" and series.wind_height_m
                else tr("{amount} on average", amount=mean)
            )
    if table == "load" and series.peak_kw:
        facts[tr("Peak")] = tr(
            "{hourly_power} as the mean of an hour; {power} at the file's own time step",
            hourly_power=words.amount(max(series.load_kw), "kW"),
            power=words.amount(series.peak_kw, "kW"),
        )
    if table == "load" and series.customers:
        each = words.amount(sum(series.load_kw) / 12 / series.customers, "kWh")
        facts[tr("Customers")] = tr(
            "{count}, with a mean use of {energy} per month each", count=words.fixed(series.customers), energy=each
        )
    return facts | repairs


def _yearly(name: str, total: float) -> str:
    scale, unit = _TOTALS[name]
    return tr("{amount} per year", amount=words.amount(scale * total, unit))


def day_template() -> bytes:
    day_kw = typical_day_kw(keys.default_project().load).round(2)
    return to_csv(pd.DataFrame({"hour": range(24), "load_kw": day_kw}))


def year_template(table: str) -> bytes:
    """It holds synthetic values, to be typed over."""
    project = keys.default_project()
    if table == "hydro":
        return to_csv(pd.DataFrame({"date": TIMES[::24].strftime("%Y-%m-%d"), "flow (L/s)": 100}))
    if table == "utility":
        days = TIMES[: 24 * 14 : 24].strftime("%Y-%m-%d")
        return to_csv(pd.DataFrame({"start": days + " 18:00", "end": days + " 20:30"}))
    if table == "weather":
        weather = hourly_weather(project.site, project.weather)
        columns = {name: getattr(weather, name) for name in ("ghi_w_m2", "temp_c", "wind_m_s")}
    else:
        columns = (
            {"load_kw": build_year(project).load_kw} if table == "load" else {"speed_m_s": current_from_peaks(2, 1)}
        )
    return to_csv(with_times(pd.DataFrame(columns).round(2)))

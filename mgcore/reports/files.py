"""What was understood of a file, and files to start from."""

import pandas as pd

from mgcore import words
from mgcore.hours import TIMES
from mgcore.inputs.demand import typical_day_kw
from mgcore.inputs.weather import hourly_weather
from mgcore.inputs.year import build_year
from mgcore.models.tidal import current_from_peaks
from mgcore.project import Project, keys
from mgcore.project.years import years_in
from mgcore.reports.export import to_csv, with_times

FIGURE_LABELS = {
    "annual_ghi_kwh_m2": "Sunlight on the horizontal (kWh/m² a year)",
    "year_used": "Year that is used, where only one is",
    "year_used_ghi_kwh_m2": "Sunlight of that year (kWh/m²)",
    "year_used_gap": "Its sunlight against the mean of the years",
    "annual_poa_kwh_m2": "Sunlight on the panels (kWh/m² a year)",
    "annual_pv_kwh_per_kw": "PV output (kWh a year for each kW)",
    "annual_wind_kwh_per_kw": "Wind output (kWh a year for each kW)",
    "irradiance_centroid_local_h": "Centre of daylight (local hour)",
    "mean_temp_c": "Mean temperature (°C)",
    "mean_wind_m_s": "Mean wind speed (m/s)",
    "wind_height_m": "Height of the wind (m)",
    "latitude": "Latitude (°)",
    "longitude": "Longitude (°)",
    "elevation_m": "Elevation (m)",
    "utc_offset_h": "Local time (hours from UTC)",
    "annual_kwh": "Energy, scaled to 365 days (kWh)",
    "year_used_kwh": "Energy of the year that is used (kWh)",
    "peak_kw": "Peak at the file's own step (kW)",
    "peak_hourly_mean_kw": "Peak of the hourly means (kW)",
    "peak_hour": "Busiest hour begins at",
    "customers": "Customers",
    "customer_kwh_a_month": "A customer's mean use (kWh a month)",
    "count": "Sites",
    "mean_speed_m_s": "Mean current (m/s)",
    "max_speed_m_s": "Fastest current (m/s)",
    "mean_flow_l_s": "Mean flow (L/s)",
    "median_flow_l_s": "Median flow (L/s)",
    "low_flow_l_s": "Flow on 19 days in 20 is at least (L/s)",
    "hours_a_day": "Hours of grid a day",
    "cuts_a_year": "Cuts a year",
}
YEAR_LABELS = {
    "year": "Year",
    "ghi_kwh_m2": "Sunlight on the horizontal (kWh/m²)",
    "poa_kwh_m2": "Sunlight on the panels (kWh/m²)",
    "pv_kwh_per_kw": "PV output (kWh for each kW)",
}
_TOTALS = {
    "load_kw": (1, "kWh"),
    "ghi_w_m2": (1e-3, "kWh/m²"),
    "poa_w_m2": (1e-3, "kWh/m²"),
    "pv_per_kw": (1, "kWh per kW"),
    "wind_per_kw": (1, "kWh per kW"),
}


def hourly_names(project: Project, table: str) -> list[str]:
    """The series that a table's file gave, the main one first."""
    series = getattr(project, table).series
    return [name for name, values in series if isinstance(values, tuple) and name != "other_years"]


def understood(project: Project, table: str) -> dict[str, str]:
    series = getattr(project, table).series
    facts = {name.capitalize(): getattr(series, name) for name in ("format", "columns", "clock", "period")}
    if table == "utility":
        return facts | {"Repairs and assumptions": series.note or "None"}
    years = years_in(dict(series), project.weather.every_year)
    if years[1:]:
        facts["Years"] = f"All {len(years)} whole years are used. The figures below are their means."
    for name in hourly_names(project, table):
        spec, values = keys.spec_of(f"{table}.series.{name}"), getattr(series, name)
        if years[1:]:
            values = sum(year.values[name] for year in years) / len(years)
        if name in _TOTALS:
            facts[spec.label] = f"{words.amount(_TOTALS[name][0] * sum(values), _TOTALS[name][1])} a year"
        else:
            height = f" at {series.wind_height_m:g} m" if name == "wind_m_s" and series.wind_height_m else ""
            facts[spec.label] = f"{words.amount(sum(values) / len(values), spec.unit)} on average{height}"
    if table == "load" and series.peak_kw:
        facts["Peak"] = (
            f"{words.amount(max(series.load_kw), 'kW')} over an hour; "
            f"{words.amount(series.peak_kw, 'kW')} at the file's own step"
        )
    if table == "load" and series.customers:
        each = words.amount(sum(series.load_kw) / 12 / series.customers, "kWh")
        facts["Customers"] = f"{series.customers:,}, who use {each} a month each on average"
    return facts | {"Repairs and assumptions": series.note or "None"}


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

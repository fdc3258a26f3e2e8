"""Weather and tidal-current files."""

from typing import Any

import numpy as np
import pandas as pd

from mgcore import words
from mgcore.errors import InputError
from mgcore.hours import DAYS_IN_MONTH, HOURS, MONTHS, Array
from mgcore.inputs.files import units
from mgcore.inputs.files.asking import Asker
from mgcore.inputs.files.labels import Labels, labels_of
from mgcore.inputs.files.last_check import check_the_clock, require_possible_sunlight
from mgcore.inputs.files.numbers import to_numbers
from mgcore.inputs.files.reading import Reading, clock_of, mean_day, period_of
from mgcore.inputs.files.roles import apply_roles
from mgcore.inputs.files.sheet import Sheet
from mgcore.inputs.files.timeline import NEARLY_A_YEAR, Timeline, chosen_days, step_of, timeline_of, year_of
from mgcore.inputs.files.weather_columns import Column, in_model_units, is_spare, series_named, weather_columns
from mgcore.inputs.files.weather_formats import Dialect, dialect_of, nasa_unit
from mgcore.models.sun import daylight_centre_h, zenith_deg
from mgcore.project.site import SUN_SERIES, WIND_SERIES, Site

FEWEST_TIDE_DAYS = 14  # springs and neaps
_DUSK = 0.3  # of the brightest hour
_WEATHER = (*SUN_SERIES, "dni_w_m2", "dhi_w_m2", "temp_c", *WIND_SERIES)
_MONTHLY = {
    "ghi_w_m2": ("monthly_ghi_kwh_m2_day", 0.024),
    "temp_c": ("monthly_temp_c", 1),
    "wind_m_s": ("monthly_wind_m_s", 1),
}
_NO_SUN = "The file has no sunlight (irradiance, such as GHI or ALLSKY_SFC_SW_DWN) and no PV output"


def read_weather(sheet: Sheet, asker: Asker, site: Site | None, offset_h: float | None = None) -> Reading:
    """Local times are those of `offset_h`, or else of the file's own coordinates or of `site`."""
    dialect = dialect_of(sheet)
    there = Site(**dialect.place) if dialect.place else site
    reading = _read_weather(sheet, dialect, asker, there, offset_h)
    reading.warnings += [dialect.credit] * bool(dialect.credit)
    if "series" not in reading.values and (yearly := reading.figures["annual_ghi_kwh_m2"]) is not None:
        latitude = there.latitude if there else None
        require_possible_sunlight("ghi_w_m2", "The sunlight", yearly / 8.76, np.arange(1.0, 366), latitude, asker)
    return reading


def _read_weather(sheet: Sheet, dialect: Dialect, asker: Asker, there: Site | None, offset_h: float | None) -> Reading:
    if "jan" in map(units.plain, sheet.headings):
        return _monthly_table(sheet, dialect, asker)
    labels = _labels(sheet, dialect, asker)
    step_h = step_of(labels) / 3600
    columns = weather_columns(sheet, dialect, step_h, asker, _WEATHER)
    if not columns:
        raise InputError(f"{_NO_SUN}, and no wind. Name a column ghi_w_m2, or give {asker.flag('map')}.")
    if step_h >= 24:
        return _daily_table(labels, columns, dialect, asker)
    if offset_h is None and there:
        offset_h = there.clock_offset_h
    timeline = timeline_of(labels, asker, dialect.centre_h)
    _complete_sunlight(columns, dialect, timeline, there, offset_h)
    if not columns.keys() - {"temp_c"}:
        raise InputError(f"{_NO_SUN}, and no wind. Beam and diffuse light serve too, if the site is known.")
    if offset_h is None:
        offset_h = timeline.zone_h or 0
        if timeline.zone_h is not None:
            asker.notes.append(
                "The site is not known, so hours are on the file's clock. Give --utc-offset, "
                "or --latitude and --longitude."
            )
    reading = _hourly_reading(dialect, labels, timeline, columns, asker, offset_h, NEARLY_A_YEAR)
    if dialect.flat:  # it is the horizontal, and so may be tilted
        reading.values["series"].pop("poa_w_m2", None)
    height_m = (columns["wind_m_s"].height_m or dialect.wind_height_m) if "wind_m_s" in columns else None
    reading.values["series"] |= dialect.place | {"wind_height_m": height_m}
    reading.figures = (
        _figures(columns, timeline, offset_h) | dialect.place | {"wind_height_m": height_m, "utc_offset_h": offset_h}
    )
    for name in (name for name in SUN_SERIES if name in columns):
        hourly = _hourly(timeline, name, columns[name]).reshape(-1, 24)
        days = timeline.dates.day_of_year.to_numpy(float)[np.isfinite(hourly).all(axis=1)]
        if len(days):
            mean = float(np.nanmean(mean_day(hourly)))
            require_possible_sunlight(name, columns[name].heading, mean, days, there.latitude if there else None, asker)
    if (centre_h := reading.figures["irradiance_centroid_local_h"]) is not None and there and labels.zone_h is None:
        check_the_clock((centre_h - offset_h + there.longitude / 15) % 24 - 12, offset_h, asker)
        reading.warnings = [*dict.fromkeys([*reading.warnings, *asker.notes])]
    if not set(SUN_SERIES) & set(columns):
        reading.warnings.append(f"{_NO_SUN}, so it serves for wind only.")
    return reading


def read_current(sheet: Sheet, asker: Asker, site_offset_h: float) -> Reading:
    dialect = dialect_of(sheet)
    labels = _labels(sheet, dialect, asker)
    timeline = timeline_of(labels, asker, dialect.centre_h)
    columns = weather_columns(sheet, dialect, timeline.step_h, asker, ("speed_m_s",))
    if "speed_m_s" not in columns:
        raise InputError(f"No column holds the current. Name it speed_m_s, or choose it with {asker.flag('column')}.")
    speed_m_s = columns["speed_m_s"].values
    reading = _hourly_reading(
        dialect, labels, timeline, {"speed_m_s": columns["speed_m_s"]}, asker, site_offset_h, FEWEST_TIDE_DAYS
    )
    reading.figures = {"mean_speed_m_s": float(np.nanmean(speed_m_s)), "max_speed_m_s": float(np.nanmax(speed_m_s))}
    return reading


def _labels(sheet: Sheet, dialect: Dialect, asker: Asker) -> Labels:
    roles = apply_roles(sheet, asker, lambda heading: (series_named(heading) or [None])[0])
    if dialect.name == "Table" and not roles:
        sheet.refuse_spare_values()
    labels = labels_of(sheet, asker)
    if labels.zone_h is None and dialect.zone_h is not None:
        if not -12 <= dialect.zone_h <= 14:
            raise InputError(f"The file's time zone, {dialect.zone_h:g}, is not from -12 to 14.")
        labels.zone_h = dialect.zone_h
    return labels


def _hourly_reading(
    dialect: Dialect,
    labels: Labels,
    timeline: Timeline,
    columns: dict[str, Column],
    asker: Asker,
    offset_h: float,
    fewest_days: int,
) -> Reading:
    days, series, repairs, refusal = chosen_days(timeline, asker), {}, [], ""
    covered = {
        name: np.isfinite(_hourly(timeline, name, each).reshape(-1, 24)[days]).sum() / 24
        for name, each in columns.items()
    }
    whole = [name for name in columns if covered[name] >= fewest_days]
    for name, column in list(columns.items()):
        hourly, known_days = _hourly(timeline, name, column), covered[name]
        if name not in whole and is_spare(name, whole) and {*whole} - {"temp_c"}:
            asker.notes.append(f"{columns.pop(name).heading} was passed over: it covers only {known_days:.0f} days.")
            continue
        if known_days < fewest_days:
            refusal = (
                f"{column.heading} covers only {known_days:.0f} days of the year. A design needs {fewest_days} or more."
            )
            continue
        year, series["utc_offset_h"], notes = year_of(timeline, hourly, days, offset_h)
        series[name] = year.tolist()
        repairs += notes
    used = "; ".join(f"{column.heading} as {name}" for name, column in columns.items())
    period = period_of(timeline, labels.dated and not dialect.typical)
    warnings = list(dict.fromkeys([*asker.notes, *repairs]))
    return Reading(dialect.name, used, clock_of(timeline), period, {}, {"series": series}, warnings, refusal)


def _hourly(timeline: Timeline, name: str, column: Column) -> Array:
    """Stations leave the night's sunlight blank. A night is a gap with dim ends that holds the darkest hour."""
    hourly = timeline.hourly(column.values)
    if name not in SUN_SERIES or np.isnan(hourly).all():
        return hourly
    darkest = int(daylight_centre_h(np.nan_to_num(mean_day(hourly))) + 12) % 24
    dim = np.concatenate([[0], hourly, [0]]) <= _DUSK * np.nanmax(hourly)
    for start, stop in np.flatnonzero(np.diff(np.isnan(hourly), prepend=False, append=False)).reshape(-1, 2):
        at_an_end = start == 0 or stop == len(hourly)
        if (
            stop - start <= 20
            and dim[start]
            and dim[stop + 1]
            and ((darkest - start) % 24 < stop - start or (at_an_end and stop - start < 10))
        ):
            hourly[start:stop] = 0
    return hourly


def _complete_sunlight(
    columns: dict[str, Column], dialect: Dialect, timeline: Timeline, there: Site | None, offset_h: float | None
) -> None:
    beam, diffuse = columns.pop("dni_w_m2", None), columns.pop("dhi_w_m2", None)
    if dialect.flat and "poa_w_m2" in columns:
        columns["ghi_w_m2"] = columns["poa_w_m2"]
    elif beam and diffuse and there:
        zone_h = timeline.zone_h if timeline.zone_h is not None else there.clock_offset_h if dialect.place else offset_h
        middle_s = timeline.start_s + timeline.step_s / 2 + 3600 * (timeline.late_h - (zone_h or 0))
        zenith = zenith_deg(timeline.first_day + pd.to_timedelta(middle_s, "s"), there.latitude, there.longitude)
        ghi_w_m2 = np.minimum(1600, beam.values * np.maximum(0, np.cos(np.radians(zenith))) + diffuse.values)
        columns["ghi_w_m2"] = Column(f"{beam.heading} and {diffuse.heading}", ghi_w_m2)


def _figures(columns: dict[str, Column], timeline: Timeline, offset_h: float) -> dict[str, float | None]:
    def mean(name: str, scale: float = 1) -> float | None:
        return scale * float(np.nanmean(_hourly(timeline, name, columns[name]))) if name in columns else None

    centre_h = None
    if sun := next((name for name in SUN_SERIES if name in columns), None):
        later_h = timeline.late_h + (0 if timeline.zone_h is None else offset_h - timeline.zone_h)
        centre_h = (daylight_centre_h(np.nan_to_num(mean_day(_hourly(timeline, sun, columns[sun])))) + later_h) % 24
    return {
        "annual_ghi_kwh_m2": mean("ghi_w_m2", HOURS / 1000),
        "annual_poa_kwh_m2": mean("poa_w_m2", HOURS / 1000),
        "annual_pv_kwh_per_kw": mean("pv_per_kw", HOURS),
        "annual_wind_kwh_per_kw": mean("wind_per_kw", HOURS),
        "irradiance_centroid_local_h": centre_h,
        "mean_temp_c": mean("temp_c"),
        "mean_wind_m_s": mean("wind_m_s"),
    }


def _daily_table(labels: Labels, columns: dict[str, Column], dialect: Dialect, asker: Asker) -> Reading:
    when, step_s = pd.to_datetime(labels.seconds, unit="s"), step_of(labels)
    month = when.month
    if (
        step_s > 27 * 86_400
        and "ghi_w_m2" in columns
        and (units.split_unit(columns["ghi_w_m2"].heading)[1] or dialect.sun_unit) in units.IRRADIATION
    ):
        columns["ghi_w_m2"].values[:] *= step_s / 86_400 / when.days_in_month.to_numpy()  # a month's own total
    means = {
        name: Column(
            column.heading,
            pd.Series(column.values).groupby(month).mean().reindex(range(1, 13)).to_numpy(),
            column.height_m,
        )
        for name, column in columns.items()
        if name in _MONTHLY
    }
    return _from_monthly_means(means, dialect, asker, f"{len(month):,} rows, a day or more apart")


def _monthly_table(sheet: Sheet, dialect: Dialect, asker: Asker) -> Reading:
    """NASA's layout: a row for each parameter, or for each parameter and year."""
    names = [units.plain(heading) for heading in sheet.headings]
    if absent := [month for month in MONTHS if month.lower() not in names]:
        raise InputError(f"There is no column for {absent[0]}.")
    values = np.column_stack(
        [to_numbers(sheet.column(names.index(month.lower())), asker, sheet.delimiter) for month in MONTHS]
    )
    means: dict[str, Column] = {}
    parameters = sheet.cells[names.index("parameter") if "parameter" in names else 0]
    for parameter, row in pd.DataFrame(values).groupby(parameters.to_numpy()).mean().iterrows():
        series, height_m = series_named(parameter) or ("", None)
        if series in _MONTHLY and (series not in means or height_m == 10):
            unit = units.plain(nasa_unit(sheet, parameter)) or units.split_unit(parameter)[1]
            means[series] = Column(parameter, in_model_units(series, row.to_numpy(), unit, 24), height_m)
    return _from_monthly_means(means, dialect, asker, "Monthly means")


def _from_monthly_means(means: dict[str, Column], dialect: Dialect, asker: Asker, period: str) -> Reading:
    if "ghi_w_m2" not in means:
        raise InputError(f"{_NO_SUN}. Get it again with that included.")
    values: dict[str, Any] = {}
    for name, column in means.items():
        if np.isnan(column.values).any():
            raise InputError(f"{column.heading} has no value for {MONTHS[np.isnan(column.values).argmax()]}.")
        values[_MONTHLY[name][0]] = (_MONTHLY[name][1] * column.values).round(3).tolist()
    if "wind_m_s" in means and means["wind_m_s"].height_m:
        values["wind_height_m"] = means["wind_m_s"].height_m

    def mean(name: str, scale: float = 1) -> float | None:
        yearly: Array | None = means[name].values if name in means else None
        return None if yearly is None else scale * float(np.average(yearly, weights=DAYS_IN_MONTH))

    figures: dict[str, Any] = {
        "annual_ghi_kwh_m2": mean("ghi_w_m2", HOURS / 1000),
        "irradiance_centroid_local_h": None,
        "mean_temp_c": mean("temp_c"),
        "mean_wind_m_s": mean("wind_m_s"),
        "wind_height_m": values.get("wind_height_m"),
    }
    notes = [*asker.notes, "The file has no hours, so its monthly means feed a synthetic year."]
    if lacking := [name for name in _MONTHLY if name not in means]:
        notes.append(f"It has no {words.listing(lacking, 'or')}; the project's monthly means are kept for that.")
    used = "; ".join(f"{column.heading} as {name}" for name, column in means.items())
    return Reading(dialect.name, used, "None", period, figures | dialect.place, values, notes)

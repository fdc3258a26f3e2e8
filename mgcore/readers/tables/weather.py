"""Weather and tidal-current files."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from mgcore import words
from mgcore.errors import InputError
from mgcore.hours import HOURS
from mgcore.language import advice, joined, msg
from mgcore.models.sun import daylight_centre_h
from mgcore.project.series import SUN_SERIES, WIND_SERIES
from mgcore.project.site import Site
from mgcore.project.years import as_series
from mgcore.readers.tables import units
from mgcore.readers.tables.asking import Asker
from mgcore.readers.tables.beam import global_light
from mgcore.readers.tables.labels import Labels, labels_of
from mgcore.readers.tables.last_check import check_the_clock, require_possible_sunlight
from mgcore.readers.tables.reading import TABLE, Reading, clock_of, mean_day, period_of
from mgcore.readers.tables.roles import apply_roles
from mgcore.readers.tables.sheet import Sheet, some
from mgcore.readers.tables.timeline import NEARLY_A_YEAR, step_of, timeline_of
from mgcore.readers.tables.weather_columns import PARTS_OF_LIGHT, columns_used, series_named, weather_columns
from mgcore.readers.tables.weather_formats import Dialect, dialect_of
from mgcore.readers.tables.weather_monthly import daily_table, monthly_table
from mgcore.readers.tables.weather_years import Record, Years
from mgcore.readers.tables.years import chosen_days, too_many_years, whole_years, year_of_days, year_used

FEWEST_TIDE_DAYS = 14  # springs and neaps
_NO_WEATHER = msg("The file has no sunlight (irradiance, such as GHI or ALLSKY_SFC_SW_DWN), no PV output and no wind.")
_WEATHER = (*SUN_SERIES, *PARTS_OF_LIGHT, "temp_c", *WIND_SERIES)


def read_weather(sheet: Sheet, asker: Asker, site: Site | None, offset_h: float | None = None) -> Reading:
    """Local times are those of `offset_h`, or else of the file's own coordinates or of `site`."""
    dialect = dialect_of(sheet)
    there = Site(**dialect.place) if dialect.place else site
    reading = _read_weather(sheet, dialect, asker, there, offset_h)
    reading.warnings += [dialect.credit] * bool(dialect.credit)
    return reading


def _read_weather(sheet: Sheet, dialect: Dialect, asker: Asker, there: Site | None, offset_h: float | None) -> Reading:
    if "jan" in map(units.plain, sheet.headings):
        return monthly_table(sheet, dialect, asker, there)
    labels = _labels(sheet, dialect, asker)
    step_h, clock_stated = step_of(labels) / 3600, labels.zone_h is not None and not dialect.clock_assumed
    columns = weather_columns(sheet, dialect, step_h, asker, _WEATHER)
    if not columns.keys() - {"temp_c"}:
        raise _no_weather(sheet, labels, asker)
    if step_h >= 24:
        return daily_table(labels, columns, dialect, asker, there)
    if offset_h is None and there:
        offset_h = there.clock_offset_h
    timeline = timeline_of(labels, asker, dialect.centre_h)
    local_h = there.clock_offset_h if there and dialect.place else offset_h or 0
    clock_h = local_h if timeline.zone_h is None else timeline.zone_h
    if dialect.flat and "poa_w_m2" in columns:
        columns = {name: each for name, each in columns.items() if name not in PARTS_OF_LIGHT}
        columns["ghi_w_m2"] = columns["poa_w_m2"]
    elif light := global_light(columns, timeline, there, clock_h, dialect.beam, asker):
        columns["ghi_w_m2"] = light
    if not columns.keys() - {"temp_c"}:
        raise InputError(
            msg(
                "The file has direct and diffuse sunlight. To add them up, the site must be known. "
                "Give --latitude and --longitude."
            )
        )
    if offset_h is None:
        offset_h = timeline.zone_h or 0
        if timeline.zone_h is not None:
            asker.notes.append(
                joined(
                    msg("The site is not known, so hours are on the file's clock."),
                    advice("Give --utc-offset, or --latitude and --longitude."),
                )
            )
    found, days = _years_of(record := Record(timeline, columns, offset_h), dialect, labels, asker)
    used = None if found.years[1:] else year_used(timeline, labels.dated, days)
    reading = _reading(dialect, labels, record, found, used, asker)
    columns = {name: each for name, each in columns.items() if name in found.years[-1].values or found.refusal}
    if dialect.flat:  # it is the horizontal, and so may be tilted
        for year in (series := reading.values["series"], *series.get("other_years", ())):
            year.pop("poa_w_m2", None)
    height_m = (columns["wind_m_s"].height_m or dialect.wind_height_m) if "wind_m_s" in columns else None
    reading.values["series"] |= dialect.place | {"wind_height_m": height_m}
    reading.figures = (
        _figures(record, columns, asker) | dialect.place | {"wind_height_m": height_m, "utc_offset_h": offset_h}
    )
    for name in (name for name in SUN_SERIES if name in columns):
        column, hourly = columns[name], record.hourly[name].reshape(-1, 24)
        whole = timeline.dates.day_of_year.to_numpy(float)[np.isfinite(hourly).all(axis=1)]
        if len(whole):
            mean, latitude = float(np.nanmean(mean_day(hourly))), there.latitude if there else None
            require_possible_sunlight(name, column.heading, mean, whole, latitude, asker, column.other_units)
    if (centre_h := reading.figures["irradiance_centroid_local_h"]) is not None and there and not clock_stated:
        taken_h = offset_h if timeline.zone_h is None else timeline.zone_h
        check_the_clock((centre_h - offset_h + there.longitude / 15) % 24 - 12, taken_h, offset_h, asker)
    _tell_years(reading, record, labels.dated, dialect.typical, days)
    reading.warnings = [*dict.fromkeys([*reading.warnings, *asker.notes])]
    if not set(SUN_SERIES) & set(columns):
        reading.warnings.append(
            msg(
                "The file has no sunlight (irradiance, such as GHI or ALLSKY_SFC_SW_DWN) and no PV output, "
                "so it serves for wind only."
            )
        )
    return reading


def _no_weather(sheet: Sheet, labels: Labels, asker: Asker) -> InputError:
    """It advises only what the user can know to be true, since any column would pass for sunlight once so named."""
    named = {at: (series_named(heading) or [""])[0] for at, heading in enumerate(sheet.headings)}
    if parts := [sheet.headings[at] for at, name in named.items() if name in PARTS_OF_LIGHT]:
        return InputError(
            msg(
                '"{column}" is only a part of the sunlight. Get the file again with global sunlight on the horizontal '
                "(GHI), or with both its direct and its diffuse part.",
                column=parts[0],
            )
        )
    if not any(not name and at not in labels.places and some(sheet.cells[at]) for at, name in named.items()):
        return InputError(joined(_NO_WEATHER, advice("Get the file again with sunlight included.")))
    return InputError(
        joined(
            _NO_WEATHER,
            advice(
                "If a column holds one of these, say which with {option}: "
                "COLUMN=sunlight for all the sunlight on the ground, COLUMN=pv for a PV plant's output, "
                "or COLUMN=wind for the wind speed.",
                option=asker.flag("map"),
            ),
        )
    )


def _years_of(record: Record, dialect: Dialect, labels: Labels, asker: Asker) -> tuple[Years, NDArray[np.bool_]]:
    """The years that a project gets, and the days of the one year that a project of format 1 or 2 uses."""
    timeline = record.timeline
    whole = {} if dialect.typical or timeline.typical else whole_years(timeline, labels.dated)
    if asker.every_year and asker.options.year is None and len(whole) > 1:
        if found := record.every_year(whole, asker):
            days = chosen_days(timeline, labels.dated, replace(asker, notes=[], always_ask=False))
            return found._replace(refusal=too_many_years(len(found.years), asker)), days
        asker.options = asker.options.model_copy(update={"year": max(whole)})  # its own fault is then the answer
    days = chosen_days(timeline, labels.dated, asker)
    year = next((year for year, its in whole.items() if (its & days).sum() >= NEARLY_A_YEAR), None)
    return record.one_year(year if labels.dated else None, days, NEARLY_A_YEAR, asker), days


def _tell_years(reading: Reading, record: Record, dated: bool, typical: bool, days: NDArray[np.bool_]) -> None:
    """Add each whole year's sunlight to a reading, and how the year of `days` compares with them."""
    timeline = record.timeline
    years = [] if typical or timeline.typical else record.sun_by_year(year_of_days(timeline, dated))
    used = [each._replace(year=None) for each in record.sun_by_year(days.astype(np.int64)) if each.year]
    reading.years = years or used
    if (year := year_used(timeline, dated, days)) is None or not used:
        return
    totals, total = [each.main_sum for each in reading.years], used[0].main_sum
    gap = total / float(np.mean(totals)) - 1 if any(totals) else 0.0
    reading.figures |= {"year_used": year, "year_used_ghi_kwh_m2": used[0].ghi_kwh_m2, "year_used_gap": gap}
    if len(years) > 1 and "other_years" not in reading.values["series"]:
        own, least, most = map(words.fixed, (total, min(totals), max(totals)))
        reading.warnings.append(
            msg(
                "Only year {year} is used for the design. It has {sunlight} kWh/m² of sunlight. "
                "The file's {count} whole years have from {least} to {most} kWh/m².",
                year=year,
                sunlight=own,
                count=len(years),
                least=least,
                most=most,
            )
            if (used[0].ghi_kwh_m2, used[0].poa_kwh_m2) != (None, None)
            else msg(
                "Only year {year} is used for the design. Its PV output is {energy} kWh per kW. "
                "The file's {count} whole years have from {least} to {most} kWh per kW.",
                year=year,
                energy=own,
                count=len(years),
                least=least,
                most=most,
            )
        )


def read_current(sheet: Sheet, asker: Asker, site_offset_h: float) -> Reading:
    dialect = dialect_of(sheet)
    labels = _labels(sheet, dialect, asker)
    timeline = timeline_of(labels, asker, dialect.centre_h)
    columns = weather_columns(sheet, dialect, timeline.step_h, asker, ("speed_m_s",))
    if "speed_m_s" not in columns:
        raise InputError(
            msg(
                "No column holds the speed of the current. Name it speed_m_s, or choose it with {option}.",
                option=asker.flag("column"),
            )
        )
    speed_m_s = columns["speed_m_s"].values
    days = chosen_days(timeline, labels.dated, asker)
    record = Record(timeline, {"speed_m_s": columns["speed_m_s"]}, site_offset_h)
    found = record.one_year(None, days, FEWEST_TIDE_DAYS, asker)
    reading = _reading(dialect, labels, record, found, year_used(timeline, labels.dated, days), asker)
    reading.figures = {"mean_speed_m_s": float(np.nanmean(speed_m_s)), "max_speed_m_s": float(np.nanmax(speed_m_s))}
    return reading


def _labels(sheet: Sheet, dialect: Dialect, asker: Asker) -> Labels:
    roles = apply_roles(sheet, asker, lambda heading: (series_named(heading) or [None])[0])
    if dialect.name == TABLE and not roles:
        sheet.refuse_spare_values()
    labels = labels_of(sheet, asker)
    dialect.clock_assumed &= labels.zone_h is None
    if labels.zone_h is None and dialect.zone_h is not None:
        if not -12 <= dialect.zone_h <= 14:
            raise InputError(
                msg(
                    "The file's time zone is {hours} hours from UTC, but must be from -12 to 14.",
                    hours=float(dialect.zone_h),
                )
            )
        labels.zone_h = dialect.zone_h
    return labels


def _reading(dialect: Dialect, labels: Labels, record: Record, found: Years, used: int | None, asker: Asker) -> Reading:
    """`used` is the one year that was taken out of a longer file."""
    timeline, own = record.timeline, found.years[-1]
    names = record.columns if found.refusal else own.values
    columns = columns_used({name: record.columns[name] for name in names})
    period = period_of(timeline, labels.dated and not dialect.typical, used)
    warnings = list(dict.fromkeys([*asker.notes, *found.repairs]))
    values = {"series": as_series(found.years)}
    return Reading(dialect.name, columns, clock_of(timeline), period, {}, values, warnings, found.refusal)


def _figures(record: Record, columns: Collection[str], asker: Asker) -> dict[str, float | None]:
    timeline, offset_h = record.timeline, record.offset_h

    def mean(name: str, scale: float = 1) -> float | None:
        if name not in columns:
            return None
        hourly = record.hourly[name]
        # Many gaps may favour some hours of the day, so then each hour has the same weight.
        return scale * float(np.nanmean(mean_day(hourly) if asker.options.gaps else hourly))

    centre_h = None
    if sun := next((name for name in SUN_SERIES if name in columns), None):
        later_h = timeline.late_h + (0 if timeline.zone_h is None else offset_h - timeline.zone_h)
        centre_h = (daylight_centre_h(np.nan_to_num(mean_day(record.hourly[sun]))) + later_h) % 24
    return {
        "annual_ghi_kwh_m2": mean("ghi_w_m2", HOURS / 1000),
        "annual_poa_kwh_m2": mean("poa_w_m2", HOURS / 1000),
        "annual_pv_kwh_per_kw": mean("pv_per_kw", HOURS),
        "annual_wind_kwh_per_kw": mean("wind_per_kw", HOURS),
        "irradiance_centroid_local_h": centre_h,
        "mean_temp_c": mean("temp_c"),
        "mean_wind_m_s": mean("wind_m_s"),
    }

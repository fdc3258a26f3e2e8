"""Demand files. Every meter and column is turned into kW by one path, and then they are added up."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mgcore import words
from mgcore.errors import InputError
from mgcore.hours import HOURS, Array
from mgcore.inputs.files import counters, meters, totals, units
from mgcore.inputs.files.asking import Asker
from mgcore.inputs.files.dates import DAY_S, Seconds
from mgcore.inputs.files.labels import Labels, labels_of
from mgcore.inputs.files.last_check import without_outliers
from mgcore.inputs.files.load_columns import Dialect, demand_columns, dialect_of, settled_unit, values_of
from mgcore.inputs.files.numbers import require_range
from mgcore.inputs.files.reading import Reading, clock_of, mean_day, period_of
from mgcore.inputs.files.roles import apply_roles
from mgcore.inputs.files.shapes import table_of
from mgcore.inputs.files.sheet import Sheet
from mgcore.inputs.files.timeline import chosen_days, on_standard_time, require_compact, step_of, timeline_of, year_of

MAX_KW = 1e6
_IDLE_DAYS = 7


class Channel(NamedTuple):
    """One meter's rows of one column."""

    name: str
    place: int
    rows: np.ndarray
    values: Array
    unit: str


class Demand(NamedTuple):
    labels: Labels
    load_kw: Array  # for each label
    used: str  # in words
    customers: int | None
    counted: bool  # from running totals, so that each value is for the interval that its label begins


def read_load(text: str, asker: Asker, site_offset_h: float) -> Reading:
    sheet = table_of(text, asker)
    dialect, roles = dialect_of(sheet), apply_roles(sheet, asker)
    if not roles:
        sheet.refuse_spare_values()
    labels = labels_of(sheet, asker, dialect.step_min)
    labels.zone_h = dialect.zone_h if labels.zone_h is None else labels.zone_h
    name = dialect.name if dialect.name != "Table" else "Meter log" if labels.dated else "List of values"
    labels, load_kw, used, customers, counted = _demand(sheet, labels, dialect, roles, asker)
    if not np.nansum(load_kw):
        raise InputError(f"{used.partition(', in ')[0]} is zero or empty in every row.")
    labels, load_kw = _in_service(labels, load_kw, asker)
    load_kw = without_outliers(load_kw, labels.seconds, labels.lines.to_numpy(), asker)
    timeline = timeline_of(labels, asker, step_of(labels) / 7200 if counted else None)
    if (empty := int(np.isnan(load_kw).sum())) > counted:  # a running total says nothing of what follows its last row
        first = labels.lines[np.isnan(load_kw).argmax()]
        asker.notes.append(f"Rows with no value: {empty - counted:,}, the first in line {first}.")
    hourly_kw = timeline.hourly(load_kw)
    days = np.ones(timeline.days, bool) if name == "MicroGridsPy" else chosen_days(timeline, asker)
    year_kw, clock_h, repairs = year_of(timeline, hourly_kw, days, site_offset_h)
    local_h = 0 if timeline.zone_h is None else round(site_offset_h - timeline.zone_h)
    annual_kwh = float(np.nanmean(hourly_kw) * HOURS)
    figures: dict[str, float | None] = {
        "annual_kwh": annual_kwh,
        "peak_kw": float(np.nanmax(load_kw)),
        "peak_hourly_mean_kw": float(np.nanmax(hourly_kw)),
        "peak_hour": (int(np.nanargmax(mean_day(hourly_kw))) + local_h) % 24,
        "year_used_kwh": float(year_kw.sum()),
        "customers": customers,
        "customer_kwh_a_month": annual_kwh / 12 / customers if customers else None,
    }
    peak_kw = float(np.nanmax(load_kw[days[timeline.start_s // DAY_S]]))
    series = {"load_kw": year_kw.tolist(), "utc_offset_h": clock_h, "peak_kw": peak_kw, "customers": customers}
    period = period_of(timeline, labels.dated)
    if not days.all() and days.sum() < timeline.days - 2:
        period += f"; {timeline.dates[days][0].year} is used"
    notes = list(dict.fromkeys([*asker.notes, *repairs]))
    return Reading(name, used, clock_of(timeline), period, figures, {"series": series}, notes)


def _channels(sheet: Sheet, labels: Labels, dialect: Dialect, roles: dict[int, str], asker: Asker) -> list[Channel]:
    told, marked = ([at for at, role in roles.items() if role == name] for name in ("meter", "demand"))
    others, by_meter = meters.meters_of(sheet, labels, told) if labels.dated else ([], {})
    places = marked or demand_columns(sheet, [*labels.places, *others], dialect, list(by_meter), asker)
    unit_column = next(
        (at for at, name in enumerate(sheet.headings) if re.fullmatch("units?|uom|unite|unidade?", units.plain(name))),
        None,
    )
    by_meter = by_meter or {"": np.arange(len(sheet.cells))}
    own_unit = {
        name: "" if unit_column is None else sheet.cells[unit_column].iat[rows[0]] for name, rows in by_meter.items()
    }
    # A meter of gas or of reactive power may be known by its unit alone.
    shown = {
        name if units.load_unit(unit) or unit in name else f"{name} ({unit})": name for name, unit in own_unit.items()
    }
    channels = []
    for place in places:
        values, unit = values_of(sheet, place, dialect, asker)
        for name in (
            [shown[each] for each in meters.chosen(list(shown), asker, "meters")] if len(shown) > 1 else by_meter
        ):
            rows, label = by_meter[name], name or str(sheet.column(place).name)
            channels.append(Channel(label, place, rows, values[rows], asker.options.unit or own_unit[name] or unit))
    return channels


def _demand(sheet: Sheet, labels: Labels, dialect: Dialect, roles: dict[int, str], asker: Asker) -> Demand:
    channels = _channels(sheet, labels, dialect, roles, asker)
    step_s = int(
        np.median(
            [
                step_of(replace(labels, seconds=labels.seconds[each.rows]))
                for each in channels
                if np.ptp(labels.seconds[each.rows])
            ]
            or [step_of(labels)]
        )
    )
    if labels.zone_h is None and labels.dated and step_s <= 3600:
        for rows in {each.rows[0]: each.rows for each in channels}.values():
            labels.seconds[rows] = on_standard_time(labels.seconds[rows], step_s, asker)
    headings = [*dict.fromkeys(str(sheet.column(each.place).name) for each in channels)]
    heading = " + ".join(headings) if len(headings) <= 4 else f"{headings[0]} and {len(headings) - 1:,} more columns"
    kinds = [counters.kind_of_total(labels.seconds[each.rows], each.values) for each in channels]
    unnamed = np.concatenate([each.values for each in channels if not each.unit] or [np.zeros(0)])
    usual = settled_unit("", heading, unnamed, step_s, "running" in kinds, asker) if len(unnamed) else ""
    keys = [settled_unit(each.unit or usual, heading, each.values, step_s, False, asker) for each in channels]
    energies = [kind if key in units.ENERGY else "none" for kind, key in zip(kinds, keys, strict=True)]
    kinds = counters.is_total(energies, heading, asker, step_s < 7 * DAY_S) if units.ENERGY.keys() & keys else energies

    long = len(channels[0].rows) < len(sheet.cells)
    grid, repairs = _grid(labels, channels, step_s) if long else labels, Counter[str]()

    def in_kw() -> Iterator[tuple[str, Array]]:
        for channel, key, kind in zip(channels, keys, kinds, strict=True):
            seconds = labels.seconds[channel.rows]
            load_kw = _in_kw(sheet, channel, seconds, key, kind, step_s, repairs)
            yield channel.name, _on_grid(grid.seconds, seconds, load_kw, step_s) if long else load_kw

    load_kw, names = meters.add_up(in_kw(), grid.seconds, asker)
    asker.notes += [f"{what[0].upper()}{what[1:]}: {count:,}." for what, count in repairs.items() if count]
    shown = " or ".join(
        dict.fromkeys(next((name for name in units.OF_DEMAND if name.lower() == key), key) for key in keys)
    )
    used = f"{heading}, in {shown}" + f", of {words.count(len(set(names)), 'meter')}" * long
    customers = None if dialect.demand and not long else meters.customers_among([*dict.fromkeys(names)])
    if step_s >= DAY_S:
        return Demand(*totals.as_hours(grid, load_kw, step_s, asker), used, customers, False)
    return Demand(grid, load_kw, used, customers, bool({"running", "daily"} & set(kinds)))


def _in_kw(
    sheet: Sheet, channel: Channel, seconds: Seconds, unit: str, kind: str, step_s: int, repairs: Counter[str]
) -> Array:
    if unit in units.POWER:
        load_kw = units.POWER[unit] * channel.values
    elif kind in ("running", "daily"):
        load_kw = units.ENERGY[unit] * counters.rate_of(seconds, channel.values, kind, repairs)
    else:
        load_kw = (
            units.ENERGY[unit]
            * channel.values
            * 3600
            / (totals.durations_s(seconds, step_s) if step_s >= DAY_S else step_s)
        )
    slight = (load_kw < 0) & (load_kw > -0.01 * np.nanmax(load_kw, initial=0))
    load_kw[slight] = 0
    repairs["values just below zero were read as zero"] += int(slight.sum())
    if (load_kw < 0).any() or (load_kw > MAX_KW).any():
        require_range(sheet.column(channel.place).iloc[channel.rows], load_kw, 0, MAX_KW, "kW")
    return load_kw


def _grid(labels: Labels, channels: list[Channel], step_s: int) -> Labels:
    """One label for each step in which any meter was read. Meters that are polled in turn share it."""
    rows = np.concatenate([each.rows for each in channels])
    seconds, first = np.unique(_floor(labels.seconds[rows], step_s), return_index=True)
    grid = replace(labels, seconds=seconds, lines=labels.lines[rows[first]])
    require_compact(seconds, step_s, grid)
    return grid


def _floor(seconds: Seconds, step_s: int) -> Seconds:
    """A reading that comes a moment early belongs to the step that is about to begin."""
    return (seconds + min(step_s // 20, 30)) // min(step_s, DAY_S) * min(step_s, DAY_S)


def _on_grid(grid_s: Seconds, seconds: Seconds, load_kw: Array, step_s: int) -> Array:
    known = ~np.isnan(load_kw)
    place = np.searchsorted(grid_s, _floor(seconds[known], step_s))
    total, count = np.bincount(place, load_kw[known], len(grid_s)), np.bincount(place, minlength=len(grid_s))
    return np.divide(total, count, out=np.full(len(grid_s), np.nan), where=count > 0)


def _in_service(labels: Labels, load_kw: Array, asker: Asker) -> tuple[Labels, Array]:
    """Without the days before the first value and after the last, as before a meter was commissioned."""
    day = labels.seconds // DAY_S
    known, used = day[~np.isnan(load_kw)], day[load_kw > 0]
    kept = (day >= known.min()) & (day <= known.max()) if labels.dated else np.ones(len(day), bool)
    if (blank := len(np.unique(day[~kept]))) > 1:
        asker.notes.append(f"Days with no values, at the file's ends, were passed over: {blank:,}.")
    if (idle := len(np.unique(known)) - len(np.unique(used))) >= _IDLE_DAYS:
        asker.notes.append(
            f"Days with no demand at all were kept as they are: {idle:,}. Empty them if the meter was off."
        )
    return replace(labels, seconds=labels.seconds[kept], lines=labels.lines[kept]), load_kw[kept]

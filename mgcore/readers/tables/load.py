"""Demand files. Every meter and column is turned into kW by one path, and then they are added up."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mgcore import words
from mgcore.errors import InputError
from mgcore.hours import DAYS, HOURS, Array
from mgcore.language import advice, joined, msg, msg_n
from mgcore.readers.tables import counters, gaps, meters, totals, turns, units
from mgcore.readers.tables.asking import Asker
from mgcore.readers.tables.channels import Channel, channels_of
from mgcore.readers.tables.dates import DAY_S, Seconds
from mgcore.readers.tables.labels import Labels, labels_of
from mgcore.readers.tables.last_check import without_outliers
from mgcore.readers.tables.load_columns import Dialect, dialect_of, settled_unit
from mgcore.readers.tables.numbers import require_range
from mgcore.readers.tables.reading import TABLE, Reading, clock_of, mean_day, period_of
from mgcore.readers.tables.roles import apply_roles
from mgcore.readers.tables.shapes import table_of
from mgcore.readers.tables.sheet import Sheet
from mgcore.readers.tables.steps import lengths_s
from mgcore.readers.tables.timeline import on_standard_time, require_compact, step_of, timeline_of, year_of
from mgcore.readers.tables.years import chosen_days, year_used

MAX_KW = 1e6
_IDLE_DAYS = 7


class Demand(NamedTuple):
    labels: Labels
    load_kw: Array  # for each label
    made_up_kw: Array  # the part of it that stands in for silent meters
    heading: str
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
    labels.says_end |= dialect.labels_end
    name = dialect.name if dialect.name != TABLE else msg("Meter log") if labels.dated else msg("List of values")
    labels, load_kw, made_up_kw, heading, used, customers, counted = _demand(sheet, labels, dialect, roles, asker)
    if not np.nansum(load_kw):
        raise InputError(msg('"{column}" is zero or empty in every row.', column=heading))
    kept = _in_service(labels, load_kw, asker)
    labels = replace(labels, seconds=labels.seconds[kept], lines=labels.lines[kept])
    load_kw, made_up_kw = load_kw[kept], made_up_kw[kept]
    load_kw = without_outliers(load_kw, labels.seconds, labels.lines.to_numpy(), asker)
    timeline = timeline_of(labels, asker, step_of(labels) / 7200 if counted else None)
    if (empty := int(np.isnan(load_kw).sum())) > counted:  # a running total says nothing of what follows its last row
        first = labels.lines[np.isnan(load_kw).argmax()]
        asker.notes.append(
            msg(
                "Rows with no value: {count}, the first in line {line}.", count=words.fixed(empty - counted), line=first
            )
        )
    hourly_kw = timeline.hourly(load_kw)
    days = np.ones(timeline.days, bool) if name == "MicroGridsPy" else chosen_days(timeline, labels.dated, asker)
    missing = gaps.missing_shares(timeline, load_kw)
    if asker.options.gaps == "zero":
        hourly_kw = np.where(missing > 0, np.nan_to_num(hourly_kw) * (1 - missing), hourly_kw)
        asker.notes.append(msg("Missing readings were counted as zero."))
    year_kw, clock_h, repairs = year_of(timeline, hourly_kw, days, site_offset_h)
    if asker.options.gaps != "zero":
        share = gaps.filled_share(hourly_kw, missing, days, timeline.hourly(made_up_kw) if np.nansum(made_up_kw) else 0)
        gaps.ask_before_filling(heading, share, ("fill",) if counted else ("fill", "zero"), asker)
    local_h = 0 if timeline.zone_h is None else round(site_offset_h - timeline.zone_h)
    # Many gaps may favour some hours of the day, so then each hour has the same weight.
    annual_kwh = float(mean_day(hourly_kw).sum() * DAYS if asker.options.gaps else np.nanmean(hourly_kw) * HOURS)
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
    period = period_of(timeline, labels.dated, year_used(timeline, labels.dated, days))
    notes = list(dict.fromkeys([*asker.notes, *repairs]))
    return Reading(name, used, clock_of(timeline), period, figures, {"series": series}, notes)


def _demand(sheet: Sheet, labels: Labels, dialect: Dialect, roles: dict[int, str], asker: Asker) -> Demand:
    channels = channels_of(sheet, labels, dialect, roles, asker)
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
    heading = (
        " + ".join(headings)
        if len(headings) <= 4
        else msg_n("{first} and {n} more column", "{first} and {n} more columns", len(headings) - 1, first=headings[0])
    )
    kinds = [counters.kind_of_total(labels.seconds[each.rows], each.values) for each in channels]
    unnamed = np.concatenate([each.values for each in channels if not each.unit] or [np.zeros(0)])
    usual = settled_unit("", heading, unnamed, step_s, "running" in kinds, asker) if len(unnamed) else ""
    keys = [settled_unit(each.unit or usual, heading, each.values, step_s, False, asker) for each in channels]
    energies = [kind if key in units.ENERGY else "none" for kind, key in zip(kinds, keys, strict=True)]
    kinds = counters.is_total(energies, heading, asker, step_s < 7 * DAY_S) if units.ENERGY.keys() & keys else energies

    long = len(channels[0].rows) < len(sheet.cells)
    if asker.options.sum and not (long or asker.options.pick or roles) and {"running", "none"} <= set(kinds):
        question = msg("Some columns are running totals and some are not, so their sum may count the demand twice.")
        asker.refuse("pick", joined(question, msg("Which column holds the demand?")), headings)
    grid, repairs = _grid(labels, channels, step_s) if long else labels, Counter[str]()
    by_time = np.argsort(grid.seconds, kind="stable")

    def on_grid(channel: Channel, values: Array) -> Array:
        return _on_grid(grid.seconds, labels.seconds[channel.rows], values, step_s) if long else values

    idle_bits = turns.idle_times(~np.isnan(on_grid(each, each.values))[by_time] for each in channels)

    def parts() -> Iterator[meters.Part]:
        for at, (channel, key, kind) in enumerate(zip(channels, keys, kinds, strict=True)):
            idle, idle_s = None, None
            if at in idle_bits:
                idle = np.zeros(len(by_time), bool)
                idle[by_time] = np.unpackbits(idle_bits[at], count=len(idle))
                idle_s = np.sort(grid.seconds[idle])
            load_kw = _in_kw(sheet, channel, labels.seconds[channel.rows], key, kind, step_s, idle_s, repairs)
            yield meters.Part(channel.name, on_grid(channel, load_kw), idle)

    load_kw, made_up_kw, names = meters.add_up(parts(), grid.seconds, asker)
    asker.notes += counters.notes_on(repairs)
    symbols = dict.fromkeys(next((name for name in units.OF_DEMAND if name.lower() == key), key) for key in keys)
    shown = ", ".join(symbols)
    used = (
        msg_n(
            '"{column}" is read in {unit}, from {n} meter',
            '"{column}" is read in {unit}, from {n} meters',
            len(set(names)),
            column=heading,
            unit=shown,
        )
        if long
        else msg('"{column}" is read in {unit}', column=heading, unit=shown)
    )
    no_customers = (dialect.demand and not long) or len(idle_bits) > len(channels) / 2
    customers = None if no_customers else meters.customers_among([*dict.fromkeys(names)])
    if step_s >= DAY_S:
        hours, (load_kw, made_up_kw) = totals.as_hours(grid, np.array([load_kw, made_up_kw]), step_s, asker)
        return Demand(hours, load_kw, made_up_kw, heading, used, customers, False)
    return Demand(grid, load_kw, made_up_kw, heading, used, customers, bool({"running", "daily"} & set(kinds)))


def _in_kw(
    sheet: Sheet,
    channel: Channel,
    seconds: Seconds,
    unit: str,
    kind: str,
    step_s: int,
    idle_s: Seconds | None,
    repairs: Counter[str],
) -> Array:
    if unit in units.POWER:
        load_kw = units.POWER[unit] * channel.values
    elif kind == "running" and idle_s is not None:
        load_kw = units.ENERGY[unit] * counters.rate_in_turns(seconds, channel.values, idle_s, step_s, repairs)
    elif kind in ("running", "daily"):
        load_kw = units.ENERGY[unit] * counters.rate_of(seconds, channel.values, kind, repairs)
    else:
        load_kw = (
            units.ENERGY[unit]
            * channel.values
            * 3600
            / (totals.durations_s(seconds, step_s) if step_s >= DAY_S else lengths_s(seconds, step_s))
        )
    slight = (load_kw < 0) & (load_kw > -0.01 * np.nanmax(load_kw, initial=0))
    load_kw[slight] = 0
    repairs["negatives"] += int(slight.sum())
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


def _in_service(labels: Labels, load_kw: Array, asker: Asker) -> NDArray[np.bool_]:
    """Which rows are kept: not those of the days before the first value, or after the last."""
    day = labels.seconds // DAY_S
    known, used = day[~np.isnan(load_kw)], day[load_kw > 0]
    kept = (day >= known.min()) & (day <= known.max()) if labels.dated else np.ones(len(day), bool)
    if (blank := len(np.unique(day[~kept]))) > 1:
        asker.notes.append(
            msg("Days with no values, at the file's ends, were passed over: {count}.", count=words.fixed(blank))
        )
    if (idle := len(np.unique(known)) - len(np.unique(used))) >= _IDLE_DAYS:
        asker.notes.append(
            joined(
                msg("Days with no demand at all were kept as they are: {count}.", count=words.fixed(idle)),
                advice("Empty them if the meter was off."),
            )
        )
    return kept

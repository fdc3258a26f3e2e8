"""A log of a weak grid: a list of cuts, a series of on and off, or a log of the voltage."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from mgcore import words
from mgcore.errors import InputError
from mgcore.hours import DAYS, Array
from mgcore.language import advice, joined, msg, msg_n
from mgcore.readers.tables.asking import Asker
from mgcore.readers.tables.dates import DAY_S
from mgcore.readers.tables.labels import labels_of
from mgcore.readers.tables.numbers import require_range, to_numbers
from mgcore.readers.tables.outage_list import Spells, list_sheet, read_spells, says
from mgcore.readers.tables.reading import Reading, clock_name, span_of
from mgcore.readers.tables.shapes import table_of
from mgcore.readers.tables.sheet import Sheet, named_column
from mgcore.readers.tables.units import plain, tokens

FEWEST_DAYS, MOST_DAYS = 7, 20 * 366
NEARLY_A_YEAR_DAYS = 335  # a list of cuts that spans this much is taken to cover a whole year
LOWEST_VOLTAGE = 0.7  # assumed, as a share of the usual voltage: below it an inverter treats the grid as off
_MINUTES = 1440
_VOLTAGE_LOG = msg("Log of the voltage")
_STATES = {
    **dict.fromkeys(("on", "up", "restored", "available", "ok", "ligado", "encendido", "marche"), 1.0),
    **dict.fromkeys(("off", "down", "out", "outage", "cut", "blackout", "coupure", "corte", "desligado"), 0.0),
}
_ANSWERS = {
    **dict.fromkeys(("yes", "true", "oui", "sim", "si", "y"), 1.0),
    **dict.fromkeys(("no", "false", "non", "nao", "n"), 0.0),
}
_VOLTAGE = {"v", "vac", "volt", "volts", "voltage", "tension", "tensao", "voltaje"}
_ABOUT_THE_GRID = {"grid", "mains", "status", "state", "utility", "event", "etat", "estado", "reseau", "rede"}


class _Log(NamedTuple):
    first_day: int  # since the start of 1970
    on: Array  # by day and minute
    zone_h: float | None
    format: str
    columns: str


def read_outages(text: str, asker: Asker) -> Reading:
    listed = list_sheet(text)
    log = _from_spells(read_spells(listed, asker), asker) if listed else _from_series(table_of(text, asker), asker)
    days = pd.DatetimeIndex(pd.to_datetime(log.first_day + np.arange(len(log.on)), unit="D"))
    figures: dict[str, float | None] = {
        "hours_a_day": 24 * float(log.on.mean()),
        "cuts_a_year": _cuts_in(log.on) * (1 if len(days) in (DAYS, DAYS + 1) else DAYS / len(days)),
    }
    reading = Reading(log.format, log.columns, clock_name(log.zone_h), span_of(days), figures, {}, asker.notes)
    if len(days) < FEWEST_DAYS:
        reading.refusal = msg(
            "The log covers only {days} of the {needed} days that are needed. "
            "Record it for longer, or give the hours per day with grid power instead.",
            days=len(days),
            needed=FEWEST_DAYS,
        )
        return reading
    year = _as_a_year(log.on, days, asker)
    share_on = year.reshape(-1, 60).mean(axis=1).round(9).tolist()
    reading.values = {"series": {"share_on": share_on, "cuts_a_year": _cuts_in(year), "utc_offset_h": log.zone_h}}
    return reading


def _cuts_in(on: Array) -> int:
    return int((np.diff((on.ravel() < 1).astype(np.int8), prepend=0) > 0).sum())


def _require_span(days: int) -> None:
    if days > MOST_DAYS:
        raise InputError(
            msg("The file's dates span {years} years. Check the first and the last.", years=words.fixed(days / 365.25))
        )


def _from_spells(spells: Spells, asker: Asker) -> _Log:
    first_day = int(spells.starts_s.min() // DAY_S)
    days = int(max(spells.starts_s.max() // DAY_S + 1, spells.ends_s.max() // DAY_S) - first_day)
    _require_span(days)
    if NEARLY_A_YEAR_DAYS <= days < DAYS:
        new_year = pd.Timestamp(first_day, unit="D").day_of_year - 1
        first_day, days = first_day - min(new_year, DAYS - days), DAYS
    starts, ends = (np.rint(seconds / 60).astype(np.int64) - _MINUTES * first_day for seconds in spells[:2])
    changes = np.zeros((days + 2) * _MINUTES, np.int32)
    np.add.at(changes, starts, 1)
    np.add.at(changes, np.maximum(ends, starts + (spells.ends_s > spells.starts_s)), -1)
    inside = changes.cumsum().reshape(-1, _MINUTES) > 0
    inside[0] |= inside[days]  # the log is repeated, so what passes its last midnight comes in at its first
    order = np.argsort(starts, kind="stable")
    if overlaps := int((starts[order][1:] < np.maximum.accumulate(ends[order])[:-1]).sum()):
        asker.notes.append(
            msg(
                "Rows that overlap an earlier one were joined to it, so no time counts twice: {count}.",
                count=words.fixed(overlaps),
            )
        )
    kind = msg("List of cuts") if spells.are_cuts else msg("List of the times with power")
    return _Log(first_day, (inside[:days] != spells.are_cuts).astype(np.float32), spells.zone_h, kind, spells.columns)


def _from_series(sheet: Sheet, asker: Asker) -> _Log:
    """Each row holds until the next."""
    labels = labels_of(sheet, asker)
    steps = np.diff(minutes := np.unique(labels.seconds // 60))
    if len(steps) == 0 or not (minutes % _MINUTES).any():
        raise InputError(
            msg(
                "The log has no times of day. Give the start and end of each power cut, or else the hours per day with "
                "grid power (utility.hours_a_day)."
            )
        )
    cells, step = sheet.column(_state_column(sheet, labels.places, asker)), int(np.median(steps))
    values, kind = _states(cells, sheet, asker)
    on = pd.Series(values, labels.seconds // 60).groupby(level=0).min().to_numpy()
    is_events = (np.diff(on) != 0).mean() > 0.8 or (abs(steps - step) <= 1).mean() < 0.5
    minutes = minutes - step * (labels.says_end or asker.options.labels == "end") * (not is_events)
    first_day, last_day = minutes[0] // _MINUTES, (minutes[-1] + (1 if is_events else step) - 1) // _MINUTES
    _require_span(last_day - first_day)
    every = np.arange(first_day * _MINUTES, (last_day + 1) * _MINUTES)
    row = np.searchsorted(minutes, every, "right") - 1
    by_minute = on[row].astype(np.float32)
    if is_events:
        by_minute[row < 0] = 1 - on[0]
    else:
        lasts = np.append(np.where(steps > 1.5 * step + 1, step, steps), step)
        by_minute[(row < 0) | (every >= (minutes + lasts)[row])] = np.nan
        within = (every >= minutes[0]) & (every < minutes[-1])
        _settle_gaps(by_minute, within, kind == _VOLTAGE_LOG and np.nanmin(on) == 1, asker)
    by_day = pd.DataFrame(by_minute.reshape(-1, _MINUTES)).ffill().bfill().fillna(1)
    return _Log(int(first_day), by_day.to_numpy(), labels.zone_h, kind, f'"{cells.name}"')


def _settle_gaps(on: Array, within: np.ndarray, never_low: bool, asker: Asker) -> None:
    """A logger that runs on the grid records nothing in a cut."""
    if not (gaps := np.isnan(on) & within).any():
        return
    hours = gaps.sum() / 60
    question = msg_n(
        'The log has no readings for {n} hour. Were those cuts ("zero"), or are they unknown ("fill")?',
        'The log has no readings for {n} hours. Were those cuts ("zero"), or are they unknown ("fill")?',
        hours,
        n=words.short(hours),
    )
    likely = "zero" if never_low else "fill" if gaps.mean() < 0.05 else None
    if asker.resolve("gaps", question, ("fill", "zero"), likely) == "zero":
        on[gaps] = 0


def _state_column(sheet: Sheet, time_places: list[int], asker: Asker) -> int:
    if asker.options.column:
        return named_column(sheet, asker.options.column)
    names = {at: str(sheet.column(at).name) for at in sheet.cells if at not in time_places and any(sheet.cells[at])}
    likely = [
        at
        for at, name in names.items()
        if (_VOLTAGE | _ABOUT_THE_GRID) & {*tokens(name)} or says(name, "on") or says(name, "off")
    ]
    if not (places := likely or list(names)):
        raise InputError(
            msg(
                'No column says when the grid was on. Name two columns "start" and "end" for a list of power cuts, '
                'or add a column with "on" and "off", or with the voltage.'
            )
        )
    if places[1:]:
        asker.refuse("column", msg("Which column shows whether the grid was on?"), [names[at] for at in places])
    return places[0]


def _states(cells: pd.Series, sheet: Sheet, asker: Asker) -> tuple[Array, str]:
    """1 where the grid is on, 0 where it is off and NaN where that is not known; and the kind of log."""
    name, series = str(cells.name), msg("Series of on and off")
    counts_cuts = says(name, "off") and not says(name, "on")
    said = {cell: [_STATES[word] for word in tokens(cell) if word in _STATES] for cell in cells.unique()[:1000]}
    if any(said.values()):
        states = cells.map(lambda cell: (said.get(cell) or [np.nan])[-1]).to_numpy(float)
        if (bad := np.isnan(states) & (cells != "").to_numpy(bool)).any():
            raise InputError(
                msg(
                    'Line {line}: "{column}" is "{cell}". Write "on" or "off".',
                    line=cells.index[bad][0],
                    column=name,
                    cell=cells[bad].iloc[0][:30],
                )
            )
        return states, series
    if all(plain(cell) in _ANSWERS or not cell for cell in said):
        values = cells.map(lambda cell: _ANSWERS.get(plain(cell), np.nan)).to_numpy(float)
    else:
        values = to_numbers(cells, asker, sheet.delimiter)
    if np.isnan(values).all():
        raise InputError(msg('"{column}" has no values.', column=name))
    if np.nanmax(values) <= 1 or not (_VOLTAGE & {*tokens(name)} or asker.options.unit == "V"):
        if np.nanmax(values) > 1:
            raise InputError(
                msg(
                    '"{column}" has values above 1. Write 1 or 0, or "on" or "off". '
                    'If it is a voltage, put "V" in its heading.',
                    column=name,
                )
            )
        require_range(cells, values, 0, 1, "")
        return 1 - values if counts_cuts else values, series
    require_range(cells, values, 0, 40_000, "V")
    lowest_v = LOWEST_VOLTAGE * np.median(values[values > np.nanquantile(values, 0.999) / 2])
    asker.notes.append(
        msg(
            "The grid is taken as off below {volts} V, which is 70 % of its usual voltage (assumed).",
            volts=words.fixed(lowest_v),
        )
    )
    return np.where(np.isnan(values), np.nan, values >= lowest_v), _VOLTAGE_LOG


def _as_a_year(on: Array, days: pd.DatetimeIndex, asker: Asker) -> Array:
    """365 days from 1 January. A shorter log is repeated, and keeps its own place in the calendar."""
    kept = ~((days.month == 2) & (days.day == 29)) | (len(days) <= DAYS)
    if (year := asker.options.year) is not None:
        if (kept := kept & (days.year == year)).sum() < FEWEST_DAYS:
            raise InputError(
                msg(
                    "The log has no year {year}. It runs from {first} to {last}.",
                    year=year,
                    first=days[0].year,
                    last=days[-1].year,
                )
            )
    elif kept.sum() > DAYS:
        asker.notes.append(
            joined(
                msg("The last 365 days are used."),
                advice("Choose a calendar year with {option}.", option=asker.flag("year")),
            )
        )
    used = np.flatnonzero(kept)[-DAYS:]
    if len(used) < DAYS:
        asker.notes.append(
            msg(
                "The log covers only {days} days, and is repeated to fill the year. Other seasons may have more cuts.",
                days=len(used),
            )
        )
    first = days[used[0]]
    place = first.day_of_year - 1 - (first.is_leap_year and first.month > 2)
    return np.roll(on[np.resize(used, DAYS)], place, axis=0).astype(float)

"""From rows at any step, over any period, to the model's 8,760 hours."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mgcore import words
from mgcore.errors import InputError
from mgcore.hours import DAYS, DAYS_IN_MONTH, HOURS, Array, rotate
from mgcore.language import msg, msg_n
from mgcore.readers.tables.asking import Asker
from mgcore.readers.tables.dates import DAY_S, LEAP_YEAR, PLAIN_YEAR, Seconds
from mgcore.readers.tables.labels import MAX_YEARS, Labels

SHORT_GAP_H = 3
NEARLY_A_YEAR = 330  # days; fewer would leave out a season
_FIRST_DAY_OF_MONTH = np.append(0, DAYS_IN_MONTH.cumsum())
_CLOCK_CHANGE_MONTHS = (3, 4, 9, 10, 11)


@dataclass(frozen=True, eq=False)
class Timeline:
    """Rows on a grid of whole days of hours. The grid starts at `first_day`, on the file's clock."""

    step_s: int
    start_s: Seconds  # of each row, from the grid's start
    first_day: pd.Timestamp
    days: int
    late_h: float  # how much later than the grid's hours the intervals really are
    zone_h: float | None
    meaning: str  # a message that says what a row's time marks
    typical: bool  # pieced together from the months of several years

    @property
    def step_h(self) -> float:
        return self.step_s / 3600

    @property
    def dates(self) -> pd.DatetimeIndex:
        return pd.date_range(self.first_day, periods=self.days)

    def hourly(self, values: Array) -> Array:
        """The mean of each hour, from the rows that overlap it. NaN where none has a value."""
        known, hours = ~np.isnan(values), 24 * self.days
        hour, into_s = np.divmod(self.start_s[known], 3600)
        share = np.minimum(1, (3600 - into_s) / self.step_s)
        both, weights = np.append(hour, hour + 1), np.append(share, 1 - share)
        total = np.bincount(both, weights * np.tile(values[known], 2), hours + 1)[:hours]
        weight = np.bincount(both, weights, hours + 1)[:hours]
        return np.divide(total, weight, out=np.full(hours, np.nan), where=weight > 0)


def _steps_s(seconds: Seconds) -> Seconds:
    """From each different time to the next. `np.unique` would hash them, which is slow for millions."""
    steps_s = np.diff(np.sort(seconds)).astype(np.int64)
    return steps_s[steps_s > 0]


def step_of(labels: Labels) -> int:
    steps = _steps_s(labels.seconds)
    if not len(steps):
        raise InputError(msg("Every row has the same time. The file needs at least a day of values."))
    step_s = float(np.median(steps))
    return round(step_s / 60) * 60 if step_s >= 45 else round(step_s)


def timeline_of(labels: Labels, asker: Asker, centre_h: float | None = None) -> Timeline:
    """`centre_h`, where the format fixes it, is the time from a label to the middle of what it stands for."""
    step_s = step_of(labels)
    if step_s > 3600:
        raise InputError(
            msg(
                "The rows are {hours} hours apart. They must be at most one hour apart, or whole days apart.",
                hours=words.short(step_s / 3600),
            )
        )
    seconds = labels.seconds
    if labels.zone_h is None and labels.dated:
        seconds = on_standard_time(seconds, step_s, asker)
    meaning = msg("times mark what the format defines")
    if centre_h is None or asker.options.labels:
        ends = _labels_end(labels, seconds, step_s, asker)
        centre_h = (-0.5 if ends else 0.5) * step_s / 3600
        meaning = msg("times mark the end of each interval") if ends else msg("times mark the start of each interval")
    start_s = seconds + round(3600 * centre_h - step_s / 2)
    late_s = 0
    if step_s == 3600:  # keep hourly values as they are, and remember how far off the hour they lie
        turn = np.exp(2j * np.pi * (start_s % 3600) / 3600).mean()
        late_s = round(np.angle(turn) / np.pi * 1800)
        late_s = -1800 if abs(late_s) == 1800 else late_s
        start_s = ((start_s - late_s + 1800) // 3600) * 3600
    if typical := _is_typical(start_s, step_s):
        start_s = _in_one_year(start_s)
    require_compact(start_s, step_s, labels)
    if repeats := len(start_s) - 1 - len(_steps_s(start_s)):
        if repeats > len(start_s) / 2 + 1:
            raise InputError(
                msg("Most dates and times appear in several rows. Give one row for each time, from one meter or site.")
            )
        line = labels.lines[int(pd.Series(start_s).duplicated().argmax())]
        asker.notes.append(
            msg(
                "Rows that repeat a time were averaged: {count}, the first in line {line}.",
                count=words.fixed(repeats),
                line=line,
            )
        )
    first_s = start_s.min() // DAY_S * DAY_S
    days = int((start_s.max() - first_s) // DAY_S + 1)
    return Timeline(
        step_s, start_s - first_s, pd.Timestamp(first_s, unit="s"), days, late_s / 3600, labels.zone_h, meaning, typical
    )


def _labels_end(labels: Labels, seconds: Seconds, step_s: int, asker: Asker) -> bool:
    if asker.options.labels or labels.says_end:
        return asker.options.labels != "start"

    def spans_days(first_s: float, last_s: float) -> bool:
        return first_s % DAY_S == step_s and last_s % DAY_S == 0

    first_s, last_s, zone_s = int(seconds.min()), int(seconds.max()), 3600 * (labels.zone_h or 0)
    whole_utc_days = zone_s != 0 and spans_days(first_s - zone_s + step_s, last_s - zone_s + step_s)
    # In summer time, the clock's midnight is not that of standard time.
    as_written = spans_days(*labels.written_s or (0, 0))
    if as_written and spans_days(first_s + step_s, last_s + step_s):
        question = msg(
            "The times run from 01:00 to midnight in summer time. Does each mark the start or the end of its hour?"
        )
        return asker.resolve("labels", question, ("start", "end"), "start") == "end"
    if ends := not whole_utc_days and (as_written or spans_days(first_s, last_s)):
        asker.notes.append(
            msg("The times run from one step past midnight to midnight, so each was taken as the end of its interval.")
        )
    return ends


def on_standard_time(seconds: Seconds, step_s: int, asker: Asker) -> Seconds:
    """Undo daylight saving, if an hour goes missing and comes twice by turns, on Sunday nights."""
    if seconds[-1] < seconds[0]:
        return on_standard_time(seconds[::-1], step_s, asker)[::-1]
    jumps_s = np.diff(seconds) - step_s
    at = np.flatnonzero(abs(jumps_s) == 3600)
    when = pd.to_datetime(seconds[at + 1], unit="s")
    at = at[(when.day_of_week == 6) & (when.hour <= 4) & when.month.isin(_CLOCK_CHANGE_MONTHS)]
    if len(at) < 2 or not np.diff(jumps_s[at]).all():
        return seconds
    ahead_s = np.zeros_like(seconds)
    ahead_s[at + 1] = jumps_s[at]
    ahead_s = ahead_s.cumsum()
    asker.notes.append(
        msg("The clock changes {count} times for daylight saving. Summer time was put back by an hour.", count=len(at))
    )
    return seconds - (ahead_s - ahead_s.min())


def _is_typical(seconds: Seconds, step_s: int) -> bool:
    """Whether this is one year pieced together from the months of several."""
    return (
        int(np.ptp(seconds)) > 400 * DAY_S
        and 360 <= len(seconds) * step_s / DAY_S <= 366
        and len(np.unique(_in_one_year(seconds))) > 0.99 * len(seconds)
    )


def _in_one_year(seconds: Seconds) -> Seconds:
    when = pd.to_datetime(seconds, unit="s")
    leap = ((when.month == 2) & (when.day == 29)).sum() > len(when) / 1000
    firsts = pd.date_range(f"{LEAP_YEAR if leap else PLAIN_YEAR}-01-01", periods=12, freq="MS").to_numpy(
        "datetime64[s]"
    )
    return firsts.astype(np.int64)[when.month - 1] + DAY_S * (when.day.to_numpy(np.int64) - 1) + seconds % DAY_S


def require_compact(start_s: Seconds, step_s: int, labels: Labels) -> None:
    if np.ptp(start_s) > min(MAX_YEARS * 366 * DAY_S, max(400 * DAY_S, 3 * len(start_s) * step_s)):
        line = labels.lines[int(abs(start_s - np.median(start_s)).argmax())]
        raise InputError(
            msg(
                "The times span {days} days. That period is mostly empty, or longer than {years} years. "
                "Check the date in line {line}.",
                days=words.fixed(np.ptp(start_s) / DAY_S),
                years=MAX_YEARS,
                line=line,
            )
        )


def year_of(
    timeline: Timeline, hourly: Array, days: NDArray[np.bool_], site_offset_h: float
) -> tuple[Array, float | None, list[str]]:
    """The year's values, the hours from UTC of their clock, and what was repaired."""
    table, dates, notes = hourly.reshape(-1, 24)[days].copy(), timeline.dates[days], []
    leap_day, shift_h = (dates.month == 2) & (dates.day == 29) & (len(dates) > 1), 0
    if not np.isnan(table[leap_day]).all():
        notes.append(msg("29 February was dropped."))
        if timeline.zone_h is not None:  # go to the site's clock first, so that it is the local day that goes
            shift_h = round(site_offset_h - timeline.zone_h)
            table = np.roll(table, shift_h)
    table, dates = table[~leap_day], dates[~leap_day]
    if len(table) > DAYS:  # a year that begins within a day ends within the same one
        fuller, other = sorted((table[0], table[DAYS]), key=lambda day: np.isnan(day).sum())
        table[0] = np.where(np.isnan(fuller), other, fuller)
    table, dates = table[:DAYS], dates[:DAYS]
    if (empty := np.isnan(table).all(axis=0)).any():
        raise InputError(
            msg(
                "No day has a value for {time}. The file needs at least one whole day.", time=f"{empty.argmax():02d}:00"
            )
        )
    table = _without_gaps(table, notes)
    year = np.full((DAYS, 24), np.nan)
    place = _FIRST_DAY_OF_MONTH[dates.month - 1] + dates.day - 1
    year[place] = table
    if len(table) < DAYS:
        _extend(year, table, int(place[0]))
        notes.append(
            msg_n(
                "The file lacks {n} day of the year, filled from its other days.",
                "The file lacks {n} days of the year, filled from its other days.",
                DAYS - len(table),
            )
            if len(table) >= NEARLY_A_YEAR
            else msg(
                "The file has only {days} of the year's days. They are repeated to fill it, "
                "so it has no seasons of its own.",
                days=len(table),
            )
        )
    if timeline.zone_h is None:
        return rotate(year.reshape(HOURS), timeline.late_h), None, notes
    return year.reshape(HOURS), timeline.zone_h + shift_h - timeline.late_h, notes


def _without_gaps(table: Array, notes: list[str]) -> Array:
    values = table.ravel()
    edges = np.flatnonzero(np.diff(np.isnan(values), prepend=False, append=False)).reshape(-1, 2)
    short_h = 0
    for start, stop in edges:
        if stop - start <= SHORT_GAP_H and start > 0 and stop < len(values):
            values[start:stop] = np.linspace(values[start - 1], values[stop], stop - start + 2)[1:-1]
            short_h += stop - start
    if short_h:
        notes.append(
            msg("Hours missing in short gaps were filled from their neighbours: {count}.", count=words.fixed(short_h))
        )
    table = values.reshape(-1, 24)
    if long_h := int(np.isnan(table).sum()):
        for column in table.T:
            known, empty = np.flatnonzero(~np.isnan(column)), np.flatnonzero(np.isnan(column))
            # Mirror the days before the gap, so that a long one is not one day over and over.
            before = np.searchsorted(known, empty) - 1
            depth = empty - np.where(before >= 0, known[before], -1) - 1
            column[empty] = column[known[np.where(before >= 0, before - depth, depth) % len(known)]]
        notes.append(
            msg(
                "Hours missing in long gaps or at the ends were copied from nearby days: {count}.",
                count=words.fixed(long_h),
            )
        )
    return table


def _extend(year: Array, table: Array, first: int) -> None:
    """Repeat the file's days. From eight weeks up, only whole weeks, so that weekdays keep their share."""
    cycle = len(table) // 7 * 7 if len(table) >= 56 else len(table)
    for later in range(len(table), DAYS):
        year[(first + later) % DAYS] = table[later % cycle]

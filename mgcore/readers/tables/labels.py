"""When each row of a table is: from a column of times, from the date's parts, or from the count of rows."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from mgcore import words
from mgcore.errors import InputError
from mgcore.hours import Array
from mgcore.language import joined, msg, msg_n
from mgcore.readers.tables import dates
from mgcore.readers.tables.asking import Asker
from mgcore.readers.tables.dates import DAY_S, LEAP_YEAR, PLAIN_YEAR, Seconds
from mgcore.readers.tables.numbers import require_range, to_numbers
from mgcore.readers.tables.sheet import Sheet, is_value, some
from mgcore.readers.tables.steps import STEPS_MIN, step_by_rhythm
from mgcore.readers.tables.units import plain, tokens

_PARTS = {
    "year": ("year|yr|yyyy|annee|ano", 1900, 2200),
    "month": ("month|mo|mm|mois|mes", 1, 12),
    "day": ("day|dy|dd|jour|dia", 1, 31),
    "day_of_year": ("doy|dayofyear", 1, 366),
    "hour": ("hour|hr|hh|h|hourending|hourofday|heure|hora|(?:hour|heure|hora)(?:utc|gmt|local|locale)", 0, 24),
    "minute": ("minute|min|minuto", 0, 60),
}
_COUNTER = "hours?|hr|h|minutes?|min|index|id|n|no|row|step|timestep|t|time|periods?|houroftheyear|hourofyear"
_SAYS_END = {"end", "ending", "periodend", "fin", "fim", "final", "hasta"}
MAX_YEARS = 50
_EXCEL_DAYS_AT_1970 = 25_569


@dataclass
class Labels:
    seconds: Seconds
    places: list[int]  # the columns that say when
    zone_h: float | None = None  # None is the site's own clock
    dated: bool = True
    says_end: bool = False
    lines: pd.Index = field(default_factory=lambda: pd.Index([]))
    written_s: tuple[int, int] | None = None  # the first and the last, as the clock showed them


def parts_of(sheet: Sheet) -> dict[str, int]:
    """The columns that hold a year, a month and so on, by their headings."""
    return {
        part: place
        for part, (pattern, *_) in _PARTS.items()
        for place, heading in enumerate(sheet.headings)
        if re.fullmatch(pattern, plain(heading))
    }


def labels_of(sheet: Sheet, asker: Asker, step_min: int | None = None) -> Labels:
    """`step_min` is the format's own, for a table with no times."""
    parts = parts_of(sheet)
    kinds = {place: kind_of_column(sheet, place) for place in sheet.cells}
    labels = _from_text(sheet, kinds, parts, asker) or _from_parts(sheet, parts, asker) or _from_serials(sheet, asker)
    labels = labels or _from_count(sheet, asker, step_min)
    headings = " ".join(sheet.headings[place] for place in labels.places)
    if labels.zone_h is None and (zone := re.search(r"(?i)(?:utc|gmt)\s*(?:[+-][\d:]+)?|\([+-]\d\d:\d\d\)", headings)):
        labels.zone_h = float(np.nan_to_num(dates.zone_h(zone[0])))
    if asker.options.file_utc_offset is not None:
        labels.zone_h = asker.options.file_utc_offset
    # A year with no number of its own may end at "Jan 1 0:00".
    if (
        len(seconds := labels.seconds) > 24
        and 363 * DAY_S < seconds[-2] - seconds[-1] < 366 * DAY_S
        and seconds[-1] < seconds[0] < seconds[1]
    ):
        seconds[-1] = (seconds[-2] // DAY_S + 1) * DAY_S
    # So may each day end at "0:00" under its own date.
    midnights = np.flatnonzero(seconds % DAY_S == 0)
    back_s = seconds[midnights - 1] - seconds[midnights]
    if len(midnights) and midnights[0] and ((back_s >= DAY_S - 3600) & (back_s < DAY_S)).all():
        seconds[midnights] += DAY_S
        labels.written_s = None
    labels.written_s = labels.written_s or (int(seconds.min()), int(seconds.max()))
    labels.says_end |= bool(_SAYS_END & set(tokens(headings)))
    labels.places = sorted({*labels.places, *parts.values(), *(place for place, kind in kinds.items() if kind)})
    labels.lines = sheet.cells.index
    return labels


def kind_of_column(sheet: Sheet, place: int) -> str:
    cells = sheet.cells[place]
    kinds = Counter(dates.kind_of(cell) for cell in cells.iloc[:: max(1, len(cells) // 25) | 1][:30])
    return kinds.most_common(1)[0][0]


def _part(sheet: Sheet, parts: dict[str, int], name: str, asker: Asker) -> Array:
    cells = sheet.column(parts[name])
    values = to_numbers(cells, asker, sheet.delimiter)
    require_range(cells, values, *_PARTS[name][1:], "", gaps=False)
    return values


def _time_of_day_s(sheet: Sheet, parts: dict[str, int], asker: Asker) -> Seconds:
    seconds = np.zeros(len(sheet.cells))
    for name, scale in (("hour", 3600), ("minute", 60)):
        if name in parts and kind_of_column(sheet, parts[name]) == "clock":
            seconds += dates.parse_stamps(sheet.column(parts[name]), asker)[0] - DAY_S * dates.day_number(
                PLAIN_YEAR, 1, 1
            )
        elif name in parts:
            values = _part(sheet, parts, name, asker)
            hundredths = np.round(100 * (values % 1))
            # 6.30 is half past six, if nothing comes between 6.59 and 7.
            as_clock = name == "hour" and 30 in hundredths and hundredths.max() < 60
            seconds += scale * (values // 1 + hundredths / 60 if as_clock else values)
    return seconds.round().astype(np.int64)


def _from_text(sheet: Sheet, kinds: dict[int, str], parts: dict[str, int], asker: Asker) -> Labels | None:
    stamps, days, clocks = ([at for at, kind in kinds.items() if kind == name] for name in ("stamp", "date", "clock"))
    for at in list(stamps):  # a workbook writes a plain date with a time of midnight
        if (clocks or "hour" in parts) and sheet.cells[at].str.endswith(" 00:00:00").all():
            stamps.remove(at)
            days.insert(0, at)
    if stamps:
        place = min(
            stamps, key=lambda at: ("local" in plain(sheet.headings[at]), "start" not in plain(sheet.headings[at]))
        )
        return _from_stamps(sheet.column(place), [place], asker)
    if days and clocks:
        both = sheet.column(days[0]).str.replace(r" 00:00:00$", "", regex=True) + " " + sheet.column(clocks[0])
        return _from_stamps(both, [days[0], clocks[0]], asker)
    if days:
        seconds = dates.parse_stamps(sheet.column(days[0]), asker)[0] + _time_of_day_s(sheet, parts, asker)
        return Labels(seconds, [days[0], *parts.values()])
    if clocks and (numbered := _days_as_numbers(sheet)) is not None:
        day_s = DAY_S * (sheet.column(numbered).astype(np.int64).to_numpy() - _EXCEL_DAYS_AT_1970)
        return Labels(day_s + _time_of_day_s(sheet, {"hour": clocks[0]}, asker), [numbered, clocks[0]])
    if clocks and "day" not in parts:
        seconds = dates.parse_stamps(sheet.column(clocks[0]), asker)[0]
        passed_midnight = np.diff(seconds, prepend=seconds[0]) < -DAY_S / 2
        return Labels(seconds + DAY_S * passed_midnight.cumsum(), clocks[:1], dated=False)
    if clocks:
        parts["hour"] = clocks[0]
    return None


def _days_as_numbers(sheet: Sheet) -> int | None:
    """The place of a column of dates that a spreadsheet has saved as whole numbers."""
    dated = (at for at, heading in enumerate(sheet.headings) if re.search(r"(?i)date|\bdata\b|fecha|yy", heading))
    return next((at for at in dated if sheet.column(at).str.fullmatch(r"[3-6]\d{4}").all()), None)


def _from_stamps(cells: pd.Series, places: list[int], asker: Asker) -> Labels:
    seconds, zone_h, written_s = dates.parse_stamps(cells, asker)
    return Labels(seconds, places, zone_h, written_s=(int(written_s.min()), int(written_s.max())))


def _from_parts(sheet: Sheet, parts: dict[str, int], asker: Asker) -> Labels | None:
    monthly = (
        "month" in parts and not {"day", "day_of_year", "hour"} & set(parts) and len(sheet.cells) <= 12 * MAX_YEARS
    )
    if not (by_month := monthly or {"month", "day"} <= set(parts)) and "day_of_year" not in parts:
        return None
    month = _part(sheet, parts, "month", asker) if by_month else np.ones(len(sheet.cells))
    day = np.ones(len(month)) if monthly else _part(sheet, parts, "day" if by_month else "day_of_year", asker)
    leap = ((month == 2) & (day == 29)).any() or day.max() == 366
    year = (
        _part(sheet, parts, "year", asker) if "year" in parts else np.full(len(day), LEAP_YEAR if leap else PLAIN_YEAR)
    )
    first = pd.to_datetime(pd.DataFrame({"year": year.astype(int), "month": month.astype(int), "day": 1}))
    if by_month and (bad := day > first.dt.days_in_month.to_numpy()).any():
        raise InputError(
            msg(
                "Line {line}: that month has no day {day}.",
                line=sheet.cells.index[int(bad.argmax())],
                day=float(day[bad][0]),
            )
        )
    seconds = first.to_numpy("datetime64[s]").astype(np.int64) + DAY_S * (day.astype(np.int64) - 1)
    return Labels(seconds + _time_of_day_s(sheet, parts, asker), list(parts.values()))


def _from_serials(sheet: Sheet, asker: Asker) -> Labels | None:
    """A spreadsheet's day numbers, or Unix time."""
    for place, heading in enumerate(sheet.headings):
        if re.search("time|date|data|fecha|epoch|unix", heading, re.IGNORECASE) or (place == 0 and not heading):
            cells = sheet.column(place)
            if cells.iloc[:20].str.fullmatch(r"[3-6]\d{4}(?:[.,]\d+)?").all() and (heading or len(sheet.headings) > 1):
                days = to_numbers(cells, asker, ";")
                why = msg("The column was read as a spreadsheet's day numbers.")
                require_range(cells, days, 20_000, 80_000, "", gaps=False, why=why)
                return Labels(((days - _EXCEL_DAYS_AT_1970) * 1440).round().astype(np.int64) * 60, [place])
            if (
                cells.iloc[:20].str.fullmatch(r"(?:19|20)\d\d[01]\d[0-3]\d(?:[012]\d)?").all()
                and cells.str.len().nunique() == 1
            ):
                stamps = (
                    cells.str[:4]
                    + "-"
                    + cells.str[4:6]
                    + "-"
                    + cells.str[6:8]
                    + " "
                    + cells.str[8:].str.zfill(2)
                    + ":00"
                )
                day_s = dates.parse_stamps(stamps, asker)[0]
                return Labels(day_s + _time_of_day_s(sheet, parts_of(sheet), asker), [place])
            if cells.iloc[:20].str.fullmatch(r"1\d{9}(?:\d{3})?(?:\.\d+)?").all():
                seconds = to_numbers(cells, asker)
                seconds /= 1000 if seconds[0] > 1e11 else 1
                require_range(cells, seconds, 1e9, 4e9, "", gaps=False, why=msg("The column was read as Unix time."))
                return Labels(seconds.astype(np.int64), [place], 0.0)
    return None


def _from_count(sheet: Sheet, asker: Asker, step_min: int | None) -> Labels:
    rows, filled = len(sheet.cells), [at for at in sheet.cells if (sheet.cells[at] != "").any()]
    counters = [
        at for at in filled[:-1] if re.fullmatch(_COUNTER, plain(sheet.headings[at])) or _counts(sheet.cells[at])
    ]
    fits = [step for step in STEPS_MIN for days in (1, 365, 366) if rows * step == days * 1440]
    if counters and re.match("h", plain(sheet.headings[counters[0]])) and _counts(sheet.cells[counters[0]]):
        fits = [60]
    step_min = asker.options.step_min or step_min
    if not step_min:
        values = [at for at in filled if at not in counters and all(map(is_value, some(sheet.cells[at])))]
        step_min = 60 if fits == [60] else _asked_step(sheet, values, fits[0] if fits else None, asker)
    order = np.arange(rows)
    if counters and _counts(sheet.cells[counters[0]]) and sheet.cells[counters[0]].str.fullmatch(r"\d{1,7}").all():
        numbers = sheet.cells[counters[0]].to_numpy(object).astype(int)
        if len(np.unique(numbers)) > 0.9 * rows:  # so that a missing row leaves a gap
            order = numbers - numbers.min()
    year = LEAP_YEAR if rows * step_min == 366 * 1440 else PLAIN_YEAR
    return Labels(int(DAY_S * dates.day_number(year, 1, 1)) + 60 * step_min * order, counters, dated=False)


def _asked_step(sheet: Sheet, places: list[int], likely: int | None, asker: Asker) -> int:
    """In minutes. At the `likely` step the rows make one day or one year."""
    rows, rhythm = len(sheet.cells), None
    if rows in (12, 52, 53, 365, 366):
        raise InputError(
            msg(
                "The file has no times, and {rows} rows, as many as a year has months, weeks or days. "
                "Add a column with the date or time of each row.",
                rows=rows,
            )
        )
    if places:
        with suppress(InputError):  # it is said later, if this column is used
            values = to_numbers(sheet.column(places[0]), asker, sheet.delimiter)
            rhythm = step_by_rhythm(values, tuple(step for step in STEPS_MIN if step >= (likely or 0)))
    question = msg_n(
        "The file has no times, and {n} row (a day has 24 hours, a year 8,760). How many minutes is each?",
        "The file has no times, and {n} rows (a day has 24 hours, a year 8,760). How many minutes is each?",
        rows,
    )
    if rhythm is None or rhythm == likely:
        return asker.resolve("step_min", question, STEPS_MIN, likely)
    repeats = msg(
        "Its values repeat every {rows} rows, which fits {minutes} minutes.",
        rows=words.fixed(1440 // rhythm),
        minutes=rhythm,
    )
    question = joined(question, repeats)
    return asker.resolve("step_min", question, STEPS_MIN, None if asker.stops_for_doubts(3) else likely, [rhythm])


def _counts(cells: pd.Series) -> bool:
    first = cells.iloc[:20]
    return bool(first.str.fullmatch(r"\d{1,7}").all()) and set(np.diff(first.to_numpy(object).astype(int))) in (
        {1},
        {-1},
    )

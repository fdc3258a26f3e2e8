"""Dates and times of day, as people and loggers write them."""

import datetime as dt
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mgcore.errors import InputError
from mgcore.language import msg
from mgcore.readers.tables.asking import Asker
from mgcore.readers.tables.units import tokens

Seconds = NDArray[np.int64]  # since the start of 1970, on some clock
DAY_S = 86_400
PLAIN_YEAR, LEAP_YEAR = 2018, 2020  # for dates that have no year

_CLOCK = r"\d{1,2}(?:[:h.]\d\d(?:[:.]\d\d(?:[.,]\d+)?)?(?:\s*[ap]\.?m\.?)?|\s*[ap]\.?m\.?)"
_ZONE = r"z|(?:utc|gmt)?\s*[+-]\d\d?(?::?\d\d)?|utc|gmt"
_STAMP = rf"(?i)^(?P<date>.*?)(?:(?:^|[\st_]+)(?P<clock>{_CLOCK})\s*(?P<zone>{_ZONE})?)?$"
_COMPACT = r"^((?:19|20)\d\d)(\d\d)(\d\d)[:T_ ]?([012]\d):?(\d\d)(?:\d\d)?"
_ORDERS = {"day-first": (2, 1, 0), "month-first": (2, 0, 1), "year-first": (0, 1, 2)}
# English, French, Portuguese and Spanish. Any start of three letters or more will do.
_MONTH_NAMES = (
    "january janvier janeiro enero",
    "february fevrier fevereiro febrero",
    "march mars marco marzo",
    "april avril abril",
    "may mai maio mayo",
    "june juin junho junio",
    "july juillet julho julio",
    "august aout agosto",
    "september septembre setembro septiembre setiembre",
    "october octobre outubro octubre",
    "november novembre novembro noviembre",
    "december decembre dezembro diciembre",
)
_EPOCH = dt.date(1970, 1, 1).toordinal()


class Stamps(NamedTuple):
    seconds: Seconds
    zone_h: float | None  # the hours from UTC of their clock, if they state one
    written_s: Seconds  # as the clock showed them, in summer time too


def month_named(word: str) -> int:
    """From 1; zero if it is no month's name."""
    word = "".join(tokens(word))
    found = [at for at, names in enumerate(_MONTH_NAMES, 1) if any(name.startswith(word) for name in names.split())]
    return found[0] if len(word) >= 3 and len(found) == 1 else 0


def kind_of(cell: str) -> str:
    """'stamp' (a date and a time), 'date', 'clock', or nothing."""
    if re.fullmatch(_COMPACT + "Z?", cell):
        return "stamp"
    if re.fullmatch(r"(?:19|20)\d\d[-/](?:0\d|1[0-2])|[01]?\d[-/](?:19|20)\d\d", cell):
        return "date"
    found = re.match(_STAMP, cell) if len(cell) < 60 else None
    if not found or re.fullmatch(
        r"[-+]?[\d ]*[.,]?\d*(?:e[-+]?\d+)?|\d{1,3}(\.\d{3})+(,\d*)?|[\d,]+\.\d+", cell, re.IGNORECASE
    ):
        return ""
    worded = re.search(r"[^\W\d]{3}", found["date"]) and not re.search(r"\d[-/.]\d+[-/.]\d", found["date"])
    if worded and not any(map(month_named, re.findall(r"[^\W\d]+", found["date"]))):
        return ""  # a name with a number, such as "Meter 12"
    dated = bool(
        re.search(r"\d[-/. ]+\w+[-/. ,]+\d|\d/\d|[^\W\d]{3}\W+\d|\d\W+(?:de )?[^\W\d]{3}", found["date"], re.IGNORECASE)
    )
    return ("stamp" if dated else "" if found["date"] else "clock") if found["clock"] else "date" * dated


def parse_stamps(cells: pd.Series, asker: Asker) -> Stamps:
    """Zones that vary are brought to the one that is furthest behind, which is standard time."""
    import pyarrow as pa
    import pyarrow.compute as pc

    row_of, different = pd.factorize(cells)  # many meters share each time
    text = pc.replace_substring_regex(pa.array(different), "[\u00a0\u202f]", " ")
    text = pc.replace_substring_regex(text, _COMPACT, r"\1-\2-\3 \4:\5")  # pandas would do this one row by row
    parts = pc.extract_regex(pc.replace_substring(text, "\n", " "), _STAMP)

    def each(name: str, parse: Callable[[list[str]], list[Any]]) -> NDArray:
        # A log has few different dates and times of day, so each is parsed once.
        codes, different = pd.factorize(pc.struct_field(parts, name).to_pandas())
        values = np.array(parse(different.tolist()), float)[codes][row_of]
        if (bad := np.isnan(values)).any():
            row = int(bad.argmax())
            raise InputError(
                msg(
                    'Line {line}: "{cell}" is not a date and time. Write it like 2024-03-01 14:00.',
                    line=cells.index[row],
                    cell=cells.iloc[row][:40],
                )
            )
        return values

    seconds = DAY_S * each("date", lambda dates: _days(dates, len(cells), asker)) + each(
        "clock", lambda clocks: [*map(clock_s, clocks)]
    )
    zones_h = each("zone", lambda zones: [zone_h(zone) if zone else np.inf for zone in zones])
    written_s = seconds.round().astype(np.int64)
    if (unzoned := np.isinf(zones_h)).all():
        return Stamps(written_s, None, written_s)
    if unzoned.any():
        raise InputError(
            msg("Line {line} has no time zone, but other lines have one.", line=cells.index[int(unzoned.argmax())])
        )
    ahead_s = (3600 * (zones_h - zones_h.min())).round().astype(np.int64)
    return Stamps(written_s - ahead_s, float(zones_h.min()), written_s)


def zone_h(text: str) -> float:
    if not (found := re.search(r"([+-])(\d\d?):?(\d\d)?", text)):
        return 0.0
    hours = float(found[1] + "1") * (int(found[2]) + int(found[3] or 0) / 60)
    return hours if -12 <= hours <= 14 else np.nan


def clock_s(clock: str) -> float:
    hour, minute, second = map(int, [*re.findall(r"\d+", clock), 0, 0, 0][:3])
    if half := re.search(r"([ap])\.?m", clock, re.IGNORECASE):
        hour = hour % 12 + 12 * (half[1].lower() == "p") if hour <= 12 else 99
    seconds = 3600 * hour + 60 * minute + second
    return seconds if seconds <= DAY_S and minute < 60 else np.nan


def _days(dates: list[str], rows: int, asker: Asker) -> list[float]:
    if dates == [""]:
        return [day_number(PLAIN_YEAR, 1, 1)]
    readings = {name: [_day(date, order) for date in dates] for name, order in _ORDERS.items()}
    if asker.options.date_order:
        return readings[asker.options.date_order]
    faults = {name: int(np.isnan(days).sum()) for name, days in readings.items()}
    if min(faults.values()):
        return readings[min(faults, key=faults.__getitem__)]
    spans = {name: float(np.ptp(days)) for name, days in readings.items() if not faults[name]}
    likely = min(spans, key=spans.__getitem__)
    # A two-digit year comes first only if nothing else makes sense.
    rivals = [name for name in spans if name != "year-first" and readings[name] != readings[likely]]
    if rivals and likely != "year-first":
        question = msg('Dates such as "{date}" could have the day or the month first.', date=dates[-1])
        hourly = rows > 12 * len(dates)  # with fewer rows, a year's bills look just like twelve days
        likely = asker.resolve("date_order", question, ("day-first", "month-first"), likely if hourly else None)
    return readings[likely]


def _day(date: str, order: tuple[int, int, int]) -> float:
    pieces = re.findall(r"\d+", re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", date))
    named = [month for word in re.findall(r"[^\W\d]+", date) if (month := month_named(word))][-1:]
    if len(pieces) + len(named) == 2 and any(len(piece) == 4 for piece in pieces):  # a month, by its first day
        month, year = sorted([*named, *map(int, pieces)])
        return day_number(year, month, 1)
    if named and pieces:
        pieces.insert(1, str(named[0]))
        order = _ORDERS["day-first"]
    if len(pieces) == 2 and order[0]:
        pieces.append(str(LEAP_YEAR if sorted(map(int, pieces)) == [2, 29] else PLAIN_YEAR))
    if len(pieces) != 3:
        return np.nan
    year, month, day = (int(pieces[at]) for at in (_ORDERS["year-first"] if len(pieces[0]) == 4 else order))
    return day_number(year + (2000 if year < 70 else 1900 if year < 100 else 0), month, day)


def day_number(year: float, month: float, day: float) -> float:
    with suppress(ValueError, OverflowError):
        if 1900 <= year <= 2200:
            return dt.date(int(year), int(month), int(day)).toordinal() - _EPOCH
    return np.nan

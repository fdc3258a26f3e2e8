"""Recognise a table's shape, and turn it into one with a row for each time, which is all that the readers know."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from mgcore import words
from mgcore.errors import InputError, suggestion
from mgcore.hours import MONTHS
from mgcore.inputs.files import dates, units
from mgcore.inputs.files.asking import Asker
from mgcore.inputs.files.fixed_formats import fixed_sheet
from mgcore.inputs.files.labels import kind_of_column, parts_of
from mgcore.inputs.files.sheet import Sheet, is_value, series_sheet, some
from mgcore.inputs.files.weather_json import json_sheet

METER = (
    r"meter(?!read|val)|serial|^id$|id$|register|channel|customer|client|account|device|circuit|nmi|mpan|"
    r"compteur|medidor|contador|^site|^name$|^type$|^phase$|direction|^utility|^tariff?$"
)
_CLOCK = r"\d{1,2}[:h]\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m)?"
_TO = r"\s+(?:to|until|a|à|au|até|hasta|al|[-–])\s+"
_PERIOD = (
    rf"(?i)^(?:(?:from|de|du|del|desde) )?(?:(.*?{_CLOCK}(?:Z|[+-]\d\d:?\d\d)?)(?:{_TO}|/|–)|(.+?\d){_TO})\S*\d.*$"
)
_HYPHENED = rf"(?i)^(.*?{_CLOCK})-({_CLOCK})$"
_SEASON = (
    "season|dry|wet|rain|summer|winter|spring|autumn|^fall|monsoon|harmattan|harvest|saison|seche|pluie|^ete|hiver|"
    "estacao|seca|chuv|verao|inverno|estacion|temporada|lluvia|humed|verano|invierno"
)
_WEEK = {"weekend|findesemana|fimdesemana": (5, 6), "weekday|workday|semaine|laborable|util": (0, 1, 2, 3, 4)}
_WEEK |= {"^sat|^sam|^sab": (5,), "^sun(day)?$|^dim|^dom": (6,)}
_YEAR = pd.date_range(f"{dates.PLAIN_YEAR}-01-01", f"{dates.PLAIN_YEAR}-12-31")


def table_of(text: str, asker: Asker) -> Sheet:
    if text.lstrip().startswith("{") and asker.table != "load":
        return json_sheet(text)
    sheet = fixed_sheet(text) or series_sheet(text, asker.notes)
    for place in sheet.cells:
        _plain_times(sheet, place)
    sheet = _from_hours_across(sheet, asker) or _from_hours_down(sheet, asker) or sheet
    return _from_typical_days(sheet, asker) or sheet


def _plain_times(sheet: Sheet, place: int) -> None:
    """A period is known by its start, and an hour such as '0100 UTC' is written as a clock does."""
    cells, seen = sheet.cells[place], some(sheet.cells[place])
    if not seen:
        return
    if all(re.match(_PERIOD, cell) for cell in seen):
        sheet.cells[place], sheet.headings[place] = cells.str.replace(_PERIOD, r"\1\2", regex=True), "start"
    elif all(ends := [re.match(_HYPHENED, cell) for cell in seen]) and len({end[2] for end in ends if end}) > 2:
        sheet.cells[place], sheet.headings[place] = cells.str.replace(_HYPHENED, r"\1", regex=True), "start"
    elif re.match("hora|heure|hour|time|hhmm", units.plain(sheet.headings[place])) and len(sheet.headings) > 2:
        packed = [re.fullmatch(r"([01]?\d|2[0-4])?([0-5]?[05])(?: ?(UTC|GMT|Z))?", cell) for cell in seen]
        if all(packed) and any(len(cell) > 3 for cell in seen):
            digits = cells.str.replace(r"\D", "", regex=True).str.zfill(4)
            sheet.cells[place] = digits.str[:2] + ":" + digits.str[2:]
            sheet.headings[place] += " UTC" * bool(packed[0] and packed[0][3])


def _clocks(names: list[str]) -> list[str] | None:
    """When each begins, if these are a day's intervals in order: as clocks, as periods, or by number."""
    found = [
        re.fullmatch(
            r"(?i)(?:[a-z ._]{0,10}?)(\d{1,3})(?:[.,]0+|[:h](\d\d)?(?::00)?)?( ?[ap]m)?"
            r"(\s*[-–]\s*\d.*)?(?: ?\(?[km]?wh?\)?)?",
            name,
        )
        for name in names
    ]
    if len(names) < 24 or 1440 % len(names) or not all(found):
        return None
    step, cells = 1440 // len(names), [each for each in found if each]
    minutes = [dates.clock_s(f"{each[1]}:{each[2] or 0}{each[3] or ''}") / 60 for each in cells]
    numbers = [int(each[1]) for each in cells]
    by_clock = any(
        np.array_equal(np.mod(minutes, 1440), (first + np.arange(0, 1440, step)) % 1440) for first in (0, step)
    )
    if by_clock or numbers in ([*range(len(names))], [*range(1, len(names) + 1)]):
        return [f"{minute // 60:02d}:{minute % 60:02d}" for minute in range(0, 1440, step)]
    return None


def _value_heading(sheet: Sheet, asker: Asker) -> str:
    """A grid names its unit above the table, if at all."""
    text = f"{sheet.preamble} {' '.join(sheet.headings)}"
    if asker.table == "load":
        return f"demand ({unit})" if (unit := units.load_unit(text)) else "demand"
    light = re.search(r"(?i)[km]?(?:wh?|j)/m[2²]", text)
    return "speed" if asker.table == "current" else f"ghi ({light[0]})" if light else "ghi"


def _long(sheet: Sheet, columns: list[tuple[str, object]], lines: np.ndarray) -> Sheet:
    cells = pd.DataFrame({at: np.asarray(values, object) for at, (_, values) in enumerate(columns)}, lines)
    return replace(sheet, headings=[name for name, _ in columns], cells=cells.astype("string[pyarrow]"))


def _from_hours_across(sheet: Sheet, asker: Asker) -> Sheet | None:
    """A row for each day, month or season, and a column for each interval."""
    headed = [(sheet.headings, sheet.cells), (sheet.cells.iloc[0].tolist(), sheet.cells.iloc[1:])]
    for names, cells in (*headed, (sheet.headings[::-1], sheet.cells.iloc[:, ::-1])):  # the last, from right to left
        spans = ((first, count) for count in (288, 144, 96, 48, 24) for first in range(min(9, len(names) - count + 1)))
        first, clocks = next(
            ((at, found) for at, count in spans if (found := _clocks(names[at : at + count]))), (0, [])
        )
        if not clocks or cells.empty:
            continue
        beside = slice(first) if first else slice(len(clocks), None)  # what says which day comes first, or else last
        keys = replace(sheet, headings=names[beside], cells=cells.iloc[:, beside].copy())
        keys.cells.columns = range(len(keys.headings))
        for place in keys.cells:
            keys.cells[place] = keys.cells[place].str.replace(r"^((?:19|20)\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", regex=True)
        dated = [place for place in keys.cells if kind_of_column(keys, place)]
        if dated or parts_of(keys) or _key_column(keys) is not None:
            kept = [
                (keys.headings[at], keys.cells[at].to_numpy(object).repeat(len(clocks)))
                for at in keys.cells
                if at in (*dated, *parts_of(keys).values()) or _names_things(keys, at)
            ]
            values = cells.iloc[:, first : first + len(clocks)].to_numpy(object).ravel()
            added = [("hour", clocks * len(cells)), (_value_heading(sheet, asker), values)]
            return _long(sheet, kept + added, cells.index.to_numpy().repeat(len(clocks)))
    return None


def _names_things(sheet: Sheet, place: int) -> bool:
    return bool(re.search(METER, units.plain(sheet.headings[place]))) or not any(
        map(is_value, some(sheet.cells[place]))
    )


def _from_hours_down(sheet: Sheet, asker: Asker) -> Sheet | None:
    """A row for each interval of the day, and a column for each month, season, kind of day or date."""
    if len(sheet.cells) not in (24, 48, 96):
        return None
    places = [at for at, name in enumerate(sheet.headings) if _is_key(name) or dates.kind_of(name) == "date"]
    clocks = _clocks(sheet.cells[0].tolist()) if 0 not in places else _clocks([*map(str, range(len(sheet.cells)))])
    if len(places) < 2 or not clocks or asker.options.column:
        return None
    if len({units.load_unit(sheet.headings[at]) for at in places} - {""}) > 1:
        raise InputError("The columns of typical days have different units. Give them all the same one.")
    keys = np.repeat([sheet.headings[at] for at in places], len(clocks))
    values = sheet.cells[places].to_numpy(object).T.ravel()
    columns: list[tuple[str, object]] = [
        ("", keys),
        ("hour", clocks * len(places)),
        (_value_heading(sheet, asker), values),
    ]
    return _long(sheet, columns, np.tile(sheet.cells.index, len(places)))


def _is_key(name: str) -> bool:
    bare = units.split_unit(name)[0]
    return bool(dates.month_named(bare) or re.search("|".join([_SEASON, *_WEEK]), bare))


def _key_column(sheet: Sheet) -> int | None:
    """One that names months, seasons or kinds of day."""
    named = (at for at in sheet.cells if (seen := some(sheet.cells[at])) and all(map(_is_key, seen)))
    return next(named, parts_of(sheet).get("month"))


def _from_typical_days(sheet: Sheet, asker: Asker) -> Sheet | None:
    """One day for each month, season or kind of day is repeated over the year. A month with no hours gets a date."""
    parts, kinds = parts_of(sheet), {at: kind_of_column(sheet, at) for at in sheet.cells}
    if (key := _key_column(sheet)) is None or "jan" in map(units.plain, sheet.headings):
        return None
    names = sheet.cells[key].unique().tolist()
    months = [dates.month_named(units.split_unit(name)[0]) or (name.isdecimal() and int(name)) for name in names]
    hours = [at for at, kind in kinds.items() if kind == "clock"] or [
        at for name, at in parts.items() if name == "hour"
    ]
    if {"day", "day_of_year"} & set(parts) or {"stamp", "date"} & set(kinds.values()) or not hours:
        if all(months) and not {"stamp", "date"} & set(kinds.values()):
            sheet.cells[key] = (
                sheet.cells[key].map(dict(zip(names, map(str, months), strict=True))).astype("string[pyarrow]")
            )
            sheet.headings[key] = "month"
        return None
    chosen = _key_by_day(names, months, asker)
    rows = [np.flatnonzero(sheet.cells[key] == name) for name in names]
    if max(map(len, rows)) > 1440:
        return None
    taken, day = np.concatenate([rows[at] for at in chosen]), _YEAR.repeat([len(rows[at]) for at in chosen])
    others = [at for at in sheet.cells if at not in (key, parts.get("year"))]
    asker.notes.append(f"The file has {words.count(len(names), 'typical day')}, repeated to fill the year.")
    columns = [
        ("hour" if at == hours[0] else sheet.headings[at], sheet.cells[at].to_numpy(object)[taken]) for at in others
    ]
    return _long(
        sheet,
        [("month", day.month.astype(str)), ("day", day.day.astype(str)), *columns],
        sheet.cells.index.to_numpy()[taken],
    )


def _key_by_day(names: list[str], months: list[int], asker: Asker) -> np.ndarray:
    """For each day of the year, its place among `names`."""
    weekdays = [
        next((days for pattern, days in _WEEK.items() if re.search(pattern, units.plain(name))), ()) for name in names
    ]
    if all(weekdays):
        owner, of_day, lacking = (
            {day: at for at, days in enumerate(weekdays) for day in days},
            _YEAR.day_of_week,
            "kind of day",
        )
    else:
        owner = {month: at for at, month in enumerate(months)} if all(months) else _seasons(names, asker)
        of_day, lacking = _YEAR.month, "month"
    if absent := sorted({*of_day} - {*owner}):
        raise InputError(
            f"There is no typical day for {MONTHS[absent[0] - 1] if lacking == 'month' else 'every ' + lacking}."
        )
    return of_day.map(owner).to_numpy()


def _seasons(names: list[str], asker: Asker) -> dict[int, int]:
    """By month, the season's place. One season that is not named takes the months that are left."""
    how = f'Write them like "{names[0]}=5-10" or "{names[0]}=1,2,6-9", with ; between seasons.'
    owner: dict[int, int] = {}
    for piece in filter(
        str.strip, asker.settle("seasons", "Which months are in each season?", names, None, False, how).split(";")
    ):
        name, _, spans = piece.rpartition("=")
        known = [
            at for at, each in enumerate(names) if units.plain(name) in (units.plain(each), units.split_unit(each)[0])
        ]
        if not known:
            raise InputError(f'There is no season "{name.strip()}". {suggestion(name, names)}')
        for span in spans.split(","):
            ends = [dates.month_named(end) or (end.strip().isdecimal() and int(end)) for end in span.split("-")]
            if not all(1 <= end <= 12 for end in ends):
                raise InputError(f'"{span.strip()}" is not a month or a span of months. {how}')
            owner |= {(ends[0] + later - 1) % 12 + 1: known[0] for later in range((ends[-1] - ends[0]) % 12 + 1)}
    rest = [at for at in range(len(names)) if at not in owner.values()]
    return dict.fromkeys(range(1, 13), rest[0]) | owner if len(rest) == 1 else owner

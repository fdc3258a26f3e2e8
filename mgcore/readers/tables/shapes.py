"""Recognise a table's shape, and turn it into one with a row for each time, which is all that the readers know."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from mgcore import words
from mgcore.errors import InputError, suggestion
from mgcore.language import advice, joined, msg, msg_n
from mgcore.readers.tables import dates, day_parts, units
from mgcore.readers.tables.asking import Asker
from mgcore.readers.tables.fixed_formats import fixed_sheet
from mgcore.readers.tables.labels import kind_of_column, parts_of
from mgcore.readers.tables.sheet import Sheet, is_value, series_sheet, some
from mgcore.readers.tables.weather_json import json_sheet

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
_DAY_WORDS = r"\b(?:day|weekday|jour|dia|mon|monday|sunday|lundi|lunes|segunda|domingo)\b"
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


def _value_heading(sheet: Sheet, asker: Asker) -> str:
    """A grid names its unit above the table, if at all."""
    # "A 50 kW plant" says nothing about the table's values.
    preamble = re.sub(r"(?i)(?<![\d:])\d{1,3}(?:[.,]\d+)* ?(?:[km]?w|(?:kilo|mega)?watt)\w*", "", sheet.preamble)
    text = ",".join([preamble, *sheet.headings])
    if asker.table == "load":
        unit = units.stated_load_unit(sheet.above) or next(
            filter(None, map(units.load_unit, text.split(",")[::-1])), ""
        )
        return f"demand ({unit})" if unit else "demand"
    light = re.search(r"[km]?(?:wh?|j)/m2", units.in_symbols(text))
    return "speed" if asker.table == "current" else f"ghi ({light[0]})" if light else "ghi"


def _long(sheet: Sheet, columns: list[tuple[str, object]], lines: np.ndarray) -> Sheet:
    cells = pd.DataFrame({at: np.asarray(values, object) for at, (_, values) in enumerate(columns)}, lines)
    return replace(sheet, headings=[name for name, _ in columns], cells=cells.astype("string[pyarrow]"))


def _from_hours_across(sheet: Sheet, asker: Asker) -> Sheet | None:
    """A row for each day, month or season, and a column for each interval."""
    for names, cells in ((sheet.headings, sheet.cells), (sheet.cells.iloc[0].tolist(), sheet.cells.iloc[1:])):
        if cells.empty or not (found := day_parts.day_among(names)):
            continue
        span, starts = found
        if names is not sheet.headings and (any(sheet.headings[span]) or len(starts) not in day_parts.IN_A_DAY):
            continue  # a first row of values that happen to count up
        # What says which day comes first, or else last.
        beside = slice(span.start) if span.start else slice(span.stop, None)
        keys = replace(sheet, headings=names[beside], cells=cells.iloc[:, beside].copy())
        keys.cells.columns = range(len(keys.headings))
        for place in keys.cells:
            keys.cells[place] = _as_dates(keys.column(place))
        if (places := _days_of_grid(keys, asker)) is None:
            continue
        order, count = np.argsort(starts), len(starts)
        kept = [(keys.headings[at], keys.cells[at].to_numpy(object).repeat(count)) for at in places]
        values = cells.iloc[:, span].to_numpy(object)[:, order].ravel()
        added = [("hour", day_parts.as_clocks(sorted(starts)) * len(cells)), (_value_heading(sheet, asker), values)]
        return _long(sheet, kept + added, cells.index.to_numpy().repeat(count))
    return None


def _as_dates(cells: pd.Series) -> pd.Series:
    """Dates that were written as numbers: 20240301, or a spreadsheet's count of days."""
    if re.search("(?i)date|data|fecha", str(cells.name)) and cells.str.fullmatch(r"[3-6]\d{4}").all():
        days = pd.to_datetime(cells.astype(int), unit="D", origin="1899-12-30")
        return days.dt.strftime("%Y-%m-%d").astype("string[pyarrow]")
    return cells.str.replace(r"^((?:19|20)\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", regex=True)


def _days_of_grid(keys: Sheet, asker: Asker) -> list[int] | None:
    """The columns that say which day and meter each row is. None if the rows are no days, so that it is no grid."""
    kinds, parts, rows = {at: kind_of_column(keys, at) for at in keys.cells}, parts_of(keys), len(keys.cells)
    times = {cell.partition(":")[0][-2:] for at in kinds if kinds[at] == "stamp" for cell in some(keys.cells[at])}
    if "clock" in kinds.values() or "hour" in parts or len(times) > 2:
        return None
    if any(kinds.values()) or parts.keys() - {"day"} or _key_column(keys) is not None:
        return [at for at in keys.cells if kinds[at] or at in parts.values() or _names_things(keys, at)]
    if rows > 3 * 366 or asker.options.column or asker.options.pick or asker.options.map:
        return None
    named = (" ".join(units.tokens(f"{keys.headings[at]} {keys.cells[at].iat[0]}")) for at in keys.cells)
    if rows in (1, 365, 366) or any(re.search(_DAY_WORDS, name) for name in named):
        return []
    raise InputError(
        msg(
            "The columns are times of day, but no column says which day each row is. If each row is a day, add a "
            "column of dates. If each row is a customer or an appliance, add the rows up into one."
        )
    )


def _names_things(sheet: Sheet, place: int) -> bool:
    return bool(re.search(METER, units.plain(sheet.headings[place]))) or not any(
        map(is_value, some(sheet.cells[place]))
    )


def _from_hours_down(sheet: Sheet, asker: Asker) -> Sheet | None:
    """A row for each interval of the day, and a column for each month, season, kind of day or date."""
    if len(sheet.cells) not in day_parts.IN_A_DAY:
        return None
    places = [at for at, name in enumerate(sheet.headings) if _is_key(name) or dates.kind_of(name) == "date"]
    starts = day_parts.whole_day(sheet.cells[0].tolist() if 0 not in places else [*map(str, range(len(sheet.cells)))])
    if len(places) < 2 or not starts or asker.options.column:
        return None
    clocks = day_parts.as_clocks(starts)
    if len({units.load_unit(sheet.headings[at]) for at in places} - {""}) > 1:
        raise InputError(msg("The columns of typical days have different units. Give them all the same one."))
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
    asker.notes.append(
        msg_n(
            "The file has {n} typical day, repeated to fill the year.",
            "The file has {n} typical days, repeated to fill the year.",
            len(names),
        )
    )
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
        owner, of_day = {day: at for at, days in enumerate(weekdays) for day in days}, _YEAR.day_of_week
    else:
        owner = {month: at for at, month in enumerate(months)} if all(months) else _seasons(names, asker)
        of_day = _YEAR.month
    if absent := sorted({*of_day} - {*owner}):
        raise InputError(
            msg("Some days of the week have no typical day.")
            if all(weekdays)
            else msg("There is no typical day for {month}.", month=words.month(absent[0] - 1, True))
        )
    return of_day.map(owner).to_numpy()


def _seasons(names: list[str], asker: Asker) -> dict[int, int]:
    """By month, the season's place. One season that is not named takes the months that are left."""
    how = advice(
        'Write them like "{example}" or "{other_example}", with a semicolon between seasons.',
        example=f"{names[0]}=5-10",
        other_example=f"{names[0]}=1,2,6-9",
    )
    owner: dict[int, int] = {}
    for piece in filter(
        str.strip, asker.resolve("seasons", msg("Which months are in each season?"), names, None, (), how).split(";")
    ):
        name, _, spans = piece.rpartition("=")
        known = [
            at for at, each in enumerate(names) if units.plain(name) in (units.plain(each), units.split_unit(each)[0])
        ]
        if not known:
            raise InputError(joined(msg('There is no season "{name}".', name=name.strip()), suggestion(name, names)))
        for span in spans.split(","):
            ends = [dates.month_named(end) or (end.strip().isdecimal() and int(end)) for end in span.split("-")]
            if not all(1 <= end <= 12 for end in ends):
                raise InputError(joined(msg('"{text}" is not a month or a range of months.', text=span.strip()), how))
            owner |= {(ends[0] + later - 1) % 12 + 1: known[0] for later in range((ends[-1] - ends[0]) % 12 + 1)}
    rest = [at for at in range(len(names)) if at not in owner.values()]
    return dict.fromkeys(range(1, 13), rest[0]) | owner if len(rest) == 1 else owner

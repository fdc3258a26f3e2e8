"""A list of a grid's cuts, or of its spells of power: each row has a start, and an end or a length."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from mgcore import words
from mgcore.errors import InputError
from mgcore.language import msg
from mgcore.readers.tables import dates
from mgcore.readers.tables.asking import Asker, quoted
from mgcore.readers.tables.dates import DAY_S, Seconds
from mgcore.readers.tables.labels import kind_of_column
from mgcore.readers.tables.numbers import require_range, to_numbers
from mgcore.readers.tables.sheet import NoHeaderError, Sheet, named_sheet
from mgcore.readers.tables.units import tokens

_WORDS = {
    "start": "start|started|starts|begin|began|from|debut|inicio|desde|de",
    "end": "end|ended|ends|finish|finished|to|until|till|fin|fim|hasta|ate|termino",
    "back": "restored|restoration|back|returned|return|resumed|retour|retablissement|retorno|regreso",
    "length": "duration|length|duree|duracao|duracion|hours|hrs|minutes|mins",
    "off": "off|out|outage|cut|lost|failed|failure|blackout|interruption|coupure|corte|apagon|falha",
    "on": "on|supply|available|availability",
}
_LENGTH_UNITS_S = {"h|hr|hrs|hours?|heures?|horas?": 3600, "min|mins|minutes?|minutos?": 60, "s|secs?|seconds?": 1}


class Spells(NamedTuple):
    starts_s: Seconds
    ends_s: Seconds
    are_cuts: bool  # or else spells of power
    zone_h: float | None
    columns: str


def says(heading: str, meaning: str) -> bool:
    return any(re.fullmatch(_WORDS[meaning], word) for word in tokens(heading))


def _roles(headings: list[str]) -> dict[str, list[int]]:
    """The columns under each heading's first meaning. "Off" and "on" are the start and the end, in their order."""
    roles: dict[str, list[int]] = {}
    for place, heading in enumerate(headings):
        if len(heading) < 50 and (role := next((name for name in _WORDS if says(heading, name)), None)):
            roles.setdefault("end" if role == "back" else role, []).append(place)
    for switch in sorted({"off", "on"} & roles.keys(), key=lambda name: roles[name][0]):
        roles.setdefault("end" if "start" in roles else "start", roles[switch])
    return roles


def list_sheet(text: str) -> Sheet | None:
    """None if the text is no such list."""

    def is_header(row: list[str]) -> bool:
        return "start" in (roles := _roles(row)) and bool({"end", "length"} & roles.keys())

    try:
        sheet = named_sheet(text, is_header, "")
    except NoHeaderError:
        return None
    for place in sheet.cells:  # a spreadsheet's day numbers
        if len(cells := sheet.cells[place]) and cells.str.fullmatch(r"[3-6]\d{4}(?:\.\d+)?").all():
            times = pd.to_datetime(cells.astype(float), unit="D", origin="1899-12-30").dt.round("s")
            sheet.cells[place] = times.dt.strftime("%Y-%m-%d %H:%M:%S")
    dated = sheet.cells.apply(lambda cells: cells.str.contains(r"\d[:h]\d|\d[-/. ]\w+[-/. ]\d")).any(axis=1)
    sheet.cells = sheet.cells[(sheet.cells != sheet.headings).any(axis=1)].loc[: dated[::-1].idxmax()]  # no footer
    starts = _roles(sheet.headings)["start"]
    return sheet if len(sheet.cells) and any(kind_of_column(sheet, place) for place in starts) else None


def read_spells(sheet: Sheet, asker: Asker) -> Spells:
    roles = _roles(sheet.headings)
    kinds = {place: kind_of_column(sheet, place) for place in sheet.cells}
    for place, kind in kinds.items():  # a workbook writes a plain date with a time of midnight
        if kind == "stamp" and "clock" in kinds.values() and sheet.cells[place].str.endswith(" 00:00:00").all():
            sheet.cells[place], kinds[place] = sheet.cells[place].str.removesuffix(" 00:00:00"), "date"
    starts, _ = _stamps(sheet, kinds, roles["start"])
    used = [*roles["start"], *roles.get("end", roles.get("length", [])[:1])]
    if "end" in roles:
        ends, has_own_date = _stamps(sheet, kinds, roles["end"])
        seconds, zone_h, _ = dates.parse_stamps(pd.concat([starts, ends]), asker)
        starts_s, ends_s = seconds.reshape(2, -1).copy()
        if (early := ends_s < starts_s).any() and has_own_date:
            row = int(early.argmax())
            raise InputError(
                msg(
                    'Line {line} ends before it starts: it runs from "{start}" to "{end}". Correct one of the two.',
                    line=starts.index[row],
                    start=starts.iloc[row],
                    end=ends.iloc[row],
                )
            )
        if early.any():
            ends_s += DAY_S * early
            asker.notes.append(
                msg(
                    "Rows whose end is before their start are taken to pass midnight: {count}.",
                    count=words.fixed(early.sum()),
                )
            )
    else:
        starts_s, zone_h, _ = dates.parse_stamps(starts, asker)
        ends_s = starts_s + _lengths_s(sheet, roles["length"][0], asker)
    first = " ".join(sheet.headings[place] for place in roles["start"])
    are_cuts = says(first, "off") or not says(first, "on")
    names = ", ".join(quoted(sheet.headings[place] for place in used))
    return Spells(starts_s, ends_s, are_cuts, zone_h, names)


def _stamps(sheet: Sheet, kinds: dict[int, str], places: list[int]) -> tuple[pd.Series, bool]:
    """Each row's date and time as text, and whether the date is in these columns."""
    own = {kinds[place]: place for place in reversed(places)}
    name = sheet.headings[places[0]]
    timed = own.get("stamp", own.get("clock"))
    if timed is None:
        raise InputError(msg('"{column}" has no times of day. Write each like 2024-03-01 14:00.', column=name))
    if (empty := sheet.cells[timed] == "").any():
        raise InputError(
            msg(
                'Line {line} has nothing under "{column}". Fill it in, or delete the row.',
                line=empty.idxmax(),
                column=name,
            )
        )
    if "stamp" in own:
        return sheet.column(timed), True
    day = own.get("date", next((place for place, kind in kinds.items() if kind == "date"), None))
    if day is None:
        raise InputError(msg('"{column}" has times of day, but no column has their dates.', column=name))
    days = sheet.column(day)
    return days.mask(days == "").ffill().fillna("?") + " " + sheet.column(timed), "date" in own


def _lengths_s(sheet: Sheet, place: int, asker: Asker) -> Seconds:
    cells = sheet.column(place)
    if cells.str.fullmatch(r"\d{1,4}:[0-5]\d(:[0-5]\d)?").all():
        return np.array([np.dot([*map(int, cell.split(":")), 0][:3], (3600, 60, 1)) for cell in cells])

    def unit_s(text: str) -> int:
        named = (s for unit, s in _LENGTH_UNITS_S.items() for word in tokens(text) if re.fullmatch(unit, word))
        return next(named, 0)

    given = asker.options.unit or (not unit_s(str(cells.name)) and _asked_unit(str(cells.name), asker))
    if not (seconds := unit_s(given or str(cells.name))):
        raise InputError(msg('"{unit}" is not a unit of time. Use h, min or s.', unit=given))
    lengths_s = seconds * to_numbers(cells, asker, sheet.delimiter)
    require_range(cells, lengths_s / 3600, 0, 8760, "h", gaps=False)
    return lengths_s.round().astype(np.int64)


def _asked_unit(heading: str, asker: Asker) -> str:
    return asker.resolve("unit", msg('What is the unit of "{column}"?', column=heading), ("h", "min", "s"))

"""A table of sites: a place and perhaps a name, then any keys of the project file."""

import re
import tomllib
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

import numpy as np
import pandas as pd

from mgcore import words
from mgcore.errors import InputError
from mgcore.language import advice, joined, msg
from mgcore.language.messages import sentences_of
from mgcore.project import Project, keys
from mgcore.project.fields import FRACTION, Spec
from mgcore.project.reading import ReadOptions
from mgcore.readers.tables.asking import Asker
from mgcore.readers.tables.numbers import has_decimal_comma, to_numbers
from mgcore.readers.tables.series import named
from mgcore.readers.tables.sheet import Sheet, is_value, named_sheet, text_of
from mgcore.readers.tables.units import plain, tokens

MAX_SITES = 20_000
_REQUIRED = ("site.latitude", "site.longitude")
_LABELS = r"\b(?:f?id|objectid|no?|nr|num|number|numero|code|codigo|ref|plot|name|nom|nome|nombre)\b|^$"
_FLAGS = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(("false", "no", "n", "0"), False)
_NOTES = ("note", "notes", "comment", "comments", "remarks")
HOMES, PEOPLE = "homes", "people"  # plain counts, which are no keys
_COUNTS = {HOMES: msg("Homes"), PEOPLE: msg("People")}
_OTHER_HEADINGS = {
    "name": "site village sitename villagename community communityname settlement town locality location place "
    "nom nomdusite localite nome aldeia localidade nombre comunidad localidad sitio",
    "site.latitude": "lat y latitud gpslat gpslatitude latdd sitelat latitudedd",
    "site.longitude": "lon long lng x longitud gpslon gpslong gpslongitude londd longdd sitelon longitudedd",
    "utility.hours_a_day": "gridhours hoursofgrid gridhoursaday gridhoursperday hoursofgridaday supplyhours "
    "hoursofsupply heuresdereseau horasderede horasdered",
    HOMES: "homes households houses hh customers connections menages foyers clients clientes domicilios familias "
    "hogares viviendas",
    PEOPLE: "people population pop inhabitants habitants populacao habitantes poblacion",
}


@dataclass
class SiteRow:
    line: int
    name: str
    settings: dict[str, Any] = field(default_factory=dict)
    error: str = ""
    extras: dict[str, str] = field(default_factory=dict)  # further columns, which are carried through
    warnings: tuple[str, ...] = ()


def _known() -> dict[str, str]:
    short = {key.rpartition(".")[2]: key for key in keys.specs() if key.startswith(("site.", "load.customers."))}
    short |= {name: key for key, names in _OTHER_HEADINGS.items() for name in names.split()}
    return {
        plain(name): key
        for name, key in ({key: key for key in keys.specs() if not keys.is_record(key)} | short).items()
    }


def read_sites(name: str, data: bytes, most: int = MAX_SITES) -> list[SiteRow]:
    """A fault in a row is kept with that row. Only a fault in the whole table is raised."""
    known = _known()

    def key_of(heading: str) -> str | None:
        bare = plain(re.sub(r"(?i)[(\[].*|^(?:number of|no\.? of|num|n|nb|total)[ _]", "", heading))
        return known.get(plain(heading)) or known.get(bare)

    with named(name):
        asker = Asker()
        sheet = named_sheet(
            text_of(data, asker, names_matter=True),
            lambda row: set(_REQUIRED) <= set(map(key_of, row)),
            msg("latitude and longitude"),
        )
        columns: dict[str, pd.Series] = {}
        extras, warnings, exact = {}, [], {plain(key.rpartition(".")[2]) for key in keys.specs()}
        # A key's own name goes before any other heading for it.
        for place, heading in sorted(enumerate(sheet.headings), key=lambda each: plain(each[1]) not in exact):
            key = key_of(heading)
            if key in columns and plain(heading) == plain(str(columns[key].name)):
                raise InputError(msg("Two columns give the same input: {key}.", key=key))
            if key and key not in columns:
                columns[key] = sheet.column(place)
            elif heading:
                extras[heading] = sheet.cells[place]
                warnings += [] if key or plain(heading) in _NOTES else _near_miss(heading, known)
        table = pd.DataFrame(columns)
        label = None if "name" in table else _label_column(sheet, extras)
        if "name" not in table:
            table.insert(0, "name", "" if label is None else sheet.cells[label])
        unplaced = ~table[list(_REQUIRED)].map(is_value).any(axis=1).astype(bool)
        remark = table["name"].where(table["name"] != "", sheet.cells[0])
        footer = unplaced[::-1].cummin()[::-1] & remark.str.contains(r"(?i)total|export|source|generated|^[-=_`* ]*$|:")
        footer.iloc[-1] |= plain(remark.iloc[-1]) in ("total", "totals", "sum")
        if len(table := table[~footer]) > most:
            raise InputError(
                msg(
                    "The table has {count} sites, which is over the limit of {most}.",
                    count=words.fixed(len(table)),
                    most=words.fixed(most),
                )
            )
        table = table.assign(name=_names(table["name"], "name" in columns))
        table = table.assign(**{key: _ungrouped(table[key]) for key in (HOMES, PEOPLE) if key in table})
        mark = _decimal_mark(table, asker, sheet.delimiter)
    unnamed = [place for place, heading in enumerate(sheet.headings) if not heading and place != label]
    spare = (sheet.cells[unnamed] != "").any(axis=1)
    rows = {line: SiteRow(line, cell, warnings=tuple(warnings)) for line, cell in table["name"].items()}
    for heading, cells in extras.items():
        for line, cell in cells[table.index].items():
            rows[line].extras[heading] = cell
    for key, cells in table.items():
        _fill(rows, key, cells, Asker(options=ReadOptions(decimal=mark)))
    for line, row in rows.items():
        if spare[line]:
            row.error = msg("The row has more values than there are columns.")
        elif "site.latitude" not in row.settings:
            row.error = row.error or msg("The row has no latitude.")
        elif "site.longitude" not in row.settings:
            row.error = row.error or msg("The row has no longitude.")
    return list(rows.values())


def _label_column(sheet: Sheet, extras: dict[str, pd.Series]) -> int | None:
    """In a list with no column of names, the first other column that tells its rows apart, by a code or by words."""
    for place, heading in enumerate(sheet.headings):
        cells = sheet.cells[place][sheet.cells[place] != ""]
        free = (heading in extras and plain(heading) not in _NOTES) or (place == 0 and not heading)
        labels = re.search(_LABELS, " ".join(tokens(heading))) or not any(map(is_value, cells))
        if free and labels and cells.is_unique and len(cells) > len(sheet.cells) / 2:
            return place
    return None


def _names(cells: pd.Series, are_names: bool) -> list[str]:
    """A site with only a number is called by it, and one with nothing by its place in the list."""
    return [
        cell
        if cell and (are_names or not cell.removesuffix(".0").isdecimal())
        else f"Site {cell.removesuffix('.0') or count}"
        for count, cell in enumerate(cells, 1)
    ]


def _ungrouped(counts: pd.Series) -> pd.Series:
    """People come in whole numbers, so 1.250 of them are 1250, whatever marks the decimals in other columns."""
    grouped = counts.str.fullmatch(r"[1-9]\d{0,2}(?:[.,]\d{3})+")
    sure = (grouped & ~counts.str.endswith("000")).any()
    return counts.mask(grouped & sure, counts.str.replace(r"[.,]", "", regex=True))


def _decimal_mark(table: pd.DataFrame, asker: Asker, delimiter: str) -> str:
    """Coordinates have no thousands, so any mark in them settles it."""
    coordinates = pd.concat([table[key] for key in _REQUIRED])
    commas, points = (coordinates.str.contains(mark, regex=False).sum() for mark in ",.")
    if commas or points:
        return "comma" if commas > points else "point"
    numeric = [table[key] for key in table if _spec(key).kind in ("number", "integer")]
    return "comma" if has_decimal_comma(pd.concat(numeric), asker, delimiter) else "point"


def _near_miss(heading: str, known: dict[str, str]) -> list[str]:
    near = get_close_matches(plain(heading), known, 1, 0.82)
    if not near and heading.partition(".")[0] not in Project.model_fields.keys() - {heading}:
        return []
    meant = (
        advice("Did you mean {name}?", name=known[near[0]])
        if near
        else sentences_of(keys.unknown_key_message(heading))[-1]
    )
    return [joined(unknown_column(heading), meant)]


def unknown_column(heading: str) -> str:
    return msg('The column "{column}" is not an input, so it is only copied to the results.', column=heading)


def _spec(key: str) -> Spec:
    return Spec("integer", _COUNTS[key], low=0, high=10**7) if key in _COUNTS else keys.spec_of(key)


def _fill(rows: dict[int, SiteRow], key: str, cells: pd.Series, asker: Asker) -> None:
    spec, parsed = _spec(key), {}
    for line, cell in cells[cells != ""].items():
        try:
            if cell not in parsed:
                parsed[cell] = _value(spec, cell, asker)
            rows[line].settings[key] = parsed[cell]
        except (ValueError, KeyError, RecursionError):
            rows[line].error = rows[line].error or joined(
                spec.requirement(key), msg('It is "{value}".', value=cell[:40])
            )


def _numbers(texts: list[str], asker: Asker) -> list[float]:
    values = to_numbers(pd.Series(texts, dtype="string[pyarrow]"), asker)
    if np.isnan(values).any():
        raise ValueError("not a number")
    return values.tolist()


def _value(spec: Spec, cell: str, asker: Asker) -> Any:
    if spec.kind in ("number", "integer"):
        if cell.endswith("%") and spec.unit == FRACTION:
            return _numbers([cell[:-1]], asker)[0] / 100
        if re.fullmatch(r"-?\d{1,15}" + (r"(\.\d+)?" if asker.options.decimal == "point" else ""), cell):
            return float(cell)  # the usual case, quickly
        return _numbers([cell.removesuffix("°")], asker)[0]
    if spec.kind == "flag":
        return _FLAGS[cell.lower()]
    if spec.kind in ("numbers", "range"):
        apart = r"[;|\s]+|,\s" if asker.options.decimal == "comma" and not cell.startswith("[") else r"[,;|\s]+"
        mark = Asker(options=ReadOptions(decimal="point")) if "." in cell else asker
        return _numbers([piece for piece in re.split(apart, cell.strip("[]")) if piece], mark)
    if spec.kind == "choice":
        return cell.lower()
    return cell if spec.kind == "text" else tomllib.loads(f"value = {cell}")["value"]

"""A table with a place in each row: a list of buildings, a survey, or our own schedule of poles."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from mgcore.errors import InputError
from mgcore.geography.angles import degrees_on
from mgcore.language import msg
from mgcore.project.reading import ReadOptions
from mgcore.readers.maps.shape import Shape, few, require_few
from mgcore.readers.maps.vocabulary import among, said_by, words_of
from mgcore.readers.maps.well_known import from_texts
from mgcore.readers.tables.asking import Asker
from mgcore.readers.tables.numbers import to_numbers
from mgcore.readers.tables.sheet import Sheet, named_sheet, text_of
from mgcore.readers.tables.units import plain

NEARBY = "Nearby on the map"  # the schedule's column for all that is no pole
POSITIONS = "(positions)"  # among a row's facts: its `Fix` by the heading of each position that the table has
_AXES = {
    "north": r"(?P<of>.*)latitude?(?:deg|dd|n|degrees)?|(?:gps|point|centroid)?(?:lat|y)(?:deg|dd)?",
    "east": r"(?P<of>.*)longitude?(?:deg|dd|e|degrees)?|(?:gps|point|centroid)?(?:lon|long|lng|x)(?:deg|dd)?",
}
_SHORT_AXES = {"lat": "north", "lon": "east", "long": "east", "lng": "east"}
_OUTLINE = r"geometry|wkt|geom|thegeom|wktgeom"
_POINT = r".*(?:gps|geopoint|location|localisation|localizacao|ubicacion|position|coord[eio]n|latlon|latlng).*"
_NUMBER = r"(-?\d+(?:\.\d+)?)"
# As a survey's form writes it: latitude, longitude, height and accuracy.
_GEOPOINT = rf"^[(\[]?(-?\d+\.\d+|-?\d+(?=[ ,;]+-?\d+\.))[ ,;]+{_NUMBER}(?:[ ,;]+-?[\d.]+[ ,;]+{_NUMBER})?"
_ACCURACY = r"(?P<of>.*?)(?:horizontal|h)?(?:accuracy|precision|precisao|exactitud)(?:m|meters|metres)?"


@dataclass(frozen=True)
class Fix:
    point: shapely.Point | None
    accuracy_m: float


def accuracy_of(heading: str) -> str | None:
    """The position whose accuracy a column gives. Empty if it names none; None if it is no accuracy."""
    found = re.fullmatch(_ACCURACY, plain(heading))
    return found["of"] if found else None


def _axis(heading: str) -> tuple[str, str] | None:
    """What the column gives the position of, and which angle."""
    for axis, pattern in _AXES.items():
        if found := re.fullmatch(pattern, plain(heading)):
            return found["of"] or "", axis
    said = words_of(heading)
    if len(short := [word for word in said if word in (*_SHORT_AXES, "latitude", "longitude")]) == 1 and said[1:]:
        return "".join(word for word in said if word not in short), _SHORT_AXES[short[0][:3].replace("lng", "lon")]
    return None


def _pairs(headings: list[str]) -> dict[str, tuple[int, int]]:
    """The columns of latitude and longitude, by what they are of."""
    columns: dict[tuple[str, str], int] = {}
    for at in sorted(range(len(headings)), key=lambda at: len(plain(headings[at])) == 1):  # "latitude" before "y"
        if axis := _axis(headings[at]):
            columns.setdefault(axis, at)
    north, east = ({of: at for (of, axis), at in columns.items() if axis == wanted} for wanted in _AXES)
    pairs = {of: (at, east[of]) for of, at in north.items() if of in east}
    return pairs or ({"": (min(north.values()), min(east.values()))} if north and east else {})


def _is_header(row: list[str]) -> bool:
    named = [plain(cell) for cell in row if len(words_of(cell)) < 3 or sum(map(bool, row)) > 1]
    return bool(_pairs(row)) or any(re.fullmatch(f"{_OUTLINE}|{_POINT}", cell) for cell in named)


def shapes_in_table(data: bytes) -> list[Shape]:
    text = text_of(data, Asker())
    require_few(text.count("\n") // 2)
    wanted = msg("latitude and longitude")
    try:
        sheet = named_sheet(text, lambda row: bool(_pairs(row)), wanted)
    except InputError:  # so that a title such as "GPS survey" is not taken for the header
        sheet = named_sheet(text, _is_header, wanted)
    require_few(len(sheet.cells))
    rows = [dict(zip(sheet.headings, row, strict=True)) for row in sheet.cells.to_numpy(object).tolist()]
    if NEARBY in sheet.headings:
        return few(shape for row in rows for shape in _scheduled(row))
    positions = _positions(sheet)
    outlines = [at for at, heading in enumerate(sheet.headings) if re.fullmatch(_OUTLINE, plain(heading))]
    drawn = np.full(len(rows), None)
    if outlines:
        drawn = from_texts(sheet.cells[outlines[0]].tolist())
    elif not positions:
        raise InputError(msg("No column gives a latitude and a longitude, as in -13.2, 31.4."))
    layers = ("Poles",) if _lists_poles(sheet) else ()
    return [
        Shape(drawn[at], layers, row | {POSITIONS: {heading: fixes[at] for heading, fixes in positions.items()}})
        for at, row in enumerate(rows)
    ]


def _lists_poles(sheet: Sheet) -> bool:
    """Its first column numbers them."""
    said = said_by(re.sub(r"(?i)(?:id|number|name|ref|code|num[eé]ro|nome?|nombre)\b", "", sheet.headings[0]))
    return said.is_whole and [*said.roles] == ["pole"] and sheet.cells[0].is_unique


def _scheduled(row: dict[str, str]) -> Iterator[Shape]:
    """A pole, and the things near it, each as its name, its kind and its WKT."""
    try:
        yield Shape(
            shapely.Point([float(row[name].replace(",", ".")) for name in ("Longitude", "Latitude")]), ("Poles",), {}
        )
        for name, kind, outline in (entry.split(":") for entry in row[NEARBY].split(";") if entry):
            if (drawn := from_texts([outline])[0]) is None:
                raise ValueError
            yield Shape(drawn, (), {"name": name.strip(), "kind": kind.strip()})
    except (ValueError, KeyError):
        raise InputError(
            msg(
                "The row of pole {number} is damaged. Export the schedule of poles again.",
                number=row.get("Pole", "")[:10],
            )
        ) from None


def _positions(sheet: Sheet) -> dict[str, list[Fix]]:
    """A survey has the building's position, and often that of the place where its form was opened."""
    accuracies = {of: at for at, heading in enumerate(sheet.headings) if (of := accuracy_of(heading)) is not None}
    found, taken = {}, set()
    for of, (north, east) in _pairs(sheet.headings).items():
        sheet.refuse_spare_values()
        cells = [_in_decimals(sheet.column(north), "Y"), _in_decimals(sheet.column(east), "X")]
        # Degrees never reach a thousand, so a comma among them is a decimal mark.
        asker = Asker(options=ReadOptions(decimal="comma" if cells[0].str.contains(",").any() else "point"))
        angles = [to_numbers(each, asker, sheet.delimiter) for each in cells]
        at = accuracies.get(of, next((at for whose, at in accuracies.items() if whose in ("", "gps", "fix")), None))
        accuracy_m = np.nan * angles[0] if at is None else metres(sheet.cells[at])
        found[sheet.headings[north]] = _fixes(angles[0], angles[1], accuracy_m)
        taken.add(of)
    for at, heading in enumerate(sheet.headings):
        if plain(heading) not in taken and (re.fullmatch(_POINT, plain(heading)) or among(heading, "own")):
            numbers = sheet.cells[at].str.extract(_GEOPOINT).astype("Float64").to_numpy(float, na_value=np.nan)
            if np.isfinite(numbers[:, 0]).any():
                found[heading] = _fixes(*numbers.T)
    return {heading: fixes for heading, fixes in found.items() if any(fix.point for fix in fixes)} or found


def _in_decimals(cells: pd.Series, axis: str) -> pd.Series:
    """A receiver may write 13°12'05"S. What is no angle stays, to be refused with its line."""
    mark, cells = "," if cells.str.contains(",").any() else ".", cells.copy()
    for at, text in cells[cells.str.contains(r"[°º'′]|^[NSEWO] ?\d|\d ?[NSEWO]$")].items():
        if (degrees := degrees_on(axis, text)) is not None:
            cells.at[at] = f"{degrees:.8f}".replace(".", mark)
    return cells


def metres(cells: pd.Series) -> np.ndarray:
    """Numbers that may have a decimal comma or a unit. Anything else is NaN."""
    numbers = cells.astype(str).str.replace(",", ".").str.extract(r"^\D{0,3}?(\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)")[0]
    return pd.to_numeric(numbers, errors="coerce").to_numpy(float)


def _fixes(north: np.ndarray, east: np.ndarray, accuracy_m: np.ndarray) -> list[Fix]:
    points = np.where(np.isfinite(north) & np.isfinite(east), shapely.points(east, north), np.array(None))
    return [*map(Fix, points, accuracy_m.tolist())]

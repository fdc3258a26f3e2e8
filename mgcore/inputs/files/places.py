"""Each building's place, size and kind, from a table or a map. Nothing else in the file is kept."""

import re
from collections import Counter

import numpy as np
import pandas as pd
import shapely

from mgcore import words
from mgcore.errors import InputError
from mgcore.inputs.files.asking import Asker
from mgcore.inputs.files.map_formats import require_few, shapes_in
from mgcore.inputs.files.numbers import to_numbers
from mgcore.inputs.files.sheet import named_sheet, text_of
from mgcore.inputs.files.units import plain
from mgcore.project.reading import ReadOptions

_HEADINGS = {
    "latitude": r".*latitude?(?:deg|dd|n|degrees)?|(?:gps|point|centroid)?(?:lat|y)(?:deg|dd)?",
    "longitude": r".*longitude?(?:deg|dd|e|degrees)?|(?:gps|point|centroid)?(?:lon|long|lng|x)(?:deg|dd)?",
    "outline": r"geometry|wkt|geom|thegeom",
    "point": r".*(?:gps|geopoint|location|coordinates|latlon|latlng|latlong)",
    "area_m2": r"area(?:m2|sqm|inmeters)?",
}
_KIND_HEADING = (
    r"(?:building|customer|consumer|user)?(?:kind|type|detail|category|use|class)|building|amenity|tipo|categorie"
)
_KINDS = {
    "x": "leftout|exclude|ruin",
    "m": "mill|moulin|moinho|molino",
    "p": "pump|borehole|pompe|bomba",
    "e": "school|ecole|escola|escuela",
    "c": "clinic|health|hospital|dispensa|sante|saude|salud",
    "s": "shop|store|kiosk|retail|commerc|business|enterprise|market|boutique|loja|tienda",
    "h": "^(?:yes|default|none|nan|)$|home|house|resid|hut|dwelling|maison|menage|casa|hogar",
}
_M_PER_DEGREE = 111_195


def places_in(data: bytes, notes: list[str]) -> pd.DataFrame:
    """With the columns latitude, longitude, area_m2 and kind."""
    if shapes := shapes_in(data):
        found, about = _centres(shapes.geometry), pd.DataFrame(shapes.properties, range(len(shapes.geometry)))
    else:
        found, about = _table(data)
    if (placed := np.isfinite(found[["latitude", "longitude"]]).all(axis=1)).sum() < len(found):
        notes.append(f"Entries that are no point or outline were passed over: {(~placed).sum():,}.")
    if not placed.any():
        raise InputError("It holds no buildings: no points, outlines or coordinates.")
    return found.assign(kind=_kinds(about, notes))[placed]


def _centres(geometry: list[object]) -> pd.DataFrame:
    shapes = np.array(geometry, object)
    shapes[(shapely.get_dimensions(shapes) == 1) | shapely.is_empty(shapes)] = None  # roads
    box = shapely.bounds(shapes).reshape(-1, 4)
    astride = (box[:, 2] - box[:, 0] > 359) & (abs(box).max(axis=1, initial=0) <= 180)  # the 180th meridian
    shapes[astride] = shapely.transform(shapes[astride], lambda xy: np.column_stack([xy[:, 0] % 360, xy[:, 1]]))
    with np.errstate(invalid="ignore", over="ignore"):
        east, north = shapely.get_x(centres := shapely.centroid(shapes)), shapely.get_y(centres)
        area_m2 = shapely.area(shapes) * _M_PER_DEGREE**2 * np.cos(np.radians(north))
    east = east - 360 * (astride & (east > 180))
    return pd.DataFrame({"latitude": north, "longitude": east, "area_m2": np.where(area_m2 > 0, area_m2, np.nan)})


def _roles(headings: list[str]) -> dict[str, int]:
    roles = {}
    for role, pattern in _HEADINGS.items():
        # "latitude" goes before "y".
        if found := [at for at, heading in enumerate(headings) if re.fullmatch(pattern, plain(heading))]:
            roles[role] = min(found, key=lambda at: len(plain(headings[at])) == 1)
    return roles


def _table(data: bytes) -> tuple[pd.DataFrame, pd.DataFrame]:
    def is_header(row: list[str]) -> bool:
        return {"latitude", "longitude"} <= (roles := _roles(row).keys()) or bool({"outline", "point"} & roles)

    text = text_of(data, asker := Asker())
    require_few(text.count("\n") // 2)
    sheet = named_sheet(text, is_header, "latitude and longitude")
    require_few(len(sheet.cells))
    roles = _roles(sheet.headings)
    if {"latitude", "longitude"} <= roles.keys():
        sheet.refuse_spare_values()
        cells = {name: sheet.column(roles[name]).str.removesuffix("°") for name in ("latitude", "longitude")}
        # Degrees never reach a thousand, so a comma among them is a decimal mark.
        asker.options = ReadOptions(decimal="comma" if cells["latitude"].str.contains(",").any() else "point")
        found = pd.DataFrame({name: to_numbers(each, asker, sheet.delimiter) for name, each in cells.items()})
    elif "outline" in roles:
        with np.errstate(invalid="ignore", over="ignore"):
            found = _centres(
                list(shapely.from_wkt(sheet.cells[roles["outline"]].to_numpy(object), on_invalid="ignore"))
            )
    else:  # as a survey's form writes it: latitude, longitude, height and precision
        pair = sheet.cells[roles["point"]].str.extract(r"^(-?\d+(?:\.\d+)?)[ ,;]+(-?\d+(?:\.\d+)?)")
        found = pd.DataFrame(pair.astype("Float64").to_numpy(float, na_value=np.nan), columns=["latitude", "longitude"])
    if "area_m2" in roles:
        found["area_m2"] = pd.to_numeric(sheet.cells[roles["area_m2"]].str.replace(",", ".").tolist(), errors="coerce")
    return found.reindex(columns=["latitude", "longitude", "area_m2"]), sheet.cells.set_axis(sheet.headings, axis=1)


def _kinds(about: pd.DataFrame, notes: list[str]) -> list[str]:
    telling = about.loc[:, [bool(re.fullmatch(_KIND_HEADING, plain(str(name)))) for name in about.columns]]
    kinds, unknown = [], Counter[str]()
    for row in telling.to_numpy(object):
        said = [plain(str(cell)) for cell in row] or [""]
        kind = next((key for key, pattern in _KINDS.items() if any(re.search(pattern, each) for each in said)), "")
        unknown[str(row[0])[:30] if not kind else ""] += not kind
        kinds.append(kind or "h")
    if count := unknown.total():
        names = words.listing([f'"{name}"' for name, _ in (+unknown).most_common(3)])
        notes.append(f"Buildings of a kind that is not known, such as {names}, count as homes: {count:,}.")
    return kinds

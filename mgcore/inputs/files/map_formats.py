"""GeoJSON, KML, KMZ, GeoPackage and zipped shapefiles.

They are parsed from memory by libraries that follow no link. GDAL is not used, since a file can make it read a path.
"""

import io
import json
import re
import sqlite3
import warnings
import zipfile
from contextlib import closing
from typing import Any, NamedTuple

import numpy as np
import shapefile
import shapely
from defusedxml import ElementTree
from pyproj import CRS, Transformer

from mgcore.errors import InputError
from mgcore.inputs.files.text import decode

MOST_SHAPES = 30_000  # before sheds are left out
_MOST_UNPACKED_MB = 100


class Shapes(NamedTuple):
    geometry: list[Any]  # in degrees, east first
    properties: list[dict[str, Any]]


def shapes_in(data: bytes) -> Shapes | None:
    """None if it is none of these formats."""
    try:
        with warnings.catch_warnings(action="ignore"):
            if data.startswith(b"SQLite format 3\0"):
                return _geopackage(data)
            if data.startswith(b"PK"):
                return _zipped(data)
            if data.startswith(b"\0\0\x27\x0a"):
                raise InputError("A .shp file needs its companions. Zip it with its .dbf and .prj files.")
            text = decode(data).lstrip()
            return _geojson(text) if text.startswith("{") else _kml(text) if text.startswith("<") else None
    except InputError:
        raise
    except Exception as error:  # five parsers, each with errors of its own
        raise InputError(f"The file is damaged, or is no map of buildings: {str(error)[:150]}") from None


def require_few(count: int) -> None:
    if count > MOST_SHAPES:
        raise InputError(f"It has over {MOST_SHAPES:,} buildings. Cut it down to one village.")


def _in_degrees(shapes: Shapes, declared: str) -> Shapes:
    """A definition may name files of corrections, so only a plain one or an EPSG code is taken."""
    if not declared or re.search(r"(?i)CRS:?84$", declared):
        return shapes
    if code := re.fullmatch(r"(?i)[\w:./]*EPSG[:/\d.]*?(\d{4,6})", declared):
        source = CRS.from_epsg(code[1])
    elif re.match(r"\w+\[", declared) and not re.search(
        r"(?i)EXTENSION|FILE|GRIDS|REMARK|MODEL|PROJ[ -]|\+\w+=", declared
    ):
        source = CRS.from_wkt(declared)
    else:
        raise InputError("Its projection is not a plain definition or an EPSG code. Save it in WGS 84.")
    to_degrees = Transformer.from_crs(source, 4326, always_xy=True).transform
    moved = shapely.transform(shapes.geometry, lambda xy: np.column_stack(to_degrees(*xy.T.tolist())))
    return Shapes(list(moved), shapes.properties)


def _geojson(text: str) -> Shapes:
    whole = json.loads(text)
    features = whole.get("features", [whole if "geometry" in whole else {"geometry": whole}])
    require_few(len(features))
    geometry = [each.get("geometry") and shapely.geometry.shape(each["geometry"]) for each in features]
    named = (whole.get("crs") or {"properties": {"name": ""}})["properties"].get("name", "?")
    return _in_degrees(
        Shapes([each or None for each in geometry], [each.get("properties") or {} for each in features]), named
    )


def _kml(text: str) -> Shapes:
    marks, found = ElementTree.fromstring(text).findall(".//{*}Placemark"), Shapes([], [])
    require_few(len(marks))
    for mark in marks:
        outline = mark.findtext(".//{*}outerBoundaryIs//{*}coordinates")
        written = re.sub(r",\s+", ",", outline or mark.findtext(".//{*}Point/{*}coordinates") or "")
        points = [[*map(float, point.split(",")[:2])] for point in written.split()]
        found.geometry.append(shapely.Polygon(points) if outline else shapely.Point(points[0]) if points else None)
        data = [*mark.findall(".//{*}Data"), *mark.findall(".//{*}SimpleData")]
        found.properties.append({each.get("name", ""): each.findtext("{*}value") or each.text for each in data})
    return found


def _zipped(data: bytes) -> Shapes | None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {each.filename.lower(): each for each in archive.infolist() if "__MACOSX" not in each.filename}
        if "xl/workbook.xml" in members:
            return None
        if sum(each.file_size for each in members.values()) > _MOST_UNPACKED_MB * 2**20:
            raise InputError(f"It unpacks to more than the limit of {_MOST_UNPACKED_MB} MB.")
        maps = [name for name in members if name.endswith((".shp", ".kml"))]
        if len(maps) != 1:
            raise InputError(f"A zip must hold one shapefile or one KML file. This has {len(maps)}.")
        parts = {name[-3:]: archive.read(each) for name, each in members.items() if name[:-3] == maps[0][:-3]}
    if "kml" in parts:
        return _kml(decode(parts["kml"]).lstrip())
    reader = shapefile.Reader(
        **{kind: io.BytesIO(parts[kind]) for kind in ("shp", "dbf") if kind in parts}, encodingErrors="replace"
    )
    geometry = []
    for each in reader.iterShapes():
        geometry.append(shapely.geometry.shape(each) if each.points else None)
        require_few(len(geometry))
    records = [each.as_dict() for each in reader.iterRecords()] if "dbf" in parts else []
    properties = records if len(records) == len(geometry) else [{}] * len(geometry)
    return _in_degrees(Shapes(geometry, properties), parts.get("prj", b"").decode("utf-8-sig", "replace").strip())


def _geopackage(data: bytes) -> Shapes:
    with closing(sqlite3.connect(":memory:")) as base:
        base.deserialize(data[:18] + b"\1\1" + data[20:])  # in memory there can be no write-ahead log
        base.execute("PRAGMA trusted_schema = OFF")
        steps = iter(range(2000))
        base.set_progress_handler(lambda: next(steps, None) is None, 10_000)  # a view could run for ever
        base.row_factory = sqlite3.Row
        layers = base.execute("SELECT * FROM gpkg_geometry_columns JOIN gpkg_spatial_ref_sys USING (srs_id)").fetchall()
        layers = [each for each in layers if "LINE" not in each["geometry_type_name"].upper()]
        if len(layers := [each for each in layers if "build" in each["table_name"].lower()] or layers) != 1:
            raise InputError(f"It has {len(layers)} layers that could be buildings. Save that layer alone.")
        (layer,), column = layers, layers[0]["column_name"]
        table = layer["table_name"].replace('"', '""')
        rows = [dict(row) for row in base.execute(f'SELECT * FROM "{table}" LIMIT {MOST_SHAPES + 1}')]
    require_few(len(rows))
    # Each begins with eight bytes, and a box whose size its fourth byte gives.
    blobs = [(blob := row.pop(column)) and blob[8 + (0, 32, 48, 48, 64)[blob[3] >> 1 & 7] :] for row in rows]
    coded = str(layer["organization"]).upper() == "EPSG"
    declared = f"EPSG:{layer['organization_coordsys_id']}" if coded else layer["definition"] * (layer["srs_id"] > 0)
    return _in_degrees(Shapes(list(shapely.from_wkb(blobs)), rows), declared)

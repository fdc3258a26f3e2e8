"""Tell a map's format, and read GeoJSON, GeoPackage, shapefiles and zips of any of them.

They are parsed from memory by libraries that follow no link. GDAL is not used, since a file can make it read a path.
"""

import codecs
import io
import json
import re
import sqlite3
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import PurePosixPath
from typing import Any

import shapefile
import shapely

from mgcore import words
from mgcore.errors import InputError
from mgcore.language import msg
from mgcore.readers.maps.shape import MOST_SHAPES, Shape, few, in_degrees, require_few
from mgcore.readers.maps.tables import shapes_in_table
from mgcore.readers.maps.well_known import from_binary
from mgcore.readers.maps.xml_formats import shapes_in_xml
from mgcore.readers.tables.text import decode, unpacked

shapefile.VERBOSE = False  # else it logs each outline that is drawn the wrong way round
_MOST_UNPACKED_MB = 100
_MOST_LAYERS = 200
_MAPS = (".shp", ".kml", ".geojson", ".geojsonl", ".gpkg", ".gpx", ".osm")
_BETWEEN_VALUES = re.compile(r"[\s\x1e,]*")


def shapes_in(name: str, data: bytes) -> list[Shape]:
    """Everything in a map or a table of places. The file's name is its outermost layer."""
    try:
        with warnings.catch_warnings(action="ignore"):
            data = unpacked(data)
            return _inside(name, _zipped(data) if data.startswith(b"PK") else _single(data))
    except InputError:
        raise
    except Exception as error:  # several parsers, each with errors of its own
        raise InputError(
            msg("The file is damaged, or is not a map of buildings: {reason}", reason=str(error)[:150])
        ) from None


def _inside(file: str, shapes: list[Shape]) -> list[Shape]:
    stem = re.sub(r"(\.[A-Za-z]{2,8}){1,2}$", "", PurePosixPath(file).name)
    return [shape._replace(layers=(stem, *shape.layers)) for shape in shapes]


def _single(data: bytes) -> list[Shape]:
    if data.startswith(b"SQLite format 3\0"):
        return _geopackage(data)
    if data.startswith(b"\0\0\x27\x0a"):
        raise InputError(msg("A .shp file cannot be read alone. Put it in a zip file with its .dbf and .prj files."))
    text = decode(data).lstrip()
    if re.match(r"(?:\[\s*)?\{", text):
        return few(shape for whole in _json_values(text) for shape in _geojson(whole))
    return few(shapes_in_xml(text)) if text.startswith("<") else shapes_in_table(data)


def _json_values(text: str) -> Iterator[Any]:
    """A file may hold one collection, a list of features, or a feature on each line."""
    at, decoder = 0, json.JSONDecoder()
    while at < len(text):
        value, at = decoder.raw_decode(text, at)
        yield from value if isinstance(value, list) else [value]
        at += len(_BETWEEN_VALUES.match(text, at)[0])  # type: ignore[index]


def _geojson(whole: dict[str, Any]) -> list[Shape]:
    if whole.get("type") == "Topology" or not {"type", "features", "geometry"} & {*whole} or "fields" in whole:
        raise InputError(msg("The file is JSON, but not GeoJSON. Save it as GeoJSON or KML."))
    features = whole.get("features", [whole if "geometry" in whole else {"geometry": whole}])
    require_few(len(features))
    layers, shapes = (str(whole["name"]),) if "features" in whole and "name" in whole else (), []
    for feature in features:
        facts = dict(feature.get("properties") or {})
        facts |= facts.pop("tags") if isinstance(facts.get("tags"), dict) else {}
        geometry = shapely.geometry.shape(feature["geometry"]) if feature.get("geometry") else None
        shapes.append(Shape(geometry, layers, facts))
    return in_degrees(shapes, (whole.get("crs") or {"properties": {"name": ""}})["properties"].get("name", "?"))


def _zipped(data: bytes) -> list[Shape]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {each.filename.lower(): each for each in archive.infolist() if "__MACOSX" not in each.filename}
        if "xl/workbook.xml" in members:
            return shapes_in_table(data)
        if sum(each.file_size for each in members.values()) > _MOST_UNPACKED_MB * 2**20:
            raise InputError(msg("The file unpacks to more than the limit of {size} MB.", size=_MOST_UNPACKED_MB))
        maps = [name for name in members if name.endswith(_MAPS)]
        maps = maps or [name for name in members if name.endswith((".csv", ".json"))]
        if not 0 < len(maps) <= _MOST_LAYERS:
            raise InputError(
                msg(
                    "A zip file must hold from 1 to {most} maps, such as shapefiles. This one has {count}.",
                    most=_MOST_LAYERS,
                    count=words.fixed(len(maps)),
                )
            )

        def read(name: str) -> list[Shape]:
            if not name.endswith(".shp"):
                return _single(archive.read(members[name]))
            beside = {kind: members.get(name[:-3] + kind) for kind in ("shp", "dbf", "prj", "cpg")}
            return _shapefile({kind: archive.read(each) for kind, each in beside.items() if each})

        return few(shape for name in maps for shape in _inside(members[name].filename, read(name)))


def _shapefile(parts: dict[str, bytes]) -> list[Shape]:
    outlines = shapefile.Reader(shp=io.BytesIO(parts["shp"])).iterShapes()
    shapes = few(Shape(shapely.geometry.shape(each) if each.points else None, (), {}) for each in outlines)
    if "dbf" in parts:
        if (count := int.from_bytes(parts["dbf"][4:8], "little")) != len(shapes):
            raise InputError(
                msg(
                    "The number of shapes in the .shp file ({shapes}) differs from "
                    "the number of rows in the .dbf file ({rows}).",
                    shapes=words.fixed(len(shapes)),
                    rows=words.fixed(count),
                )
            )
        # A deleted row is passed over, and its shape with it.
        shapes = [shapes[row.oid]._replace(facts=row.as_dict()) for row in _rows(parts["dbf"], parts.get("cpg", b""))]
    return in_degrees(shapes, parts.get("prj", b"").decode("utf-8-sig", "replace"))


def _rows(dbf: bytes, cpg: bytes) -> list[Any]:
    def rows(encoding: str, errors: str) -> list[Any]:
        return list(shapefile.Reader(dbf=io.BytesIO(dbf), encoding=encoding, encodingErrors=errors).iterRecords())

    declared = re.sub(r"(?i)^(?:ansi|oem) ", "", cpg[:40].decode("ascii", "ignore").strip())
    with suppress(LookupError):
        return rows(codecs.lookup(re.sub(r"^8859-?", "iso8859-", declared)).name, "replace")
    with suppress(UnicodeError, shapefile.ShapefileException):
        return rows("utf-8", "strict")
    return rows("cp1252", "replace")


def _geopackage(data: bytes) -> list[Shape]:
    with closing(sqlite3.connect(":memory:")) as base:
        base.deserialize(data[:18] + b"\1\1" + data[20:])  # in memory there can be no write-ahead log
        base.execute("PRAGMA trusted_schema = OFF")
        base.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, max(len(data), 10_000))
        steps = iter(range(2000))
        base.set_progress_handler(lambda: next(steps, None) is None, 10_000)  # a view could run for ever
        base.row_factory, base.text_factory = sqlite3.Row, lambda text: text.decode(errors="replace")
        layers = base.execute(
            "SELECT * FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) "
            f"WHERE table_name IN (SELECT name FROM sqlite_master WHERE type = 'table') LIMIT {_MOST_LAYERS}"
        ).fetchall()
        return few(shape for layer in layers for shape in _layer(base, dict(layer)))


def _layer(base: sqlite3.Connection, layer: dict[str, Any]) -> list[Shape]:
    table, shapes = layer["table_name"].replace('"', '""'), []
    for row in map(dict, base.execute(f'SELECT * FROM "{table}" LIMIT {MOST_SHAPES + 1}')):
        # Each begins with eight bytes, and a box whose size its fourth byte gives.
        outline = (blob := row.pop(layer["column_name"])) and blob[8 + (0, 32, 48, 48, 64)[blob[3] >> 1 & 7] :]
        shapes.append(Shape(from_binary(outline) if outline else None, (layer["table_name"],), row))
    if str(layer["organization"]).upper() == "EPSG":
        return in_degrees(shapes, f"EPSG:{layer['organization_coordsys_id']}")
    written = [text for key in ("definition", "definition_12_063") if (text := layer.get(key) or "undefined")]
    return in_degrees(shapes, next((text for text in written if text != "undefined"), "") * (layer["srs_id"] > 0))

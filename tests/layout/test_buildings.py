"""Files of buildings, written by GDAL, which the product does not use."""

import gzip
import io
import json
import sqlite3

import numpy as np
import pandas as pd
import pyogrio.raw
import pyproj
import pytest
import shapely
from pytest import approx

import mgcore
from mgcore import InputError
from mgcore.readers.buildings import changes_for
from mgcore.readers.maps.reading import read_map
from mgcore.readers.tables.asking import AmbiguousError
from mgcore.reports import layout_files
from tests.layout.maps import SITE, kml, pins, taken, zipped
from tests.layout.villages import degrees, village
from tests.support import shared

PLACES = np.array([0, 40 + 10j, 20 + 60j, -30 + 90j])
NORTH, EAST = degrees(PLACES)
KINDS = ["house", "Primary school", "grain mill", "yes"]


def read(data, least_area_m2=0, **answers):
    data = data.encode() if isinstance(data, str) else data
    return changes_for(SITE, read_map("b", data), least_area_m2, answers, True)["layout.buildings"]


def table(north=NORTH, east=EAST):
    return pd.DataFrame({"lat": north, "lon": east}).to_csv(index=False)


def written(folder, suffix, epsg):
    """Squares of 36 m², and last a shed of 4."""
    in_utm = np.column_stack(pyproj.Transformer.from_crs(4326, 32736, always_xy=True).transform(EAST, NORTH))
    squares = shapely.buffer(shapely.points(in_utm), [3, 3, 3, 1], cap_style="square")
    move = pyproj.Transformer.from_crs(32736, epsg, always_xy=True).transform
    outlines = shapely.to_wkb(shapely.transform(squares, lambda xy: np.column_stack(move(*xy.T))))
    fields = [np.array(KINDS, object), np.array(["A secret owner"] * 4, object)]
    path = folder / f"b.{suffix.replace('kmz', 'kml')}"
    driver = "LIBKML" if "km" in suffix else None
    pyogrio.raw.write(
        str(path), outlines, fields, ["kind", "owner"], driver=driver, geometry_type="Polygon", crs=f"EPSG:{epsg}"
    )
    return (
        zipped({each.name: each.read_bytes() for each in folder.iterdir()})
        if suffix in ("shp", "kmz")
        else path.read_bytes()
    )


FORMATS = [
    ("geojson", 4326),
    ("geojson", 32736),
    ("kml", 4326),
    ("kmz", 4326),
    ("gpkg", 3857),
    ("shp", 32736),
    ("shp", 4326),
]


@pytest.mark.parametrize(("suffix", "epsg"), FORMATS)
def test_outlines_in_any_format_and_projection(suffix, epsg, tmp_path):
    found = read(data := written(tmp_path, suffix, epsg))
    assert (found["latitude"], found["longitude"]) == (approx(NORTH, abs=2e-7), approx(EAST, abs=2e-7))
    assert found["kinds"] == "hemh"
    assert "secret" not in str(found)
    assert read(data, 5)["kinds"] == "hem"
    rng = np.random.default_rng(0)
    for at in rng.integers(len(data), size=30):
        try:
            assert read(data[:at] + rng.bytes(4) + data[at + 4 :], strays="drop")["kinds"]
        except InputError as error:
            assert str(error).startswith("b: ")


@pytest.mark.parametrize(
    "columns",
    [
        {"latitude": NORTH, "longitude": EAST, "area_in_meters": 30, "confidence": 0.8},
        {"_gps_longitude": EAST, "_gps_latitude": NORTH, "name": "x"},
        {"household_gps": [f"{north} {east} 500.0 4.5" for north, east in zip(NORTH, EAST, strict=True)], "n": 1},
        {"WKT": shapely.to_wkt(shapely.points(EAST, NORTH), 7), "n": 1},
    ],
)
def test_tables(columns):
    pd.DataFrame(columns).to_excel(workbook := io.BytesIO(), index=False)
    for data in (workbook.getvalue(), pd.DataFrame(columns).to_csv(index=False, sep=";", decimal=",")):
        assert read(data)["longitude"] == approx(EAST, abs=1e-7)


def shapefile_parts(folder, kinds, encoding):
    points, fields = shapely.to_wkb(shapely.points(EAST, NORTH)), [np.array(kinds, object)]
    look = {"geometry_type": "Point", "crs": "EPSG:4326", "encoding": encoding}
    pyogrio.raw.write(str(folder / "b.shp"), points, fields, ["kind"], **look)
    return {each.name: each.read_bytes() for each in folder.iterdir()}


@pytest.mark.parametrize("encoding", ["UTF-8", "CP1252", "ISO-8859-1", "CP850"])
def test_a_shapefile_is_read_in_the_encoding_of_its_cpg(encoding, tmp_path):
    parts = shapefile_parts(tmp_path, ["Ménage", "École", "Santé", "Marché"], encoding)
    assert "b.cpg" in parts
    assert read(zipped(parts))["kinds"] == "hecs"


def test_a_shapefiles_deleted_record_is_passed_over(tmp_path):
    parts = shapefile_parts(tmp_path, ["house", "school", "clinic", "shop"], "UTF-8")
    dbf = bytearray(parts["b.dbf"])
    dbf[int.from_bytes(dbf[8:10], "little") + int.from_bytes(dbf[10:12], "little")] = ord("*")
    found = read(zipped(parts | {"b.dbf": bytes(dbf)}))
    assert (found["kinds"], found["latitude"]) == ("hcs", approx(NORTH[[0, 2, 3]]))


def test_a_kmz_of_two_files_and_a_packed_table():
    files = {"doc.kml": kml({"Houses": pins("123")}), "files/more.kml": kml({"Shops": pins("12", 40)})}
    assert taken(zipped(files)) == {"h": 3, "s": 2}
    assert read(gzip.compress(table().encode()))["latitude"] == approx(NORTH)


@pytest.mark.parametrize("column", ["definition", "definition_12_063"])
def test_a_geopackage_with_its_own_reference_system(column, tmp_path):
    own = pyproj.CRS("+proj=tmerc +lat_0=-13 +lon_0=31.5 +x_0=5000 +y_0=7000 +ellps=WGS84")
    points = shapely.points(*pyproj.Transformer.from_crs(4326, own, always_xy=True).transform(EAST, NORTH))
    pyogrio.raw.write(
        str(path := tmp_path / "b.gpkg"), shapely.to_wkb(points), [], [], geometry_type="Point", crs=own.to_wkt()
    )
    if column != "definition":  # the newer form of a definition has a column of its own
        with sqlite3.connect(path) as base:
            base.execute(f"ALTER TABLE gpkg_spatial_ref_sys ADD {column}")
            base.execute(f"UPDATE gpkg_spatial_ref_sys SET definition = 'undefined', {column} = ?", [own.to_wkt()])
        base.close()
    assert read(path.read_bytes())["latitude"] == approx(NORTH, abs=2e-7)


def test_a_receivers_waypoints_and_openstreetmaps_export():
    places = [f'lat="{north}" lon="{east}"' for north, east in zip(NORTH, EAST, strict=True)]
    names = ["House 1", "House 2", "Pole 1", "School"]
    marks = "".join(f"<wpt {at}><name>{name}</name></wpt>" for at, name in zip(places, names, strict=True))
    assert taken(f"<gpx>{marks}</gpx>".encode()) == {"h": 2, "pole": 1, "e": 1}
    nodes = "".join(f'<node id="{number}" {at}/>' for number, at in enumerate(places))
    ways = "".join(
        "<way>" + "".join(f'<nd ref="{ref}"/>' for ref in refs) + f'<tag k="{key}" v="{value}"/></way>'
        for refs, key, value in [("0120", "building", "school"), ("23", "highway", "path")]
    ).replace("<way>", '<way id="1">', 1)
    assert taken(f"<osm>{nodes}{ways}</osm>".encode()) == {"e": 1, "road": 1}


def test_banakas_outlines_have_the_centres_of_its_table():
    outlines, centres = (
        read(shared(f"data/villages/banaka_nigeria.{kind}").read_bytes(), far="keep", duplicates="keep")
        for kind in ("geojson", "csv")
    )
    assert outlines["latitude"] == approx(centres["latitude"], abs=1e-5)


@pytest.mark.parametrize(
    ("text", "option", "answer"),
    [
        (table(EAST, NORTH), "swapped", "yes"),
        (table([*NORTH, 0], [*EAST, 0]), "strays", "drop"),
        (table([*NORTH, NORTH[1]], [*EAST, EAST[1]]), "duplicates", "merge"),
    ],
)
def test_a_doubt_is_asked_about_and_mended(text, option, answer):
    with pytest.raises(AmbiguousError, match=f"--{option} {answer}"):
        read(text)
    assert read(text, **{option: answer})["latitude"] == approx(NORTH)


def test_the_project_may_move_to_far_buildings(tmp_path):
    with pytest.raises(AmbiguousError, match="from the site"):
        read(text := table(NORTH + 3))
    (tmp_path / "b.csv").write_text(text)
    assert mgcore.with_buildings(SITE, tmp_path / "b.csv", far="move").site.latitude == approx(-10.2, abs=0.01)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table(*degrees(3.0 * np.arange(6001))), "needs from 1 to 6,000"),
        (table([8_540_000], [326_000]), "is not a latitude and a longitude"),
        ("a,b\n1,2", "latitude and longitude"),
        ('{"type": "FeatureCollection", "features": []}', "holds no buildings"),
        ('{"elements": [{"lat": -13.2, "lon": 31.4}]}', "not GeoJSON"),
    ],
    ids=range(5),
)
def test_a_bad_file_is_refused_with_its_cause(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_file_cannot_point_to_another(tmp_path):
    (other := tmp_path / "other.csv").write_text(table())
    point = {"type": "Point", "coordinates": [31.4, -13.2]}
    for text in (
        f"<OGRVRTDataSource><OGRVRTLayer name='other'><SrcDataSource>{other}</SrcDataSource>"
        "</OGRVRTLayer></OGRVRTDataSource>",
        f'<!DOCTYPE kml [<!ENTITY e SYSTEM "{other.as_uri()}">]><kml><Placemark>&e;</Placemark></kml>',
        json.dumps(point | {"crs": {"type": "link", "properties": {"href": str(other)}}}),
        json.dumps(point | {"crs": {"type": "name", "properties": {"name": f"+proj=longlat +nadgrids={other}"}}}),
    ):
        with pytest.raises(InputError, match=r"holds no buildings|not a map of buildings|not a plain definition"):
            read(text)


def test_gdal_reads_the_downloads(tmp_path):
    study = mgcore.layout(village(PLACES, "", {"layout.connect_all": True}))
    for name, data in {"l.geojson": layout_files.geojson(study), "l.kml": layout_files.kml(study)}.items():
        (tmp_path / name).write_bytes(data)
        layers = pyogrio.list_layers(tmp_path / name)[:, 0]
        count = sum(len(pyogrio.raw.read(tmp_path / name, layer)[2]) for layer in layers)
        assert count == len(study.poles) + len(study.lines) + 2 * 4
    assert layout_files.pole_schedule(study)["Span (m)"].sum() == approx(study.line_m, abs=0.05)

"""The village layout as files for the field team. Each holds all that is needed to read the village back.

They are English in every language, since our readers know their names and headings.
"""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import shapely

from mgcore.inputs.village import shapes_of
from mgcore.language import ENGLISH, speaking
from mgcore.readers.maps.groups import CHOSEN_AT, SYNTHETIC, chosen_at
from mgcore.readers.maps.tables import NEARBY
from mgcore.reports.export import to_csv
from mgcore.studies.layout import LayoutStudy, cable_name

_TERRAIN = {"road": ("Roads", "Road"), "bridge": ("Bridges", "Bridge"), "obstacle": ("Obstacles", "Obstacle")}


class _Feature(NamedTuple):
    layer: str
    name: str
    shape: Any  # in degrees, east first
    facts: dict[str, Any]


def _given(study: LayoutStudy) -> Iterator[_Feature]:
    """What the layout was made from: the buildings, the roads and obstacles, and the plant if somebody placed it."""
    terms = study.terms
    if terms.plant_latitude is not None:
        yield _Feature("Plant", "Plant", shapely.Point(terms.plant_longitude, terms.plant_latitude), {})
    for number, building in enumerate(study.buildings):
        facts = dict(building)
        place = shapely.Point(facts.pop("longitude"), facts.pop("latitude"))
        yield _Feature("Buildings", f"{SYNTHETIC if study.given.synthetic else 'Building'} {number}", place, facts)
    for role, shape in shapes_of(terms.terrain) if terms.terrain else ():
        yield _Feature(*_TERRAIN[role], shape, {})


def _features(study: LayoutStudy) -> Iterator[_Feature]:
    poles = [(pole["longitude"], pole["latitude"]) for pole in study.poles]
    if study.terms.plant_latitude is None:
        yield _Feature("Plant", "Plant", shapely.Point(poles[0]), {CHOSEN_AT: chosen_at(*poles[0][::-1])})
    for number, pole in enumerate(poles[1:], 1):
        yield _Feature("Poles", f"Pole {number}", shapely.Point(pole), {})
    for line in study.lines:
        yield _Feature("Lines", cable_name(line), shapely.LineString([poles[line["from"]], poles[line["to"]]]), line)
    yield from _given(study)
    for number, building in enumerate(study.buildings):
        if building["pole"] is not None:
            drop = shapely.LineString([poles[building["pole"]], (building["longitude"], building["latitude"])])
            yield _Feature("Service drops", f"Drop to {number}", drop, {"phase": building["phase"]})


def geojson(study: LayoutStudy) -> bytes:
    features = [
        {
            "type": "Feature",
            "geometry": shapely.geometry.mapping(shape),
            "properties": {"layer": layer, "name": name} | facts,
        }
        for layer, name, shape, facts in _features(study)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False).encode()


def kml(study: LayoutStudy) -> bytes:
    root, add = ElementTree.Element("kml", xmlns="http://www.opengis.net/kml/2.2"), ElementTree.SubElement
    document, folders = add(root, "Document"), {}
    for layer, name, shape, facts in _features(study):
        if layer not in folders:
            folders[layer] = add(document, "Folder")
            add(folders[layer], "name").text = layer
        mark = add(folders[layer], "Placemark")
        add(mark, "name").text = name
        add(mark, "description").text = ", ".join(f"{key}: {fact}" for key, fact in facts.items() if fact is not None)
        drawn = add(mark, shape.geom_type)
        for at, ring in enumerate(shapely.get_rings(shape) if shape.geom_type == "Polygon" else [shape]):
            side = "innerBoundaryIs" if at else "outerBoundaryIs"
            holder = drawn if ring is shape else add(add(drawn, side), "LinearRing")
            add(holder, "coordinates").text = " ".join(f"{_exact(x)},{_exact(y)}" for x, y in ring.coords)
    return ElementTree.tostring(root, "utf-8", xml_declaration=True)


def _exact(degrees: float) -> str:
    return np.format_float_positional(degrees, trim="0")


def pole_csv(study: LayoutStudy) -> bytes:
    with speaking(ENGLISH):
        return to_csv(pole_schedule(study))


def pole_schedule(study: LayoutStudy) -> pd.DataFrame:
    """Pole 0 is at the plant. The last column lists each building, road and obstacle with its pole or the nearest."""
    drops, nearby = dict[int, list[str]](), dict[int, list[str]]()
    for number, building in enumerate(study.buildings):
        drops.setdefault(building["pole"], []).append(f"{number} ({building['phase']})")
    poles = shapely.STRtree([shapely.Point(pole["longitude"], pole["latitude"]) for pole in study.poles])
    for _, name, shape, facts in _given(study):
        pole = int(poles.nearest(shape)) if facts.get("pole") is None else facts["pole"]
        nearby.setdefault(pole, []).append(f"{name}: {facts.get('kind', name)}: {shapely.to_wkt(shape, -1)}")
    feeds = {
        line["to"]: {"Fed from pole": line["from"], "Span (m)": line["length_m"], "Cable": cable_name(line)}
        for line in study.lines
    }
    rows = [
        {"Pole": number, "Latitude": f"{pole['latitude']:.7f}", "Longitude": f"{pole['longitude']:.7f}"}
        | feeds.get(number, {"Fed from pole": None, "Span (m)": None, "Cable": "The plant"})
        | {"Buildings (phase)": ", ".join(drops.get(number, [])), NEARBY: "; ".join(nearby.get(number, []))}
        for number, pole in enumerate(study.poles)
    ]
    return pd.DataFrame(rows).astype({"Fed from pole": "Int64", "Latitude": float, "Longitude": float})

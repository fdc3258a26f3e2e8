"""KML from Google Earth, GPX from a handheld receiver, and OpenStreetMap's own export."""

import html
import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

import shapely
from defusedxml import ElementTree

from mgcore.errors import InputError
from mgcore.language import msg
from mgcore.readers.maps.shape import Shape

_MOST_FOLDERS = 12  # deep. Beyond that only the innermost count
_MOST_DESCRIBED = 6000  # characters
_MOST_MEMBERS = 1_000_000  # points of all relations together, since each may name a long way many times


def shapes_in_xml(text: str) -> Iterator[Shape]:
    # Google Earth has written this attribute without declaring its prefix.
    root = ElementTree.fromstring(re.sub(r' xsi:schemaLocation="[^"]{0,2000}"', "", text))
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return {"gpx": _gpx, "osm": _osm}.get(root.tag, _kml)(root)


def _path(points: list[Any]) -> Any:
    return shapely.LineString(points) if points[1:] else None


def _kml(root: Element) -> Iterator[Shape]:
    waiting: list[tuple[Element, tuple[str, ...]]] = [(root, ())]
    while waiting:
        element, layers = waiting.pop()
        if element.tag == "Placemark":
            yield Shape(_drawn(element), layers, _kml_facts(element))
            continue
        if element.tag in ("Folder", "Document"):
            layers = (*layers, (element.findtext("name") or "").strip())[-_MOST_FOLDERS:]
        waiting += [(child, layers) for child in reversed(element)]


def _points(element: Element) -> list[list[float]]:
    written = re.sub(r" ?, ?", ",", " ".join((element.findtext(".//coordinates") or "").split()))
    return [[*map(float, point.split(",")[:2])] for point in written.split()]


def _drawn(mark: Element) -> Any:
    parts = [shapely.Point(points[0]) for each in mark.iter("Point") if (points := _points(each))]
    parts += [_path(_points(each)) for each in mark.iter("LineString")]
    for track in mark.iter("Track"):
        parts.append(_path([[*map(float, (each.text or "").split()[:2])] for each in track.findall("coord")]))
    for area in mark.iter("Polygon"):
        outer, inner = ([*map(_points, area.findall(f"{side}BoundaryIs/LinearRing"))] for side in ("outer", "inner"))
        if outer and len(outer[0]) > 2:
            parts.append(shapely.Polygon(outer[0], [ring for ring in inner if len(ring) > 2]))
    parts = [part for part in parts if part is not None]
    return parts[0] if len(parts) == 1 else shapely.GeometryCollection(parts)


def _kml_facts(mark: Element) -> dict[str, Any]:
    """Programs that write KML often put their columns in the description, as a table or as a list."""
    described = (mark.findtext("description") or "")[:_MOST_DESCRIBED]
    rows = re.sub(r"(?i)</t[dh]>\s*<t[dh][^<>]*>", ": ", described)
    text = html.unescape(re.sub(r"<[^<>]*>", "", re.sub(r"(?i)<(?:br|/tr|/p|/li|/div)[^<>]*>", "\n", rows)))
    pairs = [re.split("[:=]", piece, maxsplit=1) for piece in re.split(r"[\n;]|, ", text)]
    facts = {pair[0].strip(): pair[1].strip() for pair in pairs if pair[1:]} or {"description": text}
    data = [*mark.iter("Data"), *mark.iter("SimpleData")]
    facts |= {each.get("name", ""): each.findtext("value") or each.text or "" for each in data}
    return facts | ({"name": name} if (name := mark.findtext("name")) else {})


def _place(element: Element) -> tuple[float, float]:
    return float(element.attrib["lon"]), float(element.attrib["lat"])


def _gpx(root: Element) -> Iterator[Shape]:
    for each in root:
        facts = {"name": each.findtext("name"), "type": each.findtext("type"), "description": each.findtext("desc")}
        if each.tag == "wpt":
            yield Shape(shapely.Point(_place(each)), (), facts)
        for path in [each] if each.tag == "rte" else each.findall("trkseg"):
            yield Shape(_path([_place(point) for point in path if point.tag in ("rtept", "trkpt")]), (), facts)


def _osm(root: Element) -> Iterator[Shape]:
    """A way that ends where it began stays a line here. Its tags decide later whether it is an area."""
    nodes = {node.get("id"): _place(node) for node in root.findall("node")}
    ways = {
        way.get("id"): [nodes[ref] for step in way.findall("nd") if (ref := step.get("ref")) in nodes]
        for way in root.findall("way")
    }
    room = _MOST_MEMBERS
    for each in root:
        if not (facts := {tag.get("k", ""): tag.get("v", "") for tag in each.findall("tag")}):
            continue
        if each.tag == "node":
            yield Shape(shapely.Point(nodes[each.get("id")]), (), facts)
        elif each.tag == "way":
            yield Shape(_path(ways[each.get("id")]), (), facts)
        elif facts.get("type") == "multipolygon":
            shores = [ways.get(member.get("ref"), []) for member in each.findall("member[@type='way']")]
            if (room := room - sum(map(len, shores))) < 0:
                raise InputError(msg("The file's areas have too many points. Keep only one village in it."))
            lines = shapely.MultiLineString([shore for shore in shores if shore[1:]])
            area = shapely.build_area(lines)
            yield Shape(lines if area.is_empty else area, (), facts)  # an export may hold only a part of a lake

"""Roads and obstacles: from a map into a project, and from there as shapes."""

from collections.abc import Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from mgcore import words
from mgcore.errors import InputError
from mgcore.inputs.village import buildings_of, shapes_of
from mgcore.language import msg
from mgcore.project import Project, with_values
from mgcore.project.layout import MAX_TERRAIN_POINTS
from mgcore.readers.maps.groups import VillageMap
from mgcore.readers.maps.reading import read_map
from mgcore.readers.maps.shape import M_PER_DEGREE
from mgcore.readers.opening import read_file
from mgcore.readers.tables.series import named

_MARGIN_DEG = 0.01  # what lies further from the buildings is not kept
_LETTERS = {"road": "r", "bridge": "b"}

Entry = tuple[str, list[list[list[float]]]]  # a letter of `Terrain`, and a line or an area's rings


def with_roads(project: Project, file: str | PathLike[str], take: Mapping[str | int, str] | None = None) -> Project:
    """The project with the roads and obstacles in a file. `take` corrects its groups, as in `{"Dambo": "obstacle"}`."""
    found = read_map((path := Path(file)).name, read_file(path), of_roads=True)
    with named(found.name):
        found = found.taking(take or {})
    return with_values(project, road_changes(project, found))


def road_changes(project: Project, found: VillageMap) -> dict[str, Any]:
    """For a map that is given for its roads and obstacles alone."""
    buildings, plant = buildings_of(project), found.plant(notes := found.remarks())
    with named(found.name):
        changes = terrain_changes(project, found, buildings.latitude, buildings.longitude, notes)
        if not changes and not plant:
            raise InputError(
                msg(
                    "The file has no road or obstacle within 1 km of the buildings. Roads must be lines. "
                    "Obstacles must be lines or areas."
                )
            )
    return changes | plant


def terrain_changes(project: Project, found: VillageMap, north: Any, east: Any, notes: list[str]) -> dict[str, Any]:
    """A map's roads replace the project's if it has any near these buildings, and so do its bridges and obstacles."""
    shapes = found.shapes.assign(role=found.roles)
    shapes = shapes[shapes["role"].isin([*_LETTERS, "obstacle"])]
    given = [*zip(shapes["role"], shapes["geometry"], strict=True)]
    if not (new := _near(given, north, east)):
        return {}
    replaced = {role for role, _ in new}
    held = shapes_of(project.layout.terrain) if project.layout.terrain else []
    new += [(role, shape) for role, shape in held if role not in replaced]
    for tolerance_m in (0, 0.3, 0.9):  # lines keep a metre clear of an obstacle
        entries = sorted(_entries(new, tolerance_m))
        if len(points := [point for _, rings in entries for ring in rings for point in ring]) <= MAX_TERRAIN_POINTS:
            break
    else:
        raise InputError(
            msg(
                "The roads and obstacles have over {count} points. Keep only the main roads and obstacles.",
                count=words.fixed(MAX_TERRAIN_POINTS),
            )
        )
    record = {
        "latitude": [point[1] for point in points],
        "longitude": [point[0] for point in points],
        "points": [len(ring) for _, rings in entries for ring in rings],
        "kinds": "".join(letter + "i" * (len(rings) - 1) for letter, rings in entries),
        "note": " ".join(notes)[:2000],
    }
    return {"layout.terrain": record}


def _near(shapes: list[tuple[str, Any]], north: Any, east: Any) -> list[tuple[str, Any]]:
    astride = max(east) > 179 or min(east) < -179  # the 180th meridian

    def turned(xy: np.ndarray) -> np.ndarray:
        return np.column_stack([xy[:, 0] % 360, xy[:, 1]]) if astride else xy

    corners = turned(np.column_stack([east, north]))
    box = shapely.box(*(corners.min(axis=0) - _MARGIN_DEG).round(3), *(corners.max(axis=0) + _MARGIN_DEG).round(3))
    kept = []
    for role, given in shapes:
        shape = shapely.transform(given, turned)
        if box.covers(shape.envelope):
            kept.append((role, given))
        elif box.intersects(shape.envelope):
            parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(shape).intersection(box)))
            kept += [(role, part) for part in parts if part.geom_type == shape.geom_type and not part.is_empty]
    return kept


def _entries(shapes: list[tuple[str, Any]], tolerance_m: float) -> Iterator[Entry]:
    for role, exact in shapes:
        shape = exact.simplify(tolerance_m / M_PER_DEGREE) if tolerance_m else exact
        is_line = shape.geom_type == "LineString"
        rings = [shapely.get_coordinates(ring) for ring in ([shape] if is_line else shapely.get_rings(shape))]
        wrapped = [(ring - [360, 0] * (ring[:, :1] > 180)).round(7).tolist() for ring in rings]
        yield _LETTERS.get(role, "w" if is_line else "a"), wrapped

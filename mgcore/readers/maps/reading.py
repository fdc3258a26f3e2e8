"""From a file's bytes to a map whose shapes are sorted into groups."""

from dataclasses import replace

import numpy as np
import shapely

from mgcore.errors import InputError, suggestion
from mgcore.language import joined, msg
from mgcore.readers.maps.formats import shapes_in
from mgcore.readers.maps.groups import VillageMap
from mgcore.readers.maps.shape import M_PER_DEGREE, Shape
from mgcore.readers.maps.sorting import LARGEST_BUILDING_M2, sorted_out
from mgcore.readers.maps.tables import POSITIONS, Fix
from mgcore.readers.maps.vocabulary import among
from mgcore.readers.tables.series import named

_SAME_PLACE_M = 10


def read_map(name: str, data: bytes, of_roads: bool = False, position: str = "") -> VillageMap:
    """`position` is the heading of the column to use, where a table has several."""
    with named(name):
        shapes, notes, rivals = shapes_in(name, data), list[str](), list[str]()
        tabled = [shape.facts[POSITIONS] for shape in shapes if _has_positions(shape)]
        if tabled:
            rivals = _rivals(tabled, position, notes)
            shapes = [_placed(shape, rivals[0], of_roads) if _has_positions(shape) else shape for shape in shapes]
        elif position:
            raise InputError(msg("The file has no columns of positions to choose from."))
        return replace(sorted_out(shapes, notes, of_roads), name=name, positions=tuple(rivals))


def _has_positions(shape: Shape) -> bool:
    fixes = shape.facts.get(POSITIONS)
    return isinstance(fixes, dict) and isinstance(next(iter(fixes.values()), None), Fix)


def _likelihood(heading: str) -> int:
    last = heading.rpartition("/")[2]
    if among(last, "form_opened"):
        return -2
    return 1 if among(last, "own") else -1 if among(last, "not_own") else 0


def _rivals(rows: list[dict[str, Fix]], wanted: str, notes: list[str]) -> list[str]:
    """The columns that give different positions, with the one to use first."""
    points = {name: np.array([row[name].point if name in row else None for row in rows]) for name in rows[0]}
    if wanted and wanted not in points:
        raise InputError(
            joined(msg('There is no column of positions called "{column}".', column=wanted), suggestion(wanted, points))
        )

    def same(one: str, other: str) -> bool:
        apart_m = shapely.distance(points[one], points[other]) * M_PER_DEGREE
        return bool((apart_m < _SAME_PLACE_M).sum() > (apart_m >= _SAME_PLACE_M).sum())

    def order(name: str) -> tuple[bool, int, bool]:
        is_one_spot = len(rows) > 3 and len({*shapely.to_wkb(points[name])}) < len(rows) / 3
        return name != wanted, -_likelihood(name), is_one_spot

    rivals: list[str] = []
    for name in sorted(points, key=order)[:10]:
        rivals += [name] * (not any(same(name, other) for other in rivals))
    used = msg('The positions are from the column "{column}".', column=rivals[0])
    if not wanted and _likelihood(rivals[0]) == -2:
        notes.append(
            joined(used, msg("That column may give where the form was opened, and not where the building is."))
        )
    elif rivals[1:]:
        notes.append(joined(used, msg('The column "{column}" gives different positions.', column=rivals[1])))
    return rivals


def _placed(shape: Shape, heading: str, of_roads: bool) -> Shape:
    """A row may have both a point and an outline. For a building the point is enough."""
    fix, drawn = shape.facts[POSITIONS].get(heading, Fix(None, np.nan)), shape.geometry
    is_building = drawn is None or not (of_roads or shapely.get_dimensions(drawn) == 1)
    is_building &= not shapely.area(drawn) * M_PER_DEGREE**2 > LARGEST_BUILDING_M2
    facts = {key: value for key, value in shape.facts.items() if key != POSITIONS}
    accuracy = {"accuracy": fix.accuracy_m} if np.isfinite(fix.accuracy_m) else {}
    return Shape(fix.point if is_building and fix.point else drawn, shape.layers, accuracy | facts)

"""One thing on a map, as its file describes it."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely
from pyproj import CRS, Transformer

from mgcore import words
from mgcore.errors import InputError
from mgcore.language import msg

MOST_SHAPES = 60_000  # a layout of the most buildings has about this many, with its poles and lines
M_PER_DEGREE = 111_195
_NAMES_A_FILE = r"(?i)EXTENSION|FILE|GRIDS|REMARK|MODEL|PROJ[ -]|\+\w+="


class Shape(NamedTuple):
    geometry: Any  # in degrees, east first. None if the file gives no place
    layers: tuple[str, ...]  # the folders that hold it, the outermost first
    facts: dict[str, Any]  # its columns


def require_few(count: int) -> None:
    if count > MOST_SHAPES:
        raise InputError(
            msg("The file has over {count} shapes. Keep only one village in it.", count=words.fixed(MOST_SHAPES))
        )


def few(shapes: Iterable[Shape]) -> list[Shape]:
    """Stops at the limit, before the rest is read."""
    found = []
    for shape in shapes:
        found.append(shape)
        require_few(len(found))
    return found


def in_degrees(shapes: Sequence[Shape], declared: str) -> list[Shape]:
    """A definition may name files of corrections, so only a plain one or a register's code is taken."""
    declared = re.sub(r',\s*REMARK\["[^"]*"\]', "", declared.strip())
    if not shapes or re.search(r"(?i)^$|CRS:?84$|^undefined$|^(?:LOCAL_CS|ENGCRS)\[", declared):
        return list(shapes)
    own_code = r'(?s)\w+\[.*(?:AUTHORITY|ID)\["(EPSG|ESRI)",\s*"?(\d{4,6})"?\]\s*\]'
    if code := re.fullmatch(r"(?i)[\w:./]*(EPSG|ESRI)[:/\d.]*?(\d{4,6})", declared):
        source = CRS.from_authority(code[1].upper(), code[2])
    elif re.match(r"\w+\[", declared) and not re.search(_NAMES_A_FILE, declared):
        source = CRS.from_wkt(declared)
    elif code := re.fullmatch(own_code, declared):
        source = CRS.from_authority(code[1], code[2])
    else:
        raise InputError(
            msg("The file's projection is not a plain definition or an EPSG code. Save the file in WGS 84.")
        )
    to_degrees = Transformer.from_crs(source, 4326, always_xy=True).transform
    geometry = [shape.geometry for shape in shapes]
    moved = shapely.transform(geometry, lambda xy: np.column_stack(to_degrees(*xy.T.tolist())))
    return [shape._replace(geometry=each) for shape, each in zip(shapes, moved, strict=True)]

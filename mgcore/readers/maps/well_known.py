"""Shapes in well-known text and binary. GEOS reads collections by recursion, and a deep one would end the process."""

import re
import struct
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from mgcore.errors import InputError
from mgcore.language import msg

_MOST_NESTED = 500
_TOO_DEEP = msg("One shape in the file is a collection of too many others. Save them as single shapes.")


def from_texts(texts: Sequence[str]) -> np.ndarray:
    """A text that is no shape gives None."""
    if any(len(re.findall("[A-Za-z]{5,}", text)) > _MOST_NESTED for text in texts):
        raise InputError(_TOO_DEEP)
    with np.errstate(invalid="ignore", over="ignore"):
        return shapely.from_wkt(np.array(texts, object), on_invalid="ignore")


def from_binary(data: bytes) -> Any:
    at, waiting, collections = 0, 1, 0
    while waiting:
        whole = struct.Struct({0: ">I", 1: "<I"}[data[at]])
        form, kind = divmod(whole.unpack_from(data, at + 1)[0], 1000)
        point_bytes, at, waiting = (16, 24, 24, 32)[form], at + 5, waiting - 1
        if not 1 <= kind <= 7:
            raise InputError(msg("The file has curved shapes. Save them as plain lines and polygons."))
        if kind == 1:
            at += point_bytes
            continue
        count, at = whole.unpack_from(data, at)[0], at + 4
        if kind == 2:
            at += point_bytes * count
        elif kind == 3:
            for _ in range(count):
                at += 4 + point_bytes * whole.unpack_from(data, at)[0]
        else:
            waiting, collections = waiting + count, collections + 1
        if collections > _MOST_NESTED:
            raise InputError(_TOO_DEEP)
    return shapely.from_wkb(data)

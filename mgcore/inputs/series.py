"""Take the hourly series that a project carries, on the site's clock."""

from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from mgcore.errors import InputError
from mgcore.hours import Array, rotate
from mgcore.language import msg
from mgcore.project.series import Series
from mgcore.project.years import FileYear

S = TypeVar("S", bound=Series)


def require_series(series: S | None, table: str, file: object) -> S:
    if file is not None or series is None:
        raise InputError(
            msg("{key} has not been read. Open the project with mgcore.load_project.", key=f"{table}.file")
        )
    return series


def on_site_clock(
    values: ArrayLike, series: Series | FileYear, utc_offset_h: float, whole_hours: bool = False
) -> Array:
    later_by_h = 0 if series.utc_offset_h is None else utc_offset_h - series.utc_offset_h
    return rotate(np.array(values), round(later_by_h) if whole_hours else later_by_h)

"""A rough, cautious estimate of any place's monthly sunlight and temperature, from the table that ships."""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mgcore.geography.coordinates import distance_km
from mgcore.hours import DAYS, DAYS_IN_MONTH, Array
from mgcore.resources import DATA

TABLE = DATA / "climate.npz"
CELLS_PER_DEG = 4
CLEARNESS_STEP, TEMP_STEP_C, COLDEST_C = 0.005, 0.5, -60  # the table holds bytes
NEAR_KM = 100  # as far as a land cell speaks for a coast or an island
_BELT_DEG = 5
_CLEAREST_MONTH = 0.8
_SOLAR_CONSTANT_W_M2 = 1361


class Estimate(NamedTuple):
    ghi_kwh_m2_day: tuple[float, ...]
    temp_c: tuple[float, ...]
    from_latitude_alone: bool  # the table has no land nearby


def outer_w_m2(latitude: ArrayLike, days_of_year: Array) -> Array:
    """Each day's mean on the horizontal above the atmosphere, with days last (Duffie and Beckman, Eq. 1.10.3)."""
    turn = 2 * np.pi * days_of_year / DAYS
    declination, north = np.radians(23.45) * np.sin(turn + 2 * np.pi * 284 / DAYS), np.radians(latitude)[..., None]
    sunset = np.arccos(np.clip(-np.tan(north) * np.tan(declination), -1, 1))
    height = np.cos(north) * np.cos(declination) * np.sin(sunset) + sunset * np.sin(north) * np.sin(declination)
    return _SOLAR_CONSTANT_W_M2 / np.pi * (1 + 0.033 * np.cos(turn)) * height


def outer_kwh_m2_day(latitude: ArrayLike) -> Array:
    """The same, by month."""
    daily = 0.024 * outer_w_m2(latitude, np.arange(1.0, DAYS + 1))
    return np.add.reduceat(daily, DAYS_IN_MONTH.cumsum() - DAYS_IN_MONTH, axis=-1) / DAYS_IN_MONTH


def cell_of(latitude: ArrayLike, longitude: ArrayLike) -> tuple[NDArray, NDArray]:
    row = np.minimum(np.add(latitude, 90) * CELLS_PER_DEG, 180 * CELLS_PER_DEG - 1)
    return row.astype(int), (np.add(longitude, 180) % 360 * CELLS_PER_DEG).astype(int)


def between_cells(seasons: Array, latitude: ArrayLike, longitude: ArrayLike) -> Array:
    """The twelve months of a 3° grid, interpolated."""
    row, up = np.divmod(np.minimum(np.add(latitude, 90) / 3, 60 - 1e-9), 1)
    column, across = np.divmod(np.add(longitude, 180) / 3, 1)
    corners = [
        (height * width)[..., None] * seasons[(row + north).astype(int), (column + east).astype(int) % 120]
        for north, height in enumerate((1 - up, up))
        for east, width in enumerate((1 - across, across))
    ]
    return np.sum(corners, axis=0)


@cache
def _table() -> tuple[NDArray, Array]:
    """Each land cell's yearly clearness, mean temperature and range of temperature; and the months' clearness."""
    with np.load(TABLE) as table:
        return table["cells"], CLEARNESS_STEP * table["seasons"]


def _land_values(latitude: float, longitude: float) -> tuple[Array, bool]:
    cells = _table()[0]
    row = int(cell_of(np.clip(latitude, -55, 83), longitude)[0])  # the table's first and last land
    first = max(0, row - _BELT_DEG * CELLS_PER_DEG)
    belt = cells[:, first : row + _BELT_DEG * CELLS_PER_DEG + 1]
    rows, columns = np.nonzero(belt[0])
    centres = ((first + rows + 0.5) / CELLS_PER_DEG - 90, (columns + 0.5) / CELLS_PER_DEG - 180)
    apart_km, land = distance_km(latitude, longitude, *centres), belt[:, rows, columns].astype(float)
    if apart_km.min() <= NEAR_KM:
        return land[:, apart_km.argmin()], False
    # Assumed for a far island: as dull as the belt's dullest quarter, and as even as its mildest tenth.
    return np.array([np.quantile(values, share) for values, share in zip(land, (0.25, 0.5, 0.1), strict=True)]), True


@lru_cache(maxsize=256)
def estimate(latitude: float, longitude: float) -> Estimate:
    (clearness, mean, range_c), far = _land_values(latitude, longitude)
    outer = outer_kwh_m2_day(latitude)
    months = outer * between_cells(_table()[1], latitude, longitude)
    ghi = months * CLEARNESS_STEP * clearness * (outer @ DAYS_IN_MONTH) / (months @ DAYS_IN_MONTH)
    # Assumed: seasons take up to half of the year's range, less towards the equator, and peak in July or January.
    swing_c = range_c / 4 * np.clip(latitude / 45, -1, 1)
    temp_c = COLDEST_C + TEMP_STEP_C * mean - swing_c * np.cos(2 * np.pi * np.arange(12) / 12)
    ghi = np.minimum(ghi, _CLEAREST_MONTH * outer)
    return Estimate(tuple(ghi.round(2).tolist()), tuple((temp_c.round(1) + 0.0).tolist()), far)


@lru_cache(maxsize=256)
def elevation_m(latitude: float, longitude: float) -> float:
    """From pvlib's map, whose cells are about 9 km across."""
    from pvlib import location  # slow to import

    return max(-500.0, min(6000.0, float(location.lookup_altitude(latitude, longitude))))

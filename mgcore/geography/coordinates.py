"""Coordinates in words, and distances between them."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mgcore.hours import Array
from mgcore.language import msg

EARTH_RADIUS_KM = 6371


def distance_km(latitude: ArrayLike, longitude: ArrayLike, latitude_2: ArrayLike, longitude_2: ArrayLike) -> Array:
    """Along the great circle."""
    north, east, north_2, east_2 = map(np.radians, (latitude, longitude, latitude_2, longitude_2))
    half_chord = np.sin((north_2 - north) / 2) ** 2 + np.cos(north) * np.cos(north_2) * np.sin((east_2 - east) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(1, half_chord)))


def written(latitude: float, longitude: float) -> str:
    """A position as a message, such as '13.2° S, 31.4° E'."""
    degrees: dict[str, Any] = {"latitude": float(abs(latitude)), "longitude": float(abs(longitude))}
    if latitude < 0 and longitude < 0:
        return msg("{latitude}° S, {longitude}° W", **degrees)
    if latitude < 0:
        return msg("{latitude}° S, {longitude}° E", **degrees)
    if longitude < 0:
        return msg("{latitude}° N, {longitude}° W", **degrees)
    return msg("{latitude}° N, {longitude}° E", **degrees)

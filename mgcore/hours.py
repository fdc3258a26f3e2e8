"""The model's year: 8,760 hours of the site's standard time, from 1 January 00:00."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Whole = NDArray[np.int64]
Array = NDArray[np.float64]

DAYS = 365
HOURS = 24 * DAYS
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
DAYS_IN_MONTH = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
MONTH_OF_DAY = np.repeat(np.arange(12), DAYS_IN_MONTH)
MONTH_OF_HOUR = np.repeat(MONTH_OF_DAY, 24)
HOUR_OF_DAY = np.tile(np.arange(24), DAYS)

# Any year without a 29 February serves to place the sun and to label charts.
TIMES = pd.date_range("2018-01-01", periods=HOURS, freq="h")


def monthly_mean(hourly: Array) -> Array:
    """The twelve monthly means of an hourly series."""
    return np.bincount(MONTH_OF_HOUR, hourly) / (24 * DAYS_IN_MONTH)


def by_day(hourly: Array) -> Array:
    """A view of an hourly series with one row for each day."""
    return hourly.reshape(DAYS, 24)


def rotate(hourly: Array, later_by_h: float) -> Array:
    """Move a series later on the clock; what falls off one end comes in at the other.

    A fraction of an hour is shared between neighbours by their overlap, which keeps the total.
    """
    whole_h, part_h = divmod(later_by_h, 1)
    moved = np.roll(hourly, int(whole_h))
    return moved if part_h == 0 else (1 - part_h) * moved + part_h * np.roll(moved, 1)


def share_outside(starts_h: Array, ends_h: Array, hours: int) -> Array:
    """The share of each of so many hours that lies outside these spans. They are in order, and do not overlap."""
    lengths_h = ends_h - starts_h
    inside_h = np.column_stack([lengths_h.cumsum() - lengths_h, lengths_h.cumsum()]).ravel()
    so_far_h = np.interp(np.arange(hours + 1), np.column_stack([starts_h, ends_h]).ravel(), inside_h)
    return (1 - np.diff(so_far_h)).round(9).clip(0, 1)

"""Choose a few of many drawn years, so that their runs of dull days are those of a long record."""

import numpy as np

from mgcore.hours import DAYS, DAYS_IN_MONTH, Array, Whole

# A year's dullness is what simple solar plants leave unmet in it. These span the plants that are built.
STORED_DAYS = (0.15, 0.5, 1.5)  # beyond the night's demand
TIMES_THE_DEMAND = np.geomspace(1.1, 6, 12)
UNMET_SHARES = (0.003, 0.01, 0.03)
_WEIGHT_OF_THE_SUM = 2  # the year's sum of sunlight counts as so many plants
_TO_SIZE_BY = 55  # years
_NEAR = 20  # years of about the wanted dullness, among which one is chosen


def _unmet(daily: Array, stored_days: Array, times_the_demand: Array) -> Array:
    """By plant and year, as a share of the demand. `daily` has a mean of 1."""
    full, times = stored_days[:, None].astype(np.float32), times_the_demand[:, None].astype(np.float32)
    stored = full + np.zeros(len(daily), np.float32)
    unmet = np.zeros_like(stored)
    for sunlight in daily.T.astype(np.float32, order="C"):
        stored += times * sunlight - 1
        unmet -= np.minimum(stored, 0)
        np.minimum(np.maximum(stored, 0), full, out=stored)
    return unmet.astype(float) / DAYS


def _dullness(daily: Array, quantile: float) -> Array:
    """By plant and year. The plants are those that leave about UNMET_SHARES in a year of this quantile."""
    daily = daily / (daily.mean() or 1)
    stored_days, times = np.repeat(STORED_DAYS, len(TIMES_THE_DEMAND)), np.tile(TIMES_THE_DEMAND, len(STORED_DAYS))
    usual = np.quantile(_unmet(daily[:_TO_SIZE_BY], stored_days, times), quantile, axis=1).clip(1e-9)
    nearest = abs(np.log(usual.reshape(len(STORED_DAYS), -1, 1) / UNMET_SHARES)).argmin(axis=1)
    return np.sqrt(_unmet(daily, np.repeat(STORED_DAYS, len(UNMET_SHARES)), TIMES_THE_DEMAND[nearest.ravel()]))


def years_that_stand_for(daily: Array, count: int) -> Whole:
    """Places in `daily`, which is sunlight by year and day. The dullest is first.

    It is as dull as the dullest of ten years usually is, or of `count` if that is more, for every plant and by its
    sum. The others are spread evenly up to the brightest, and chosen to bring the monthly sums back to their means.
    """
    months = np.add.reduceat(daily, DAYS_IN_MONTH.cumsum() - DAYS_IN_MONTH, axis=1)
    strays, edge = months - months.mean(axis=0), 1 / (1 + max(10, count))
    dullness = np.vstack([_dullness(daily, 1 - edge), *[-daily.sum(axis=1)] * _WEIGHT_OF_THE_SUM])
    dullness /= dullness.std(axis=1, keepdims=True).clip(1e-9)
    chosen: list[int] = []
    for level in np.quantile(dullness, np.linspace(1 - edge, edge, count), axis=1):
        distance = ((dullness - level[:, None]) ** 2).sum(axis=0)
        distance[chosen] = np.inf
        near = np.argsort(distance, kind="stable")[: _NEAR if chosen else 1]
        chosen.append(int(near[((strays[chosen].sum(axis=0) + strays[near]) ** 2).sum(axis=1).argmin()]))
    return np.array(chosen)

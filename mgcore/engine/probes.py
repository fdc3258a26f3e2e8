"""Simple plants with no generator. Their unmet demand shows which years of weather are dull for a project."""

import numpy as np

from mgcore.hours import DAYS, Array
from mgcore.project.parts import BATTERY, CONVERTER, PARTS, SOURCE_ROWS

BATTERY_DAYS = (0.7, 2.0)
TIMES_THE_DEMAND = np.geomspace(1.2, 9, 8)  # that the first source makes
OTHERS_SHARE = 0.7  # of the demand, that a second source makes


def probe_sizes(yield_kwh: Array, demand_kwh: float, peak_kw: float, usable_share: float) -> Array:
    """By part, kind of plant and size. `yield_kwh` is for a kW of each part, and zero for one that is ruled out.

    The kinds are the first source alone and with each other source, each with a small and with a large battery.
    """
    first, *others = [row for row in SOURCE_ROWS if yield_kwh[row] > 0] or SOURCE_ROWS[:1]
    sizes = np.zeros((len(PARTS), 1 + len(others), len(BATTERY_DAYS), len(TIMES_THE_DEMAND)))
    sizes[first] = TIMES_THE_DEMAND * demand_kwh / max(1, yield_kwh[first])
    for kind, row in enumerate(others, 1):
        sizes[row, kind] = OTHERS_SHARE * demand_kwh / max(1, yield_kwh[row])
        sizes[first, kind] *= 1 - OTHERS_SHARE
    sizes[BATTERY] = np.reshape(BATTERY_DAYS, (-1, 1)) * demand_kwh / DAYS / usable_share
    sizes[CONVERTER] = 1.5 * peak_kw
    return sizes.reshape(len(PARTS), -1, len(TIMES_THE_DEMAND))

"""What a yearly cash flow returns. A flow begins at year 0."""

import math

import numpy as np

from mgcore.hours import Array


def present_value(flow: Array, rate: float) -> float:
    return float(flow @ (1 + rate) ** -np.arange(len(flow), dtype=float))


def internal_rates(flow: Array) -> list[float]:
    """Every rate at which the present value is zero, nearest zero first. Replacements can make several, or none."""
    roots = np.roots(flow[::-1])
    factors = roots[(abs(roots.imag) < 1e-9) & (roots.real > 0)].real
    return sorted((1 / factors - 1).tolist(), key=abs)


def internal_rate(flow: Array, near: float = 0) -> float:
    """NaN if there is none, or if nothing is invested at the start."""
    rates = internal_rates(flow) if flow[0] < -1e-12 * abs(flow).max() else []
    return min(rates, key=lambda rate: abs(rate - near), default=math.nan)


def payback_years(flow: Array) -> float:
    """When the running total rises to zero for good, with each year's money coming in evenly. NaN if it never does."""
    total = flow.cumsum()
    if total[-1] < 0:
        return math.nan
    behind = np.flatnonzero(total < 0)
    return float(behind[-1] - total[behind[-1]] / flow[behind[-1] + 1]) if len(behind) else 0.0

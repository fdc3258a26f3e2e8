"""Run-of-river hydro: the power in falling water, and how a turbine's efficiency falls at part load."""

import numpy as np

from mgcore.hours import Array

GRAVITY_M_S2 = 9.81
_PELTON = ((0, 0.1, 0.2, 0.3, 0.4, 1), (0, 0.5, 0.84, 0.96, 0.99, 0.98))  # by share of the design flow; assumed
DRY_SEASON_DAYS = 91


def kw_per_l_s(head_m: float, pipe_loss: float, efficiency: float) -> float:
    """The electric power from one litre a second: g times the net head times the efficiency from water to wire."""
    return GRAVITY_M_S2 * head_m * (1 - pipe_loss) * efficiency / 1000


def relative_efficiency(turbine: str, flow_share: Array) -> Array:
    """The efficiency at these shares of the design flow, over that at the design flow.

    The cross-flow curve is RETScreen's, at second hand.
    """
    if turbine == "cross-flow":
        unused = 1 - flow_share
        return np.maximum(0, 0.79 - 0.15 * unused - 1.37 * unused**14) / 0.79
    if turbine == "pelton":
        return np.interp(flow_share, *_PELTON) / _PELTON[1][-1]
    return np.ones_like(flow_share)


def dry_season_l_s(daily_flow_l_s: Array) -> float:
    """The mean flow of a year's driest quarter of days. Years are compared by it."""
    return float(np.sort(daily_flow_l_s)[:DRY_SEASON_DAYS].mean())

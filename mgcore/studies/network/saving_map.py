"""The paper's map: what connecting every village saves, over distance and cable size."""

from itertools import product

import numpy as np
import pandas as pd

from mgcore.errors import InputError
from mgcore.language import advice, joined, msg
from mgcore.progress import track
from mgcore.project import Project
from mgcore.studies.network.layout import Feed, Feeds, Layout
from mgcore.studies.network.plants import Plants
from mgcore.studies.network.study import scheme_of

DISTANCES_KM = tuple(step / 10 for step in range(1, 11))
PV_PRICES = (0.5, 1.0, 1.5)
_COLUMNS = ["distance_km", "cable_mm2", "pv_price", "saving", "min_voltage_pu", "within_limit", "within_rating"]


def network_map(project: Project) -> pd.DataFrame:
    """A row for each distance, cable and PV price. `saving` is NaN where the power flow has no solution.

    With the lines given, no program is needed. Plants are sized for the least, a middling and the most loss in the
    lines, and their cost is interpolated between.
    """
    layout, limit = Layout(project), project.network.voltage_limit
    if not layout.parent:
        raise InputError(
            joined(msg("There is only one village, so there is no line to choose."), advice("Add a second village."))
        )
    loads_kw, hours = np.unique(layout.load_kw, axis=1, return_counts=True)  # a typical day has only 24
    peak_kw, rows, every = layout.load_kw[:, [layout.load_kw.sum(axis=0).argmax()]], [], []
    for km, cable in track(
        list(product(DISTANCES_KM, project.network.cables)), msg("Trying each distance and cable size")
    ):
        every.append(feeds := {at: Feed(parent, km, cable) for at, parent in layout.parent.items()})
        solved = np.isfinite(layout.flow(feeds, peak_kw).voltage_pu).all()
        flow = layout.flow(feeds, loads_kw if solved else peak_kw)
        made_kwh = sum(flow.supplied_kw.values()) @ hours if solved else np.nan
        within = (flow.strain(limit).max(axis=1) <= 1 + 1e-8).tolist()
        rows.append(
            (km, cable.area_mm2, flow.voltage_pu.min(), *within, made_kwh, len(feeds) * layout.line_cost(cable, km))
        )
    cells = pd.DataFrame(rows, columns=[*_COLUMNS[:2], *_COLUMNS[4:], "made_kwh", "lines"])
    solvable = cells["made_kwh"].dropna().sort_values().index
    sampled = solvable[[0, len(solvable) // 2, -1]] if len(solvable) else solvable

    def npc(plants: Plants, feeds: Feeds) -> float:
        flow = layout.flow(feeds)
        sized = {at: plants.best(at, fed, flow.supplied_kw[at]) for at, fed in layout.fed_by(feeds).items()}
        return scheme_of(layout, sized, feeds, flow).npc

    def at_price(price: float) -> pd.DataFrame:
        plants = Plants(layout, price)
        costs = [npc(plants, every[at]) - cells["lines"][at] for at in sampled]
        linked = np.interp(cells["made_kwh"], cells["made_kwh"][sampled], costs) if costs else np.nan
        return cells.assign(pv_price=price, saving=npc(plants, {}) - linked - cells["lines"])

    priced = pd.concat([at_price(price) for price in track(PV_PRICES, msg("Sizing the plants"))])
    return priced.sort_index(kind="stable").reset_index(drop=True)[_COLUMNS]


def ruled_out_by(cells: pd.DataFrame, voltage_limits: bool) -> pd.Series:
    """'voltage', 'current', 'cost', or nothing where connecting pays. A flow with no solution is always 'voltage'."""
    too_low = cells["saving"].isna() | (voltage_limits & ~cells["within_limit"])
    reasons = {"voltage": too_low, "current": ~cells["within_rating"], "cost": cells["saving"] <= 0}
    return pd.Series(np.select(list(reasons.values()), list(reasons), ""), cells.index)

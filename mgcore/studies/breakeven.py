"""How far must the grid be for the mini-grid to be cheaper? (Nair, section 6.4)"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from mgcore.engine.ledger import GRID, present_value
from mgcore.engine.money import capital_recovery_factor
from mgcore.engine.results import Result
from mgcore.errors import InputError
from mgcore.hours import Array
from mgcore.inputs.utility import has_grid, without_grid
from mgcore.language import msg
from mgcore.project import Project, with_values
from mgcore.studies.sizing.study import chosen_design, size


@dataclass(frozen=True, eq=False)
class BreakEven:
    """Yearly costs. Both options supply the energy that the mini-grid serves."""

    distance_km: float  # negative if the mini-grid is cheaper at any distance
    site_distance_km: float | None
    microgrid_cost: float
    grid_energy_cost: float
    line_cost_per_km: float  # capital as an even payment, and maintenance
    result: Result
    by_price_and_line: pd.DataFrame = field(repr=False)  # the distance; grid price across, line cost down
    backup: Result | None = None  # for a weak grid: the plant that it needs beside it
    backup_cost: float = 0  # of that plant

    def grid_cost(self, distance_km: float) -> float:
        return self.grid_energy_cost + self.backup_cost + self.line_cost_per_km * distance_km

    def curve(self) -> pd.DataFrame:
        """Both costs of energy, over distances that take in the crossing and the site."""
        farthest_km = max(2 * self.distance_km, 1.15 * (self.site_distance_km or 0), 0) or 10
        distances = farthest_km * np.linspace(0, 1, 101) ** 2
        grid = [self.grid_cost(km) / self.result.levelised_kwh for km in distances]
        return pd.DataFrame({"distance_km": distances, "microgrid": self.result.lcoe, "grid": grid})


def distance_km(
    annual_cost: float,
    energy_kwh: float,
    price_per_kwh: Array,
    line_per_km: Array,
    crf: float,
    upkeep_per_km: float = 0,
) -> Array:
    return (annual_cost - price_per_kwh * energy_kwh) / (line_per_km * crf + upkeep_per_km)


def _with_weak_grid(project: Project) -> Project:
    """The line is priced apart, so the connection is free here. The cuts are drawn as [utility] says."""
    grid, own = project.grid, project.utility
    table = {"hours_a_day": grid.hours_a_day, "price_per_kwh": grid.price_per_kwh, "cuts_a_day": own.cuts_a_day}
    return with_values(project, {"utility": table | {"seed": own.seed}})


def breakeven(project: Project, result: Result | None = None) -> BreakEven:
    """For `result`, or else the project's chosen design. A grid that is at the site already is left out."""
    if has_grid(project):
        project, result = without_grid(project), None
    result, grid = result or chosen_design(project), project.grid
    if not result.served_kwh:
        raise InputError(msg("This design serves no demand, so there is nothing to compare with the grid."))
    crf = capital_recovery_factor(project.finance.real_rate, project.finance.years)
    backup, bought_kwh, backup_cost = None, result.levelised_kwh, 0.0
    if grid.hours_a_day < 24:
        backup = size(_with_weak_grid(project))
        bought_kwh = crf * float(
            present_value(project.finance, np.array([year["import_kwh"] for year in backup.by_year]))
        )
        backup_cost = backup.annual_cost - backup.annual_cost_by_part[GRID]

    def at(prices: Array, lines: Array) -> Array:
        return distance_km(result.annual_cost - backup_cost, bought_kwh, prices, lines, crf, grid.line_upkeep_per_km)

    prices = np.linspace(0, 1.2 * max(grid.price_per_kwh, result.lcoe, 1e-9), 13)
    lines = grid.line_cost_per_km * 2.0 ** np.arange(-4, 2.1, 0.5)
    return BreakEven(
        distance_km=float(at(np.array(grid.price_per_kwh), np.array(grid.line_cost_per_km))),
        site_distance_km=grid.distance_km,
        microgrid_cost=result.annual_cost,
        grid_energy_cost=grid.price_per_kwh * bought_kwh,
        line_cost_per_km=grid.line_cost_per_km * crf + grid.line_upkeep_per_km,
        result=result,
        by_price_and_line=pd.DataFrame(at(prices, lines[:, None]), index=lines, columns=prices),
        backup=backup,
        backup_cost=backup_cost,
    )

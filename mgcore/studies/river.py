"""What does the river offer, and how much of it does a design take?"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mgcore.engine.sources import part_load_curves, part_load_table
from mgcore.hours import DAYS, Array, monthly_mean
from mgcore.inputs import river
from mgcore.language import msg
from mgcore.project import Project
from mgcore.project.parts import SOURCES


@dataclass(frozen=True, eq=False)
class RiverSummary:
    """Flows are at the intake, and each array has a value for each day of the year."""

    flow_l_s: Array
    residual_l_s: float
    size_kw: float
    design_flow_l_s: float
    output_kw: Array  # of a turbine of that size
    available_kw: Array  # if all the usable flow were taken at the full efficiency
    driest_of: int = 1  # so many years, all of which the design is run in

    @property
    def driest_month(self) -> int:
        """From 0 for January."""
        return int(self.by_month(self.flow_l_s).argmin())

    @property
    def days_at_full_power(self) -> int:
        return int((self.available_kw >= self.size_kw * (1 - 1e-9)).sum())

    @property
    def days_stopped(self) -> int:
        return int((self.output_kw == 0).sum())

    @staticmethod
    def by_month(daily: Array) -> Array:
        return monthly_mean(daily.repeat(24))

    def duration_curve(self) -> pd.DataFrame:
        """Each flow, by the per cent of days on which the river has at least that."""
        days = 100 * np.arange(1, DAYS + 1) / DAYS
        return pd.DataFrame(
            {msg("Days with at least this flow (%)"): days, msg("River flow (L/s)"): np.sort(self.flow_l_s)[::-1]}
        )


def describe_river(project: Project, size_kw: float) -> RiverSummary:
    table, per_l_s = project.hydro, river.kw_per_l_s(project.hydro)
    available_kw, curve = per_l_s * river.usable_flow_l_s(table), part_load_curves(project)[[*SOURCES].index("hydro")]
    output_kw = part_load_table(curve, available_kw, np.array([float(size_kw)]))[:, 0]
    flow_l_s, years = river.daily_flow_l_s(table), len(river.river_years(project))
    return RiverSummary(flow_l_s, table.residual_l_s, size_kw, size_kw / per_l_s, output_kw, available_kw, years)

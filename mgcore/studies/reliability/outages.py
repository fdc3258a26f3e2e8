"""What a plant serves, hour by hour, while some of its machines are out of service.

Each case is run for the whole of the life's hardest year, in every weather. So it shows the settled state of a long
outage, and gives no credit for the charge that the battery held when the outage began.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mgcore.engine.batch import Batch
from mgcore.engine.evaluator import Evaluator, share
from mgcore.hours import HOURS
from mgcore.project.parts import BATTERY, CONVERTER, PARTS


class Service(NamedTuple):
    """What one case leaves unserved. A share of an hour's demand is taken as that share of the customers."""

    unserved: NDArray[np.float32]  # by weather and hour, as a share of the hour's demand
    unserved_kwh: float  # in a mean year
    hours_without_power: float  # for the average customer, in a mean year
    interruptions: float  # likewise


class Outages:
    """For a batch of one design, which keeps its dispatch settings."""

    def __init__(self, evaluator: Evaluator, batch: Batch) -> None:
        project, self.sizes, self._way = evaluator.project, batch.sizes[:, 0], int(batch.ways[0])
        self.year = evaluator.hardest_year(batch)
        at = min(self.year, len(evaluator.demand_by_year_kwh)) - 1
        self.demand_kwh = float(evaluator.demand_by_year_kwh[at, 0])
        self.fuel_used = float(batch.yearly["fuel"][at, 0])
        self._battery_wear = float(batch.yearly["wear"].reshape(-1, len(batch.yearly["fuel"]))[-1, :at].sum())
        # Whatever the project's rules, PV cannot hold the frequency once the battery has failed.
        if self.sizes[BATTERY] and not project.dispatch.needs_grid_former:
            dispatch = project.dispatch.model_copy(update={"needs_grid_former": True})
            evaluator = Evaluator(project.model_copy(update={"dispatch": dispatch}), evaluator.baseline, evaluator.year)
        self._evaluator, self._cases = evaluator, dict[bytes, Service]()

    def service(self, left: Mapping[str, float]) -> Service:
        """`left` has the share of its rating that each part still has, for those that have lost some."""
        sizes = self.sizes * [left.get(part.name, 1) for part in PARTS]
        if self.sizes[CONVERTER] and not sizes[CONVERTER]:  # nothing then reaches the battery, or comes from it
            sizes[BATTERY] = 0
        if (name := sizes.tobytes()) not in self._cases:
            self._cases[name] = self._run(sizes)
        return self._cases[name]

    def _run(self, sizes: NDArray[np.float64]) -> Service:
        count = self._evaluator.weather_count
        unserved, unserved_kwh = np.empty((count, HOURS), np.float32), 0.0
        for weather in range(count):
            trace = self._evaluator.trace(sizes, self.year, self._way, weather, self._battery_wear)
            unserved[weather] = share(trace["unmet_kw"], trace["load_kw"] + trace["moved_kw"]).clip(0, 1).round(9)
            unserved_kwh += float(trace["unmet_kw"].sum().round(6)) / count
        cut_off = np.maximum(0, unserved - np.roll(unserved, 1, axis=1))
        yearly = (float(each.sum(dtype=float)) / count for each in (unserved, cut_off))
        return Service(unserved, unserved_kwh, *yearly)

"""Run designs over a project's life: every year, or a few that stand for the rest."""

import hashlib
from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from typing import NamedTuple

import numpy as np

from mgcore.engine import block, grid_kernel
from mgcore.engine import life_kernel as kernel
from mgcore.engine.ageing import CAPACITY_LOSS, PER_YEAR, Ageing, sizes_by_vintage
from mgcore.engine.grid_hour import GridRules
from mgcore.engine.hour import Rules
from mgcore.engine.kept_runs import kept_runs
from mgcore.engine.kernel import named
from mgcore.engine.lanes import LANES
from mgcore.engine.sources import COUNT, OperatingRules
from mgcore.engine.vintages import BLOCK, HALF
from mgcore.hours import HOURS, Array, Whole
from mgcore.project import Project
from mgcore.project.parts import BATTERY, PARTS, PV
from mgcore.threads import free_cores, giving_way, in_threads

USUAL_CYCLES_A_YEAR = 250  # only to choose the years that stand for the rest
_NO_TRACE = np.zeros((0, len(block.TRACE)))
_NONE = np.zeros(0, np.int64)
SHARED_WEATHER = block.OwnWeather(_NONE, (-1,) * COUNT, np.zeros((0, 0, 0)), _NONE, np.zeros(0))


class DispatchStrategy(NamedTuple):
    """How a generator is run. The names are those of [dispatch]."""

    strategy: str
    set_point: float
    start_below: float

    def rows(self) -> tuple[float, float, float]:
        return float(self.strategy == "cycle-charging"), self.set_point, self.start_below


def strategies_of(project: Project) -> tuple[DispatchStrategy, ...]:
    """The project's own way, or those that are tried for each design. The first is for any that needs no choice."""
    dispatch, battery = project.dispatch, project.battery
    if not dispatch.choose:
        return (DispatchStrategy(dispatch.strategy, dispatch.set_point, dispatch.start_below),)

    def level(share: float) -> float:
        return round(battery.soc_min + share * (battery.soc_max - battery.soc_min), 2)

    charging = (
        DispatchStrategy("cycle-charging", level(0.25), 0),
        DispatchStrategy("cycle-charging", level(0.5), level(0.25)),
    )
    return (DispatchStrategy("load-following", 0, 0), *charging[: 2 * dispatch.generator_charges_battery])


class Physics(NamedTuple):
    """The kernel's first arguments. No price is among them."""

    rules: Rules
    operation: OperatingRules
    ageing: Ageing
    curves: Array
    series: Array
    deferrable: Array
    grid: GridRules | None
    grid_hours: Array


Weather = Callable[[slice, slice], tuple[Physics, block.OwnWeather]]


class Life:
    """Designs here have the rows of PARTS and then those of a `DispatchStrategy`; with a grid, a `GridMode`'s too."""

    def __init__(self, plant: Physics, existing: Array, demand: Array, has_grid: Array) -> None:
        """`demand` and `has_grid` are by year."""
        self._plant, self._existing, ageing = plant, existing, plant.ageing
        self._metered: tuple[str, ...] = grid_kernel.YEARLY if plant.grid else ()
        self._traced: tuple[str, ...] = grid_kernel.TRACE if plant.grid else ()
        # A run's rows are the kernel's YEARLY, the battery's wear by vintage, and then what a grid's meter counts.
        self._wear = slice(len(block.YEARLY), len(block.YEARLY) + len(ageing.worn))
        self._row_of = {name: row for row, name in enumerate(block.YEARLY)}
        self._row_of |= {name: row for row, name in enumerate(self._metered, self._wear.stop)}
        self._kernel_rows = self._wear.stop + len(self._metered)
        self.recalls = True  # turn it off to time a search on its own work
        self.varies = bool(ageing.traits[:, CAPACITY_LOSS].any() or (demand != 1).any() or np.ptp(has_grid))
        self.demand = demand if self.varies else demand[:1]  # one year stands for all that are alike
        self.has_grid, age_years = has_grid[: len(self.demand)], np.arange(len(self.demand), dtype=float)
        self._every_year = np.column_stack([self.demand, age_years, np.where(age_years > 0, -1, 0), self.has_grid])
        worn = age_years * max(ageing.traits[BATTERY, PER_YEAR], ageing.battery_per_cycle * USUAL_CYCLES_A_YEAR)
        years = np.column_stack([self.demand, age_years, worn, self.has_grid])
        # The years before a grid arrives and those after it cannot stand for each other.
        stages = [_anchors(ageing, stage) for stage in np.split(years, np.flatnonzero(np.diff(self.has_grid)) + 1)]
        self._anchors, self._between = stages[0]
        self._hardest_anchors = np.cumsum([len(anchors) for anchors, _ in stages]) - 1
        if stages[1:]:
            (_, before), (later, after) = stages
            self._anchors = np.vstack([self._anchors, later])
            self._between = np.zeros((len(self._anchors), len(years)))
            self._between[: len(before), : before.shape[1]] = before
            self._between[len(before) :, before.shape[1] :] = after
        physics = (
            plant.rules,
            np.hstack(plant.operation),
            *ageing,
            *plant[3:6],
            plant.grid or (),
            plant.grid_hours,
            existing,
        )
        self._mark = hashlib.sha1(b"".join(np.asarray(values).tobytes() for values in physics)).digest()

    @property
    def has_sample_years(self) -> bool:
        return len(self._anchors) < len(self.demand)

    def run(
        self, designs: Array, rough: bool = False, closely: bool = False, order: Whole | None = None
    ) -> dict[str, Array]:
        """Each of the kernel's YEARLY, by year and design; and the battery's `wear`, by vintage first.

        The `order` in which the designs are run changes only the time that is taken.
        """
        designs = designs if order is None else designs[:, order]
        if not (rough and self.has_sample_years):
            totals = self._on_every_year(designs)
        else:
            totals = self._in_one_life(designs) if closely else self._on_anchors(designs) @ self._between
        rows = (totals if order is None else totals[np.argsort(order)]).transpose(1, 2, 0)
        return {name: rows[row] for name, row in self._row_of.items()} | {"wear": rows[self._wear]}

    def _on_anchors(self, designs: Array) -> Array:
        """By design, row and year."""
        return self._recalled(self._anchors.tobytes(), partial(self._simulate, self._anchors), designs)

    def _on_every_year(self, designs: Array) -> Array:
        return self._recalled(self._every_year.tobytes(), partial(self._simulate, self._every_year), designs)

    def _in_one_life(self, designs: Array) -> Array:
        return self._on_every_year(designs)

    def _recalled(self, question: bytes, answer: Callable[[Array], Array], designs: Array) -> Array:
        """The `answer` for each design, which is worked out only for those that were not asked this before."""
        if not (self.recalls and designs.size):
            return answer(designs)
        plant = self._mark + question
        names = np.ascontiguousarray(designs.T).view(f"V{8 * len(designs)}").ravel().tolist()
        found = dict(zip(names, map(kept_runs.of(plant).get, names), strict=True))
        if new := [name for name, totals in found.items() if totals is None]:
            ran = answer(np.frombuffer(b"".join(new)).reshape(len(new), -1).T)
            kept_runs.keep(plant, fresh := dict(zip(new, ran, strict=True)))
            found |= fresh
        return np.array([found[name] for name in names])

    def _simulate(self, years: Array, designs: Array, weather: Weather | None = None) -> Array:
        """`weather` gives the plant and its own weather for some of the designs in some of the years."""
        count, cores = designs.shape[1], free_cores()
        yearly = np.empty((count, self._kernel_rows, len(years)))
        # Years that each start afresh can go to cores of their own.
        apart = len(years) > 1 and (years[:, kernel.BATTERY_WEAR] >= 0).all()
        spans = [slice(year, year + 1) for year in range(len(years))] if apart else [slice(None)]
        rounds = -(-count // (cores * BLOCK)) or 1
        at_once = block.VECTOR if self._plant.grid else LANES
        lanes = max(-(-count // (rounds * cores * at_once)) * at_once, HALF if apart else at_once)
        jobs = [(slice(first, first + lanes), span) for first in range(0, count, lanes) for span in spans]

        def work(start: int, stop: int) -> None:
            for some, span in jobs[start:stop]:
                totals = np.empty_like(yearly[some, :, span])
                plant, own = weather(some, span) if weather else (self._plant, SHARED_WEATHER)
                self._run_block(plant, own, years[span], designs[:, some], totals, _NO_TRACE)
                yearly[some, :, span] = totals

        in_threads(work, len(jobs), 1)
        return yearly

    def _run_block(
        self, plant: Physics, own: block.OwnWeather, years: Array, designs: Array, totals: Array, trace: Array
    ) -> None:
        sizes, strategies = sizes_by_vintage(designs[: len(PARTS)], self._existing).copy(), designs[len(PARTS) :].copy()
        work = kernel.workspace(sizes, plant.grid is not None)
        with giving_way() if len(years) > 1 else nullcontext():
            kernel.run_block(*plant, own, years, sizes, strategies, totals, trace, work)

    def _plant_in(self, weather: int) -> Physics:
        """The plant in the year of weather at this place among them."""
        return self._plant

    def trace(self, design: Array, year: int, weather: int = 0) -> dict[str, Array]:
        """Every hour of one design in one year, counted from 1, by the names of the kernel's TRACE."""
        plant, name = self._mark + b"hours", np.append(design, (year, weather)).tobytes()
        if (hours := kept_runs.of(plant).get(name)) is None:
            kept_runs.keep(plant, {name: (hours := self._hours(design, self._every_year[:year], weather))})
        return dict(zip((*block.TRACE, *self._traced), hours, strict=True))

    def trace_afresh(self, design: Array, year: int, battery_wear: float, weather: int = 0) -> dict[str, Array]:
        """Like `trace`, without the years before. The battery has had so much wear by then, and starts full."""
        years = self._every_year[year - 1 : year].copy()
        years[0, kernel.BATTERY_WEAR] = battery_wear
        return dict(zip((*block.TRACE, *self._traced), self._hours(design, years, weather), strict=True))

    def _hours(self, design: Array, years: Array, weather: int) -> Array:
        """By column and hour, in the last of these years."""
        columns = (*block.TRACE, *self._traced)
        trace, totals = np.zeros((HOURS, len(columns))), np.empty((1, self._kernel_rows, len(years)))
        self._run_block(self._plant_in(weather), SHARED_WEATHER, years, design[:, None], totals, trace)
        named(columns, hours := trace.T.copy())
        hours.flags.writeable = False
        return hours


def _anchors(ageing: Ageing, years: Array) -> tuple[Array, Array]:
    """The easiest, a middling and the hardest year, and the weights that give every year from those."""
    through = np.linspace(0, 1, 12, endpoint=False)[:, None]
    battery_wear = (years[:, kernel.BATTERY_WEAR] + through * np.diff(years[:2, kernel.BATTERY_WEAR]).sum()) % 1
    pv_wear = (years[:, kernel.AGE_YEARS] + through) * ageing.traits[PV, PER_YEAR] % 1
    battery_loss, pv_loss = ageing.traits[[BATTERY, PV], CAPACITY_LOSS]
    left = (1 - battery_loss * battery_wear) * np.maximum(0.01, 1 - pv_loss * pv_wear)
    strain = years[:, kernel.DEMAND] * (left**-0.5).mean(axis=0)
    order = np.argsort(strain, kind="stable")
    chosen = order[[0, len(order) * 2 // 5, -1]]
    chosen = chosen[np.unique(strain[chosen], return_index=True)[1]]
    return years[chosen], np.array([np.interp(strain, strain[chosen], one) for one in np.eye(len(chosen))])

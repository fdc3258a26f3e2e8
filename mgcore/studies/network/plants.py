"""A plant for some villages, sized and costed by the core."""

from dataclasses import dataclass, field, replace

import numpy as np

from mgcore.engine.costs import Curve, unit_prices
from mgcore.engine.evaluator import Evaluator
from mgcore.engine.ledger import Energy, Ledger, present_costs
from mgcore.engine.results import Sizes
from mgcore.engine.simulation import Simulation, simulate_sizes
from mgcore.errors import NoFeasibleDesignError
from mgcore.hours import HOURS, Array
from mgcore.inputs.demand import largest_motor_kw
from mgcore.inputs.year import Year
from mgcore.language import advice, joined, msg
from mgcore.project import Project
from mgcore.project.choices import Baseline
from mgcore.project.existing import Existing
from mgcore.project.hydro import Hydro
from mgcore.project.parts import BATTERY, CONVERTER, PV, SIZE_KEYS
from mgcore.studies.network.layout import Layout
from mgcore.studies.sizing.study import best_sizes

SIZING_DAYS = 30
MOST_MARGIN = 8


@dataclass(frozen=True)
class Plant:
    pv_kw: float
    battery_kwh: float
    pv_cost: float  # present values
    battery_cost: float
    margin: float  # how far sizes that were found on 30 days had to grow to last the year
    unmet_fraction: float  # in the worst year
    design: Sizes
    npc: float
    holds: bool  # within the project's limits
    books: tuple[Ledger, Energy] = field(repr=False, compare=False)


class Plants:
    def __init__(self, layout: Layout, pv_price: float = 1) -> None:
        """`pv_price` scales the PV's capital."""
        self.layout, self._curve = layout, _curve(layout.project, pv_price)
        self._sized: dict[tuple, Plant] = {}

    def _case(self, at: int | None, fed: list[int], supplied_kw: Array) -> tuple[Project, Year]:
        """Ranges and fixed sizes grow with the demand. Only the project's own village has its river and equipment."""
        layout, sizing = self.layout, self.layout.project.sizing
        project = max((layout.projects[each] for each in fed), key=lambda village: largest_motor_kw(village.load))
        own_kw = layout.year.load_kw
        scale = round(max(supplied_kw.max() / own_kw.max(), supplied_kw.sum() / own_kw.sum()), 9)
        ranges = {key: (scale * ends[0], scale * ends[1]) for key in SIZE_KEYS if (ends := getattr(sizing, key))}
        changes = {
            "design": project.design.model_copy(update={key: scale * size for key, size in project.design if size}),
            "sizing": sizing.model_copy(update=ranges),
            "baseline": project.baseline if scale == 1 else Baseline(),
            "existing": project.existing if at is not None and at == layout.own else Existing(),
        }
        if at not in (None, layout.own) or layout.own is None:
            changes["hydro"] = Hydro()
        early = [year for each in fed if at is not None and (year := layout.years[each]).deferrable_kw is not None]
        deferrable_kw = np.array([year.deferrable_kw for year in early]).sum(axis=0) if early else None
        rating_kw = sum(year.deferrable_rating_kw for year in early)
        year = replace(layout.year, load_kw=supplied_kw, deferrable_kw=deferrable_kw, deferrable_rating_kw=rating_kw)
        return project.model_copy(update=changes), year

    def _evaluator(self, at: int | None, fed: list[int], supplied_kw: Array) -> Evaluator:
        project, year = self._case(at, fed, supplied_kw)
        return Evaluator(project, year=year, curve=self._curve)

    def best(self, at: int | None, fed: list[int], supplied_kw: Array) -> Plant:
        """The best plant by the project's objectives and limits. It stands `at` a village, or nowhere in particular."""
        project, year = self._case(at, fed, supplied_kw)
        early = None if year.deferrable_kw is None else (year.deferrable_kw.tobytes(), year.deferrable_rating_kw)
        key = (project, supplied_kw.tobytes(), early, self.layout.load_kw[fed].sum())
        if key not in self._sized:
            evaluator, day = self._evaluator(at, fed, supplied_kw), self.layout.network.first_day
            found = _from_30_days(evaluator, day) if day else (best_sizes(evaluator).sizes, 1.0)
            self._sized[key] = self._valued(evaluator, *found, fed)
        return self._sized[key]

    def given(self, at: int, fed: list[int], supplied_kw: Array, design: Sizes) -> Plant:
        return self._valued(self._evaluator(at, fed, supplied_kw), design.array(), 1.0, fed)

    def simulated(self, at: int, fed: list[int], supplied_kw: Array, design: Sizes, year: int) -> Simulation:
        return simulate_sizes(self._evaluator(at, fed, supplied_kw), design.array(), year)

    def _valued(self, evaluator: Evaluator, sizes: Array, margin: float, fed: list[int]) -> Plant:
        batch = evaluator.run(sizes[:, None])
        ledger, energy = evaluator.books(batch)
        used = self.layout.load_kw[fed].sum() / evaluator.year.load_kw.sum()  # the lines lose the rest
        at_the_villages = ("demand_kwh", "served_kwh", "dull_unmet_kwh")
        energy = energy._replace(**{name: used * getattr(energy, name) for name in at_the_villages})
        design, costs = (
            Sizes(*batch.sizes[:, 0].tolist()),
            present_costs(evaluator.project.finance, ledger).sum(axis=(0, 2)),
        )
        return Plant(
            pv_kw=design.pv_kw,
            battery_kwh=design.battery_kwh,
            pv_cost=float(costs[PV]),
            battery_cost=float(costs[BATTERY]),
            margin=margin,
            unmet_fraction=batch.figures["worst_unmet_fraction"].item(),
            design=design,
            npc=float(costs.sum()),
            holds=not batch.violation.item(),
            books=(ledger, energy),
        )


def _curve(project: Project, pv_price: float) -> Curve:
    network, prices = project.network, unit_prices(project)[0]
    points = [(point.size_kw, point.size_kw * point.factor) for point in network.pv_prices]
    sizes, totals = np.array([(0, 0), *(points if network.price_curve else [(1, 1)])]).T

    def capital(stock: Array) -> Array:
        """The curve's last slope runs on."""
        cost, pv_kw = prices[:, None] * stock, stock[:, PV]
        beyond = np.maximum(0, pv_kw - sizes[-1]) * (totals[-1] - totals[-2]) / (sizes[-1] - sizes[-2])
        cost[:, PV] += project.pv.cost_per_kw * (pv_price * (np.interp(pv_kw, sizes, totals) + beyond) - pv_kw)
        cost[:, CONVERTER] *= not (network.price_curve and network.curve_has_converter)
        return cost

    return capital


def _from_30_days(evaluator: Evaluator, first_day: int) -> tuple[Array, float]:
    """The paper's way: sized on those days alone, and then made just large enough to last the year."""
    hours = np.resize(np.arange(24 * SIZING_DAYS) + 24 * (first_day - 1), HOURS)
    short = Evaluator(evaluator.project, year=evaluator.year.at_hours(hours), curve=evaluator.prices.curve)
    found, margins = best_sizes(short), np.geomspace(1, MOST_MARGIN, 128)
    roomy = replace(found.space, high=found.space.high * MOST_MARGIN, low=np.minimum(found.space.low, found.sizes))
    designs = roomy.sizes_at(roomy.points_at(np.outer(found.sizes, margins)))
    if not (holds := evaluator.run(designs).violation == 0).any():
        raise NoFeasibleDesignError(
            joined(
                msg(
                    "The plant that is sized on 30 days does not meet the project's limits over the whole year, "
                    "even when it is made {factor} times as large.",
                    factor=MOST_MARGIN,
                ),
                advice("For network.first_day, choose a day in the season with the least sun, or leave it empty."),
            )
        )
    return designs[:, holds.argmax()], float(margins[holds.argmax()])

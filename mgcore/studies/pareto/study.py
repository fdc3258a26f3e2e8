"""The trade-offs between objectives: the Pareto front (Nair, section 6.3)"""

import math
from dataclasses import dataclass

import numpy as np

from mgcore.engine.evaluator import OBJECTIVES, Evaluator
from mgcore.engine.results import Result, results_of
from mgcore.hours import Array
from mgcore.language import msg
from mgcore.progress import track
from mgcore.project import Project, with_values
from mgcore.project.currency import in_dollars
from mgcore.solvers.evolutionary import evolve_front, non_dominated
from mgcore.solvers.search import spread_points
from mgcore.studies.pareto.trends import Trend, trends_of
from mgcore.studies.sizing.space import Space, space_of
from mgcore.studies.sizing.study import best_sizes

POPULATION = 256
GENERATIONS = 60
CHECKED_FOR_EACH = 3  # point that is shown
_DIGITS = 9  # beyond these, objectives differ only by rounding
_TIE_BREAK = 1e-3  # the weight on cost when another aim is searched alone


@dataclass(frozen=True)
class StepCost:
    """Going from one design to another. A price is NaN unless the step gains that thing."""

    extra_cost_per_year: float
    co2_saved_t: float
    reliability_gained_points: float
    cost_per_tonne_co2: float
    cost_per_reliability_point: float


@dataclass(frozen=True)
class Front:
    objectives: tuple[str, ...]
    points: list[Result]  # cheapest first
    # The cheapest, the cleanest and the knee are points. The weights' choice is the sizing's answer,
    # which lies off the front when it gives weight to aims that the front leaves out.
    marks: dict[str, Result]
    constant: tuple[str, ...]  # objectives that are the same all along the front
    trends: tuple[Trend, ...] = ()  # for each ordered pair of the others


def step_cost(start: Result, end: Result) -> StepCost:
    extra = end.annual_cost - start.annual_cost
    saved_t, points = (start.co2_kg - end.co2_kg) / 1000, 100 * (start.unmet_fraction - end.unmet_fraction)
    per_tonne, per_point = (extra / gain if gain > 1e-7 else math.nan for gain in (saved_t, points))
    return StepCost(extra, saved_t, points, per_tonne, per_point)


def stepping_stones(front: Front, figure: str, steps: int = 8) -> list[Result]:
    """A few designs from the cheapest on, each dearer than the last and lower in `figure`."""
    stones = front.points[:1]
    for point in front.points:
        if getattr(point, figure) < getattr(stones[-1], figure) - 1e-8:
            stones.append(point)
    return [stones[place] for place in sorted({round((len(stones) - 1) * step / steps) for step in range(steps + 1)})]


def pareto(project: Project) -> Front:
    """Feasible designs that cannot improve in one of [pareto]'s objectives without losing in another."""
    evaluator = Evaluator(project)
    space, aims = space_of(evaluator), project.pareto.objectives
    rows = [OBJECTIVES.index(aim) for aim in aims]
    # A cost's last bit decides ties in the search, and must not depend on the currency.
    dollars = Evaluator(in_dollars(project))
    sizes, terms = _front(*_explore(dollars, space, anchors := _anchors(evaluator), rows), rows)
    if evaluator.has_sample_years:  # what is shown is run on every year
        spread = _spread_out(_scaled(terms[rows])[0], {0}, CHECKED_FOR_EACH * project.pareto.points)
        batch = evaluator.run(np.hstack([anchors, sizes[:, spread]]))
        sizes, terms = _front(batch.sizes[:, batch.violation == 0], batch.terms[:, batch.violation == 0], rows)
    scaled, spans = _scaled(terms[rows])
    marks = {
        "cheapest": 0,
        "cleanest": int(terms[1].argmin()),
        # Farthest from the line, or plane, through the ends: where gains start to cost most.
        "knee": int((scaled.sum(axis=1) + 1e-6 * (scaled**2).sum(axis=1)).argmin()),
    }
    kept = _spread_out(scaled, {*marks.values(), *scaled.argmin(axis=0).tolist()}, project.pareto.points)
    *points, weighted = results_of(evaluator, evaluator.run(np.column_stack([sizes[:, kept], anchors[:, 0]])))
    return Front(
        objectives=aims,
        points=points,
        marks={name: points[kept.index(place)] for name, place in marks.items()} | {"weights": weighted},
        constant=tuple(aim for aim, span in zip(aims, spans, strict=True) if span == 0),
        trends=trends_of(points, [aim for aim, span in zip(aims, spans, strict=True) if span]),
    )


def _front(sizes: Array, terms: Array, rows: list[int]) -> tuple[Array, Array]:
    """Cheapest first. Of designs that tie in every chosen objective, it keeps the cheapest."""
    by_cost = np.argsort(terms[0], kind="stable")
    _, firsts = np.unique(terms[rows][:, by_cost].round(_DIGITS), axis=1, return_index=True)
    distinct = by_cost[np.sort(firsts)]
    front = distinct[non_dominated(terms[rows][:, distinct].round(_DIGITS).T)]
    return sizes[:, front], terms[:, front]


def _scaled(terms: Array) -> tuple[Array, Array]:
    """A row for each design, with each objective from 0 to 1; and each objective's span."""
    values = terms.round(_DIGITS)
    spans = np.ptp(values, axis=1)
    return (values.T - values.min(axis=1)) / np.where(spans > 0, spans, 1), spans


def _anchors(evaluator: Evaluator) -> Array:
    """The best design by the project's weights, by cost, and by each aim: they pin the front's ends."""
    project = evaluator.project
    alone = [{"cost": _TIE_BREAK, aim: 1} for aim in dict.fromkeys(("cost", *project.pareto.objectives))]
    anchors = []
    for weights in track([project.sizing.weights, *alone], msg("Finding the ends of the front")):
        aimed = Evaluator(with_values(project, {"sizing.weights": weights}), evaluator.baseline, evaluator.year)
        anchors.append(best_sizes(aimed).sizes)
    return np.column_stack(anchors)


def _explore(evaluator: Evaluator, space: Space, anchors: Array, rows: list[int]) -> tuple[Array, Array]:
    """The sizes and five terms of every feasible design that the search meets on its way."""
    met: list[tuple[Array, Array]] = []
    rough = evaluator.unmet_factors(anchors)

    def outcome(sizes: Array, rough: Array | float | None = rough) -> tuple[Array, Array]:
        batch = evaluator.run(sizes, rough)
        feasible = batch.violation == 0
        met.append((batch.sizes[:, feasible], batch.terms[:, feasible]))
        return np.nan_to_num(batch.terms[rows].T, nan=1e9), batch.violation

    outcome(anchors, None)
    if len(space.searched):
        seed = evaluator.project.sizing.seed
        first = spread_points(np.random.default_rng(seed), POPULATION, len(space.searched))
        first[: anchors.shape[1]] = space.points_at(anchors)
        evolve_front(lambda points: outcome(space.sizes_at(points)), first, len(rows), GENERATIONS, seed)
    return np.hstack([sizes for sizes, _ in met]), np.hstack([terms for _, terms in met])


def _spread_out(scaled: Array, musts: set[int], count: int) -> list[int]:
    """Up to `count` rows in order: the musts, then each time the row farthest from those chosen."""
    gap = np.full(len(scaled), np.inf)
    kept: list[int] = []
    waiting = sorted(musts)
    while len(kept) < min(count, len(scaled)):
        kept.append(waiting.pop() if waiting else int(gap.argmax()))
        gap = np.minimum(gap, np.linalg.norm(scaled - scaled[kept[-1]], axis=1))
    return sorted(kept)

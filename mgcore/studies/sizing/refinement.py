"""Format 2's search, first part: from a solver's run on a few years to a design that is checked on every year."""

from collections.abc import Iterator

import numpy as np

from mgcore.engine.evaluator import Evaluator
from mgcore.hours import Array
from mgcore.project.parts import BATTERY, CONVERTER, GENERATOR
from mgcore.solvers.draws import by_part
from mgcore.solvers.search import INFEASIBLE
from mgcore.studies.sizing.scores import MARGIN, scores_of
from mgcore.studies.sizing.space import Space

LANES = 64  # designs, each in one way of running, checked in a round
MOST_KEPT = 256
# For each round, how widely to look, in turn, as a share of each size. Zero is for the nearest neighbours.
SPREADS = ((0.12, 0.08, 0.05, 0.03, 0), *[(0.03, 0.01, 0)] * 5)


def refine(
    evaluator: Evaluator, space: Space, searched: list[tuple[Array, Array]], rng: np.random.Generator
) -> Iterator[tuple[Array, float, int]]:
    """After each round: the best design so far, its exact score, and the evaluations that the round took.

    `searched` has the designs that the search met, with their rough scores, and gains those met here. Each round looks
    around the best and checks the most promising. What it learns of the rough years' error steers the next.
    """
    checked: set[bytes] = set()
    factor: Array | float = 1.0
    met, rough = _ranked(*searched)
    best, score, bias = met[:, 0], np.inf, 0.0
    for spreads in SPREADS:
        evaluations = 0
        for spread in spreads:
            near = _around(space, met, spread, rng)
            searched.append((near, scores_of(evaluator.run(near, factor))))
            met, rough = _ranked((met, rough), searched[-1])
            evaluations += near.shape[1]
        worth_it = (rough + bias < score + MARGIN * abs(score)) & [design.tobytes() not in checked for design in met.T]
        lanes = worth_it * np.where((met[GENERATOR] > 0) & (met[BATTERY] > 0), len(evaluator.strategies), 1)
        if not (fresh := met[:, worth_it & (lanes.cumsum() <= LANES)]).size:
            return
        checked.update(design.tobytes() for design in fresh.T)
        exact, last = scores_of(evaluator.run(fresh)), score
        if exact.min() < score:
            best, score = fresh[:, exact.argmin()], float(exact.min())
        yield best, score, evaluations + len(exact)
        if last < INFEASIBLE and score > last - MARGIN * abs(last):
            return
        factor = evaluator.unmet_factors(best[:, None])
        again = scores_of(evaluator.run(met := np.column_stack([best, met]), factor))
        bias = score - again[0] if max(score, again[0]) < INFEASIBLE else 0
        met, rough = _ranked((met, again))


def _ranked(*scored: tuple[Array, Array]) -> tuple[Array, Array]:
    """The best distinct designs among these, and their scores."""
    designs, scores = (np.hstack(each) for each in zip(*scored, strict=True))
    order = np.unique(scores, return_index=True)[1][:MOST_KEPT]  # of designs that score the same, one will do
    return designs[:, order], scores[order]


def _around(space: Space, ranked: Array, spread: float, rng: np.random.Generator) -> Array:
    """Designs near the best, and near the best with the next generator up and down: each has a valley of its own."""
    best, generator_kw = ranked[:, 0], ranked[GENERATOR]
    if not spread:
        return space.sizes_at(space.points_at(space.neighbours(best)))
    centres, step_kw = [best], max(space.step[GENERATOR], 0.2 * best[GENERATOR])
    for side in (-1, 1):
        apart_kw = side * (generator_kw - best[GENERATOR])
        beside = np.flatnonzero((apart_kw > step_kw / 2) & (apart_kw < 1.5 * step_kw))
        centres.append(
            ranked[:, beside[0]] if len(beside) else best + side * step_kw * (np.arange(len(best)) == GENERATOR)
        )
    cloud = np.repeat(np.array(centres).T, LANES // 3, axis=1)
    moves = spread * by_part(rng, "standard_normal", cloud.shape, 0)
    moves[[GENERATOR, CONVERTER]] *= rng.random((2, cloud.shape[1])) < 0.25  # they seldom want to move with the rest
    return space.sizes_at(space.points_at(cloud * (1 + moves)))

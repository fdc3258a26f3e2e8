"""Searches from pymoo: a genetic algorithm, pattern search, and NSGA-II for several objectives."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.algorithms.soo.nonconvex.pattern import PatternSearch
from pymoo.config import Config
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

from mgcore.hours import Array
from mgcore.language import msg
from mgcore.progress import track
from mgcore.solvers.search import Search, spread_points

Config.warnings["not_compiled"] = False

POPULATION = 64


class _UnitCube(Problem):
    def __init__(self, outputs: Callable[[Array], dict[str, Array]], dimensions: int, **counts: int) -> None:
        super().__init__(n_var=dimensions, xl=0.0, xu=1.0, **counts)
        self._outputs = outputs

    def _evaluate(self, points: Array, out: dict[str, Array], *_: Any, **__: Any) -> None:
        out.update(self._outputs(points))


def _run(algorithm: Any, search: Search, rng: np.random.Generator) -> None:
    problem = _UnitCube(lambda points: {"F": search(points)}, search.dimensions)
    minimize(problem, algorithm, seed=int(rng.integers(2**31)), copy_algorithm=False)


def genetic_algorithm(search: Search, rng: np.random.Generator) -> None:
    _run(GA(POPULATION, sampling=spread_points(rng, POPULATION, search.dimensions)), search, rng)


def pattern_search(search: Search, rng: np.random.Generator) -> None:
    _run(PatternSearch(x0=rng.random(search.dimensions)), search, rng)


def evolve_front(
    outcome: Callable[[Array], tuple[Array, Array]], first: Array, objectives: int, generations: int, seed: int
) -> None:
    """Breed from the points `first`. `outcome` gives points' objectives and how far each breaks the limits."""
    problem = _UnitCube(
        lambda points: dict(zip("FG", outcome(points), strict=True)), first.shape[1], n_obj=objectives, n_ieq_constr=1
    )
    algorithm = NSGA2(len(first), sampling=first, eliminate_duplicates=False)
    algorithm.setup(problem, termination=("n_gen", generations), seed=seed)
    for _ in track(range(generations), msg("Finding the trade-offs")):
        algorithm.next()


def non_dominated(objectives: Array) -> NDArray[np.intp]:
    """The rows that no other row beats in one objective without losing in another."""
    return np.sort(NonDominatedSorting().do(objectives, only_non_dominated_front=True))

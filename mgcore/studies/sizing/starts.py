"""Where a descent begins: a coarse grid of plants, and the best of each kind that the project's solver meets."""

import math
from functools import lru_cache

import numpy as np

from mgcore.engine.evaluator import Evaluator
from mgcore.hours import Array
from mgcore.inputs.elasticity import use_factor
from mgcore.project import Project
from mgcore.project.parts import SIZE_KEYS
from mgcore.solvers import solver_named
from mgcore.solvers.search import INFEASIBLE, Search, Solver, spend
from mgcore.studies.sizing import scan
from mgcore.studies.sizing.round_prices import at_round_prices
from mgcore.studies.sizing.scores import scores
from mgcore.studies.sizing.space import Space, space_of
from mgcore.studies.sizing.steps import kinds_of

# The solver's evaluations for each searched size. Beside a grid, each is several runs.
ROUGH_EFFORT, GRID_EFFORT = 192, 128
# Each round demand is this many times the last: where every size can follow the demand, and where one cannot.
DEMAND_GRID, RIGID_DEMAND_GRID = 16, 1.5
Met = list[tuple[Array, Array]]  # designs and their rough scores


def explore(evaluator: Evaluator, space: Space, solver: Solver, rng: np.random.Generator) -> tuple[Search, Met]:
    """Run a solver on a few years."""
    met: Met = []

    def rough_scores(points: Array) -> Array:
        met.append((sizes := space.sizes_at(points), scores(evaluator, sizes, 1.0)))
        return met[-1][1]

    effort = GRID_EFFORT if evaluator.has_grid else ROUGH_EFFORT
    spend(solver, search := Search(rough_scores, len(space.searched), effort * len(space.searched)), rng)
    return search, met


def valleys(evaluator: Evaluator, best: Array, met: Met) -> Array:
    """`best`, and then the best that a search met of each other kind: by its parts, its generator and how that runs."""
    designs, scores = (np.hstack(each) for each in zip(*met, strict=True))
    designs = np.column_stack([best, designs[:, np.argsort(scores)[: (scores < INFEASIBLE).sum()]]])
    kind = np.unique(kinds_of(designs, best), axis=1, return_inverse=True)[1].ravel()
    leading = np.sort(np.concatenate([np.flatnonzero(kind == each)[:40] for each in range(kind.max() + 1)]))
    mode, strategy = divmod(evaluator.run(designs[:, leading], 1.0).ways, len(evaluator.strategies))
    kinds = np.vstack([kind[leading], strategy > 0, mode])
    return designs[:, leading[np.sort(np.unique(kinds, axis=1, return_index=True)[1])]]


def _by_the_solver(evaluator: Evaluator, solver: str) -> tuple[Array, int]:
    """The designs, for each kWh of demand; and the evaluations that found them."""
    space, seed = space_of(evaluator), evaluator.project.sizing.seed
    kinds = [kind for kind in space.kinds_apart() if len(kind.searched)] or [space]
    runs = [explore(evaluator, kind, solver_named(solver), np.random.default_rng(seed)) for kind in kinds]
    met = [each for _, some in runs for each in some]
    designs, least = min(met, key=lambda each: each[1].min())
    found = valleys(evaluator, designs[:, least.argmin()], met)
    return found / evaluator.demand_kwh, sum(search.evaluations for search, _ in runs)


@lru_cache(maxsize=1024)
def _kept(rounded: Project, solver: str) -> tuple[Array, int]:
    return _by_the_solver(Evaluator(rounded), solver)


forget_starts = _kept.cache_clear


def _at_round_values(evaluator: Evaluator) -> Project:
    """Multiply the demand and every size alike, and all flows follow. So a search at one demand serves others."""
    project = evaluator.project
    has_bounds = any(getattr(project.sizing, key) not in (None, (0, 0)) for key in SIZE_KEYS)
    has_fixed_sizes = evaluator.existing.any() or not project.sizing.search_every_size
    is_rigid = has_bounds or has_fixed_sizes or project.allows("hydro") or project.utility.max_kw
    ratio = RIGID_DEMAND_GRID if is_rigid else DEMAND_GRID
    scale = ratio ** round(math.log(project.load.scale * use_factor(project, project.funding.tariff), ratio))
    load = project.load.model_copy(update={"scale": float(scale), "price_elasticity": 0.0, "at_tariff": None})
    return at_round_prices(project).model_copy(update={"load": load})


def starts_for(evaluator: Evaluator, space: Space, solver: str) -> tuple[Array, int]:
    """The designs, and the solver's evaluations."""
    grid = scan.scanned(evaluator, space)
    if scan.covers(space):
        return grid, 0
    if evaluator.is_plain:
        per_kwh, evaluations = _kept(_at_round_values(evaluator), solver)
    else:
        per_kwh, evaluations = _by_the_solver(evaluator, solver)
    return space.distinct(np.hstack([grid, per_kwh * evaluator.demand_kwh])), evaluations

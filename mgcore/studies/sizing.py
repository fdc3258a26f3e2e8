"""Which sizes are best?"""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from mgcore.engine.evaluator import Evaluator
from mgcore.engine.simulation import Simulation, simulate_sizes
from mgcore.errors import InputError
from mgcore.hours import Array
from mgcore.project import Project
from mgcore.project.choices import Design
from mgcore.solvers import solver_named
from mgcore.solvers.polish import polish
from mgcore.solvers.search import INFEASIBLE, Search, Solver, spend
from mgcore.studies.remedy import no_feasible_design
from mgcore.studies.simulate import simulate
from mgcore.studies.space import Space, space_of

# Evaluations for each searched size: by the solver, then in the polish.
SOLVER_EFFORT = 640
POLISH_EFFORT = 192
SAME_SCORE = 2e-4  # as a share of the score


@dataclass(frozen=True, eq=False)
class Sized(Simulation):
    evaluations: int
    convergence: pd.DataFrame = field(repr=False)  # the best feasible objective, by evaluations


@dataclass(frozen=True, eq=False)
class Found:
    space: Space
    sizes: Array
    score: float
    progress: list[tuple[int, float]]  # evaluations so far, and the best score by then


def size(project: Project, solver: str | None = None) -> Sized:
    """The best design that the project's [sizing] table allows, by its solver unless another is named."""
    return size_with(Evaluator(project), solver)


def stands_for_own_design(project: Project) -> bool:
    own = project.sizing.use_own_design
    return project.design != Design() if own is None else own


def chosen_design(project: Project) -> Simulation:
    """The design that a project stands for: its [design] or the best, as `sizing.use_own_design` says."""
    return simulate(project) if stands_for_own_design(project) else size(project)


def size_with(evaluator: Evaluator, solver: str | None = None) -> Sized:
    found = best_sizes(evaluator, solver)
    best = simulate_sizes(evaluator, found.sizes)
    warnings = (*found.space.bound_warnings(found.sizes), *best.warnings)
    convergence = pd.DataFrame(
        [step for step in found.progress if step[1] < INFEASIBLE], columns=["evaluations", "objective"]
    )
    return Sized(**vars(replace(best, warnings=warnings)), evaluations=found.progress[-1][0], convergence=convergence)


def best_sizes(evaluator: Evaluator, solver: str | None = None) -> Found:
    """Search, and raise an error that names a remedy if nothing meets the limits."""
    require_yardstick(evaluator)
    space = space_of(evaluator)
    found = _search(evaluator, space, solver_named(solver or evaluator.project.sizing.solver))
    if found.score >= INFEASIBLE:
        raise no_feasible_design(evaluator, space, found.sizes)
    return found


def require_yardstick(evaluator: Evaluator) -> None:
    if evaluator.project.sizing.weights.cost and not evaluator.baseline.lcoe > 0:
        raise InputError(
            "Cost is scored against the generator alone, which costs nothing here. "
            "Set generator.fuel_price or generator.cost_per_kw above 0."
        )


def search_of(evaluator: Evaluator, space: Space, budget: int) -> Search:
    return Search(lambda points: scores(evaluator, space.sizes_at(points)), len(space.searched), budget)


def scores(evaluator: Evaluator, sizes: Array) -> Array:
    """The objective, except that every design that breaks a limit ranks after all that do not."""
    batch = evaluator.run(sizes)
    objective = np.minimum(batch.figures["objective"], INFEASIBLE / 2)
    return np.where(batch.violation > 0, INFEASIBLE + batch.violation, objective)


def _search(evaluator: Evaluator, space: Space, solver: Solver) -> Found:
    dimensions = len(space.searched)
    if dimensions == 0:
        score = scores(evaluator, space.low[:, None]).item()
        return Found(space, space.low, score, [(1, score)])
    rng = np.random.default_rng(evaluator.project.sizing.seed)
    search = search_of(evaluator, space, SOLVER_EFFORT * dimensions)
    spend(solver, search, rng)
    search.budget += POLISH_EFFORT * dimensions
    spend(polish, search, rng)
    sizes, score = space.sizes_at(search.best_point[None])[:, 0], search.best_score
    progress = [(step.evaluations, step.score) for step in search.history]

    # Repeat the very search that ruling out the parts with one unit or none would give. Allowing a
    # part that is not worth having then cannot make the answer worse by the luck of the draw.
    unused = (sizes <= space.step) & (space.low == 0) & (space.high > 0)
    if unused.any():
        narrower = _search(evaluator, space.without(unused), solver)
        progress += [(search.evaluations + count, min(score, best)) for count, best in narrower.progress]
        # If both do without those parts they differ only by luck, and should read as one design.
        luck = 0 if sizes[unused].any() or score >= INFEASIBLE else SAME_SCORE * abs(score)
        if narrower.score <= score + luck:
            sizes, score = narrower.sizes, narrower.score
    return Found(space, sizes, score, [(count, max(score, best)) for count, best in progress])

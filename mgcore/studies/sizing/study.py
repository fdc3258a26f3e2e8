"""Which sizes are best?"""

from dataclasses import dataclass, field, replace
from functools import lru_cache, partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mgcore.engine.evaluator import Evaluator
from mgcore.engine.kept_runs import forget_runs
from mgcore.engine.results import Sizes
from mgcore.engine.simulation import Simulation, simulate_sizes
from mgcore.errors import InputError
from mgcore.hours import Array
from mgcore.language import advice, joined, msg
from mgcore.project import Project
from mgcore.solvers import require_solver, solver_named
from mgcore.solvers.polish import polish
from mgcore.solvers.search import INFEASIBLE, Search, Solver, spend
from mgcore.studies.simulate import simulate
from mgcore.studies.sizing.descent import Descent
from mgcore.studies.sizing.dull_years import first_dull_years, on_dull_years
from mgcore.studies.sizing.infeasibility import no_feasible_design
from mgcore.studies.sizing.refinement import refine
from mgcore.studies.sizing.reprice import Repricing, distance
from mgcore.studies.sizing.round_prices import at_round_prices
from mgcore.studies.sizing.scores import scores
from mgcore.studies.sizing.space import Space, space_of
from mgcore.studies.sizing.starts import Met, explore, forget_starts, starts_for, valleys
from mgcore.studies.sizing.turbines import idle, idle_turbines, with_turbines

# Evaluations for each searched size: by the solver, then in the polish.
SOLVER_EFFORT = 640
POLISH_EFFORT = 192
FIRST_LOOK = 256  # evaluations, after which a search may leave out turbines that it has no use for
NEAR_SCORE = 2e-3  # as a share of the score: with a turbine this near, the search goes on with them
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
    met: Met = field(default_factory=list)


def size(project: Project, solver: str | None = None, year: int | None = None) -> Sized:
    """The best design that the project's [sizing] table allows, by its solver unless another is named.

    The result has the hours of `year`, or else of the hardest.
    """
    return size_with(Evaluator(project), solver, year)


def best_design(project: Project) -> Sizes:
    """The sizes that `size` gives, without the work of describing them."""
    evaluator = Evaluator(project)
    return Sizes(*(evaluator.allowed * best_sizes(evaluator).sizes).tolist())


def chosen_design(project: Project) -> Simulation:
    """The design that a project stands for: its [design] or the best, as `sizing.use_own_design` says."""
    return simulate(project) if project.stands_for_own_design else size(project)


def size_with(evaluator: Evaluator, solver: str | None = None, year: int | None = None) -> Sized:
    found = best_sizes(evaluator, solver)
    best = simulate_sizes(evaluator, found.sizes, year)
    warnings = (*found.space.bound_warnings(found.sizes), *best.warnings)
    convergence = pd.DataFrame(
        [step for step in found.progress if step[1] < INFEASIBLE], columns=["evaluations", "objective"]
    )
    return Sized(**vars(replace(best, warnings=warnings)), evaluations=found.progress[-1][0], convergence=convergence)


def best_sizes(evaluator: Evaluator, solver: str | None = None) -> Found:
    """Search, and raise an error that names a remedy if nothing meets the limits."""
    require_yardstick(evaluator)
    space, solver = space_of(evaluator), require_solver(solver or evaluator.project.sizing.solver)
    on_a_few_years = evaluator.has_sample_years and len(space.searched)
    if on_a_few_years and (evaluator.project.format_version > 2 or evaluator.year.weathers or evaluator.has_grid):
        found = _descended(evaluator, space, solver)
    elif on_a_few_years and evaluator.is_plain:
        found = _repriced(evaluator, space, solver_named(solver))
    else:
        found = _search(evaluator, space, solver_named(solver))
    if evaluator.has_grid:  # buying the least that is allowed is a corner, which a search may not reach exactly
        least = space.sizes_at(np.zeros((1, len(space.searched))))
        if (score := scores(evaluator, least).item()) <= found.score:
            found = Found(space, least[:, 0], score, [*found.progress, (found.progress[-1][0] + 1, score)])
    if found.score >= INFEASIBLE:
        raise no_feasible_design(evaluator, space, found.sizes)
    return found


def _descended(evaluator: Evaluator, space: Space, solver: str) -> Found:
    starts, spent = starts_for(evaluator, space, solver)

    def search(some: Evaluator) -> tuple[Array, Descent]:
        return (done := Descent(some, space, starts)).best, done

    done, places = on_dull_years(evaluator, first_dull_years(evaluator), search)
    score = scores(evaluator, done.best[:, None]).item() if places else done.score
    return Found(space, done.best, score, _ending_on(score, [(spent + count, best) for count, best in done.progress]))


def _ending_on(score: float, progress: list[tuple[int, float]]) -> list[tuple[int, float]]:
    """Rough scores may lie a little to either side of the exact one, on which the curve ends."""
    return [*((count, max(score, best)) for count, best in progress[:-1]), (progress[-1][0], score)]


@lru_cache(maxsize=1024)
def _groundwork(rounded: Project, solver: Solver) -> tuple[Found, Array]:
    evaluator = Evaluator(rounded)
    found = _search(evaluator, space_of(evaluator), solver)
    return replace(found, met=[]), valleys(evaluator, found.sizes, found.met or [(found.sizes[:, None], np.zeros(1))])


def _repriced(evaluator: Evaluator, space: Space, solver: Solver) -> Found:
    found, starts = _groundwork(rounded := at_round_prices(evaluator.project), solver)
    if found.score >= INFEASIBLE:
        return found
    last = Repricing(evaluator, space, starts, distance(evaluator.project, rounded))
    scale = last.first_score / found.score if found.score else 1
    curve = [(count, scale * best if best < INFEASIBLE else best) for count, best in found.progress]
    return Found(space, last.best, last.score, [*curve, (curve[-1][0] + last.evaluations, last.score)])


def forget() -> None:
    """All that is kept of earlier searches. It changes no answer, only the time that the next one takes."""
    _groundwork.cache_clear()
    forget_starts()
    forget_runs()


def require_yardstick(evaluator: Evaluator) -> None:
    if evaluator.project.sizing.weights.cost and not evaluator.baseline.lcoe > 0:
        raise InputError(
            joined(
                msg("Cost is scored against the generator alone, which costs nothing in this project."),
                advice("Set generator.fuel_price or generator.cost_per_kw above 0."),
            )
        )


class _TurbinesIdle(Exception):
    """Raised through a solver, with the parts that its best design does without."""


def _on_every_year(
    evaluator: Evaluator, space: Space, solver: Solver, rng: np.random.Generator, may_stop: bool = False
) -> Found:
    def watched(points: Array) -> Array:
        early = may_stop and FIRST_LOOK <= search.evaluations <= search.budget / 2 and search.best_score < INFEASIBLE
        if early and (parts := idle_turbines(space, space.sizes_at(search.best_point[None])[:, 0])).any():
            raise _TurbinesIdle(parts, [(step.evaluations, step.score) for step in search.history])
        return scores(evaluator, space.sizes_at(points))

    search = Search(watched, len(space.searched), SOLVER_EFFORT * len(space.searched))
    spend(solver, search, rng)
    may_stop = False
    search.budget += POLISH_EFFORT * len(space.searched)
    spend(polish, search, rng)
    progress = [(step.evaluations, step.score) for step in search.history]
    return Found(space, space.sizes_at(search.best_point[None])[:, 0], search.best_score, progress)


def _on_a_few_years(evaluator: Evaluator, space: Space, solver: Solver, rng: np.random.Generator) -> Found:
    search, met = explore(evaluator, space, solver, rng)
    progress = [(step.evaluations, step.score) for step in search.history]
    for sizes, score, evaluations in refine(evaluator, space, met, rng):
        found = Found(space, sizes, score, progress, met)
        progress.append((progress[-1][0] + evaluations, min(progress[-1][1], score)))
    misled = search.best_score < INFEASIBLE <= found.score
    return _on_every_year(evaluator, space, solver, rng) if misled else found


def _without_turbines(
    evaluator: Evaluator, space: Space, solver: Solver, parts: NDArray[np.bool_], so_far: list[tuple[int, float]]
) -> Found | None:
    """None if a turbine may be worth having after all."""
    found = _search(evaluator, space.without(parts), solver)
    tried = scores(evaluator, with_turbines(evaluator, space, found.sizes, parts))
    if found.score >= INFEASIBLE or tried.min() < found.score * (1 + NEAR_SCORE) or so_far[-1][1] < found.score:
        return None
    spent, lead = so_far[-1]
    curve = [(spent + count, min(lead, best)) for count, best in found.progress]
    return Found(space, found.sizes, found.score, [*so_far, *curve, (curve[-1][0] + len(tried), found.score)])


def _best_of(space: Space, searches: list[Found]) -> Found:
    """One after another, as one search."""
    best, progress = min(searches, key=lambda found: found.score), [(0, np.inf)]
    for found in searches:
        spent, lead = progress[-1]
        progress += [(spent + count, min(lead, score)) for count, score in found.progress]
    return Found(space, best.sizes, best.score, progress[1:], [each for found in searches for each in found.met])


def _search(evaluator: Evaluator, space: Space, solver: Solver) -> Found:
    if not len(space.searched):
        score = scores(evaluator, space.low[:, None]).item()
        return Found(space, space.low, score, [(1, score)])
    if kinds := space.kinds_apart():
        return _best_of(space, [_search(evaluator, kind, solver) for kind in kinds])
    rng = partial(np.random.default_rng, evaluator.project.sizing.seed)
    if evaluator.has_sample_years:
        found = _on_a_few_years(evaluator, space, solver, rng())
    else:
        try:
            found = _on_every_year(
                evaluator, space, solver, rng(), may_stop=bool(idle_turbines(space, space.low).any())
            )
        except _TurbinesIdle as stop:
            if without := _without_turbines(evaluator, space, solver, *stop.args):
                return without
            found = _on_every_year(evaluator, space, solver, rng())
    sizes, score, progress = found.sizes, found.score, found.progress
    met = found.met

    # Repeat the very search that ruling out the parts with one unit or none would give. Allowing a
    # part that is not worth having then cannot make the answer worse by the luck of the draw.
    unused = idle(space, sizes)
    if unused.any():
        narrower = _search(evaluator, space.without(unused), solver)
        progress += [(progress[-1][0] + count, min(score, best)) for count, best in narrower.progress]
        met = met + narrower.met
        # If both do without those parts they differ only by luck, and should read as one design.
        luck = 0 if sizes[unused].any() or score >= INFEASIBLE else SAME_SCORE * abs(score)
        if narrower.score <= score + luck:
            sizes, score = narrower.sizes, narrower.score
    return Found(space, sizes, score, _ending_on(score, progress), met)

"""Which search method does best on the same budget? (Nair, section 6.1)"""

from dataclasses import dataclass, field
from itertools import groupby, product

import numpy as np

from mgcore.engine.evaluator import Evaluator
from mgcore.engine.results import Result, results_of
from mgcore.errors import InputError
from mgcore.language import msg
from mgcore.progress import track
from mgcore.project import Project
from mgcore.solvers import solver_named
from mgcore.solvers.search import INFEASIBLE, Search, Step, spend
from mgcore.studies.sizing.infeasibility import no_feasible_design
from mgcore.studies.sizing.scores import search_of
from mgcore.studies.sizing.space import Space, space_of
from mgcore.studies.sizing.study import best_sizes, require_yardstick


@dataclass(frozen=True)
class SolverRow:
    """Statistics cover the runs that found a feasible design, and are NaN if none did."""

    solver: str
    objective: float  # the mean
    best: float
    worst: float
    deviation: float
    seconds: float  # the mean
    overall: float  # the paper's measure: objective times seconds
    evaluations: int
    feasible_runs: int
    result: Result | None  # of the best run
    history: list[Step] = field(repr=False)  # of the first run


@dataclass(frozen=True)
class SolverRace:
    rows: list[SolverRow]  # best mean objective first
    repeats: int


def compare_solvers(project: Project) -> SolverRace:
    """Each solver runs alone, without the polish that sizing adds."""
    evaluator, settings = Evaluator(project), project.solvers
    require_yardstick(evaluator)
    space = space_of(evaluator)
    if not len(space.searched):
        raise InputError(
            msg(
                "Every size is fixed, so there is nothing to search. "
                "Give a component a range of sizes on the page Sizing."
            )
        )
    # Where years differ, the solvers race on the few that sizing searches on.
    rough = evaluator.unmet_factors(best_sizes(evaluator).sizes[:, None]) if evaluator.has_sample_years else None
    if evaluator.life:
        evaluator.life.recalls = False
    for name in settings.names:  # so that none is timed while it or the kernel loads
        spend(solver_named(name), search_of(evaluator, space, 1, rough), np.random.default_rng(0))
    runs: dict[str, list[Search]] = {name: [] for name in settings.names}
    for repeat, name in track(
        list(product(range(settings.repeats), settings.names)), msg("Running the search methods")
    ):
        runs[name].append(search := search_of(evaluator, space, settings.budget, rough))
        spend(solver_named(name), search, np.random.default_rng(project.sizing.seed + repeat))
    nearest = min((search for searches in runs.values() for search in searches), key=lambda run: run.best_score)
    if nearest.best_score >= INFEASIBLE:
        raise no_feasible_design(evaluator, space, space.sizes_at(nearest.best_point[None])[:, 0])
    rows = [_row(evaluator, space, name, searches) for name, searches in runs.items()]
    return SolverRace(sorted(rows, key=lambda row: (-row.feasible_runs, row.objective)), settings.repeats)


def _row(evaluator: Evaluator, space: Space, name: str, searches: list[Search]) -> SolverRow:
    feasible = sorted((run for run in searches if run.best_score < INFEASIBLE), key=lambda run: run.best_score)
    scores = np.array([run.best_score for run in feasible] or [np.nan])
    seconds = float(np.mean([run.history[-1].seconds for run in searches]))
    sizes = space.sizes_at(feasible[0].best_point[None]) if feasible else None
    return SolverRow(
        solver=name,
        objective=float(scores.mean()),
        best=float(scores.min()),
        worst=float(scores.max()),
        deviation=float(scores.std(ddof=min(1, len(scores) - 1))),
        seconds=seconds,
        overall=float(scores.mean()) * seconds,
        evaluations=searches[0].evaluations,
        feasible_runs=len(feasible),
        result=None if sizes is None else results_of(evaluator, evaluator.run(sizes))[0],
        history=_improvements(searches[0].history),
    )


def _improvements(history: list[Step]) -> list[Step]:
    """The feasible steps that gained something, and the last."""
    gains = [next(steps) for _, steps in groupby(history, key=lambda step: step.score)]
    return [step for step in (*gains, history[-1]) if step.score < INFEASIBLE]

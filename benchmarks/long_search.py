"""A yardstick for sizing: a search that takes a hundred times as long, and shares none of its short cuts."""

import itertools

import numpy as np

import mgcore
from mgcore.engine.evaluator import Evaluator
from mgcore.hours import Array
from mgcore.project.parts import GENERATOR
from mgcore.solvers.search import INFEASIBLE, spend
from mgcore.solvers.swarm import particle_swarm
from mgcore.studies.sizing.scores import scores, search_of
from mgcore.studies.sizing.space import Space, space_of

SWARMS = (*[(1.0, 640)] * 3, (None, 200))  # three on a few years, and one on all; each with its effort for each size
SHARES, FOLLOWED_WITHIN = (0.08, 0.03, 0.01, 0.004), 0.03


def _walk(evaluator: Evaluator, space: Space, sizes: Array) -> float:
    """Move one or two sizes at a time, in ever smaller steps. Each design is run in every hour of every year."""
    score = scores(evaluator, sizes[:, None]).item()
    for share in SHARES:
        while True:
            steps = np.diag(np.maximum(space.step, share * sizes))[space.searched]
            moves = [way * step for step in steps for way in (-1, 1)]
            for one, other in itertools.permutations(steps[sizes[space.searched] > 0], 2):
                moves += [way * (count * one - other) for count in (1, 2, 4) for way in (-1, 1)] + [one + other]
            designs = np.unique(space.sizes_at(space.points_at((sizes + moves).T)), axis=1)
            if (found := scores(evaluator, designs)).min() >= score - 1e-6 * abs(score):
                break
            sizes, score = designs[:, found.argmin()], found.min()
    return float(score)


def least_score(project: mgcore.Project, *also_from: Array) -> float:
    """Of several long swarms at the project's own prices, each followed by a walk; and of a walk from each start."""
    evaluator = Evaluator(project)
    space, starts = space_of(evaluator), list(also_from)
    kinds = space.kinds_apart() or [space]
    if space.low[GENERATOR] == 0 < space.high[GENERATOR]:
        kinds += [kind.without(np.arange(len(kind.low)) == GENERATOR) for kind in kinds]
    for kind, (seed, (rough, effort)) in itertools.product(kinds, enumerate(SWARMS)):
        search = search_of(evaluator, kind, effort * len(kind.searched), rough)
        spend(particle_swarm, search, np.random.default_rng([seed, 7]))
        starts.append(kind.sizes_at(search.best_point[None])[:, 0])
    designs = np.unique(starts, axis=0)
    batch = evaluator.run(designs.T)
    objective = np.where(batch.violation < 0.01, batch.figures["objective"], INFEASIBLE)
    near = objective <= objective.min() + FOLLOWED_WITHIN * abs(objective.min())
    return min(_walk(evaluator, space, sizes) for sizes in designs[near])

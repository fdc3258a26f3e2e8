"""How a search ranks designs."""

from typing import Any

import numpy as np

from mgcore.engine.batch import Batch
from mgcore.engine.evaluator import Evaluator
from mgcore.hours import Array
from mgcore.solvers.search import INFEASIBLE, Search
from mgcore.studies.sizing.space import Space

MARGIN = 1e-3  # as a share of the score: about what the rough years get wrong between like designs
# What breaking the limit on unmet demand by as much again adds to a score: in a descent, and in choosing what to check.
PAST_THE_LIMIT, DOUBT = 0.08, 0.05


def scores_of(batch: Batch) -> Array:
    """The objective, except that every design that breaks a limit ranks after all that do not."""
    objective = np.minimum(batch.figures["objective"], INFEASIBLE / 2)
    return np.where(batch.violation > 0, INFEASIBLE + batch.violation, objective)


def scores(evaluator: Evaluator, sizes: Array, rough: Array | float | None = None) -> Array:
    return scores_of(evaluator.run(sizes, rough))


def search_of(evaluator: Evaluator, space: Space, budget: int, rough: Array | float | None = None) -> Search:
    return Search(lambda points: scores(evaluator, space.sizes_at(points), rough), len(space.searched), budget)


def past_the_limits(evaluator: Evaluator, batch: Batch) -> Array:
    """How far past its limits each design is, in limits on unmet demand."""
    return batch.violation / max(1e-3, evaluator.most_unmet)


def above(score: Any, share: Any) -> Any:
    """A score that is worse by this share. Sales to a grid can bring one below zero."""
    return score * (1 + np.copysign(1, score) * share)

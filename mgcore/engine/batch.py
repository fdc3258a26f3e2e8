"""The outcome of many designs, and the choice of each one's best way of running."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mgcore.engine.utility import UNUSED, GridMode
from mgcore.hours import Array
from mgcore.project.parts import BATTERY, GENERATOR

Index = NDArray[np.intp]
_NEAR_WITHOUT_GRID = 0.1  # as a share of the score: more than a better strategy usually saves


@dataclass(frozen=True)
class Batch:
    """The outcome of an array of designs. Every array's last axis is the design."""

    sizes: Array
    terms: Array  # the five OBJECTIVES
    figures: dict[str, Array]
    violation: Array  # zero for a design that sizing may choose
    yearly: dict[str, Array]  # by year, or by one that stands for all
    ways: Index  # how each is run, among the evaluator's `ways`

    def take(self, designs: Index) -> "Batch":
        taken: dict[str, Any] = {
            name: {key: item[..., designs] for key, item in value.items()}
            if isinstance(value, dict)
            else value[..., designs]
            for name, value in vars(self).items()
        }
        return Batch(**taken)


Run = Callable[[Index, Index], Batch]  # from the design and the way of each run


def _in_each_mode(sizes: Array, modes: tuple[GridMode, ...], strategies: int) -> tuple[NDArray[np.bool_], list[int]]:
    """Which runs to try with the first strategy, by mode, strategy and design; and the place of any UNUSED."""
    tried = np.zeros((len(modes), strategies, sizes.shape[1]), bool)
    unused = [at for at, mode in enumerate(modes) if mode == UNUSED]  # it is the last, if it is there
    tried[:, 0], tried[[0, *unused], 0] = sizes[BATTERY] > 0, True
    return tried, unused


def every_way(sizes: Array, modes: tuple[GridMode, ...], strategies: int, most: int) -> tuple[Index, Index]:
    """The design and the way of each run. One with a generator and a battery has `most` strategies in each mode."""
    tried, _ = _in_each_mode(sizes, modes, strategies)
    tried[:, 1:most] = sizes[BATTERY] * sizes[GENERATOR] > 0
    ways, owners = tried.reshape(len(modes) * strategies, -1).nonzero()
    return owners, ways


def in_best_ways(run: Run, sizes: Array, modes: tuple[GridMode, ...], strategies: int, most: int) -> Batch:
    """A way is a mode and then one of so many `strategies`. A design with a generator and a battery tries `most`.

    Only its best mode meets those strategies, and so does leaving the grid unused if that is near.
    """
    count, hybrids = sizes.shape[1], (sizes[BATTERY] > 0) & (sizes[GENERATOR] > 0)
    tried, unused = _in_each_mode(sizes, modes, strategies)
    if len(modes) > 1:
        batch, best = _best_runs(run, tried)
        if not (hybrids.any() and strategies > 1):
            return batch.take(best)
        score, tried[:] = batch.figures["objective"], False
        tried[unused, 0] = hybrids & (score[-count:] - score[best] < _NEAR_WITHOUT_GRID * abs(score[best]))
        tried[batch.ways[best] // strategies, 0, np.arange(count)] = True
    tried[:, 1:most] = tried[:, :1] & hybrids
    batch, best = _best_runs(run, tried)
    return batch.take(best) if len(batch.ways) > count or len(modes) > 1 else batch


def _best_runs(run: Run, tried: NDArray[np.bool_]) -> tuple[Batch, Index]:
    """All runs that are `tried`, by mode, strategy and design; and the place of each design's best among them."""
    modes, strategies, count = tried.shape
    ways, owners = tried.reshape(modes * strategies, count).nonzero()
    batch = run(owners, ways)
    if len(owners) == count:
        return batch, np.argsort(owners)
    order = np.lexsort((ways, batch.figures["objective"].round(9), batch.violation, owners))
    return batch, order[np.searchsorted(owners[order], np.arange(count))]

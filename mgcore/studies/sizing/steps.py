"""The small steps by which a search moves from one design to the next."""

import itertools
import math
from functools import lru_cache

import numpy as np

from mgcore.hours import Array
from mgcore.project.parts import BATTERY, CONVERTER, GENERATOR, PARTS, SOURCE_ROWS
from mgcore.studies.sizing.space import Space

_ENERGY = [*SOURCE_ROWS, BATTERY]
_PACE = np.array([1 if row in _ENERGY else 2 for row in range(len(PARTS))])
_ONE = np.eye(len(PARTS))
# Steps of the sources and of the battery. As the battery grows, a valley may rise a little and then fall again.
_FAR = ((1, 2), (-1, -2), (2, 4), (-2, -4), (3, 8), (-3, -6))
_TRADES = (5, 6, 8, 11)


def kinds_of(designs: Array, best: Array) -> Array:
    """A column for each design: which parts it has, and how its generator compares with that of the `best`."""
    rung = np.round(np.log(designs[GENERATOR].clip(1e-9) / (best[GENERATOR] or 1)) / math.log(1.6))
    return np.vstack([designs[_ENERGY] > 0, rung])


def steps_of(space: Space, sizes: Array, share: float) -> Array:
    """About this share of each size, in whole units. The machines take longer steps, and a fixed size takes none."""
    wanted, unit = share * sizes * _PACE, space.step
    steps = np.where(unit > 0, unit * np.maximum(1, np.round(wanted / unit.clip(1e-12))), wanted)
    return steps * (space.high > space.low)


def moves_around(sizes: Array, steps: Array, on_a_limit: bool) -> Array:
    """The design itself, and then its neighbours."""
    free = tuple((steps > 0).tolist())
    if on_a_limit:
        reach = np.divide(steps, sizes, out=np.zeros(len(PARTS)), where=sizes > 0)
        moves = _moves_on_a_limit(tuple((reach / (reach[_ENERGY].max() or 1)).round(2).tolist()), free)
    else:
        moves = _moves_in_the_open(tuple((sizes > 0).tolist()), free)
    return sizes[:, None] + steps[:, None] * moves


def far_along(sizes: Array) -> Array:
    """Designs with much smaller and much larger batteries. The best size of a source changes less."""
    powers = 0.35 * np.isin(np.arange(len(PARTS)), SOURCE_ROWS) + _ONE[BATTERY]
    return sizes[:, None] * np.array([0.66, 0.8, 1.25, 1.42, 1.6, 1.85]) ** powers[:, None]


def _single_moves(free: tuple[bool, ...]) -> list[Array]:
    return [0 * _ONE[0], *(way * _ONE[row] for row in np.flatnonzero(free) for way in (-1, 1))]


def _distinct(moves: list[Array]) -> Array:
    found = np.array(moves).T + 0.0
    return found[:, np.sort(np.unique(found, axis=1, return_index=True)[1])]


@lru_cache(maxsize=256)
def _moves_in_the_open(has: tuple[bool, ...], free: tuple[bool, ...]) -> Array:
    """In steps, by part and move. For PV and a battery they fill the lanes of one run."""
    moves, present = _single_moves(free), [row for row in _ENERGY if free[row] and has[row]]
    for one, other in itertools.combinations(present, 2):
        moves += [way * (_ONE[one] + count * _ONE[other]) for count in (-1, 1) for way in (-1, 1)]
    if BATTERY in present:
        sources = sum(_ONE[row] for row in present if row != BATTERY)
        moves += [count * sources + batteries * _ONE[BATTERY] for count, batteries in _FAR]
    return _distinct(moves)


@lru_cache(maxsize=256)
def _moves_on_a_limit(reach: tuple[float, ...], free: tuple[bool, ...]) -> Array:
    """One more unit of battery may spare many steps of a source."""
    sources = [row for row in SOURCE_ROWS if free[row] and reach[row] and free[BATTERY] and reach[BATTERY]]
    trades = itertools.product(sources, _TRADES, (-1, 1))
    far = [way * (count * _ONE[row] - _ONE[BATTERY]) for row, count, way in trades]
    return _distinct([*moves_along_a_limit(reach, free).T, *far])


@lru_cache(maxsize=256)
def moves_along_a_limit(reach: tuple[float, ...], free: tuple[bool, ...]) -> Array:
    """In steps, by part and move; the first stays put. `reach` is each step against its size, or 0 for an absent part.

    Along a limit, one part must give way to another. So pairs move together, and the part with the finer steps takes
    more of them.
    """
    moves, present = _single_moves(free), [row for row in _ENERGY if free[row] and reach[row]]
    for pair in itertools.combinations(present, 2):
        fine, coarse = sorted(pair, key=reach.__getitem__)
        most = min(5, math.ceil(1.5 * reach[coarse] / reach[fine]))
        across = (-1, 0, 1) if most > 2 else range(-2, 3)
        moves += [count * _ONE[fine] + way * _ONE[coarse] for count in range(-most, most + 1) for way in across]
    for machine, row, way in itertools.product((GENERATOR, CONVERTER), present, (-1, 1)):
        moves += [way * (_ONE[machine] - count * _ONE[row]) for count in (1, 2) if free[machine]]
    return _distinct(moves)

"""The cheapest poles and lines that reach every building, before any thought of voltage."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import KDTree

from mgcore.errors import InputError
from mgcore.hours import Whole
from mgcore.language import msg
from mgcore.progress import track
from mgcore.wires.annealing import MOST_LINES, Poles, Terms, anneal, thin
from mgcore.wires.detours import joined, possible_lines, towards_roads
from mgcore.wires.ground import Ground, weighted_m
from mgcore.wires.landscape import Landscape
from mgcore.wires.tree import Tree, as_points, neighbours, rooted

ROUNDS, MOVES = 60, 250  # for each building in each round
HOT, COLD = 0.13, 0.015  # of what a pole and its span cost
# With detours the search begins nearer to its end, and each move takes longer. A sketch decides who is connected.
ROUNDS_WITH_DETOURS, ROUNDS_OF_A_SKETCH = 14, 3
_NEIGHBOURS = 8
_LEAST = 100  # with detours, a few buildings get the moves of this many, since their bends need moves too


def shortest_tree(at: np.ndarray) -> Whole:
    """Its lines' ends. The shortest is also the cheapest, since a longer line never costs less."""
    points, one, other = neighbours(at)
    ends = np.array([one, other], np.int32)  # SciPy 1.15 takes no wider
    lengths = sparse.coo_array((np.hypot(*(points[one] - points[other]).T), tuple(ends)), (len(at), len(at)))
    return np.column_stack(minimum_spanning_tree(lengths).nonzero()).astype(np.int64)


def _listed(rows: Whole, items: Whole, count: int, width: int) -> Whole:
    order, lists = np.argsort(rows, kind="stable"), np.zeros((count, width + 2), np.int64)
    lists[:, 0] = np.bincount(rows, minlength=count)
    lists[rows[order], 1 + np.arange(len(rows)) - (lists[:, 0].cumsum() - lists[:, 0])[rows[order]]] = items[order]
    return lists


def _strung(at: np.ndarray, ends: Whole, pole_of: Whole, most_drops: int, dice: np.ndarray) -> Poles:
    room, most_lines = len(at) + len(pole_of) // 2 + 4, np.bincount(ends.ravel()).max(initial=MOST_LINES)
    return Poles(
        np.append(at, np.zeros(room - len(at))),
        _listed(ends.T.ravel(), ends.T[::-1].ravel(), room, most_lines),
        _listed(pole_of, np.arange(len(pole_of)), room, most_drops),
        pole_of,
        np.concatenate([[room - len(at)], np.arange(len(at), room), np.zeros(len(at), np.int64)]),
        dice,
    )


def _with_poles_on_the_way(at: np.ndarray, ends: Whole, span_m: float) -> tuple[np.ndarray, Whole]:
    places, spans = at.tolist(), list[tuple[int, int]]()
    for one, other in ends.tolist():
        count = max(1, int(np.ceil(abs(at[other] - at[one]) / span_m)))
        chain = [one, *range(len(places), len(places) + count - 1), other]
        places += [at[one] + (at[other] - at[one]) * step / count for step in range(1, count)]
        spans += pairwise(chain)
    return np.array(places), np.array(spans, np.int64).reshape(-1, 2)


def _standing(poles: Poles) -> tuple[np.ndarray, Whole, Whole]:
    """The poles in use, their lines' ends, and each building's pole."""
    standing = np.ones(len(poles.at), bool)
    standing[poles.free[1 : poles.free[0] + 1]] = False
    one, slot = np.nonzero(np.arange(poles.lines.shape[1] - 1) < poles.lines[:, :1])
    ends, number = np.column_stack([one, poles.lines[one, slot + 1]]), standing.cumsum() - 1
    return poles.at[standing], number[ends[ends[:, 0] < ends[:, 1]]], number[poles.pole_of]


def _with_junctions(at: np.ndarray, span_m: float) -> np.ndarray:
    """So that a line may branch off another half way."""
    more = _with_poles_on_the_way(at, shortest_tree(at), span_m)[0]
    return more[(np.bincount(shortest_tree(more).ravel(), minlength=len(more)) > 2) | (np.arange(len(more)) < len(at))]


def _restrung(at: np.ndarray, ends: Whole, span_m: float, ground: Ground) -> tuple[np.ndarray, Whole]:
    """The lightest tree through the poles and those on the way. Its own lines are on offer, so there is one."""
    at, ends = _with_poles_on_the_way(at, ends, span_m)
    pairs = possible_lines(at, ends)
    weights_m = np.minimum(weighted_m(at[pairs[:, 0]], at[pairs[:, 1]], ground), 1e12) + 1e-6
    graph = sparse.coo_array((weights_m, tuple(pairs.T.astype(np.int32))), (len(at), len(at)))
    return at, np.column_stack(minimum_spanning_tree(graph).nonzero()).astype(np.int64)


def _cooling(terms: Terms, rounds: int) -> Iterator[tuple[float, float, Terms]]:
    """Each round's heat, the share of a span over which a further pole's cost comes in, and the terms with that."""
    unit = terms.pole + terms.line_per_m * terms.span_m / 2
    steps = [(unit * HOT * (COLD / HOT) ** done, (1 - done) / 2) for done in np.linspace(0, 1, rounds).tolist()]
    finish = [(unit / 300, 0), (unit / 1000, 0), (0.0, 0)]
    for heat, ramp in track([*steps, *finish[-1 - rounds // 10 :]], msg("Placing the poles")):
        yield heat, ramp, terms._replace(ramp_m=1e-9 + ramp * terms.span_m)


@lru_cache(maxsize=16)
def _route(
    places: bytes, terms: Terms, most_drops: int, plant: complex | None, land: Landscape | None, rounds: int
) -> Tree:
    homes, given = np.frombuffer(places, complex).copy(), [] if plant is None else [plant]
    near = KDTree(as_points(homes)).query(as_points(homes), range(1, min(_NEIGHBOURS, len(homes)) + 1))[1]
    at, pole_of = np.append(given, homes), np.arange(len(homes)) + len(given)
    dice, fixed, ground = np.ones(1, np.uint64), len(given) - 1, land.ground if land else None
    if land:
        start = joined(np.append(given, towards_roads(homes, land, terms.drop_m)), land) or joined(at, land)
        if not start:
            raise InputError(
                msg("No route for the lines was found between the obstacles. Leave out the narrowest obstacles.")
            )
        at, ends = start
    for heat, ramp, soft in _cooling(terms, rounds):
        if ground is None:
            ends = shortest_tree(at := _with_junctions(at, terms.span_m) if ramp else at)
        poles = _strung(at, ends, pole_of, most_drops, dice)
        if ground:
            thin(poles, soft, ground, fixed)
        anneal(
            poles, homes, near.astype(np.int64), soft, ground, fixed, heat, MOVES * max(len(homes), _LEAST * bool(land))
        )
        at, ends, pole_of = _standing(poles)
        if ground and ramp:
            at, ends = _restrung(at, ends, terms.span_m, ground)
    ends = ends if land else shortest_tree(at)
    tree = rooted(*_with_poles_on_the_way(at, ends, terms.span_m), pole_of, 0 if given else pole_of[0])
    return tree.serving(tree.connected)


def route(
    homes: np.ndarray,
    wanted: np.ndarray,
    terms: Terms,
    most_drops: int,
    plant: complex | None,
    land: Landscape | None = None,
    rounds: int = ROUNDS,
) -> Tree:
    """For the `wanted` buildings. Neither their order nor the currency changes it."""
    order = np.flatnonzero(wanted)[np.argsort(homes[wanted], kind="stable")]
    unit = (terms.pole + terms.line_per_m * terms.span_m + terms.drop_per_m * terms.drop_m) or 1
    pole, line, drop = (float(f"{price / unit:.6g}") for price in terms[:3])
    plain = terms._replace(pole=pole + 1e-4, line_per_m=line + 1e-6, drop_per_m=drop + 1e-7)  # nothing is quite free
    found = _route(homes[order].tobytes(), plain, most_drops, plant, land, rounds)
    pole_of = np.full(len(homes), -1)
    pole_of[order] = found.pole_of
    return Tree(found.at, found.parent, pole_of)

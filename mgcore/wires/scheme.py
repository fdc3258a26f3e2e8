"""A whole layout: who is worth connecting, by which route, and on which cables."""

from dataclasses import dataclass

import numpy as np

from mgcore.errors import InputError
from mgcore.hours import Array
from mgcore.language import msg
from mgcore.progress import track
from mgcore.project.layout import Layout
from mgcore.wires.annealing import Terms
from mgcore.wires.cables import Options, Wiring, options_of, wired
from mgcore.wires.detours import within_reach
from mgcore.wires.ground import weighted_m
from mgcore.wires.landscape import Landscape
from mgcore.wires.loads import Demand, line_losses
from mgcore.wires.route import ROUNDS, ROUNDS_OF_A_SKETCH, ROUNDS_WITH_DETOURS, route
from mgcore.wires.tree import Tree

_ROUNDING_M = 0.02  # coordinates are given to a centimetre
_DIRECTNESS = (0.1, 0.3, 0.7)
_ROUTE_AGAIN_BELOW = 0.9  # of the buildings. Above that the poles stay, so that a small edit makes a small change


@dataclass(frozen=True, eq=False)
class Scheme:
    homes: np.ndarray  # complex, in metres
    demand: Demand
    options: Options
    wiring: Wiring
    worthwhile: np.ndarray  # the buildings that it would pay to connect
    drop_m: Array
    costs: dict[str, float]
    line_losses: float
    cost_by_connections: dict[int, float]  # on the thinnest cable
    land: Landscape | None
    is_straight: bool
    cut_off: np.ndarray  # the buildings that an obstacle keeps the lines from


def scheme_of(
    homes: np.ndarray,
    wanted: np.ndarray,
    worth: Array,
    demand: Demand,
    layout: Layout,
    plant: complex | None,
    land: Landscape | None = None,
    only_wanted: bool = False,
) -> Scheme:
    """`worth` is what connecting a building saves, against a solar home system.

    A straight route is found for every building and then cut back, unless it is for `only_wanted`.
    """
    options, weights = options_of(layout), demand.mean_kw.sum(axis=1) + 1e-9
    line_per_m, reach = float(options.cost_per_m.min()), (layout.max_span_m, layout.max_drop_m)
    terms = Terms(layout.pole_cost, line_per_m, layout.drop_cost_per_m, *(each - _ROUNDING_M for each in reach))

    def centred(tree: Tree) -> Tree:
        return tree.centred(weights) if plant is None else tree

    def own_costs(tree: Tree) -> tuple[Array, Array]:
        """Of each building, and of each pole with its line."""
        drops = layout.connection_cost + layout.drop_cost_per_m * abs(homes - tree.at[tree.pole_of])
        return drops, layout.pole_cost + line_per_m * tree.length_m

    def routed(chosen: np.ndarray, on: Landscape | None = None, rounds: int = ROUNDS) -> Tree:
        return route(homes, chosen, terms, layout.drops_per_pole, plant, on, rounds)

    everyone = np.ones(len(homes), bool)
    reached = within_reach(homes, wanted, land, plant) if land else everyone
    if not (reached & wanted).any():
        raise InputError(
            msg("The plant or every building is inside an obstacle, or cut off by one. Check the obstacles.")
        )
    straight = (
        None if land and (land.prefers_roads or not reached.all()) else routed(wanted if only_wanted else everyone)
    )
    straight = straight if straight and _is_clear(straight, homes, land) else None
    rounds = ROUNDS_WITH_DETOURS if layout.connect_all else ROUNDS_OF_A_SKETCH
    tree = whole = centred((straight or routed(reached & wanted, land, rounds)).serving(wanted))
    if not layout.connect_all:
        drops, poles = own_costs(whole)
        tree = whole.serving(whole.paying(worth - drops, poles))
    if not (worthwhile := tree.connected).any():
        raise InputError(
            msg(
                "A solar home system is cheaper than a connection for every building. "
                "Turn on layout.connect_all to see the lines anyway."
            )
        )
    if not straight:
        tree = routed(worthwhile, land, ROUNDS_WITH_DETOURS)
    elif worthwhile.mean() < _ROUTE_AGAIN_BELOW:
        again = routed(worthwhile)
        tree = again if _is_clear(again, homes, land) else tree
    tree = centred(tree)

    def costs_of(wiring: Wiring) -> dict[str, float]:
        return {
            "Poles": layout.pole_cost * len(wiring.tree.at),
            "Lines": wiring.cable_cost,
            "Service drops": layout.drop_cost_per_m * float(_drop_m(homes, wiring.tree).sum()),
            "Meters and house wiring": layout.connection_cost * int(wiring.tree.connected.sum()),
        }

    def weight_of(wiring: Wiring) -> float:
        """Its cost, with the preference for roads."""
        cost, strung = sum(costs_of(wiring).values()), wiring.tree
        if not land:
            return cost
        extra_m = (weighted_m(strung.at, strung.at[strung.parent], land.ground) - strung.length_m).sum()
        return cost + float(extra_m) * (line_per_m + layout.pole_cost / layout.max_span_m)

    found = [wired(tree, homes, demand, options, layout)]
    if found[0].cable_cost > 1.001 * line_per_m * tree.length_m.sum() or not found[0].tree.connected[worthwhile].all():
        for directness in track(_DIRECTNESS, msg("Trying more feeders")):
            direct = tree.straightened(directness, terms.span_m, land.ground if land else None)
            found.append(wired(direct, homes, demand, options, layout))
    best = min(found, key=lambda each: (-each.tree.connected.sum(), float(f"{weight_of(each):.9g}")))
    if not best.tree.connected.any():
        raise InputError(
            msg("Low voltage reaches no building within the limits. Check the plant's position and the demand.")
        )
    drop_m, ohm = _drop_m(homes, best.tree), options.ohm_per_m[best.choice] * best.tree.length_m
    losses, curve = line_losses(best.tree, demand, best.phase, ohm, drop_m), _cost_curve(whole, *own_costs(whole))
    cut_off = wanted & ~reached
    return Scheme(
        homes,
        demand,
        options,
        best,
        worthwhile | cut_off,
        drop_m,
        costs_of(best),
        losses,
        curve,
        land,
        bool(straight),
        cut_off,
    )


def _is_clear(tree: Tree, homes: np.ndarray, land: Landscape | None) -> bool:
    if not land:
        return True
    starts, ends = (
        np.append(tree.at, homes[tree.connected]),
        tree.at[np.append(tree.parent, tree.pole_of[tree.connected])],
    )
    return bool(np.isfinite(weighted_m(starts, ends, land.ground)).all())


def _drop_m(homes: np.ndarray, tree: Tree) -> Array:
    return abs(homes - tree.at[tree.pole_of]) * tree.connected


def _cost_curve(tree: Tree, drops: Array, poles: Array) -> dict[int, float]:
    """Who would be connected if each connection were worth so much, from little to any sum."""
    usual, curve = (drops[tree.connected].sum() + poles.sum()) / tree.connected.sum(), {}
    for worth in usual * np.append(np.geomspace(0.3, 30, 120), 1e9):
        if (kept := tree.paying(worth - drops, poles)).any():
            curve[int(kept.sum())] = float(drops[kept].sum() + poles[tree.beyond(tree.at_poles(kept)) > 0].sum())
    return curve

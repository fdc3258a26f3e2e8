"""Choose each line's cable by a linear model, and tighten that until the exact power flow agrees."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mgcore.compiled import kernel
from mgcore.hours import Array, Whole
from mgcore.models.power_flow import kva_per_kw
from mgcore.project.layout import Layout
from mgcore.project.network import FOUR_CORES
from mgcore.wires.loads import Demand, Peak, at_the_peak, group_kw, phases_of
from mgcore.wires.tree import Tree

MOST_CIRCUITS = 3  # side by side on one row of poles
_TRIES = 40


class Options(NamedTuple):
    """Each way to string a line."""

    area_mm2: Array
    three_phase: np.ndarray
    circuits: Whole
    ohm_per_m: np.ndarray  # of one conductor, with its circuits in parallel
    most_a: Array
    cost_per_m: Array


def options_of(layout: Layout) -> Options:
    rows = []
    for cable in layout.cables:
        for three, circuits in ((False, 1), *((True, count) for count in range(1, MOST_CIRCUITS + 1))):
            price = cable.cost_per_km / 1000 * (layout.three_phase_price if three else 1)
            price = price if layout.line_cost_per_m is None else layout.line_cost_per_m
            most_a = circuits * cable.rating_a(False) * (FOUR_CORES if three else 1)
            rows.append((cable.area_mm2, three, circuits, cable.ohm_per_m / circuits, most_a, circuits * price))
    return Options(*map(np.array, zip(*rows, strict=True)))


@dataclass(frozen=True, eq=False)
class Wiring:
    tree: Tree
    choice: Whole  # by line, among the options
    phase: Whole  # by building
    peak: Peak
    drop: Array  # by building, at its meter
    cable_cost: float


@kernel
def _upgrade(
    parent: Whole, drop: Array, cost: Array, allowed: Array, three: Array, area: Array, limit: Array, choice: Whole
) -> None:
    """Again and again, the step on the way to the worst pole that does most for its price.

    No step makes a line thicker than a like one that feeds it.
    """
    count, limit = len(parent), limit.copy()
    over, helped, fallen = np.zeros(count), np.zeros(count), np.zeros(count)
    while True:
        for line in range(count):
            fallen[line] = fallen[parent[line]] + drop[line, choice[line]] if line else 0
            over[line] = fallen[line] - limit[line]
        worst = int(over.argmax())
        if over[worst] <= 0:
            break
        best, best_line, best_option, line = 0.0, 0, 0, worst
        helped[:] = over > 0
        for pole in range(count - 1, 0, -1):
            helped[parent[pole]] += helped[pole]
        while line:
            now, fed = choice[line], not parent[line] or three[choice[parent[line]]]
            for option in range(len(three)):
                gain = min(over[worst], drop[line, now] - drop[line, option])
                above = choice[parent[line]]
                tapers = not parent[line] or three[option] != three[above] or area[option] <= area[above]
                if gain > 1e-12 and tapers and allowed[line, option] and three[now] <= three[option] <= fed:
                    worth = gain * np.sqrt(helped[line]) / max(1e-9, cost[line, option] - cost[line, now])
                    if worth > best:
                        best, best_line, best_option = worth, line, option
            line = parent[line]
        if best_line:
            choice[best_line] = best_option
        else:  # beyond reach
            limit[worst] = 1e9
    # Early steps may have become needless. Each line gives back what the poles beyond it can spare.
    spare, feeds_three, used = -over, np.zeros(count, np.bool_), np.zeros(count)
    thickest = np.zeros((count, 2))  # of the lines that it feeds, by their phases
    for line in range(count - 1, 0, -1):
        kind = 1 * three[choice[line]]
        thickest[parent[line], kind] = max(thickest[parent[line], kind], area[choice[line]])
        spare[parent[line]] = min(spare[parent[line]], spare[line] * (limit[line] < 1e8))
        feeds_three[parent[line]] |= three[choice[line]]
    for line in range(1, count):
        now, room = choice[line], spare[line] * (limit[line] < 1e8) - used[parent[line]]
        for option in range(len(three)):
            fits = drop[line, option] - drop[line, now] <= room and feeds_three[line] <= three[option] <= three[now]
            fits &= area[option] >= thickest[line, 1 * three[option]]
            if fits and allowed[line, option] and cost[line, option] < cost[line, choice[line]]:
                choice[line] = option
        used[line] = used[parent[line]] + drop[line, choice[line]] - drop[line, now]


class _Sizer:
    """The linear model of one tree, by line and option."""

    def __init__(self, tree: Tree, homes: np.ndarray, demand: Demand, options: Options, layout: Layout) -> None:
        self.tree, self.homes, self.demand, self.options, self.layout = tree, homes, demand, options, layout
        mean_kw, excess_kw = (each[:, None] for each in group_kw(tree, demand, np.ones(len(homes))))
        three, per_m = options.three_phase, demand.per_unit(options.ohm_per_m)
        phase_kw = np.where(three, mean_kw / 3 + excess_kw / 3**0.5, mean_kw + excess_kw)
        neutral_kw = np.where(three, excess_kw / 3**0.5, phase_kw)
        along_m = (per_m * np.conj(kva_per_kw(demand.power_factor))).real * tree.length_m[:, None]
        self.drop, self.current_a = (
            along_m * (phase_kw + neutral_kw),
            1000 * phase_kw / demand.power_factor / demand.voltage_v,
        )
        dearest = options.cost_per_m.max() or 1  # so that the currency decides no tie
        self.cost = np.outer(
            tree.length_m, (options.cost_per_m / dearest).round(9) + 1e-7 / abs(per_m) * abs(per_m).min()
        )
        self.service = demand.service_drop(abs(homes - tree.at[tree.pole_of])) * tree.connected
        # A motor's dip is spread evenly along its way from the plant.
        self.start_kva_m = demand.start_kva / 3 * tree.along(tree.length_m)[tree.pole_of] * tree.connected
        self.dip = np.zeros(len(tree.at))
        for motor in np.flatnonzero(self.start_kva_m):
            on_its_way = tree.beyond(np.arange(len(tree.at)) == tree.pole_of[motor])
            self.dip = np.maximum(self.dip, on_its_way * self.start_kva_m[motor] / layout.max_start_dip)
        self.strongest, self.per_m = int(np.lexsort((abs(per_m), ~three))[0]), abs(per_m)

    def chosen(self, limit: Array, current_factor: Array) -> Whole:
        options, tree = self.options, self.tree
        allowed = options.three_phase | (self.dip == 0)[:, None]
        if self.layout.voltage_limits:
            allowed &= (current_factor[:, None] * self.current_a <= options.most_a) & (
                np.outer(self.dip, self.per_m) <= 1
            )
        allowed[:, self.strongest] = True
        cheapest_is_three = options.three_phase[np.where(allowed, self.cost, np.inf).argmin(axis=1)]
        needs_three = (cheapest_is_three & (tree.length_m > 0)) | ~(allowed & ~options.three_phase).any(axis=1)
        allowed &= options.three_phase | (tree.beyond(needs_three) == 0)[:, None]  # and so do all that feed it
        choice = np.where(allowed, self.cost, np.inf).argmin(axis=1)
        if self.layout.voltage_limits:
            _upgrade(
                tree.parent,
                self.drop,
                self.cost,
                allowed,
                options.three_phase,
                options.circuits * options.area_mm2,
                limit,
                choice,
            )
        return choice

    def solved(self, choice: Whole) -> Wiring:
        tree, options = self.tree, self.options
        phase = phases_of(tree, self.homes, self.demand, np.append(True, options.three_phase[choice[1:]]))
        peak = at_the_peak(tree, self.demand, phase, options.ohm_per_m[choice] * tree.length_m)
        drop = (peak.drop + self.service) * tree.connected
        return Wiring(tree, choice, phase, peak, drop, float(options.cost_per_m[choice] @ tree.length_m))

    def strain(self, wiring: Wiring) -> Array:
        """By building. Over 1, it is past a limit."""
        loading = np.append(0, (wiring.peak.current_a / self.options.most_a[wiring.choice])[1:])
        overloaded = self.tree.along(loading, highest=True)[self.tree.pole_of] * self.tree.connected > 1
        dip = self.start_kva_m * self.per_m[self.strongest] / self.layout.max_start_dip
        return np.maximum(wiring.drop / self.layout.max_voltage_drop + overloaded, dip)

    def cheapest(self) -> Wiring:
        tree, most, on = self.tree, self.layout.max_voltage_drop, self.tree.connected
        limit, current_factor = np.full(len(tree.at), most), np.full(len(tree.at), 1 / (1 - most))
        np.minimum.at(limit, tree.pole_of[on], most - self.service[on])
        for attempt in range(_TRIES):
            wiring = self.solved(choice := self.chosen(limit, current_factor))
            if not self.layout.voltage_limits or self.strain(wiring).max() <= 1:
                return wiring
            # In small steps, since an unbalanced line is far worse than the model says until a spur is split.
            lines, over = np.arange(len(choice)), wiring.drop > most
            share = ((most - self.service[over]) / wiring.peak.drop[over]).clip(0.85) * (1 - 0.003 * (1 + attempt))
            modelled = tree.along(self.drop[lines, choice])[tree.pole_of[over]]
            np.minimum.at(limit, tree.pole_of[over], share * modelled)
            overloaded = wiring.peak.current_a > self.options.most_a[choice]
            more = 1.02 * wiring.peak.current_a / (1e-9 + self.current_a[lines, choice])
            current_factor = np.maximum(current_factor, np.minimum(more, 1.3 * current_factor) * overloaded)
        return self.solved(np.full(len(tree.at), self.strongest))


def wired(tree: Tree, homes: np.ndarray, demand: Demand, options: Options, layout: Layout) -> Wiring:
    """Buildings that even the strongest lines cannot serve are left out, the worst first."""
    while True:
        sizer = _Sizer(tree, homes, demand, options, layout)
        strain = sizer.strain(sizer.solved(np.full(len(tree.at), sizer.strongest))) * layout.voltage_limits
        if not (past := int((strain > 1).sum())):
            return sizer.cheapest()
        tree = tree.serving(tree.connected & (strain < np.sort(strain)[-1 - past // 10]))

"""What each line carries, on which phase, and the voltages that follow.

A group's peak is the highest hour of its mean day, plus the root of the sum of the squares of each customer's own
excess over that. So one home counts at its own peak, and a few hundred at little more than their mean.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mgcore.hours import Array, Whole
from mgcore.models.power_flow import four_wire, kva_per_kw
from mgcore.wires.tree import Tree

ALL_PHASES = 3
DROP_OHM_PER_M = 3.45e-3  # assumed: 10 mm² of aluminium, hot


@dataclass(frozen=True, eq=False)
class Demand:
    """By building."""

    mean_kw: Array  # and by hour, on a mean day at full demand
    peak_factor: float  # from that day to the hardest of the worst year
    excess_kw: Array
    start_kva: Array  # what a three-phase customer switches on at once; 0 for the others
    power_factor: float
    voltage_v: float

    @property
    def own_peak_kw(self) -> Array:
        return self.peak_factor * self.mean_kw.max(axis=1) + self.excess_kw

    def per_unit(self, ohm: np.ndarray) -> np.ndarray:
        """The share of the voltage that one kVA drops."""
        return 1000 * ohm / self.voltage_v**2

    def service_drop(self, length_m: Array) -> Array:
        return self.per_unit(DROP_OHM_PER_M * length_m) * self.own_peak_kw * np.where(self.start_kva > 0, 1 / 3, 2)


class Peak(NamedTuple):
    drop: Array  # by building, at its pole
    current_a: Array  # by line, in its busiest conductor
    cases_kw: Array  # the loads that were solved: by stressed phase, pole and phase


def group_kw(tree: Tree, demand: Demand, shares: Array) -> tuple[Array, Array]:
    """By line: the highest mean hour and the excess, of these shares of the buildings beyond it."""
    mean_kw = tree.beyond(tree.at_poles(demand.mean_kw * shares[:, None])).max(axis=1)
    return demand.peak_factor * mean_kw, np.sqrt(tree.beyond(tree.at_poles((demand.excess_kw * shares) ** 2)))


def phases_of(tree: Tree, homes: np.ndarray, demand: Demand, three_phase: np.ndarray) -> Whole:
    """Each spur, and each building on four wires, takes the lightest phase so far. In depth-first order that balances
    every line, since the buildings beyond one come in a row."""
    phase = np.where(tree.connected & (demand.start_kva > 0), ALL_PHASES, 0)
    if not three_phase[1:].any():
        return phase
    poles, single = np.arange(len(tree.at)), np.flatnonzero(tree.connected & (phase == 0))
    spur = tree.along(poles * (~three_phase & three_phase[tree.parent]), highest=True).astype(np.int64)
    pole, weight = tree.pole_of[single], demand.mean_kw[single].max(axis=1)
    alone = np.empty(len(single))
    alone[np.lexsort((homes[single], -weight, pole))] = np.arange(len(single)) / (len(single) + 1)
    unit = np.unique(np.where(spur[pole] > 0, spur[pole], pole + alone), return_inverse=True)[1]
    totals, chosen = [0.0] * 3, []
    for load_kw in np.bincount(unit, weight).tolist():
        chosen.append(lightest := totals.index(min(totals)))
        totals[lightest] += load_kw
    phase[single] = np.array(chosen, np.int64)[unit]
    return phase


def shares_of(phase: Whole) -> Array:
    """By building and phase."""
    return np.vstack([np.eye(3), np.full(3, 1 / 3)])[phase]


def at_the_peak(tree: Tree, demand: Demand, phase: Whole, ohm: np.ndarray) -> Peak:
    """Each phase in turn is at its peak on every line at once, while the others are at their mean."""
    shares = shares_of(phase)
    mean_kw, excess_kw = np.stack([group_kw(tree, demand, share) for share in shares.T], axis=-1)
    drop, current, cases_kw = np.zeros((len(tree.at), 3)), np.zeros(len(tree.at)), []
    for stressed in range(3):
        load_kw = (carried_kw := mean_kw + excess_kw * np.eye(3)[stressed]).copy()
        np.subtract.at(load_kw, tree.parent[1:], carried_kw[1:])
        voltage, flow, settled = four_wire(tree.parent, demand.per_unit(ohm), load_kw * kva_per_kw(demand.power_factor))
        if settled:
            drop[:, stressed] = 1 - abs(voltage[:, stressed])
        else:  # collapsed: the linear drop still tells which buildings are worst
            drop[:, stressed] = 1 + tree.along(abs(demand.per_unit(ohm)) * carried_kw[:, stressed])
            flow = carried_kw / demand.power_factor
        current = np.max([current, abs(flow).max(axis=1), abs(flow.sum(axis=1)) * settled], axis=0)
        cases_kw.append(load_kw)
    return Peak((drop[tree.pole_of] * (shares > 0)).max(axis=1), 1000 * current / demand.voltage_v, np.array(cases_kw))


def line_losses(tree: Tree, demand: Demand, phase: Whole, ohm: np.ndarray, drop_m: Array) -> float:
    """As a share of what the plant sends out on a mean day, service drops included."""
    shares, impedance, lost_kwh = shares_of(phase), demand.per_unit(ohm), 0.0
    for mean_kw in demand.mean_kw.T:
        load_kva = tree.at_poles(shares * mean_kw[:, None]) * kva_per_kw(demand.power_factor)
        _, current, settled = four_wire(tree.parent, impedance, load_kva)
        if not settled:
            return 0.5
        lost_kwh += impedance.real @ ((abs(current) ** 2).sum(axis=1) + abs(current.sum(axis=1)) ** 2)
    in_drops = demand.per_unit(DROP_OHM_PER_M * drop_m) * np.where(phase == ALL_PHASES, 1 / 3, 2)
    lost_kwh += in_drops @ ((demand.mean_kw / demand.power_factor) ** 2).sum(axis=1)
    return float(lost_kwh / (lost_kwh + demand.mean_kw[tree.connected].sum() + 1e-12))

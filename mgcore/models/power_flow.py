"""AC power flow from the admittance matrix: exact, and the fixed-point linear model of Dunham and others (section 3.1).

Node 0 is the slack, at 1 per unit. Admittances are in kW at that voltage, and demands are complex, in kVA.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mgcore.compiled import kernel
from mgcore.hours import Array, Whole

Complex = NDArray[np.complexfloating]
_MOST_ROUNDS = 500


class Linear(NamedTuple):
    """|v| = `voltage_at_no_load` − `drop_per_kw` · P at the other nodes, and the slack gives `slack_per_kw` · P."""

    drop_per_kw: Array
    slack_per_kw: Array
    voltage_at_no_load: Array


def admittance_matrix(nodes: int, lines: Iterable[tuple[int, int, complex]]) -> Complex:
    matrix = np.zeros((nodes, nodes), complex)
    for one, other, admittance in lines:
        matrix[np.ix_([one, other], [one, other])] += admittance * np.array([[1, -1], [-1, 1]])
    return matrix


def kva_per_kw(power_factor: float) -> complex:
    return complex(1, np.tan(np.arccos(power_factor)))


def exact_voltages(matrix: Complex, demand_kva: Complex) -> Complex:
    """With a row for each node but the slack and a column for each hour. NaN in hours that have no solution."""
    impedance, voltage = np.linalg.inv(matrix[1:, 1:]), np.ones_like(demand_kva)
    unsettled = np.arange(demand_kva.shape[1])
    for _ in range(_MOST_ROUNDS):
        better = 1 - impedance @ np.conj(demand_kva[:, unsettled] / voltage[:, unsettled])
        better[:, (better.real < 0.05).any(axis=0)] = np.nan  # collapsed
        moved = abs(better - voltage[:, unsettled]).max(axis=0, initial=0) > 1e-11
        voltage[:, unsettled], unsettled = better, unsettled[moved]
        if not len(unsettled):
            break
    voltage[:, unsettled] = np.nan
    return voltage


@kernel
def four_wire(parent: Whole, impedance: Complex, demand_kva: Complex) -> tuple[Complex, Complex, bool]:
    """The same fixed point, swept along a tree of three phases and a like neutral that is earthed only at the slack.

    `impedance` is of one conductor, on the line from each node's parent, which comes before it. By node and phase it
    returns the voltage to neutral and the line's current, and then whether they settled.
    """
    turn = np.exp(-2j * np.pi / 3 * np.arange(3))
    voltage, current = np.ones_like(demand_kva) * turn, np.zeros_like(demand_kva)
    for _ in range(_MOST_ROUNDS):
        current[:] = np.conj(demand_kva / voltage)
        for node in range(len(parent) - 1, 0, -1):
            for phase in range(3):
                current[parent[node], phase] += current[node, phase]
        moved = 0.0
        for node in range(1, len(parent)):
            neutral = current[node, 0] + current[node, 1] + current[node, 2]
            for phase in range(3):
                better = voltage[parent[node], phase] - impedance[node] * (current[node, phase] + neutral)
                moved, voltage[node, phase] = max(moved, abs(better - voltage[node, phase])), better
        if moved < 1e-9 or not 0.05 < np.abs(voltage).min() < 9:
            break
    return voltage, current, moved < 1e-9


def slack_kw(voltage: Complex, demand_kva: Complex) -> Array:
    """What the slack sends out, losses included."""
    with np.errstate(invalid="ignore"):
        return (demand_kva / voltage).sum(axis=0).real


def line_kva(lines: Iterable[tuple[int, int, complex]], voltage: Complex) -> Array:
    """Each line's current by the hour, as the kVA that it would carry at the nominal voltage."""
    nodes = np.vstack([np.ones_like(voltage[:1]), voltage])
    return np.array([abs((nodes[one] - nodes[other]) * admittance) for one, other, admittance in lines])


def linearised(matrix: Complex, known_voltage: Complex, power_factor: float) -> Linear:
    """One step of the fixed-point equation from a known solution, with the magnitude taken along that solution."""
    current_per_kw = np.conj(kva_per_kw(power_factor) / known_voltage)
    along = np.conj(known_voltage) / abs(known_voltage)
    drop = (along[:, None] * np.linalg.inv(matrix[1:, 1:]) * current_per_kw).real
    return Linear(drop, current_per_kw.real, along.real)

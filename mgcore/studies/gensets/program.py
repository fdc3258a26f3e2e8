"""The mixed-integer program that picks the fleet and the fuel, and commits each unit hour by hour."""

from collections.abc import Sequence

import numpy as np

from mgcore.hours import HOURS, Array
from mgcore.project.gensets import Blend, Genset
from mgcore.solvers.milp import Program, Terms, Variables
from mgcore.studies.gensets.plant import Plant
from mgcore.studies.gensets.rates import Rates, capital, ratings_kw
from mgcore.studies.linear_hour import HourProgram


def firm_need_kw(plant: Plant, margin: float) -> Array:
    """What generators must be able to give in each hour of the year (Eq. 8b)."""
    return (1 + margin) * plant.year_load_kw - plant.pv_kw * plant.year_pv_per_kw - plant.battery_kw


class FleetProgram(HourProgram):
    """Its `cost` is for a year. If `relaxed`, a unit may be partly on."""

    def __init__(
        self, rates: Rates, plant: Plant, offer: Sequence[Genset], blends: Sequence[Blend], most: int, relaxed: bool
    ) -> None:
        super().__init__(rates.project.solver_unit)
        config, days, rating = rates.config, plant.days, ratings_kw(offer)[:, None, None]
        shape, most_kw = (len(offer), *days.load_kw.shape), np.minimum(rating, days.load_kw + plant.battery_kw)
        self.bought = bought = self.switches(len(offer))
        self.on = on = self.variables(shape, 1, whole=not relaxed)
        self.output, below = self.variables(shape, most_kw), self.variables(shape)
        self.pv = self.variables(shape[1:], plant.pv_kw * days.pv_per_kw)
        self.charge, self.discharge, self.stored = _battery(self, plant, relaxed)

        self.require_total([(1, bought)], 1, most)
        self.require_total([(ratings_kw(offer), bought)], low=firm_need_kw(plant, config.margin).max())
        self.require([(1, on), (-1, bought[:, None, None])], high=0)
        self.limit_generator(self.output, on, config.min_load * rating, most_kw, [(1, below)])
        self.balance_bus([(1, self.pv), (1, self.discharge), (1, self.output)], [(1, self.charge)], days.load_kw)
        firm_kw = (1 + config.margin) * days.load_kw - plant.pv_kw * days.pv_per_kw - plant.battery_kw
        self.require([(0, self.pv), (np.minimum(rating, np.maximum(firm_kw, 0)), on)], low=firm_kw)
        # Implied for whole units, but it stops a unit that is partly on from dodging the battery's losses.
        net_kw = np.maximum(0, days.load_kw - plant.pv_kw * days.pv_per_kw)
        self.require([(1, self.discharge), (np.minimum(rating, net_kw), on)], low=net_kw)
        for unit in range(1, len(offer)):
            if offer[unit] == offer[unit - 1]:  # twins are bought and started in order
                self.require([(1, on[unit]), (-1, on[unit - 1])], high=0)
                self.require_total([(1, bought[unit]), (-1, bought[unit - 1])], high=0)

        weights = days.weights[:, None]
        totals = ([(weights, self.output)], [(weights * rating, on)], [(ratings_kw(offer), bought)])
        most_kwh = float(days.weights @ (days.load_kw + plant.battery_kw).sum(axis=1))
        self.burns, fuel = _fuel(self, rates, blends, totals, most_kwh, np.sort(ratings_kw(offer))[-most:].sum())
        self.cost: Terms = [
            (capital(offer) / rates.annuity, bought),
            (weights * rates.wear_per_hour(offer)[:, None, None], on),
            (weights * config.prices.underload_per_kwh, below),
            *fuel,
        ]

    def count_hours(self) -> None:
        """Branching on each unit's count of hours settles at once what branching on single hours must try in turn."""
        self.equate([(-1, self.variables(self.on.shape[:2], 24, whole=True)), (1, np.moveaxis(self.on, 2, 0))])

    def rule_out(self, bought: Array, burns: Array) -> None:
        """Forbid exactly this fleet with this fuel."""
        chosen = np.append(bought, burns)
        self.require_total([(2 * chosen - 1, np.append(self.bought, self.burns))], high=chosen.sum() - 1)


def _battery(program: HourProgram, plant: Plant, relaxed: bool) -> tuple[Variables, Variables, Variables]:
    """Eq. 11. Each day ends as it began."""
    load_kw = plant.days.load_kw
    most_kw = np.minimum(plant.battery_kw, load_kw)
    charge, discharge = program.variables(load_kw.shape, plant.battery_kw), program.variables(load_kw.shape, most_kw)
    stored = program.variables(load_kw.shape, plant.window_kwh[1], plant.window_kwh[0])
    program.low[stored[:, -1]] = program.high[stored[:, -1]] = plant.start_kwh
    program.update_battery(np.roll(stored, 1, axis=1), stored, charge, discharge, plant.one_way, 1)
    if plant.battery_kwh and not relaxed:
        charging = program.switches(load_kw.shape)
        program.require([(1, charge), (-plant.battery_kw, charging)], high=0)
        program.require([(1, discharge), (most_kw, charging)], high=most_kw)
    return charge, discharge, stored


def _fuel(
    program: Program, rates: Rates, blends: Sequence[Blend], totals: Sequence[Terms], most_kwh: float, fleet_kw: float
) -> tuple[Variables, Terms]:
    """A blend's cost depends on three yearly totals only, so only those are split between the blends."""
    burns = program.switches(len(blends))
    program.require_total([(1, burns)], 1, 1)
    energy, running, owned = shares = program.variables((3, len(blends)))
    for share, total in zip(shares, totals, strict=True):
        program.require_total([*total, (-1, share)], 0, 0)
    program.require([(1, energy), (-most_kwh, burns)], high=0)
    program.require([(1, owned), (-fleet_kw, burns)], high=0)
    program.require([(1, energy), (-1, running)], high=0)
    program.require([(1, running), (-HOURS, owned)], high=0)
    return burns, [(np.array([rates.unit_costs(blend) for blend in blends]).T, shares)]

"""Solve the fleet program in two levels.

Its days are tied together only by the fleet and the fuel. So a relaxed program proposes those and gives a bound, each
day is then committed by itself, and the proposal is struck out, until no other can beat the best.
"""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from mgcore import words
from mgcore.errors import NoFeasibleDesignError
from mgcore.hours import Array
from mgcore.language import advice, joined, msg
from mgcore.project.gensets import Blend, Genset
from mgcore.solvers.milp import SMALL
from mgcore.studies.gensets.plant import DAY_LABELS, Days, Plant
from mgcore.studies.gensets.program import FleetProgram, firm_need_kw
from mgcore.studies.gensets.rates import Rates, capital, ratings_kw

GAP = 0.005


@dataclass(frozen=True, eq=False)
class Choice:
    """Hourly arrays are by day and hour, and those of generators by unit first."""

    fleet: tuple[Genset, ...]
    blend: Blend
    on: Array
    output_kw: Array
    pv_kw: Array
    charge_kw: Array
    discharge_kw: Array
    stored_kwh: Array
    objective: float
    gap: float
    timed_out: bool


def choose(
    rates: Rates, plant: Plant, offer: Sequence[Genset], blends: Sequence[Blend], most: int, gap: float = GAP
) -> Choice:
    need_kw, largest_kw = firm_need_kw(plant, rates.config.margin), np.sort(ratings_kw(offer))[-most:].sum()
    if need_kw.max() > largest_kw:
        hour = int(need_kw.argmax())
        raise NoFeasibleDesignError(
            joined(
                msg(
                    "No combination of the generators on offer can supply the demand and its margin on {day} at "
                    "{time}. The largest combination has {rating}, which is {missing} too little.",
                    day=words.day_of_year(hour // 24 + 1),
                    time=f"{hour % 24:02d}:00",
                    rating=words.amount(largest_kw, "kW"),
                    missing=words.amount(need_kw.max() - largest_kw, "kW"),
                ),
                advice("Add larger generators to gensets.sizes, or raise gensets.most."),
            )
        )
    deadline = time.monotonic() + rates.config.time_limit_s
    # With no battery the hours are independent, and the whole program is easy as it is.
    master = FleetProgram(rates, plant, offer, blends, most, relaxed=plant.battery_kwh > 0)
    best, tried_bound, open_bound, finished = None, math.inf, 0.0, True
    while finished:
        below = best.objective * (1 - gap) / rates.annuity if best else math.inf
        # Half of what is left, so that there is time to commit what it proposes.
        proposal = master.minimise(master.cost, (deadline - time.monotonic()) / 2, gap / 5, below=below, options=SMALL)
        open_bound, finished = max(open_bound, proposal.bound), proposal.finished
        if proposal.values is None or proposal.objective >= below:
            break
        bought, burns = proposal[master.bought].round(), proposal[master.burns].round()
        fleet = tuple(unit for unit, keep in zip(offer, bought, strict=True) if keep)
        found, bound, done = _commit(rates, plant, fleet, blends[int(burns.argmax())], deadline, 0.8 * gap, below)
        tried_bound, finished = min(tried_bound, max(bound, open_bound)), finished and done
        if found and (not best or found.objective < best.objective):
            best = found
        master.rule_out(bought, burns)
    if not best:
        raise NoFeasibleDesignError(_why_none(plant, largest_kw, finished))
    left = max(0.0, 1 - rates.annuity * min(open_bound, tried_bound) / best.objective) if best.objective else 0.0
    return replace(best, gap=left, timed_out=not finished and left > gap)


def _commit(
    rates: Rates, plant: Plant, fleet: tuple[Genset, ...], blend: Blend, deadline: float, gap: float, below: float
) -> tuple[Choice | None, float, bool]:
    """The best schedule if it can cost under `below` a year, a bound on that cost, and whether time sufficed."""
    owning = capital(fleet).sum() / rates.annuity + rates.unit_costs(blend)[2] * ratings_kw(fleet).sum()
    days = [
        replace(plant, days=Days([name], *(values[[at]] for values in plant.days[1:])))
        for at, name in enumerate(plant.days.names)
    ]
    bounds, costs, hourly, finished = np.zeros(len(days)), np.zeros(len(days)), {}, True
    for relaxed, at in product((True, False), np.argsort(-plant.days.weights)):
        program = FleetProgram(rates, days[at], fleet, [blend], len(fleet), relaxed)
        program.low[program.bought] = 1
        program.count_hours()
        room = below - owning - bounds.sum() + bounds[at]
        found = program.minimise(program.cost, (deadline - time.monotonic()) / 2, gap, -owning, room, SMALL)
        bounds[at], costs[at], finished = max(bounds[at], found.bound), found.objective, finished and found.finished
        if found.values is None or found.objective >= room:
            return None, owning + bounds.sum(), finished
        on = found[program.on].round()
        flows = (found[part] for part in (program.pv, program.charge, program.discharge, program.stored))
        hourly[at] = (on, on * found[program.output], *flows)
    by_kind = zip(*(hourly[at] for at in range(len(days))), strict=True)
    on, output_kw, pv_kw, charge_kw, discharge_kw, stored_kwh = (np.concatenate(each, axis=-2) for each in by_kind)
    cost = rates.annuity * (owning + costs.sum())
    return (
        Choice(fleet, blend, on, output_kw, pv_kw, charge_kw, discharge_kw, stored_kwh, cost, 0, False),
        owning + bounds.sum(),
        finished,
    )


def _why_none(plant: Plant, largest_kw: float, finished: bool) -> str:
    if not finished:
        return joined(
            msg("The search reached its time limit before it found any combination of generators."),
            advice("Raise gensets.time_limit_s."),
        )
    net_kw = plant.days.load_kw - plant.pv_kw * plant.days.pv_per_kw
    day, hour = np.unravel_index(net_kw.argmax(), net_kw.shape)
    kind = plant.days.names[day]
    return joined(
        msg(
            "At {time} on the representative day “{day}”, the largest combination of generators supplies {missing} "
            "too little, and the battery cannot supply the rest.",
            time=f"{hour:02d}:00",
            day=DAY_LABELS.get(kind, kind),
            missing=words.amount(net_kw.max() - largest_kw, "kW"),
        ),
        advice("Add larger generators to gensets.sizes."),
    )

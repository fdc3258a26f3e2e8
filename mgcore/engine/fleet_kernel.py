"""`life_kernel` for a plant that is built in stages, or has several generators.

It adds what Fioriti and others model: efficiencies that age, a fuel curve, and a tank that can run dry.
"""

from typing import NamedTuple

import numpy as np
from numba.np.unsafe.ndarray import to_fixed_tuple

from mgcore.compiled import inlined, kernel
from mgcore.engine import block
from mgcore.engine import hour as rule
from mgcore.engine.ageing import CAPACITY_LOSS, EFFICIENCY_LOSS, Ageing
from mgcore.engine.block import CAN_CHARGE, CAN_INVERT, DC, LACKING, NET, STORED
from mgcore.engine.hour import TINY_KW, Hour, Rules
from mgcore.engine.sources import COLUMNS, COUNT, OperatingRules, buses_of
from mgcore.engine.vintages import (
    BLOCK,
    HALF,
    LEFT,
    RATED,
    SIZE,
    USE,
    USED_TODAY,
    WEAR,
    aligned_zeros,
    efficiency_left,
    empty,
    install,
    pass_time,
)
from mgcore.hours import DAYS, Array
from mgcore.project.parts import BATTERY, CONVERTER, GENERATOR, PARTS

BATTERY_CONVERTER, TANK, PART_COUNT = range(len(PARTS), len(PARTS) + 3)

# Sums over a year, and then what is held at its end. Those from `dumped_kwh` on are kept only for a lone design.
YEARLY = (
    *("unmet_kwh", "unmet_high_kwh", "shortage_kwh"),
    *("dumped_kwh", "charge_kwh", "discharge_kwh", "converter_loss_kwh", "renewable_kwh", "fuel_delivered"),
    *("stored_kwh", "tank"),
)
# A trace's first columns. Each vintage's generator kWh so far in the year follow them.
TRACE = (*Hour._fields[:5], "charge_level", *COLUMNS)
_TRACED = len(TRACE)
BY_VINTAGE = ("generator_kwh", "hours", "starts", "fuel", "wear")

# Rows of the state, after those of `block`.
_UNMET, _UNMET_HIGH, _SHORTAGE, _DUMPED, _CHARGE, _DISCHARGE, _LOSS, _RENEWABLE, _DELIVERED = range(
    block.END, block.END + 9 * BLOCK, BLOCK
)
_WANT, _OUTPUT, _TANK, _FULL, _DUE, _STARVED = range(block.END + 9 * BLOCK, block.END + 15 * BLOCK, BLOCK)
_ONE_WAY, _SHARE, _END = range(block.END + 15 * BLOCK, block.END + 18 * BLOCK, BLOCK)
# Rows of `units[rank]`, from the largest generator down. The first are of BY_VINTAGE.
_KWH, _HOURS, _STARTS, _FUEL, _ON, _RATING, _NEXT, _THIRST, _VINTAGE, _UNIT_END = range(0, 10 * BLOCK, BLOCK)
_CALL = 2 * TINY_KW  # a lack that any generator makes up


class Terms(NamedTuple):
    """What every design shares, beside the core's rules."""

    # Fuel for each rated kW: a line, and three hinges that each add a slope from some load up.
    idle: float
    slope: float
    hinge_at: tuple[float, ...] = (0.0, 0.0, 0.0)
    hinge_slope: tuple[float, ...] = (0.0, 0.0, 0.0)
    high_priority: float = 0.0
    battery_converter_efficiency: float = 0.0  # 0 where there is no such converter
    fuel_limited: float = 0.0
    reorder_at: float = 0.0
    refill: float = 0.0
    cycles_of_left: bool = False


@inlined
def _aged(rules: Rules, state: Array, i: int) -> Rules:
    through = (rules.inverter * state[_SHARE + i], rules.rectifier * state[_SHARE + i])
    battery = (rules.kept_per_hour, 0.0, rules.soc_min, rules.soc_max, rules.c_rate)
    return Rules(state[_ONE_WAY + i], *battery, *through, rules.min_load, rules.generator_charges)


@inlined
def _run_unit(rules: Rules, terms: Terms, by_tank: bool, state: Array, units: Array, unit: int, lanes: int) -> None:
    """The smallest generator that covers the need runs. If none does, the largest, and so on."""
    for i in range(lanes):
        rating, want, lacking = units[unit, _RATING + i], state[_WANT + i], state[LACKING + i]
        on = 1.0 if (lacking > TINY_KW) & (max(want, lacking) > units[unit, _NEXT + i]) & (rating > 0) else 0.0
        output = rule.generator_output(rules, rating, want)
        fuel = terms.idle * rating + terms.slope * output
        for hinge in range(3 if by_tank else 0):
            fuel += terms.hinge_slope[hinge] * max(0.0, output - terms.hinge_at[hinge] * rating)
        fuel *= units[unit, _THIRST + i]
        if by_tank:
            asked, on = on, on if terms.fuel_limited * fuel <= state[_TANK + i] else 0.0
            state[_STARVED + i] += asked - on
            state[_TANK + i] -= on * terms.fuel_limited * fuel
        state[_WANT + i], state[LACKING + i] = want - on * output, lacking - on * rating
        units[unit, _STARTS + i] += on - on * units[unit, _ON + i]
        units[unit, _ON + i] = on
        units[unit, _KWH + i] += on * output
        units[unit, _HOURS + i] += on
        units[unit, _FUEL + i] += on * fuel


@inlined
def _order_fuel(terms: Terms, delay_h: float, state: Array, lanes: int) -> None:
    """At the hour's end: an order goes out if the tank is low, and one that is due by the next hour comes."""
    for i in range(lanes):
        tank, full, due = state[_TANK + i], state[_FULL + i], state[_DUE + i]
        due = delay_h if (due == 0) & ((tank < terms.reorder_at * full) | (state[_STARVED + i] > 0)) else due
        delivered = min(terms.refill * full, full - tank) if due == 1 else 0.0
        state[_TANK + i], state[_DUE + i], state[_STARVED + i] = tank + delivered, max(0.0, due - 1), 0.0
        state[_DELIVERED + i] += delivered


@inlined
def _ask(
    rules: Rules,
    operation: OperatingRules,
    all_on_dc: bool,
    per_kw: tuple[float, ...],
    load: float,
    state: Array,
    lanes: int,
) -> None:
    """What is there without the generators, and what is asked of them."""
    for i in range(lanes):
        aged, plant, stored = _aged(rules, state, i), block.plant_of(state, i), state[STORED + i]
        buses = buses_of(operation, all_on_dc, block.outputs_kw(per_kw, state, i))
        supply = rule.available_supply(aged, plant, load, buses, stored)
        needed, want = rule.generator_request(aged, plant, supply, stored, 1.0 if state[_OUTPUT + i] > 0 else 0.0)
        state[NET + i], state[DC + i], state[CAN_CHARGE + i], state[CAN_INVERT + i], lacking = supply
        state[LACKING + i] = max(lacking, _CALL) if needed else 0.0
        state[_OUTPUT + i] = state[_WANT + i] = want


@inlined
def _balance(aged: Rules, state: Array, i: int) -> Hour:
    made_kw = state[_OUTPUT + i]
    on = 1.0 if made_kw > 0 else 0.0
    return rule.balance(aged, block.plant_of(state, i), block.supply_of(state, i), state[STORED + i], on, made_kw)


@inlined
def _hour(
    rules: Rules,
    operation: OperatingRules,
    terms: Terms,
    given: Array,
    load: float,
    state: Array,
    units: Array,
    count: int,
) -> None:
    """`count` is of lanes in use, and `given` has the hour's sources and the wait for fuel."""
    lanes, per_kw = 8 if count <= 8 else HALF, to_fixed_tuple(given, COUNT)
    if max(operation.on_ac):
        _ask(rules, operation, False, per_kw, load, state, lanes)
    else:
        _ask(rules, operation, True, per_kw, load, state, lanes)
    for unit in range(len(units)):
        if terms.fuel_limited or terms.hinge_at[0]:
            _run_unit(rules, terms, True, state, units, unit, lanes)
        else:
            _run_unit(rules, terms, False, state, units, unit, lanes)
    if terms.fuel_limited:
        _order_fuel(terms, given[COUNT], state, lanes)
    for i in range(lanes):
        aged, state[_OUTPUT + i] = _aged(rules, state, i), state[_OUTPUT + i] - state[_WANT + i]
        hour = _balance(aged, state, i)
        state[STORED + i] = hour.stored_kwh
        state[block.DRAWN + i] += rule.drawn_kwh(aged, hour.discharge_kw)
        state[_UNMET + i] += hour.unmet_kw
        state[_UNMET_HIGH + i] += max(0.0, hour.unmet_kw - load * (1 - terms.high_priority))
        state[_SHORTAGE + i] += max(0.0, state[LACKING + i] - _CALL)


@inlined
def _detail(rules: Rules, given: Array, load: float, state: Array, trace: Array, now: int) -> None:
    """Add up the rest of the first design's hour, and write its TRACE if there is room."""
    aged = _aged(rules, state, 0)
    hour = _balance(aged, state, 0)  # the flows follow from the supply, which is still in the state
    state[_DUMPED] += hour.dumped_kw
    state[_CHARGE] += hour.charge_kw
    state[_DISCHARGE] += hour.discharge_kw
    state[_RENEWABLE] += state[DC] + rules.rectifier * (load - state[NET])  # as on the DC bus, like the generator's
    rectified_kw = max(0.0, hour.generator_kw - state[NET])
    state[_LOSS] += hour.inverted_kw * (1 / aged.inverter - 1) + rectified_kw * (1 - aged.rectifier)
    if len(trace):
        level = state[STORED] / max(TINY_KW, state[block.CAPACITY])
        for column, value in enumerate((*hour[:5], level, *block.outputs_kw(to_fixed_tuple(given, COUNT), state, 0))):
            trace[now, column] = value


@inlined
def _morning(rules: Rules, terms: Terms, held: Array, state: Array, count: int) -> None:
    for i in range(count):
        state[_ONE_WAY + i] = rules.one_way * np.sqrt(efficiency_left(held, BATTERY, i))
        state[_SHARE + i], state[_FULL + i] = efficiency_left(held, CONVERTER, i), held[TANK, LEFT + i]
        if terms.battery_converter_efficiency:
            state[_ONE_WAY + i] *= terms.battery_converter_efficiency * efficiency_left(held, BATTERY_CONVERTER, i)
            state[block.POWER + i] = min(state[block.POWER + i], held[BATTERY_CONVERTER, LEFT + i])
        # What is retired takes its charge and its fuel along.
        state[STORED + i] = min(state[STORED + i], rules.soc_max * state[block.CAPACITY + i])
        state[_TANK + i] = min(state[_TANK + i], state[_FULL + i])


@inlined
def _rank(ageing: Ageing, installed: Array, vintages: int, units: Array, count: int) -> int:
    """Fill `units` from the largest generator down. It gives the most that any design has."""
    most = 0
    for i in range(count):
        for vintage in range(vintages):
            rating, rank = installed[vintage, GENERATOR, SIZE + i], 0
            for other in range(vintages):
                rival = installed[other, GENERATOR, SIZE + i]
                rank += rival > rating or (rival == rating and other < vintage)
            units[rank, _RATING + i], units[rank, _VINTAGE + i] = rating, vintage
            units[rank, _THIRST + i] = (
                1 + ageing.traits[GENERATOR, EFFICIENCY_LOSS] * installed[vintage, GENERATOR, USE + i]
            )
            units[rank - 1, _NEXT + i], most = rating * (rank > 0), max(most, (rank + 1) * (rating > 0))
    return most


@inlined
def _log_running(per_hour: float, installed: Array, units: Array, by_vintage: Array, year: int, count: int) -> None:
    for unit in range(len(units)):
        for i in range(count):
            vintage = int(units[unit, _VINTAGE + i])
            installed[vintage, GENERATOR, USED_TODAY + i] = per_hour * units[unit, _HOURS + i]
            for row in range(4):
                by_vintage[row, vintage, year, i] += units[unit, row * BLOCK + i]
                units[unit, row * BLOCK + i] = 0.0


@kernel
def run_block(
    rules: Rules,
    operation: OperatingRules,
    terms: Terms,
    ageing: Ageing,
    curves: Array,
    weather: Array,
    loads: Array,
    sizes: Array,
    strategies: Array,
    yearly: Array,
    by_vintage: Array,
    trace: Array,
) -> None:
    """Fill `yearly` (YEARLY, year, design) and `by_vintage` (BY_VINTAGE, vintage, year, design), up to HALF designs.

    `loads` is by year and hour; its days stand for the whole year. `weather` is by year, or one for all, and by hour:
    what a kW of each source gives, and the hours that fuel would take. If `trace` has a row for each hour, it
    gets the last year of a lone design.
    """
    state, (installed, held), count = aligned_zeros(_END), empty(sizes), sizes.shape[2]
    units = aligned_zeros((len(sizes) + 1) * _UNIT_END).reshape((len(sizes) + 1, _UNIT_END))
    state[_ONE_WAY:] = 1.0
    vintages, days = 0, loads.shape[1] // 24
    changes = (ageing.traits[:, CAPACITY_LOSS] + ageing.traits[:, EFFICIENCY_LOSS] > 0) | ageing.only_newest
    changes[BATTERY] = True
    for part in range(PART_COUNT):
        changes[part] &= sizes[:, part].any()
    for year in range(len(loads)):
        state[:STORED] = state[_UNMET:_WANT] = 0.0
        while vintages < len(sizes) and ageing.after_year[vintages] == year:
            install(ageing, sizes, installed, vintages, 0.0, 0.0)
            state[STORED : STORED + count] += rules.soc_max * sizes[vintages, BATTERY]  # it comes charged
            state[_TANK : _TANK + count] += sizes[vintages, TANK]
            vintages += 1
        for part in range(PART_COUNT):
            pass_time(ageing, installed, held, vintages, part, 0.0, count)
        given, fleet = weather[year % len(weather)], units[:0]
        for day in range(days):
            if day == 0 or changes[GENERATOR]:
                fleet = units[: _rank(ageing, installed, vintages, units, count)]
            block.morning(rules, operation, held, strategies, state, count)
            block.share_supply(given[24 * day], state, count)
            block.limit_sources(operation, curves, state, count, False)
            _morning(rules, terms, held, state, count)
            for hour in range(24 * day, 24 * day + 24):
                _hour(rules, operation, terms, given[hour], loads[year, hour], state, fleet, count)
                if count == 1:
                    _detail(rules, given[hour], loads[year, hour], state, trace, hour)
                    for unit in range(len(fleet) if len(trace) else 0):
                        vintage = int(fleet[unit, _VINTAGE])
                        trace[hour, _TRACED + vintage] = by_vintage[0, vintage, year, 0] + fleet[unit, _KWH]
            block.cycle(
                rules,
                ageing.battery_per_cycle * DAYS / days,
                LEFT if terms.cycles_of_left else RATED,
                installed,
                held,
                state,
                count,
            )
            if day == days - 1 or changes[GENERATOR]:
                _log_running(ageing.generator_per_hour * DAYS / days, installed, fleet, by_vintage, year, count)
            for part in range(PART_COUNT):
                if changes[part]:
                    pass_time(ageing, installed, held, vintages, part, 1 / days, count)
        for i in range(count):
            for row in range(len(yearly) - 2):
                yearly[row, year, i] = state[_UNMET + row * BLOCK + i] * DAYS / days
            yearly[-2, year, i], yearly[-1, year, i] = state[STORED + i], state[_TANK + i]
            for vintage in range(vintages):
                by_vintage[:4, vintage, year, i] *= DAYS / days
                by_vintage[4, vintage, year, i], installed[vintage, BATTERY, WEAR + i] = (
                    installed[vintage, BATTERY, WEAR + i],
                    0,
                )

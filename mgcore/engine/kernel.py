"""The loops over hours: many designs, one design in detail, or one design under orders.

The batch loop has hours outside and a block of designs inside, with all state in one small array
and no branch that depends on a design. That lets the compiler work on several designs at once.
"""

from mgcore.compiled import inlined, kernel
from mgcore.engine.hour import (
    TINY_KW,
    Practice,
    Rules,
    after,
    aligned_zeros,
    deferring_hour,
    flows,
    flows_at_rest,
    limits_of,
    offered,
    one_hour,
    ordered,
    room,
    wanted,
)
from mgcore.hours import Array
from mgcore.project.parts import BATTERY, CONVERTER, GENERATOR, PV, TIDAL, WIND

BLOCK = 64
HALF = BLOCK // 2  # slower for each design, but it lets a small batch use two cores
_FEW = 4

TOTALS = ("stored_kwh", "cycles", "on_at_end", "generator_kwh", "hours", "starts", "unmet_kwh", "dumped_kwh")
FLOWS = (  # what every kernel's trace begins with
    "renewable_kw",
    "generator_kw",
    "charge_kw",
    "discharge_kw",
    "dumped_kw",
    "unmet_kw",
    "inverted_kw",
    "generator_on",
    "stored_kwh",
)
TRACE = (*FLOWS, "cycles", "moved_kw")


# Where each row of a block's state begins: TOTALS, what `limits_of` gives, and the rest.
_STORED, _CYCLES, _ON, _MADE, _HOURS, _STARTS, _UNMET, _DUMPED = range(0, 8 * BLOCK, BLOCK)
_BATTERY, _POWER, _CYCLES_PER_KWH, _MOST, _LEAST, _STARTS_ABOVE, _CONVERTER = range(8 * BLOCK, 15 * BLOCK, BLOCK)
_PV, _WIND, _TIDAL, _AHEAD, _RES, _CAN_TAKE, _CAN_INVERT, _OUTPUT, _END = range(15 * BLOCK, 24 * BLOCK, BLOCK)
_FOLLOWING, _CYCLE_CHARGING, _DEFERRING = range(3)
_LIMIT_COUNT = 7
_TOTAL_COUNT = len(TOTALS)


@inlined
def _block_year(rules: Rules, mode: int, year: Array, deferrable: Array, state: Array, lanes: int) -> None:
    for hour in range(len(year)):
        load, pv, wind, tidal = year[hour, 0], year[hour, 1], year[hour, 2], year[hour, 3]
        flexible = (
            (deferrable[hour, 0], deferrable[hour, 1], deferrable[hour, 2]) if mode == _DEFERRING else (0.0, 0.0, 0.0)
        )
        for i in range(lanes):
            res = pv * state[_PV + i] + wind * state[_WIND + i] + tidal * state[_TIDAL + i]
            limits = (
                state[_BATTERY + i],
                state[_POWER + i],
                state[_CYCLES_PER_KWH + i],
                state[_MOST + i],
                state[_LEAST + i],
                state[_STARTS_ABOVE + i],
                state[_CONVERTER + i],
            )
            stored, cycles = state[_STORED + i], state[_CYCLES + i]
            if mode == _DEFERRING:
                generator, _, _, dumped, unmet, _, on, stored, cycles, _, state[_AHEAD + i] = deferring_hour(
                    rules, limits, load, flexible, res, stored, cycles, state[_AHEAD + i]
                )
            else:
                generator, _, _, dumped, unmet, _, on, stored, cycles = one_hour(
                    rules, mode == _CYCLE_CHARGING, limits, load, res, stored, cycles
                )
            state[_STORED + i] = stored
            state[_CYCLES + i] = cycles
            state[_STARTS + i] += max(0.0, on - state[_ON + i])
            state[_ON + i] = on
            state[_MADE + i] += generator
            state[_HOURS + i] += on
            state[_UNMET + i] += unmet
            state[_DUMPED + i] += dumped


@inlined
def _year_in_steps(rules: Rules, cycle_charging: bool, year: Array, state: Array, lanes: int) -> None:
    """`one_hour` as short loops, in which the processor overlaps more designs. Most hours start no generator."""
    for hour in range(len(year)):
        load, pv, wind, tidal = year[hour, 0], year[hour, 1], year[hour, 2], year[hour, 3]
        starting = 0
        for i in range(lanes):
            state[_RES + i] = res = pv * state[_PV + i] + wind * state[_WIND + i] + tidal * state[_TIDAL + i]
            battery, power, converter = state[_BATTERY + i], state[_POWER + i], state[_CONVERTER + i]
            state[_STORED + i], state[_CAN_TAKE + i], state[_CAN_INVERT + i] = room(
                rules, battery, power, converter, res, state[_STORED + i], state[_CYCLES + i]
            )
            starting |= load - state[_CAN_INVERT + i] > state[_STARTS_ABOVE + i]
        if starting == 0:
            for i in range(lanes):
                charge, discharge, dumped, unmet, _ = flows_at_rest(
                    rules, load, state[_RES + i], state[_CAN_TAKE + i], state[_CAN_INVERT + i]
                )
                state[_STORED + i], state[_CYCLES + i] = after(
                    rules, state[_CYCLES_PER_KWH + i], state[_STORED + i], state[_CYCLES + i], charge, discharge
                )
                state[_ON + i] = 0.0
                state[_UNMET + i] += unmet
                state[_DUMPED + i] += dumped
            continue
        for i in range(lanes):
            short, can_take = load - state[_CAN_INVERT + i], state[_CAN_TAKE + i]
            want = wanted(rules, cycle_charging, state[_CONVERTER + i], load, state[_RES + i], can_take, short)
            on, generator = ordered(want, short, state[_MOST + i], state[_LEAST + i], state[_STARTS_ABOVE + i])
            state[_STARTS + i] += on - on * state[_ON + i]
            state[_ON + i], state[_OUTPUT + i] = on, generator
            state[_HOURS + i] += on
        for i in range(lanes):
            can_take, can_invert = state[_CAN_TAKE + i], state[_CAN_INVERT + i]
            charge, discharge, dumped, unmet, _ = flows(
                rules, state[_CONVERTER + i], load, state[_RES + i], state[_OUTPUT + i], can_take, can_invert
            )
            state[_STORED + i], state[_CYCLES + i] = after(
                rules, state[_CYCLES_PER_KWH + i], state[_STORED + i], state[_CYCLES + i], charge, discharge
            )
            state[_MADE + i] += state[_OUTPUT + i]
            state[_UNMET + i] += unmet
            state[_DUMPED + i] += dumped


@kernel
def run_batch(rules: Rules, year: Array, deferrable: Array, sizes: Array, totals: Array, start: int, stop: int) -> None:
    """Fill columns `start` to `stop` of `totals` (a row for each of TOTALS) from those of `sizes`.

    `year` has a row for each hour: the load, then what one kW of PV, wind and tidal gives the DC bus.
    `deferrable` has a row for each hour as `deferring_hour` takes it, or no rows.
    """
    state = aligned_zeros(_END)
    for first in range(start, stop, BLOCK):
        count = min(BLOCK, stop - first)
        lanes = BLOCK if count > HALF else HALF
        for slot in range(len(state)):
            state[slot] = 0.0
        for i in range(count):
            n = first + i
            state[_PV + i], state[_WIND + i], state[_TIDAL + i] = (
                sizes[PV, n],
                sizes[WIND, n],
                sizes[TIDAL, n],
            )
            state[_STORED + i] = rules.soc_max * sizes[BATTERY, n]
            limits = limits_of(rules, sizes[BATTERY, n], sizes[GENERATOR, n], sizes[CONVERTER, n])
            for row in range(_LIMIT_COUNT):
                state[_BATTERY + row * BLOCK + i] = limits[row]
        # Copies of the loop, so that neither a few designs nor load following pay for more than they use.
        if len(deferrable):
            _block_year(rules, _DEFERRING, year, deferrable, state, lanes)
        elif count <= _FEW:
            _block_year(rules, _CYCLE_CHARGING if rules.cycle_charging else _FOLLOWING, year, deferrable, state, _FEW)
        elif rules.cycle_charging and lanes == BLOCK:
            _year_in_steps(rules, True, year, state, BLOCK)
        elif rules.cycle_charging:
            _year_in_steps(rules, True, year, state, HALF)
        else:
            _year_in_steps(rules, False, year, state, lanes)
        for row in range(_TOTAL_COUNT):
            for i in range(count):
                totals[row, first + i] = state[row * BLOCK + i]


@kernel
def run_trace(rules: Rules, year: Array, deferrable: Array, sizes: Array, trace: Array) -> None:
    """Fill `trace` (a row for each of TRACE, a column for each hour) for one design."""
    limits = limits_of(rules, sizes[BATTERY], sizes[GENERATOR], sizes[CONVERTER])
    stored_kwh, cycles, ahead_kwh = rules.soc_max * sizes[BATTERY], 0.0, 0.0
    for hour in range(len(year)):
        res = year[hour, 1] * sizes[PV] + year[hour, 2] * sizes[WIND] + year[hour, 3] * sizes[TIDAL]
        flexible = (
            (deferrable[hour, 0], deferrable[hour, 1], deferrable[hour, 2]) if len(deferrable) else (0.0, 0.0, 0.0)
        )
        values = deferring_hour(rules, limits, year[hour, 0], flexible, res, stored_kwh, cycles, ahead_kwh)
        trace[0, hour] = res
        for row in range(9):
            trace[row + 1, hour] = max(0.0, values[row])  # rounding can leave -1e-16
        stored_kwh, cycles, trace[10, hour], ahead_kwh = values[7], values[8], values[9], values[10]


@kernel
def run_orders(
    rules: Rules, practice: Practice, series: Array, sizes: Array, stored_kwh: float, orders: Array, trace: Array
) -> None:
    """Like `run_trace`, with capacity held and the generator under orders.

    `orders` has three rows: whether it runs, its output, and whether it may do more to cover a shortfall of power or
    of reserve.
    """
    most, converter, power = sizes[GENERATOR], sizes[CONVERTER], rules.c_rate * sizes[BATTERY]
    forming = practice.needs_former > 0 and sizes[BATTERY] == 0
    for hour in range(len(series)):
        live = 1.0 if not forming or (most > 0 and orders[0, hour] + orders[2, hour] > 0) else 0.0
        sources = (
            live * series[hour, 1] * sizes[PV],
            live * series[hour, 2] * sizes[WIND],
            live * series[hour, 3] * sizes[TIDAL],
        )
        battery = (sizes[BATTERY], power, stored_kwh)
        load, res, can_take, can_invert, lacking = offered(
            rules, practice, series[hour, 0], sources, battery, converter
        )
        covers = orders[2, hour] > 0 and most > 0 and (lacking > TINY_KW or forming)
        on = 1.0 if orders[0, hour] > 0 or covers else 0.0
        generator = on * min(most, max(orders[1, hour], orders[2, hour] * (load - can_invert), rules.min_load * most))
        charge, discharge, dumped, unmet, inverted = flows(rules, converter, load, res, generator, can_take, can_invert)
        stored_kwh = stored_kwh * rules.kept_per_hour + (charge * rules.one_way - discharge / rules.one_way)
        values = (res, generator, charge, discharge, dumped, unmet, inverted, on, stored_kwh, 0.0, 0.0)
        for row in range(len(values)):
            trace[row, hour] = max(0.0, values[row])

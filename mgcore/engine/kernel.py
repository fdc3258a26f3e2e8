"""The loops over hours: many designs, one design in detail, or one design under orders."""

from mgcore.compiled import inlined, kernel
from mgcore.engine.hour import (
    TINY_KW,
    Practice,
    Rules,
    after,
    deferring_hour,
    flows,
    flows_at_rest,
    limits_of,
    offered,
    one_hour,
    room,
)
from mgcore.engine.lanes import LANES, align_stack, any_above, read, write
from mgcore.hours import Array
from mgcore.project.parts import BATTERY, CONVERTER, GENERATOR, PV, TIDAL, WIND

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


@inlined
def _block_year(
    rules: Rules, defers: bool, year: Array, deferrable: Array, sizes: Array, first: int
) -> tuple[float, ...]:
    """The TOTALS of LANES designs."""
    pv_kw, wind_kw, tidal_kw = read(sizes[PV], first), read(sizes[WIND], first), read(sizes[TIDAL], first)
    limits = limits_of(rules, read(sizes[BATTERY], first), read(sizes[GENERATOR], first), read(sizes[CONVERTER], first))
    battery_kwh, battery_kw, cycles_per_kwh, _, _, _, converter_kw = limits
    stored_kwh, zero = rules.soc_max * battery_kwh, 0.0 * battery_kwh
    cycles = ahead_kwh = was_on = made_kwh = hours = starts = unmet_kwh = dumped_kwh = zero
    for hour in range(len(year)):
        load = year[hour, 0]
        res = year[hour, 1] * pv_kw + year[hour, 2] * wind_kw + year[hour, 3] * tidal_kw
        if defers:
            flexible = (deferrable[hour, 0], deferrable[hour, 1], deferrable[hour, 2])
            generator, _, _, dumped, unmet, _, on, stored_kwh, cycles, _, ahead_kwh = deferring_hour(
                rules, limits, load, flexible, res, stored_kwh, cycles, ahead_kwh
            )
        else:
            left_kwh, can_take, can_invert = room(rules, battery_kwh, battery_kw, converter_kw, res, stored_kwh, cycles)
            if not any_above(load, can_invert):  # most hours, if the designs are alike
                inverted = min(load, converter_kw)  # the load, but as lanes, so that it rounds as in `flows`
                charge, discharge, dumped = flows_at_rest(rules, inverted, res, can_take)
                stored_kwh, cycles = after(rules, cycles_per_kwh, left_kwh, cycles, charge, discharge)
                was_on, dumped_kwh = zero, dumped_kwh + dumped
                continue
            generator, _, _, dumped, unmet, _, on, stored_kwh, cycles = one_hour(
                rules, rules.cycle_charging > 0, limits, load, res, stored_kwh, cycles
            )
        starts, was_on, hours = starts + (on - on * was_on), on, hours + on
        made_kwh, unmet_kwh, dumped_kwh = made_kwh + generator, unmet_kwh + unmet, dumped_kwh + dumped
    return stored_kwh, cycles, was_on, made_kwh, hours, starts, unmet_kwh, dumped_kwh


@kernel
def run_batch(rules: Rules, year: Array, deferrable: Array, sizes: Array, totals: Array, start: int, stop: int) -> None:
    """Fill columns `start` to `stop` of `totals` (a row for each of TOTALS) from those of `sizes`, LANES at a time.

    `year` has a row for each hour: the load, then what one kW of PV, wind and tidal gives the DC bus.
    `deferrable` has a row for each hour as `deferring_hour` takes it, or no rows.
    """
    align_stack()
    for first in range(start, stop - LANES + 1, LANES):
        if len(deferrable):  # a copy of the loop for each case, so that the usual one has the registers to itself
            found = _block_year(rules, True, year, deferrable, sizes, first)
        else:
            found = _block_year(rules, False, year, deferrable, sizes, first)
        for row in range(len(found)):
            write(totals[row], first, found[row])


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

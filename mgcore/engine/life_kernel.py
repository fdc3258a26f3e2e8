"""The loop over the hours of many years, under every rule of a real plant. PV and battery age once a day.

A block of designs is the inner loop, with all state in one small array, and no branch of the fast path depends on a
design. That lets the compiler work on several designs at once.
"""

from mgcore.compiled import inlined, kernel
from mgcore.engine.ageing import Ageing
from mgcore.engine.hour import TINY_KW, Practice, Rules, aligned_zeros, commanded, flows, kept, offered, practical_hour
from mgcore.engine.kernel import FLOWS
from mgcore.engine.stock import BLOCK, LEFT, RATED, USED_TODAY, WEAR, cycles_of, empty, install, pass_time
from mgcore.hours import DAYS, Array
from mgcore.project.parts import BATTERY, CONVERTER, GENERATOR, PV, TIDAL, WIND

VECTOR = 8  # designs that the processor takes at once, at most

# Rows of `ways`: how each design's generator is run.
CYCLE_CHARGING, SET_POINT, START_BELOW = range(3)
# Columns of `years`. A battery wear below zero carries on from the year before; any other starts a year afresh.
DEMAND, AGE_YEARS, BATTERY_WEAR = range(3)
YEARLY = (
    "generator_kwh",
    "hours",
    "starts",
    "unmet_kwh",
    "dumped_kwh",
    "shortage_kwh",
    "pv_kwh",
    "drawn_kwh",
    "least_capacity_kwh",
    "run_down_kwh",
    "stops",
)
TRACE = (*FLOWS, "shortage_kw", "reason", "moved_kw", "pv_kw", "capacity_kwh")

# Where each row of a block's state begins. The first are YEARLY, in their order.
MADE, HOURS, STARTS, UNMET, DUMPED, SHORTAGE, PV_KWH, DRAWN = range(0, 8 * BLOCK, BLOCK)
LEAST_CAPACITY, RUN_DOWN, STOPS, DRAWN_BEFORE, STORED, ON, AHEAD = range(8 * BLOCK, 15 * BLOCK, BLOCK)
PV_KW, PV_MOST, WIND_KW, TIDAL_KW, CAPACITY, POWER, CONVERTER_KW, MOST = range(15 * BLOCK, 23 * BLOCK, BLOCK)
CYCLING, START_KWH, STOP_KWH = range(23 * BLOCK, 26 * BLOCK, BLOCK)
NET, RES, CAN_TAKE, CAN_INVERT, LACKING, OUTPUT, END = range(26 * BLOCK, 33 * BLOCK, BLOCK)
_YEARLY_COUNT = len(YEARLY)


@inlined
def _block_day(rules: Rules, practice: Practice, series: Array, demand: float, state: Array, lanes: int) -> None:
    """`practical_hour` as two loops, in which the processor overlaps more designs."""
    for hour in range(24):
        load, sun, wind, tidal = demand * series[hour, 0], series[hour, 1], series[hour, 2], series[hour, 3]
        for i in range(lanes):
            pv = min(sun * state[PV_KW + i], state[PV_MOST + i])
            state[PV_KWH + i] += pv
            sources = (pv, wind * state[WIND_KW + i], tidal * state[TIDAL_KW + i])
            battery = (state[CAPACITY + i], state[POWER + i], state[STORED + i])
            state[NET + i], state[RES + i], state[CAN_TAKE + i], state[CAN_INVERT + i], state[LACKING + i] = offered(
                rules, practice, load, sources, battery, state[CONVERTER_KW + i]
            )
        for i in range(lanes):
            net, res = state[NET + i] if practice.pv_on_ac else load, state[RES + i]
            can_take, can_invert, converter = state[CAN_TAKE + i], state[CAN_INVERT + i], state[CONVERTER_KW + i]
            offer = (net, res, can_take, can_invert, state[LACKING + i])
            way = (state[CYCLING + i], state[START_KWH + i], state[STOP_KWH + i])
            on, generator, shortage = commanded(
                rules, offer, way, state[MOST + i], converter, state[STORED + i], state[ON + i]
            )
            state[STARTS + i] += on - on * state[ON + i]
            state[ON + i] = on
            state[MADE + i] += generator
            state[HOURS + i] += on
            state[SHORTAGE + i] += shortage
            charge, discharge, dumped, unmet, _ = flows(rules, converter, net, res, generator, can_take, can_invert)
            drawn = discharge * (1 / rules.one_way)
            state[STORED + i] = state[STORED + i] * rules.kept_per_hour + (charge * rules.one_way - drawn)
            state[DRAWN + i] += drawn
            state[UNMET + i] += unmet
            state[DUMPED + i] += dumped


@inlined
def _detailed_day(
    rules: Rules,
    practice: Practice,
    series: Array,
    deferrable: Array,
    demand: float,
    state: Array,
    i: int,
    trace: Array,
) -> None:
    """One design, with deferrable loads if there are any, and its hours written to `trace` if that has room."""
    for hour in range(24):
        load, converter = demand * series[hour, 0], state[CONVERTER_KW + i]
        pv = min(series[hour, 1] * state[PV_KW + i], state[PV_MOST + i])
        sources = (pv, series[hour, 2] * state[WIND_KW + i], series[hour, 3] * state[TIDAL_KW + i])
        battery = (state[CAPACITY + i], state[POWER + i], state[STORED + i])
        way = (state[CYCLING + i], state[START_KWH + i], state[STOP_KWH + i])
        machines = (state[MOST + i], converter, state[ON + i])
        moved = -min(state[AHEAD + i], demand * deferrable[hour, 0]) if len(deferrable) else 0.0
        values = practical_hour(rules, practice, load + moved, sources, battery, way, machines)
        if len(deferrable) and values[4] > TINY_KW and not values[7]:
            # Work of the coming day is done on what would be dumped, unless that would start the generator.
            due, coming, rating = (
                demand * deferrable[hour, 0],
                demand * deferrable[hour, 1],
                demand * deferrable[hour, 2],
            )
            able = min(coming - (state[AHEAD + i] + moved), rating - (due + moved), converter - values[6])
            early = max(0.0, min(values[4] * rules.inverter, able))
            busier = practical_hour(rules, practice, load + moved + early, sources, battery, way, machines)
            if not busier[7]:
                values, moved = busier, moved + early
        _, generator, _, discharge, dumped, unmet, _, on, state[STORED + i], shortage, _ = values
        state[AHEAD + i] += moved
        state[STARTS + i] += max(0.0, on - state[ON + i])
        state[ON + i] = on
        state[MADE + i] += generator
        state[HOURS + i] += on
        state[SHORTAGE + i] += shortage
        state[PV_KWH + i] += pv
        state[DRAWN + i] += discharge * (1 / rules.one_way)
        state[UNMET + i] += unmet
        state[DUMPED + i] += dumped
        if len(trace):
            for column in range(11):
                trace[hour, column] = max(0.0, values[column])  # rounding can leave -1e-16
            trace[hour, 11], trace[hour, 12], trace[hour, 13] = moved, pv, state[CAPACITY + i]


@inlined
def morning(rules: Rules, practice: Practice, held: Array, ways: Array, state: Array, lanes: int) -> None:
    """What the parts have left today, and so the levels at which a generator starts and stops."""
    for i in range(lanes):
        state[PV_KW + i], state[PV_MOST + i] = held[PV, LEFT + i], practice.pv_most * held[PV, RATED + i]
        state[WIND_KW + i], state[TIDAL_KW + i] = held[WIND, LEFT + i], held[TIDAL, LEFT + i]
        state[CONVERTER_KW + i], state[MOST + i] = held[CONVERTER, LEFT + i], held[GENERATOR, LEFT + i]
    for i in range(lanes):
        # Format 1's fade for each cycle begins again each year.
        capacity = held[BATTERY, LEFT + i] * kept(
            rules.fade_per_cycle, cycles_of(rules, held, state[DRAWN + i], RATED + i)
        )
        state[CAPACITY + i], state[LEAST_CAPACITY + i] = capacity, min(capacity, state[LEAST_CAPACITY + i])
        state[POWER + i], state[CYCLING + i] = rules.c_rate * held[BATTERY, RATED + i], ways[CYCLE_CHARGING, i]
        stops_at = ways[CYCLE_CHARGING, i] * rules.generator_charges * ways[SET_POINT, i]
        state[STOP_KWH + i] = min(stops_at, rules.soc_max - 1e-9) * capacity
        # With no battery, a start above what it holds means that the generator never stops.
        state[START_KWH + i] = ways[START_BELOW, i] * capacity if capacity > 0 else practice.needs_former


@inlined
def cycle(rules: Rules, per_cycle: float, of: int, stock: Array, held: Array, state: Array, lanes: int) -> None:
    """Note the day's use of the battery, in cycles `of` its RATED capacity or of what is LEFT."""
    for vintage in range(len(stock)):
        one = stock[vintage, BATTERY]
        for i in range(lanes):
            one[USED_TODAY + i] = per_cycle * cycles_of(rules, held, state[DRAWN + i] - state[DRAWN_BEFORE + i], of + i)
    for i in range(lanes):
        state[DRAWN_BEFORE + i] = state[DRAWN + i]


@kernel
def run_block(
    rules: Rules,
    practice: Practice,
    ageing: Ageing,
    series: Array,
    deferrable: Array,
    years: Array,
    sizes: Array,
    ways: Array,
    yearly: Array,
    trace: Array,
) -> None:
    """Fill `yearly` (design; YEARLY, then each vintage's battery wear; year) for up to BLOCK designs.

    `sizes` is by vintage, part and design. `series` and `deferrable` are as `kernel.run_batch` takes them. If `trace`
    has a row for each hour, it gets the TRACE of the last year, and there must be one design.
    """
    state, (stock, held), (vintages, parts, count) = aligned_zeros(END), empty(sizes), sizes.shape
    for year in range(len(years)):
        afresh = years[year, BATTERY_WEAR] >= 0
        state[: END if afresh else STORED] = 0.0
        for vintage in range(vintages if afresh else 0):
            install(ageing, sizes, stock, vintage, years[year, AGE_YEARS], years[year, BATTERY_WEAR])
        for part in range(parts):
            pass_time(ageing, stock, held, vintages, part, 0.0, count)
        for i in range(count):
            state[LEAST_CAPACITY + i] = held[BATTERY, RATED + i]
            if afresh:
                state[STORED + i] = rules.soc_max * held[BATTERY, LEFT + i]
            state[RUN_DOWN + i], state[STOPS + i] = state[STORED + i], state[ON + i]
        for day in range(DAYS):
            morning(rules, practice, held, ways, state, count)
            first, demand = 24 * day, years[year, DEMAND]
            if not (len(deferrable) or len(trace)):  # the same loop for any count, so the same result to the last bit
                day_of, lanes = series[first : first + 24], -(-count // VECTOR) * VECTOR
                if practice.pv_on_ac:
                    _block_day(rules, practice, day_of, demand, state, lanes)
                else:  # a copy of the loop, in which the compiler can drop all that concerns the AC bus
                    on_dc = Practice(practice.reserve_load, practice.reserve_pv, practice.reserve_wind, 0.0, 0.0, 0.0)
                    _block_day(rules, on_dc, day_of, demand, state, lanes)
            else:
                hours = trace[first : first + 24 * (year == len(years) - 1)]
                for i in range(count):
                    today = (series[first : first + 24], deferrable[first : first + 24])
                    _detailed_day(rules, practice, today[0], today[1], demand, state, i, hours)
            cycle(rules, ageing.battery_per_cycle, RATED, stock, held, state, count)
            for part in (PV, BATTERY):
                pass_time(ageing, stock, held, vintages, part, 1 / DAYS, count)
        for i in range(count):
            state[RUN_DOWN + i] -= state[STORED + i]
            state[STOPS + i] += state[STARTS + i] - state[ON + i]
            for row in range(_YEARLY_COUNT):
                yearly[i, row, year] = state[row * BLOCK + i]
            for vintage in range(vintages):
                yearly[i, _YEARLY_COUNT + vintage, year] = stock[vintage, BATTERY, WEAR + i]
                stock[vintage, BATTERY, WEAR + i] = 0.0

"""The loop over the hours of many years, under every rule of a real plant. PV and battery age once a day.

A block of designs is the inner loop, with all state in one small array, and no branch of the fast path depends on a
design. That lets the compiler work on several designs at once.
"""

from mgcore.compiled import bare, inlined, kernel
from mgcore.engine import grid_kernel
from mgcore.engine import hour as rule
from mgcore.engine.ageing import Ageing
from mgcore.engine.block import (
    AHEAD,
    CAN_CHARGE,
    CAN_INVERT,
    DC,
    END,
    LACKING,
    LEAST_CAPACITY,
    NET,
    ON,
    PV_KWH,
    RUN_DOWN,
    SOURCE_KW,
    STARTS,
    STOPS,
    STORED,
    TODAY_KW,
    VECTOR,
    YEARLY,
    OwnWeather,
    add_up,
    cycle,
    limit_sources,
    morning,
    outputs_kw,
    own_hour,
    own_supply,
    plant_of,
    reason_to_run,
    share_supply,
    supply_of,
    yields_per_kw,
)
from mgcore.engine.grid_hour import GridRules
from mgcore.engine.hour import Rules, Supply
from mgcore.engine.sources import (
    OperatingRules,
    buses_of,
)
from mgcore.engine.vintages import (
    BLOCK,
    LEFT,
    PACE,
    RATED,
    WEAR,
    aligned_zeros,
    empty,
    install,
    pass_time,
)
from mgcore.hours import DAYS, Array
from mgcore.project.parts import BATTERY, PV

# Columns of `years`. A battery wear below zero carries on from the year before; any other starts a year afresh.
DEMAND, AGE_YEARS, BATTERY_WEAR, HAS_GRID = range(4)
_YEARLY_COUNT, _METERED_COUNT = len(YEARLY), len(grid_kernel.YEARLY)
Day = tuple[Array, Array, OwnWeather, int]  # its series and deferrable loads; any own weather, and its first hour


@inlined
def _block_day(
    rules: Rules, operation: OperatingRules, all_on_dc: bool, day: Day, demand: float, state: Array, lanes: int
) -> None:
    """Each hour is two loops, in which the processor overlaps more designs than in one."""
    series, _, own, first = day
    for now in range(24):
        own_hour(own, first + now, state, 0, len(own.years))
        load_kw, per_kw = demand * series[now, 0], yields_per_kw((), (series, now))
        for i in range(lanes):
            made_kw = outputs_kw(per_kw, state, i)
            state[PV_KWH + i] += made_kw[0]
            buses = buses_of(operation, all_on_dc, made_kw)
            state[NET + i], state[DC + i], state[CAN_CHARGE + i], state[CAN_INVERT + i], state[LACKING + i] = (
                rule.available_supply(rules, plant_of(state, i), load_kw, buses, state[STORED + i])
            )
        for i in range(lanes):
            plant, supply = plant_of(state, i), supply_of(state, i)
            supply = Supply(load_kw if all_on_dc else supply[0], supply[1], supply[2], supply[3], supply[4])
            hour = rule.run_hour(rules, plant, supply, state[STORED + i], state[ON + i])
            add_up(hour, rule.drawn_kwh(rules, hour.discharge_kw), rule.shortage_kw(plant, supply, hour), state, i)


@inlined
def _detailed_day(
    rules: Rules, operation: OperatingRules, day: Day, demand: float, state: Array, i: int, trace: Array
) -> None:
    """One design, with deferrable loads if the `day` has any, and its hours written to `trace` if that has room."""
    (series, deferrable, own, first), plant = day, plant_of(state, i)
    for now in range(24):
        own_hour(own, first + now, state, i, i + 1)
        made_kw = outputs_kw(yields_per_kw((), (series, now)), state, i)
        before = (state[STORED + i], state[ON + i], state[AHEAD + i])
        due = (deferrable[now, 0], deferrable[now, 1], deferrable[now, 2]) if len(deferrable) else (0.0, 0.0, 0.0)
        buses, due = buses_of(operation, False, made_kw), (demand * due[0], demand * due[1], demand * due[2])
        supply, hour, moved_kw = rule.run_deferring_hour(rules, plant, demand * series[now, 0], buses, before, due)
        shortage_kw = rule.shortage_kw(plant, supply, hour)
        add_up(hour, rule.drawn_kwh(rules, hour.discharge_kw), shortage_kw, state, i)
        state[AHEAD + i] += moved_kw
        state[PV_KWH + i] += made_kw[0]
        if len(trace):
            reason = hour.generator_on * reason_to_run(plant, supply, before[0])
            for column, value in enumerate((*hour[:], moved_kw, plant.capacity_kwh, shortage_kw, reason, *made_kw)):
                trace[now, column] = value


@kernel
def workspace(sizes: Array, has_grid: bool) -> tuple[Array, Array, Array]:
    """The arrays that `run_block` works in. It makes none itself, so that it need count no references each day."""
    installed, held = empty(sizes)
    return aligned_zeros(grid_kernel.END if has_grid else END), installed, held


@bare
def run_block(
    rules: Rules,
    operation: OperatingRules,
    ageing: Ageing,
    curves: Array,
    series: Array,
    deferrable: Array,
    grid: GridRules | None,
    grid_hours: Array,
    own: OwnWeather,
    years: Array,
    sizes: Array,
    strategies: Array,
    yearly: Array,
    trace: Array,
    work: tuple[Array, Array, Array],
) -> None:
    """Fill `yearly` (design; YEARLY, then each vintage's battery wear; year) for up to BLOCK designs.

    `sizes` is by vintage, part and design. `series` and `deferrable` are as `kernel.run_batch` takes them. If `trace`
    has a row for each hour, it gets the TRACE of the last year, and there must be one design.

    With a `grid`, `yearly` and `trace` end with the rows of `grid_kernel`. Without one, numba compiles none of that.
    """
    (state, installed, held), (vintages, parts, count), is_limited = work, sizes.shape, False
    for curve in curves:
        is_limited |= curve[-1] > 0
    for year in range(len(years)):
        afresh = years[year, BATTERY_WEAR] >= 0
        state[: END if afresh else STORED] = 0.0
        for vintage in range(vintages if afresh else 0):
            install(ageing, sizes, installed, vintage, years[year, AGE_YEARS], years[year, BATTERY_WEAR])
            for i in range(len(own.battery_pace)):
                installed[vintage, BATTERY, PACE + i] = own.battery_pace[i]
        for part in range(parts):
            pass_time(ageing, installed, held, vintages, part, 0.0, count)
        for i in range(count):
            state[LEAST_CAPACITY + i] = held[BATTERY, RATED + i]
            if afresh:
                state[STORED + i] = rules.soc_max * held[BATTERY, LEFT + i]
            state[RUN_DOWN + i], state[STOPS + i] = state[STORED + i], state[ON + i]
        for day in range(DAYS):
            first, demand = 24 * day, years[year, DEMAND]
            morning(rules, operation, held, strategies, state, count)
            if is_limited:  # otherwise the evaluator has already taken out the sources of a design with no grid former
                share_supply(series[first, 1:], state, count)
                own_supply(own, first, state)
                limit_sources(operation, curves, state, count, grid is not None)
            for source in own.sources:
                for at in range(source * BLOCK, source * BLOCK + count):
                    state[TODAY_KW + at] = state[SOURCE_KW + at]
            today = (series[first : first + 24], deferrable[first : first + 24], own, first)
            hours = trace[first : first + 24 * (year == len(years) - 1)] if len(trace) else trace
            if grid is not None:
                given = (today[0], today[1], grid_hours[first : first + 24], own, first)
                level = (demand, years[year, HAS_GRID])
                grid_kernel.run_day(rules, operation, grid, given, level, strategies, state, hours)
            elif not (len(deferrable) or len(trace)):  # the same loop for any count, so the same result to the last bit
                lanes = -(-count // VECTOR) * VECTOR
                if max(operation.on_ac):
                    _block_day(rules, operation, False, today, demand, state, lanes)
                else:  # a copy of the loop, in which the compiler can drop all that concerns the AC bus
                    _block_day(rules, operation, True, today, demand, state, lanes)
            else:
                for i in range(count):
                    _detailed_day(rules, operation, today, demand, state, i, hours)
            cycle(rules, ageing.battery_per_cycle, RATED, installed, held, state, count)
            for part in (PV, BATTERY):
                pass_time(ageing, installed, held, vintages, part, 1 / DAYS, count)
        for i in range(count):
            state[RUN_DOWN + i] -= state[STORED + i]
            state[STOPS + i] += state[STARTS + i] - state[ON + i]
            for row in range(_YEARLY_COUNT):
                yearly[i, row, year] = state[row * BLOCK + i]
            for vintage in range(vintages):
                yearly[i, _YEARLY_COUNT + vintage, year] = installed[vintage, BATTERY, WEAR + i]
                installed[vintage, BATTERY, WEAR + i] = 0.0
            if grid is not None:
                for row in range(_METERED_COUNT):
                    at = END + row * BLOCK + i
                    yearly[i, _YEARLY_COUNT + vintages + row, year], state[at] = state[at], 0.0

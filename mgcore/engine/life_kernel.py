"""The loop over the hours of many years, under every rule of a real plant. PV and battery age once a day.

The fast path takes LANES designs at once. Each gets the same result, to the last bit, whichever others are beside it.
"""

from mgcore.compiled import bare, inlined, kernel, routine
from mgcore.engine import grid_kernel
from mgcore.engine import hour as rule
from mgcore.engine.ageing import Ageing
from mgcore.engine.block import (
    AHEAD,
    DRAWN,
    DUMPED,
    END,
    HOURS,
    LEAST_CAPACITY,
    MADE,
    ON,
    PV_KWH,
    PV_MOST,
    RUN_DOWN,
    SHORTAGE,
    SOURCE_KW,
    STARTS,
    STOPS,
    STORED,
    TODAY_KW,
    UNMET,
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
    plants_of,
    reason_to_run,
    share_supply,
    yields_per_kw,
)
from mgcore.engine.grid_hour import GridRules
from mgcore.engine.hour import Rules
from mgcore.engine.lanes import LANES, align_stack, any_above, if_above, read, write
from mgcore.engine.sources import IS_LIMITED, OperatingRules, buses_of, over_sources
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
def _add(state: Array, at: int, lanes: float) -> None:
    write(state, at, read(state, at) + lanes)


@routine
def _append_lanes(outputs_kw: tuple[float, ...], source: int, given: tuple[Day, int, Array, int]) -> tuple[float, ...]:
    """What a source gives its bus in this hour, in each lane."""
    (series, _, own, first_hour), now, state, first = given
    output_kw = read(state, SOURCE_KW + source * BLOCK + first)
    if not IS_LIMITED[source]:
        if own.places[source] < 0:
            output_kw *= series[now, 1 + source]
        else:
            output_kw *= read(own.per_kw[own.places[source], first_hour + now], own.years[first])
    output_kw = output_kw if source else min(output_kw, read(state, PV_MOST + first))
    return (*outputs_kw, output_kw)


_lane_outputs_kw = over_sources(_append_lanes)


@routine
def _lanes_day(
    rules: Rules, operation: OperatingRules, all_on_dc: bool, day: Day, demand: float, state: Array, first: int
) -> None:
    """LANES designs from `first` on. Their state stays in the processor's registers all day."""
    plant = plants_of(state, first)
    stored_kwh, was_on = read(state, STORED + first), read(state, ON + first)
    zero = pv_kwh = drawn_kwh = dumped_kwh = unmet_kwh = shortage_kwh = 0.0 * was_on
    for now in range(24):
        load_kw, made_kw = demand * day[0][now, 0], _lane_outputs_kw((), (day, now, state, first))
        supply = rule.available_supply(rules, plant, load_kw, buses_of(operation, all_on_dc, made_kw), stored_kwh)
        on = if_above(plant.generator_kw, 0.0, rule.generator_request(rules, plant, supply, stored_kwh, was_on)[0], 0.0)
        generator_kw = zero
        if any_above(on, 0.0):  # in most hours no lane runs its generator
            asked_kw = rule.generator_request(rules, plant, supply, stored_kwh, was_on)[1]
            generator_kw = on * rule.generator_output(rules, plant.generator_kw, asked_kw)
            _add(state, MADE + first, generator_kw)
            _add(state, HOURS + first, on)
            _add(state, STARTS + first, on - on * was_on)
        hour = rule.balance(rules, plant, supply, stored_kwh, on, generator_kw)
        stored_kwh, was_on = hour.stored_kwh, on
        pv_kwh, dumped_kwh, unmet_kwh = pv_kwh + made_kw[0], dumped_kwh + hour.dumped_kw, unmet_kwh + hour.unmet_kw
        drawn_kwh += rule.drawn_kwh(rules, hour.discharge_kw)
        shortage_kwh += rule.shortage_kw(plant, supply, hour)
    write(state, STORED + first, stored_kwh)
    write(state, ON + first, was_on)
    _add(state, PV_KWH + first, pv_kwh)
    _add(state, DRAWN + first, drawn_kwh)
    _add(state, DUMPED + first, dumped_kwh)
    _add(state, UNMET + first, unmet_kwh)
    _add(state, SHORTAGE + first, shortage_kwh)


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

    `sizes` is by vintage, part and design. `series` and `deferrable` are as `kernel.run_batch` takes them. If `series`
    holds several years, they follow each other in turn. If `trace` has a row for each hour, it gets the TRACE of the
    last year, and there must be one design.

    With a `grid`, `yearly` and `trace` end with the rows of `grid_kernel`. Without one, numba compiles none of that.
    """
    (state, installed, held), (vintages, parts, count), is_limited = work, sizes.shape, False
    align_stack()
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
            site = series[(24 * DAYS * year + first) % len(series) :][:24]
            morning(rules, operation, held, strategies, state, count)
            if is_limited:  # otherwise the evaluator has already taken out the sources of a design with no grid former
                share_supply(site[0, 1:], state, count)
                own_supply(own, first, state)
                limit_sources(operation, curves, state, count, grid is not None)
            for source in own.sources:
                for at in range(source * BLOCK, source * BLOCK + count):
                    state[TODAY_KW + at] = state[SOURCE_KW + at]
            today = (site, deferrable[first : first + 24], own, first)
            hours = trace[first : first + 24 * (year == len(years) - 1)] if len(trace) else trace
            if grid is not None:
                given = (today[0], today[1], grid_hours[first : first + 24], own, first)
                level = (demand, years[year, HAS_GRID])
                grid_kernel.run_day(rules, operation, grid, given, level, strategies, state, hours)
            elif not (len(deferrable) or len(hours)):  # the same loop for any count, so the same result to the last bit
                for lane in range(0, count, LANES):
                    if max(operation.on_ac):
                        _lanes_day(rules, operation, False, today, demand, state, lane)
                    else:  # a copy of the loop, in which the compiler can drop all that concerns the AC bus
                        _lanes_day(rules, operation, True, today, demand, state, lane)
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

"""The state of a block of designs, in one small array, and the steps of a day that every whole-life kernel shares."""

from typing import Any, NamedTuple

from mgcore.compiled import formula, inlined
from mgcore.engine.hour import TINY_KW, Hour, Plant, Rules, Supply
from mgcore.engine.lanes import read
from mgcore.engine.sources import (
    COLUMNS,
    COUNT,
    FORMS_GRID,
    IS_LIMITED,
    ROWS,
    OperatingRules,
    over_sources,
    part_load_kw,
)
from mgcore.engine.vintages import (
    BLOCK,
    LEFT,
    RATED,
    USED_TODAY,
    cycles_of,
    kept,
)
from mgcore.hours import Array, Whole
from mgcore.project.parts import BATTERY, CONVERTER, GENERATOR, PV

VECTOR = 8  # designs that the processor takes at once, at most

# Rows of `strategies`: how each design's generator is run.
CYCLE_CHARGING, SET_POINT, START_BELOW = range(3)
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
TRACE = (*Hour._fields, "moved_kw", "capacity_kwh", "shortage_kw", "reason", *COLUMNS)

# Where each row of a block's state begins. The first are YEARLY, in their order. Each source has a row from SOURCE_KW.
MADE, HOURS, STARTS, UNMET, DUMPED, SHORTAGE, PV_KWH, DRAWN = range(0, 8 * BLOCK, BLOCK)
LEAST_CAPACITY, RUN_DOWN, STOPS, DRAWN_BEFORE, STORED, ON, AHEAD = range(8 * BLOCK, 15 * BLOCK, BLOCK)
CAPACITY, POWER, CONVERTER_KW, GENERATOR_KW, CYCLING, START_KWH, STOP_KWH = range(15 * BLOCK, 22 * BLOCK, BLOCK)
NET, DC, CAN_CHARGE, CAN_INVERT, LACKING, PV_MOST, SOURCE_KW = range(22 * BLOCK, 29 * BLOCK, BLOCK)
# Two more rows for each source: its size today, where each design has its own weather; and a limited one's supply.
TODAY_KW, SUPPLY_KW, END = range(SOURCE_KW + COUNT * BLOCK, SOURCE_KW + 4 * COUNT * BLOCK, COUNT * BLOCK)


class OwnWeather(NamedTuple):
    """Each design of a block may run in another year of weather. The shared series then has 1 for these `sources`."""

    sources: Whole  # the places of those that differ between the years. With none, all designs share the series
    places: tuple[int, ...]  # for each of all sources, its place among those, or -1
    per_kw: Array  # by each of those, hour and year of weather. The years repeat, so that any LANES lie side by side
    years: Whole  # by design: its place among those years. Each design has the year after that of the one before
    battery_pace: Array  # by design: how fast its battery ages, against the mean


@inlined
def _append_size(sizes_kw: tuple[float, ...], source: int, given: tuple[Array, int]) -> tuple[float, ...]:
    return (*sizes_kw, given[0][SOURCE_KW + source * BLOCK + given[1]])


@inlined
def _append_yield(per_kw: tuple[float, ...], source: int, given: tuple[Array, int]) -> tuple[float, ...]:
    return (*per_kw, given[0][given[1], 1 + source])


@formula
def _append_output(outputs_kw: tuple[float, ...], source: int, given: tuple[Any, Any, float]) -> tuple[float, ...]:
    per_kw, sizes_kw, pv_most_kw = given
    unclipped_kw = (1.0 if IS_LIMITED[source] else per_kw[source]) * sizes_kw[source]
    output_kw = unclipped_kw if source else min(unclipped_kw, pv_most_kw)
    return (*outputs_kw, output_kw)


_sizes_kw, yields_per_kw, _outputs_kw = map(over_sources, (_append_size, _append_yield, _append_output))


@inlined
def outputs_kw(per_kw: tuple[float, ...], state: Array, i: int) -> tuple[float, ...]:
    """What each source gives its bus. PV is clipped by its controllers or inverters."""
    given = (per_kw, _sizes_kw((), (state, i)), state[PV_MOST + i])
    return _outputs_kw((), given)


@inlined
def plant_of(state: Array, i: int) -> Plant:
    sizes = (state[CAPACITY + i], state[POWER + i], state[CONVERTER_KW + i], state[GENERATOR_KW + i])
    return Plant(*sizes, state[CYCLING + i], state[START_KWH + i], state[STOP_KWH + i])


@inlined
def plants_of(state: Array, first: int) -> Plant:
    """Like `plant_of`, with a lane for each design from `first` on."""
    battery = (read(state, CAPACITY + first), read(state, POWER + first))
    machines = (read(state, CONVERTER_KW + first), read(state, GENERATOR_KW + first))
    running = (read(state, CYCLING + first), read(state, START_KWH + first), read(state, STOP_KWH + first))
    return Plant(*(battery + machines + running))


@inlined
def supply_of(state: Array, i: int) -> Supply:
    return Supply(state[NET + i], state[DC + i], state[CAN_CHARGE + i], state[CAN_INVERT + i], state[LACKING + i])


@inlined
def add_up(hour: Hour, drawn_kwh: float, shortage_kw: float, state: Array, i: int) -> None:
    """Add the hour to the year's sums. Even a call of `max` here would make numba count references to `state`."""
    on = hour.generator_on
    state[STARTS + i] += on - on * state[ON + i]
    state[ON + i], state[STORED + i] = on, hour.stored_kwh
    state[MADE + i] += hour.generator_kw
    state[HOURS + i] += on
    state[SHORTAGE + i] += shortage_kw
    state[DRAWN + i] += drawn_kwh
    state[UNMET + i] += hour.unmet_kw
    state[DUMPED + i] += hour.dumped_kw


@formula
def reason_to_run(plant: Plant, supply: Supply, stored_kwh: float) -> float:
    """Why a running generator runs, as a place in `hour.REASONS`."""
    by_level = 5.0 if stored_kwh >= plant.start_below_kwh else 4.0 if plant.capacity_kwh else 3.0
    is_short = supply.net_load_kw - supply.can_invert_kw > TINY_KW
    return 1.0 if is_short else 2.0 if supply.lacking_kw > TINY_KW else by_level


@inlined
def morning(rules: Rules, operation: OperatingRules, held: Array, strategies: Array, state: Array, lanes: int) -> None:
    """What the parts have left today, and so the levels at which a generator starts and stops."""
    for source in range(COUNT):
        for i in range(lanes):
            state[SOURCE_KW + source * BLOCK + i] = held[ROWS[source], LEFT + i]
    for i in range(lanes):
        state[PV_MOST + i] = operation.pv_most * held[PV, RATED + i]
        state[CONVERTER_KW + i], state[GENERATOR_KW + i] = held[CONVERTER, LEFT + i], held[GENERATOR, LEFT + i]
    for i in range(lanes):
        # Format 1's fade for each cycle begins again each year.
        capacity = held[BATTERY, LEFT + i] * kept(
            rules.fade_per_cycle, cycles_of(rules, held, state[DRAWN + i], RATED + i)
        )
        state[CAPACITY + i], state[LEAST_CAPACITY + i] = capacity, min(capacity, state[LEAST_CAPACITY + i])
        state[POWER + i], state[CYCLING + i] = rules.c_rate * held[BATTERY, RATED + i], strategies[CYCLE_CHARGING, i]
        stops_at = strategies[CYCLE_CHARGING, i] * rules.generator_charges * strategies[SET_POINT, i]
        state[STOP_KWH + i] = min(stops_at, rules.soc_max - 1e-9) * capacity
        # With no battery, a start above what it holds means that the generator never stops.
        state[START_KWH + i] = strategies[START_BELOW, i] * capacity if capacity > 0 else operation.needs_former


@inlined
def share_supply(given: Array, state: Array, lanes: int) -> None:
    """Give every design the same supply today, of each source whose supply is limited."""
    for source in range(COUNT):
        for i in range(lanes if IS_LIMITED[source] else 0):
            state[SUPPLY_KW + source * BLOCK + i] = given[source]


@inlined
def own_supply(own: OwnWeather, hour: int, state: Array) -> None:
    """Give each design the supply of its own year, where that differs."""
    for at in range(len(own.sources)):
        for i in range(len(own.years) if IS_LIMITED[own.sources[at]] else 0):
            state[SUPPLY_KW + own.sources[at] * BLOCK + i] = own.per_kw[at, hour, own.years[i]]


@inlined
def own_hour(own: OwnWeather, hour: int, state: Array, first: int, stop: int) -> None:
    """For some designs, multiply each source's size by its yield in that design's own weather."""
    for at in range(len(own.sources)):
        row, per_kw = own.sources[at] * BLOCK, own.per_kw[at, hour]
        for i in range(first, first if IS_LIMITED[own.sources[at]] else stop):
            state[SOURCE_KW + row + i] = state[TODAY_KW + row + i] * per_kw[own.years[i]]


@inlined
def limit_sources(operation: OperatingRules, curves: Array, state: Array, lanes: int, has_grid: bool) -> None:
    """Set today's output of each source whose supply is limited. Where nothing holds the frequency, none gives any."""
    for source in range(COUNT):
        for i in range(lanes if IS_LIMITED[source] and curves[source, -1] else 0):
            at = SOURCE_KW + source * BLOCK + i
            state[at] = part_load_kw(curves[source], state[SUPPLY_KW + source * BLOCK + i], state[at])
    for i in range(lanes if operation.needs_former else 0):
        if state[CAPACITY + i]:
            continue
        forming_kw = 0.0
        for source in range(COUNT):
            forming_kw += FORMS_GRID[source] * state[SOURCE_KW + source * BLOCK + i]
        state[START_KWH + i] *= not forming_kw
        for source in range(0 if has_grid or forming_kw or state[GENERATOR_KW + i] else COUNT):
            state[SOURCE_KW + source * BLOCK + i] = 0.0


@inlined
def cycle(rules: Rules, per_cycle: float, of: int, installed: Array, held: Array, state: Array, lanes: int) -> None:
    """Note the day's use of the battery, in cycles `of` its RATED capacity or of what is LEFT."""
    for vintage in range(len(installed)):
        one = installed[vintage, BATTERY]
        for i in range(lanes):
            one[USED_TODAY + i] = per_cycle * cycles_of(rules, held, state[DRAWN + i] - state[DRAWN_BEFORE + i], of + i)
    for i in range(lanes):
        state[DRAWN_BEFORE + i] = state[DRAWN + i]

"""A day of a block of designs, at a site with a weak grid or a critical load."""

from mgcore.compiled import formula, inlined, routine
from mgcore.engine import block
from mgcore.engine import hour as rule
from mgcore.engine.block import AHEAD, CAN_CHARGE, CAN_INVERT, DC, LACKING, NET, ON, STORED, VECTOR
from mgcore.engine.grid_hour import Connection, GridRules, Span, begin_span, end_span, for_span, run_span
from mgcore.engine.hour import TINY_KW, Buses, Plant, Rules
from mgcore.engine.lanes import if_above
from mgcore.engine.sources import OperatingRules, buses_of
from mgcore.engine.vintages import BLOCK
from mgcore.hours import Array

# Columns of the grid's hours. All but the first are 0 or 1.
SHARE_ON, CUT_COMES_FIRST, IS_PEAK, IS_OFF_PEAK, ENDS_MONTH = range(5)
# `billed_kw` is the sum of the twelve months' highest imports.
YEARLY = ("import_kwh", "peak_import_kwh", "off_peak_import_kwh", "export_kwh", "billed_kw", "critical_unmet_kwh")
TRACE = ("import_kw", "export_kw", "critical_unmet_kw")

# Rows of the state, after those of `block`: YEARLY, the month's highest import, and a `GridMode`'s rows.
_IMPORT, _PEAK, _OFF_PEAK, _EXPORT, _BILLED, _CRITICAL = range(block.END, block.END + 6 * BLOCK, BLOCK)
_MONTH_KW, _USES, _LEVEL, _PEAK_LEVEL, _CHARGES = range(block.END + 6 * BLOCK, block.END + 11 * BLOCK, BLOCK)
_BOUGHT, _SHED, END = range(block.END + 11 * BLOCK, block.END + 14 * BLOCK, BLOCK)  # between a span's two loops
_FIRST_ROW, _REASON = 3, block.TRACE.index("reason")
_STATES = tuple(block.TRACE.index(name) for name in ("stored_kwh", "capacity_kwh"))
When = tuple[float, float, float, float, float]  # a span's hours; and whether it is first, connected, peak and off-peak


@inlined
def _connection(terms: GridRules, when: When, connected: float, state: Array, i: int) -> tuple[float, Connection]:
    """With the span's hours. A design that leaves the grid unused runs the whole hour as its first span."""
    uses, level = state[_USES + i], state[_LEVEL + i] + when[3] * (state[_PEAK_LEVEL + i] - state[_LEVEL + i])
    return if_above(uses, 0.0, when[0], when[1]), Connection(
        connected * uses * terms.max_kw, level, state[_CHARGES + i]
    )


@formula
def _critical_unmet_kw(terms: GridRules, span: Span, load_kw: float) -> float:
    return max(0.0, span.hour.unmet_kw - terms.sheddable * load_kw)


@formula
def _higher_kw(highest_kw: float, import_kwh: float, span_h: float) -> float:
    return max(highest_kw, import_kwh * (1 / span_h))


@inlined
def _add_up(span: Span, drawn_kwh: float, critical_kw: float, span_h: float, when: When, state: Array, i: int) -> None:
    hour, was_on = span.hour, state[ON + i]
    block.add_up(hour, drawn_kwh, span.shortage_kw, state, i)
    state[block.HOURS + i] -= (1 - span_h) * hour.generator_on
    state[ON + i] = if_above(span_h, 0.0, hour.generator_on, was_on)
    state[_IMPORT + i] += span.import_kw
    state[_PEAK + i] += when[3] * span.import_kw
    state[_OFF_PEAK + i] += when[4] * span.import_kw
    state[_EXPORT + i] += span.export_kw
    state[_CRITICAL + i] += critical_kw


@routine
def _block_span(
    rules: Rules,
    operation: OperatingRules,
    terms: GridRules,
    given: tuple[float, tuple[float, ...]],
    when: When,
    connected: float,
    state: Array,
    lanes: int,
) -> None:
    """`connected` must be a constant, so that the compiler drops all that concerns the grid from a cut."""
    for i in range(lanes):
        (span_h, grid), made_kw = _connection(terms, when, connected, state, i), block.outputs_kw(given[1], state, i)
        state[block.PV_KWH + i] += span_h * made_kw[0]
        scaled = for_span(span_h, block.plant_of(state, i), buses_of(operation, False, made_kw), grid)
        supply, state[_BOUGHT + i], state[_SHED + i] = begin_span(
            rules, terms, scaled, span_h * given[0], state[STORED + i]
        )
        state[NET + i], state[DC + i], state[CAN_CHARGE + i], state[CAN_INVERT + i], state[LACKING + i] = supply
    for i in range(lanes):
        span_h, grid = _connection(terms, when, connected, state, i)
        plant, _, grid = for_span(span_h, block.plant_of(state, i), Buses(0.0, 0.0, 0.0, 0.0, 0.0), grid)
        begun = (block.supply_of(state, i), connected * state[_BOUGHT + i], state[_SHED + i])
        span = end_span(rules, plant, begun, terms.exports * grid.limit_kw, (state[STORED + i], state[ON + i]))
        state[_MONTH_KW + i] = _higher_kw(state[_MONTH_KW + i], span.import_kw, when[0])
        critical_kw = _critical_unmet_kw(terms, span, span_h * given[0])
        _add_up(span, rule.drawn_kwh(rules, span.hour.discharge_kw), critical_kw, span_h, when, state, i)


@formula
def _deferring_span(
    rules: Rules,
    terms: GridRules,
    scaled: tuple[Plant, Buses, Connection],
    load_kw: float,
    before: tuple[float, float, float],
    due: tuple[float, float, float],
) -> tuple[Span, float]:
    """As `hour.run_deferring_hour`."""
    moved_kw = -min(before[2], due[0])
    span = run_span(rules, terms, scaled, load_kw + moved_kw, before[:2])
    early_kw = rule.early_work_kw(rules, scaled[0], span.supply, span.hour, before[2], due)
    if early_kw > TINY_KW and not span.hour.unmet_kw:
        busier = run_span(rules, terms, scaled, load_kw + moved_kw + early_kw, before[:2])
        if not busier.hour.generator_on:
            return busier, moved_kw + early_kw
    return span, moved_kw


@routine
def _detailed_span(
    rules: Rules,
    operation: OperatingRules,
    terms: GridRules,
    given: tuple[float, tuple[float, ...], tuple[float, float, float]],
    when: When,
    state: Array,
    i: int,
    row: Array,
) -> None:
    """One design, with deferrable loads. Its span is added to the hour's `row` of the trace, if that has room."""
    (span_h, grid), made_kw = _connection(terms, when, when[2], state, i), block.outputs_kw(given[1], state, i)
    scaled = for_span(span_h, block.plant_of(state, i), buses_of(operation, False, made_kw), grid)
    before, due = (state[STORED + i], state[ON + i], state[AHEAD + i]), given[2]
    load_kw, due = span_h * given[0], (span_h * due[0], due[1], span_h * due[2])
    span, moved_kw = _deferring_span(rules, terms, scaled, load_kw, before, due)
    hour, critical_kw = span.hour, _critical_unmet_kw(terms, span, load_kw)
    _add_up(span, rule.drawn_kwh(rules, hour.discharge_kw), critical_kw, span_h, when, state, i)
    state[_MONTH_KW + i] = _higher_kw(state[_MONTH_KW + i], span.import_kw, when[0])
    state[AHEAD + i] += moved_kw
    state[block.PV_KWH + i] += span_h * made_kw[0]
    if len(row):
        reason = max(row[_REASON], hour.generator_on * block.reason_to_run(scaled[0], span.supply, before[0]))
        flows = (*hour[:6], span_h * hour.generator_on, 0.0, moved_kw, 0.0, span.shortage_kw, 0.0)
        for column, value in enumerate((*flows, *made_kw, span.import_kw, span.export_kw, critical_kw)):
            row[column] += span_h * value if len(flows) <= column < len(flows) + len(made_kw) else value
        row[_STATES[0]], row[_STATES[1]], row[_REASON] = hour.stored_kwh, scaled[0].capacity_kwh, reason


@routine
def run_day(
    rules: Rules,
    operation: OperatingRules,
    terms: GridRules,
    day: tuple[Array, Array, Array, block.OwnWeather, int],
    year: tuple[float, float],
    strategies: Array,
    state: Array,
    trace: Array,
) -> None:
    """`day` has its series, deferrable loads and grid's hours; then any own weather, and its first hour in that.

    `year` has the demand's level, and 1 if a grid is there. `trace` has a row for each hour, of zeros, or no rows.
    """
    (series, deferrable, hours, own, first), (demand, is_there), count = day, year, strategies.shape[1]
    terms, lanes = GridRules(*terms[:3], demand * terms.critical_kwh), -(-count // VECTOR) * VECTOR
    for row in range(4):
        for i in range(count):
            state[_USES + row * BLOCK + i] = strategies[_FIRST_ROW + row, i]
    for now in range(24):
        block.own_hour(own, first + now, state, 0, count)
        share_on, given = (
            is_there * hours[now, SHARE_ON],
            (demand * series[now, 0], block.yields_per_kw((), (series, now))),
        )
        for place in range(2 if 0 < share_on < 1 else 1):
            connected = share_on == 1 or (share_on > 0 and place == hours[now, CUT_COMES_FIRST])
            span_h = share_on if connected else 1 - share_on
            when = (span_h, 1.0 - place, 1.0 * connected, hours[now, IS_PEAK], hours[now, IS_OFF_PEAK])
            spanned = Rules(rules.one_way, 1.0 if place else rules.kept_per_hour, *rules[2:])  # once in the hour
            if len(trace) or len(deferrable):
                due = (
                    (deferrable[now, 0], deferrable[now, 1], deferrable[now, 2]) if len(deferrable) else (0.0, 0.0, 0.0)
                )
                detail = (*given, (demand * due[0], demand * due[1], demand * due[2]))
                for i in range(count):
                    _detailed_span(
                        spanned, operation, terms, detail, when, state, i, trace[now] if len(trace) else state[:0]
                    )
            elif connected:
                _block_span(spanned, operation, terms, given, when, 1.0, state, lanes)
            elif not share_on:  # a copy of the loop for a whole hour with no grid, which needs least
                _block_span(rules, operation, terms, given, (1.0, 1.0, 0.0, 0.0, 0.0), 0.0, state, lanes)
            else:
                _block_span(spanned, operation, terms, given, when, 0.0, state, lanes)
    for i in range(count if hours[23, ENDS_MONTH] else 0):
        state[_BILLED + i], state[_MONTH_KW + i] = state[_BILLED + i] + state[_MONTH_KW + i], 0.0

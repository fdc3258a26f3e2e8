"""Choose the network, and check it by exact power flow over the whole year."""

import time
from dataclasses import dataclass, field

import numpy as np

from mgcore import progress
from mgcore.engine.ledger import Account, Energy, account_of, bought_once
from mgcore.engine.money import annuity_factor
from mgcore.engine.results import Sizes
from mgcore.errors import InputError
from mgcore.hours import Array
from mgcore.inputs.checks import data_notes, input_warnings
from mgcore.inputs.village import with_wires_built
from mgcore.language import advice, joined, msg
from mgcore.project import Project, keys
from mgcore.project.fields import ASSUMED
from mgcore.project.network import Cable
from mgcore.project.parts import PARTS
from mgcore.studies.network.layout import Feed, Feeds, Flow, Layout
from mgcore.studies.network.plants import Plant, Plants
from mgcore.studies.network.program import NetworkProgram
from mgcore.studies.scope import WORTH, left_out_notes, own_design

# The released keys of `Scheme.costs`. Charts and tables take their labels from `reports.labels.FLOWS`.
COST_KEYS = {part.name: part.label for part in PARTS} | {
    "converter": "Converter",
    "lines": "Lines",
    "further_plants": "Running further plants",
}
MOST_TRIES = 8
MOST_GROWTH = 100
_SIZING = msg("Sizing a plant for each village")
ILLUSTRATION = msg("These villages are assumed: nobody entered them. The result is an illustration, not a finding.")


@dataclass(frozen=True)
class BuiltLine:
    start: str
    end: str
    length_km: float
    cable_mm2: float
    cost: float


@dataclass(frozen=True, eq=False)
class Scheme:
    npc: float
    costs: dict[str, float]
    plants: dict[str, Plant]  # by the village that has it
    lines: list[BuiltLine]
    feeds: Feeds = field(repr=False)
    flow: Flow = field(repr=False)
    account: Account = field(repr=False)

    @property
    def cables(self) -> dict[int, Cable]:
        """By the village that the line feeds."""
        return {at: feed.cable for at, feed in self.feeds.items()}


@dataclass(frozen=True, eq=False)
class NetworkStudy:
    npc: float
    separate_npc: float
    min_voltage_pu: float  # by exact power flow, over the year
    connected: list[str]  # every village that a line touches
    loss_fraction: float
    demand_headroom: float | None  # how much more demand the lines can carry within their limits
    why_apart: dict[str, str]  # "voltage", "current" or "cost", by the smaller village of each line that is not built
    best: Scheme
    separate: Scheme
    tries: int
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    layout: Layout = field(repr=False)
    recommended_npc: float = np.nan
    project_npc: float | None = None  # its own design in its own village, and the best plant in each other
    most_loading: float = 0  # the highest current, over its cable's rating
    limited_by: str = ""  # "voltage" or "current", as demand grows
    design: Sizes | None = None  # the project's


def villages_are_assumed(project: Project) -> bool:
    """Whether the villages are the two neighbours that format 1 fills in."""
    return keys.source_of(project, "network.villages").startswith(ASSUMED)


def network(project: Project, design: Sizes | None = None) -> NetworkStudy:
    """Choose the lines and the plants, and compare them with `design` (by default the project's design)."""
    project = with_wires_built(project)
    layout, own = Layout(project), own_design(project, design)
    plants, alone = Plants(layout), layout.flow({})
    sized = {at: plants.best(at, [at], layout.load_kw[at]) for at in progress.track(range(len(layout.names)), _SIZING)}
    as_it_is = None
    if own and layout.own is not None:
        kept = plants.given(layout.own, [layout.own], layout.load_kw[layout.own], own.design)
        as_it_is = scheme_of(layout, sized | {layout.own: kept}, {}, alone) if kept.holds else None
        if kept.holds and sized[layout.own].npc > (1 - WORTH) * kept.npc:
            sized[layout.own] = kept
    best = separate = scheme_of(layout, sized, {}, alone)
    tries, finished = 0, True
    if layout.parent:
        feeds, flow, tries, finished = _lines(layout, plants, np.array([plant.npc for plant in sized.values()]))
        linked = {at: plants.best(at, fed, flow.supplied_kw[at]) for at, fed in layout.fed_by(feeds).items() if fed[1:]}
        linked = {at: linked.get(at, sized[at]) for at in flow.supplied_kw}
        best = min(separate, scheme_of(layout, linked, feeds, flow), key=lambda scheme: scheme.npc)
    notes = (
        *([ILLUSTRATION] if villages_are_assumed(project) else []),
        *data_notes(project),
        *left_out_notes(project, "network"),
        msg(
            "The running costs of each additional plant, the cables' current ratings, the power factor and any cost "
            "curve for PV are assumed, unless the project gives its own."
        ),
    )
    late = joined(
        msg("The search reached its time limit, so a cheaper network may exist."), advice("Raise network.time_limit_s.")
    )
    touched, (headroom, limited_by) = (
        {name for line in best.lines for name in (line.start, line.end)},
        _headroom(layout, best),
    )
    return NetworkStudy(
        npc=best.npc,
        separate_npc=separate.npc,
        min_voltage_pu=float(best.flow.voltage_pu.min()),
        connected=[village.name for village in project.network.villages if village.name in touched],
        loss_fraction=max(0.0, 1 - float(layout.load_kw.sum() / np.sum([*best.flow.supplied_kw.values()]))),
        demand_headroom=headroom,
        why_apart=dict(_why_apart(layout, at) for at in sorted(layout.parent) if not is_built(layout, best.feeds, at)),
        best=best,
        separate=separate,
        tries=tries,
        warnings=(*([] if finished else [late]), *input_warnings(project), *notes),
        notes=notes,
        layout=layout,
        recommended_npc=best.npc,
        project_npc=as_it_is.npc if as_it_is else None,
        most_loading=float(best.flow.loading.max()),
        limited_by=limited_by,
        design=own.design if own else None,
    )


def _lines(layout: Layout, plants: Plants, apart: Array) -> tuple[Feeds, Flow, int, bool]:
    """The program's choice that passes the exact flow, the tries that it took, and whether the time sufficed."""
    network, finance = layout.network, layout.project.finance
    for_a_plant = network.further_plant_per_year * annuity_factor(finance.real_rate, finance.years)
    program, share = NetworkProgram(layout, plants, apart, for_a_plant), 1.0
    deadline = time.monotonic() + network.time_limit_s
    for tries in range(1, MOST_TRIES + 1):
        progress.report(msg("Choosing lines and cables"), 1 - 0.5**tries)
        feeds, finished = program.solve(deadline - time.monotonic())
        if not (flow := layout.flow(feeds)).broken_limit(network.voltage_limit):
            return feeds, flow, tries, finished
        # At first only the hour is added. If that is not enough, the linear model is too kind.
        strain = flow.strain(network.voltage_limit).max(axis=0)
        share *= max(0.8, 0.995 / strain.max()) if tries > 2 else 1
        program.limit(int(strain.argmax()), share)
    return {}, layout.flow({}), tries, finished


def scheme_of(layout: Layout, sized: dict[int, Plant], feeds: Feeds, flow: Flow) -> Scheme:
    """These plants and lines, with their costs. Lines last the project's life, and need no maintenance."""
    names, further = layout.names, len(sized) - 1
    lines = [
        BuiltLine(names[parent], names[at], km, cable.area_mm2, layout.line_cost(cable, km))
        for at, (parent, km, cable) in sorted(feeds.items())
    ]
    ledgers = {names[at]: plant.books[0] for at, plant in sized.items()}
    for line in lines:
        place = msg("{start} to {end}, {size} mm²", start=line.start, end=line.end, size=float(line.cable_mm2))
        ledgers[place] = bought_once(("lines",), line.length_km, line.cost)
    ledgers[""] = bought_once(("further_plants",), 0, 0, upkeep=further * layout.network.further_plant_per_year)
    energy = Energy(*np.sum([plant.books[1] for plant in sized.values()], axis=0))
    account = account_of(layout.project.finance, ledgers, energy)
    by_part = {part: float(np.sum(account.costs.get(part, 0))) for part in COST_KEYS}
    costs = {COST_KEYS[part]: cost for part, cost in by_part.items() if cost or part in ("pv", "battery", "lines")}
    return Scheme(account.npc, costs, {names[at]: plant for at, plant in sized.items()}, lines, feeds, flow, account)


def account_in(project: Project, study: NetworkStudy) -> Account:
    """The recommended plants and lines, at this project's prices and demand."""
    layout, best = Layout(project), study.best
    plants, flow = Plants(layout), layout.flow(best.feeds)
    if np.isnan(flow.voltage_pu).any():
        raise InputError(msg("The lines between the villages cannot carry this demand."))
    sized = {
        at: plants.given(at, fed, flow.supplied_kw[at], best.plants[layout.names[at]].design)
        for at, fed in layout.fed_by(best.feeds).items()
    }
    return scheme_of(layout, sized, best.feeds, flow).account


def is_built(layout: Layout, feeds: Feeds, village: int) -> Feed | None:
    """The line between a village and its parent in the layout, whichever way it carries power."""
    ends = {village, layout.parent[village]}
    return next((feed for at, feed in feeds.items() if {at, feed.parent} == ends), None)


def _why_apart(layout: Layout, village: int) -> tuple[str, str]:
    smaller, larger = sorted((village, layout.parent[village]), key=lambda at: layout.shares[at])
    thickest = max(layout.network.cables, key=lambda cable: cable.conductance)
    flow = layout.flow({smaller: Feed(larger, layout.length_km[village], thickest)})
    return layout.names[smaller], flow.broken_limit(layout.network.voltage_limit) or "cost"


def _headroom(layout: Layout, scheme: Scheme) -> tuple[float | None, str]:
    """The share by which the demand can grow within the lines' limits, and the limit that is reached first."""
    if not scheme.feeds:
        return None, ""
    worst_hours = np.unique(
        [values.argsort(axis=1)[:, :5] for values in (scheme.flow.voltage_pu, -scheme.flow.loading)]
    )
    low, high, limit = 1.0, 1.0 + MOST_GROWTH, "voltage"
    for _ in range(30):
        middle = (low * high) ** 0.5
        broken = layout.flow(scheme.feeds, middle * layout.load_kw[:, worst_hours]).broken_limit(
            layout.network.voltage_limit
        )
        low, high, limit = (low, middle, broken) if broken else (middle, high, limit)
    return low - 1, limit

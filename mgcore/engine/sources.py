"""The table of sources as the kernels take it, and what the sources bring to each bus."""

from collections.abc import Callable
from pkgutil import resolve_name
from typing import Any, NamedTuple

import numpy as np

from mgcore.compiled import formula, inlined, kernel
from mgcore.engine.hour import TINY_KW, Buses
from mgcore.hours import Array
from mgcore.project import Project, keys
from mgcore.project.parts import SOURCE_ROWS, SOURCES

# Known when a kernel is compiled, so that its sums over the sources lose every term that is always zero.
COUNT, ROWS = len(SOURCES), tuple(SOURCE_ROWS)
USUALLY_ON_DC = tuple(source.bus == "dc" for source in SOURCES.values())
FORMS_GRID = tuple(source.forms_grid for source in SOURCES.values())
IS_LIMITED = tuple(bool(source.part_load) for source in SOURCES.values())
_HAS_RESERVE = tuple(bool(source.reserve_key) for source in SOURCES.values())
COLUMNS = tuple(f"{name}_kw" for name in SOURCES)
_CURVE_STEPS = 1000


class OperatingRules(NamedTuple):
    """What real plants add to the papers' `Rules`. Each tuple has an entry for each source."""

    load_reserve: float
    reserve: tuple[float, ...]  # as a share of its output
    on_ac: tuple[float, ...]  # 1 or 0
    needs_former: float  # with no battery, a generator holds the frequency
    pv_most: float  # what its controllers or inverters pass, for each kW of PV

    @property
    def keeps_reserve(self) -> bool:
        return bool(self.load_reserve or any(self.reserve))


def operating_rules_of(project: Project) -> OperatingRules:
    reserve = (keys.value_of(project, each.reserve_key) if each.reserve_key else 0.0 for each in SOURCES.values())
    # A source that is always on the AC bus must not slow down a project that does without it.
    counts = {name: source.bus == "dc" or project.allows(name) for name, source in SOURCES.items()}
    on_ac = (float(project.bus_of(name) == "ac" and counts[name]) for name in SOURCES)
    dispatch, pv_most = project.dispatch, project.pv.link.most_per_kw
    return OperatingRules(dispatch.reserve_load, (*reserve,), (*on_ac,), float(dispatch.needs_grid_former), pv_most)


def link_efficiencies(project: Project) -> Array:
    """For each source, the share of its output that reaches its bus."""
    rectified = [source.makes_ac and project.bus_of(name) == "dc" for name, source in SOURCES.items()]
    return np.append(project.pv.link.efficiency, np.where(rectified[1:], project.converter.rectifier_efficiency, 1))


def part_load_curves(project: Project) -> Array:
    """A row for each source: the share of its size below which it stops, then its output at even steps to 1."""
    curves, shares = np.zeros((COUNT, _CURVE_STEPS + 2)), np.linspace(0, 1, _CURVE_STEPS + 1)
    for curve, (name, source) in zip(curves, SOURCES.items(), strict=True):
        if source.part_load and project.has_resource(name):
            curve[0], curve[1:] = resolve_name(source.part_load)(project, shares)
    return curves


@inlined
def part_load_kw(curve: Array, available_kw: float, size_kw: float) -> float:
    """The output of a source whose supply is limited, by its row of `part_load_curves`."""
    share = min(1.0, available_kw / max(TINY_KW, size_kw))
    step = min(int(share * _CURVE_STEPS), _CURVE_STEPS - 1)
    output = curve[1 + step] + (share * _CURVE_STEPS - step) * (curve[2 + step] - curve[1 + step])
    return size_kw * output if share >= curve[0] - 1e-12 else 0.0


@kernel
def part_load_table(curve: Array, available_kw: Array, sizes_kw: Array) -> Array:
    """`part_load_kw`, by day and then by size."""
    table = np.empty((len(available_kw), len(sizes_kw)))
    for day, design in np.ndindex(table.shape):
        table[day, design] = part_load_kw(curve, available_kw[day], sizes_kw[design])
    return table


@formula
def _with_source(buses: Buses, source: int, given: tuple[OperatingRules, bool, Any]) -> Buses:
    operation, all_on_dc, output_kw = given[0], given[1], given[2][source]
    ac_kw = (0.0 if all_on_dc else operation.on_ac[source]) * output_kw
    dc_kw = (1.0 if USUALLY_ON_DC[source] or not all_on_dc else 0.0) * (output_kw - ac_kw)
    share = operation.reserve[source] if _HAS_RESERVE[source] else 0.0
    reserves_kw = (buses.dc_reserve_kw + share * dc_kw, buses.ac_reserve_kw + share * ac_kw)
    return Buses(buses.dc_kw + dc_kw, buses.ac_kw + ac_kw, reserves_kw[0], reserves_kw[1], operation.load_reserve)


def over_sources(step: Callable[..., Any], count: int = COUNT) -> Any:
    """A rule `(total, given)` that does `total = step(total, source, given)` for each source.

    It has no loop of its own. With one, the compiler would take a loop over designs one design at a time.
    """
    if not count:
        return inlined(lambda total, given: total)
    earlier, source = over_sources(step, count - 1), count - 1
    return inlined(lambda total, given: step(earlier(total, given), source, given))


_with_sources = over_sources(_with_source)


@formula
def buses_of(operation: OperatingRules, all_on_dc: bool, outputs_kw: tuple[float, ...] | Array) -> Buses:
    """From each source's kW. If `all_on_dc` is a constant, the compiler drops all that concerns the AC bus."""
    return _with_sources(Buses(0.0, 0.0, 0.0, 0.0, 0.0), (operation, all_on_dc, outputs_kw))

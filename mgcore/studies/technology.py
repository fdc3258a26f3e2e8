"""Which technology, and which way of running it? (Nair, sections 6.2.1 and 6.2.2)"""

from collections.abc import Collection
from dataclasses import dataclass
from functools import reduce
from itertools import product
from typing import Any

from mgcore import words
from mgcore.engine.evaluator import Evaluator
from mgcore.engine.simulation import Simulation
from mgcore.errors import InputError, NoFeasibleDesignError, suggestion
from mgcore.language import deferred, joined, msg
from mgcore.progress import track
from mgcore.project import Project, bundled
from mgcore.project.parts import PART_BY_NAME, SOURCES, SWITCHABLE
from mgcore.project.technology import RIVER_SYSTEMS, STRATEGIES
from mgcore.studies.case import run_case

MAX_OPTIONS = 150
PRODUCT_LISTS = {"battery": "batteries", "generator": "generators", "wind": "turbines"}


@dataclass(frozen=True, eq=False)
class Option:
    label: str
    parts: tuple[str, ...]  # those that it may use
    settings: dict[str, Any]
    result: Simulation

    @property
    def unused(self) -> list[str]:
        return [part for part in self.parts if not getattr(self.result.design, PART_BY_NAME[part].size_key)]

    def to_dict(self) -> dict[str, Any]:
        return {"label": self.label, "settings": self.settings, **self.result.to_dict()}


@dataclass(frozen=True)
class Comparison:
    rows: list[Option]  # best first
    infeasible: dict[str, str]  # the reason, by label

    @property
    def distinct(self) -> list[Option]:
        """The rows, without those that turned out to be an earlier row's design."""
        firsts: dict[tuple, Option] = {}
        for row in self.rows:
            firsts.setdefault((row.result.design, row.result.npc), row)
        return list(firsts.values())


def compare(project: Project) -> Comparison:
    """Size every combination in [compare], all scored against the project's own generator."""
    baseline = Evaluator(project).baseline
    rows, infeasible = [], {}
    for label, (parts, settings) in track(combinations(project).items(), msg("Sizing each option")):
        if lacking := [part for part in parts if not project.has_resource(part)]:
            infeasible[label] = SOURCES[lacking[0]].if_absent
            continue
        case = run_case(project, settings, limits=only(project, parts), baseline=baseline)
        if case.result:
            rows.append(Option(label, parts, settings, case.result))
        else:
            infeasible[label] = case.reason
    if not rows:
        label, reason = next(iter(infeasible.items()))
        raise NoFeasibleDesignError(
            joined(
                msg("None of the options has a design that meets the limits."),
                msg("{label}: {value}", label=label, value=deferred(reason)),
            )
        )
    return Comparison(sorted(rows, key=lambda row: (row.result.objective, len(row.parts))), infeasible)


def only(project: Project, parts: Collection[str]) -> dict[str, Any]:
    """Settings that allow these parts, even where the project rules them out, and no others."""
    settings: dict[str, Any] = {f"{part}.enabled": part in parts for part in SWITCHABLE}
    for part in parts:
        key = PART_BY_NAME[part].size_key
        if getattr(project.sizing, key) == (0, 0):
            settings[f"sizing.{key}"] = None
    if project.design.generator_kw == 0:
        settings["design.generator_kw"] = None
    if all(part == "generator" or (part in SOURCES and SOURCES[part].bus == "ac") for part in parts):
        settings["sizing.converter_kw"] = (0, 0)
    elif project.design.converter_kw == 0:
        settings["design.converter_kw"] = None
    return settings


def usual_products(project: Project, part: str) -> tuple[str, ...]:
    own = [*getattr(project.catalogue, part), getattr(project, part).type]
    return tuple(dict.fromkeys([*project.defaults.offered(part), *own]))


def products_to_compare(project: Project, part: str) -> tuple[str, ...]:
    known = project.products(part)
    chosen = getattr(project.compare, PRODUCT_LISTS[part]) or usual_products(project, part)
    for name in chosen:
        if name not in known:
            raise InputError(
                joined(
                    msg(
                        '{key} has "{name}", which is not in the catalogue.',
                        key=f"compare.{PRODUCT_LISTS[part]}",
                        name=name,
                    ),
                    suggestion(name, known),
                )
            )
    return chosen


def combinations(project: Project) -> dict[str, tuple[tuple[str, ...], dict[str, Any]]]:
    """Each option's parts and settings, by label. A choice that cannot matter makes no extra option."""
    options: dict[str, tuple[tuple[str, ...], dict[str, Any]]] = {}
    products = {part: products_to_compare(project, part) for part in PRODUCT_LISTS}
    systems = project.compare.systems
    if project.allows("hydro") and not RIVER_SYSTEMS.keys() & systems:
        systems += tuple(RIVER_SYSTEMS)
    for system in systems:
        parts = tuple(system.split("+"))
        varied = [part for part in parts if part in products]
        for names in product(*(products[part] for part in varied)):
            chosen = dict(zip(varied, names, strict=True))
            shown = {part: name for part, name in chosen.items() if part != "wind" or len(products[part]) > 1}
            labels = [
                product_name(part, shown[part]) if part in shown else deferred(PART_BY_NAME[part].label)
                for part in parts
            ]
            for way, settings in _ways_to_run(project, parts).items():
                name = _option_label(labels, way)
                while name in options:  # two products of the user's own may share a name
                    name = msg("{option}′", option=name)
                options[name] = (parts, {f"{part}.type": item for part, item in chosen.items()} | settings)
            if len(options) > MAX_OPTIONS:
                raise InputError(
                    msg(
                        "These choices make more than {most} options. "
                        "Choose fewer systems, products or strategies to compare.",
                        most=MAX_OPTIONS,
                    )
                )
    return options


def product_name(part: str, name: str) -> str:
    """The catalogue's label as a message, or the name that the user gave to a product of their own."""
    return name if (label := bundled.catalogue_label(part, name)) == name else deferred(label)


def _option_label(components: list[str], way: str) -> str:
    if components[1:]:
        system = reduce(lambda first, second: msg("{first} + {second}", first=first, second=second), components)
    else:
        system = msg("{component} alone", component=components[0])
    return msg("{system} ({strategy})", system=system, strategy=way) if way else system


def _ways_to_run(project: Project, parts: tuple[str, ...]) -> dict[str, dict[str, Any]]:
    ways: dict[str, dict[str, Any]] = {}
    for strategy in project.compare.strategies:
        charging, _, replace_by = strategy.rpartition("-")
        if "battery" not in parts or strategy == "project":
            ways[""] = {}
        elif strategy == "cycle-charging":
            filling: dict[str, Any] = {"dispatch.strategy": strategy, "dispatch.generator_charges_battery": True}
            ways |= {msg("cycle charging"): filling} if "generator" in parts else {"": {}}
        elif "generator" in parts:
            ways[words.lower_first(deferred(STRATEGIES[strategy]))] = {
                "dispatch.strategy": "load-following",
                "dispatch.generator_charges_battery": charging == "charge",
                "battery.replace_by": replace_by,
            }
        else:
            way = msg("replaced by age") if replace_by == "calendar" else msg("replaced by cycles")
            ways[way] = {"battery.replace_by": replace_by}
    return ways

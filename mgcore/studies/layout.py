"""Where do the poles stand, which cables join them, and what does that cost?"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mgcore import words
from mgcore.inputs.village import buildings_of, counted_kinds, losses_of, scheme_for, straight_scheme_for
from mgcore.language import advice, joined, msg, msg_n
from mgcore.project import Project
from mgcore.project.layout import KINDS, Buildings, Layout
from mgcore.wires.scheme import Scheme

CONNECTED, HOME_SYSTEM, TOO_FAR, LEFT_OUT = "connected", "solar home system", "beyond reach", "left out"
_ONLY_THE_MAP = msg(
    "The layout takes account only of the roads and obstacles on the map. "
    "It ignores slopes, trees and the width of a road."
)
LINE_ITEM = msg("Line")
_PHASES = np.array(["L1", "L2", "L3", "all"], object)


class Quantity(NamedTuple):
    item: str
    specification: str
    quantity: float
    unit: str
    cost: float


@dataclass(frozen=True, eq=False)
class LayoutStudy:
    cost: float
    cost_by_item: dict[str, float]
    connections: int
    line_m: float
    drop_m: float
    feeders: int
    worst_voltage_drop: float
    line_losses: float
    losses: float  # with meters and theft
    beside_roads_m: float | None  # None with no roads
    straight_cost: float | None  # for the same customers. None with no roads and no obstacles
    plant: int
    poles: list[dict[str, Any]]
    lines: list[dict[str, Any]]
    buildings: list[dict[str, Any]]
    cost_by_connections: list[dict[str, float]]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    scheme: Scheme = field(repr=False)
    given: Buildings = field(repr=False)
    terms: Layout = field(repr=False)

    @property
    def connected_kinds(self) -> str:
        return "".join(kind for kind, on in zip(self.given.kinds, self.scheme.wiring.tree.connected, strict=True) if on)

    def count(self, status: str) -> int:
        return sum(building["status"] == status for building in self.buildings)


def layout(project: Project) -> LayoutStudy:
    """For the project's buildings; see `with_buildings`."""
    project.require_village(msg("Village layout"))
    given, (scheme, plane) = buildings_of(project), scheme_for(project)
    wiring, options, tree = scheme.wiring, scheme.options, scheme.wiring.tree
    (north, east), land = plane.degrees(tree.at), scheme.land
    lines = {
        "from": tree.parent,
        "to": np.arange(len(tree.at)),
        "cable_mm2": options.area_mm2[wiring.choice],
        "phases": np.where(options.three_phase[wiring.choice], 3, 1),
        "circuits": options.circuits[wiring.choice],
        "length_m": tree.length_m.round(2),
        "peak_a": wiring.peak.current_a.round(2),
        "most_a": options.most_a[wiring.choice].round(2),
    }
    marked = np.array([*given.kinds]) == "x"
    served = {
        "pole": tree.pole_of,
        "phase": _PHASES[wiring.phase],
        "drop_m": scheme.drop_m.round(2),
        "voltage_drop": wiring.drop.clip(0, 1).round(5),
    }
    buildings = {
        "latitude": given.latitude,
        "longitude": given.longitude,
        "kind": [KINDS[letter] for letter in given.kinds],
        "status": np.select([tree.connected, marked, scheme.worthwhile], [CONNECTED, LEFT_OUT, TOO_FAR], HOME_SYSTEM),
    } | {name: np.where(tree.connected, values.astype(object), np.array(None)) for name, values in served.items()}
    notes = (
        *[msg("The buildings are synthetic, so the pages Funding and Sizing do not use this layout.")]
        * given.synthetic,
        *(record.note for record in (given, project.layout.terrain) if record and record.note),
        msg("Prices and limits are assumed, except where given."),
        _ONLY_THE_MAP if land else msg("Lines run straight: the layout ignores roads, rivers and slopes."),
    )
    study = LayoutStudy(
        cost=sum(scheme.costs.values()),
        cost_by_item=scheme.costs,
        connections=int(tree.connected.sum()),
        line_m=float(tree.length_m.sum()),
        drop_m=float(scheme.drop_m.sum()),
        feeders=int(lines["circuits"][1:][tree.parent[1:] == 0].sum()),
        worst_voltage_drop=min(1.0, float(wiring.drop.max())),
        line_losses=scheme.line_losses,
        losses=losses_of(scheme, project.layout),
        beside_roads_m=land.beside_roads_m(tree) if land and not land.roads.is_empty else None,
        straight_cost=sum(straight_scheme_for(project).costs.values()) if land else None,
        plant=0,
        poles=pd.DataFrame({"latitude": north, "longitude": east}).to_dict("records"),
        lines=pd.DataFrame(lines).iloc[1:].to_dict("records"),
        buildings=pd.DataFrame({name: pd.Series(each, dtype=object) for name, each in buildings.items()}).to_dict(
            "records"
        ),
        cost_by_connections=[
            {"connections": n, "cost": cost} for n, cost in sorted(scheme.cost_by_connections.items())
        ],
        warnings=(),
        notes=notes,
        scheme=scheme,
        given=given,
        terms=project.layout,
    )
    return replace(study, warnings=(*_warnings(project, study), *notes))


def cable_name(line: dict[str, Any]) -> str:
    area = float(line["cable_mm2"])
    if line["circuits"] > 1:  # only three-phase lines have several
        return msg("{circuits} × {area} mm², three-phase", circuits=line["circuits"], area=area)
    return (
        msg("{area} mm², three-phase", area=area) if line["phases"] == 3 else msg("{area} mm², single-phase", area=area)
    )


def by_cable(study: LayoutStudy) -> dict[str, list[dict[str, Any]]]:
    """The lines, from the weakest kind to the strongest."""
    found: dict[str, list[dict[str, Any]]] = {}
    for line in sorted(study.lines, key=lambda line: (line["phases"], line["circuits"] * line["cable_mm2"])):
        found.setdefault(cable_name(line), []).append(line)
    return found


def quantities(study: LayoutStudy) -> list[Quantity]:
    costs, wiring = study.cost_by_item, study.scheme.wiring
    length_m, price = wiring.tree.length_m, study.scheme.options.cost_per_m[wiring.choice]
    ends = {name: [line["to"] for line in lines] for name, lines in by_cable(study).items()}
    spans = msg("For spans of up to {length}", length=words.amount(length_m.max(), "m", 2))
    return [
        Quantity(msg("Poles"), spans, len(study.poles), "each", costs["Poles"]),
        *(
            Quantity(LINE_ITEM, name, float(length_m[to].sum()), "m", float(length_m[to] @ price[to]))
            for name, to in ends.items()
        ),
        Quantity(msg("Service drops"), msg("From a pole to each building"), study.drop_m, "m", costs["Service drops"]),
        Quantity(
            msg("Meters and house wiring"),
            msg("One for each connection"),
            study.connections,
            "each",
            costs["Meters and house wiring"],
        ),
    ]


def counts_differ(project: Project, study: LayoutStudy) -> bool:
    """Whether the plant is sized for other customers than the layout connects."""
    counted = counted_kinds(project.load)
    return bool(counted) and not study.given.synthetic and sorted(counted) != sorted(study.connected_kinds)


def _warnings(project: Project, study: LayoutStudy) -> Iterator[str]:
    scheme, terms = study.scheme, project.layout
    if terms.terrain and not scheme.land:
        yield msg("The project's roads and obstacles are far from its buildings, so they were not used.")
    if scheme.cut_off.any():
        yield joined(
            msg(
                "Buildings that are inside an obstacle, or cut off by one, are not connected: {count}.",
                count=words.fixed(scheme.cut_off.sum()),
            ),
            msg("Lines cross an obstacle only where the map has a bridge."),
            advice("Add a bridge to the map where a line may cross."),
        )
    if (far := scheme.worthwhile & ~scheme.wiring.tree.connected & ~scheme.cut_off).any():
        away_km = abs(scheme.homes[far] - scheme.wiring.tree.at[0]) / 1000
        yield joined(
            msg_n(
                "Low voltage cannot reach {n} building within the limits. It is {distance} from the plant "
                "and uses {energy} per day.",
                "Low voltage cannot reach {n} buildings within the limits. They are up to {distance} from the plant "
                "and use {energy} per day.",
                int(far.sum()),
                distance=words.amount(away_km.max(), "km", 2),
                energy=words.amount(scheme.demand.mean_kw[far].sum(), "kWh"),
            ),
            msg(
                "Supply there needs a second plant, or a medium-voltage line and a transformer. "
                "Neither is included in this cost."
            ),
        )
    if not terms.voltage_limits and (
        study.worst_voltage_drop > terms.max_voltage_drop
        or any(line["peak_a"] > line["most_a"] for line in study.lines)
    ):
        yield msg("This layout breaks the limits on voltage or current, which are turned off. It must not be built.")
    if counts_differ(project, study):
        counted = len(counted_kinds(project.load))
        yield joined(
            msg_n("The layout connects {n} building.", "The layout connects {n} buildings.", study.connections),
            msg("But the plant is sized for other kinds of customer.")
            if counted == study.connections
            else msg_n(
                "But the plant is sized for {n} customer.", "But the plant is sized for {n} customers.", counted
            ),
            advice("Set the customers from the buildings, on the page Village layout."),
        )

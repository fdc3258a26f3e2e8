"""A network of villages, in sentences and tables."""

import pandas as pd

from mgcore import words
from mgcore.hours import by_day
from mgcore.project import Project
from mgcore.project.parts import PARTS
from mgcore.studies.network.study import MOST_GROWTH, NetworkStudy

_REASONS = {
    "cost": "a line would cost more than it saves",
    "voltage": "even the thickest cable would let the voltage fall too far",
    "current": "even the thickest cable would overheat",
}


def _reasons(study: NetworkStudy) -> str:
    by_reason = {
        text: [name for name, why in study.why_apart.items() if why == reason] for reason, text in _REASONS.items()
    }
    return " ".join(f"For {words.listing(names)}, {text}." for text, names in by_reason.items() if names)


def verdict(project: Project, study: NetworkStudy) -> str:
    currency, lines, plants, layout = project.finance.currency, study.best.lines, study.best.plants, study.layout
    own = layout.names[layout.own or 0]
    kept = study.project_npc is not None and study.separate.plants[own].design == study.design
    apart = f"the project's design in {own} and a plant in each other village" if kept else "a plant in each"
    if not lines:
        opening = f"Build them apart. {_reasons(study)}" if layout.parent else "There is no line to choose."
        if kept and study.design:
            return f"{opening} Nothing to gain: {own} keeps the project's design ({study.design.describe()})."
        if study.project_npc is None:
            return f"{opening} That costs {words.amount(study.npc, currency)} over the project's life."
        saved = words.amount(study.project_npc - study.npc, currency)
        other = plants[own].design.describe()
        return f"{opening} On this page's terms, {other} in {own} saves {saved} against the project's design."
    names = words.listing(study.connected) if len(study.connected) <= 5 else f"{len(study.connected)} of the villages"
    sizes = words.listing([f"{size:g}" for size in sorted({line.cable_mm2 for line in lines})])
    feeding = [name for name in plants if name in study.connected]
    where = (
        f"plants in {words.listing(feeding)}"
        if feeding[1:]
        else f"one plant in {feeding[0]} ({plants[feeding[0]].design.describe()})"
    )
    saved = words.saving(study.separate_npc, study.npc, currency)
    return f"Connect {names} with {sizes} mm² cable, to {where}. That saves {saved} against {apart}."


def remarks(project: Project, study: NetworkStudy) -> str:
    if study.demand_headroom is None:
        return ""
    network = project.network
    growth = words.percent(study.demand_headroom, 0) if study.demand_headroom < 0.99 * MOST_GROWTH else "a hundredfold"
    return (
        f"The lowest voltage is {study.min_voltage_pu * network.voltage_v:,.0f} V, against a limit of "
        f"{(1 - network.voltage_limit) * network.voltage_v:,.0f} V, "
        f"and the highest current is {words.percent(study.most_loading, 0)} of its cable's rating. "
        f"The lines lose {words.percent(study.loss_fraction)} of the energy. "
        f"Demand can grow by {growth} before the {study.limited_by} meets its limit. {_reasons(study)}"
    ).strip()


def villages(project: Project, study: NetworkStudy) -> pd.DataFrame:
    fed = {line.end: line for line in study.best.lines}
    designs, rows = [plant.design for plant in study.best.plants.values()], []
    used = [
        part for part in PARTS if part.name != "converter" and any(getattr(each, part.size_key) for each in designs)
    ]
    for name, voltage_pu in zip(study.layout.names, study.best.flow.voltage_pu, strict=True):
        plant, line = study.best.plants.get(name), fed.get(name)
        rows.append(
            {
                "Village": name,
                "Supply": f"{words.amount(line.length_km, 'km')} of {line.cable_mm2:g} mm² from {line.start}"
                if line
                else "Its own plant",
                **{
                    f"{part.label} ({part.unit})": getattr(plant.design, part.size_key) if plant else 0.0
                    for part in used
                },
                "Lowest voltage (V)": project.network.voltage_v * voltage_pu.min(),
                "Unmet demand (%)": 100 * plant.unmet_fraction if plant else float("nan"),
            }
        )
    return pd.DataFrame(rows)


def costs(study: NetworkStudy) -> pd.DataFrame:
    schemes = {"Connected": study.best.costs} if study.best.lines else {}
    return pd.DataFrame(schemes | {"A plant in each": study.separate.costs}).T.fillna(0).rename_axis("Scheme")


def voltages(project: Project, study: NetworkStudy) -> pd.DataFrame:
    """The lowest of the year, for each hour of the day and each village that a line feeds."""
    lowest = {
        study.layout.names[at]: by_day(study.best.flow.voltage_pu[at]).min(axis=0) for at in sorted(study.best.feeds)
    }
    return (project.network.voltage_v * pd.DataFrame(lowest)).rename_axis("Hour")

"""A network of villages, in sentences and tables."""

import pandas as pd

from mgcore import words
from mgcore.hours import by_day
from mgcore.language import msg, say, tr
from mgcore.project import Project
from mgcore.project.parts import PARTS
from mgcore.reports.labels import FLOWS
from mgcore.reports.names import shown_name
from mgcore.studies.network.study import COST_KEYS, MOST_GROWTH, BuiltLine, NetworkStudy

# What rules out a line, for a cell of the table of savings.
OBSTACLES = {
    "voltage": msg("voltage", context="what rules out a line"),
    "current": msg("current", context="what rules out a line"),
    "cost": msg("cost", context="what rules out a line"),
}


def _reasons(study: NetworkStudy) -> list[str]:
    def names(reason: str) -> str:
        return words.listing([shown_name(name) for name, why in study.why_apart.items() if why == reason])

    sentences = {
        "cost": tr("For {villages}, a line would cost more than it saves.", villages=names("cost")),
        "voltage": tr(
            "For {villages}, the voltage drop would be too large even with the thickest cable.",
            villages=names("voltage"),
        ),
        "current": tr("For {villages}, even the thickest cable would overheat.", villages=names("current")),
    }
    return [sentence for reason, sentence in sentences.items() if names(reason)]


def _with_no_lines(study: NetworkStudy, own: str, kept: bool, currency: str) -> str:
    if study.layout.parent:
        opening = [tr("It is best to build a separate plant in each village."), *_reasons(study)]
    else:
        opening = [tr("There is only one village, so there is no line to choose.")]
    if kept and study.design:
        outcome = tr(
            "There is nothing to gain: {village} keeps the project's design ({design}).",
            village=own,
            design=study.design.describe(),
        )
    elif study.project_npc is None:
        outcome = tr("The lifetime cost (NPC) is {cost}.", cost=words.money(study.npc, currency))
    else:
        outcome = tr(
            "With the assumptions of this study, another design for {village} ({design}) saves {saving} compared "
            "with the project's design.",
            village=own,
            design=study.best.plants[own].design.describe(),
            saving=words.money(study.project_npc - study.npc, currency),
        )
    return " ".join([*opening, outcome])


def verdict(project: Project, study: NetworkStudy) -> str:
    currency, lines, plants, layout = project.finance.currency, study.best.lines, study.best.plants, study.layout
    own = layout.names[layout.own or 0]
    kept = study.project_npc is not None and study.separate.plants[own].design == study.design
    if not lines:
        return _with_no_lines(study, shown_name(own), kept, currency)
    sizes = words.listing([words.short(size, 6) for size in sorted({line.cable_mm2 for line in lines})])
    if len(study.connected) <= 5:
        link = tr(
            "It is best to link {villages} with cable of {sizes} mm².",
            villages=words.listing([*map(shown_name, study.connected)]),
            sizes=sizes,
        )
    else:
        link = tr(
            "It is best to link {number} of the villages with cable of {sizes} mm².",
            number=len(study.connected),
            sizes=sizes,
        )
    feeding = [name for name in plants if name in study.connected]
    if feeding[1:]:
        supply = tr("Plants in {villages} supply them.", villages=words.listing([*map(shown_name, feeding)]))
    else:
        supply = tr(
            "One plant in {village} ({design}) supplies them.",
            village=shown_name(feeding[0]),
            design=plants[feeding[0]].design.describe(),
        )
    saved = words.saving(study.separate_npc, study.npc, currency)
    if kept:
        gain = tr(
            "This saves {saving} compared with the project's design in {village} and a separate plant in each other "
            "village.",
            saving=saved,
            village=own,
        )
    else:
        gain = tr("This saves {saving} compared with a separate plant in each village.", saving=saved)
    return f"{link} {supply} {gain}"


def _headroom(growth: float, limited_by: str) -> str:
    if growth >= 0.99 * MOST_GROWTH:
        return tr("The demand can become {factor} times as large before the lines reach a limit.", factor=MOST_GROWTH)
    share = words.percent(growth, 0)
    if limited_by == "current":
        return tr("The demand can grow by {share} before the current reaches its limit.", share=share)
    return tr("The demand can grow by {share} before the voltage reaches its limit.", share=share)


def remarks(project: Project, study: NetworkStudy) -> str:
    if study.demand_headroom is None:
        return ""
    network = project.network
    lines = tr(
        "The lowest voltage is {lowest} V, and the limit is {limit} V. The highest current is {loading} of the "
        "cable's rating. The lines lose {loss} of the energy.",
        lowest=words.fixed(study.min_voltage_pu * network.voltage_v),
        limit=words.fixed((1 - network.voltage_limit) * network.voltage_v),
        loading=words.percent(study.most_loading, 0),
        loss=words.percent(study.loss_fraction),
    )
    return " ".join([lines, _headroom(study.demand_headroom, study.limited_by), *_reasons(study)])


def _supply(line: BuiltLine | None) -> str:
    if not line:
        return tr("Its own plant")
    return tr(
        "{length} of {size} mm² cable from {village}",
        length=words.amount(line.length_km, "km"),
        size=words.short(line.cable_mm2, 6),
        village=line.start,
    )


def villages(project: Project, study: NetworkStudy) -> pd.DataFrame:
    fed = {line.end: line for line in study.best.lines}
    designs, rows = [plant.design for plant in study.best.plants.values()], []
    used = [
        part for part in PARTS if part.name != "converter" and any(getattr(each, part.size_key) for each in designs)
    ]
    for name, voltage_pu in zip(study.layout.names, study.best.flow.voltage_pu, strict=True):
        plant = study.best.plants.get(name)
        rows.append(
            {
                tr("Village"): shown_name(name),
                tr("Supplied by"): _supply(fed.get(name)),
                **{
                    words.heading(part.label, part.unit): getattr(plant.design, part.size_key) if plant else 0.0
                    for part in used
                },
                words.heading(tr("Lowest voltage"), "V"): project.network.voltage_v * voltage_pu.min(),
                words.heading(tr("Unmet demand"), "%"): 100 * plant.unmet_fraction if plant else float("nan"),
            }
        )
    return pd.DataFrame(rows)


def costs(study: NetworkStudy) -> pd.DataFrame:
    schemes = {tr("Linked villages"): study.best.costs} if study.best.lines else {}
    table = pd.DataFrame(schemes | {tr("Separate plants"): study.separate.costs}).T.fillna(0)
    return table.rename(columns={key: say(FLOWS[part]) for part, key in COST_KEYS.items()}).rename_axis(tr("Option"))


def voltages(project: Project, study: NetworkStudy) -> pd.DataFrame:
    """The lowest voltage of the year, for each hour of the day and each village that a line feeds."""
    lowest = {
        shown_name(study.layout.names[at]): by_day(study.best.flow.voltage_pu[at]).min(axis=0)
        for at in sorted(study.best.feeds)
    }
    return (project.network.voltage_v * pd.DataFrame(lowest)).rename_axis(tr("Hour"))


def obstacles(reasons: pd.Series) -> pd.Series:
    """What `ruled_out_by` gives, in words."""
    return reasons.map(lambda reason: say(OBSTACLES.get(reason, "")))


def savings(project: Project, cells: pd.DataFrame, reasons: pd.Series) -> pd.DataFrame:
    """Rows of `network_map` at one price of PV, with what rules each out."""
    answers = {True: tr("yes"), False: tr("no")}
    return pd.DataFrame(
        {
            words.heading(tr("Length of each line"), "km"): cells["distance_km"],
            words.heading(tr("Cable size"), "mm²"): cells["cable_mm2"],
            words.heading(tr("Saving"), project.finance.currency): cells["saving"],
            words.heading(tr("Lowest voltage"), "V"): project.network.voltage_v * cells["min_voltage_pu"],
            tr("Within the voltage limit"): cells["within_limit"].map(answers),
            tr("Within the cable's rating"): cells["within_rating"].map(answers),
            tr("Ruled out by"): obstacles(reasons),
        }
    )

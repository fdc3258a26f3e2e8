"""The break-even distance, in sentences and tables."""

import pandas as pd

from mgcore import words
from mgcore.inputs.utility import has_grid
from mgcore.language import msg, tr
from mgcore.project import Project
from mgcore.studies.breakeven import BreakEven


def breakeven_verdict(project: Project, study: BreakEven) -> str:
    distance = words.amount(study.distance_km, "km")
    if study.site_distance_km is None:
        unknown = tr("The distance to the grid is not given, so the cheaper option is not known.")
        even = tr("The mini-grid and extending the grid would cost the same at {distance}.", distance=distance)
        return f"{unknown} {even}" if study.distance_km > 0 else unknown
    if study.distance_km <= 0:
        return tr(
            "The mini-grid is cheaper at any distance: it costs no more than grid supply, "
            "even before the cost of the line."
        )
    saving = study.grid_cost(study.site_distance_km) - study.microgrid_cost
    away, money = words.amount(study.site_distance_km, "km"), words.money(abs(saving), project.finance.currency)
    cheaper = (
        tr("At {distance} from the grid, the mini-grid is cheaper, by {saving} per year.", distance=away, saving=money)
        if saving >= 0
        else tr(
            "At {distance} from the grid, extending the grid is cheaper, by {saving} per year.",
            distance=away,
            saving=money,
        )
    )
    return " ".join([cheaper, tr("The mini-grid is the cheaper option beyond {distance}.", distance=distance)])


def breakeven_notes(project: Project, study: BreakEven) -> list[str]:
    notes = [msg("The mini-grid has {components}.", components=study.result.design.describe())]
    if study.backup:
        notes.append(
            msg(
                "A grid that supplies power for {hours} h per day needs a backup plant with {components}.",
                hours=words.short(project.grid.hours_a_day),
                components=study.backup.design.describe(),
            )
        )
    if has_grid(project):
        notes.append(msg("This study leaves out the grid that is at the site, and compares as if there were none."))
    return notes


def breakeven_table(project: Project, study: BreakEven) -> pd.DataFrame:
    yearly = f"{project.finance.currency}/year"
    rows = [
        (tr("Break-even distance"), words.amount(max(0, study.distance_km), "km")),
        (tr("Mini-grid"), words.amount(study.microgrid_cost, yearly)),
        (
            tr("Energy from the grid") if study.backup else tr("The same energy from the grid"),
            words.amount(study.grid_energy_cost, yearly),
        ),
        *[(tr("The backup that the weak grid needs"), words.amount(study.backup_cost, yearly))] * bool(study.backup),
        (tr("Each km of line"), words.amount(study.line_cost_per_km, yearly)),
    ]
    return pd.DataFrame(rows, columns=[tr("Figure"), tr("Value")])

"""A weak grid, how a design uses it, and the other ways of getting power, in sentences and tables."""

import pandas as pd

from mgcore import words
from mgcore.engine.results import Result
from mgcore.engine.simulation import Simulation
from mgcore.engine.utility import GridMode
from mgcore.inputs.utility import availability
from mgcore.language import ENGLISH, msg, say, speaking, tr, tr_n
from mgcore.project import Project
from mgcore.studies.utility import Supplies, Supply

SUPPLIES_NOTE = msg(
    "The yearly cost spreads equipment, fuel and grid bills evenly over the project's life. "
    "It leaves out the rest of the budget. Hours of power are those of the worst year, without breakdowns."
)
_INVERTER_MODES = {
    "backup": msg("Backup (UPS): the grid supplies the demand, and the battery is kept for power cuts"),
    "solar-first": msg("Solar, then battery, then grid"),
    "no-grid-charging": msg("Solar, then battery, then grid"),
    "peak-hours": msg("By time of day: as backup, but the battery supplies the peak hours"),
}


def hours(value: float) -> str:
    """Hours in a day. A day that is not quite whole never rounds to 24."""
    return words.short(min(value, 23.9) if value < 23.995 else 24, 3 if value >= 10 else 2)


def _rounded_hours(value: float) -> float:
    """The number that `hours` writes."""
    with speaking(ENGLISH):
        return float(hours(value))


def grid_verdict(project: Project) -> str:
    found = availability(project)
    if found.hours_a_day in (0, 24):
        return tr("The grid is always on.") if found.hours_a_day else tr("The grid is never on.")
    on_h, longest_h, cuts = _rounded_hours(found.hours_a_day), found.longest_cut_h, round(found.cuts_a_year)
    said = [
        tr_n("The grid is on for {n} hour per day.", "The grid is on for {n} hours per day.", on_h),
        tr_n("There is {n} power cut per year.", "There are {n} power cuts per year.", cuts)
        if project.utility.source == "file"
        else tr_n("The synthetic year has {n} power cut.", "The synthetic year has {n} power cuts.", cuts),
        tr_n(
            "The longest power cut lasts {n} hour.",
            "The longest power cut lasts {n} hours.",
            float(f"{longest_h:.2g}"),
            n=words.short(longest_h, 2),
        ),
    ]
    return " ".join(said)


def use_of_the_grid(result: Result) -> str:
    """A sentence on what the design buys and sells. Empty where there is no grid."""
    if not result.uses_grid:
        return tr("This design does not use the grid.") if result.utility else ""
    bought, sold = (words.amount(kwh, "kWh") for kwh in (result.import_kwh, result.export_kwh))
    if result.export_kwh >= 0.5:
        return tr("Each year the site buys {bought} from the grid, and sells {sold}.", bought=bought, sold=sold)
    return tr("Each year the site buys {bought} from the grid.", bought=bought)


def grid_settings(project: Project, result: Simulation) -> list[tuple[str, str]]:
    """Rows for the table of the inverter's settings."""
    if not (result.uses_grid and (result.design.battery_kwh or result.design.converter_kw)):
        return []
    grid, battery, (mode, kept_share) = project.utility, project.battery, GridMode(**result.utility)
    level = words.percent(battery.soc_min + kept_share * (battery.soc_max - battery.soc_min), 0)
    rows = []
    if result.design.battery_kwh:
        rows.append((tr("Priority of the sources"), say(_INVERTER_MODES[mode])))
        if mode == "peak-hours":
            when = tr("From {start} to {end}", start=f"{grid.peak_from_h:02d}:00", end=f"{grid.peak_until_h:02d}:00")
            rows.append((when, tr("Discharge to {level}", level=level)))
        elif mode != "backup":
            rows.append((tr("Change to the grid at"), level))
        charging = {
            "no-grid-charging": tr("Off", context="inverter setting"),
            "solar-first": tr("On, up to {level}", level=level),
        }
        rows.append((tr("Charging from the grid"), charging.get(mode, tr("On, until the battery is full"))))
    if grid.max_kw is not None:
        rows.append((tr("Limit of the grid input"), words.amount(grid.max_kw, "kW")))
    selling = (
        tr("Off (zero export)") if grid.export_price_per_kwh is None else tr("On, for surplus renewable power only")
    )
    return [*rows, (tr("Selling to the grid"), selling)]


def changeover(project: Project, result: Simulation) -> list[tuple[str, str, str]]:
    """A row for the table of ratings, if the design has a source of its own beside the grid."""
    if not (result.uses_grid and result.design.array().any()):
        return []
    design, hourly = result.design, result.hourly
    most_kw = max(design.generator_kw, design.converter_kw, hourly["load_kw"].max(), hourly["import_kw"].max())
    name = (
        tr("Automatic changeover, between grid and generator")
        if design.generator_kw
        else tr("Grid isolator, with anti-islanding")
    )
    rating = tr("At least {size}", size=words.amount(most_kw / project.load.power_factor, "kVA", 2))
    return [(name, rating, tr("The highest power that flows through it. It is not priced separately"))]


def supply_names(supplies: Supplies) -> dict[str, Supply]:
    if supplies.grid_alone is None:
        return {
            tr("Existing plant") if supplies.is_there else tr("A generator alone"): supplies.as_now,
            tr("This design"): supplies.this_design,
        }
    now = supplies.as_now.design
    if now.generator_kw != now.array().sum():
        kind = tr("Grid and existing plant")
    else:
        kind = tr("Grid and existing generator") if supplies.is_there else tr("Grid and generator")
    return {tr("Grid alone"): supplies.grid_alone, kind: supplies.as_now, tr("This design"): supplies.this_design}


def supplies_table(project: Project, supplies: Supplies) -> pd.DataFrame:
    currency = project.finance.currency
    rows = [
        {
            tr("Supply"): name,
            tr("Hours of power per day"): _rounded_hours(supply.hours_of_power),
            words.heading(tr("Cost"), f"{currency}/year"): supply.annual_cost,
            f"{currency}/kWh": supply.lcoe,
            words.heading(tr("Fuel"), f"{project.generator.fuel_unit}/month"): supply.fuel_used / 12,
            words.heading("CO₂", "t/year"): supply.co2_kg / 1000,
        }
        for name, supply in supply_names(supplies).items()
    ]
    return pd.DataFrame(rows)

"""A design's years, its ratings and how to run it, in sentences and tables."""

import math

import pandas as pd

from mgcore import words
from mgcore.engine.hour import REASONS
from mgcore.engine.simulation import Simulation, worst_of
from mgcore.engine.sources import operating_rules_of
from mgcore.hours import HOURS
from mgcore.project import Project
from mgcore.project.parts import PART_BY_NAME
from mgcore.reports.utility import changeover, grid_settings
from mgcore.studies.funding.operation import PlantHours

WHY_IT_RUNS = {
    "demand": "to meet demand",
    "reserve": "to keep the reserve",
    "frequency": "to hold the frequency",
    "low_charge": "because the battery is low",
    "set_point": "to charge to the stop level",
}
_SET_BY = {
    "peak_kw": "The brief peak in kW, with its margin",
    "peak_kva": "The brief peak in kVA, with its margin",
    "motor_start": "Starting the largest motor",
    "energy": "Hourly demand and cost",
}


def years_differ(result: Simulation) -> bool:
    names = ("demand_kwh", "unmet_fraction", "fuel_used", "battery_capacity_kwh")
    return len({tuple(year[name] for name in names) for year in result.by_year}) > 1


def verdict(project: Project, result: Simulation) -> str:
    first, last, worst = (
        result.by_year[0],
        result.by_year[-1],
        max(result.by_year, key=worst_of),
    )
    if not years_differ(result):
        text = "Every year is taken to be like the first."
    else:
        start, end = (words.amount(year["demand_kwh"] / 1000, "MWh") for year in (first, last))
        text = f"Demand is {start} a year." if start == end else f"Demand goes from {start} to {end} a year."
        if worst_of(worst) > 5e-6 and "worst_unmet_fraction" in worst:
            unmet = words.percent(worst_of(worst), 2)
            text += f" The worst year is year {worst['year']}, with {unmet} unmet in the dullest weather that counts."
        elif worst_of(worst) > 5e-6:
            text += f" The worst year is year {worst['year']}, with {words.percent(worst['unmet_fraction'], 2)} unmet."
        else:
            text += " It is met in every year."
    years = [str(year["year"]) for year in result.by_year if "battery" in year["replaced"]]
    if len(years) > 4:
        return f"{text} The battery is replaced in {len(years)} of the {project.finance.years} years."
    return f"{text} The battery is replaced in year{'s' * (len(years) > 1)} {words.listing(years)}." if years else text


def by_year(project: Project, result: Simulation) -> pd.DataFrame:
    years = pd.DataFrame(result.by_year)
    has_weathers = "worst_unmet_fraction" in years
    return pd.DataFrame(
        {
            "Year": years["year"],
            "Demand (kWh)": years["demand_kwh"],
            "Unmet demand (%)": 100 * years["unmet_fraction"].round(8),
            **({"Unmet in dull weather (%)": 100 * years["worst_unmet_fraction"].round(8)} if has_weathers else {}),
            "Capacity shortage (%)": 100 * years["shortage_fraction"].round(8),
            f"Fuel ({project.generator.fuel_unit})": years["fuel_used"],
            "Generator (h)": years["generator_hours"],
            **({"Bought from the grid (kWh)": years["import_kwh"]} if "import_kwh" in years else {}),
            "Battery at its lowest (kWh)": years["battery_capacity_kwh"],
            "Replaced": [", ".join(PART_BY_NAME[name].label for name in names) for names in years["replaced"]],
        }
    )


def why_it_runs(result: Simulation) -> str:
    """Empty where the papers' rules are in use, since it then runs only to meet demand."""
    if "generator_reason" not in result.hourly or not result.design.generator_kw:
        return ""
    hours = result.hourly["generator_reason"].map(REASONS.__getitem__).value_counts().drop("off", errors="ignore")
    reasons = [f"{count:,} h {WHY_IT_RUNS[str(name)]}" for name, count in hours.items()]
    return (
        f"In year {result.hourly_year} the generator {'runs ' + words.listing(reasons) if reasons else 'never runs'}."
    )


def ratings(project: Project, result: Simulation | PlantHours) -> pd.DataFrame:
    rows = [
        (
            PART_BY_NAME[name].label,
            f"{words.amount(rated.kw, 'kW')}, {words.amount(rated.kva, 'kVA')}",
            _SET_BY[rated.set_by] + (f": at least {words.amount(rated.least_kw, 'kW')}" * (rated.set_by != "energy")),
        )
        for name, rated in result.ratings.items()
    ]
    if (now := getattr(result, "as_now", None)) and now.design.generator_kw == result.design.generator_kw > 0:
        rows[-1] = (*rows[-1][:2], "It is already there")
    link, pv_kw = project.pv.link, result.design.pv_kw
    if pv_kw and (link.cost_per_kw or link.oversize != 1):
        rating = words.amount(pv_kw / link.oversize, "kW")
        rows.append((project.pv.link_label, rating, "The size of the PV, whose price includes them"))
    rows += changeover(project, result) if isinstance(result, Simulation) else []
    return pd.DataFrame(rows, columns=["Part", "Rating", "What set it"])


def inverter_settings(project: Project, result: Simulation | PlantHours) -> pd.DataFrame:
    """Empty for a design with no battery. Levels are shares of the capacity that the battery then has."""
    battery, way, rows = project.battery, result.dispatch, []
    if result.design.battery_kwh:
        rows += [("Stop discharging at", words.percent(battery.soc_min, 0))]
        rows += [("Stop charging at", words.percent(battery.soc_max, 0))]
    if result.design.battery_kwh and result.design.generator_kw:
        cycling = way["strategy"] == "cycle-charging" and project.dispatch.generator_charges_battery
        short = (
            "when the battery cannot cover the next hour"
            + " and its reserve" * operating_rules_of(project).keeps_reserve
        )
        below = f"At {words.percent(way['start_below'], 0)}, or {short}" if way["start_below"] else short
        if not way["start_below"] and (usual := _usual_start_level(result)):
            below += f": usually at about {words.percent(usual, 0)}"
        until = way["set_point"] if cycling else 0
        level = max(until, way["start_below"])
        rows += [
            (
                "Start the generator, in a cut" if getattr(result, "uses_grid", False) else "Start the generator",
                words.sentence_case(below),
            ),
            ("Stop the generator", f"At {words.percent(level, 0)}" if level else "As soon as the battery can cover it"),
            ("While it runs", "Charge the battery with its spare power" if cycling else "Follow the demand"),
        ]
    rows += grid_settings(project, result) if isinstance(result, Simulation) else []
    if result.design.battery_kwh and (share := project.load.critical_share) and isinstance(result, Simulation):
        rows.append(("Switch off all but the critical circuits", _shedding_level(project, result, share)))
    return pd.DataFrame(rows, columns=["Setting", "Value"])


def _shedding_level(project: Project, result: Simulation, critical_share: float) -> str:
    battery = project.battery
    reaching = battery.round_trip_efficiency**0.5 * project.converter.inverter_efficiency
    kept_kwh = critical_share * result.demand_kwh / HOURS * project.load.critical_reserve_h / reaching
    level = words.percent(min(battery.soc_max, battery.soc_min + kept_kwh / result.design.battery_kwh), 0)
    return f"Below {level}, if the generator cannot carry them" if result.design.generator_kw else f"Below {level}"


def _usual_start_level(result: Simulation | PlantHours) -> float:
    """For an inverter that can start a generator only by the level of charge. Zero if it never starts."""
    level, running = (
        result.hourly["charge_level" if "charge_level" in result.hourly else "soc"],
        result.hourly["generator_kw"] > 0,
    )
    before_starts = level[~running & running.shift(-1, fill_value=False)]
    return float(before_starts.median()) if len(before_starts) else 0.0


def against_now(project: Project, result: Simulation) -> str:
    """For a village that has equipment: what to add, and when the saving pays for it."""
    now, currency = result.as_now, project.finance.currency
    assert now
    cost, old_kw = words.price(result.lcoe, currency), now.design.generator_kw
    retired = ""
    if old_kw and old_kw != result.design.generator_kw:
        retired = f", and retire the {words.amount(old_kw, 'kW')} generator"
    if not now.to_add.array().any():
        return f"Add nothing to what is there{retired}. Its cost of generation is {cost}."
    added = now.to_add.describe()
    if added == "no equipment":
        added = f"{words.amount(now.to_add.converter_kw, 'kW')} of converter"
    text = f"Add {added}{retired}. The cost of generation is then {cost}"
    text += f", against {words.number(now.lcoe)} as now." if math.isfinite(now.lcoe) else "."
    if project.is_institution:  # its payback is that of the whole budget
        return text
    if math.isfinite(now.payback_years):
        text += f" The saving pays for it in {words.short(now.payback_years, 2)} years."
    else:
        text += " The saving never pays for it."
    if now.worst_unmet_fraction > result.worst_unmet_fraction + 0.01:
        text += f" As now, {words.percent(now.worst_unmet_fraction, 0)} of demand would go unmet."
    return text

"""A design's years, its ratings and how to run it, in sentences and tables."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mgcore import words
from mgcore.engine.hour import REASONS
from mgcore.engine.results import with_its_size
from mgcore.engine.simulation import Simulation, worst_of
from mgcore.engine.sources import operating_rules_of
from mgcore.hours import HOURS
from mgcore.language import msg, say, tr, tr_n
from mgcore.project import Project
from mgcore.project.parts import CONVERTER, PART_BY_NAME
from mgcore.reports.utility import changeover, grid_settings

if TYPE_CHECKING:  # slow to import
    from mgcore.studies.funding.operation import PlantHours

WHY_IT_RUNS = {
    "demand": msg("Generator, to meet demand"),
    "reserve": msg("Generator, to keep the operating reserve"),
    "frequency": msg("Generator, to hold the frequency"),
    "low_charge": msg("Generator, because the battery is low"),
    "set_point": msg("Generator, to charge to the stop level"),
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
        said = [tr("Every year is assumed to be like the first.")]
    else:
        start, end = (words.amount(year["demand_kwh"] / 1000, "MWh") for year in (first, last))
        said = [
            tr("Demand is {energy} per year.", energy=start)
            if start == end
            else tr("Demand goes from {first} to {last} per year.", first=start, last=end),
            _worst_year(worst),
        ]
    years = [str(year["year"]) for year in result.by_year if "battery" in year["replaced"]]
    if len(years) > 4:
        said.append(
            tr(
                "The battery is replaced in {count} of the {total} years.",
                count=len(years),
                total=project.finance.years,
            )
        )
    elif years[1:]:
        said.append(tr("The battery is replaced in years {years}.", years=words.listing(years)))
    elif years:
        said.append(tr("The battery is replaced in year {year}.", year=years[0]))
    return " ".join(said)


def _worst_year(worst: dict[str, Any]) -> str:
    if not worst_of(worst) > 5e-6:
        return tr("All demand is met in every year.")
    if "worst_unmet_fraction" in worst:
        return tr(
            "The worst year is year {year}, with {share} of the demand unmet in the worst weather to which the "
            "limits apply.",
            year=worst["year"],
            share=words.percent(worst_of(worst), 2),
        )
    share = words.percent(worst["unmet_fraction"], 2)
    return tr("The worst year is year {year}, with {share} of the demand unmet.", year=worst["year"], share=share)


def replaced_labels(names: Sequence[str]) -> str:
    """The labels of the components that are replaced in one year."""
    return ", ".join(say(PART_BY_NAME[name].label) for name in names)


def by_year(project: Project, result: Simulation) -> pd.DataFrame:
    years = pd.DataFrame(result.by_year)
    has_weathers = "worst_unmet_fraction" in years
    return pd.DataFrame(
        {
            tr("Year"): years["year"],
            tr("Demand (kWh)"): years["demand_kwh"],
            tr("Unmet demand (%)"): 100 * years["unmet_fraction"].round(8),
            **(
                {tr("Unmet in the worst weather (%)"): 100 * years["worst_unmet_fraction"].round(8)}
                if has_weathers
                else {}
            ),
            tr("Capacity shortage (%)"): 100 * years["shortage_fraction"].round(8),
            words.heading(tr("Fuel"), project.generator.fuel_unit): years["fuel_used"],
            tr("Generator (h)"): years["generator_hours"],
            **({tr("Bought from the grid (kWh)"): years["import_kwh"]} if "import_kwh" in years else {}),
            tr("Lowest battery capacity (kWh)"): years["battery_capacity_kwh"],
            tr("Replaced"): [replaced_labels(names) for names in years["replaced"]],
        }
    )


def _runs(reason: str, hours: str) -> str:
    return {
        "demand": tr("{hours} h to meet demand", hours=hours),
        "reserve": tr("{hours} h to keep the operating reserve", hours=hours),
        "frequency": tr("{hours} h to hold the frequency", hours=hours),
        "low_charge": tr("{hours} h because the battery is low", hours=hours),
        "set_point": tr("{hours} h to charge to the stop level", hours=hours),
    }[reason]


def why_it_runs(result: Simulation) -> str:
    """A sentence on the generator's hours. Empty under the papers' rules, where it runs only to meet demand."""
    if "generator_reason" not in result.hourly or not result.design.generator_kw:
        return ""
    hours = result.hourly["generator_reason"].map(REASONS.__getitem__).value_counts().drop("off", errors="ignore")
    reasons = [_runs(str(name), words.fixed(count)) for name, count in hours.items()]
    if not reasons:
        return tr("In year {year} the generator never runs.", year=result.hourly_year)
    return tr("In year {year} the generator runs: {hours}.", year=result.hourly_year, hours=words.listing(reasons))


def _set_by(rule: str, least_kw: float) -> str:
    if rule == "energy":
        return tr("Hourly demand and cost")
    size = words.amount(least_kw, "kW")
    return {
        "peak_kw": tr("The brief peak in kW, with its margin: at least {size}", size=size),
        "peak_kva": tr("The brief peak in kVA, with its margin: at least {size}", size=size),
        "motor_start": tr("Starting the largest motor: at least {size}", size=size),
    }[rule]


def ratings(project: Project, result: "Simulation | PlantHours") -> pd.DataFrame:
    rows = [
        (
            say(PART_BY_NAME[name].label),
            f"{words.amount(rated.kw, 'kW')}, {words.amount(rated.kva, 'kVA')}",
            _set_by(rated.set_by, rated.least_kw),
        )
        for name, rated in result.ratings.items()
    ]
    if (now := getattr(result, "as_now", None)) and now.design.generator_kw == result.design.generator_kw > 0:
        rows[-1] = (*rows[-1][:2], tr("It is in the existing plant"))
    link, pv_kw = project.pv.link, result.design.pv_kw
    if pv_kw and (link.cost_per_kw or link.oversize != 1):
        rating = words.amount(pv_kw / link.oversize, "kW")
        rows.append(
            (say(project.pv.link_label), rating, tr("The size of the PV. The PV price includes this equipment"))
        )
    rows += changeover(project, result) if isinstance(result, Simulation) else []
    return pd.DataFrame(rows, columns=[tr("Component"), tr("Rating"), tr("What sets the rating")])


def _when_to_start(project: Project, result: "Simulation | PlantHours") -> str:
    keeps_reserve = operating_rules_of(project).keeps_reserve
    if start_below := result.dispatch["start_below"]:
        level = words.percent(start_below, 0)
        if keeps_reserve:
            return tr(
                "At {level}, or when the battery cannot cover the next hour and the operating reserve", level=level
            )
        return tr("At {level}, or when the battery cannot cover the next hour", level=level)
    if keeps_reserve:
        when = tr("When the battery cannot cover the next hour and the operating reserve")
    else:
        when = tr("When the battery cannot cover the next hour")
    if usual := _usual_start_level(result):
        return words.labelled(when, tr("usually at about {level}", level=words.percent(usual, 0)))
    return when


def inverter_settings(project: Project, result: "Simulation | PlantHours") -> pd.DataFrame:
    """Empty for a design with no battery. Levels are shares of the capacity that the battery then has."""
    battery, way, rows = project.battery, result.dispatch, []
    if result.design.battery_kwh:
        rows += [(tr("Stop discharging at"), words.percent(battery.soc_min, 0))]
        rows += [(tr("Stop charging at"), words.percent(battery.soc_max, 0))]
    if result.design.battery_kwh and result.design.generator_kw:
        cycling = way["strategy"] == "cycle-charging" and project.dispatch.generator_charges_battery
        until = way["set_point"] if cycling else 0
        level = max(until, way["start_below"])
        rows += [
            (
                tr("Start the generator, in a power cut")
                if getattr(result, "uses_grid", False)
                else tr("Start the generator"),
                _when_to_start(project, result),
            ),
            (
                tr("Stop the generator"),
                tr("At {level}", level=words.percent(level, 0))
                if level
                else tr("As soon as the battery can cover the demand"),
            ),
            (
                tr("While the generator runs"),
                tr("Charge the battery with its spare power") if cycling else tr("Follow the demand"),
            ),
        ]
    rows += grid_settings(project, result) if isinstance(result, Simulation) else []
    if result.design.battery_kwh and (share := project.load.critical_share) and isinstance(result, Simulation):
        rows.append((tr("Switch off all but the critical circuits"), _shedding_level(project, result, share)))
    return pd.DataFrame(rows, columns=[tr("Setting"), tr("Value")])


def _shedding_level(project: Project, result: Simulation, critical_share: float) -> str:
    battery = project.battery
    reaching = battery.round_trip_efficiency**0.5 * project.converter.inverter_efficiency
    kept_kwh = critical_share * result.demand_kwh / HOURS * project.load.critical_reserve_h / reaching
    level = words.percent(min(battery.soc_max, battery.soc_min + kept_kwh / result.design.battery_kwh), 0)
    if result.design.generator_kw:
        return tr("Below {level}, if the generator cannot supply all circuits", level=level)
    return tr("Below {level}", level=level)


def _usual_start_level(result: "Simulation | PlantHours") -> float:
    """The median state of charge at the generator's starts, for an inverter that needs a level. Zero with no start."""
    level, running = (
        result.hourly["charge_level" if "charge_level" in result.hourly else "soc"],
        result.hourly["generator_kw"] > 0,
    )
    before_starts = level[~running & running.shift(-1, fill_value=False)]
    return float(before_starts.median()) if len(before_starts) else 0.0


def against_now(project: Project, result: Simulation, to_a_funder: bool = False) -> str:
    """For a village that has equipment: what to add, and when the saving pays for it."""
    now, currency = result.as_now, project.finance.currency
    assert now
    cost, old_kw, said = words.price(result.lcoe, currency), now.design.generator_kw, []
    if old_kw and old_kw != result.design.generator_kw:
        size = words.amount(old_kw, "kW")
        said.append(
            tr("The project retires the existing generator of {size}.", size=size)
            if to_a_funder
            else tr("Retire the existing generator of {size}.", size=size)
        )
    if not now.to_add.array().any():
        nothing = (
            tr("The project adds nothing to the existing plant.")
            if to_a_funder
            else tr("Add nothing to the existing plant.")
        )
        return " ".join([nothing, *said, tr("The cost of generation is {cost}.", cost=cost)])
    only_inverter = not np.delete(now.to_add.array(), CONVERTER).any()
    added = with_its_size("converter", now.to_add.converter_kw) if only_inverter else now.to_add.describe()
    said.insert(
        0,
        tr("The project adds {equipment}.", equipment=added)
        if to_a_funder
        else tr("Add {equipment}.", equipment=added),
    )
    if math.isfinite(now.lcoe):
        said.append(
            tr(
                "The cost of generation is then {cost}, against {existing} with the existing plant.",
                cost=cost,
                existing=words.number(now.lcoe),
            )
        )
    else:
        said.append(tr("The cost of generation is then {cost}.", cost=cost))
    if project.is_institution:  # its payback is that of the whole budget
        return " ".join(said)
    if math.isfinite(now.payback_years):
        years = float(f"{now.payback_years:.2g}")
        said.append(
            tr_n(
                "The payback period is {n} year.",
                "The payback period is {n} years.",
                years,
                n=words.short(now.payback_years, 2),
            )
        )
    else:
        said.append(tr("The saving never repays the investment."))
    if now.worst_unmet_fraction > result.worst_unmet_fraction + 0.01:
        share = words.percent(now.worst_unmet_fraction, 0)
        said.append(tr("With the existing plant, {share} of the demand would be unmet.", share=share))
    return " ".join(said)

"""The choice of generators and fuel, in sentences and tables."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from mgcore import words
from mgcore.hours import Array
from mgcore.language import msg, tr, tr_n, worded
from mgcore.project import Project
from mgcore.reports.names import shown_name
from mgcore.studies.gensets.fleet import Fleet
from mgcore.studies.gensets.study import Configuration, Configurations, FleetStudy
from mgcore.studies.scope import WORTH

PAPERS_VIEW = msg(
    "This comparison follows the research paper by Rangel and others. It sizes small solar PV and batteries by the "
    "paper's rules, for one year, with the paper's maintenance costs and no operating reserve. It shows how the choice "
    "of generators depends on the solar PV and the battery. It is not a design to buy."
)


def fleet(item: Configuration | Fleet) -> str:
    if not item.generators_kw:
        return tr("No generator")
    return f"{' + '.join(words.short(kw, 4) for kw in item.generators_kw)} kW"


def _fuels(item: Configuration) -> str:
    return words.listing([*dict.fromkeys(map(shown_name, item.blends))])


def _choice(item: Fleet) -> str:
    if not item.generators_kw:
        return tr("The best choice is to have no generator.")
    sizes, fuels = (
        words.listing([words.short(kw, 3) for kw in item.generators_kw]),
        [words.lower_first(shown_name(name)) for name in item.blends],
    )
    if len(set(fuels)) > 1:
        return tr(
            "The best choice is {n} generators, of {sizes} kW (fuels, in the same order: {fuels}).",
            n=len(fuels),
            sizes=sizes,
            fuels=words.listing(fuels),
        )
    return tr_n(
        "The best choice is {n} generator of {sizes} kW (fuel: {fuel}).",
        "The best choice is {n} generators, of {sizes} kW (fuel: {fuel}).",
        len(fuels),
        sizes=sizes,
        fuel=fuels[0],
    )


def verdict(project: Project, study: FleetStudy) -> str:
    best, design = study.recommended, study.design.describe()
    if not project.allows("generator"):
        return tr(
            "There is nothing to choose, because the project allows no generator. The project's design ({design}) "
            "stays as it is.",
            design=design,
        )
    if best is study.own and best.holds:
        return tr(
            "There is nothing to gain: the project's design ({design}) stays as it is. No other choice of generators "
            "or fuel would save {share} or more.",
            design=design,
            share=words.percent(WORTH, 0),
        )
    if not best.holds:
        return tr(
            "The project's design ({design}) cannot meet the project's limits with any of the generators on offer. "
            "Its other components must change.",
            design=design,
        )
    if study.project_npc is None:
        gain = tr(
            "The project's design ({design}) does not meet one of the project's limits, but with this choice it would.",
            design=design,
        )
        return f"{_choice(best)} {gain}"
    saved = words.saving(study.project_npc, study.recommended_npc, project.finance.currency)
    gain = tr(
        "With this choice, the lifetime cost (NPC) of the project's design ({design}) would fall by {saving}.",
        design=design,
        saving=saved,
    )
    counted = [tr("This saving includes the cost of pollution.")] if project.gensets.count_pollution else []
    return " ".join([_choice(best), gain, *counted])


def remarks(project: Project, study: FleetStudy) -> str:
    best, own, currency = study.recommended, study.own, project.finance.currency
    sentences = [
        tr(
            "The cost of generation (LCOE) is {cost}, or {cost_with_pollution} if the cost of pollution is included.",
            cost=words.price(best.lcoe, currency),
            cost_with_pollution=words.price(best.lcoe_with_pollution, currency),
        )
    ]
    if best is not own:
        sentences.append(
            tr(
                "With the project's design as it is, these costs are {cost} and {cost_with_pollution}.",
                cost=words.price(own.lcoe, currency),
                cost_with_pollution=words.price(own.lcoe_with_pollution, currency),
            )
        )
    if any(blend.oil_share and blend.name in best.blends for blend in project.gensets.blends):
        price = words.price(project.gensets.prices.oil_per_l, currency, "L")
        sentences.append(tr("This choice needs vegetable oil at {price}, and engines that can burn it.", price=price))
    return " ".join(sentences)


def _costs(currency: str, lcoe: float, with_pollution: float, npc: float) -> dict[str, float]:
    return {
        words.heading(tr("Cost of generation"), f"{currency}/kWh"): lcoe,
        words.heading(tr("Including pollution"), f"{currency}/kWh"): with_pollution,
        words.heading(tr("Lifetime cost"), currency): npc,
    }


def fleets(project: Project, study: FleetStudy) -> pd.DataFrame:
    rows: dict[tuple, dict] = {}
    for item in (study.own, study.recommended, *sorted(study.fleets, key=lambda item: item.npc)):
        mark = (
            tr("The project's design") if item is study.own else tr("Recommended") if item is study.recommended else ""
        )
        row = {
            tr("Generators"): fleet(item),
            tr("Note"): mark,
            tr("Fuel"): words.listing([*dict.fromkeys(map(shown_name, item.blends))], ""),
            **_costs(project.finance.currency, item.lcoe, item.lcoe_with_pollution, item.npc),
            words.heading(tr("Fuel burnt"), f"{project.generator.fuel_unit}/year"): item.fuel_l,
            words.heading("CO₂e", "t/year"): item.co2e_kg / 1000,
            words.heading(tr("Unmet demand in the worst year"), "%"): round(100 * item.worst_unmet_fraction, 6),
        }
        rows.setdefault((*item.generators_kw, *item.blends), row)
    return pd.DataFrame(rows.values())


def side_by_side(project: Project, cases: Mapping[str, Configuration], title: str = "") -> pd.DataFrame:
    """`title` heads the first column, if the cases are not the configurations."""
    rows = [
        {
            title or tr("Configuration"): worded(label),
            tr("Generators"): fleet(item),
            tr("Fuel"): _fuels(item),
            **_costs(project.finance.currency, item.lcoe_without_pollution, item.lcoe, item.npc),
            words.heading(tr("Fuel burnt"), "L/year"): item.fuel_l,
            words.heading("CO₂e", "t/year"): item.co2e_kg / 1000,
            words.heading("NOx", "kg/year"): item.nox_kg,
            words.heading("PM2.5", "kg/year"): item.pm25_kg,
            words.heading(tr("Solar PV"), "kW"): item.pv_kw,
            words.heading(tr("Battery"), "kWh"): item.battery_kwh,
            words.heading(tr("Solver's optimality gap"), "%"): round(100 * item.gap, 2),
        }
        for label, item in cases.items()
    ]
    return pd.DataFrame(rows)


def with_reference(study: Configurations) -> dict[str, Configuration]:
    alone = {msg("One generator, sized for the peak"): study.one_generator} if study.one_generator else {}
    return {item.label: item for item in study.configurations} | alone


def whole_year(study: Configurations) -> pd.DataFrame:
    rows = [
        {
            tr("Configuration"): worded(label),
            tr("Within the limit on unmet demand"): tr("yes") if item.year.holds else tr("no"),
            words.heading(tr("Unmet demand"), "%"): round(100 * item.year.unmet_fraction, 6),
            tr("Hours at low load, from representative days"): item.hours_below_min_load,
            tr("Hours at low load, from the whole year"): item.year.hours_below_min_load,
            words.heading(tr("Fuel, from representative days"), "L"): item.fuel_l,
            words.heading(tr("Fuel, from the whole year"), "L"): item.year.fuel_l,
        }
        for label, item in with_reference(study).items()
    ]
    return pd.DataFrame(rows)


def cost_and_benefit(study: Configurations) -> pd.DataFrame:
    """How far each figure is above the lowest of its kind, in per cent, as in the paper's Figs. 11 to 13."""
    names = {"lcoe": tr("Cost of generation"), "co2e_kg": "CO₂e", "nox_kg": "NOx", "pm25_kg": "PM2.5"}
    table = pd.DataFrame(
        {
            worded(item.label): {label: getattr(item, key) for key, label in names.items()}
            for item in study.configurations
        }
    ).T
    return (100 * (table / table.min() - 1)).replace(np.inf, np.nan).fillna(0).rename_axis(tr("Configuration"))


def hourly(generators_kw: list[float], columns: Sequence[Array]) -> pd.DataFrame:
    """`columns` has each generator's output, and then the renewables, the discharge, the charge and the demand."""
    names = [
        tr("Generator {number} ({size} kW)", number=at + 1, size=words.short(kw, 4))
        for at, kw in enumerate(generators_kw)
    ]
    names += [tr("Renewables"), tr("From battery"), tr("To battery"), tr("Demand")]
    return pd.DataFrame(np.transpose(columns).clip(0).round(6), columns=names).rename_axis(tr("Hour"))


def on_a_day(item: Configuration, day: int) -> pd.DataFrame:
    choice = item.choice
    columns = (*choice.output_kw, choice.pv_kw, choice.discharge_kw, choice.charge_kw, item.plant.days.load_kw)
    return hourly(item.generators_kw, [values[day] for values in columns])


def sensitivity_verdict(cases: Mapping[str, Configuration]) -> str:
    usual = next(iter(cases.values()))
    changes: dict[str, list[str]] = {}
    for label, item in cases.items():
        if item.blend != usual.blend:
            changes.setdefault(_fuels(item), []).append(words.lower_first(label))
    if not changes:
        return tr(
            "The best fuel is the same at every price that was tried: {fuel}.", fuel=words.lower_first(_fuels(usual))
        )
    turns = [
        tr_n(
            "The best fuel changes to {fuel} in this case: {cases}.",
            "The best fuel changes to {fuel} in these cases: {cases}.",
            len(labels),
            fuel=words.lower_first(fuel),
            cases=words.listing(labels),
        )
        for fuel, labels in changes.items()
    ]
    return " ".join(
        [tr("At the project's prices, the best fuel is {fuel}.", fuel=words.lower_first(_fuels(usual))), *turns]
    )

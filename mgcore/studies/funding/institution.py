"""What one institution must raise, and what it then saves against carrying on as now."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from mgcore import words
from mgcore.engine import returns
from mgcore.engine.ledger import fuel_rise
from mgcore.engine.results import Sizes
from mgcore.engine.simulation import Simulation
from mgcore.hours import Array
from mgcore.language import advice, joined, msg, with_id
from mgcore.project import Project, keys, with_values
from mgcore.studies.funding.downsides import dearer_grid
from mgcore.studies.funding.funded import Funded, account_of_design, funded
from mgcore.studies.funding.plant import Plant, capital_by_item, plant_of, with_levies
from mgcore.studies.funding.quantities import equipment_and_lump_sums
from mgcore.studies.funding.safeguards import without_safeguards
from mgcore.studies.reliability.weather import dullest_year_case
from mgcore.studies.utility import Supplies, account_as_now, compare_supplies

RUNNING = ("Grid bills", "Fuel", "Upkeep", "Generator wear")  # ids, which `reports.funding.LABELS` words
SWING = 0.25  # assumed: how far each value is moved in the table of risks


@dataclass(frozen=True, eq=False)
class Saving:
    """In today's money, with duty and VAT. The tables have a row for each year from 0, and RUNNING and "Equipment"."""

    capital: float
    capital_by_item: dict[str, float]
    yearly_saving: float  # in the first year's running costs, before anything is set aside
    battery_fund_per_year: float
    payback_years: float  # with every replacement and no salvage; NaN if it never pays
    npv: float  # of all the savings, less the capital
    unmet_fraction: float  # in the worst year
    costs_as_now: pd.DataFrame
    costs_with_design: pd.DataFrame
    plants: tuple[Plant, Plant] = field(repr=False)  # as now, and with the design

    @property
    def savings(self) -> Array:
        return (self.costs_as_now - self.costs_with_design).sum(axis=1).to_numpy()


@dataclass(frozen=True, eq=False)
class InstitutionStudy(Saving):
    design: Sizes
    hours_of_power: float  # a day, in the hardest year
    supplies: Supplies
    bill_of_quantities: list[dict[str, Any]]
    downsides: dict[str, Saving]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    funded: Funded = field(repr=False)
    design_from: str = "sizing"


def _costs(project: Project, plant: Plant, capital: float) -> pd.DataFrame:
    """A generator wears out every few years, so its replacements are spread evenly as a cost of running it."""
    generators = project.funding.levy_factor("generator") * plant.replacements["generator"]
    wear = np.full(len(generators), generators.mean())
    fuel = plant.fuel * fuel_rise(project.finance, np.arange(1.0, project.finance.years + 1))
    running = np.pad(np.column_stack([plant.grid_bills, fuel, plant.upkeep, wear]), ((1, 0), (0, 0)))
    equipment = np.append(capital, with_levies(project.funding, plant.replacements) - generators)
    return pd.DataFrame(running, columns=RUNNING).assign(Equipment=equipment)


def _battery_fund(project: Project, plant: Plant) -> float:
    """The least even yearly sum that meets each new battery's bill on time.

    If the first battery outlasts the project, it is what that battery loses in value each year.
    """
    levy, bills = project.funding.levy_factor("battery"), plant.replacements["battery"]
    if bills.any():
        return levy * float((bills.cumsum() / np.arange(1, len(bills) + 1)).max())
    return (
        levy
        * plant.first_cost["battery"]
        * project.battery.replacement_fraction
        / max(project.battery.life_years, len(bills))
    )


def saving_of(project: Project, design: Sizes) -> Saving:
    """Equipment that is there costs no capital. A generator that the comparison assumes is bought in year 0."""
    terms, now = project.funding, plant_of(without_safeguards(project), account_as_now)
    new = plant_of(project, lambda asked: account_of_design(design, asked))
    unbuilt = {} if any(new.first_cost.values()) else {"site_cost": 0}
    items = capital_by_item(terms.model_copy(update={"home_systems": 0} | unbuilt), new, 0)
    items = {name: cost for name, cost in items.items() if cost}
    bought_now = sum(terms.levy_factor(goods) * cost for goods, cost in now.first_cost.items()) + now.grid_connection
    before, after = _costs(project, now, bought_now), _costs(project, new, sum(items.values()))
    savings = (before - after).sum(axis=1).to_numpy()
    return Saving(
        capital=sum(items.values()),
        capital_by_item=items,
        yearly_saving=float((before - after)[list(RUNNING)].iloc[1].sum()),
        battery_fund_per_year=_battery_fund(project, new),
        payback_years=returns.payback_years(savings),
        npv=returns.present_value(savings, project.finance.real_rate),
        unmet_fraction=new.unmet_fraction,
        costs_as_now=before,
        costs_with_design=after,
        plants=(now, new),
    )


def _downsides(project: Project, result: Simulation) -> dict[str, Saving]:
    """The saving in each case of risk, by the case's name. The equipment stays as planned."""
    by, grid = words.percent(SWING, 0), project.utility
    cheaper = with_id(f"Fuel is {by} cheaper", msg("Fuel costs {share} less", share=by))
    dearer = with_id(f"Fuel is {by} dearer", msg("Fuel costs {share} more", share=by))
    cases = {
        cheaper: {"generator.fuel_price": 1 - SWING},
        dearer: {"generator.fuel_price": 1 + SWING},
        msg("Demand is {share} lower than estimated", share=by): {"load.scale": 1 - SWING},
        msg("Demand is {share} higher than estimated", share=by): {"load.scale": 1 + SWING},
    }
    if result.design.pv_kw:
        cases[msg("There is {share} less sunlight", share=words.percent(0.1, 0))] = {"pv.output_scale": 0.9}
    if result.design.battery_kwh:
        cases[msg("The battery's life is {share} shorter", share=by)] = dict.fromkeys(
            ("battery.life_years", "battery.life_cycles"), 1 - SWING
        )
    if result.uses_grid:
        cases[dearer_grid(SWING)] = {"utility.price_per_kwh": 1 + SWING}
    if result.uses_grid and grid.source == "hours":
        cases[msg("The grid is on for half as many hours")] = {"utility.hours_a_day": 0.5}

    def varied(factors: dict[str, float]) -> Project:
        changes = {
            key: keys.spec_of(key).nearest(factor * keys.value_of(project, key)) for key, factor in factors.items()
        }
        return with_values(project, changes)

    projects = {name: varied(factors) for name, factors in cases.items()} | dullest_year_case(project, result.design)
    return {name: saving_of(each, result.design) for name, each in projects.items()}


def _warnings(project: Project, base: Saving, supplies: Supplies) -> list[str]:
    found = []
    if not supplies.is_there:
        found.append(
            joined(
                msg(
                    "No existing generator was given. The saving is therefore measured against a new generator "
                    "that would run whenever there is no other power (assumed)."
                ),
                advice("If the site has a generator, enter its size (existing.generator_kw) and its fuel use."),
            )
        )
    stated, burnt = project.existing.fuel_a_month, base.plants[0].fuel_used[0] / 12
    if stated and supplies.is_there and 0 < burnt < 0.9 * stated:
        unit = project.generator.fuel_unit
        found.append(
            msg(
                "This demand needs only {needed} of fuel per month, but the stated fuel use is {stated}. "
                "The saving counts only the smaller amount.",
                needed=words.amount(burnt, unit),
                stated=words.amount(stated, unit),
            )
        )
    if base.battery_fund_per_year > max(0, base.yearly_saving):
        found.append(msg("The yearly saving does not pay for new batteries. That money must come from another source."))
    return found


def institution_funding(project: Project, design: Sizes | None = None) -> InstitutionStudy:
    """The capital, saving and risks of `design`, or of the project's design if none is given."""
    chosen = funded(project, design)
    result, terms = chosen.answer, project.funding
    base, supplies = saving_of(project, chosen.design), compare_supplies(project, result)
    notes = (
        *result.notes,
        msg("Costs other than the equipment are assumed, except where a value was given."),
        *[msg("No import duty or VAT is counted, because no rate was given.")] * (not terms.has_levies),
    )
    return InstitutionStudy(
        **vars(base),
        design=chosen.design,
        hours_of_power=result.hours_of_power,
        supplies=supplies,
        bill_of_quantities=equipment_and_lump_sums(project, base.plants[1], base.capital_by_item),
        downsides=_downsides(project, result),
        warnings=tuple(dict.fromkeys((*_warnings(project, base, supplies), *result.warnings, *notes))),
        notes=notes,
        funded=chosen,
    )

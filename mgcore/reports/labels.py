"""One name, unit and format for each figure, wherever it is shown."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from mgcore import words
from mgcore.engine.ledger import KINDS
from mgcore.engine.results import Result
from mgcore.language import msg, say
from mgcore.project import Project, keys
from mgcore.project.fields import FRACTION
from mgcore.project.parts import PARTS


@dataclass(frozen=True)
class Figure:
    """`unit` may hold {currency} and {fuel}. `scale` takes the stored value to that unit."""

    label: str
    unit: str
    help: str = ""
    scale: float = 1

    def unit_in(self, project: Project) -> str:
        """The unit in English symbols. `words.unit` translates it."""
        return keys.shown_unit(project, self.unit)

    def heading(self, project: Project) -> str:
        return words.heading(self.label, self.unit_in(project))

    def text(self, value: float, project: Project) -> str:
        if self.unit == "%":
            return words.percent(value)
        if self.unit == "{currency}/kWh":
            return words.price(value, project.finance.currency)
        if not self.unit:
            return words.short(value * self.scale, 4)
        return words.amount(value * self.scale, self.unit_in(project))


FIGURES = {
    **{part.size_key: Figure(part.label, part.unit) for part in PARTS},
    "lcoe": Figure(
        msg("Cost of generation"),
        "{currency}/kWh",
        msg(
            "All costs of generation over the project's life, per kWh supplied (LCOE). "
            "Poles, wires, meters and staff are not included."
        ),
    ),
    "capital": Figure(
        msg("Capital cost"), "{currency}", msg("What the generating equipment costs to buy and install (CAPEX).")
    ),
    "npc": Figure(
        msg("Lifetime cost"), "{currency}", msg("All costs over the project's life, discounted to today (NPC).")
    ),
    "annual_cost": Figure(
        msg("Yearly cost"), "{currency}/year", msg("The lifetime cost, converted into equal yearly payments.")
    ),
    "renewable_fraction": Figure(
        msg("Renewable share"), "%", msg("The share of all energy produced that is renewable (REF)."), 100
    ),
    "unmet_fraction": Figure(
        msg("Unmet demand"), "%", msg("The share of the demand that is not supplied, over all years (DPSP)."), 100
    ),
    "worst_unmet_fraction": Figure(
        msg("Unmet demand in the worst year"), "%", msg("The limit on unmet demand applies to this figure."), 100
    ),
    "shortage_fraction": Figure(
        msg("Capacity shortage"),
        "%",
        msg("The demand and operating reserve that the plant cannot cover, as a share of the demand."),
        100,
    ),
    "dumped_fraction": Figure(
        msg("Excess energy"),
        "%",
        msg("The share of the energy produced that neither the customers nor the battery can take (REPG)."),
        100,
    ),
    "co2_kg": Figure(
        msg("CO₂ emissions"),
        "t/year",
        msg("The emissions from the fuel that is burnt, and from any energy that is bought from a grid."),
        1e-3,
    ),
    "emissions_ratio": Figure(
        msg("Emissions vs. generator alone"),
        "%",
        msg("The mass of six pollutants, as a share of what a generator alone would emit."),
        100,
    ),
    "fossil_fraction": Figure(
        msg("Fossil share"), "%", msg("The share of all energy produced that comes from fuel or from a grid."), 100
    ),
    "fuel_used": Figure(msg("Fuel burnt"), "{fuel}/year"),
    "generator_hours": Figure(msg("Generator running time"), "h/year"),
    "battery_cycles": Figure(msg("Battery use"), "cycles/year"),
    "objective": Figure(msg("Score"), "", msg("The weighted mean of the five objectives. A lower score is better.")),
}

# Components, and the flows of money and energy, as charts and tables name them.
FLOWS = {
    **{part.name: part.label for part in PARTS},
    "battery_converter": msg("Battery's DC/DC stage"),
    "tank": msg("Fuel tank"),
    "utility": msg("Grid"),
    "exported": msg("Sold to the grid"),
    "lines": msg("Lines"),
    "further_plants": msg("Running additional plants"),
    "fuel": msg("Fuel"),
    "first_charge": msg("Battery's first charge"),
    "served": msg("Demand supplied"),
    "dumped": msg("Excess energy"),
    "battery_loss": msg("Lost in the battery"),
    "converter_loss": msg("Lost in conversion"),
}

# The shown names of the kinds of cost, whose ids are released.
KIND_LABELS = dict(
    zip(KINDS, (msg("Capital"), msg("Replacement"), msg("Maintenance"), msg("Fuel"), msg("Salvage")), strict=True)
)


# Inputs that have another name away from their form.
_INPUT_NAMES = {
    "pv.cost_per_kw": msg("PV price"),
    "wind.cost_per_kw": msg("Wind turbine price"),
    "tidal.cost_per_kw": msg("Tidal turbine price"),
    "hydro.cost_per_kw": msg("Hydro turbine price"),
    "battery.cost_per_kwh": msg("Battery price"),
    "generator.cost_per_kw": msg("Generator price"),
    "converter.cost_per_kw": msg("Battery inverter price"),
    "design.pv_kw": msg("Solar PV size"),
    "design.wind_kw": msg("Wind size"),
    "design.tidal_kw": msg("Tidal size"),
    "design.hydro_kw": msg("Hydro size"),
    "design.battery_kwh": msg("Battery size"),
    "design.generator_kw": msg("Generator size"),
    "design.converter_kw": msg("Battery inverter size"),
}
# Inputs whose own label says which component they belong to.
_CLEAR_ALONE = {
    "pv": (
        *("model", "output_scale", "degradation_per_year", "coupling", "controller_oversize"),
        *("inverter_cost_per_kw", "inverter_efficiency", "inverter_oversize"),
    ),
    "wind": ("coupling", "speed_scale", "shear_exponent", "losses"),
    "battery": ("unit_kwh", "replace_by", "cooled", "life_halves_every_c"),
    "generator": ("fuel_price", "fuel_name", "fuel_unit", "fuel_intercept", "fuel_slope", "co2_kg_per_fuel_unit"),
    "utility": (
        *("enabled", "hours_a_day", "chance_by_hour", "from_year", "monthly_charge", "co2_kg_per_kwh", "mode"),
        *(
            "price_per_kwh",
            "peak_price_per_kwh",
            "off_peak_price_per_kwh",
            "series.share_on",
            "source",
            "max_kw",
            "connection_cost",
        ),
    ),
}
# What is put before the labels of a table's other inputs.
_OWNERS = {
    **{part.name: part.label for part in PARTS},
    "utility": FLOWS["utility"],
    "design": msg("Size"),
}


def shown(labels: Mapping[Any, str]) -> dict[Any, str]:
    """A table of labels, such as FLOWS, in the language in use."""
    return {name: say(label) for name, label in labels.items()}


def figure_of(result: Result, name: str) -> float:
    """A result's value for any of FIGURES, sizes included."""
    return getattr(result.design if hasattr(result.design, name) else result, name)


def _input_label(key: str, label: str) -> str:
    table, _, name = key.partition(".")
    if key in _INPUT_NAMES:
        return _INPUT_NAMES[key]
    if key.startswith("sizing.weights."):
        return msg("Weight: {objective}", objective=words.lower_first(label))
    if table in _OWNERS and name not in _CLEAR_ALONE.get(table, ()):
        return msg("{label}: {value}", label=_OWNERS[table], value=words.lower_first(label))
    return label


def input_figure(key: str) -> Figure:
    """An input as a figure, with a label that is clear away from its form."""
    spec = keys.spec_of(key)
    label = _input_label(key, spec.label)
    return Figure(label, "%", spec.help, 100) if spec.unit == FRACTION else Figure(label, spec.unit, spec.help)

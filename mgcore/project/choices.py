"""The tables that hold the planner's choices: finance, operation, the design and how to search for it."""

from typing import Any, Self

from pydantic import model_validator

from mgcore.project import fields as f
from mgcore.project.parts import PARTS

_TABLE_B19 = "Nair, Table B.19"
_OVER_PEAK = "1.1 times the peak demand"

_RESERVE = "Spare capacity for a sudden change. The generator starts when there is too little."
_UNLESS_CHOSEN = ("dispatch.choose", False)
STRATEGY_KEYS = ("strategy", "set_point", "start_below")


class Finance(f.Table):
    currency: str = f.text("Currency", 1, 12, default="USD", help="Its name. Changing only this converts nothing.")
    exchange_rate: float = f.number(
        "Exchange rate",
        "{currency} for one US dollar",
        1e-6,
        1e6,
        default=1,
        help="Converts the bundled prices. Those that you have typed yourself stay as they are.",
    )
    years: int = f.integer(
        "Project life",
        "years",
        1,
        100,
        default=25,
        source=_TABLE_B19,
        help="The years over which costs and sales are counted.",
    )
    discount_rate: float = f.fraction(
        "Discount rate",
        -0.2,
        1,
        default=0.09,
        source=_TABLE_B19,
        help="The yearly return that the money could earn elsewhere.",
    )
    rate_is_real: bool = f.flag(
        "The discount rate is after inflation",
        default=False,
        help="A real rate, so that inflation changes no cost. Otherwise it is nominal, and inflation is taken out.",
    )
    inflation_rate: float = f.fraction(
        "Inflation",
        -0.2,
        1,
        default=0.057,
        source=_TABLE_B19,
        help="How fast prices rise each year, in the project's currency.",
    )
    fuel_escalation: float = f.fraction(
        "Fuel's yearly rise, beyond inflation", -0.1, 0.2, default=0, help="At zero, its price follows inflation."
    )
    salvage: bool = f.flag(
        "Credit what is left at the end", default=True, help="The salvage value of each part's unused life."
    )

    @property
    def real_rate(self) -> float:
        if self.rate_is_real:
            return self.discount_rate
        return (self.discount_rate - self.inflation_rate) / (1 + self.inflation_rate)


class Dispatch(f.Table):
    strategy: str = f.choice(
        "When the generator runs, it",
        {
            "load-following": "Covers only the shortfall (load following)",
            "cycle-charging": "Also fills the battery (cycle charging)",
        },
        default="load-following",
        only_if=_UNLESS_CHOSEN,
    )
    generator_charges_battery: bool = f.flag("The generator may charge the battery", default=True)
    set_point: float = f.fraction(
        "Generator stops at a charge of",
        default=0,
        help="Under cycle charging. This set-point never starts it.",
        only_if=_UNLESS_CHOSEN,
    )
    start_below: float = f.fraction("Generator starts below a charge of", default=0, only_if=_UNLESS_CHOSEN)
    choose: bool = f.flag(
        "Choose the best way to run the generator",
        default=False,
        help="For each design. Setting the way or either level yourself turns this off.",
    )
    reserve_load: float = f.fraction("Reserve, of the demand", default=0, help=_RESERVE)
    reserve_pv: float = f.fraction("Reserve, of PV's output", default=0, help=_RESERVE)
    reserve_wind: float = f.fraction("Reserve, of the wind's output", default=0, help=_RESERVE)
    needs_grid_former: bool = f.flag(
        "With no battery, the generator must run", default=False, help="PV and wind alone cannot hold the frequency."
    )


class Baseline(f.Table):
    generator_kw: float | None = f.number(
        "Generator of the comparison case",
        "kW",
        0,
        f.MAX_SIZE,
        above_low=True,
        help="Results are compared with this generator serving the whole demand alone.",
        blank=_OVER_PEAK,
    )


def _size(label: str, unit: str, **details: Any) -> Any:
    return f.number(label, unit, 0, f.MAX_SIZE, **details)


@f.with_fields({part.size_key: (float, _size(part.label, part.unit, default=0)) for part in PARTS})
class Design(f.Table):
    pv_kw: float = _size("Solar PV", "kW", default=0)
    wind_kw: float = _size("Wind", "kW", default=0)
    battery_kwh: float = _size("Battery", "kWh", default=0)
    generator_kw: float | None = _size("Generator", "kW", blank=_OVER_PEAK)
    converter_kw: float | None = _size("Converter", "kW", blank="the peak demand")


def _weight(label: str, term: str) -> Any:
    return f.number(label, "", 0, 100, default=0.0, help=f"The weight on {term}.")


class Weights(f.Table):
    """Only the ratios matter. A weight that a given table leaves out is zero."""

    cost: float = _weight("Low cost", "the cost of generation (LCOE), against the generator alone")
    emissions: float = _weight("Low emissions", "the mass of pollutants, against the generator alone")
    unmet: float = _weight("Little unmet demand", "the share of demand not served (DPSP)")
    dumped: float = _weight("Little wasted energy", "the share of energy made but not used (REPG)")
    fossil: float = _weight("Low fossil share", "the share of energy made from fuel (1 − REF)")

    @model_validator(mode="after")
    def _something_counts(self) -> Self:
        if not any(vars(self).values()):
            raise f.ConflictError("sizing.weights are all zero. At least one must be above 0.")
        return self

    @property
    def preset(self) -> str | None:
        return next((name for name, weights in WEIGHT_PRESETS.items() if weights == self), None)


# The last two keep some weight on cost, or the search would buy all that its ranges allow.
WEIGHT_PRESETS = {
    "Balanced": Weights(cost=0.2, emissions=0.2, unmet=0.2, dumped=0.2, fossil=0.2),
    "Cheapest": Weights(cost=1),
    "Cleanest": Weights(cost=0.1, emissions=0.45, fossil=0.45),
    "Most reliable": Weights(cost=0.02, unmet=0.98),
}


def _range(label: str, unit: str, blank: str) -> Any:
    note = "Equal ends fix the size, and [0, 0] rules the part out."
    return f.declare("range", f"{label} range", unit=unit, high=f.MAX_SIZE, help=note, blank=blank)


_SCALED = "from zero to a bound that scales with the demand"
_KEPT = "searched like the others if sizing.search_every_size is on, else its [design] size"
Range = tuple[float, float] | None


SOLVERS = {
    "particle-swarm": "Particle swarm",
    "genetic-algorithm": "Genetic algorithm",
    "multi-start": "Multi-start",
    "simulated-annealing": "Simulated annealing",
    "global-search": "Global search",
    "pattern-search": "Pattern search",
    "surrogate": "RBF surrogate",
    "bee-colony": "Bee colony",
}


@f.with_fields({part.size_key: (Range, _range(part.label, part.unit, _SCALED)) for part in PARTS})
class Sizing(f.Table):
    weights: Weights = WEIGHT_PRESETS["Balanced"]
    max_unmet: float = f.fraction(
        "Most unmet demand allowed",
        default=0.01,
        source="Nair, section 7.1",
        help="The share of the worst year's demand that may go unserved (DPSP).",
    )
    limits_hold_in: str = f.choice(
        "The limits must hold in",
        {"every-year": "Every year of weather", "nine-in-ten": "Nine years of weather in ten"},
        default="every-year",
        help="With nine in ten, the dullest of every ten years may break them. That needs at least ten years.",
    )
    max_critical_unmet: float = f.fraction(
        "Most unmet critical demand allowed",
        default=0.0005,
        source=f.ASSUMED,
        help="The share of the worst year's critical demand, where some of the demand is critical.",
    )
    max_shortage: float | None = f.fraction(
        "Most capacity shortage allowed",
        help="Demand and reserve that cannot be covered, over the worst year's demand.",
        blank="no limit",
    )
    carry_the_peak: bool = f.flag(
        "Carry the brief peak, and start the largest motor",
        default=False,
        help="Asked of the converter and battery, or of the generator where there is no battery.",
    )
    backup: str = f.choice(
        "Generator",
        {"full": "Large enough to carry the whole demand alone", "any": "Of any size, or none"},
        default="any",
        help="A full backup carries the brief peak and starts the largest motor while the battery is out of service.",
    )
    peak_margin: float = f.fraction(
        "Margin on the brief peak", default=0.1, source=f.ASSUMED, help="Where that peak or a full backup is asked for."
    )
    whole_units: bool = f.flag("Buy whole modules and turbines", default=True)
    search_every_size: bool = f.flag(
        "Search the generator's and converter's sizes too",
        default=False,
        help="Otherwise they follow the peak demand, as in Nair's paper, unless they are given a range.",
    )
    seed: int = f.seed("design")
    solver: str = f.choice("Search method", SOLVERS, default="particle-swarm")
    use_own_design: bool | None = f.flag(
        "Use my own sizes",
        help="Pages and studies take the [design] table in place of the best design.",
        blank="[design] if it gives a size of your own, and else the best design",
    )
    pv_kw: Range = _range("Solar PV", "kW", _SCALED)
    wind_kw: Range = _range("Wind", "kW", _SCALED)
    battery_kwh: Range = _range("Battery", "kWh", _SCALED)
    generator_kw: Range = _range("Generator", "kW", _KEPT)
    converter_kw: Range = _range("Converter", "kW", _KEPT)

    @property
    def most_unmet(self) -> float:
        """`max_unmet`, with room for rounding."""
        return self.max_unmet + 1e-9

    def years_excused(self, weather_years: int) -> int:
        """How many of so many years of weather may break the limits."""
        return weather_years // 10 * (self.limits_hold_in == "nine-in-ten")

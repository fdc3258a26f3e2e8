"""The tables that hold the planner's choices: finance, operation, the design and how to search for it."""

from typing import Any, Self

from pydantic import model_validator

from mgcore.language import msg
from mgcore.project import fields as f
from mgcore.project.parts import PARTS

_TABLE_B19 = "Nair, Table B.19"
_OVER_PEAK = "1.1 times the peak demand"

_RESERVE = "Spare power that is kept ready for a sudden change. The generator starts when there is too little of it."
_UNLESS_CHOSEN = ("dispatch.choose", False)
STRATEGY_KEYS = ("strategy", "set_point", "start_below")


class Finance(f.Table):
    currency: str = f.text(
        "Currency",
        1,
        12,
        default="USD",
        help="The name of the currency. If you change only the name, no price is converted.",
    )
    exchange_rate: float = f.number(
        "Exchange rate",
        "{currency}/USD",
        1e-6,
        1e6,
        default=1,
        help="How much of the project's currency buys one US dollar. It converts the built-in prices. "
        "Prices that you typed yourself do not change.",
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
        help="If this is on, the rate is a real rate, and inflation changes no cost. "
        "If it is off, the rate is nominal, and inflation is taken out of it.",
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
        "Yearly rise in the fuel price, above inflation",
        -0.1,
        0.2,
        default=0,
        help="At zero, the fuel price follows inflation.",
    )
    salvage: bool = f.flag(
        "Count the salvage value",
        default=True,
        help="At the end of the project, the value of each component's remaining life is subtracted from the costs.",
    )

    @property
    def real_rate(self) -> float:
        if self.rate_is_real:
            return self.discount_rate
        return (self.discount_rate - self.inflation_rate) / (1 + self.inflation_rate)


class Dispatch(f.Table):
    strategy: str = f.choice(
        "Dispatch strategy",
        {
            "load-following": "The generator supplies only what is missing (load following)",
            "cycle-charging": "The generator also charges the battery (cycle charging)",
        },
        default="load-following",
        only_if=_UNLESS_CHOSEN,
    )
    generator_charges_battery: bool = f.flag("The generator may charge the battery", default=True)
    set_point: float = f.fraction(
        "State of charge at which the generator stops",
        default=0,
        help="This set-point applies to cycle charging. It never starts the generator.",
        only_if=_UNLESS_CHOSEN,
    )
    start_below: float = f.fraction(
        "State of charge below which the generator starts", default=0, only_if=_UNLESS_CHOSEN
    )
    choose: bool = f.flag(
        "Choose the best way to run the generator",
        default=False,
        help="The choice is made for each design. "
        "If you set the dispatch strategy or either state of charge yourself, this turns off.",
    )
    reserve_load: float = f.fraction("Operating reserve, as a share of demand", default=0, help=_RESERVE)
    reserve_pv: float = f.fraction("Operating reserve, as a share of PV output", default=0, help=_RESERVE)
    reserve_wind: float = f.fraction("Operating reserve, as a share of wind output", default=0, help=_RESERVE)
    needs_grid_former: bool = f.flag(
        "With no battery, the generator must run",
        default=False,
        help="PV and wind alone cannot keep the frequency stable.",
    )


class Baseline(f.Table):
    generator_kw: float | None = f.number(
        "Generator of the comparison case",
        "kW",
        0,
        f.MAX_SIZE,
        above_low=True,
        help="Results are compared with a case in which this generator alone supplies the whole demand.",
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
    converter_kw: float | None = _size("Battery inverter", "kW", blank="the peak demand")


def _weight(label: str, term: str) -> Any:
    return f.number(label, "", 0, 100, default=0.0, help=f"The weight on {term}.")


class Weights(f.Table):
    """Only the ratios matter. A weight that a given table leaves out is zero."""

    cost: float = _weight("Low cost", "the cost of generation (LCOE), compared with the generator alone")
    emissions: float = _weight("Low emissions", "the mass of pollutants, compared with the generator alone")
    unmet: float = _weight(
        "Little unmet demand", "the share of the demand that is not supplied (LPSP, also called DPSP)"
    )
    dumped: float = _weight("Little excess energy", "the share of the energy that is produced but not used (REPG)")
    fossil: float = _weight("Low fossil share", "the share of the energy that is produced from fuel (1 − REF)")

    @model_validator(mode="after")
    def _something_counts(self) -> Self:
        if not any(vars(self).values()):
            raise f.ConflictError(msg("{key} are all zero. At least one must be above 0.", key="sizing.weights"))
        return self

    @property
    def preset(self) -> str | None:
        return next((name for name, weights in WEIGHT_PRESETS.items() if weights == self), None)


# A preset's English name is also its id.
# The last two keep some weight on cost, or the search would buy all that its ranges allow.
WEIGHT_PRESETS = {
    msg("Balanced"): Weights(cost=0.2, emissions=0.2, unmet=0.2, dumped=0.2, fossil=0.2),
    msg("Cheapest"): Weights(cost=1),
    msg("Cleanest"): Weights(cost=0.1, emissions=0.45, fossil=0.45),
    msg("Most reliable"): Weights(cost=0.02, unmet=0.98),
}


def _range(label: str, unit: str, blank: str) -> Any:
    note = "If both ends are equal, the size is fixed. If both are 0, the component is not used."
    return f.declare("range", f"{label} range", unit=unit, high=f.MAX_SIZE, help=note, blank=blank)


_SCALED = "from zero to a maximum that depends on the demand"
_KEPT = "the best size if all sizes are searched, and otherwise the size in your own design"
Range = tuple[float, float] | None


SOLVERS = {
    "particle-swarm": msg("Particle swarm"),
    "genetic-algorithm": msg("Genetic algorithm"),
    "multi-start": msg("Multi-start"),
    "simulated-annealing": msg("Simulated annealing"),
    "global-search": msg("Global search"),
    "pattern-search": msg("Pattern search"),
    "surrogate": msg("RBF surrogate"),
    "bee-colony": msg("Bee colony"),
}


@f.with_fields({part.size_key: (Range, _range(part.label, part.unit, _SCALED)) for part in PARTS})
class Sizing(f.Table):
    weights: Weights = WEIGHT_PRESETS["Balanced"]
    max_unmet: float = f.fraction(
        "Maximum unmet demand",
        default=0.01,
        source="Nair, section 7.1",
        help="The share of the worst year's demand that the plant may fail to supply (LPSP, also called DPSP).",
    )
    limits_hold_in: str = f.choice(
        "Years in which the limits must be met",
        {"every-year": "Every year of weather", "nine-in-ten": "Nine years of weather in ten"},
        default="every-year",
        help="With nine in ten, the year with the least sun in every ten may exceed the limits. "
        "This needs at least ten years of weather.",
    )
    max_critical_unmet: float = f.fraction(
        "Maximum unmet critical load",
        default=0.0005,
        source=f.ASSUMED,
        help="The share of the worst year's critical load that the plant may fail to supply. "
        "It applies only if the project has a critical load.",
    )
    max_shortage: float | None = f.fraction(
        "Maximum capacity shortage",
        help="The demand and operating reserve that the plant cannot cover, as a share of the worst year's demand.",
        blank="no limit",
    )
    carry_the_peak: bool = f.flag(
        "Supply the brief peak, and start the largest motor",
        default=False,
        help="The battery inverter and the battery must be able to do this. "
        "If there is no battery, the generator must.",
    )
    backup: str = f.choice(
        "Generator",
        {"full": "Large enough to supply the whole demand alone", "any": "Of any size, or none"},
        default="any",
        help="A full backup generator supplies the brief peak and starts the largest motor while the battery is "
        "out of service.",
    )
    peak_margin: float = f.fraction(
        "Margin on the brief peak",
        default=0.1,
        source=f.ASSUMED,
        help="It applies if the plant must supply the brief peak, or must have a full backup generator.",
    )
    whole_units: bool = f.flag("Buy whole modules and turbines", default=True)
    search_every_size: bool = f.flag(
        "Also search the sizes of the generator and the battery inverter",
        default=False,
        help="If this is off, their sizes follow the peak demand, as in Nair's paper, unless you give them a range.",
    )
    seed: int = f.seed("design")
    solver: str = f.choice(
        "Search method",
        SOLVERS,
        default="particle-swarm",
        help="If only the PV, the battery and its inverter are sized, a fixed set of designs may take its place.",
    )
    use_own_design: bool | None = f.flag(
        "Use my own sizes",
        help="Pages and studies then use the sizes that you entered, instead of the best design.",
        blank="your own sizes if you entered any, and otherwise the best design",
    )
    pv_kw: Range = _range("Solar PV", "kW", _SCALED)
    wind_kw: Range = _range("Wind", "kW", _SCALED)
    battery_kwh: Range = _range("Battery", "kWh", _SCALED)
    generator_kw: Range = _range("Generator", "kW", _KEPT)
    converter_kw: Range = _range("Battery inverter", "kW", _KEPT)

    @property
    def most_unmet(self) -> float:
        """`max_unmet`, with room for rounding."""
        return self.max_unmet + 1e-9

    def years_excused(self, weather_years: int) -> int:
        """How many of so many years of weather may break the limits."""
        return weather_years // 10 * (self.limits_hold_in == "nine-in-ten")

"""The table that sets up a growth plan (Fioriti and others)."""

import math
from itertools import pairwise
from typing import Any, Self

from pydantic import model_validator

from mgcore.project import fields as f

MAX_BRANCHES, MAX_UPGRADES, MAX_YEARS = 7, 3, 30
MAX_BRANCH_YEARS = 300
MAX_CURVE_POINTS = 5
_PAPER = "Fioriti and others, section 4"


def _upgrade_years(**details: Any) -> Any:
    return f.numbers(
        "Upgrade after year", "", MAX_UPGRADES, 1, 100, up_to=True, **details, help="When more equipment may be added."
    )


class Branch(f.Table):
    name: str = f.text("Future", 1, 40)
    growth: float = f.fraction("Yearly growth", -0.2, 2, help="On top of the project's own ramp and growth.")
    compound: bool = f.flag("Compound", default=False, help="Otherwise each year adds that share of the first year's.")
    probability: float = f.fraction("Probability", above_low=True)
    upgrade_years: tuple[float, ...] | None = _upgrade_years(blank="those of the plan")

    def scale(self, year: int) -> float:
        """Demand in a year, counted from 1, over the project's own in that year."""
        return (1 + self.growth) ** (year - 1) if self.compound else max(0.0, 1 + self.growth * (year - 1))


class FuelPoint(f.Table):
    load: float = f.fraction("Output, of the rating")
    fuel: float = f.number("Fuel for each rated kW", "{fuel}/h", 0, 100)


def _price(part: str, **details: Any) -> Any:
    note = "The price of a size is this times the size to the power of the exponent."
    return f.number(f"{part}: price at size 1", "{currency}", 0, f.MAX_PRICE, help=note, **details)


def _exponent(part: str, default: float = 1, **details: Any) -> Any:
    return f.number(
        f"{part}: exponent", "", 0.1, 1.5, default=default, help="Below 1, more is cheaper for each unit.", **details
    )


_OWN = "the project's price"


class PlanPrices(f.Table):
    pv_exponent: float = _exponent("Solar PV")
    battery_exponent: float = _exponent("Battery")
    converter_price: float | None = _price("Converter", blank=_OWN)
    converter_exponent: float = _exponent("Converter")
    generator_price: float | None = _price("Generator", blank=_OWN)
    generator_exponent: float = _exponent("Generator")
    battery_converter_price: float = _price("Battery converter", default=1258, source=f.ASSUMED)
    battery_converter_exponent: float = _exponent("Battery converter", 0.5, source=f.ASSUMED)
    tank_price: float = _price("Fuel tank", default=52.2, source=f.ASSUMED)
    tank_exponent: float = _exponent("Fuel tank", 0.45, source=f.ASSUMED)
    battery_converter_upkeep: float = f.money(
        "Battery converter upkeep", "kW/year", default=2, source=f"{_PAPER}.3", help="Its servicing, each year."
    )
    tank_upkeep: float = f.money(
        "Fuel tank upkeep", "{fuel}/year", default=0.15, source=f"{_PAPER}.3", help="Its servicing, each year."
    )
    generator_upkeep: float = f.money(
        "Generator upkeep by size", "kW/h", default=0, help="For each running hour, beside the project's own upkeep."
    )
    high_priority_shed: float = f.money(
        "Cost of shedding essential demand",
        "kWh",
        default=1,
        source=f.ASSUMED,
        help="What is unmet beyond the limit costs ten times this.",
    )
    low_priority_shed: float = f.money("Cost of shedding other demand", "kWh", default=0.5, source=f.ASSUMED)
    salvage_share: float = f.fraction("Resale value, of the life left", default=0.8, source=f.ASSUMED)


class Ageing(f.Table):
    pv_capacity_per_year: float | None = f.fraction(
        "PV output lost each year", 0, 0.03, default=0.005, source=f.ASSUMED, blank="the project's"
    )
    battery_capacity: float | None = f.fraction(
        "Battery capacity lost over its life",
        0,
        0.9,
        default=0.2,
        source=f"{_PAPER}.3",
        blank="the project's",
        help="By the day on which it is replaced.",
    )
    battery_efficiency: float = f.fraction(
        "Battery efficiency lost over its life",
        0,
        0.5,
        default=0.05,
        source=f"{_PAPER}.3",
        help="By the day on which it is replaced.",
    )
    converter_efficiency_per_year: float = f.fraction(
        "Converter efficiency lost each year",
        0,
        0.005,
        default=0.0013,
        source=f"{_PAPER}.3",
        help="Until it is replaced.",
    )
    generator_fuel: float = f.fraction(
        "Generator's extra fuel at the end of its life",
        default=0.05,
        source=f"{_PAPER}.3",
        help="A worn engine burns more for the same output.",
    )


class Plan(f.Table):
    years: int | None = f.integer(
        "Years to plan for",
        "",
        1,
        MAX_YEARS,
        default=10,
        source=_PAPER,
        blank="the project's life",
        help="The span over which plans are costed.",
    )
    upgrade_years: tuple[float, ...] = _upgrade_years(default=(5.0,), source=_PAPER)
    branches: tuple[Branch, ...] = f.rows(
        "Futures",
        Branch,
        1,
        MAX_BRANCHES,
        default=(
            Branch(name="Low", growth=0.09, probability=0.2),
            Branch(name="Middling", growth=0.27, probability=0.6),
            Branch(name="High", growth=0.52, probability=0.2),
        ),
        source=f"{_PAPER}.1: Kenyan mini-grids",
        help="The ways in which demand may grow, each with its chance.",
    )
    design_years: tuple[float, ...] = f.numbers(
        "One-year designs to compare",
        "",
        6,
        1,
        100,
        up_to=True,
        default=(5.0, 6.0, 7.0, 10.0),
        help="The last year is always among them.",
        source=f"{_PAPER}.4",
    )
    load_noise: float = f.fraction(
        "Hourly noise in the demand", default=0.2, help="One standard deviation.", source=f"{_PAPER}.1"
    )
    sun_variation: float = f.fraction(
        "Sunlight varies between years by", 0, 0.3, default=0, help="One standard deviation. Dull spells move too."
    )
    keep_limit: bool = f.flag(
        "Keep the limit on unmet demand", default=True, help="In every year of every future. The paper only prices it."
    )
    replace_only_newest: bool = f.flag(
        "Replace only the newest of each part",
        default=True,
        source="Fioriti and others, section 2.6",
        help="Older equipment is then retired when it wears out.",
    )
    cycles_of_capacity_left: bool = f.flag(
        "A battery's cycle is of the capacity that is left",
        default=True,
        help="Otherwise of a new battery's, as in Sizing.",
    )
    high_priority: float = f.fraction(
        "Essential share of the demand",
        default=0.2,
        source=f"{_PAPER}.1",
        help="Such as a clinic's. It is the last to be cut off, and the dearest.",
    )
    battery_converter: bool = f.flag(
        "The battery has its own converter",
        default=False,
        help="Otherwise it sits on the DC bus, as on the other pages.",
    )
    battery_converter_efficiency: float = f.fraction(
        "Battery converter efficiency",
        0.5,
        default=0.99,
        source=f"{_PAPER}.3",
        help="Each way, between the battery and its bus.",
    )
    fuel_limited: bool = f.flag("Fuel comes by tank, and can run out", default=True)
    tank_life_years: float = f.number(
        "Life of the tank",
        "years",
        1,
        100,
        default=25,
        source=f"{_PAPER}.3",
        help="How long it lasts before it must be bought again.",
    )
    reorder_at: float = f.fraction(
        "Order fuel when the tank is down to", default=0.2, source=f"{_PAPER}.3", help="As a share of a full tank."
    )
    refill: float = f.fraction("A refill, of the tank", 0.05, default=0.8, source=f.ASSUMED)
    least_delay_days: float = f.number(
        "Fuel takes at least", "days", 0, 100, default=3, source=f"{_PAPER}.3", help="From the order until it arrives."
    )
    usual_delay_days: float = f.number(
        "Nine refills in ten come within",
        "days",
        0,
        200,
        default=6,
        source=f"{_PAPER}.3",
        help="From the order. The tenth takes longer.",
    )
    fuel_curve: tuple[FuelPoint, ...] = f.rows(
        "Generator's fuel curve", FuelPoint, 0, MAX_CURVE_POINTS, default=(), help="With none, the project's fuel line."
    )
    effort: float = f.number("Search effort", "times", 0.02, 5, default=1, help="Less is quicker, and less sure.")
    seed: int = f.seed("noise and fuel delays")
    prices: PlanPrices = PlanPrices()
    ageing: Ageing = Ageing()

    def upgrades_of(self, branch: Branch) -> list[int]:
        return [*map(int, self.upgrade_years if branch.upgrade_years is None else branch.upgrade_years)]

    def too_large(self, years: int) -> str:
        """Why the tree cannot be planned over this span; empty if it can."""
        if (size := years * len(self.branches)) > MAX_BRANCH_YEARS:
            return f"The tree has {size} years in all, over its futures, and the limit is {MAX_BRANCH_YEARS}."
        most = max(branch.scale(years) for branch in self.branches)
        return f"In plan.branches, demand grows {most:,.0f} times over. The limit is 100." * (most > 100)

    @model_validator(mode="after")
    def _is_a_tree(self) -> Self:
        if abs((total := sum(branch.probability for branch in self.branches)) - 1) > 1.1e-3:
            raise f.ConflictError(
                f"The probabilities in plan.branches add up to {100 * total:g} %. They must make 100 %."
            )
        if len({branch.name for branch in self.branches}) < len(self.branches):
            raise f.ConflictError("Each of plan.branches needs a name of its own.")
        own = [branch.upgrade_years or () for branch in self.branches]
        for key, lists in (("upgrade_years", [self.upgrade_years, *own]), ("design_years", [self.design_years])):
            if any(year % 1 or year >= later for years in lists for year, later in pairwise([*years, math.inf])):
                raise f.ConflictError(f"plan.{key} must be whole years, in rising order.")
        if self.years and (late := [year for year in self.upgrade_years[:1] if year >= self.years]):
            raise f.ConflictError(
                f"An upgrade after year {late[0]:g} (plan.upgrade_years) comes too late: "
                f"the plan ends after year {self.years}."
            )
        if self.years and (fault := self.too_large(self.years)):
            raise f.ConflictError(fault)
        if self.usual_delay_days < self.least_delay_days:
            raise f.ConflictError("plan.usual_delay_days cannot be below plan.least_delay_days.")
        if len(self.fuel_curve) == 1 or any(one.load >= other.load for one, other in pairwise(self.fuel_curve)):
            raise f.ConflictError("plan.fuel_curve needs two or more points, in order of rising output.")
        return self

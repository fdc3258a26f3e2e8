"""The table that sets up a growth plan (Fioriti and others)."""

import math
from itertools import pairwise
from typing import Any, Self

from pydantic import model_validator

from mgcore import words
from mgcore.language import msg
from mgcore.project import fields as f

MAX_BRANCHES, MAX_UPGRADES, MAX_YEARS = 7, 3, 30
MAX_BRANCH_YEARS = 300
MAX_CURVE_POINTS = 5
_PAPER = "Fioriti and others, section 4"


def _upgrade_years(**details: Any) -> Any:
    return f.numbers(
        "Upgrade after year",
        "",
        MAX_UPGRADES,
        1,
        100,
        up_to=True,
        **details,
        help="More equipment may be added at the end of each of these years.",
    )


class Branch(f.Table):
    name: str = f.text("Scenario", 1, 40)
    growth: float = f.fraction(
        "Yearly growth", -0.2, 2, help="This is in addition to the ramp-up and the growth of the project's own demand."
    )
    compound: bool = f.flag(
        "Compound growth",
        default=False,
        help="If this is off, each year adds the same share of the first year's demand.",
    )
    probability: float = f.fraction("Probability", above_low=True)
    upgrade_years: tuple[float, ...] | None = _upgrade_years(blank="the upgrade years of the plan")

    def scale(self, year: int) -> float:
        """Demand in a year, counted from 1, over the project's own in that year."""
        return (1 + self.growth) ** (year - 1) if self.compound else max(0.0, 1 + self.growth * (year - 1))


class FuelPoint(f.Table):
    load: float = f.fraction("Output, as a share of the rated power")
    fuel: float = f.number("Fuel use per rated kW", "{fuel}/h", 0, 100)


def _price(part: str, **details: Any) -> Any:
    note = "The price of any size is this price, multiplied by the size raised to the exponent."
    return f.number(f"{part}: price at size 1", "{currency}", 0, f.MAX_PRICE, help=note, **details)


def _exponent(part: str, default: float = 1, **details: Any) -> Any:
    return f.number(
        f"{part}: exponent",
        "",
        0.1,
        1.5,
        default=default,
        help="With an exponent below 1, a larger size costs less per unit.",
        **details,
    )


_OWN = "the project's price"


class PlanPrices(f.Table):
    pv_exponent: float = _exponent("Solar PV")
    battery_exponent: float = _exponent("Battery")
    converter_price: float | None = _price("Battery inverter", blank=_OWN)
    converter_exponent: float = _exponent("Battery inverter")
    generator_price: float | None = _price("Generator", blank=_OWN)
    generator_exponent: float = _exponent("Generator")
    battery_converter_price: float = _price("Battery's DC/DC stage", default=1258, source=f.ASSUMED)
    battery_converter_exponent: float = _exponent("Battery's DC/DC stage", 0.5, source=f.ASSUMED)
    tank_price: float = _price("Fuel tank", default=52.2, source=f.ASSUMED)
    tank_exponent: float = _exponent("Fuel tank", 0.45, source=f.ASSUMED)
    battery_converter_upkeep: float = f.money(
        "Maintenance of the battery's DC/DC stage",
        "kW/year",
        default=2,
        source=f"{_PAPER}.3",
        help="The yearly cost of servicing.",
    )
    tank_upkeep: float = f.money(
        "Fuel tank maintenance", "{fuel}/year", default=0.15, source=f"{_PAPER}.3", help="The yearly cost of servicing."
    )
    generator_upkeep: float = f.money(
        "Generator maintenance by size",
        "kW/h",
        default=0,
        help="The cost per kW for each running hour, in addition to the project's own maintenance cost.",
    )
    high_priority_shed: float = f.money(
        "Cost of shedding essential demand",
        "kWh",
        default=1,
        source=f.ASSUMED,
        help="Unmet demand above the limit costs ten times this.",
    )
    low_priority_shed: float = f.money("Cost of shedding other demand", "kWh", default=0.5, source=f.ASSUMED)
    salvage_share: float = f.fraction(
        "Resale value, as a share of the remaining life's value", default=0.8, source=f.ASSUMED
    )


class Ageing(f.Table):
    pv_capacity_per_year: float | None = f.fraction(
        "PV output lost each year", 0, 0.03, default=0.005, source=f.ASSUMED, blank="the project's own value"
    )
    battery_capacity: float | None = f.fraction(
        "Battery capacity lost over its life",
        0,
        0.9,
        default=0.2,
        source=f"{_PAPER}.3",
        blank="the project's own value",
        help="The total loss by the day on which the battery is replaced.",
    )
    battery_efficiency: float = f.fraction(
        "Battery efficiency lost over its life",
        0,
        0.5,
        default=0.05,
        source=f"{_PAPER}.3",
        help="The total loss by the day on which the battery is replaced.",
    )
    converter_efficiency_per_year: float = f.fraction(
        "Battery inverter efficiency lost each year",
        0,
        0.005,
        default=0.0013,
        source=f"{_PAPER}.3",
        help="The loss grows until the battery inverter is replaced.",
    )
    generator_fuel: float = f.fraction(
        "Generator's extra fuel at the end of its life",
        default=0.05,
        source=f"{_PAPER}.3",
        help="A worn engine burns more fuel for the same output.",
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
        help="The costs of each plan are counted over these years.",
    )
    upgrade_years: tuple[float, ...] = _upgrade_years(default=(5.0,), source=_PAPER)
    branches: tuple[Branch, ...] = f.rows(
        "Scenarios",
        Branch,
        1,
        MAX_BRANCHES,
        default=(
            Branch(name="Low", growth=0.09, probability=0.2),
            Branch(name="Middling", growth=0.27, probability=0.6),
            Branch(name="High", growth=0.52, probability=0.2),
        ),
        source=f"{_PAPER}.1: Kenyan mini-grids",
        help="The ways in which demand may grow, each with its probability.",
    )
    design_years: tuple[float, ...] = f.numbers(
        "One-year designs to compare",
        "",
        6,
        1,
        100,
        up_to=True,
        default=(5.0, 6.0, 7.0, 10.0),
        help="A design for the last year is always included.",
        source=f"{_PAPER}.4",
    )
    load_noise: float = f.fraction(
        "Random hourly variation of the demand",
        default=0.2,
        help="This is one standard deviation.",
        source=f"{_PAPER}.1",
    )
    sun_variation: float = f.fraction(
        "Variation of sunlight between years",
        0,
        0.3,
        default=0,
        help="This is one standard deviation. The cloudy days also fall on different dates.",
    )
    keep_limit: bool = f.flag(
        "Keep the limit on unmet demand",
        default=True,
        help="The limit then applies in every year of every scenario. "
        "The paper has no limit, and only puts a price on unmet demand.",
    )
    replace_only_newest: bool = f.flag(
        "Replace only the newest purchase of each component",
        default=True,
        source="Fioriti and others, section 2.6",
        help="Older equipment is then not replaced when it wears out.",
    )
    cycles_of_capacity_left: bool = f.flag(
        "Count battery cycles on the remaining capacity",
        default=True,
        help="If this is off, cycles are counted on the capacity of a new battery, as on the Sizing page.",
    )
    high_priority: float = f.fraction(
        "Essential share of the demand",
        default=0.2,
        source=f"{_PAPER}.1",
        help="An example is the demand of a clinic. Essential demand is shed last, and shedding it costs the most.",
    )
    battery_converter: bool = f.flag(
        "The battery has its own DC/DC stage",
        default=False,
        help="If this is off, the battery is wired directly to the DC bus, as on the other pages.",
    )
    battery_converter_efficiency: float = f.fraction(
        "Efficiency of the battery's DC/DC stage",
        0.5,
        default=0.99,
        source=f"{_PAPER}.3",
        help="It applies in each direction, between the battery and the DC bus.",
    )
    fuel_limited: bool = f.flag("Fuel is kept in a tank, and can run out", default=True)
    tank_life_years: float = f.number(
        "Life of the tank",
        "years",
        1,
        100,
        default=25,
        source=f"{_PAPER}.3",
        help="How long the tank lasts before it must be replaced.",
    )
    reorder_at: float = f.fraction(
        "Tank level at which fuel is ordered", default=0.2, source=f"{_PAPER}.3", help="As a share of a full tank."
    )
    refill: float = f.fraction("Size of a refill, as a share of the tank", 0.05, default=0.8, source=f.ASSUMED)
    least_delay_days: float = f.number(
        "Shortest delivery time for fuel",
        "days",
        0,
        100,
        default=3,
        source=f"{_PAPER}.3",
        help="The time from the order until the fuel arrives.",
    )
    usual_delay_days: float = f.number(
        "Delivery time for nine refills in ten",
        "days",
        0,
        200,
        default=6,
        source=f"{_PAPER}.3",
        help="Nine refills in ten arrive within this time after the order. The tenth takes longer.",
    )
    fuel_curve: tuple[FuelPoint, ...] = f.rows(
        "Generator's fuel curve",
        FuelPoint,
        0,
        MAX_CURVE_POINTS,
        default=(),
        help="If the table is empty, the fuel use of the project's generator applies.",
    )
    effort: float = f.number(
        "Search effort",
        "times",
        0.02,
        5,
        default=1,
        help="With less effort the search is quicker, but less likely to find the best plan.",
    )
    seed: int = f.seed("variation of the demand and the same fuel delays")
    prices: PlanPrices = PlanPrices()
    ageing: Ageing = Ageing()

    def upgrades_of(self, branch: Branch) -> list[int]:
        return [*map(int, self.upgrade_years if branch.upgrade_years is None else branch.upgrade_years)]

    def too_large(self, years: int) -> str:
        """Why the tree cannot be planned over this span; empty if it can."""
        if (size := years * len(self.branches)) > MAX_BRANCH_YEARS:
            return msg(
                "The scenarios have {years} years in total, but the limit is {limit}.",
                years=size,
                limit=MAX_BRANCH_YEARS,
            )
        if (most := max(branch.scale(years) for branch in self.branches)) > 100:
            return msg(
                "In plan.branches, demand grows {times} times larger. The limit is 100.", times=words.fixed(most)
            )
        return ""

    @model_validator(mode="after")
    def _is_a_tree(self) -> Self:
        if abs((total := sum(branch.probability for branch in self.branches)) - 1) > 1.1e-3:
            raise f.ConflictError(
                msg(
                    "The probabilities in plan.branches add up to {total}. They must add up to 100 %.",
                    total=words.amount(100 * total, "%", 6),
                )
            )
        if len({branch.name for branch in self.branches}) < len(self.branches):
            raise f.ConflictError(msg("Each row of {key} needs a different name.", key="plan.branches"))
        own = [branch.upgrade_years or () for branch in self.branches]
        for key, lists in (("upgrade_years", [self.upgrade_years, *own]), ("design_years", [self.design_years])):
            if any(year % 1 or year >= later for years in lists for year, later in pairwise([*years, math.inf])):
                raise f.ConflictError(msg("{key} must be whole years, in rising order.", key=f"plan.{key}"))
        if self.years and (late := [year for year in self.upgrade_years[:1] if year >= self.years]):
            raise f.ConflictError(
                msg(
                    "An upgrade after year {year} (plan.upgrade_years) comes too late: "
                    "the plan ends after year {last_year}.",
                    year=late[0],
                    last_year=self.years,
                )
            )
        if self.years and (fault := self.too_large(self.years)):
            raise f.ConflictError(fault)
        if self.usual_delay_days < self.least_delay_days:
            raise f.ConflictError(msg("plan.usual_delay_days cannot be below plan.least_delay_days."))
        if len(self.fuel_curve) == 1 or any(one.load >= other.load for one, other in pairwise(self.fuel_curve)):
            raise f.ConflictError(msg("plan.fuel_curve needs two or more points, in order of rising output."))
        return self

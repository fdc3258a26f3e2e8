"""The table that says how often parts break down, how long they wait for repair, and what guards against that."""

from typing import Any

from mgcore.project import fields as f
from mgcore.project.parts import PART_BY_NAME, PARTS, Part

IN_UNITS = ("converter", "generator")  # these may come as several machines, and may have a spare
MOST_UNITS = 4
MOST_A_YEAR = 24


def _rates(part: Part) -> dict[str, tuple[type, Any]]:
    (failures, days), each = part.breakdowns, "The rate is for each machine. " * (part.name in IN_UNITS)
    about_failures = f"{each}Count only the faults that stop the component."
    about_days = "The mean time, including the wait for staff and spare parts. Some repairs take much longer."
    return {
        f"{part.name}_failures_a_year": (
            float,
            f.number(
                f"{part.label}: failures",
                "per year",
                0,
                MOST_A_YEAR,
                default=failures,
                source=f.ASSUMED,
                help=about_failures,
            ),
        ),
        f"{part.name}_repair_days": (
            float,
            f.number(
                f"{part.label}: time to repair", "days", 0.01, 365, default=days, source=f.ASSUMED, help=about_days
            ),
        ),
    }


def _units(label: str) -> Any:
    note = (
        "The design's rated power is shared among this many equal machines. "
        "This changes only the breakdowns and the budget."
    )
    return f.integer(label, "", 1, MOST_UNITS, default=1, help=note)


@f.with_fields({name: field for part in PARTS for name, field in _rates(part).items()})
class Reliability(f.Table):
    converter_units: int = _units("Number of battery inverters")
    generator_units: int = _units("Number of generators")
    further_unit_cost: float = f.money(
        "Cost of each additional machine",
        "machine",
        default=1000,
        source=f.ASSUMED,
        help="The cost of cables, protection and controls for running in parallel, in addition to the price per kW.",
    )
    spares: tuple[str, ...] = f.names(
        "Spare machines kept on site",
        0,
        len(IN_UNITS),
        choices={name: PART_BY_NAME[name].label for name in IN_UNITS},
        default=(),
        help="Each spare is one machine, and costs the same as a machine in use.",
    )
    swap_days: float = f.number("Time to install a spare", "days", 0.01, 365, default=1, source=f.ASSUMED)
    late_deliveries_a_year: float = f.number(
        "Late fuel deliveries", "per year", 0, MOST_A_YEAR, default=2, source=f.ASSUMED
    )
    late_days: float = f.number("Mean delay of a late delivery", "days", 0.01, 365, default=7, source=f.ASSUMED)
    fuel_reserve_days: float = f.number(
        "Fuel left when a delivery is due",
        "days",
        0,
        365,
        default=3,
        source=f.ASSUMED,
        help="How long the fuel in the usual tank lasts, at the generator's mean fuel use.",
    )
    extra_tank: float = f.number(
        "Extra fuel tank",
        "{fuel}",
        0,
        f.MAX_SIZE,
        default=0,
        help="This tank is kept full, in case a delivery is late.",
    )
    tank_cost: float = f.money(
        "Extra fuel tank's price",
        "{fuel}",
        default=1.5,
        source=f.ASSUMED,
        help="The price includes installation, but not the fuel.",
    )
    seed: int = f.seed("longest blackout")

    def units(self, part: str) -> int:
        return getattr(self, f"{part}_units") if part in IN_UNITS else 1

    def failures_a_year(self, part: str) -> float:
        return getattr(self, f"{part}_failures_a_year")

    def repair_days(self, part: str) -> float:
        return getattr(self, f"{part}_repair_days")

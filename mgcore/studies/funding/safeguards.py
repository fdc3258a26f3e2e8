"""What a budget holds against breakdowns: further machines, spares and an extra fuel tank."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mgcore import words
from mgcore.engine.ledger import Purchase
from mgcore.language import msg
from mgcore.project import Project
from mgcore.project.parts import PART_BY_NAME
from mgcore.project.reliability import IN_UNITS, Reliability

_SPARE = {"converter": msg("Spare battery inverter"), "generator": msg("Spare generator")}
_PARALLEL = {
    "converter": msg("Equipment to run the battery inverters in parallel"),
    "generator": msg("Equipment to run the generators in parallel"),
}


class Safeguard(NamedTuple):
    """It is bought once, at the start. Its cost is before duty and VAT."""

    item: str
    about: str
    quantity: int
    goods: str
    cost: float


def machines(project: Project, part: str) -> int:
    """How many share a purchase's rating. The study of generators chooses its own."""
    return 1 if part == "generator" and project.funding.design_from == "gensets" else project.reliability.units(part)


def safeguards(project: Project, purchases: Sequence[Purchase]) -> Iterator[Safeguard]:
    """The safeguards of each plant, sized from the machines that it has at the start."""
    table, ratings_kw = project.reliability, defaultdict[tuple[str, str], float](float)
    for bought in purchases:
        if bought.part in IN_UNITS and not bought.after_year:
            ratings_kw[bought.place, bought.part] += bought.size
    for (_, part), rating_kw in ratings_kw.items():
        count, goods = machines(project, part), PART_BY_NAME[part].goods
        if further := count - 1:
            about = msg("Cables, protection and controls for each additional unit")
            yield Safeguard(_PARALLEL[part], about, further, goods, further * table.further_unit_cost)
        if part in table.spares:
            about = msg("{rating}, stored on site", rating=words.amount(rating_kw / count, "kW"))
            yield Safeguard(_SPARE[part], about, 1, goods, rating_kw / count * getattr(project, part).cost_per_kw)
        if part == "generator" and table.extra_tank:
            about = msg(
                "{volume}, fuel not included", volume=words.amount(table.extra_tank, project.generator.fuel_unit)
            )
            yield Safeguard(msg("Extra fuel tank"), about, 1, goods, table.extra_tank * table.tank_cost)


def without_safeguards(project: Project) -> Project:
    return project.model_copy(update={"reliability": Reliability()})

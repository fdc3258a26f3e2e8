"""What a budget holds against breakdowns: further machines, spares and an extra fuel tank."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mgcore import words
from mgcore.engine.ledger import Purchase
from mgcore.project import Project
from mgcore.project.parts import PART_BY_NAME
from mgcore.project.reliability import IN_UNITS, Reliability

_SPARE = {"converter": "Spare converter", "generator": "Spare generator"}
_PARALLEL = {"converter": "Running the converters in parallel", "generator": "Running the generators in parallel"}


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
    """For each plant, from the machines that it has at the start."""
    table, ratings_kw = project.reliability, defaultdict[tuple[str, str], float](float)
    for bought in purchases:
        if bought.part in IN_UNITS and not bought.after_year:
            ratings_kw[bought.place, bought.part] += bought.size
    for (_, part), rating_kw in ratings_kw.items():
        count, goods = machines(project, part), PART_BY_NAME[part].goods
        if further := count - 1:
            about = "Cables, protection and controls for each further machine"
            yield Safeguard(_PARALLEL[part], about, further, goods, further * table.further_unit_cost)
        if part in table.spares:
            about = f"{words.amount(rating_kw / count, 'kW')}, kept on site"
            yield Safeguard(_SPARE[part], about, 1, goods, rating_kw / count * getattr(project, part).cost_per_kw)
        if part == "generator" and table.extra_tank:
            about = f"{words.amount(table.extra_tank, project.generator.fuel_unit)}, without its fuel"
            yield Safeguard("Extra fuel tank", about, 1, goods, table.extra_tank * table.tank_cost)


def without_safeguards(project: Project) -> Project:
    return project.model_copy(update={"reliability": Reliability()})

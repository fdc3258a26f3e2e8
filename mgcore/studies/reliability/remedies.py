"""What would shorten the hours without power, and what each hour saved would cost."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from mgcore.engine.batch import Batch
from mgcore.engine.evaluator import Evaluator
from mgcore.engine.ledger import Purchase
from mgcore.engine.ratings import ratings_of
from mgcore.errors import NoFeasibleDesignError
from mgcore.hours import DAYS
from mgcore.project import Project, keys, with_values
from mgcore.project.parts import CONVERTER, GENERATOR, PARTS
from mgcore.project.reliability import IN_UNITS
from mgcore.studies.funding.safeguards import safeguards
from mgcore.studies.reliability.chances import causes_of, expected
from mgcore.studies.reliability.outages import Outages
from mgcore.studies.sizing.space import follows_the_peak
from mgcore.studies.sizing.study import chosen_design

LEAST_HOURS_SAVED = 0.01  # a year
TANK_DELAYS = 3  # a larger tank outlasts this many mean delays, and so 19 late deliveries in 20
DRUM_L = 200  # the smallest tank that is offered
Changes = dict[str, Any]


@dataclass(frozen=True)
class Remedy:
    """Taken alone. Money is that of the equipment and its running, without the rest of the budget."""

    name: str
    changes: Changes  # keys and values, as `--set` takes them
    size: float  # of the machine in kW, or of the tank
    capital: float
    annual_cost: float  # with any change in fuel and upkeep
    hours_saved: float  # for the average customer, in a year
    cost_per_hour_saved: float


def remedies(evaluator: Evaluator, batch: Batch, outages: Outages) -> list[Remedy]:
    """The cheapest for each hour saved comes first. One that saves next to nothing is left out."""
    project, found = evaluator.project, []
    now_h, spent = expected(outages, causes_of(project, outages)).hours_without_power, _spent(project, batch)
    for name, changes, size in _offers(evaluator, outages):
        changed, ran, theirs = with_values(project, changes), batch, outages
        if not all(key.startswith("reliability.") for key in changes):
            try:
                sizes = outages.sizes.copy() if project.stands_for_own_design else chosen_design(changed).design.array()
            except NoFeasibleDesignError:
                continue
            sizes[GENERATOR] = size = changes.get("design.generator_kw", sizes[GENERATOR])
            theirs = Outages(other := Evaluator(changed), ran := other.run(sizes[:, None]))
        guards = _spent(changed, ran) - spent
        capital, annual_cost = (
            (ran.figures[figure] - batch.figures[figure]).item() + part * guards
            for figure, part in (("capital", 1), ("annual_cost", evaluator.crf))
        )
        if (saved_h := now_h - expected(theirs, causes_of(changed, theirs)).hours_without_power) >= LEAST_HOURS_SAVED:
            found.append(Remedy(name, changes, float(size), capital, annual_cost, saved_h, annual_cost / saved_h))
    return sorted(found, key=lambda remedy: remedy.cost_per_hour_saved)


def _spent(project: Project, batch: Batch) -> float:
    """On safeguards, with any duty and VAT that steer the design."""
    bought = [Purchase("", part.name, size.item(), 0, 0) for part, size in zip(PARTS, batch.sizes, strict=True) if size]
    return sum(project.funding.design_levy_factor(each.goods) * each.cost for each in safeguards(project, bought))


def _offers(evaluator: Evaluator, outages: Outages) -> Iterator[tuple[str, Changes, float]]:
    """Each one's name, its changes and its size."""
    table, sizes = evaluator.project.reliability, outages.sizes
    if larger := _full_backup(evaluator, sizes[GENERATOR]):
        yield "larger_generator" if sizes[GENERATOR] else "backup_generator", larger, 0
    if sizes[CONVERTER] and table.converter_units == 1:
        yield "two_converters", {"reliability.converter_units": 2}, sizes[CONVERTER] / 2
    for part, row in zip(IN_UNITS, (CONVERTER, GENERATOR), strict=True):
        if sizes[row] and part not in table.spares:
            spares = [name for name in IN_UNITS if name in (part, *table.spares)]
            yield f"spare_{part}", {"reliability.spares": spares}, sizes[row] / table.units(part)
    wanted = float(f"{(TANK_DELAYS * table.late_days - table.fuel_reserve_days) * outages.fuel_used / DAYS:.2g}")
    wanted = max(wanted, DRUM_L * (evaluator.project.generator.fuel_unit == "L"))
    if sizes[GENERATOR] and table.extra_tank < (wanted := keys.spec_of("reliability.extra_tank").nearest(wanted)):
        yield "larger_tank", {"reliability.extra_tank": wanted}, wanted


def _full_backup(evaluator: Evaluator, rating_kw: float) -> Changes:
    """The changes for a generator that can carry the whole demand alone. There are none if the design has one."""
    project = evaluator.project
    strict = project.sizing.model_copy(update={"carry_the_peak": True})
    ratings = ratings_of(project.model_copy(update={"sizing": strict}), evaluator.peak_kw)
    if not ratings or rating_kw >= (1 - 1e-9) * (least_kw := float(ratings.least()[GENERATOR])):
        return {}
    unit_kw = project.sizing.whole_units * project.generator.unit_kw
    changes: Changes = {} if project.generator.enabled else {"generator.enabled": True}
    if project.stands_for_own_design or follows_the_peak(project, GENERATOR):
        changes["design.generator_kw"] = unit_kw * math.ceil(least_kw / unit_kw - 1e-9) if unit_kw else least_kw
        changes["sizing.use_own_design"] = project.stands_for_own_design
    if not project.stands_for_own_design:
        changes["sizing.backup"] = "full"
        changes |= {"sizing.generator_kw": [0, math.ceil(least_kw + unit_kw)]} if project.sizing.generator_kw else {}
    return changes

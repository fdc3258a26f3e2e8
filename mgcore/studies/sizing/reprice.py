"""From a search at round prices to the best design at the project's own.

A price changes no energy flow. So the long search is run at prices rounded to a coarse grid, and is kept; and each
step from there is on a fixed lattice, whose designs are simulated once and only costed again. Every step is a function
of the project alone, so what was asked before changes the time taken and never the answer.
"""

import itertools
import math
from functools import lru_cache
from typing import Any

import numpy as np

from mgcore.engine.batch import Batch
from mgcore.engine.evaluator import Evaluator
from mgcore.engine.money import capital_recovery_factor
from mgcore.hours import Array
from mgcore.inputs.elasticity import load_at_tariff
from mgcore.inputs.village import with_wires_built
from mgcore.project import Project, keys
from mgcore.project.exchange import is_money
from mgcore.project.parts import BATTERY, CONVERTER, GENERATOR, PART_BY_NAME, PARTS, SOURCE_ROWS
from mgcore.project.schema import STUDY_TABLES
from mgcore.solvers.search import INFEASIBLE
from mgcore.studies.sizing.refinement import MARGIN, scores_of, share_to_check
from mgcore.studies.sizing.space import Space

PRICE_GRID = 2.5  # each round price is this many times the last, and one of them is the bundled price
RATE_GRID = 0.08
COARSE, FINE = 0.05, 0.0125  # steps, as a share of each size
# Two valleys are tried, and VALLEYS more for each 1 of `distance`, if they start within MAY_START times that distance
# of the best score. Those that the coarse steps bring within MAY_END of it are followed to their ends.
MAY_START, MAY_END, VALLEYS = 0.2, 0.005, 5
MOST_CHECKED, ROUNDS = 8, 4
PAST_THE_LIMIT = 0.08  # a little more than keeping the limit usually costs, for each doubling of unmet demand
# Where a limit must hold in dull years: after checks that all fail; and from the start, if no energy can be bought.
STEEPER, STEEPER_WITH_NO_FUEL = 4, 3
_PRICE_KEYS = {
    table: [
        key.partition(".")[2] for key, spec in keys.specs().items() if key.startswith(f"{table}.") and is_money(spec)
    ]
    for table in (*PART_BY_NAME, "utility")
}
DOUBT = 0.05  # the same, in choosing what to check: the few years can misjudge unmet demand by a fifth
_ENERGY = (*SOURCE_ROWS, BATTERY)
_PACE = np.array([1 if row in _ENERGY else 2 for row in range(len(PARTS))])


def at_round_prices(project: Project) -> Project:
    """In dollars, and without all that a search does not read."""
    project, usual = with_wires_built(project), keys.default_project(max(2, project.format_version))
    finance, tables = project.finance, {}
    for part, names in _PRICE_KEYS.items():
        table, listed = getattr(project, part), getattr(usual, part)
        prices = {name: _dollars(project, part, name) for name in names if getattr(table, name) is not None}
        tables[part] = table.model_copy(
            update={name: _round(price, getattr(listed, name)) for name, price in prices.items()}
        )
    rates = {
        "discount_rate": RATE_GRID * round(finance.real_rate / RATE_GRID),
        "fuel_escalation": RATE_GRID / 2 * round(2 * finance.fuel_escalation / RATE_GRID),
    }
    tables["finance"] = usual.finance.model_copy(update=rates | {"years": finance.years, "salvage": finance.salvage})
    tables |= {name: getattr(usual, name) for name in (*STUDY_TABLES, "layout", "catalogue")}
    tables["funding"] = usual.funding.model_copy(update={"distribution_losses": project.funding.distribution_losses})
    return project.model_copy(update=tables | {"name": "", "sources": {}, "load": load_at_tariff(project)})


def _dollars(project: Project, part: str, key: str) -> float:
    """One of a part's prices, with any duty and VAT that steer the design."""
    levy = project.funding.design_levy_factor(part) if "cost_per_kw" in key or key == "fixed_cost" else 1
    return levy * getattr(getattr(project, part), key) / project.finance.exchange_rate


def _round(dollars: float, usual: float) -> float:
    return dollars and (usual or 1) * PRICE_GRID ** round(math.log(dollars / (usual or 1), PRICE_GRID))


def distance(project: Project, rounded: Project) -> float:
    """How far the main prices are from the round ones, as the span of their ratios' logarithms."""
    rate, main = (
        project.finance.exchange_rate,
        [(part.name, part.price_key) for part in PARTS if project.allows(part.name)],
    )
    pairs = [[_dollars(each, name, key) for each in (project, rounded)] for name, key in main]
    dearer = math.log(capital_recovery_factor(project.finance.real_rate, years := project.finance.years))
    dearer -= math.log(capital_recovery_factor(rounded.finance.real_rate, years))
    logs = [math.log(own / round_) + dearer for own, round_ in pairs if round_]
    fuel = rounded.generator.fuel_price and math.log(project.generator.fuel_price / rate / rounded.generator.fuel_price)
    fuel += years / 3 * (project.finance.fuel_escalation - rounded.finance.fuel_escalation)
    if project.utility.enabled and rounded.utility.price_per_kwh:
        logs.append(math.log(project.utility.price_per_kwh / rate / rounded.utility.price_per_kwh))
    return round(float(np.ptp([*logs, fuel])), 6)


def valleys(evaluator: Evaluator, best: Array, met: list[tuple[Array, Array]]) -> Array:
    """`best`, and then the best that a search met of each other kind: by its parts, its generator and how that runs."""
    designs, scores = (np.hstack(each) for each in zip(*met, strict=True))
    designs = np.column_stack([best, designs[:, np.argsort(scores)[: (scores < INFEASIBLE).sum()]]])
    rung = np.round(np.log(designs[GENERATOR].clip(1e-9) / (best[GENERATOR] or 1)) / math.log(1.6))
    kinds = np.vstack([designs[list(_ENERGY)] > 0, rung])
    kind = np.unique(kinds, axis=1, return_inverse=True)[1].ravel()
    leading = np.sort(np.concatenate([np.flatnonzero(kind == each)[:40] for each in range(kind.max() + 1)]))
    mode, strategy = divmod(evaluator.run(designs[:, leading], 1.0).ways, len(evaluator.strategies))
    kinds = np.vstack([kind[leading], strategy > 0, mode])
    return designs[:, leading[np.sort(np.unique(kinds, axis=1, return_index=True)[1])]]


def _above(score: Any, share: Any) -> Any:
    """A score that is worse by this share. Sales to a grid can bring one below zero."""
    return score * (1 + np.copysign(1, score) * share)


class Repricing:
    """`starts` are `valleys`. The first meets every limit, whatever the prices. `away` is their `distance`."""

    def __init__(self, evaluator: Evaluator, space: Space, starts: Array, away: float) -> None:
        self._evaluator, self._space, self.evaluations = evaluator, space, 0
        self._steepness = (
            STEEPER_WITH_NO_FUEL if evaluator.project.weather.every_year and not evaluator.buys_energy else 1
        )
        self.best, self.score = starts[:, 0], scores_of(evaluator.run(starts[:, :1])).item()
        self.first_score, factor = self.score, evaluator.unmet_factors(starts[:, :1])
        rough = self._lenient(starts, factor)
        in_reach = (rough <= _above(rough.min(), MAY_END + MAY_START * away)).sum()
        near = np.argsort(rough, kind="stable")[: min(in_reach, 2 + int(VALLEYS * away))]
        ends = [self._descend(starts[:, valley], COARSE, factor) for valley in near]
        least = min(scores[0] for _, scores in ends)
        found = {designs[:, 0].tobytes(): scores[0] for designs, scores in ends if scores[0] <= _above(least, MAY_END)}
        for start in sorted(found, key=found.__getitem__):
            self._settle(np.frombuffer(start), factor)

    def _past(self, batch: Batch) -> Array:
        """How far past its limits each design is, in limits on unmet demand."""
        return batch.violation / max(1e-3, self._evaluator.most_unmet)

    def _lenient(self, designs: Array, factor: Array, steeper: float = 1) -> Array:
        """The best design often lies on the limit to unmet demand. These scores make that a slope and no wall."""
        batch, self.evaluations = self._evaluator.run(designs, factor), self.evaluations + designs.shape[1]
        objective = np.nan_to_num(batch.figures["objective"], nan=INFEASIBLE)
        return _above(objective, self._steepness * steeper * PAST_THE_LIMIT * self._past(batch))

    def _descend(self, start: Array, share: float, factor: Array, steeper: float = 1) -> tuple[Array, Array]:
        """Step to the best neighbour until none is better. The last neighbours come back, best first."""
        space, unit = self._space, self._space.step
        wanted = share * start * _PACE
        steps = np.where(unit > 0, unit * np.maximum(1, np.round(wanted / unit.clip(1e-12))), wanted) * (
            space.high > space.low
        )
        reach = tuple((np.divide(steps, start, out=np.zeros(len(PARTS)), where=start > 0) / share).round(1))
        moves, at = _moves(reach, tuple(steps > 0)), np.zeros((len(PARTS), 1))
        while True:
            designs = space.sizes_at(space.points_at(start[:, None] + steps[:, None] * (at + moves)))
            order = np.argsort(scores := self._lenient(designs, factor, steeper), kind="stable")
            if not order[0]:
                return designs[:, order], scores[order]
            at = at + moves[:, order[:1]]

    def _settle(self, start: Array, factor: Array) -> None:
        """Check the most promising on every year, and those that the few years put just past the limit.

        What that shows of the few years' error steers another look, for as long as there is something to gain.
        A limit costs more to keep in dull years, so there the slope is made steeper if all that were checked break it.
        """
        evaluator, checked = self._evaluator, {self.best.tobytes()}
        most = round(MOST_CHECKED * share_to_check(evaluator))
        steeper = 1.0
        for _ in range(ROUNDS):
            designs, _ = self._descend(start, FINE, factor, steeper)
            batch = evaluator.run(np.column_stack([self.best, designs]), factor)
            rough, last = (
                _above(batch.figures["objective"], self._steepness * steeper * DOUBT * self._past(batch)),
                self.score,
            )
            order = np.unique(rough[1:], return_index=True)[1]
            order = order[batch.figures["objective"][1:][order] < batch.figures["objective"][0]]
            order = order[rough[1:][order] < _above(rough[0], MAY_END)]
            if not (fresh := [each for each in designs.T[order] if each.tobytes() not in checked][:most]):
                return
            checked.update(each.tobytes() for each in fresh)
            exact = scores_of(evaluator.run(np.transpose(fresh)))
            if exact.min() < self.score:
                self.best, self.score = fresh[exact.argmin()], float(exact.min())
            if exact.min() < INFEASIBLE and self.score > _above(last, -MARGIN):
                return
            steeper *= STEEPER if exact.min() >= INFEASIBLE and evaluator.project.weather.every_year else 1
            start, factor = designs[:, 0], evaluator.unmet_factors(fresh[exact.argmin()][:, None])


@lru_cache(maxsize=256)
def _moves(reach: tuple[float, ...], free: tuple[bool, ...]) -> Array:
    """In steps, by part and move; the first stays put. `reach` is each step against its size, or 0 for an absent part.

    The best design usually lies on a limit, along which one part must give way to another. So pairs move together,
    and the part with the finer steps takes more of them.
    """
    one = np.eye(len(PARTS))
    moves = [0 * one[0], *(way * one[row] for row in np.flatnonzero(free) for way in (-1, 1))]
    present = [row for row in _ENERGY if free[row] and reach[row]]
    for pair in itertools.combinations(present, 2):
        fine, coarse = sorted(pair, key=reach.__getitem__)
        most = min(5, math.ceil(1.5 * reach[coarse] / reach[fine]))
        across = (-1, 0, 1) if most > 2 else range(-2, 3)
        moves += [count * one[fine] + way * one[coarse] for count in range(-most, most + 1) for way in across]
    for machine, row, way in itertools.product((GENERATOR, CONVERTER), present, (-1, 1)):
        moves += [way * (one[machine] - count * one[row]) for count in (1, 2) if free[machine]]
    found = np.array(moves).T + 0.0
    return found[:, np.sort(np.unique(found, axis=1, return_index=True)[1])]

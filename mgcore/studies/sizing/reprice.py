"""Format 2's search, second part: from the best designs at round prices to the best at the project's own.

Projects of formats 1 and 2 must keep their figures, so this does not change. `descent` serves all others.
"""

import math

import numpy as np

from mgcore.engine.evaluator import Evaluator
from mgcore.engine.money import capital_recovery_factor
from mgcore.hours import Array
from mgcore.project import Project
from mgcore.project.parts import PARTS
from mgcore.solvers.search import INFEASIBLE
from mgcore.studies.sizing.round_prices import dollars_of
from mgcore.studies.sizing.scores import DOUBT, MARGIN, PAST_THE_LIMIT, above, past_the_limits, scores_of
from mgcore.studies.sizing.space import Space
from mgcore.studies.sizing.steps import moves_along_a_limit, steps_of

COARSE, FINE = 0.05, 0.0125  # steps, as a share of each size
# Two valleys are tried, and VALLEYS more for each 1 of `distance`, if they start within MAY_START times that distance
# of the best score. Those that the coarse steps bring within MAY_END of it are followed to their ends.
MAY_START, MAY_END, VALLEYS = 0.2, 0.005, 5
MOST_CHECKED, ROUNDS = 8, 4


def distance(project: Project, rounded: Project) -> float:
    """How far the main prices are from the round ones, as the span of their ratios' logarithms."""
    rate, main = (
        project.finance.exchange_rate,
        [(part.name, part.price_key) for part in PARTS if project.allows(part.name)],
    )
    pairs = [[dollars_of(each, name, key) for each in (project, rounded)] for name, key in main]
    dearer = math.log(capital_recovery_factor(project.finance.real_rate, years := project.finance.years))
    dearer -= math.log(capital_recovery_factor(rounded.finance.real_rate, years))
    logs = [math.log(own / round_) + dearer for own, round_ in pairs if round_]
    fuel = rounded.generator.fuel_price and math.log(project.generator.fuel_price / rate / rounded.generator.fuel_price)
    fuel += years / 3 * (project.finance.fuel_escalation - rounded.finance.fuel_escalation)
    return round(float(np.ptp([*logs, fuel])), 6)


class Repricing:
    """`starts` are `valleys`. The first meets every limit, whatever the prices. `away` is their `distance`."""

    def __init__(self, evaluator: Evaluator, space: Space, starts: Array, away: float) -> None:
        self._evaluator, self._space, self.evaluations = evaluator, space, 0
        self.best, self.score = starts[:, 0], scores_of(evaluator.run(starts[:, :1])).item()
        self.first_score, factor = self.score, evaluator.unmet_factors(starts[:, :1])
        rough = self._lenient(starts, factor)
        in_reach = (rough <= above(rough.min(), MAY_END + MAY_START * away)).sum()
        near = np.argsort(rough, kind="stable")[: min(in_reach, 2 + int(VALLEYS * away))]
        ends = [self._descend(starts[:, valley], COARSE, factor) for valley in near]
        least = min(scores[0] for _, scores in ends)
        found = {designs[:, 0].tobytes(): scores[0] for designs, scores in ends if scores[0] <= above(least, MAY_END)}
        for start in sorted(found, key=found.__getitem__):
            self._settle(np.frombuffer(start), factor)

    def _lenient(self, designs: Array, factor: Array) -> Array:
        """The best design often lies on the limit to unmet demand. These scores make that a slope and no wall."""
        batch, self.evaluations = self._evaluator.run(designs, factor), self.evaluations + designs.shape[1]
        objective = np.nan_to_num(batch.figures["objective"], nan=INFEASIBLE)
        return above(objective, PAST_THE_LIMIT * past_the_limits(self._evaluator, batch))

    def _descend(self, start: Array, share: float, factor: Array) -> tuple[Array, Array]:
        """Step to the best neighbour until none is better. The last neighbours come back, best first."""
        space, steps = self._space, steps_of(self._space, start, share)
        reach = tuple((np.divide(steps, start, out=np.zeros(len(PARTS)), where=start > 0) / share).round(1))
        moves, at = moves_along_a_limit(reach, tuple(steps > 0)), np.zeros((len(PARTS), 1))
        while True:
            designs = space.sizes_at(space.points_at(start[:, None] + steps[:, None] * (at + moves)))
            order = np.argsort(scores := self._lenient(designs, factor), kind="stable")
            if not order[0]:
                return designs[:, order], scores[order]
            at = at + moves[:, order[:1]]

    def _settle(self, start: Array, factor: Array) -> None:
        """Check the most promising on every year, and those that the few years put just past the limit.

        What that shows of the few years' error steers another look, for as long as there is something to gain.
        """
        evaluator, checked = self._evaluator, {self.best.tobytes()}
        for _ in range(ROUNDS):
            designs, _ = self._descend(start, FINE, factor)
            batch = evaluator.run(np.column_stack([self.best, designs]), factor)
            rough, last = (
                above(batch.figures["objective"], DOUBT * past_the_limits(self._evaluator, batch)),
                self.score,
            )
            order = np.unique(rough[1:], return_index=True)[1]
            order = order[batch.figures["objective"][1:][order] < batch.figures["objective"][0]]
            order = order[rough[1:][order] < above(rough[0], MAY_END)]
            if not (fresh := [each for each in designs.T[order] if each.tobytes() not in checked][:MOST_CHECKED]):
                return
            checked.update(each.tobytes() for each in fresh)
            exact = scores_of(evaluator.run(np.transpose(fresh)))
            if exact.min() < self.score:
                self.best, self.score = fresh[exact.argmin()], float(exact.min())
            if exact.min() < INFEASIBLE and self.score > above(last, -MARGIN):
                return
            start, factor = designs[:, 0], evaluator.unmet_factors(fresh[exact.argmin()][:, None])

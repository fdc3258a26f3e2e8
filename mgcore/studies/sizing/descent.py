"""From many starts to the best design: down each valley on a few years, then on a whole life, and last in all weather.

Every step depends on the project alone. So what was asked before changes the time that is taken, and never the answer.
"""

import itertools
from dataclasses import dataclass, field, replace

import numpy as np

from mgcore.engine.batch import Batch, Index
from mgcore.engine.evaluator import Evaluator
from mgcore.engine.lanes import LANES
from mgcore.hours import Array
from mgcore.project.parts import BATTERY, GENERATOR, PARTS
from mgcore.solvers.search import INFEASIBLE
from mgcore.studies.sizing.scan import usual_sizes
from mgcore.studies.sizing.scores import DOUBT, MARGIN, PAST_THE_LIMIT, above, past_the_limits, scores_of
from mgcore.studies.sizing.space import Space
from mgcore.studies.sizing.steps import far_along, kinds_of, moves_around, steps_of

# Steps, as a share of each size. Near the best design the score is flat, unless that design lies on a limit.
COARSE, CLOSE, CLOSEST = 0.12, 0.06, 0.025
TOWARDS_A_LIMIT, ALONG_A_LIMIT = 0.04, 0.0125
WORTH_ANOTHER = 0.04  # clear of the limits, a step must gain this share of its own length, or it is the last
# A valley is followed while it is this near to the best score: at its start, after the coarse steps, when a whole life
# has scored those again, and after the close steps.
AT_THE_START, AFTER_COARSE, SCORED_AGAIN, AFTER_CLOSE = 0.15, 0.08, 0.025, 0.006
MOST_VALLEYS, ROUNDS = 8, 5
MOST_CHECKED, MOST_LIVES = 7, 21  # in a round: designs, and those times the years of weather
ANOTHER_DIP = 0.004  # a design far along a valley is followed too, if it is this near to the best score
FAR = 0.6  # a start that differs from every end by this share of a size is scored again too
STEEPER, STEEPEST = 3, 81  # where PAST_THE_LIMIT is too little to keep a descent near the limit
STRAYS = 3  # it is near while it is past the limit by fewer steps than this
GROWTH = 1 + np.geomspace(0.02, 4, 10)


@dataclass(frozen=True, eq=False)
class Valley:
    """The best design so far of one kind, run in one way."""

    sizes: Array
    way: int
    score: float
    slope: float  # what PAST_THE_LIMIT is multiplied by
    on_a_limit: bool = False  # a design beside it breaks one
    around: Array = field(default_factory=lambda: np.zeros((len(PARTS), 0)))  # those that were last tried

    def is_apart(self, others: list["Valley"], share: float) -> bool:
        """From each of those that are run in the same way, by more than this share of some size."""
        alike = (other.sizes for other in others if other.way == self.way)
        return all((abs(self.sizes - sizes) > share * sizes).any() for sizes in alike)


def _leading(valleys: list[Valley], within: float, apart: float = 0) -> list[Valley]:
    """Best first. Of those whose sizes are less than this share `apart`, the best stays."""
    found: list[Valley] = []
    for valley in sorted(valleys, key=lambda valley: valley.score):
        if found and valley.score > above(found[0].score, within):
            break
        found += [valley] * valley.is_apart(found, apart)
    return found


class Descent:
    """`best` keeps every limit in every year, unless its `score` says otherwise."""

    def __init__(self, evaluator: Evaluator, space: Space, starts: Array) -> None:
        self._evaluator, self._space, self._usual = evaluator, space, usual_sizes(evaluator)
        self.best, self.score = starts[:, 0], np.inf
        self.progress: list[tuple[int, float]] = [(0, np.inf)]  # evaluations so far, and the best score by then
        self._checked: dict[bytes, float] = {}
        self._closely = evaluator.buys_energy  # a plant that buys nothing costs about the same in any year
        self._yardstick = 1.0
        valleys = self._coarsely(self._valleys(starts))
        bound = [valley for valley in valleys if valley.on_a_limit]
        if free := [valley for valley in valleys if not valley.on_a_limit]:
            bound += self._follow(free)
        for valley in _leading(self._descend(bound, TOWARDS_A_LIMIT), AFTER_COARSE, COARSE):
            self._settle(valley)
        if self.score >= INFEASIBLE:
            self._grow(valleys[0])

    def _run(self, sizes: Array, rough: Array | float | None, ways: Index | None, closely: bool = False) -> Batch:
        batch, (count, least) = self._evaluator.run(sizes, rough, ways, closely), self.progress[-1]
        self.progress.append((count + sizes.shape[1], min(least, scores_of(batch).min())))
        return batch

    def _lenient(self, batch: Batch, slope: Array | float) -> Array:
        """The best design often lies on the limit to unmet demand. These scores make that a slope and no wall."""
        penalty = self._yardstick * slope * past_the_limits(self._evaluator, batch)
        return np.fmin(batch.figures["objective"], INFEASIBLE) + penalty

    def _valleys(self, starts: Array) -> list[Valley]:
        """The best start of each kind, in each way."""
        owners, ways = self._evaluator.ways_to_try(starts)
        batch, starts = self._run(starts[:, owners], 1.0, ways), starts[:, owners]
        if self.progress[-1][1] < INFEASIBLE:
            self._yardstick = max(0.01, abs(self.progress[-1][1]))
        scores = self._lenient(batch, STEEPER * PAST_THE_LIMIT)
        order = np.argsort(scores, kind="stable")[::-1]
        kinds = np.vstack([kinds_of(starts, starts[:, order[-1]]), ways])[:, order]
        firsts = dict(zip(map(tuple, kinds.T.tolist()), order, strict=True)).values()
        slope = 1 if self._evaluator.buys_energy else STEEPER
        found = [Valley(starts[:, at], ways[at], scores[at], slope) for at in firsts]
        return _leading(found, AT_THE_START)[:MOST_VALLEYS]

    def _coarsely(self, starts: list[Valley]) -> list[Valley]:
        """A few years can misjudge a plant that burns much fuel by several percent, so a whole life ranks the ends.

        It also looks far along the best valleys, since the score may dip again at another size of battery.
        """
        ends = _leading(self._descend(starts, COARSE), AFTER_COARSE, COARSE)
        valleys = _leading([*ends, *(each for each in starts if each.is_apart(ends, FAR))], AFTER_COARSE)
        lines = [each for each in valleys if each.sizes[BATTERY] and not each.on_a_limit][:2]
        along = [
            [replace(each, sizes=sizes) for sizes in self._space.distinct(far_along(each.sizes)).T] for each in lines
        ]
        tried = [*valleys, *itertools.chain(*along)]
        sizes, ways, slopes = (np.array([getattr(each, name) for each in tried]) for name in ("sizes", "way", "slope"))
        scores = self._lenient(self._run(sizes.T, 1.0, ways, self._closely), PAST_THE_LIMIT * slopes)
        scored = (replace(each, score=score) for each, score in zip(tried, scores, strict=True))
        valleys = [*itertools.islice(scored, len(valleys))]
        least = min(each.score for each in valleys)
        for line in along:
            best = min(itertools.islice(scored, len(line)), key=lambda each: each.score)
            valleys += [best] if best.score < above(least, ANOTHER_DIP) else []
        return _leading(valleys, SCORED_AGAIN, 2 * COARSE)

    def _neighbours(self, valley: Valley, steps: Array, closely: bool, factor: Array | float) -> Array:
        """Those on a limit are too many to look at closely, so a few years choose among them."""
        designs = self._space.distinct(moves_around(valley.sizes, steps, valley.on_a_limit))
        # Plants with and without a generator are kept apart. Past a limit, the one without would look cheaper.
        designs = designs[:, (designs[GENERATOR] > 0) == (valley.sizes[GENERATOR] > 0)]
        if not closely or designs.shape[1] <= LANES:
            return designs
        batch = self._run(designs, factor, np.full(designs.shape[1], valley.way))
        order = np.argsort(self._lenient(batch, valley.slope * PAST_THE_LIMIT)[1:], kind="stable")
        return designs[:, [0, *(1 + order[: LANES - 1])]]

    def _descend(
        self, valleys: list[Valley], share: float, closely: bool = False, factor: Array | float = 1.0
    ) -> list[Valley]:
        """Each steps to its best neighbour, until none is better. They step together, since each run has a set cost."""
        going = [(each, steps_of(self._space, np.maximum(each.sizes, self._usual / 8), share)) for each in valleys]
        ended = []
        while going:
            near = [self._neighbours(each, steps, closely, factor) for each, steps in going]
            counts = [designs.shape[1] for designs in near]
            batch = self._run(np.hstack(near), factor, np.repeat([each.way for each, _ in going], counts), closely)
            scores = self._lenient(batch, PAST_THE_LIMIT * np.repeat([each.slope for each, _ in going], counts))
            pasts, further = past_the_limits(self._evaluator, batch), []
            for (valley, steps), designs, stop in zip(going, near, itertools.accumulate(counts), strict=True):
                own, past = scores[stop - designs.shape[1] : stop], pasts[stop - designs.shape[1] : stop]
                best, is_bound = own.argmin(), valley.on_a_limit or bool(past.any())
                moved = Valley(designs[:, best], valley.way, own[best], valley.slope, is_bound, designs)
                gain = own[0] - own[best] - (not is_bound) * WORTH_ANOTHER * share * abs(own[0])
                if gain > 0 or is_bound > valley.on_a_limit:
                    further.append((moved, steps))
                elif past[best] > STRAYS * share and valley.slope < STEEPEST:
                    further.append((replace(moved, slope=STEEPER * valley.slope), steps))
                else:
                    ended.append(replace(moved, on_a_limit=bool(past.any())))
            going = further
        return ended

    def _check(self, designs: list[Array]) -> Array:
        """The scores in every year of all weather."""
        if fresh := {each.tobytes(): each for each in designs if each.tobytes() not in self._checked}:
            found = scores_of(self._run(np.transpose([*fresh.values()]), None, None))
            self._checked.update(zip(fresh, found.tolist(), strict=True))
        exact = np.array([self._checked[each.tobytes()] for each in designs])
        if exact.min() < self.score:
            self.best, self.score = designs[exact.argmin()], float(exact.min())
        return exact

    def _follow(self, valleys: list[Valley]) -> list[Valley]:
        """Valleys that are clear of the limits, to their ends. Those that prove to lie on a limit come back."""
        valleys = _leading(self._descend(valleys, CLOSE, self._closely), AFTER_CLOSE, CLOSE)
        valleys = _leading(self._descend(valleys, CLOSEST, self._closely), MARGIN)
        pairs = zip(valleys, self._check([valley.sizes for valley in valleys]), strict=True)
        return [replace(each, on_a_limit=True) for each, score in pairs if each.on_a_limit or score >= INFEASIBLE]

    def _settle(self, valley: Valley) -> None:
        """Follow a limit. Check the most promising designs, and those that the few years put just past it.

        What that shows of the few years' error steers another look, for as long as there is something to gain.
        """
        evaluator, closely = self._evaluator, self._closely
        most = max(3, min(MOST_CHECKED, MOST_LIVES // evaluator.weather_count))
        factor = evaluator.unmet_factors(valley.sizes[:, None])
        (valley,) = self._descend([replace(valley, on_a_limit=True)], TOWARDS_A_LIMIT, closely, factor)
        for _ in range(ROUNDS):
            if valley.score > above(self.score, AFTER_CLOSE):
                return
            (valley,) = self._descend([replace(valley, on_a_limit=True)], ALONG_A_LIMIT, closely, factor)
            designs, last = valley.around, self.score
            batch = self._run(designs, factor, np.full(designs.shape[1], valley.way), closely)
            ranked = np.argsort(self._lenient(batch, valley.slope * DOUBT), kind="stable")
            order = [at for at in ranked if designs[:, at].tobytes() not in self._checked]
            order = [*order[: most - 1], scores_of(batch).argmin()]
            if not (chosen := [designs[:, at] for at in order if batch.figures["objective"][at] < above(last, MARGIN)]):
                return
            exact = self._check(chosen)
            if exact.min() >= INFEASIBLE:
                valley = replace(valley, slope=STEEPER * valley.slope)
            elif self.score > above(last, -MARGIN):
                return
            factor = evaluator.unmet_factors(chosen[exact.argmin()][:, None])

    def _grow(self, valley: Valley) -> None:
        """Where no design that was checked keeps the limits, a larger plant may."""
        space = self._space
        larger = np.column_stack([np.outer(valley.sizes, GROWTH), space.high])
        if self._check([*space.distinct(larger).T]).min() < INFEASIBLE:
            self._settle(replace(valley, sizes=self.best))

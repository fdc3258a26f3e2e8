"""Search for plans: a particle swarm over every size at once, then a closer look.

A plan here is an array by branch, stage and part. Its first stage is the same in every branch.
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mgcore.engine.fleet_kernel import BATTERY_CONVERTER, PART_COUNT, TANK
from mgcore.engine.future import Future, Run
from mgcore.hours import DAYS, Array
from mgcore.project.parts import BATTERY, GENERATOR, PARTS, SOURCE_ROWS
from mgcore.solvers.draws import by_part
from mgcore.solvers.search import Search, spend
from mgcore.solvers.swarm import PARTICLES, particle_swarm
from mgcore.studies.growth.tree import Tree
from mgcore.studies.sizing.space import kw_to_make

CLOUD = 64
_JUMPS = 1 / 32  # the chance that a part is dropped or added
_SMALLEST = 1e-3  # of a part's bound: less is none
_FAR, _NEAR, _NEAREST = 0.3, 0.05, 0.025  # how widely a cloud looks, as a share of each size


class Steps(NamedTuple):
    """Of the swarm and of clouds, both on a few days of each month; then of clouds on every hour."""

    swarm: int
    rough: int
    exact: int

    def times(self, effort: float) -> "Steps":
        return Steps(*(count and max(1, round(count * effort)) for count in self))


class Planner:
    """For some branches of a tree; or for one `year` of its usual branch, which is short enough to run in full."""

    def __init__(
        self, tree: Tree, branches: list[int], stages: int, year: int, rng: np.random.Generator, on_step: Callable
    ) -> None:
        self.tree, self._rng, self._on_step, self._jump_rate = tree, rng, on_step, 0.0
        self._exact = [tree.one_year(year)] if year else [tree.futures[branch] for branch in branches]
        self._sampled = [future.on_sample_weathers() for future in self._exact]
        days = tree.typical_days()
        self._rough = self._sampled if year else [future.on_days(days) for future in self._exact]
        self._weights = tree.probabilities[branches] / tree.probabilities[branches].sum()
        self._factors = np.ones(len(branches))  # what the few days' unmet demand must be multiplied by
        first = len(tree.kept)
        self._edges = [[*each.ageing.after_year[first : first + stages], tree.years] for each in self._exact]
        self._open = np.diff(self._edges)[..., None] > 0
        self._least = np.zeros((len(branches), stages, PART_COUNT))
        for least, future in zip(self._least, self._exact, strict=True):
            for count, ratings in future.ratings.items():
                stage = min(count - first, stages) - 1
                least[stage, : len(PARTS)] = np.maximum(least[stage, : len(PARTS)], ratings.least())
        self._least[:, 0] = self._least[:, 0].max(axis=0)

        project, core = tree.project, tree.core
        day_kwh, peak_kw = core.demand_kwh / DAYS, core.peak_kw * (1 + 3 * project.plan.load_noise)
        bounds, rules = np.full(PART_COUNT, 1.2 * peak_kw), core.rules
        bounds[SOURCE_ROWS] = kw_to_make(core, 3 * core.demand_kwh)
        bounds[BATTERY] = max(2 * day_kwh / (rules.soc_max - rules.soc_min), peak_kw / rules.c_rate)
        fuel_per_day = day_kwh * project.generator.fuel_slope + 24 * peak_kw * project.generator.fuel_intercept
        bounds[[BATTERY_CONVERTER, TANK]] = 3 * peak_kw, (5 + 5 * project.plan.usual_delay_days) * max(fuel_per_day, 1)
        self._bounds = tree.allowed * bounds  # for the project's own demand
        units = [getattr(getattr(project, part.name), part.unit_key) for part in PARTS]
        self._units = np.append(units, (0, 0)) * project.sizing.whole_units

    def _run(self, plans: Array, futures: list[Future]) -> list[Run]:
        return self.tree.run([(future, plans[:, at].transpose(1, 2, 0)) for at, future in enumerate(futures)])

    def costs(self, plans: Array, futures: list[Future]) -> Array:
        """A row for each plan, of each branch's weighted cost. One that breaks a limit ranks after all that do not."""
        tree, columns = self.tree, []
        factors = np.ones(len(futures)) if futures is self._exact or futures is self._sampled else self._factors
        for ran, factor, weight in zip(self._run(plans, futures), factors, self._weights, strict=True):
            breach = tree.breach(ran, factor)
            columns.append(weight * tree.npc(ran) + (breach > 0) * (1e3 + 1e5 * breach) * (tree.core.baseline.npc or 1))
        return np.column_stack(columns)

    def _learn_from(self, plan: Array) -> None:
        both = (self._exact, self._rough)
        exact, rough = (np.array([ran.unmet.max() for ran in self._run(plan[None], each)]) for each in both)
        self._factors = np.where(rough > 1e-6, exact / np.maximum(rough, 1e-6), 1).clip(0.25, 4)

    def tidy(self, plans: Array, keep_first: bool = False, lift: bool = True) -> Array:
        """The plans, rounded to whole units and made strong enough for each stage's peak."""
        units, tidy = self._units, np.where(plans > _SMALLEST * self._bounds, plans, 0) * self.tree.allowed

        def whole(sizes: Array, rounding: Callable[[Array], Array]) -> Array:
            return np.where(units > 0, rounding(sizes / np.maximum(units, 1e-9) - 1e-9) * units, sizes)

        tidy = whole(tidy, np.round)
        tidy[:, :, 0] = plans[:, :, 0] if keep_first else tidy[:, :, 0]
        if lift and (ratings := self.tree.core.ratings):
            totals = self.tree.kept.sum(axis=0) + tidy.cumsum(axis=2)
            holds = np.moveaxis(ratings.applies(np.moveaxis(totals, -1, 0)), 0, -1)
            lacking = whole(np.maximum(0, holds * self._least - totals), np.ceil) * self.tree.allowed
            lacking[:, :, 0] *= not keep_first
            tidy += np.diff(np.maximum.accumulate(lacking, axis=2), axis=2, prepend=0)
        return (tidy * self._open).round(9) + 0.0

    def best(self, steps: Steps, starts: Sequence[Array]) -> Array:
        """The cheapest plan that the search finds. It costs no more than any of `starts`."""
        steps = steps.times(self.tree.project.plan.effort)
        if starts:
            self._learn_from(starts[-1])
        found = self._closer(self._swarm(steps.swarm, starts), steps, False)
        rivals = np.array([found, *starts])
        return rivals[self.costs(rivals, self._exact).sum(axis=1).argmin()]

    def adapted(self, steps: Steps, plan: Array, design: Array) -> Array:
        """The same first build, with each branch's own upgrades. The search starts by growing `design`."""
        start, branches = self.in_stages(design, plan[0, 0]), np.arange(len(plan))
        rivals = np.array([plan, self._closer(start, steps.times(self.tree.project.plan.effort), True)])
        return rivals[self.costs(rivals, self._exact).argmin(axis=0), branches]

    def _closer(self, plan: Array, steps: Steps, keep_first: bool) -> Array:
        middle = (_FAR * _NEAR) ** 0.5
        for count, reaches in ((steps.rough // 2, (_FAR, middle)), (-(-steps.rough // 2), (middle, _NEAR))):
            self._learn_from(plan)
            plan = self._refine(plan, count, reaches, keep_first, self._rough)
        plan = self._refine(plan, steps.exact, (_NEAR if steps.rough else _FAR, _NEAREST), keep_first, self._sampled)
        if self._fails_in_other_weather(plan):
            return self._refine(plan, max(4, steps.exact // 2), (2 * _NEAR, _NEAREST), keep_first, self._exact)
        return plan

    def _fails_in_other_weather(self, plan: Array) -> bool:
        """Whether it keeps the limits in the sample years of weather, but not in all."""

        def breaks(futures: list[Future]) -> bool:
            return any(self.tree.breach(ran).item() for ran in self._run(plan[None], futures))

        return self.tree.core.weather_count > 1 and breaks(self._exact) and not breaks(self._sampled)

    def _swarm(self, steps: int, starts: Sequence[Array]) -> Array:
        high = np.maximum(self._bounds * self.tree.scales.max(), 2 * self._units * self.tree.allowed) * self._open
        free = high > 0
        free[1:, 0] = False

        def plans_at(points: Array) -> Array:
            plans = np.zeros((len(points), *high.shape))
            plans[:, free] = high[free] * points**2  # squared, to give small sizes more room
            plans[:, 1:, 0] = plans[:, :1, 0]
            return self.tidy(plans)

        def score(points: Array) -> Array:
            self._on_step()
            return self.costs(plans_at(points), self._rough).sum(axis=1)

        search = Search(score, int(free.sum()), steps * PARTICLES)
        first = np.array([np.sqrt(np.minimum(1, plan[free] / high[free])) for plan in starts])
        spend(partial(particle_swarm, first=first), search, self._rng)
        return plans_at(search.best_point[None])[0]

    def in_stages(self, design: Array, first: Array | None = None) -> Array:
        """A plan that grows a one-stage design with each branch's demand. Searches miss this valley otherwise."""
        tree, pick = self.tree, np.max if self.tree.project.plan.keep_limit else np.mean
        demand = np.array(
            [
                [pick(future.demand_kwh[start:stop]) if stop > start else 0 for start, stop in pairwise(edges)]
                for future, edges in zip(self._exact, self._edges, strict=True)
            ]
        )
        demand[:, 0] = pick(demand[:, 0])
        kept = tree.kept.sum(axis=0)
        totals = demand[..., None] / pick(tree.futures[tree.usual_branch].demand_kwh) * (design + kept) - kept
        totals[:, 0] = np.maximum(0, totals[:, 0]) if first is None else first
        return self.tidy(np.diff(np.maximum.accumulate(totals, axis=1), axis=1, prepend=0)[None], first is not None)[0]

    def _refine(
        self, plan: Array, steps: int, reaches: tuple[float, float], keep_first: bool, futures: list[Future]
    ) -> Array:
        """Try clouds of neighbours, ever closer. Once the first build is fixed, each branch keeps its own best."""
        staged, branches = plan.shape[1] > 1, np.arange(len(plan))
        blends = {False: plan, True: plan}
        for step, reach in enumerate(np.geomspace(*reaches, steps * (staged or not keep_first))):
            self._on_step()
            upgrading = staged and (keep_first or step % 2 == 1)
            # Parts are dropped or added only once the others have settled, or the comparison is unfair.
            self._jump_rate = _JUMPS * (reach < 0.7 * _FAR)
            plans = (self._other_upgrades if upgrading else self._other_first_builds)(plan, reach)
            # The mean of the last cloud's leaders often shows the way along a narrow valley.
            plans[1:5] = np.maximum(0, plan + np.multiply.outer([0.5, 1, 2, 4], blends[upgrading] * (step > 1)))
            plans[1:] = self.tidy(plans[1:], upgrading)
            each = self.costs(plans, futures)
            ranks = (each if upgrading else np.repeat(each.sum(axis=1)[:, None], len(plan), axis=1)).argsort(
                axis=0, kind="stable"
            )
            leaders = plans[ranks[: CLOUD // 8], branches]
            blends[upgrading] = (np.median(leaders, axis=0) + leaders.mean(axis=0)) / 2 - plan
            blends[upgrading][:, 0] *= not upgrading
            plan = leaders[0]
        return plan

    def _moves(self, shape: tuple[int, ...], reach: float) -> Array:
        """Relative changes, of some parts at a time, and some of all parts together."""
        rng, each = self._rng, (CLOUD,) + (1,) * len(shape)
        apart = by_part(rng, "standard_normal", (CLOUD, *shape))
        apart *= by_part(rng, "random", (CLOUD, *shape)) < rng.uniform(0.1, 0.9, each)
        together = rng.random((CLOUD, *shape[:-1])) < 0.5  # a tank follows its generator
        apart[..., TANK] = np.where(together, apart[..., GENERATOR], apart[..., TANK])
        return reach * rng.uniform(0.1, 1, each) * (apart + 0.5 * rng.standard_normal(each) * (rng.random(each) < 0.5))

    def _jumps(self, shape: tuple[int, ...]) -> NDArray[np.bool_]:
        """Economies of scale make "none" a valley of its own, which small steps do not enter or leave."""
        return by_part(self._rng, "random", (CLOUD, *shape)) < self._jump_rate

    def _other_upgrades(self, plan: Array, reach: float) -> Array:
        plans, added = np.repeat(plan[None], CLOUD, axis=0), plan[:, 1:]
        scale = np.maximum(plan.cumsum(axis=1)[:, 1:], 0.05 * self._bounds)
        moved = np.maximum(0, added + (added > 0) * scale * self._moves(added.shape, reach))
        jumped = (added == 0) * scale * by_part(self._rng, "random", moved.shape)
        plans[1:, :, 1:] = np.where(self._jumps(added.shape), jumped, moved)[1:]
        if self._jump_rate:
            plans[-1, :, 1:] = 0
            plans[-2][:, 1:, [GENERATOR, TANK]] = 0
        return plans

    def _other_first_builds(self, plan: Array, reach: float) -> Array:
        plans, first = np.repeat(plan[None], CLOUD, axis=0), plan[0, 0]
        moved = np.maximum(
            0, first + np.where(first > 0, np.maximum(first, self._units), 0) * self._moves(first.shape, reach)
        )
        jumped = (first == 0) * np.maximum(0.3 * self._bounds, self._units) * by_part(self._rng, "random", moved.shape)
        plans[1:, :, 0] = np.where(self._jumps(first.shape), jumped, moved)[1:, None]
        if plan.shape[1] > 1:  # half of them build earlier or later, and no more in all
            later = plans[1::2, :, 1]
            plans[1::2, :, 1] = np.where(later > 0, np.maximum(0, later - (plans[1::2, :, 0] - first)), 0)
        return plans

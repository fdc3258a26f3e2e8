"""The best schedule for a horizon.

Two of the four terms divide by the energy made, which includes the generator's and the grid's. So the search
branches on that energy: within a band of it, a linear objective bounds the true one from below.
"""

import heapq
import math
import time
from dataclasses import dataclass

import numpy as np

from mgcore import words
from mgcore.language import advice, joined, msg
from mgcore.project.parts import BATTERY, GENERATOR
from mgcore.solvers.milp import SMALL, Solution, Terms
from mgcore.studies.day_ahead.horizon import Horizon, Schedule
from mgcore.studies.day_ahead.program import DayProgram

TOLERANCE = 5e-4  # of the objective
_OPTIONS = {**SMALL, "mip_feasibility_tolerance": 1e-8}
_SLACK_KWH = 1e-7
_SCALE = 1000  # lifts the objective's small coefficients clear of the solver's tolerances
_TIE_BREAK = 1e-5  # against shedding or moving the whole demand for no gain


@dataclass(frozen=True, eq=False)
class Best:
    schedule: Schedule
    proven: bool
    limit_met: bool
    warnings: tuple[str, ...]


def best_schedule(horizon: Horizon, end_soc: float, most_unmet_kwh: float, movable: float = 0) -> Best:
    """If the limits cannot all hold, the end charge gives way only when no shedding could reach it."""
    search = _Search(horizon, movable)
    warnings = []
    if not search.start(end_soc, most_unmet_kwh):
        lower = min(end_soc, horizon.load_following().end_soc)
        if not search.start(lower, most_unmet_kwh):
            search.start(0, most_unmet_kwh)
        if search.proven:
            warnings.append(
                msg(
                    "The battery cannot end the day at a state of charge of {share}, so it is allowed to end lower.",
                    share=words.percent(end_soc),
                )
            )
    search.improve()
    best = search.best or search.by_rule()
    if not search.proven:
        late = msg("The search reached its time limit, so this schedule is not proven to be the best.")
        unchecked = msg(
            "The schedule may break the rule for the battery at the end of the day, or the rule for the "
            "shortest run of the generator."
        )
        warnings.append(joined(late, "" if search.best else unchecked, advice("Raise day_ahead.time_limit_s.")))
    limit_met = best.unmet_kwh <= most_unmet_kwh + 1e-6 * max(1, horizon.load_kw.sum())
    return Best(best, search.proven, limit_met, tuple(warnings))


class _Search:
    def __init__(self, horizon: Horizon, movable: float) -> None:
        self.horizon, self.program = horizon, DayProgram(horizon, movable)
        self.best: Schedule | None = None
        self.proven = True
        self._renewable_kwh = float(horizon.renewable_kw.sum()) - horizon.rectifier_loss_kwh(horizon.sources_kw)
        self._lowest_end_kwh = self.program.low[self.program.stored[-1]]
        self._deadline = time.monotonic() + horizon.project.day_ahead.time_limit_s

    def by_rule(self) -> Schedule:
        """Load following, held to the quiet hours and to the run that is owed."""
        owed = np.arange(len(self.horizon.series)) < self.horizon.hours_owed
        return self.horizon.run(on=owed, may_cover=~self.horizon.quiet)

    def start(self, end_soc: float, most_unmet_kwh: float) -> bool:
        """Set the limits and find a first schedule, shedding more if need be. False if there is none."""
        program, rule = self.program, self.by_rule()
        end_kwh = end_soc * self.horizon.sizes[BATTERY] - _SLACK_KWH
        program.low[program.stored[-1]] = max(self._lowest_end_kwh, end_kwh)
        program.high[program.unmet_kwh] = math.inf
        short_runs = self.horizon.project.day_ahead.min_run_h > 1 and rule.generator_starts > 0
        if rule.end_soc >= end_soc and rule.unmet_kwh <= most_unmet_kwh and not short_runs:
            self.best = rule
        else:
            least = self._solve([(1, program.unmet_kwh)], gap=1e-6)
            if least.values is None:
                return False
            self.best = program.schedule(least)
            if least.objective > most_unmet_kwh:
                most_unmet_kwh = least.objective + _SLACK_KWH
        program.high[program.unmet_kwh] = most_unmet_kwh
        return True

    def improve(self) -> None:
        rating_kw = self.horizon.sizes[GENERATOR]
        least_kwh, most_kwh = self.horizon.rules.min_load * rating_kw, rating_kw * len(self.horizon.series)
        if self.program.bought:
            least_kwh, most_kwh = 0, most_kwh + float(self.program.most_bought_kw.sum())
        # With no renewables the fossil share jumps at the first kWh, so "none" is a band of its own.
        bands = [(0.0, 0.0, 0.0), *([(0.0, max(least_kwh, 1e-6), most_kwh)] if most_kwh else [])]
        while bands and self.best and self.proven:
            bound, low_kwh, high_kwh = heapq.heappop(bands)
            high_kwh = min(high_kwh, self._most_worth_making_kwh())
            if bound >= self._target() or low_kwh > high_kwh:
                continue
            solution = self._solve_band(low_kwh, high_kwh)
            if solution.values is None:
                continue
            found = self.program.schedule(solution)
            if found.objective < self.best.objective - 1e-9:
                self.best = found
            # A band that holds nothing better has the target as its bound, give or take the rounding of the scale.
            if (bound := solution.bound / _SCALE) < self._target() - 1e-12 and high_kwh - low_kwh > 1e-6 * most_kwh:
                for band in self._split(low_kwh, high_kwh, found, solution.objective / _SCALE):
                    heapq.heappush(bands, (bound, *band))

    def _target(self) -> float:
        assert self.best
        return self.best.objective * (1 - TOLERANCE) - 1e-9

    def _made_kwh(self, generator_kwh: float) -> float:
        return self._renewable_kwh + self.horizon.rules.rectifier * generator_kwh

    def _fossil(self, generator_kwh: float) -> float:
        return 1 - self._renewable_kwh / self._made_kwh(generator_kwh) if generator_kwh else 0.0

    def _linear_part(self) -> tuple[Terms, float]:
        horizon, weights = self.horizon, self.horizon.weights
        per_cost = weights["cost"] * horizon.per_baseline_cost
        emitted = (weights["emissions"] * horizon.emissions_per_kwh, self.program.generator_kwh)
        per_bought_kwh = per_cost * horizon.grid_prices + weights["emissions"] * horizon.emissions_per_bought_kwh
        bought = [(per_bought_kwh, each) for _, each in self.program.bought]
        return [*self.program.running_cost(per_cost), emitted, *bought], per_cost * horizon.fixed_cost(horizon.sizes)

    def _most_worth_making_kwh(self) -> float:
        """Beyond this, fuel and emissions alone would score worse than the best so far."""
        terms, fixed = self._linear_part()
        per_kwh = sum(np.asarray(rate).item() for rate, variable in terms if variable is self.program.generator_kwh)
        if self.program.bought:
            per_kwh = min(per_kwh, np.min(terms[-1][0]))
        return max(0.0, self._target() - fixed) / per_kwh if per_kwh else math.inf

    def _solve_band(self, low_kwh: float, high_kwh: float) -> Solution:
        program, weights = self.program, self.horizon.weights
        program.low[program.fossil_kwh], program.high[program.fossil_kwh] = low_kwh, high_kwh
        # The fossil share is concave, so its chord lies below it. The dumped share is least at the band's top.
        slope = (self._fossil(high_kwh) - self._fossil(low_kwh)) / (high_kwh - low_kwh or 1)
        linear, fixed = self._linear_part()
        tie = _TIE_BREAK * self._target() / (self.horizon.load_kw.sum() or 1)
        terms: Terms = [
            *linear,
            (weights["fossil"] * slope, program.fossil_kwh),
            (weights["dumped"] / (self._made_kwh(high_kwh) or math.inf), program.dumped),
            (tie, program.unmet_kwh),
            (10 * tie, program.raised),
        ]
        offset = fixed + weights["fossil"] * (self._fossil(low_kwh) - slope * low_kwh)
        scaled = [(_SCALE * np.asarray(rate), variables) for rate, variables in terms]
        return self._solve(scaled, gap=TOLERANCE / 5, offset=_SCALE * offset, below=_SCALE * self._target())

    def _split(self, low_kwh: float, high_kwh: float, found: Schedule, estimate: float) -> list[tuple[float, float]]:
        """Cut just above the schedule found, as far as the bound for that schedule stays over the target."""
        at_kwh, width_kwh = found.generator_kwh + found.import_kwh, high_kwh - low_kwh
        lost = found.objective - estimate
        reach = 0.9 * (found.objective - self._target()) / lost if lost > 0 else 1
        cut_kwh = at_kwh + (high_kwh - at_kwh) * min(0.5, reach) * self._made_kwh(at_kwh) / self._made_kwh(high_kwh)
        if not low_kwh + 1e-4 * width_kwh < cut_kwh < high_kwh - 1e-4 * width_kwh:
            cut_kwh = low_kwh + width_kwh / 2
        return [(low_kwh, cut_kwh), (cut_kwh, high_kwh)]

    def _solve(self, terms: Terms, gap: float, offset: float = 0, below: float = math.inf) -> Solution:
        seconds = self._deadline - time.monotonic()
        solution = self.program.minimise(terms, seconds, gap, offset, below, _OPTIONS)
        self.proven &= solution.finished
        return solution

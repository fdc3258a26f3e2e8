"""What are forecasts worth here? A week in which the next 24 hours are planned again and again."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mgcore.engine.costs import Running
from mgcore.engine.evaluator import Evaluator
from mgcore.engine.results import Sizes
from mgcore.hours import Array
from mgcore.language import msg
from mgcore.progress import track
from mgcore.project import Project
from mgcore.project.parts import BATTERY
from mgcore.studies.day_ahead.horizon import Horizon, Schedule, horizon_of
from mgcore.studies.day_ahead.search import best_schedule
from mgcore.studies.sizing.study import chosen_design

WEEK_H = 7 * 24
PERSISTENCE = 0.9  # of a forecast's error, from one hour to the next
WAYS = {
    "load-following": msg("Load following"),
    "forecast": msg("Imperfect forecasts"),
    "perfect": msg("Perfect forecasts"),
}


@dataclass(frozen=True, eq=False)
class Week:
    day: int
    runs: dict[str, Schedule]  # by WAYS
    settled_cost: dict[str, float]  # with the charge left at the end made equal to load following's
    proven: bool


def forecast_week(project: Project, day: int | None = None, design: Sizes | None = None) -> Week:
    sizes = (design or chosen_design(project).design).array()
    week = horizon_of(Evaluator(project), sizes, day or project.day_ahead.day, WEEK_H)
    config, following = project.day_ahead, week.load_following()
    runs, proven = {"load-following": following}, True
    for way, spreads in (
        ("forecast", (config.load_error, config.sun_error, config.wind_error, 0)),
        ("perfect", (0,) * 4),
    ):
        runs[way], each_proven = _receding(week, np.array(spreads), following.end_soc, WAYS[way])
        proven &= each_proven
    # A stored kWh is worth the generator's output that it can replace.
    per_kwh = week.running_cost(Running(*np.eye(4)[0])) * week.rules.one_way * week.rules.inverter
    settled = {
        way: run.cost + per_kwh * week.sizes[BATTERY] * (following.end_soc - run.end_soc) for way, run in runs.items()
    }
    return Week(week.first_hour // 24 + 1, runs, settled, proven)


def forecast_of(series: Array, spreads: Array, rng: np.random.Generator) -> Array:
    """The truth times log-normal errors with a mean of 1, which grow to `spreads`. Further columns have no error."""
    error, errors = np.zeros(len(spreads)), np.empty((len(series), len(spreads)))
    for hour in range(len(series)):
        errors[hour] = error = PERSISTENCE * error + np.sqrt(1 - PERSISTENCE**2) * rng.standard_normal(len(spreads))
    sigma = np.sqrt(np.log1p(spreads**2))
    variance = 1 - PERSISTENCE ** (2 * np.arange(1, len(series) + 1))
    factors = np.exp(sigma * errors - np.outer(variance, sigma**2) / 2)
    return series * np.pad(factors, ((0, 0), (0, series.shape[1] - len(spreads))), constant_values=1)


def _receding(week: Horizon, spreads: Array, last_soc: float, name: str) -> tuple[Schedule, bool]:
    config = week.project.day_ahead
    rng = np.random.default_rng(config.seed)
    left, done, proven = week, [], True
    for _ in track(range(0, WEEK_H, config.replan_h), name):
        seen = replace(left, series=forecast_of(left.series[:24], spreads, rng))
        following = seen.load_following()
        end_soc = last_soc if len(left.series) <= 24 else following.end_soc
        best = best_schedule(seen, end_soc, following.unmet_kwh)
        proven &= best.proven
        for order in best.schedule.hourly[: config.replan_h].itertuples():
            # The plan is followed, but nobody sits in the dark because a forecast was wrong.
            hour = left.first(1)
            on = float(order.generator_on or hour.hours_owed > 0)
            done.append(hour.run(on, order.generator_kw, ~hour.quiet, import_kw=getattr(order, "import_kw", 0)))
            left = left.after(done[-1])
    return week.score(pd.concat([step.hourly for step in done], ignore_index=True)), proven

"""A year of demand, minute by minute, from an appliance survey (Chiro, section 3.5.1).

Every appliance of every user is switched by itself, so their coincidence is a result, not an input.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from mgcore.compiled import inlined, kernel
from mgcore.hours import DAYS, HOURS, Array
from mgcore.project.survey import DAY_MIN, Appliance

YEAR_MIN = DAYS * DAY_MIN
MOST_RUNS_IN_A_WINDOW = 4


@dataclass(frozen=True, eq=False)
class SurveyYear:
    load_kw: Array
    deferrable_kw: Array  # the part of it that may move
    deferrable_rating_kw: float
    peak_kw: float  # of any minute
    by_user_kw: dict[str, Array]  # each class's mean day


@inlined
def _place_runs(
    rng: np.random.Generator, changes: NDArray, start: int, length: int, minutes: int, shortest: int
) -> None:
    """Split the minutes into runs, and the rest of the window into random pauses around them."""
    runs = 1 + int(rng.random() * min(MOST_RUNS_IN_A_WINDOW, max(1, minutes // shortest)))
    idle = length - minutes
    for left in range(runs, 0, -1):
        pause = min(idle, int((idle + 1) * (1 - rng.random() ** (1 / left))))
        run = minutes // left
        changes[start + pause] += 1
        changes[start + pause + run] -= 1
        start, idle, minutes = start + pause + run, idle - pause, minutes - run


@kernel
def _switch(
    rng: np.random.Generator, changes: NDArray, count: int, spans: NDArray, minutes: float, shortest: int, varies: Array
) -> None:
    """Add 1 to `changes` where one of `count` like appliances starts, and take 1 where it stops."""
    windows, open_min = len(spans), (spans[:, 1] - spans[:, 0]).sum()
    swing = max(0.0, min(varies[0] * minutes, open_min - minutes))  # the same each way, so the mean is kept
    starts, lengths = np.empty(windows, np.int64), np.empty(windows, np.int64)
    for day in range(DAYS):
        for _ in range(count):
            left = min(open_min, int(minutes + swing * (2 * rng.random() - 1) + rng.random()))
            trim, room = min(varies[1], 1 - left / open_min) / 2, 0
            for w in range(windows):
                full = spans[w, 1] - spans[w, 0]
                late, early = int(trim * full * rng.random()), int(trim * full * rng.random())
                starts[w], lengths[w] = day * DAY_MIN + spans[w, 0] + late, full - late - early
                room += lengths[w]
            for w in range(windows):
                # Each window gets its share, but neither it nor the rest gets less than one run.
                share, least = left * lengths[w] / room, min(shortest, left)
                if share < least:
                    share = least if rng.random() * least < share else 0
                if left - share < least:
                    share = left if left < 2 * least or rng.random() * least > left - share else left - least
                room -= lengths[w]
                taken = min(lengths[w], max(int(share), left - room))
                if taken > 0:
                    _place_runs(rng, changes, starts[w], lengths[w], taken, shortest)
                left -= taken


def running(appliance: Appliance, rng: np.random.Generator) -> NDArray[np.int64]:
    """How many of a row's appliances are on, in each minute of the year."""
    changes = np.zeros(YEAR_MIN + DAY_MIN + 1, np.int64)
    varies = np.array([appliance.time_variation, appliance.window_variation])
    count, spans = appliance.users * appliance.number, np.array(appliance.spans_min(), np.int64)
    _switch(rng, changes, count, spans, 60.0 * appliance.hours, appliance.min_run_min, varies)
    on = changes.cumsum()
    on[:DAY_MIN] += on[YEAR_MIN:-1]  # the last night runs on into the first morning
    return on[:YEAR_MIN]


@lru_cache(maxsize=64)
def survey_year(survey: tuple[Appliance, ...], seed: int) -> SurveyYear:
    minutes_kw, deferrable_kw = np.zeros(YEAR_MIN), np.zeros(HOURS)
    by_user_kw: dict[str, Array] = {}
    for row, appliance in enumerate(survey):
        row_kw = running(appliance, np.random.default_rng([seed, row])) * (appliance.power_w / 1000)
        minutes_kw += row_kw
        hourly_kw = row_kw.reshape(HOURS, 60).mean(axis=1)
        deferrable_kw += appliance.deferrable * hourly_kw
        by_user_kw[appliance.user] = by_user_kw.get(appliance.user, 0) + hourly_kw.reshape(DAYS, 24).mean(axis=0)
    rating_kw = sum(row.users * row.number * row.power_w for row in survey if row.deferrable) / 1000
    return SurveyYear(
        minutes_kw.reshape(HOURS, 60).mean(axis=1), deferrable_kw, rating_kw, float(minutes_kw.max()), by_user_kw
    )

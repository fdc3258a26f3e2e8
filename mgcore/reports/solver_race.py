"""The comparison of search methods, in sentences and tables."""

import pandas as pd

from mgcore import words
from mgcore.language import say, tr
from mgcore.project.choices import SOLVERS
from mgcore.studies.solver_race import SolverRace


def race_verdict(race: SolverRace) -> str:
    best = race.rows[0]
    close = [row for row in race.rows if row.objective <= best.objective + 1e-3 * abs(best.objective)]
    quickest = min(close, key=lambda row: row.seconds)
    if len(close) == 1:
        return tr(
            "The method “{method}” finds the best designs, in {time} per run.",
            method=say(SOLVERS[best.solver]),
            time=words.amount(best.seconds, "s", 2),
        )
    return tr(
        "{count} of the {total} methods come within 0.1 % of the best mean score. "
        "The quickest of them is “{method}”, at {time} per run.",
        count=len(close),
        total=len(race.rows),
        method=say(SOLVERS[quickest.solver]),
        time=words.amount(quickest.seconds, "s", 2),
    )


def race_table(race: SolverRace) -> pd.DataFrame:
    rows = [
        {
            tr("Method"): say(SOLVERS[row.solver]),
            tr("Mean score"): words.number(row.objective, 6),
            tr("Best score"): words.number(row.best, 6),
            tr("Worst score"): words.number(row.worst, 6),
            tr("Standard deviation"): words.number(row.deviation, 2),
            tr("Seconds"): row.seconds,
            tr("Score × seconds"): row.overall,
            tr("Designs tried"): row.evaluations,
            tr("Runs within limits"): tr("{count} of {total}", count=row.feasible_runs, total=race.repeats),
        }
        for row in race.rows
    ]
    return pd.DataFrame(rows)

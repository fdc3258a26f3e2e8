"""The comparison of search methods, in sentences and tables."""

import pandas as pd

from mgcore import words
from mgcore.project.choices import SOLVERS
from mgcore.studies.solver_race import SolverRace


def race_verdict(race: SolverRace) -> str:
    best = race.rows[0]
    close = [row for row in race.rows if row.objective <= best.objective + 1e-3 * abs(best.objective)]
    quickest = min(close, key=lambda row: row.seconds)
    if len(close) == 1:
        return f"{SOLVERS[best.solver]} finds the best designs, in {words.amount(best.seconds, 's', 2)} a run."
    return (
        f"{len(close)} of the {len(race.rows)} methods come within 0.1 % of the best mean score. "
        f"{SOLVERS[quickest.solver]} is the quickest of them, at {words.amount(quickest.seconds, 's', 2)} a run."
    )


def race_table(race: SolverRace) -> pd.DataFrame:
    rows = [
        {
            "Method": SOLVERS[row.solver],
            **{
                name: words.number(score, 6)
                for name, score in (("Mean score", row.objective), ("Best", row.best), ("Worst", row.worst))
            },
            "Deviation": words.number(row.deviation, 2),
            "Seconds": row.seconds,
            "Score × seconds": row.overall,
            "Designs tried": row.evaluations,
            "Runs within limits": f"{row.feasible_runs} of {race.repeats}",
        }
        for row in race.rows
    ]
    return pd.DataFrame(rows)

"""The chart of the comparison of search methods."""

import plotly.graph_objects as go

from mgcore import words
from mgcore.charts.style import SERIES, figure
from mgcore.language import say, tr
from mgcore.project.choices import SOLVERS
from mgcore.studies.solver_race import SolverRace

_CLOSE_ENOUGH = 1e-3  # per cent; a logarithmic scale has no zero


def solver_progress(race: SolverRace) -> go.Figure:
    """Each method's first run, as its distance from the best score that any found."""
    best = min(row.best for row in race.rows if row.feasible_runs)
    traces = [
        go.Scatter(
            x=[step.seconds for step in row.history],
            y=[max(_CLOSE_ENOUGH, 100 * (step.score - best) / (abs(best) or 1)) for step in row.history],
            name=say(SOLVERS[row.solver]),
            mode="lines",
            line={"color": dict(zip(SOLVERS, SERIES, strict=False))[row.solver], "shape": "hv"},
            hovertemplate=tr("{share} % after {seconds} s", share="%{y:.2r}", seconds="%{x:.2r}"),
        )
        for row in race.rows
    ]
    ratio = {"type": "log", "dtick": 1}
    time, score = words.heading(tr("Time", context="duration"), "s"), words.heading(tr("Score above the best"), "%")
    return figure(traces, time, score, 400, xaxis=ratio, yaxis=ratio)

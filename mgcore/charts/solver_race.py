"""The chart of the comparison of search methods."""

import plotly.graph_objects as go

from mgcore.charts.style import SERIES, figure
from mgcore.project.choices import SOLVERS
from mgcore.studies.solver_race import SolverRace

_CLOSE_ENOUGH = 1e-3  # per cent; a ratio scale has no zero


def solver_progress(race: SolverRace) -> go.Figure:
    """Each method's first run, as its distance from the best score that any found."""
    best = min(row.best for row in race.rows if row.feasible_runs)
    traces = [
        go.Scatter(
            x=[step.seconds for step in row.history],
            y=[max(_CLOSE_ENOUGH, 100 * (step.score - best) / (abs(best) or 1)) for step in row.history],
            name=SOLVERS[row.solver],
            mode="lines",
            line={"color": dict(zip(SOLVERS, SERIES, strict=False))[row.solver], "shape": "hv"},
            hovertemplate="%{y:.2r} % after %{x:.2r} s",
        )
        for row in race.rows
    ]
    ratio = {"type": "log", "dtick": 1}
    return figure(traces, "Time (s)", "Score above the best (%)", 400, xaxis=ratio, yaxis=ratio)

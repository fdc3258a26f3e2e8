"""How designs score, and how the search reached the best."""

from collections.abc import Mapping
from itertools import cycle

import pandas as pd
import plotly.graph_objects as go

from mgcore import words
from mgcore.charts.style import ACCENT, MUTED, ROWS_AXIS, SERIES, figure, row_name
from mgcore.language import say, tr
from mgcore.project.pareto import AIMS

GENERATOR_ALONE = {"cost": 1.0, "emissions": 1.0, "unmet": 0.0, "dumped": 0.0, "fossil": 1.0}


def aims(designs: Mapping[str, Mapping[str, float]], alone: str | None = None) -> go.Figure:
    """Bars for the five objectives of each named design. `alone` names the baseline, to show beside them."""
    shown = [*zip(designs.items(), cycle(SERIES)), *[((alone or "", GENERATOR_ALONE), MUTED)] * bool(alone)]
    bars = [
        go.Bar(
            y=[say(label) for label in AIMS.values()],
            x=[100 * terms[aim] for aim in AIMS],
            text=[words.percent(terms[aim], 1 if terms[aim] < 0.1 else 0) for aim in AIMS],
            name=row_name(name, 48),
            orientation="h",
            marker_color=colour,
            textposition="outside",
            constraintext="none",
            cliponaxis=False,
            hovertemplate="%{y}: %{text}",
        )
        for (name, terms), colour in shown
    ]
    reach = 1.18 * max(max(bar.x) for bar in bars)
    height = 70 + 18 * sum(1 + bar.name.count("<br>") for bar in bars) + 5 * (14 + 15 * len(bars))
    return figure(bars, height=height, yaxis=ROWS_AXIS, xaxis={"visible": False, "range": (0, reach or 1)}, bargap=0.25)


def convergence(progress: pd.DataFrame) -> go.Figure:
    line = go.Scatter(
        x=progress["evaluations"],
        y=progress["objective"],
        mode="lines" if len(progress) > 1 else "markers",
        line={"color": ACCENT, "shape": "hv"},
        hovertemplate=tr("Score {score} after {count} designs", score="%{y:.5f}", count="%{x:,}") + "<extra></extra>",
    )
    return figure(
        [line], x=tr("Designs tried (each is simulated for a whole year)"), y=tr("Best score so far"), height=360
    )

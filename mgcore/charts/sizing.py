"""How designs score, and how the search reached the best."""

from collections.abc import Mapping
from itertools import cycle

import pandas as pd
import plotly.graph_objects as go

from mgcore.charts.style import ACCENT, MUTED, SERIES, figure, inert
from mgcore.project.pareto import AIMS

GENERATOR_ALONE = {"cost": 1.0, "emissions": 1.0, "unmet": 0.0, "dumped": 0.0, "fossil": 1.0}


def radar(designs: Mapping[str, Mapping[str, float]], alone: str | None = None) -> go.Figure:
    """The five objectives of each named design; `alone` names an outline for the baseline.

    The radius is a square root, or good designs would all shrink to one dot in the middle.
    """
    around = [*AIMS, "cost"]

    def outline(name: str, terms: Mapping[str, float], line: dict[str, str]) -> go.Scatterpolar:
        return go.Scatterpolar(
            r=[max(0, terms[term]) ** 0.5 for term in around],
            customdata=[terms[term] for term in around],
            theta=[AIMS[term] for term in around],
            name=inert(name),
            line=line,
            hovertemplate="%{theta}: %{customdata:.1%}",
        )

    traces = [outline(name, terms, {"color": colour}) for (name, terms), colour in zip(designs.items(), cycle(SERIES))]
    if alone:
        traces.append(outline(alone, GENERATOR_ALONE, {"color": MUTED, "dash": "dot"}))
    return figure(
        traces,
        height=340 + 20 * len(traces),
        margin={"l": 90, "r": 90, "t": 30, "b": 10},
        legend={"y": -0.1, "yanchor": "top"},
        polar={
            "radialaxis": {
                "tickvals": [0.2, 0.5, 1],
                "ticktext": ["4 %", "25 %", "100 %"],
                "showline": False,
                "gridcolor": "#e8ebee",
                "rangemode": "tozero",
                "angle": 54,
                "tickangle": 54,
            },
            "angularaxis": {"rotation": 90, "direction": "clockwise", "showline": False, "gridcolor": "#e8ebee"},
        },
    )


def convergence(progress: pd.DataFrame) -> go.Figure:
    line = go.Scatter(
        x=progress["evaluations"],
        y=progress["objective"],
        mode="lines" if len(progress) > 1 else "markers",
        line={"color": ACCENT, "shape": "hv"},
        hovertemplate="%{y:.5f} after %{x:,}<extra></extra>",
    )
    return figure([line], x="Designs tried, each for a whole year", y="Best score so far", height=360)

"""A design in each year of weather, and in each hour while a component is out of service."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from mgcore.charts.style import CLOCK_AXIS, COLOURS, MID_HOURS, MUTED, ROWS_AXIS, figure
from mgcore.language import tr
from mgcore.reports.reliability import what_is_out
from mgcore.studies.reliability.study import ReliabilityStudy


def by_weather(names: list[str], values: pd.Series, title: str, colour: str, limit: float | None = None) -> go.Figure:
    """A bar for each year of weather, and a dotted line at any limit."""
    bars = go.Bar(x=names, y=values, marker_color=COLOURS[colour], hovertemplate="%{x}: %{y:,.4~r}<extra></extra>")
    line = {"type": "line", "line": {"dash": "dot", "width": 1.5, "color": MUTED}, "xref": "paper", "x0": 0, "x1": 1}
    shapes = [] if limit is None else [line | {"y0": limit, "y1": limit}]
    return figure([bars], y=title, height=240, xaxis_type="category", yaxis_rangemode="nonnegative", shapes=shapes)


def served_by_hour(study: ReliabilityStudy) -> go.Figure:
    cells = go.Heatmap(
        z=100 * np.array([each.served_by_hour for each in study.breakdowns]),
        x=MID_HOURS,
        y=[what_is_out(each) for each in study.breakdowns],
        zmin=0,
        zmax=100,
        xgap=1,
        ygap=4,
        colorscale=[COLOURS["unmet"], "#f3e3cf", COLOURS["served"]],
        colorbar={"title": tr("Demand met"), "ticksuffix": " %", "thickness": 12, "tickvals": [0, 50, 100]},
        hovertemplate=tr("{component}: {share} of demand met", component="%{y}", share="%{z:.0f} %")
        + "<extra></extra>",
    )
    return figure([cells], height=90 + 32 * len(study.breakdowns), xaxis=CLOCK_AXIS, yaxis=ROWS_AXIS)

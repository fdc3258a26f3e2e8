"""Views of one hourly series: by month, over a typical day, day by hour, and sorted."""

from collections.abc import Mapping
from itertools import cycle

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from mgcore import words
from mgcore.charts.style import CLOCK_AXIS, MID_HOURS, MUTED, SERIES, figure, inert
from mgcore.hours import HOURS, TIMES, Array, by_day
from mgcore.language import tr

_DAY_MS = 86_400_000


def monthly(values: Array, title: str, colour: str) -> go.Figure:
    bars = go.Bar(x=words.months(), y=values, marker_color=colour, hovertemplate="%{x}: %{y:,.3r}<extra></extra>")
    return figure([bars], y=title, height=260)


def typical_day(day: pd.DataFrame, title: str, colour: str) -> go.Figure:
    """The mean of each hour, in a band that holds eight days in ten."""
    edge = {"x": MID_HOURS, "mode": "lines", "line": {"width": 0}, "hoverinfo": "skip"}
    traces = [
        go.Scatter(y=day["Low"], showlegend=False, **edge),
        go.Scatter(
            y=day["High"],
            name=tr("Range on eight days out of ten"),
            fill="tonexty",
            fillcolor="rgba(154,165,173,0.3)",
            **edge,
        ),
        go.Scatter(x=MID_HOURS, y=day["Mean"], name=tr("Mean"), line_color=colour, hovertemplate="%{y:,.3r}"),
    ]
    return figure(traces, y=title, height=260, xaxis=CLOCK_AXIS, yaxis_rangemode="tozero")


def heat_map(hourly: Array, unit: str, colour: str) -> go.Figure:
    cells = go.Heatmap(
        z=by_day(hourly).T.astype(np.float32),
        x0=TIMES[0],
        dx=_DAY_MS,
        y=MID_HOURS,
        colorscale=["#ffffff", colour],
        colorbar={"title": words.unit(unit), "thickness": 12},
        hovertemplate="%{x|%-d %b}: %{z:,.3r}<extra></extra>",
    )
    return figure([cells], height=260, xaxis={"type": "date", "tickformat": "%b"}, yaxis=CLOCK_AXIS)


def duration_curve(hourly: Array, title: str, colour: str) -> go.Figure:
    ranks = np.linspace(0, HOURS - 1, 300).astype(int)
    line = go.Scatter(
        x=ranks + 1,
        y=np.sort(hourly)[::-1][ranks],
        line_color=colour,
        hovertemplate=tr("At least {value} for {hours} hours", value="%{y:,.3r}", hours="%{x:,}") + "<extra></extra>",
    )
    return figure([line], x=tr("Hours per year at or above this level"), y=title, height=260, yaxis_rangemode="tozero")


def village_day(by_kind: Mapping[str, Array]) -> go.Figure:
    bars = [
        go.Bar(x=MID_HOURS, y=kw, name=inert(name), marker_color=colour, hovertemplate="%{y:,.2f} kW")
        for (name, kw), colour in zip(by_kind.items(), cycle((*SERIES, MUTED)))
        if kw.any()
    ]
    beside = {"orientation": "v", "x": 1, "y": 1, "yanchor": "top", "traceorder": "reversed"}
    return figure(bars, y=tr("Demand (kW)"), height=270, barmode="stack", bargap=0.05, xaxis=CLOCK_AXIS, legend=beside)

"""Views of a Pareto front."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from mgcore import words
from mgcore.charts.style import ACCENT, INK, MUTED, SERIES, figure, inert
from mgcore.engine.results import Result
from mgcore.language import say, tr, worded
from mgcore.project import Project
from mgcore.project.parts import SIZE_KEYS
from mgcore.reports.labels import FIGURES, figure_of
from mgcore.reports.pareto import MARKS
from mgcore.studies.pareto.study import Front
from mgcore.studies.pareto.trends import AIM_FIGURES

_SYMBOLS = {"cheapest": "square", "knee": "diamond", "cleanest": "triangle-up", "weights": "star"}


def _values(results: Sequence[Result], name: str) -> list[float]:
    """Rounded, or an axis would stretch the last bits of a figure that is zero in every design."""
    return [round(FIGURES[name].scale * figure_of(result, name), 12) for result in results]


def _axis(project: Project, results: Sequence[Result], name: str, between: str = " ") -> dict[str, Any]:
    label = inert(FIGURES[name].heading(project)).replace(" (", f"{between}(")
    return {"label": label, "values": _values(results, name)}


def _by_cost(project: Project, front: Front) -> dict[str, Any]:
    bar = {"title": {"text": inert(FIGURES["lcoe"].heading(project)), "side": "right"}, "thickness": 12}
    return {"color": _values(front.points, "lcoe"), "colorscale": "Viridis", "showscale": True, "colorbar": bar}


def scatter(project: Project, front: Front, x_aim: str, y_aim: str, picked: Result) -> go.Figure:
    """Each point's `customdata` is its place in the front's points, followed by its marks."""
    x, y = AIM_FIGURES[x_aim], AIM_FIGURES[y_aim]

    def dots(results: Sequence[Result], first: int, **look: Any) -> go.Scatter:
        return go.Scatter(
            x=_values(results, x),
            y=_values(results, y),
            customdata=list(range(first, first + len(results))),
            text=[worded(result.design.describe()) for result in results],
            hovertemplate="%{text}<br>%{x:,.3r}, %{y:,.3r}<extra></extra>",
            mode="markers",
            unselected={"marker": {"opacity": 1}},
            **look,
        )

    traces = [dots(front.points, 0, name=tr("On the front"), marker={"color": ACCENT, "size": 7})]
    for trend in (trend for trend in front.trends if (trend.x, trend.y) == (x_aim, y_aim)):
        across = np.sort(_values(front.points, x))
        up = FIGURES[y].scale * trend.at(across / FIGURES[x].scale)
        look = {"mode": "lines", "line": {"color": MUTED, "dash": "dash", "width": 1.5}, "hoverinfo": "skip"}
        traces.append(
            go.Scatter(x=across, y=up, name=tr("Trend (R² {fit})", fit=words.fixed(trend.r_squared, 2)), **look)
        )
    for place, (name, result) in enumerate(front.marks.items()):
        marker = {"symbol": _SYMBOLS[name], "size": 15, "color": SERIES[place], "line": {"color": "white", "width": 1}}
        traces.append(dots([result], len(front.points) + place, name=say(MARKS[name]), marker=marker))
    ring = {"symbol": "circle-open", "size": 26, "color": INK, "line": {"width": 2}}
    traces.append(
        dots([picked], -1, name=tr("Selected design"), marker=ring).update(hoverinfo="skip", hovertemplate=None)
    )
    x_title, y_title = (FIGURES[name].heading(project) for name in (x, y))
    return figure(traces, x_title, y_title, height=400, hovermode="closest", dragmode="zoom", xaxis_showgrid=True)


def pair_matrix(project: Project, front: Front) -> go.Figure:
    """Plain scatter charts in a grid. Plotly's own matrix needs WebGL, and can come out blank."""
    aims = [_axis(project, front.points, AIM_FIGURES[aim], "<br>") for aim in front.objectives]
    side, marker = len(aims) - 1, _by_cost(project, front) | {"size": 5}
    traces = [
        go.Scatter(
            x=aims[column]["values"],
            y=aims[row + 1]["values"],
            xaxis=f"x{column + 1}",
            yaxis=f"y{row + 1}",
            mode="markers",
            marker=marker | {"showscale": row == 0},
            hovertemplate="%{x:,.3r}, %{y:,.3r}<extra></extra>",
        )
        for row in range(side)
        for column in range(row + 1)
    ]
    chart = figure(traces, height=220 + 130 * side, showlegend=False, grid={"rows": side, "columns": side})
    for place in range(side):
        for axis, aim in (("x", aims[place]), ("y", aims[place + 1])):
            look = {"title": {"text": aim["label"], "font": {"size": 11}}, "showgrid": True, "gridcolor": "#e8ebee"}
            chart.layout[f"{axis}axis{place + 1}"] = look | {"automargin": True, "zeroline": False}
    return chart


def _varying_sizes(front: Front) -> list[str]:
    return [key for key in SIZE_KEYS if len(set(_values(front.points, key))) > 1]


def parallel(project: Project, front: Front) -> go.Figure:
    names = [*_varying_sizes(front), *(AIM_FIGURES[aim] for aim in front.objectives)]
    axes = [_axis(project, front.points, name) | {"label": inert(FIGURES[name].label)} for name in names]
    lines = go.Parcoords(dimensions=axes, line=_by_cost(project, front))
    return figure([lines], height=420, margin={"l": 60, "r": 60, "t": 60, "b": 30})


def sizes_in_3d(project: Project, front: Front) -> go.Figure:
    names = list(dict.fromkeys([*_varying_sizes(front), *SIZE_KEYS]))[:3]
    points = go.Scatter3d(
        **{axis: _values(front.points, name) for axis, name in zip("xyz", names, strict=True)},
        mode="markers",
        marker=_by_cost(project, front) | {"size": 3},
        text=[worded(result.design.describe()) for result in front.points],
        hoverinfo="text",
    )
    scene = {f"{axis}axis": {"title": FIGURES[name].heading(project)} for axis, name in zip("xyz", names, strict=True)}
    return figure([points], height=520, scene=scene | {"camera": {"eye": {"x": 1.7, "y": -1.7, "z": 0.8}}})

"""How answers move with their inputs."""

import math
from itertools import cycle

import numpy as np
import plotly.graph_objects as go

from mgcore import words
from mgcore.charts.style import ACCENT, COLOURS, INK, ROWS_AXIS, SERIES, figure, inert
from mgcore.language import say, tr
from mgcore.project import Project
from mgcore.project.parts import PARTS
from mgcore.reports.labels import FIGURES, figure_of, input_figure
from mgcore.studies.sensitivity.monte_carlo import MonteCarlo
from mgcore.studies.sensitivity.sweep import Sweep
from mgcore.studies.sensitivity.tornado import Tornado
from mgcore.studies.sensitivity.two_way import NO_DESIGN, TwoWayMap, kind_of

_PALE = ("#88CCEE", "#DDCC77", "#44AA99", "#CC6677", "#BBAADD", "#AACC88", "#EEAA77", "#99AABB")


def _line(study: Sweep, name: str, colour: str, **look: object) -> go.Scatter:
    order = np.argsort(study.values)
    results = [study.cases[place].result for place in order]
    return go.Scatter(
        x=(input_figure(study.key).scale * np.array(study.values)[order]).tolist(),
        y=[FIGURES[name].scale * figure_of(result, name) if result else None for result in results],
        name=say(FIGURES[name].label),
        line_color=colour,
        hovertemplate="%{y:,.3r}",
        **look,
    )


def _over_values(project: Project, study: Sweep, traces: list[go.Scatter], y: str, **layout: object) -> go.Figure:
    axis = input_figure(study.key)
    failed = [
        axis.scale * v
        for v, case in zip(study.values, study.cases, strict=True)
        if not (case.result and case.result.feasible)
    ]
    if failed:
        name = tr("Breaks the limits") if study.held else say(NO_DESIGN)
        marker = {"symbol": "x", "size": 10, "color": COLOURS["unmet"]}
        traces.append(
            go.Scatter(x=failed, y=[0] * len(failed), mode="markers", marker=marker, name=name, hoverinfo="name")
        )
    return figure(traces, axis.heading(project), y, 300, hovermode="x unified", yaxis_rangemode="tozero", **layout)


def sweep_figure(project: Project, study: Sweep, name: str) -> go.Figure:
    return _over_values(project, study, [_line(study, name, ACCENT, showlegend=False)], FIGURES[name].heading(project))


def sweep_sizes(project: Project, study: Sweep) -> go.Figure:
    traces = [
        _line(study, part.size_key, COLOURS[part.name], yaxis="y2" if part.unit == "kWh" else "y")
        for part in PARTS
        if any(case.result and figure_of(case.result, part.size_key) for case in study.cases)
    ]
    battery: dict[str, object] = {
        "title": {"text": tr("Battery (kWh)"), "font": {"size": 13}},
        "overlaying": "y",
        "side": "right",
    }
    battery |= {
        "rangemode": "tozero",
        "showgrid": False,
        "automargin": True,
        "color": COLOURS["battery"],
        "tickmode": "auto",
    }
    return _over_values(project, study, traces, tr("Size (kW)"), yaxis2=battery, showlegend=True)


def tornado(project: Project, study: Tornado) -> go.Figure:
    centre, swing = study.base.lcoe, words.percent(project.sensitivity.swing, 0)
    bars = [
        go.Bar(
            y=[say(input_figure(item.key).label) for item in study.swings],
            x=[item.lcoes[side] - centre for item in study.swings],
            base=centre,
            orientation="h",
            name=name,
            marker_color=colour,
            customdata=[item.lcoes[side] for item in study.swings],
            hovertemplate="%{customdata:,.4r}",
        )
        for side, name, colour in (
            (0, tr("Input {share} lower", share=swing), SERIES[4]),
            (1, tr("Input {share} higher", share=swing), SERIES[0]),
        )
    ]
    chart = figure(
        bars,
        FIGURES["lcoe"].heading(project),
        height=110 + 30 * len(study.swings),
        barmode="group",
        yaxis=ROWS_AXIS,
        xaxis_showgrid=True,
    )
    return chart.add_vline(centre, line={"color": INK, "width": 1})


def two_way(project: Project, study: TwoWayMap, by_kind: bool) -> go.Figure:
    """Every cell shows its cost of generation; its colour is that, or the winning kind of system."""
    x, y = input_figure(study.x_key), input_figure(study.y_key)
    shape = (len(study.y_values), len(study.x_values))
    lcoes = np.reshape([case.result.lcoe if case.result else math.nan for case in study.cases], shape)
    kinds = np.reshape([say(kind_of(case)) for case in study.cases], shape)
    failed = np.reshape([not case.result for case in study.cases], shape)
    grid = {
        "x": [x.scale * value for value in study.x_values],
        "y": [y.scale * value for value in study.y_values],
        "customdata": kinds.tolist(),
        "texttemplate": "%{text}",
        "hovertemplate": "%{customdata}<extra></extra>",
        "hoverongaps": False,
        "xgap": 2,
        "ygap": 2,
    }
    texts = np.vectorize(words.number, otypes=[object])(lcoes)

    def layer(cells: np.ndarray, name: str, colour: str) -> go.Heatmap:
        text = np.where(cells & np.isfinite(lcoes), texts, "").tolist()
        look = {"colorscale": [colour, colour], "showscale": False, "showlegend": True, "textfont": {"color": INK}}
        return go.Heatmap(z=np.where(cells, 1, np.nan), text=text, name=name, **look, **grid)

    if by_kind:
        won = dict.fromkeys(kinds[~failed])
        layers = [layer(kinds == kind, kind, colour) for kind, colour in zip(won, cycle(_PALE))]
    else:
        bar = {"title": inert(FIGURES["lcoe"].unit_in(project)), "thickness": 12}
        text = np.where(np.isfinite(lcoes), texts, "").tolist()
        layers = [go.Heatmap(z=lcoes, text=text, colorscale="Viridis", colorbar=bar, **grid)]
    if failed.any():
        layers.append(layer(failed, say(NO_DESIGN), COLOURS["dumped"]))
    ticks = {"tickformat": ",.3~r", "showgrid": False, "zeroline": False}
    axes = {"xaxis": ticks | {"tickvals": grid["x"]}, "yaxis": ticks | {"tickvals": grid["y"]}}
    return figure(layers, x.heading(project), y.heading(project), 420, **axes)


def futures(project: Project, study: MonteCarlo) -> go.Figure:
    hover = words.labelled(tr("Number of futures"), "%{y}") + "<extra></extra>"
    bars = go.Histogram(x=study.draws["lcoe"], marker_color=SERIES[4], hovertemplate=hover)
    chart = figure([bars], FIGURES["lcoe"].heading(project), tr("Number of futures"), margin={"t": 30}, bargap=0.05)
    for name, value in study.percentiles.loc["lcoe"].items():
        chart.add_vline(value, line={"color": INK, "dash": "dot"}, annotation_text=name, annotation_position="top")
    return chart

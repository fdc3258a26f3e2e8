"""The network, its voltages and the map of savings."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from mgcore import words
from mgcore.charts.style import ACCENT, CLOCK_AXIS, COLOURS, INK, MID_HOURS, MUTED, SERIES, figure, inert
from mgcore.hours import Array
from mgcore.language import say, tr
from mgcore.project.network import Network
from mgcore.reports.labels import FLOWS
from mgcore.reports.names import shown_name
from mgcore.reports.network import obstacles
from mgcore.studies.network.layout import Layout
from mgcore.studies.network.study import COST_KEYS, NetworkStudy, is_built


def _places(layout: Layout) -> Array:
    """Where to draw each village: at its coordinates, or else in a sketch that fans out from each root."""
    north, east = np.array([(each.latitude, each.longitude) for each in layout.villages], float).T
    if np.isfinite(north + east).all() and len({*zip(north, east, strict=True)}) == len(north):
        return np.column_stack([east * np.cos(np.radians(north.mean())), north])
    order = sorted(range(len(north)), key=lambda at: layout.path(at)[::-1])
    leaves = [at for at in order if at not in layout.parent.values()]
    return np.array(
        [
            (len(layout.path(at)), -np.mean([leaves.index(leaf) for leaf in layout.below(at) if leaf in leaves]))
            for at in range(len(north))
        ]
    )


def drawing(study: NetworkStudy) -> go.Figure:
    layout, network, feeds = study.layout, study.layout.network, study.best.feeds
    places, traces, labels = _places(layout), [], []
    for at, parent in layout.parent.items():
        feed = is_built(layout, feeds, at)
        look = {"color": INK, "width": 3} if feed else {"color": MUTED, "width": 1, "dash": "dot"}
        (x, y), size = places[[parent, at]].T, words.amount(feed.cable.area_mm2, "mm²", 6) if feed else tr("not built")
        traces.append(go.Scatter(x=x, y=y, mode="lines", line=look, hoverinfo="skip"))
        text = f"{words.amount(layout.length_km[at], 'km', 2)}, {size}" if len(places) <= 8 else size * bool(feed)
        labels += [{"x": x.mean(), "y": y.mean(), "text": text, "showarrow": False, "bgcolor": "white"}] * bool(text)
    marker = {
        "size": 22,
        "symbol": ["circle" if at in feeds else "square" for at in range(len(places))],
        "color": network.voltage_v * study.best.flow.voltage_pu.min(axis=1),
        "cmin": network.voltage_v * (1 - network.voltage_limit),
        "cmax": network.voltage_v,
        "colorscale": [COLOURS["unmet"], "#f0d9a0", ACCENT],
        "colorbar": {"title": {"text": words.heading(tr("Lowest voltage"), "V"), "side": "right"}, "thickness": 12},
        "line": {"color": INK, "width": 1},
    }
    names = [inert(shown_name(name)) for name in layout.names]
    hover = "%{text}: %{marker.color:.0f} V<extra></extra>"
    traces.append(
        go.Scatter(
            x=places[:, 0],
            y=places[:, 1],
            text=names,
            mode="markers+text",
            textposition="top center",
            marker=marker,
            hovertemplate=hover,
            cliponaxis=False,
        )
    )
    hidden = {"visible": False}
    return figure(
        traces,
        height=330 if len(places) <= 8 else 480,
        showlegend=False,
        xaxis=hidden,
        yaxis=hidden,
        annotations=labels,
        margin={"t": 30, "l": 30},
    )


def voltages(table: pd.DataFrame, network: Network) -> go.Figure:
    lines = [
        go.Scatter(
            x=MID_HOURS,
            y=table[name],
            name=inert(name),
            mode="lines",
            line_color=colour,
            hovertemplate="%{y:.0f} V",
        )
        for name, colour in zip(table, cycle(SERIES))
    ]
    low, high = network.voltage_v * (1 - network.voltage_limit), network.voltage_v * (1 + network.voltage_limit)
    chart = figure(
        lines,
        y=words.heading(tr("Voltage"), "V"),
        height=330,
        xaxis=CLOCK_AXIS,
        hovermode="x unified",
        yaxis_range=(0.98 * low, 1.02 * high),
    )
    for limit, name in ((low, tr("Lower limit")), (high, tr("Upper limit"))):
        chart.add_hline(
            limit,
            line={"color": COLOURS["unmet"], "dash": "dash", "width": 1},
            annotation_text=name,
            annotation_position="top left",
        )
    return chart


def costs(table: pd.DataFrame, currency: str) -> go.Figure:
    labels = {part: say(FLOWS[part]) for part in COST_KEYS}
    bars = [
        go.Bar(y=table.index, x=table[label], name=label, orientation="h", marker_color=COLOURS[part])
        for part, label in labels.items()
        if label in table
    ]
    title = words.heading(tr("Lifetime cost, NPC"), currency)
    return figure(bars, title, height=200, barmode="stack", yaxis_ticksuffix=" ", xaxis_hoverformat=",.0f")


def saving_map(cells: pd.DataFrame, reasons: pd.Series) -> go.Figure:
    text = obstacles(reasons).where(reasons != "", cells["saving"].map(lambda saving: words.short(saving, 3)))
    grid = cells.assign(
        text=text,
        shown=cells["saving"].where(reasons == ""),
        low=(reasons != "cost").where(reasons != "").astype(float),
    )
    grid = grid.groupby(["cable_mm2", "distance_km"]).first().unstack()
    axes: dict[str, Any] = {
        "x": [words.short(km, 6) for km in grid["text"].columns],
        "y": [words.short(size, 6) for size in grid.index],
        "xgap": 2,
        "ygap": 2,
        "hoverinfo": "skip",
        "showscale": False,
    }
    traces = [
        go.Heatmap(z=grid["low"], zmin=0, zmax=1, colorscale=["#f1f3f5", "#fbe3d4"], **axes),
        go.Heatmap(z=grid["shown"], zmin=0, colorscale=["#e3f1f7", "#6fb6d6"], **axes),
        go.Scatter(
            x=axes["x"] * len(grid),
            y=np.repeat(axes["y"], len(axes["x"])),
            text=grid["text"].to_numpy().ravel(),
            mode="text",
            hoverinfo="skip",
        ),
    ]
    category = {"type": "category", "showgrid": False}
    return figure(
        traces,
        words.heading(tr("Length of each line"), "km"),
        words.heading(tr("Cable size"), "mm²"),
        400,
        xaxis=category,
        yaxis=category | {"autorange": "reversed"},
        showlegend=False,
    )

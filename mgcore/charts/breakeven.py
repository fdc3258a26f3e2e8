"""The mini-grid against extending the grid."""

import math

import numpy as np
import plotly.graph_objects as go

from mgcore import words
from mgcore.charts.style import ACCENT, COLOURS, INK, figure
from mgcore.language import tr
from mgcore.studies.breakeven import BreakEven

_FAR = 20  # a site this many times beyond the crossing would squash it against the axis


def cost_by_distance(study: BreakEven, currency: str) -> go.Figure:
    curve, site_km = study.curve(), study.site_distance_km
    stretched = bool(site_km and curve["grid"].iloc[-1] > _FAR * study.result.lcoe > 0)
    curve = curve.iloc[1:] if stretched else curve
    hover = tr("{cost} at {distance} km", cost="%{y:,.3r}", distance="%{x:,.3r}")
    traces = [
        go.Scatter(x=curve["distance_km"], y=curve[column], name=name, line_color=colour, hovertemplate=hover)
        for column, name, colour in (
            ("microgrid", tr("Mini-grid"), ACCENT),
            ("grid", tr("Extending the grid"), COLOURS["unmet"]),
        )
    ]
    marks = {tr("Break-even"): study.distance_km if study.distance_km > 0 else None, tr("This site"): site_km}
    for (name, km), place in zip(marks.items(), ("bottom right", "top left"), strict=True):
        if km is not None:
            traces.append(
                go.Scatter(
                    x=[km],
                    y=[study.grid_cost(km) / study.result.levelised_kwh],
                    mode="markers+text",
                    text=[f" {words.labelled(name, words.amount(km, 'km'))} "],
                    textposition=place,
                    marker={"color": INK, "size": 10},
                    showlegend=False,
                    hoverinfo="skip",
                    cliponaxis=False,
                )
            )
    scale = {"type": "log", "dtick": 1} if stretched else {"rangemode": "tozero"}
    titles = [words.heading(tr("Distance to the grid"), "km"), words.heading(tr("Cost of energy"), f"{currency}/kWh")]
    if stretched:
        titles = [tr("{axis}, logarithmic scale", axis=title) for title in titles]
    return figure(traces, titles[0], titles[1], height=380, xaxis=scale, yaxis=scale)


def distance_map(study: BreakEven, price_per_kwh: float, line_per_km: float, currency: str) -> go.Figure:
    table = study.by_price_and_line.iloc[::2, ::2]
    km = table.to_numpy()
    cells = go.Heatmap(
        x=table.columns,
        y=np.log2(table.index),
        z=np.log1p(np.maximum(km, 0)),
        text=[
            [words.short(value, 2) if value > 0 else tr("any", context="any distance") for value in row] for row in km
        ],
        texttemplate="%{text}",
        colorscale=["#f3f8fb", "#7ab8d6"],
        showscale=False,
        hoverinfo="skip",
        xgap=2,
        ygap=2,
    )
    marker = {"symbol": "circle-open", "size": 30, "color": INK, "line": {"width": 2}}
    here = go.Scatter(x=[price_per_kwh], y=[math.log2(line_per_km)], mode="markers", marker=marker, hoverinfo="skip")
    return figure(
        [cells, here],
        words.heading(tr("Cost of grid energy"), f"{currency}/kWh"),
        words.heading(tr("Cost of the line"), f"{currency}/km"),
        height=380,
        showlegend=False,
        xaxis={"tickvals": table.columns, "tickformat": ",.3~r"},
        yaxis={
            "tickvals": np.log2(table.index),
            "ticktext": [words.short(cost) for cost in table.index],
            "showgrid": False,
        },
    )

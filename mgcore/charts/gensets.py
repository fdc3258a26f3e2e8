"""Each generator's loading, and the configurations side by side."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from mgcore import words
from mgcore.charts.style import CLOCK_AXIS, COLOURS, MID_HOURS, ROWS_AXIS, SERIES, figure, inert, row_name
from mgcore.language import msg, say, tr, worded
from mgcore.reports.names import shown_name
from mgcore.studies.gensets.study import Configuration

_GREYS = ("#b8b2ac", "#857e78", COLOURS["generator"], "#332f2c", "#000000")
_OTHERS = (COLOURS["pv"], COLOURS["battery"], COLOURS["charge"])
# The label and the colour for each key of `Configuration.costs`.
_COSTS = {
    "Generators": (msg("Generators"), COLOURS["generator"]),
    "Engines and alternators": (msg("Replacement engines and alternators"), "#882255"),
    "Service": (msg("Maintenance"), "#88CCEE"),
    "Fuel": (msg("Fuel"), COLOURS["fuel"]),
    "Pollution": (msg("Pollution"), COLOURS["unmet"]),
    "Solar PV": (msg("Solar PV"), COLOURS["pv"]),
    "Converter": (msg("Battery inverter"), COLOURS["converter"]),
    "Battery": (msg("Battery"), COLOURS["battery"]),
}


def power(hourly: pd.DataFrame) -> go.Figure:
    """`hourly` is from `reports.gensets.hourly`."""
    *generators, renewables, discharge, charge, load = hourly.columns
    colours = dict(zip(generators, _GREYS, strict=False)) | dict(
        zip((renewables, discharge, charge), _OTHERS, strict=True)
    )
    bars = [
        go.Bar(x=MID_HOURS, y=hourly[name] * (-1 if name == charge else 1), name=name, marker_color=colour)
        for name, colour in colours.items()
        if hourly[name].any()
    ]
    demand = go.Scatter(x=MID_HOURS, y=hourly[load], name=load, line_color=COLOURS["load"], mode="lines")
    title = words.heading(tr("Power"), "kW")
    return figure([*bars, demand], y=title, barmode="relative", bargap=0.05, xaxis=CLOCK_AXIS, yaxis_hoverformat=".1f")


def loading(hourly: pd.DataFrame, ratings_kw: Sequence[float], min_load: float) -> go.Figure:
    dots = [
        go.Scatter(
            x=MID_HOURS,
            y=(100 * hourly[name] / kw).where(hourly[name] > 0),
            name=name,
            mode="lines+markers",
            line_color=colour,
        )
        for name, kw, colour in zip(hourly.columns, ratings_kw, SERIES, strict=False)
    ]
    chart = figure(
        dots,
        y=tr("Output (% of rated power)"),
        xaxis=CLOCK_AXIS | {"range": (0, 24)},
        yaxis_range=(0, 105),
        showlegend=True,
    )
    return chart.add_hrect(
        0,
        100 * min_load,
        fillcolor=COLOURS["unmet"],
        opacity=0.08,
        line_width=0,
        annotation_text=tr("Inefficient range"),
        annotation_position="bottom left",
    )


def costs(cases: Mapping[str, Configuration], currency: str) -> go.Figure:
    bars = [
        go.Bar(
            y=[row_name(worded(case)) for case in cases],
            x=[item.lcoe * item.costs[key] / (item.npc or 1) for item in cases.values()],
            name=say(label),
            marker_color=colour,
            orientation="h",
        )
        for key, (label, colour) in _COSTS.items()
    ]
    return figure(
        bars,
        words.heading(tr("Cost of generation, including pollution"), f"{currency}/kWh"),
        height=130 + 38 * len(cases),
        barmode="relative",
        yaxis=ROWS_AXIS,
        xaxis_hoverformat=".3r",
    )


def cost_and_benefit(table: pd.DataFrame) -> go.Figure:
    bars = [
        go.Bar(y=[*map(row_name, table.index)], x=table[name], name=name, marker_color=colour, orientation="h")
        for name, colour in zip(table, SERIES, strict=False)
    ]
    return figure(
        bars,
        words.heading(tr("Difference from the lowest value"), "%"),
        height=400,
        yaxis=ROWS_AXIS,
        xaxis_hoverformat=".1f",
    )


def blend_map(
    chosen: list[list[str]],
    diesel_prices: Sequence[float],
    pm25_prices: Sequence[float],
    now: tuple[float, float],
    currency: str,
) -> go.Figure:
    names = np.array([[*map(shown_name, row)] for row in chosen])
    squares = [
        go.Heatmap(
            x=diesel_prices,
            y=pm25_prices,
            z=np.where(names == name, 1, np.nan),
            name=inert(name),
            colorscale=[colour, colour],
            showscale=False,
            showlegend=True,
            hoverinfo="skip",
        )
        for name, colour in zip(dict.fromkeys(names.ravel()), cycle(SERIES[2:]))
    ]
    ring = go.Scatter(
        x=[now[0]],
        y=[now[1]],
        name=tr("Your prices"),
        mode="markers",
        marker={"symbol": "x", "size": 13, "color": "black"},
    )
    across = words.heading(tr("Diesel price"), f"{currency}/L")
    return figure([*squares, ring], across, words.heading(tr("Price on PM2.5"), f"{currency}/g"), 380)

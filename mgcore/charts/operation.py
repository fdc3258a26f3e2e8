"""How a design runs: power and charge by the hour, and where the year's energy goes."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from mgcore import words
from mgcore.charts.style import CLOCK_AXIS, COLOURS, REASON_COLOURS, Sketch, figure, sketch
from mgcore.engine.hour import REASONS
from mgcore.engine.simulation import Simulation
from mgcore.hours import TIMES, Array
from mgcore.language import msg, say, tr
from mgcore.project.parts import SOURCES
from mgcore.reports.labels import FLOWS
from mgcore.reports.life import WHY_IT_RUNS

# Column, colour, name, and whether it stacks up (supply) or down (surplus).
LAYERS = (
    *((f"{name}_kw", name, FLOWS[name], 1) for name in reversed(SOURCES)),
    ("discharge_kw", "battery", msg("From battery"), 1),
    ("import_kw", "utility", msg("From the grid"), 1),
    ("generator_kw", "generator", msg("Generator"), 1),
    ("unmet_kw", "unmet", msg("Unmet demand"), 1),
    ("charge_kw", "charge", msg("To battery"), -1),
    ("export_kw", "exported", msg("Sold to the grid"), -1),
    ("dumped_kw", "dumped", msg("Excess energy"), -1),
)
_HOUR_MS = 3_600_000


def _layers(hourly: pd.DataFrame, with_reasons: bool) -> Iterator[tuple[str, str, Array]]:
    """Name, colour and power. The generator is split by why it runs, where that is known."""
    columns = dict(zip(hourly.columns, hourly.to_numpy(float).T, strict=True))
    for column, colour, name, sign in LAYERS:
        if column == "generator_kw" and with_reasons and "generator_reason" in columns:
            for reason, why in WHY_IT_RUNS.items():
                running = columns["generator_reason"] == REASONS.index(reason)
                yield say(why), REASON_COLOURS[reason], columns[column] * running
        elif column in columns:
            yield say(name), COLOURS[colour], sign * columns[column]


def _power(hourly: pd.DataFrame, x: dict[str, Any], with_reasons: bool = False) -> list[Any]:
    def trace(kind: str, name: str, power_kw: Array, **look: Any) -> dict[str, Any]:
        y = power_kw.astype(np.float32) if len(power_kw) > 24 else power_kw.round(4).tolist()
        return {"type": kind, "y": y, "name": name, "hovertemplate": "%{y:,.1f} kW"} | x | look

    bars = [
        trace("bar", name, power_kw, marker={"color": colour, "line": {"width": 0}})
        for name, colour, power_kw in _layers(hourly, with_reasons)
        if abs(power_kw).max() > 1e-6
    ]
    line = {"color": COLOURS["load"], "width": 2 if len(hourly) <= 168 else 1}
    return [*bars, trace("scatter", tr("Demand"), hourly["load_kw"].to_numpy(), mode="lines", line=line)]


def average_day(hourly: pd.DataFrame) -> pd.DataFrame:
    means = hourly.to_numpy(float).T.reshape(len(hourly.columns), -1, 24).mean(axis=1)
    return pd.DataFrame(means.T, pd.RangeIndex(24, name="hour"), hourly.columns)


def day_of_power(day: pd.DataFrame, height: int = 300) -> Sketch:
    """24 hours of supply above the axis and surplus below it."""
    return sketch(
        _power(day, {"x0": 0.5, "dx": 1}),
        y=tr("Power (kW)"),
        height=height,
        barmode="relative",
        bargap=0.05,
        hovermode="x unified",
        xaxis=CLOCK_AXIS | {"hoverformat": ".1f"},
    )


def operation(hourly: pd.DataFrame, first_hour: int, soc_window: tuple[float, float]) -> go.Figure:
    """Stacked power over a stretch of the year, with the battery's charge beneath if there is one."""
    start = TIMES[first_hour]
    traces = _power(hourly, {"x0": start + pd.Timedelta(minutes=30), "dx": _HOUR_MS}, with_reasons=True)
    layout: dict[str, Any] = {
        "barmode": "relative",
        "bargap": 0.05 if len(hourly) <= 48 else 0,
        "hovermode": "x unified",
        "xaxis": {
            "type": "date",
            "tickformat": "%H:%M" if len(hourly) <= 24 else "%-d %b",
            "hoverformat": "%-d %b, %H:%M",
        },
    }
    if hourly["soc"].any():
        traces.append(
            go.Scatter(
                x0=start + pd.Timedelta(hours=1),
                dx=_HOUR_MS,
                y=(100 * hourly.get("charge_level", hourly["soc"])).to_numpy(np.float32),
                name=tr("State of charge"),
                mode="lines",
                line={"color": COLOURS["battery"]},
                yaxis="y2",
                showlegend=False,
                hovertemplate="%{y:.0f} %",
            )
        )
        limit = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "yref": "y2"}
        dotted = {"dash": "dot", "width": 1, "color": COLOURS["battery"]}
        layout["xaxis"]["anchor"] = "y2"
        layout |= {
            "yaxis_domain": (0.32, 1),
            "yaxis2": {
                "domain": (0, 0.25),
                "range": (0, 100),
                "title": {"text": tr("State of charge (%)"), "font": {"size": 13}},
                "automargin": True,
            },
            "shapes": [limit | {"y0": 100 * soc, "y1": 100 * soc, "line": dotted} for soc in soc_window],
        }
    return figure(traces, y=tr("Power (kW)"), height=460, **layout)


def energy_flow(result: Simulation) -> go.Figure:
    made, used = (
        {name: kwh for name, kwh in side.items() if kwh > 1e-6} for side in (result.made_kwh, result.used_kwh)
    )
    flows, hub = made | used, len(made) + len(used)
    colours = [COLOURS[name] for name in flows]
    sankey = go.Sankey(
        node={
            "label": [*(words.labelled(FLOWS[name], f"{words.fixed(kwh)} kWh") for name, kwh in flows.items()), ""],
            "color": [*colours, COLOURS["load"]],
            "pad": 24,
            "line": {"width": 0},
            "hoverinfo": "skip",
        },
        link={
            "source": [*range(len(made)), *[hub] * len(used)],
            "target": [*[hub] * len(made), *range(len(made), hub)],
            "value": list(flows.values()),
            "color": [_see_through(colour) for colour in colours],
        },
        valueformat=",.0f",
        valuesuffix=f" {words.unit('kWh/year')}",
        textfont={"color": COLOURS["load"], "size": 13, "shadow": "none"},
    )
    return figure([sankey], height=340, margin={"t": 20, "b": 20})


def _see_through(colour: str) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},0.35)"

"""One look for every chart. The colours are Okabe and Ito's, which colour-blind readers can tell apart."""

import html
import textwrap
from collections.abc import Mapping
from typing import Any

import plotly.graph_objects as go

from mgcore.language import ENGLISH, current, worded
from mgcore.project.parts import PARTS

# A figure as plain data, for charts that follow a slider: Plotly's own objects take ten times as long to build.
Sketch = dict[str, Any]

INK = "#22303c"
ACCENT = "#0b6e99"
MUTED = "#9aa5ad"

COLOURS = {
    **{part.name: part.colour for part in PARTS},
    "battery_converter": "#882255",
    "tank": "#DDCC77",
    "utility": "#AA4499",
    "exported": "#e3b5dc",
    "lines": INK,
    "further_plants": MUTED,
    "fuel": "#a39382",
    "load": INK,
    "unmet": "#D55E00",
    "dumped": "#d3d7db",
    "charge": "#8fd6c1",
    "first_charge": "#009E73",
    "served": ACCENT,
    "battery_loss": "#8fd6c1",
    "converter_loss": "#CC79A7",
}
REASON_COLOURS = {
    "demand": COLOURS["generator"],
    "reserve": "#882255",
    "frequency": "#CC79A7",
    "low_charge": "#332288",
    "set_point": COLOURS["fuel"],
}
KIND_COLOURS = {
    "Capital": "#332288",
    "Replacement": "#882255",
    "Upkeep": "#88CCEE",
    "Fuel": COLOURS["fuel"],
    "Salvage": "#44AA99",
}
# For things that are not sources, such as the rows of a comparison (Paul Tol's muted scheme).
SERIES = ("#332288", "#CC6677", "#44AA99", "#DDCC77", "#88CCEE", "#882255", "#117733", "#999933", "#AA4499")


def inert(text: str) -> str:
    """Plotly renders some HTML, TeX between dollars and %{templates}; a user's text must stay text."""
    return html.escape(worded(text), quote=False).replace("$", "&#36;").replace("%{", "%&#123;")


def row_name(text: str, letters: int = 28) -> str:
    """A bar's name, on short lines that leave room for the bar on a phone."""
    return "<br>".join(map(inert, textwrap.wrap(worded(text), letters, break_on_hyphens=False)))


def _axis_title(text: str) -> dict[str, Any]:
    return {"text": inert(text) or None, "font": {"size": 13}, "standoff": 8}


def _merge(base: dict[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """As Plotly's `update_layout` does, but on plain dicts, which is several times quicker."""
    for name, value in changes.items():
        head, _, rest = name.partition("_")
        if rest or isinstance(value, dict):
            base[head] = _merge(dict(base.get(head, {})), {rest: value} if rest else value)
        else:
            base[name] = value
    return base


def figure(traces: list[Any], x: str = "", y: str = "", height: int = 320, **layout: Any) -> go.Figure:
    """A figure with these axis titles. `layout` takes Plotly's options, as in `xaxis_range`."""
    return go.Figure(sketch(traces, x, y, height, **layout))


def sketch(traces: list[Any], x: str = "", y: str = "", height: int = 320, **layout: Any) -> Sketch:
    usual = {
        "template": {},
        "height": height,
        "modebar": {"orientation": "v"},
        "margin": {"l": 10, "r": 10, "t": 10, "b": 10},
        "font": {"family": '"Source Sans", sans-serif', "size": 13, "color": INK},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1.02,
            "yanchor": "bottom",
            "traceorder": "normal",
            "font": {"size": 12},
        },
        "xaxis": {"title": _axis_title(x), "automargin": True, "zeroline": False, "showgrid": False},
        "yaxis": {"title": _axis_title(y), "automargin": True, "gridcolor": "#e8ebee", "zerolinecolor": MUTED},
    }
    if current() != ENGLISH:  # Plotly's "B" for a thousand million would be read as a million million
        _merge(usual, {"xaxis_exponentformat": "SI", "yaxis_exponentformat": "SI"})
    return {"data": traces, "layout": _merge(usual, layout)}


MID_HOURS = [hour + 0.5 for hour in range(24)]
ROWS_AXIS = {"autorange": "reversed", "ticksuffix": " ", "showgrid": False}  # named bars, from the top down
CLOCK_AXIS = {"tickvals": list(range(0, 25, 6)), "ticktext": [f"{hour:02d}:00" for hour in range(0, 25, 6)]}


def quick_to_redraw(chart: Sketch, left: int, bottom: int) -> Sketch:
    """Plotly measures a legend, and draws the chart again for each margin that it has to fit. So this has neither."""
    margin = {"l": left, "r": 10, "t": 4, "b": bottom, "autoexpand": False}
    _merge(
        chart["layout"], {"margin": margin, "showlegend": False, "xaxis_automargin": False, "yaxis_automargin": False}
    )
    return chart


def legend_of(chart: Sketch) -> dict[str, str]:
    """Each name's colour."""
    named = (trace for trace in chart["data"] if "name" in trace)
    return {trace["name"]: trace.get("marker", trace.get("line"))["color"] for trace in named}

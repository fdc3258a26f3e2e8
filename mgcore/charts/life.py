"""A design's life, year by year."""

from typing import Any

import pandas as pd
import plotly.graph_objects as go

from mgcore import words
from mgcore.charts.style import COLOURS, MUTED, figure, inert
from mgcore.engine.simulation import Simulation
from mgcore.language import tr
from mgcore.project import Project
from mgcore.reports.life import replaced_labels

_GAP = 0.09  # between panels, as a share of the height


def life(project: Project, result: Simulation) -> go.Figure:
    """A panel each for demand, unmet demand, fuel and the battery. Lines mark the replacements."""
    years, design = pd.DataFrame(result.by_year), result.design
    unmet_name = (
        tr("Unmet demand, in the worst weather (%)") if "worst_unmet_fraction" in years else tr("Unmet demand (%)")
    )
    panels = [
        (tr("Demand (MWh)"), years["demand_kwh"] / 1000, "served"),
        (unmet_name, 100 * years.get("worst_unmet_fraction", years["unmet_fraction"]).round(8), "unmet"),
        *[(words.heading(tr("Fuel"), project.generator.fuel_unit), years["fuel_used"], "fuel")]
        * (design.generator_kw > 0),
        *[(tr("Lowest battery capacity (kWh)"), years["battery_capacity_kwh"], "battery")] * (design.battery_kwh > 0),
    ]
    axes: dict[str, Any] = {}
    traces, notes, each = [], [], (1 + _GAP) / len(panels)
    for place, (name, values, colour) in enumerate(panels):
        axis, top = f"{place + 1}" if place else "", 1 - place * each
        bar = {"marker_color": COLOURS[colour], "hovertemplate": "%{y:,.4~r}", "yaxis": f"y{axis}"}
        traces.append(go.Bar(x=years["year"], y=values, name=inert(name), **bar))
        domain = (max(0, top - each + _GAP), top)
        axes[f"yaxis{axis}"] = {
            "domain": domain,
            "automargin": True,
            "gridcolor": "#e8ebee",
            "rangemode": "nonnegative",
        }
        notes.append({"text": inert(name), "xref": "paper", "x": 0, "y": top, "xanchor": "left"})
    limit = 100 * project.sizing.max_unmet
    dotted = {"type": "line", "line": {"dash": "dot", "width": 1.5, "color": MUTED}}
    shapes = [dotted | {"xref": "paper", "x0": 0, "x1": 1, "yref": "y2", "y0": limit, "y1": limit}]
    replaced = years[years["replaced"].map(bool)]
    names = [replaced_labels(names) for names in replaced["replaced"]]
    marks = {"marker": {"symbol": "triangle-down", "size": 12, "color": COLOURS["load"]}, "hovertemplate": "%{text}"}
    above = [1.12 * panels[-1][1].max()] * len(names)
    last = f"y{len(panels)}"
    traces.append(
        go.Scatter(x=replaced["year"], y=above, text=names, name=tr("Replaced"), mode="markers", yaxis=last, **marks)
    )
    return figure(
        traces,
        x=tr("Year"),
        height=60 + 120 * len(panels),
        showlegend=False,
        hovermode="x unified",
        xaxis_anchor=last,
        margin_t=24,
        shapes=shapes,
        annotations=[note | {"yref": "paper", "yanchor": "bottom", "showarrow": False} for note in notes],
        **axes,
    )

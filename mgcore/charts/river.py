"""A river's flow, beside what the turbine takes of it."""

import plotly.graph_objects as go

from mgcore import words
from mgcore.charts.style import COLOURS, INK, figure
from mgcore.language import say, tr
from mgcore.reports.river import flow_marks
from mgcore.studies.river import RiverSummary


def flow_duration(river: RiverSummary) -> go.Figure:
    """On a logarithmic scale, as hydrologists draw it, so that floods do not hide the dry season."""
    curve = river.duration_curve()
    days, flows = (curve[name] for name in curve)
    hover = tr("At least {flow} on {share} of days", flow="%{y:,.3r} L/s", share="%{x:.0f} %") + "<extra></extra>"
    traces = [go.Scatter(x=days, y=flows, name=tr("River"), line_color=COLOURS["hydro"], hovertemplate=hover)]
    for (name, flow), dash in zip(flow_marks(river).items(), ("dash", "dot"), strict=False):
        look = {"mode": "lines", "line": {"color": INK, "dash": dash, "width": 1.5}}
        traces.append(go.Scatter(x=[0, 100], y=[flow, flow], name=name, hovertemplate="%{y:,.3r} L/s", **look))
    scale = {"type": "log", "dtick": "D2", "tickformat": ",~r"} if flows.min() > 0 else {"rangemode": "tozero"}
    return figure(traces, x=say(words.cell(days.name)), y=say(words.cell(flows.name)), height=300, yaxis=scale)


def months(river: RiverSummary) -> go.Figure:
    colours = [COLOURS["unmet" if month == river.driest_month else "hydro"] for month in range(12)]
    labels = [tr("Driest") * (month == river.driest_month) for month in range(12)]
    look = {"text": labels, "textposition": "outside", "constraintext": "none", "cliponaxis": False}
    hover = "%{x}: %{y:,.3r} L/s<extra></extra>"
    bars = go.Bar(x=words.months(), y=river.by_month(river.flow_l_s), marker_color=colours, hovertemplate=hover, **look)
    return figure([bars], y=tr("River flow (L/s)"), height=300)

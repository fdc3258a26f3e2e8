"""What a design costs."""

import pandas as pd
import plotly.graph_objects as go

from mgcore import words
from mgcore.charts.style import COLOURS, KIND_COLOURS, ROWS_AXIS, Sketch, figure, row_name, sketch
from mgcore.engine.simulation import Simulation
from mgcore.language import say, tr
from mgcore.reports.labels import FLOWS, KIND_LABELS, shown


def cost_of_energy(table: pd.DataFrame, currency: str, height: int) -> Sketch:
    """A bar for each row of `tables.lcoe_split`, with its total at the end."""
    names, values = [row_name(name) for name in table.index], table.to_numpy()
    totals, look = values.sum(axis=1), {"type": "bar", "y": names, "orientation": "h", "hovertemplate": "%{x:,.3r}"}
    bars = [
        look | {"x": costs.tolist(), "name": say(FLOWS[part]), "marker": {"color": COLOURS[part]}}
        for part, costs in zip(table.columns, values.T, strict=True)
        if costs.any()
    ]
    ends = {
        "type": "scatter",
        "y": names,
        "x": totals.tolist(),
        "text": [f" <b>{words.number(total)}</b>" for total in totals],
        "mode": "text",
        "textposition": "middle right",
        "showlegend": False,
        "hoverinfo": "skip",
        "cliponaxis": False,
    }
    return sketch(
        [*bars, ends],
        x=words.heading(tr("Cost of generation"), f"{currency}/kWh"),
        height=height,
        barmode="relative",
        yaxis=ROWS_AXIS | {"type": "category"},
        xaxis_range=(0, 1.3 * max(totals.max(), 1e-9)),
    )


def _by_kind(table: pd.DataFrame, x_title: str, y_title: str) -> go.Figure:
    bars = [
        go.Bar(
            x=list(table.index),
            y=table[kind].tolist(),
            name=say(KIND_LABELS[kind]),
            marker_color=colour,
            hovertemplate="%{y:,.0f}",
        )
        for kind, colour in KIND_COLOURS.items()
        if table[kind].any()
    ]
    return figure(bars, x=x_title, y=y_title, barmode="relative", hovermode="x unified")


def by_part(result: Simulation, currency: str) -> go.Figure:
    bought = result.costs[result.costs.any(axis=1)].rename(index=shown(FLOWS))
    return _by_kind(bought, "", words.heading(tr("Lifetime cost"), currency))


def cash_flow(result: Simulation, currency: str) -> go.Figure:
    return _by_kind(result.cash_flow, tr("Year"), words.heading(tr("Spending"), currency))

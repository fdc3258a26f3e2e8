"""Where a project's money goes, its cash flow, its grant against its tariff, and its debt cover."""

import pandas as pd
import plotly.graph_objects as go

from mgcore import words
from mgcore.charts.style import ACCENT, COLOURS, INK, KIND_COLOURS, MUTED, ROWS_AXIS, Sketch, figure, row_name, sketch
from mgcore.language import tr, worded
from mgcore.reports.funding import TO_BUILD, TO_RUN, label_of

# By the ids of the columns of a budget's years.
CASH_COLOURS = {
    "Revenue": "#117733",
    "Grant": "#DDCC77",
    **KIND_COLOURS,
    "Grid bills": COLOURS["utility"],
    "Staff and network": MUTED,
    "Tax": "#CC6677",
}


def cash_flow(years: pd.DataFrame, currency: str) -> go.Figure:
    bars = [
        go.Bar(x=years.index, y=years[kind], name=label_of(kind), marker_color=colour)
        for kind, colour in CASH_COLOURS.items()
        if kind in years and years[kind].any()
    ]
    total = go.Scatter(x=years.index, y=years["Net"].cumsum(), name=tr("Running total"), mode="lines", line_color=INK)
    return figure(
        [*bars, total],
        tr("Year"),
        words.heading(tr("Cash flow"), currency),
        360,
        barmode="relative",
        hovermode="x unified",
        yaxis_hoverformat=",.0f",
    )


def grant_against_tariff(curve: pd.DataFrame, chosen: tuple[float, float], capital: float, currency: str) -> go.Figure:
    """`chosen` is the tariff and the grant as they stand."""
    (_, tariffs), (_, grants) = curve.items()
    tip = "%{x:,.3r}: %{y:,.0f}<extra></extra>"
    traces = [
        go.Scatter(
            x=tariffs,
            y=grants,
            name=tr("Grant needed"),
            mode="lines",
            line_color=ACCENT,
            hovertemplate=tip,
        ),
        go.Scatter(
            x=tariffs.iloc[[0, -1]],
            y=[capital] * 2,
            name=tr("Total capital cost"),
            mode="lines",
            line={"color": MUTED, "dash": "dash", "width": 1},
            hovertemplate=tip,
        ),
        go.Scatter(
            x=chosen[:1],
            y=chosen[1:],
            name=tr("Your tariff and grant"),
            mode="markers",
            marker={"size": 13, "color": COLOURS["unmet"]},
            cliponaxis=False,
            hovertemplate=tip,
        ),
    ]
    x, y = words.heading(tr("Tariff"), f"{currency}/kWh"), words.heading(tr("Grant"), currency)
    return figure(traces, x, y, 290, yaxis_rangemode="tozero")


def debt_cover(years: pd.DataFrame, least: float) -> go.Figure:
    cover = years["Cover"].dropna()
    bars = go.Bar(
        x=cover.index,
        y=cover,
        marker_color=[ACCENT if value >= least else COLOURS["unmet"] for value in cover],
        hovertemplate="%{y:.2f}<extra></extra>",
    )
    chart = figure([bars], tr("Year"), tr("Cash flow divided by loan payments"), 360)
    return chart.add_hline(least, line={"dash": "dash", "width": 1})


def where_the_money_goes(table: pd.DataFrame, currency: str, height: int) -> Sketch:
    """A bar for each row of `reports.funding.where_the_money_goes`, with its share at the end."""
    costs, bars = table.iloc[:, -1], []
    total = costs.sum()
    for when, colour in ((TO_BUILD, KIND_COLOURS["Capital"]), (TO_RUN, KIND_COLOURS["Upkeep"])):
        rows = [(name, cost) for own, name, cost in table.to_numpy() if own == worded(when)]
        bars.append(
            {
                "type": "bar",
                "orientation": "h",
                "name": worded(when),
                "y": [row_name(name, 26) for name, _ in rows],
                "x": [cost for _, cost in rows],
                "text": [words.percent(cost / total, 0) for _, cost in rows],
                "textposition": "outside",
                "cliponaxis": False,
                "marker": {"color": colour},
                "hovertemplate": "%{x:,.3r}",
            }
        )
    return sketch(
        bars,
        x=words.heading(tr("Present value"), currency),
        height=height,
        barmode="relative",
        yaxis=ROWS_AXIS | {"type": "category"},
        xaxis_range=(min(0, costs.min()), 1.25 * costs.max()),
    )

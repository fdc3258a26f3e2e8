"""A growth plan's tree, its years and the simpler methods."""

from itertools import cycle

import pandas as pd
import plotly.graph_objects as go

from mgcore import words
from mgcore.charts.style import ACCENT, COLOURS, INK, KIND_COLOURS, MUTED, ROWS_AXIS, SERIES, figure, inert, row_name
from mgcore.language import say, tr
from mgcore.project import Project
from mgcore.reports.growth import COST_LABELS, amounts, method_label
from mgcore.reports.names import shown_name
from mgcore.studies.growth.plan import SHED, GrowthPlan, Method, Sizes


def tree(project: Project, method: Method) -> go.Figure:
    """A line for each future, with what is built where. Levels are the futures' order, not a scale."""
    last = project.plan.years or project.finance.years
    branches = sorted(project.plan.branches, key=lambda branch: branch.scale(last))
    colours = dict(zip(method.upgrades, cycle(SERIES)))
    middle, traces, notes = (len(branches) - 1) / 2, [], []

    def node(year: float, level: float, sizes: Sizes, colour: str, sign: str) -> None:
        everything = "<br>".join(map(inert, amounts(project, sizes))) or tr("Nothing")
        main = "<br>".join(sign + inert(text) for text in amounts(project, sizes, True) or amounts(project, sizes))
        marker = {"size": 14, "color": colour}
        traces.append(
            go.Scatter(x=[year], y=[level], marker=marker, hovertext=everything, hoverinfo="text", showlegend=False)
        )
        place = {"x": year, "y": level, "xanchor": "left", "yanchor": "top", "xshift": 6, "yshift": -4, "align": "left"}
        notes.append(place | {"text": main or tr("Nothing"), "showarrow": False, "bgcolor": "rgba(255,255,255,0.85)"})

    for level, branch in enumerate(branches):
        upgrades = {year: added for year, added in method.upgrades[branch.name].items() if any(added.values())}
        colour = colours[branch.name]
        chance = words.percent(branch.probability, 0)
        name = inert(tr("{scenario} (probability {share})", scenario=shown_name(branch.name), share=chance))
        fork = min(method.upgrades[branch.name], default=last / 2)
        line = {"mode": "lines", "line_color": colour, "hoverinfo": "skip"}
        traces.append(go.Scatter(x=[0, 0.6 * fork, fork, last], y=[middle, middle, level, level], name=name, **line))
        for year, added in upgrades.items():
            node(year, level, added, colour, "+ ")
    node(0, middle, method.initial, INK, "")
    hidden = {"visible": False, "range": (-0.9, len(branches) - 0.8)}
    return figure(traces, tr("Year"), height=90 + 95 * len(branches), yaxis=hidden, annotations=notes)


def by_year(table: pd.DataFrame, column: str) -> go.Figure:
    scenario, year = table.columns[:2]
    lines = [
        go.Scatter(
            x=rows[year], y=rows[column], name=inert(words.cell(name)), line_color=colour, hovertemplate="%{y:,.3r}"
        )
        for (name, rows), colour in zip(table[table[year] > 0].groupby(scenario, sort=False), cycle(SERIES))
    ]
    return figure(lines, tr("Year"), column, 270, hovermode="x unified", yaxis_rangemode="tozero")


def cash_flow(years: pd.DataFrame, currency: str) -> go.Figure:
    bars = [
        go.Bar(
            x=years.index, y=years[kind], name=say(COST_LABELS[kind]), marker_color=colour, hovertemplate="%{y:,.0f}"
        )
        for kind, colour in (KIND_COLOURS | {SHED: COLOURS["unmet"]}).items()
        if years[kind].any()
    ]
    return figure(bars, tr("Year"), words.heading(tr("Cost"), currency), 300, barmode="relative", hovermode="x unified")


def methods(study: GrowthPlan, currency: str) -> go.Figure:
    costs = [method.expected_npc * (not method.fails_in) for method in study.methods]
    bars = go.Bar(
        y=[row_name(method_label(method.name)) for method in study.methods],
        x=costs,
        text=[words.short(cost) if cost else tr("does not meet a limit") for cost in costs],
        orientation="h",
        marker_color=[ACCENT if method.name == study.recommended else MUTED for method in study.methods],
        hoverinfo="skip",
    )
    title = words.heading(tr("Expected lifetime cost, NPC"), currency)
    return figure([bars], title, height=80 + 38 * len(costs), yaxis=ROWS_AXIS)

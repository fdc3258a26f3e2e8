"""Schedules for a day and a week."""

from collections.abc import Mapping

import pandas as pd
import plotly.graph_objects as go

from mgcore import words
from mgcore.charts.operation import day_of_power
from mgcore.charts.style import ACCENT, CLOCK_AXIS, COLOURS, MUTED, ROWS_AXIS, SERIES, figure, row_name
from mgcore.hours import TIMES
from mgcore.language import say, tr, worded
from mgcore.studies.day_ahead.day import DayPlan
from mgcore.studies.day_ahead.week import WAYS, Week


def both_days(plan: DayPlan) -> list[go.Figure]:
    """The best schedule and load following, on one scale."""
    days = [plan.optimal.hourly, plan.load_following.hourly]
    up = ["renewable_kw", "discharge_kw", "generator_kw", "import_kw", "unmet_kw"]
    top_kw, bottom_kw = (
        max(day.filter(side).sum(axis=1).max() for day in days) for side in (up, ["charge_kw", "dumped_kw"])
    )
    return [
        go.Figure(day_of_power(day, 330)).update_yaxes(range=(-1.05 * bottom_kw, 1.05 * top_kw or 1)) for day in days
    ]


def charge(plan: DayPlan) -> go.Figure:
    runs = ((tr("Load following"), plan.load_following, MUTED), (tr("Best schedule"), plan.optimal, COLOURS["battery"]))
    lines = [
        go.Scatter(y=[100 * plan.start_soc, *100 * run.hourly["soc"]], name=name, mode="lines", line_color=colour)
        for name, run, colour in runs
    ]
    chart = figure(
        lines,
        y=words.heading(tr("State of charge"), "%"),
        xaxis=CLOCK_AXIS,
        yaxis_range=(0, 100),
        hovermode="x unified",
    )
    return chart.update_yaxes(hoverformat=".0f")


def stress(cases: Mapping[str, DayPlan], currency: str) -> go.Figure:
    costs = {
        (tr("Best schedule"), ACCENT): [plan.optimal.cost for plan in cases.values()],
        (tr("Load following"), MUTED): [plan.load_following.cost for plan in cases.values()],
    }
    bars = [
        go.Bar(y=[row_name(worded(case)) for case in cases], x=values, name=name, marker_color=colour, orientation="h")
        for (name, colour), values in costs.items()
    ]
    return figure(
        bars,
        x=words.heading(tr("Running costs of the day"), currency),
        height=400,
        yaxis=ROWS_AXIS,
        xaxis_hoverformat=",.3r",
    )


def week(study: Week) -> go.Figure:
    times = TIMES[24 * (study.day - 1)] + pd.to_timedelta(range(1, 169), "h")
    lines = [
        go.Scatter(x=times, y=run.hourly["generator_kw"].cumsum(), name=say(WAYS[way]), mode="lines", line_color=colour)
        for (way, run), colour in zip(study.runs.items(), (MUTED, SERIES[1], ACCENT), strict=True)
    ]
    return figure(
        lines,
        y=words.heading(tr("Cumulative generator energy"), "kWh"),
        height=380,
        xaxis_tickformat="%-d %b",
        hovermode="x unified",
    )

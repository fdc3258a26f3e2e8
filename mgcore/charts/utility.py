"""A weak grid's cuts, and what an institution saves."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from mgcore import words
from mgcore.charts.style import ACCENT, CLOCK_AXIS, COLOURS, INK, MID_HOURS, Sketch, figure, sketch
from mgcore.hours import TIMES, Array, by_day
from mgcore.language import msg, tr

CUTS_NOTE = msg("Each column is one day. The dark hours are power cuts.")
_DAY_MS = 86_400_000


def cuts(share_on: Array) -> go.Figure:
    cells = go.Heatmap(
        z=np.rint(60 * (1 - by_day(share_on).T)).astype(np.int8),
        x0=TIMES[0],
        dx=_DAY_MS,
        y=MID_HOURS,
        zmin=0,
        zmax=60,
        colorscale=["#fdf3d8", INK],
        showscale=False,
        hovertemplate=tr(
            "{date}: the grid is off for {minutes} minutes of this hour", date="%{x|%-d %b}", minutes="%{z}"
        )
        + "<extra></extra>",
    )
    return figure([cells], height=260, xaxis={"type": "date", "tickformat": "%b"}, yaxis=CLOCK_AXIS)


def saving_so_far(years: pd.DataFrame, currency: str, height: int = 300) -> Sketch:
    """From `reports.institution.by_year`. The bars rise above zero at the end of the payback period."""
    so_far = years[tr("Saving so far")].tolist()
    colours = [ACCENT if amount >= 0 else COLOURS["unmet"] for amount in so_far]
    bars = {
        "type": "bar",
        "y": so_far,
        "marker": {"color": colours},
        "hovertemplate": tr("Year {year}: {amount}", year="%{x}", amount="%{y:,.3r}") + "<extra></extra>",
    }
    return sketch([bars], tr("Year"), words.heading(tr("Saving so far"), currency), height)

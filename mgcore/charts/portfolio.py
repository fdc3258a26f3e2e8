"""The chart of a portfolio of sites."""

import pandas as pd
import plotly.graph_objects as go

from mgcore import words
from mgcore.charts.style import figure, inert
from mgcore.language import tr


def site_map(sites: pd.DataFrame, column: str, title: str, tiles: bool) -> go.Figure:
    """Without tiles it is a plain chart of the coordinates, which needs no internet."""
    bar = {"title": {"text": inert(title), "side": "right"}, "thickness": 12}
    look = {
        "text": sites["name"].map(inert),
        "marker": {"size": 14, "color": sites[column], "colorscale": "Viridis", "colorbar": bar},
        "mode": "markers+text" if len(sites) <= 25 else "markers",
        "textposition": "top center",
        "hovertemplate": words.labelled("%{text}", "%{marker.color:,.3r}") + "<extra></extra>",
    }
    if tiles:
        view = {
            "style": "open-street-map",
            "center": {"lat": sites["latitude"].mean(), "lon": sites["longitude"].mean()},
            "zoom": 4,
        }
        return figure([go.Scattermap(lat=sites["latitude"], lon=sites["longitude"], **look)], height=440, map=view)
    dots = go.Scatter(x=sites["longitude"], y=sites["latitude"], cliponaxis=False, **look)
    east, north = words.heading(tr("Longitude"), "°"), words.heading(tr("Latitude"), "°")
    return figure([dots], east, north, 440, xaxis_showgrid=True, yaxis_scaleanchor="x", margin_t=30)

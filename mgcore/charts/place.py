"""A small map of where a site is. It needs no tiles."""

from functools import cache

import numpy as np
import plotly.graph_objects as go

from mgcore import words
from mgcore.charts.style import COLOURS, INK, MUTED, figure, inert
from mgcore.geography import countries
from mgcore.geography.borders import country_code
from mgcore.hours import Array
from mgcore.language import ENGLISH, current, tr

REACH_DEG = 20
_CODES = {  # of the outlines whose names are not Babel's
    "Central African Rep.": "CF",
    "Congo": "CG",
    "Côte d'Ivoire": "CI",
    "Dem. Rep. Congo": "CD",
    "Myanmar": "MM",
    "S. Sudan": "SS",
    "Turkey": "TR",
    "United States of America": "US",
    "W. Sahara": "EH",
}


@cache
def _codes_by_name() -> dict[str, str]:
    from babel import Locale

    return {name: code for code, name in Locale("en").territories.items()} | _CODES


def _shown_name(outline: str) -> str:
    """In English, the outline's own name is kept, because it is shortened to fit a map."""
    code = _codes_by_name().get(outline)
    return words.country(code) if code and current() != ENGLISH else outline


def near(latitude: float, longitude: float, clear_deg: float) -> tuple[list[Array], list[tuple[float, float, str]]]:
    """Outlines as rows of east and north; and where to name the larger of the other countries, clear of the site."""
    from shapely import Polygon, contains_xy

    found, names, own = [], [], countries.country_name(latitude, longitude)
    for name, rings in countries.outlines().items():
        largest = max(rings, key=lambda ring: len(ring[0]))
        for ring in rings:
            x, y = np.array(ring)
            x += 360 * round((longitude - x.mean()) / 360)  # the short way round
            if abs(x - longitude).min() < 3 * REACH_DEG:
                found.append(np.column_stack([x.round(1), y]))
                large = ring is largest and np.ptp(x) > 7
                # Neither test is enough alone: the outlines shorten some names, and leave out small islands.
                if large and name != own and not contains_xy(Polygon(found[-1]), longitude, latitude):
                    names.append(((x.min() + x.max()) / 2, (y.min() + y.max()) / 2, _shown_name(name)))
    return found, [
        (x, y, name) for x, y, name in names if abs(x - longitude) > 3 * clear_deg or abs(y - latitude) > clear_deg
    ]


def locator(latitude: float, longitude: float, height: int = 330) -> go.Figure:
    (rings, clear), country = near(latitude, longitude, 2), words.country(country_code(latitude, longitude))
    east, north = ([value for ring in rings for value in (*ring[:, axis], None)] for axis in (0, 1))
    quiet = {"hoverinfo": "skip", "showlegend": False}
    traces = [
        go.Scatter(x=east, y=north, fill="toself", fillcolor="#f6f3ea", line={"color": MUTED, "width": 1}, **quiet),
        go.Scatter(x=[-400, 400], y=[0, 0], mode="lines", line={"color": MUTED, "width": 1, "dash": "dot"}, **quiet),
        go.Scatter(
            x=[label[0] for label in clear],
            y=[label[1] for label in clear],
            text=[label[2] for label in clear],
            mode="text",
            textfont={"size": 10, "color": "#5b6770"},
            **quiet,
        ),
        go.Scatter(
            x=[longitude],
            y=[latitude],
            mode="markers+text",
            text=[f"<b>{inert(country or tr('Open sea'))}</b>"],
            textposition="top center",
            textfont={"size": 14, "color": INK},
            marker={"size": 13, "color": COLOURS["unmet"], "line": {"color": "white", "width": 2}},
            **quiet,
        ),
    ]
    # Without the constraint, a map first drawn in a hidden tab widens its view until the names overlap.
    axis = {"visible": False, "fixedrange": True, "constrain": "domain"}
    chart = figure(
        traces,
        height=height,
        margin={"l": 0, "r": 0, "t": 0, "b": 0},
        xaxis=axis | {"range": [longitude - REACH_DEG, longitude + REACH_DEG]},
        yaxis=axis | {"range": [latitude - REACH_DEG, latitude + REACH_DEG], "scaleanchor": "x"},
    )
    chart.layout.plot_bgcolor = "#dcebf3"
    return chart

"""A file's map, coloured by what each shape was taken as."""

from typing import Any

import numpy as np
import plotly.graph_objects as go
import shapely

from mgcore import words
from mgcore.charts.layout import OBSTACLE_LOOK, axes_around, paths
from mgcore.charts.style import INK, MUTED, figure, inert
from mgcore.geography.plane import Plane
from mgcore.language import say, tr
from mgcore.project.layout import KINDS, Buildings
from mgcore.readers.maps.groups import VillageMap
from mgcore.readers.maps.meaning import POINT, ROLES
from mgcore.reports.map_review import label

_UNCLEAR = "unclear"
_LOOKS = {  # colour and symbol, in the order of drawing
    "other": ("#a8b0b6", "x-thin"),
    "line": ("#a8b0b6", ""),
    "pole": ("#6b747b", "cross-thin"),
    "obstacle": (OBSTACLE_LOOK["line"]["color"], ""),
    "road": ("#cfae62", ""),
    "bridge": ("#8c5a2b", ""),
    "x": (MUTED, "circle-open"),
    "h": ("#0072B2", "circle"),
    "s": ("#E69F00", "square"),
    "m": ("#8c5a2b", "diamond"),
    "p": ("#56B4E9", "triangle-down"),
    "e": ("#009E73", "triangle-up"),
    "c": ("#CC79A7", "cross"),
    _UNCLEAR: ("#D00000", "circle-open-dot"),
    "plant": (INK, "star"),
}


def _trace(places: np.ndarray, **look: Any) -> go.Scatter:
    return go.Scatter(x=places.real.round(1), y=places.imag.round(1), **look)


def review_map(village: VillageMap, held: Buildings | None = None) -> go.Figure:
    """In metres. A file of roads is shown with the buildings that the project has `held`."""
    shapes = village.shapes.assign(role=village.roles)
    shapes.loc[np.array([group.is_doubtful for group in village.groups])[shapes["group"]], "role"] = _UNCLEAR
    shapes = shapes[(shapes["latitude"].abs() <= 90) & (shapes["longitude"].abs() <= 360)]
    main = shapes[shapes["role"].isin([*KINDS, "plant", _UNCLEAR])]
    about = held or (main if len(main) else shapes)
    plane = Plane(about.latitude, about.longitude)
    seen, traces = plane.metres(about.latitude, about.longitude), []
    size = float(np.clip(130 / len(seen) ** 0.5, 4, 10))
    if held:
        look = {"mode": "markers", "marker": {"size": size, "color": _LOOKS["h"][0]}, "hoverinfo": "skip"}
        traces.append(_trace(seen, name=tr("The project's buildings"), **look))
    for role, (colour, symbol) in _LOOKS.items():
        these = shapes[shapes["role"] == role]
        is_dot = (these["form"] == POINT) | (role in (*KINDS, "plant"))
        name = tr("Unclear") if role == _UNCLEAR else say(ROLES[role])
        named = {"name": f"{name} ({words.fixed(len(these))})", "legendgroup": role}
        if len(drawn := these[~is_dot]):
            places = paths(shapely.transform(drawn["geometry"].to_numpy(), plane.projected))
            line = {"color": colour, "width": 3 if role in ("road", "bridge", "obstacle") else 1.5}
            traces.append(
                _trace(places, mode="lines", line=line, hoverinfo="name", showlegend=not is_dot.any(), **named)
            )
        if len(dots := these[is_dot]):
            places, scale = plane.metres(dots["latitude"], dots["longitude"]), {"h": 1, "pole": 0.8, "plant": 2.2}
            marker = {"size": size * scale.get(role, 1.4), "color": colour, "symbol": symbol}
            marker["line"] = {"color": colour, "width": 1.2 * ("-" in symbol)}
            text = [inert(label(village.groups[at].label)) for at in dots["group"]]
            traces.append(_trace(places, mode="markers", marker=marker, hovertext=text, hoverinfo="text", **named))
    return figure(traces, height=520, showlegend=True, **axes_around(seen))

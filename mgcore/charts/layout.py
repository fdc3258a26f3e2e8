"""The map of a village's lines, and how their cost rises with the share connected."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import plotly.graph_objects as go
import shapely

from mgcore import words
from mgcore.charts.style import ACCENT, COLOURS, INK, MUTED, SERIES, figure
from mgcore.inputs.village import shapes_of
from mgcore.language import msg, say, tr
from mgcore.studies.layout import CONNECTED, HOME_SYSTEM, LEFT_OUT, TOO_FAR, LayoutStudy, by_cable

VOLTAGE_COLOURS = ("#0072B2", "#56B4E9", "#F0E442", "#D55E00")
ROAD_LOOK: dict[str, Any] = {"name": msg("Road"), "line": {"color": "#d5d9dd", "width": 9}}
OBSTACLE_LOOK: dict[str, Any] = {"name": msg("Obstacle"), "line": {"color": "#7e57c2", "width": 2.5}}
UNCONNECTED = {HOME_SYSTEM: ("#009E73", "diamond"), TOO_FAR: ("#CC0000", "x"), LEFT_OUT: (MUTED, "circle-open")}
STATUS_NAMES = {
    CONNECTED: msg("Connected"),
    HOME_SYSTEM: msg("Solar home system"),
    TOO_FAR: msg("Beyond reach"),
    LEFT_OUT: msg("Left out"),
}


def paths(shapes: Any) -> np.ndarray:
    """The points of lines and of areas' edges, as complex numbers with a gap after each path."""
    parts = shapely.get_parts(shapely.get_parts(shapes))
    rings = np.append(parts[shapely.get_dimensions(parts) == 1], shapely.get_rings(parts))
    corners = shapely.get_coordinates(rings)  # one that is not on the globe has been projected to infinity
    points = np.where(np.isfinite(corners), corners, np.nan) @ [1, 1j]
    return np.insert(points, shapely.get_num_coordinates(rings).cumsum(), complex(np.nan, np.nan))


def terrain_of(study: LayoutStudy, in_degrees: bool = False) -> Iterator[tuple[np.ndarray, dict[str, Any]]]:
    """The paths of the roads and of the obstacles, in metres from the plant, each with its look."""
    if not (land := study.scheme.land) or not study.terms.terrain:
        return
    for shapes, look in ((land.roads, ROAD_LOOK), (land.obstacles, OBSTACLE_LOOK)):
        places = paths(shapes) - study.scheme.wiring.tree.at[0]
        if in_degrees:
            given = shapes_of(study.terms.terrain)
            places = paths([shape for role, shape in given if (role == "obstacle") == (look is OBSTACLE_LOOK)] or None)
        if len(places):
            yield places, look | {"name": say(look["name"])}


def cable_styles(study: LayoutStudy) -> list[tuple[str, np.ndarray, str, float]]:
    """Each kind's name, the ends of its lines, its colour and its width."""
    kinds, colours = by_cable(study), ("#5b5652", *SERIES)
    return [
        (
            say(name),
            np.array([[line["from"], line["to"]] for line in lines]),
            colours[rank % len(colours)],
            1.2 + 3.5 * rank / max(3, len(kinds)),
        )
        for rank, (name, lines) in enumerate(kinds.items())
    ]


def village_map(study: LayoutStudy, most_drop: float, streets: bool = False) -> go.Figure:
    """In metres from the plant. With `streets` it is drawn on tiles, which the browser fetches."""
    tree, status = study.scheme.wiring.tree, np.array([building["status"] for building in study.buildings])
    homes, poles = study.scheme.homes - tree.at[0], tree.at - tree.at[0]
    extent, size = np.append(homes, poles), float(np.clip(100 / len(homes) ** 0.5, 3.5, 9))
    if streets:
        homes, poles = (
            np.array([complex(at["longitude"], at["latitude"]) for at in each])
            for each in (study.buildings, study.poles)
        )

    def trace(places: np.ndarray, **look: Any) -> Any:
        if streets:
            look.get("marker", {}).pop("symbol", None)
            return go.Scattermap(lon=places.real, lat=places.imag, **look)
        return go.Scatter(x=places.real.round(1), y=places.imag.round(1), **look)

    def strokes(starts: np.ndarray, ends: np.ndarray, **look: Any) -> Any:
        gaps = np.full(len(starts), complex(np.nan, np.nan))
        return trace(np.column_stack([starts, ends, gaps]).ravel(), mode="lines", hoverinfo="skip", **look)

    def buildings(wanted: str, **marker: Any) -> Any:
        numbers = np.flatnonzero(status == wanted).tolist()
        text = [_about(number, study.buildings[number]) for number in numbers]
        look = {"mode": "markers", "name": say(STATUS_NAMES[wanted]), "hoverinfo": "text", "hovertext": text}
        return trace(
            homes[numbers],
            customdata=[[number] for number in numbers],
            marker={"size": size} | marker,
            showlegend=wanted != CONNECTED,
            **look,
        )

    on, drops = tree.connected, 100 * study.scheme.wiring.drop[tree.connected]
    bar = {
        "title": {"text": words.heading(tr("Voltage drop"), "%"), "side": "top"},
        "orientation": "h",
        "thickness": 10,
        "len": 220,
        "lenmode": "pixels",
        "x": 0,
        "xanchor": "left",
        "y": -0.07,
        "yanchor": "top",
    }
    traces = [
        *(trace(places, mode="lines", hoverinfo="skip", **look) for places, look in terrain_of(study, streets)),
        strokes(poles[tree.pole_of[on]], homes[on], line={"color": "#c4cbd0", "width": 0.8}, showlegend=False),
        buildings(CONNECTED, color=drops, colorscale=VOLTAGE_COLOURS, cmin=0, cmax=100 * most_drop, colorbar=bar),
        *(
            strokes(*poles[ends.T], name=name, line={"color": colour, "width": width})
            for name, ends, colour, width in cable_styles(study)
        ),
        trace(poles[1:], mode="markers", name=tr("Pole"), marker={"size": size / 2.2, "color": INK}, hoverinfo="skip"),
        *(
            buildings(name, color=colour, symbol=symbol)
            for name, (colour, symbol) in UNCONNECTED.items()
            if name in status
        ),
        trace(
            poles[:1],
            mode="markers",
            name=tr("Plant"),
            marker={"size": 18, "color": INK, "symbol": "star"},
            hoverinfo="name",
        ),
    ]
    layout: dict[str, Any] = {
        "dragmode": "zoom",
        "clickmode": "event+select",
        "uirevision": len(homes),
        "margin_b": 95,
    }
    if streets:
        zoom = np.log2(7e7 * np.cos(np.radians(poles[0].imag)) / max(200, 2.4 * abs(extent).max()) / 2)
        layout["map"] = {
            "style": "open-street-map",
            "zoom": zoom,
            "center": {"lat": poles[0].imag, "lon": poles[0].real},
        }
    return figure(traces, height=620, **axes_around(extent, visible=not streets), **layout)


def view_of(places: np.ndarray) -> list[tuple[float, float]]:
    """The ranges east and north. A road may run far beyond the village, so they are set by its buildings."""
    margin_m = 20 + 0.05 * max(np.ptp(places.real), np.ptp(places.imag))
    return [(each.min() - margin_m, each.max() + margin_m) for each in (places.real, places.imag)]


def axes_around(places: np.ndarray, visible: bool = True) -> dict[str, Any]:
    axis = {"ticksuffix": " m", "showgrid": True, "gridcolor": "#f0f2f4", "zeroline": False, "visible": visible}
    east, north = view_of(places)
    return {"xaxis": axis | {"range": east}, "yaxis": axis | {"range": north, "scaleanchor": "x"}}


def _about(number: int, building: dict[str, Any]) -> str:
    name = f"{say(building['kind'])} {number}"
    if building["pole"] is None:
        return words.labelled(name, words.lower_first(STATUS_NAMES[building["status"]]))
    drop = words.percent(building["voltage_drop"])
    return tr("{building}: pole {pole}, voltage drop {share}", building=name, pole=building["pole"], share=drop)


def cost_by_share(study: LayoutStudy, currency: str) -> go.Figure:
    total = len(study.buildings)
    shares, costs = zip(
        *((100 * row["connections"] / total, row["cost"]) for row in study.cost_by_connections), strict=True
    )
    traces = [
        go.Scatter(x=shares, y=costs, mode="lines", name=tr("On the thinnest cable"), line={"color": ACCENT}),
        go.Scatter(
            x=[100 * study.connections / total],
            y=[study.cost],
            mode="markers",
            name=tr("This layout"),
            marker={"size": 11, "color": COLOURS["unmet"]},
        ),
    ]
    return figure(
        traces,
        words.heading(tr("Buildings connected"), "%"),
        words.heading(tr("Cost"), currency),
        xaxis_range=[0, 103],
        yaxis_rangemode="tozero",
    )

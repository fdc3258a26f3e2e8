"""The village layout in sentences and tables, and as files for the field team."""

import json
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

import pandas as pd

from mgcore import words
from mgcore.project import Project
from mgcore.studies import layout
from mgcore.studies.layout import HOME_SYSTEM, LEFT_OUT, TOO_FAR, LayoutStudy, cable_name


def verdict(project: Project, study: LayoutStudy) -> str:
    total = len(study.buildings)
    served = f"{study.connections:,} of " * (study.connections < total) + words.count(
        total, "synthetic building" if study.given.synthetic else "building"
    )
    return (
        f"{words.count(len(study.poles), 'pole')} and {study.line_m:,.0f} m of line connect {served}, for "
        f"{study.cost:,.0f} {project.finance.currency}. "
        f"The worst voltage drop is {words.percent(study.worst_voltage_drop)}."
    )


def remarks(project: Project, study: LayoutStudy) -> str:
    reasons = {
        HOME_SYSTEM: "for which a solar home system is cheaper",
        TOO_FAR: "beyond reach",
        LEFT_OUT: "marked as left out",
    }
    others = [f"{study.count(status):,} {why}" for status, why in reasons.items() if study.count(status)]
    return (
        f"That is {words.amount(study.cost / study.connections, project.finance.currency)} for each connection, meters "
        f"included. The lines lose {words.percent(study.line_losses)} of the energy, or {words.percent(study.losses)} "
        "with other losses." + (f" Not connected: {words.listing(others)}." if others else "")
    )


def quantities(project: Project, study: LayoutStudy) -> pd.DataFrame:
    rows = [
        (f"Line, {about}" if item == "Line" else item, round(quantity), unit.replace("each", ""), cost)
        for item, about, quantity, unit, cost in layout.quantities(study)
    ]
    columns = ["Item", "Quantity", "Unit", f"Cost ({project.finance.currency})"]
    return pd.DataFrame([*rows, ("In all", float("nan"), "", study.cost)], columns=columns)


def pole_schedule(study: LayoutStudy) -> pd.DataFrame:
    """Pole 0 is at the plant."""
    drops: dict[int, list[str]] = {}
    for number, building in enumerate(study.buildings):
        drops.setdefault(building["pole"], []).append(f"{number} ({building['phase']})")
    feeds = {
        line["to"]: {"Fed from pole": line["from"], "Span (m)": line["length_m"], "Cable": cable_name(line)}
        for line in study.lines
    }
    rows = [
        {"Pole": number, "Latitude": f"{pole['latitude']:.7f}", "Longitude": f"{pole['longitude']:.7f}"}
        | feeds.get(number, {"Fed from pole": None, "Span (m)": None, "Cable": "The plant"})
        | {"Buildings (phase)": ", ".join(drops.get(number, []))}
        for number, pole in enumerate(study.poles)
    ]
    return pd.DataFrame(rows).astype({"Fed from pole": "Int64", "Latitude": float, "Longitude": float})


def _features(study: LayoutStudy) -> Iterator[tuple[str, str, list[list[float]], dict[str, Any]]]:
    """Each one's layer, name, points and facts."""
    poles = [[pole["longitude"], pole["latitude"]] for pole in study.poles]
    for number, pole in enumerate(poles):
        yield ("Poles", f"Pole {number}", [pole], {}) if number else ("Plant", "Plant", [pole], {})
    for line in study.lines:
        yield "Lines", cable_name(line), [poles[line["from"]], poles[line["to"]]], line
    for number, building in enumerate(study.buildings):
        facts = dict(building)
        place = [facts.pop("longitude"), facts.pop("latitude")]
        yield "Buildings", f"{'Synthetic building' if study.given.synthetic else 'Building'} {number}", [place], facts
        if building["pole"] is not None:
            yield "Service drops", f"Drop to {number}", [poles[building["pole"]], place], {"phase": building["phase"]}


def geojson(study: LayoutStudy) -> bytes:
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "LineString", "coordinates": points}
            if points[1:]
            else {"type": "Point", "coordinates": points[0]},
            "properties": {"layer": layer, "name": name} | facts,
        }
        for layer, name, points, facts in _features(study)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False).encode()


def kml(study: LayoutStudy) -> bytes:
    root, add = ElementTree.Element("kml", xmlns="http://www.opengis.net/kml/2.2"), ElementTree.SubElement
    document, folders = add(root, "Document"), {}
    for layer, name, points, facts in _features(study):
        if layer not in folders:
            folders[layer] = add(document, "Folder")
            add(folders[layer], "name").text = layer
        mark = add(folders[layer], "Placemark")
        add(mark, "name").text = name
        add(mark, "description").text = ", ".join(f"{key}: {fact}" for key, fact in facts.items() if fact is not None)
        shape = add(mark, "LineString" if points[1:] else "Point")
        add(shape, "coordinates").text = " ".join(f"{east:.7f},{north:.7f}" for east, north in points)
    return ElementTree.tostring(root, "utf-8", xml_declaration=True)

"""Put a file's buildings into a project, after asking about whatever looks wrong."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from mgcore import words
from mgcore.errors import InputError
from mgcore.geography.coordinates import distance_km, written
from mgcore.geography.plane import Plane
from mgcore.inputs.files.asking import AmbiguousError
from mgcore.inputs.files.places import places_in
from mgcore.inputs.files.readers import move_to, named
from mgcore.inputs.opening import read_file
from mgcore.project import Project, with_values
from mgcore.project.layout import MAX_BUILDINGS
from mgcore.wires.tree import as_points

FAR_KM, STRAY_KM, SAME_SPOT_M = 25, 5, 0.5
ANSWERS = {
    "swapped": {"yes": "Yes, swap them", "no": "No, they are right"},
    "strays": {"drop": "Drop them", "keep": "Keep them"},
    "duplicates": {"merge": "Count each spot once", "keep": "Keep them all"},
    "far": {"move": "Move the project to the buildings", "keep": "Keep the project's site"},
}


def with_buildings(project: Project, file: str | PathLike[str], least_area_m2: float = 0, **answers: str) -> Project:
    """The project with the buildings in a file. `answers` settle its questions, as in `swapped="yes"`."""
    data = read_file(path := Path(file), "The file of buildings")
    return with_values(project, changes_for(project, path.name, data, least_area_m2, answers))


def changes_for(
    project: Project, name: str, data: bytes, least_area_m2: float, answers: Mapping[str, str], always_ask: bool = False
) -> dict[str, Any]:
    """Unless `always_ask`, buildings that are far from the site or at one spot are kept, with a note."""
    notes, site = list[str](), project.site
    for option, answer in answers.items():
        if answer not in ANSWERS.get(option, ()):
            raise InputError(f'{option}="{answer}" is no answer. There are: {_all_answers()}.')

    def answer_to(option: str, found: str, question: str, usual: str = "") -> str:
        if not (answer := answers.get(option) or usual * (not always_ask)):
            flags = words.listing([f"--{option} {each}" for each in ANSWERS[option]], "or")
            raise AmbiguousError(f"{found} {question} Give {flags}.", f"{found} {question}", option, [*ANSWERS[option]])
        if answer != "move":
            notes.append(
                f"{found} {'Your answer' if option in answers else 'Assumed'}: {ANSWERS[option][answer].lower()}."
            )
        return answer

    with named(name):
        found = _without_sheds(places_in(data, notes), least_area_m2, notes)
        north, east = found["latitude"].median(), found["longitude"].median()
        away_km, swapped_km = (
            float(distance_km(site.latitude, site.longitude, *at)) for at in ((north, east), (east, north))
        )
        doubt = abs(east) <= 90 and (
            90 < abs(north) <= 180 or (away_km > FAR_KM and swapped_km < min(200, away_km / 4))
        )
        if doubt or answers.get("swapped") == "yes":
            said = "The buildings fit the project's site better with latitude and longitude swapped."
            if (
                answer_to("swapped", said if doubt else "Latitude and longitude were in doubt.", "Are they swapped?")
                == "yes"
            ):
                found = found.rename(columns={"latitude": "longitude", "longitude": "latitude"})
        if len(wrong := found[(found["latitude"].abs() > 90) | (found["longitude"].abs() > 180)]):
            raise InputError(
                f"{wrong['latitude'].iat[0]:g}, {wrong['longitude'].iat[0]:g} is no latitude and longitude. "
                "Give degrees, or a map file that declares its projection."
            )
        found = found.sort_values(["latitude", "longitude", "kind"])
        plane = Plane(found["latitude"], found["longitude"])
        places = plane.metres(found["latitude"], found["longitude"])
        kept = abs(places) <= max(1000 * STRAY_KM, 4 * np.quantile(abs(places), 0.75, method="lower"))
        if not kept.all():
            furthest = words.amount(abs(places).max() / 1000, "km")
            said = f"Buildings far from the rest: {(~kept).sum():,}, up to {furthest} away."
            kept |= answer_to("strays", said, "Are they mistakes?") == "keep"
        if (twins := _twins(places, found["kind"].to_numpy() == "h") & kept).any():
            said = f"Buildings at the same spot as another: {twins.sum():,}."
            kept &= ~twins | (answer_to("duplicates", said, "Are they duplicates?", "keep") == "keep")
        if not 0 < len(found := found[kept]) <= MAX_BUILDINGS:
            raise InputError(f"It has {len(found):,} buildings, and a layout takes from 1 to {MAX_BUILDINGS:,}.")
        middle, changes = {"latitude": plane.latitude, "longitude": plane.longitude}, {}
        if (away_km := float(distance_km(site.latitude, site.longitude, *middle.values()))) > FAR_KM:
            said = f"The buildings are at {written(*middle.values())}, {words.amount(away_km, 'km')} from the site."
            changes = (
                move_to(middle) if answer_to("far", said, "Is that where the project is?", "keep") == "move" else {}
            )
    record = {name: found[name].round(7).tolist() for name in middle} | {"kinds": "".join(found["kind"])}
    return changes | {"layout.buildings": record | {"note": " ".join(notes)}}


def _all_answers() -> str:
    return "; ".join(f"{option} {' or '.join(answers)}" for option, answers in ANSWERS.items())


def _without_sheds(found: pd.DataFrame, least_area_m2: float, notes: list[str]) -> pd.DataFrame:
    sheds = (found["area_m2"] < least_area_m2) & (found["kind"] == "h")
    if sheds.all():
        raise InputError(f"Every building is smaller than {least_area_m2:g} m².")
    if least_area_m2:
        sized = found["area_m2"].notna().any()
        notes.append(
            f"Sheds under {least_area_m2:g} m² were left out: {sheds.sum():,}."
            if sized
            else "The file gives no sizes, so no shed was left out."
        )
    return found[~sheds]


def _twins(places: np.ndarray, is_home: np.ndarray) -> np.ndarray:
    """All but one at each spot. A home gives way to any other kind."""
    order, twins = np.argsort(is_home, kind="stable"), np.zeros(len(places), bool)
    distinct = np.sort(np.unique(places[order], return_index=True)[1])
    later = KDTree(as_points(places[order][distinct])).query_pairs(SAME_SPOT_M, output_type="ndarray")[:, 1]
    twins[order] = ~np.isin(np.arange(len(places)), np.delete(distinct, later))
    return twins

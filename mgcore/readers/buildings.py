"""Put a file's buildings into a project, after asking about whatever looks wrong."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from mgcore import words
from mgcore.errors import InputError
from mgcore.geography.coordinates import distance_km, written
from mgcore.geography.plane import Plane
from mgcore.language import advice, joined, msg
from mgcore.project import Project, with_values
from mgcore.project.layout import KINDS, MAX_BUILDINGS
from mgcore.readers.maps.groups import SYNTHETIC, VillageMap
from mgcore.readers.maps.meaning import OUTLINE, POINT
from mgcore.readers.maps.reading import read_map
from mgcore.readers.opening import read_file
from mgcore.readers.tables.asking import AmbiguousError
from mgcore.readers.tables.series import move_to, named
from mgcore.readers.terrain import terrain_changes
from mgcore.wires.tree import as_points

FAR_KM, STRAY_KM, SAME_SPOT_M = 25, 5, 0.5
ROUGH_M = 30  # assumed: a position that is less accurate than this may be given the wrong pole
_DROP_OR_KEEP = {"drop": msg("Leave out these buildings"), "keep": msg("Keep these buildings")}
ANSWERS = {
    "swapped": {"yes": msg("Yes, swap them"), "no": msg("No, they are right")},
    "rough": _DROP_OR_KEEP,
    "strays": _DROP_OR_KEEP,
    "duplicates": {"merge": msg("Count each position once"), "keep": msg("Keep them all")},
    "far": {"move": msg("Move the project to the buildings"), "keep": msg("Keep the project's site")},
}


def with_buildings(
    project: Project,
    file: str | PathLike[str],
    least_area_m2: float = 0,
    *,
    take: Mapping[str | int, str] | None = None,
    position: str = "",
    **answers: str,
) -> Project:
    """The project with the buildings in a file, and with any plant, roads and obstacles that it marks.

    `take` corrects its groups, as in `{"Waypoints": "pole"}`. `position` names the column to use, where a survey has
    several. `answers` settle its other questions, as in `swapped="yes"`.
    """
    found = read_map((path := Path(file)).name, read_file(path), position=position)
    with named(found.name):
        found = found.taking(take or {})
    return with_values(project, changes_for(project, found, least_area_m2, answers))


def buildings_on(village: VillageMap, notes: list[str]) -> pd.DataFrame:
    """The map's rows that are buildings, with their `kind`. A pin inside an outline replaces that outline."""
    found = village.shapes.assign(kind=village.roles)
    if (found := found[found["kind"].isin(KINDS)]).empty:
        raise InputError(
            msg("The file holds no buildings. Everything in it was read as something else, such as poles or roads.")
        )
    pins, outlines = (found[found["form"] == form] for form in (POINT, OUTLINE))
    pinned, pin = shapely.STRtree(pins["geometry"].to_numpy()).query(outlines["geometry"].to_numpy(), "contains")
    if len(pinned):
        notes.append(
            msg(
                "Buildings that have both an outline and a pin are counted once: {count}.",
                count=words.fixed(len(set(pinned))),
            )
        )
        telling = (pins["kind"].to_numpy()[pin] == "h") & (np.bincount(pinned)[pinned] == 1)
        found.loc[pins.index[pin[telling]], "kind"] = outlines["kind"].to_numpy()[pinned[telling]]
    return found.drop(outlines.index[pinned])


def require_degrees(found: pd.DataFrame) -> None:
    if len(wrong := found[(found["latitude"].abs() > 90) | (found["longitude"].abs() > 180)]):
        raise InputError(
            msg(
                "The position ({latitude}; {longitude}) is not a latitude and a longitude. "
                "Give degrees, or a map file that declares its projection.",
                latitude=float(wrong["latitude"].iat[0]),
                longitude=float(wrong["longitude"].iat[0]),
            )
        )


def changes_for(
    project: Project, village: VillageMap, least_area_m2: float, answers: Mapping[str, str], always_ask: bool = False
) -> dict[str, Any]:
    """Unless `always_ask`, buildings that are far away, roughly placed or at one spot are kept, with a note."""
    notes, site = village.remarks(), project.site
    for option, answer in answers.items():
        if answer not in ANSWERS.get(option, ()):
            raise InputError(
                msg(
                    '{option}="{answer}" is not a possible answer. Choose from: {answers}.',
                    option=option,
                    answer=answer,
                    answers=_all_answers(),
                )
            )

    def answer_to(option: str, found: str, question: str, usual: str = "") -> str:
        if not (answer := answers.get(option) or usual * (not always_ask)):
            flags = words.listing([f"--{option} {each}" for each in ANSWERS[option]], "or")
            asked = joined(found, question)
            raise AmbiguousError(
                joined(asked, advice("Answer with {flags}.", flags=flags)), asked, option, [*ANSWERS[option]]
            )
        if answer != "move":
            label = ANSWERS[option][answer]
            settled = (
                msg("Your answer: {answer}.", answer=label)
                if option in answers
                else msg("Assumed: {answer}.", answer=label)
            )
            notes.append(joined(found, settled))
        return answer

    with named(village.name):
        found = _without_sheds(buildings_on(village, notes), least_area_m2, notes)
        north, east = found["latitude"].median(), found["longitude"].median()
        away_km, swapped_km = (
            float(distance_km(site.latitude, site.longitude, *at)) for at in ((north, east), (east, north))
        )
        doubt = abs(east) <= 90 and (
            90 < abs(north) <= 180 or (away_km > FAR_KM and swapped_km < min(200, away_km / 4))
        )
        if doubt or answers.get("swapped") == "yes":
            said = (
                msg("The buildings fit the project's site better with latitude and longitude swapped.")
                if doubt
                else msg("The order of latitude and longitude was in doubt.")
            )
            if answer_to("swapped", said, msg("Are latitude and longitude swapped in the file?")) == "yes":
                village = village.swapped()
                found = _without_sheds(buildings_on(village, []), least_area_m2, [])
        require_degrees(found)
        if (rough := found["accuracy_m"] > ROUGH_M).any():
            said = msg(
                "Positions that may be wrong by more than {limit} m: {count}, the worst by {distance}.",
                limit=ROUGH_M,
                count=words.fixed(rough.sum()),
                distance=words.amount(found["accuracy_m"].max(), "m"),
            )
            question = msg("Should these buildings be left out until their positions are measured again?")
            if answer_to("rough", said, question, "keep") == "drop":
                if rough.all():
                    raise InputError(
                        msg(
                            "Every position may be wrong by more than {limit} m, so no building would be left.",
                            limit=ROUGH_M,
                        )
                    )
                found = found[~rough]
        found = found.sort_values(["latitude", "longitude", "kind"])
        plane = Plane(found["latitude"], found["longitude"])
        places = plane.metres(found["latitude"], found["longitude"])
        kept = abs(places) <= max(1000 * STRAY_KM, 4 * np.quantile(abs(places), 0.75, method="lower"))
        if not kept.all():
            furthest = words.amount(abs(places).max() / 1000, "km")
            said = msg(
                "Buildings far from the rest: {count}, up to {distance} away.",
                count=words.fixed((~kept).sum()),
                distance=furthest,
            )
            kept |= answer_to("strays", said, msg("Are these positions mistakes?")) == "keep"
        if (twins := _twins(places, found["kind"].to_numpy() == "h") & kept).any():
            said = msg("Buildings at the same position as another: {count}.", count=words.fixed(twins.sum()))
            kept &= ~twins | (answer_to("duplicates", said, msg("Are these buildings duplicates?"), "keep") == "keep")
        if not 0 < len(found := found[kept]) <= MAX_BUILDINGS:
            raise InputError(
                msg(
                    "The file has {count} buildings. A layout needs from 1 to {most}.",
                    count=words.fixed(len(found)),
                    most=words.fixed(MAX_BUILDINGS),
                )
            )
        middle, changes = {"latitude": plane.latitude, "longitude": plane.longitude}, {}
        if (away_km := float(distance_km(site.latitude, site.longitude, *middle.values()))) > FAR_KM:
            said = msg(
                "The buildings are {distance} from the site, at {coordinates}.",
                distance=words.amount(away_km, "km"),
                coordinates=written(*middle.values()),
            )
            answer = answer_to("far", said, msg("Is that where the project is?"), "keep")
            changes = move_to(middle) if answer == "move" else {}
        record = {name: found[name].round(7).tolist() for name in middle}
        changes |= village.plant(notes) | terrain_changes(project, village, record["latitude"], record["longitude"], [])
    about = {"kinds": "".join(found["kind"]), "note": " ".join(notes)[:2000], "synthetic": _are_made_up(found)}
    return changes | {"layout.buildings": record | about}


def _are_made_up(found: pd.DataFrame) -> bool:
    """Whether all are synthetic buildings, read back from one of our own exports."""
    return all(str(facts.get("name")).startswith(SYNTHETIC) for facts in found["facts"])


def _all_answers() -> str:
    return "; ".join(f"{option}={'|'.join(answers)}" for option, answers in ANSWERS.items())


def _without_sheds(found: pd.DataFrame, least_area_m2: float, notes: list[str]) -> pd.DataFrame:
    sheds = (found["area_m2"] < least_area_m2) & (found["kind"] == "h")
    if sheds.all():
        raise InputError(msg("Every building is smaller than {area} m².", area=float(least_area_m2)))
    if least_area_m2:
        sized = found["area_m2"].notna().any()
        notes.append(
            msg(
                "Sheds under {area} m² were left out: {count}.",
                area=float(least_area_m2),
                count=words.fixed(sheds.sum()),
            )
            if sized
            else msg("The file gives no sizes, so no shed was left out.")
        )
    return found[~sheds]


def _twins(places: np.ndarray, is_home: np.ndarray) -> np.ndarray:
    """True for all buildings but one at each position. Any other kind is kept rather than a home."""
    order, twins = np.argsort(is_home, kind="stable"), np.zeros(len(places), bool)
    distinct = np.sort(np.unique(places[order], return_index=True)[1])
    later = KDTree(as_points(places[order][distinct])).query_pairs(SAME_SPOT_M, output_type="ndarray")[:, 1]
    twins[order] = ~np.isin(np.arange(len(places)), np.delete(distinct, later))
    return twins

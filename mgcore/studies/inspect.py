"""What does mgcore make of this file?"""

from collections import Counter
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from mgcore import words
from mgcore.errors import InputError
from mgcore.geography.plane import Plane
from mgcore.inputs.checks import daylight_warnings
from mgcore.language import advice, joined, msg
from mgcore.project import keys, with_values
from mgcore.project.toml_file import SERIES_TABLES
from mgcore.readers.buildings import ROUGH_M, buildings_on, require_degrees
from mgcore.readers.maps.groups import NAME_OF_ROLE
from mgcore.readers.maps.reading import read_map
from mgcore.readers.opening import read_file
from mgcore.readers.tables.asking import quoted
from mgcore.readers.tables.reading import NONE, Reading
from mgcore.readers.tables.series import named, read_file_as
from mgcore.readers.tables.sites import read_sites

_KINDS = ("weather", "load", "current", "river", "outages", "sites", "buildings")


def inspect_file(
    path: str | PathLike[str],
    kind: str,
    latitude: float | None = None,
    longitude: float | None = None,
    utc_offset_h: float | None = None,
    **options: Any,
) -> Reading:
    """`kind` is "weather", "load", "current", "river", "outages", "sites" or "buildings".

    `options` are the keys of `[load.read]`. For buildings they are `take` and `position`, as in `with_buildings`.
    """
    if kind == "sites":
        return _sites(Path(path))
    if kind == "buildings":
        return _buildings(Path(path), options.get("take") or {}, options.get("position") or "")
    if (kind := {"river": "hydro", "outages": "utility"}.get(kind, kind)) not in SERIES_TABLES:
        raise InputError(
            msg('A file is read as {kinds}, not as "{kind}".', kinds=words.listing(_KINDS, "or"), kind=kind)
        )
    if (latitude is None) != (longitude is None):
        raise InputError(msg("Give --latitude and --longitude together."))
    place = {"site.latitude": latitude, "site.longitude": longitude, "site.utc_offset_h": utc_offset_h}
    given = with_values(keys.default_project(), place | {"load.read": options})
    site, path = given.site if latitude is not None else None, Path(path)
    data = read_file(path)
    reading = read_file_as(kind, path.name, data, site, given.load.read, False, utc_offset_h, every_year=True)
    figures = reading.figures
    reading.warnings += _about_the_years(reading)
    if (centre_h := figures.get("irradiance_centroid_local_h")) is not None:
        known = {"longitude": figures.get("longitude") if site is None else longitude}
        if known["longitude"] is None:
            reading.warnings.append(
                joined(
                    msg("The hours of daylight were not checked against the sun's position."),
                    advice("Give --latitude and --longitude."),
                )
            )
        else:
            there = given.site.model_copy(update=known | {"utc_offset_h": figures["utc_offset_h"]})
            reading.warnings += daylight_warnings(centre_h, there)
    return reading


def _about_the_years(reading: Reading) -> list[str]:
    """Which of several years each format uses."""
    if not (others := reading.values.get("series", {}).get("other_years")):
        return []
    year, gap = reading.figures.get("year_used"), reading.figures.get("year_used_gap")
    said = [msg("A new project uses all {count} whole years.", count=len(others) + 1)] * (not reading.refusal)
    if year is not None:
        said.append(msg("A project of format 1 or 2 uses only year {year}.", year=year))
    if gap is not None:
        said.append(
            msg("That year has {share} less sunlight than the mean of the years.", share=words.percent(-gap))
            if gap < 0
            else msg("That year has {share} more sunlight than the mean of the years.", share=words.percent(gap))
        )
    return [joined(*said)]


def _sites(path: Path) -> Reading:
    rows = read_sites(path.name, read_file(path))
    used = dict.fromkeys(name for row in rows for name in row.settings)
    carried = dict.fromkeys(name for row in rows for name in row.extras)
    columns = ", ".join(used)
    if carried:
        columns = "; ".join([columns, msg("copied to the results: {names}", names=", ".join(quoted(carried)))])
    warnings = [*dict.fromkeys(text for row in rows for text in row.warnings)]
    warnings += [msg("Line {line}: {problem}", line=row.line, problem=row.error) for row in rows if row.error]
    return Reading(msg("List of sites"), columns, NONE, NONE, {"count": len(rows)}, {}, warnings)


def _buildings(path: Path, take: Mapping[str | int, str], position: str) -> Reading:
    village = read_map(path.name, read_file(path), position=position)
    with named(path.name):
        village = village.taking(take)
        require_degrees(found := buildings_on(village, warnings := village.remarks()))
    customers = found[found["kind"] != "x"]
    if rough := (customers["accuracy_m"] > ROUGH_M).sum():
        warnings.append(
            msg(
                "Positions that may be wrong by more than {metres} m: {count}.",
                metres=ROUGH_M,
                count=words.fixed(rough),
            )
        )
    placed = customers if len(customers) else found
    about = Plane(placed["latitude"], placed["longitude"])  # so that a mean across the 180th meridian is right
    north, east = about.degrees(about.metres(placed["latitude"], placed["longitude"]).mean(keepdims=True))
    figures: dict[str, float | None] = {
        "count": len(customers),
        "latitude": float(north[0]),
        "longitude": float(east[0]),
    }
    kinds = Counter(customers["kind"].map(NAME_OF_ROLE))
    groups = [
        {"label": each.label, "form": each.form, "count": each.count}
        | {"taken_as": NAME_OF_ROLE[each.role], "unclear": each.is_doubtful}
        for each in village.groups
    ]
    column = village.positions[0] if village.positions else NONE
    return Reading(msg("Map of a village"), column, NONE, NONE, figures, {}, warnings, kinds=dict(kinds), groups=groups)

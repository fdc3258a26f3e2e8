"""What does mgcore make of this file?"""

from os import PathLike
from pathlib import Path
from typing import Any

from mgcore.errors import InputError
from mgcore.inputs.checks import daylight_warnings
from mgcore.inputs.files.readers import read_file_as
from mgcore.inputs.files.reading import Reading
from mgcore.inputs.files.sites import read_sites
from mgcore.inputs.opening import read_file
from mgcore.project import keys, with_values
from mgcore.project.toml_file import SERIES_TABLES


def inspect_file(
    path: str | PathLike[str],
    kind: str,
    latitude: float | None = None,
    longitude: float | None = None,
    utc_offset_h: float | None = None,
    **options: Any,
) -> Reading:
    """`kind` is "weather", "load", "current" or "sites"; `options` are the keys of `[load.read]`."""
    if kind == "sites":
        return _sites(Path(path))
    if kind not in SERIES_TABLES:
        raise InputError(f'A file is read as {", ".join(SERIES_TABLES)} or sites, not as "{kind}".')
    if (latitude is None) != (longitude is None):
        raise InputError("Give --latitude and --longitude together.")
    place = {"site.latitude": latitude, "site.longitude": longitude, "site.utc_offset_h": utc_offset_h}
    given = with_values(keys.default_project(), place | {"load.read": options})
    site, path = given.site if latitude is not None else None, Path(path)
    reading = read_file_as(kind, path.name, read_file(path, "The file"), site, given.load.read, False, utc_offset_h)
    figures = reading.figures
    if (centre_h := figures.get("irradiance_centroid_local_h")) is not None:
        known = {"longitude": figures.get("longitude") if site is None else longitude}
        if known["longitude"] is None:
            reading.warnings.append("Daylight was not checked against the sun. Give --latitude and --longitude.")
        else:
            there = given.site.model_copy(update=known | {"utc_offset_h": figures["utc_offset_h"]})
            reading.warnings += daylight_warnings(centre_h, there)
    return reading


def _sites(path: Path) -> Reading:
    rows = read_sites(path.name, read_file(path, "The file"))
    used = dict.fromkeys(name for row in rows for name in row.settings)
    carried = dict.fromkeys(name for row in rows for name in row.extras)
    columns = ", ".join(used) + f"; carried through: {', '.join(carried)}" * bool(carried)
    warnings = [*dict.fromkeys(text for row in rows for text in row.warnings)]
    warnings += [f"Line {row.line}: {row.error}" for row in rows if row.error]
    return Reading("List of sites", columns, "None", "None", {"count": len(rows)}, {}, warnings)

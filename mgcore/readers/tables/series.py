"""Read a file of weather, load, current, river flow or grid cuts, and put what it holds into a project."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from mgcore.errors import InputError
from mgcore.language import msg, msg_n
from mgcore.project import Project, keys
from mgcore.project.reading import ReadOptions
from mgcore.project.site import Site
from mgcore.readers.tables.asking import Asker
from mgcore.readers.tables.joining import as_one_file, beside
from mgcore.readers.tables.load import read_load
from mgcore.readers.tables.outages import read_outages
from mgcore.readers.tables.reading import Reading
from mgcore.readers.tables.river import read_river
from mgcore.readers.tables.shapes import table_of
from mgcore.readers.tables.sheet import text_of
from mgcore.readers.tables.weather import read_current, read_weather

PLACE = ("latitude", "longitude", "elevation_m")


@contextmanager
def named(name: str) -> Iterator[None]:
    """Put the file's name before any refusal."""
    try:
        yield
    except InputError as error:
        error.args = (msg("{label}: {value}", label=name, value=error),)
        raise


def read_file_as(
    table: str,
    name: str,
    data: bytes,
    site: Site | None = None,
    options: ReadOptions | None = None,
    always_ask: bool = False,
    utc_offset_h: float | None = None,
    stored_format: int | None = None,
    every_year: bool = False,
) -> Reading:
    """`table` is one of SERIES_TABLES. With `always_ask`, nothing that is open is assumed."""
    asker = Asker(table, options or ReadOptions(), always_ask, stored_format=stored_format, every_year=every_year)
    offset_h = utc_offset_h if utc_offset_h is not None else site.clock_offset_h if site else None
    with named(name):
        text = text_of(data, asker)
        if table == "weather":
            return read_weather(table_of(text, asker), asker, site, offset_h)
        if table == "current":
            return read_current(table_of(text, asker), asker, offset_h or 0)
        if table == "hydro":
            return read_river(table_of(text, asker), asker)
        if table == "utility":
            return read_outages(text, asker)
        return read_load(text, asker, offset_h or 0)


def read_files_as(table: str, files: Mapping[str, bytes], *arguments: Any) -> tuple[str, Reading]:
    """One file, or several that each hold some of the years; and a name for all. The rest is as in `read_file_as`."""
    readings = {name: read_file_as(table, name, data, *arguments) for name, data in files.items()}
    first, *others = readings
    if not others:
        return first, readings[first]
    name = msg_n("{first} and {n} more file", "{first} and {n} more files", len(others), first=first)
    return name, as_one_file(readings, table)


def changes_for(project: Project, table: str, name: str, reading: Reading) -> dict[str, Any]:
    """The changes that make a reading the source of a project's table."""
    if reading.refusal:
        raise InputError(msg("{label}: {value}", label=name, value=reading.refusal))
    changes = {f"{table}.{key}": value for key, value in reading.values.items()}
    if "series" not in reading.values:
        # Its English must hold `project.site.FROM_FILE`, by which such a source is recognised.
        origin = msg("{format}, from the file {file}.", format=reading.format, file=name)
        sources = project.sources | dict.fromkeys(changes, " ".join([origin, *reading.warnings]))
        return changes | {"weather.source": "monthly", "weather.file": None, "sources": sources}
    series = reading.values["series"] | reading.summary() | {"name": name, "note": " ".join(reading.warnings)}
    if table == "weather" and project.weather.series and project.weather.source == "file":
        series = beside(project.weather.series, series, project.site.clock_offset_h)
    for key in ("name", "note", *reading.summary()):
        series[key] = series[key][: int(keys.spec_of(f"{table}.series.{key}").high)]
    return {f"{table}.series": series, f"{table}.file": None, f"{table}.source": "file"}


def move_to(facts: Mapping[str, Any]) -> dict[str, Any]:
    """The changes that put the site where a weather file is, with its time zone."""
    place = {key: value for key in PLACE if (value := facts.get(key)) is not None}
    zone = {"utc_offset_h": Site(**place).clock_offset_h} if place else {}
    return {f"site.{key}": value for key, value in (place | zone).items()}

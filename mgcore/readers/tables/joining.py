"""Join files: several that each hold some of the years, or two that each hold some of the columns."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from mgcore import words
from mgcore.errors import InputError
from mgcore.geography.coordinates import distance_km
from mgcore.hours import rotate
from mgcore.language import msg, msg_n
from mgcore.models.hydro import dry_season_l_s
from mgcore.project.series import SUN_SERIES, WIND_SERIES, WeatherSeries
from mgcore.project.years import FileYear, as_series, names_in, paired, years_in
from mgcore.readers.tables.asking import Asker
from mgcore.readers.tables.reading import Reading
from mgcore.readers.tables.weather_columns import is_spare
from mgcore.readers.tables.years import notes_by_year, too_many_years

SAME_PLACE_KM = 60  # about one cell of NASA POWER's grid


def _without_values(series: Mapping[str, Any]) -> dict[str, Any]:
    dropped = (*names_in(series), "year", "other_years", "utc_offset_h")
    return {key: value for key, value in series.items() if key not in dropped}


def as_one_file(readings: Mapping[str, Reading], table: str) -> Reading:
    """The years of several files, which are given by name. It has the columns that they all have."""
    for name, reading in readings.items():
        if reading.refusal or "series" not in reading.values:
            cause = reading.refusal or msg(
                "The file has only daily or monthly means, so it cannot be used together with other files."
            )
            raise InputError(msg("{label}: {value}", label=name, value=cause))
    series = {name: reading.values["series"] for name, reading in readings.items()}
    _require_one_place(series)
    common, notes = _common_columns(series)
    years, owners = _numbered({name: years_in(each) for name, each in series.items()})
    if not any("year" in each for each in series.values()):
        notes.append(msg("The files name no calendar year, so their years are numbered in the order of the files."))
    years = [year._replace(values={name: year.values[name] for name in common}) for year in years]
    if table == "hydro":
        years.sort(key=lambda year: -dry_season_l_s(year.values["flow_l_s"]))
    last = readings[owners[max(owners)]]
    return replace(
        last,
        period=msg_n(
            "{n} whole year, from {first} to {last}",
            "{n} whole years, from {first} to {last}",
            len(years),
            first=min(owners),
            last=max(owners),
        ),
        values={"series": _without_values(last.values["series"]) | as_series(years)},
        warnings=[*notes_by_year({year: readings[name].warnings for year, name in owners.items()}), *notes],
        refusal=too_many_years(len(years), Asker(table)),
        years=sorted(each for reading in readings.values() for each in reading.years or () if each.year),
    )


def _require_one_place(series: Mapping[str, Mapping[str, Any]]) -> None:
    places = {name: (each["latitude"], each["longitude"]) for name, each in series.items() if "longitude" in each}
    first = next(iter(places), "")
    for name, place in places.items():
        if (away_km := float(distance_km(*place, *places[first]))) > SAME_PLACE_KM:
            raise InputError(
                msg(
                    "{file} is for a place {distance} km from that of {other_file}. Give files for one place only.",
                    file=name,
                    distance=words.fixed(away_km),
                    other_file=first,
                )
            )


def _common_columns(series: Mapping[str, Mapping[str, Any]]) -> tuple[list[str], list[str]]:
    """With a note, if some files have a further column that a design can do without."""
    (first, its), *others = series.items()
    common = [column for column in names_in(its) if all(column in each for _, each in others)]
    dropped = {column for each in series.values() for column in names_in(each)} - {*common}
    for name, each in others:
        if not all(is_spare(column, common) for column in {*names_in(each)} ^ {*names_in(its)}):
            raise InputError(
                msg(
                    "{file} has {columns}, but {other_file} has {other_columns}. "
                    "Files of several years must have the same columns.",
                    file=first,
                    columns=words.listing(names_in(its)),
                    other_file=name,
                    other_columns=words.listing(names_in(each)),
                )
            )
        if "wind_m_s" in common and each.get("wind_height_m") != its.get("wind_height_m"):
            raise InputError(
                msg(
                    "{file} and {other_file} give the wind speed at different heights. "
                    "Give files with the same height.",
                    file=first,
                    other_file=name,
                )
            )
    notes = [
        msg("Columns that only some of the files have are left out: {names}.", names=words.listing(sorted(dropped)))
    ]
    return common, notes * bool(dropped)


def _numbered(by_file: Mapping[str, list[FileYear]]) -> tuple[list[FileYear], dict[int, str]]:
    """All years in order, and the file of each. If no file names its year, they are counted from 1."""
    listed = [(name, year) for name, years in by_file.items() for year in years]
    if all(year.year is None for _, year in listed):
        listed = [(name, year._replace(year=number)) for number, (name, year) in enumerate(listed, 1)]
    owners: dict[int, str] = {}
    for name, year in listed:
        if year.year is None:
            raise InputError(
                msg(
                    "{file} does not cover one calendar year, but the other files do. Leave it out, or give it alone.",
                    file=name,
                )
            )
        if year.year in owners:
            raise InputError(
                msg(
                    "{file} and {other_file} both hold the year {year}. Give each year once.",
                    file=owners[year.year],
                    other_file=name,
                    year=year.year,
                )
            )
        owners[year.year] = name
    return sorted((year for _, year in listed), key=lambda year: year.year or 0), owners


def beside(held: WeatherSeries, new: dict[str, Any], site_offset_h: float) -> dict[str, Any]:
    """A file of wind alone, or of PV output alone, keeps the rest of the file before it."""
    given = {name for name in (*SUN_SERIES, *WIND_SERIES) if name in new}
    if given & set(SUN_SERIES) and given != {"pv_per_kw"}:
        return new
    others = WIND_SERIES if given == {"pv_per_kw"} else SUN_SERIES
    kept = [name for name in (*others, "temp_c") if name not in new and getattr(held, name)]
    if not set(kept) - {"temp_c"}:
        return new

    def merged(one: FileYear, old: FileYear) -> FileYear:
        clocks = [site_offset_h if clock is None else clock for clock in (one.utc_offset_h, old.utc_offset_h)]
        moved = {name: rotate(old.values[name], clocks[0] - clocks[1]) for name in kept}
        return FileYear((old if len(olds) > len(news) else one).year, one.utc_offset_h, one.values | moved)

    news, olds = _poorest_first(years_in(new), min(given)), _poorest_first(years_in(dict(held)), kept[0])
    pairs = paired([each.year for each in news], [each.year for each in olds])
    years = sorted((merged(news[at], olds[other]) for at, other in pairs), key=lambda year: year.year or 0)
    rest = msg('the other columns come from "{file}"', file=held.name)
    about = {"name": f"{new['name']} + {held.name}", "columns": f"{new['columns']}; {rest}"}
    height = {"wind_height_m": held.wind_height_m} if "wind_m_s" in kept else {}
    note = re.sub(r"The file has no sunlight.*?wind only\.", "", f"{new['note']} {held.note}").strip()
    return _without_values(new) | as_series(years) | about | height | {"note": note}


def _poorest_first(years: list[FileYear], column: str) -> list[FileYear]:
    return sorted(years, key=lambda year: float(np.sum(year.values[column])))

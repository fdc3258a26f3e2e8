"""What each weather service's files mean by their times, columns and units.

All are read as ordinary tables first, so that they still open after a spreadsheet has saved them.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mgcore.hours import Array
from mgcore.language import msg
from mgcore.readers.tables.asking import Asker
from mgcore.readers.tables.dates import zone_h
from mgcore.readers.tables.numbers import to_numbers
from mgcore.readers.tables.reading import TABLE
from mgcore.readers.tables.sheet import Sheet
from mgcore.readers.tables.units import plain, split_unit


class Output(NamedTuple):
    """A column that holds the output of a whole plant."""

    series: str  # empty if its values must tell PV from wind
    name: str
    unit: str
    plant_kw: float | None


@dataclass
class Dialect:
    name: str = TABLE
    zone_h: float | None = None
    centre_h: float | None = None  # from a row's label to the middle of what it stands for
    typical: bool = False  # its years mean nothing
    place: dict[str, float] = field(default_factory=dict)  # latitude, longitude, elevation_m
    wind_height_m: float | None = None
    flat: bool = False  # its "plane of the array" is the horizontal
    output: Output | None = None
    clock_assumed: bool = False  # the file does not state `zone_h`, so the sun must bear it out
    beam: str = ""  # "normal" or "horizontal", where a heading does not say
    missing: dict[str, float] = field(default_factory=dict)  # from this value up, by series
    sun_unit: str = ""  # where the heading names none
    credit: str = ""  # that its makers ask for


_NINJA_OUTPUT = {"electricity", "output"}
_NINJA_PLANE = {"direct", "diffuse", "irradiancedirect", "irradiancediffuse"}
_NINJA_COLUMNS = {"", "time", "temperature", "windspeed", *_NINJA_OUTPUT}


def _number(text: Any) -> float | None:
    found = re.search(r"-?\d+(?:[.,]\d+)?", str(text))
    return float(found[0].replace(",", ".")) if found else None


def _stated(sheet: Sheet, label: str) -> float | None:
    """The number that follows a label above the table."""
    found = re.search(rf"(?i){label}[^\d\n-]*(-?\d+(?:[.,]\d+)?)", sheet.preamble)
    return _number(found[1]) if found else None


def _place(latitude: Any, longitude: Any, elevation: Any = None) -> dict[str, float]:
    north, east, up = map(_number, (latitude, longitude, elevation))
    if north is None or east is None or abs(north) > 90 or abs(east) > 180:
        return {}
    return {"latitude": north, "longitude": east} | (
        {"elevation_m": up} if up is not None and -500 <= up <= 6000 else {}
    )


def _stated_place(sheet: Sheet) -> dict[str, float]:
    number = r"(-?\d+(?:\.\d+)?)"
    if pair := re.search(rf"(?i)\blat\w*\W{{1,3}}lon\w*[^\w\n-]+{number}[,;/ ]+{number}", sheet.preamble):
        return _place(pair[1], pair[2], _stated(sheet, r"\belev(?:ation)? \(m\)"))
    latitude, longitude = _stated(sheet, r"\blat(?:itude)?\b"), _stated(sheet, r"\blong?(?:itude)?\b")
    if latitude and re.search(r"(?i)\blat\w* \(deg S", sheet.preamble):
        latitude = -latitude
    if longitude and re.search(r"(?i)\blong\w* \(deg W", sheet.preamble):
        longitude = -longitude
    return _place(latitude, longitude, _stated(sheet, "region =") or _stated(sheet, r"\belev(?:ation)? \(m\)"))


def _two_rows(sheet: Sheet) -> dict[str, str]:
    """Facts given as a row of names over a row of values, before the table's own header."""
    for names, values in pairwise(sheet.above[:-1]):
        if "latitude" in map(plain, names):
            return dict(zip(map(plain, names), values, strict=False))
    return {}


def _rename(sheet: Sheet, names: dict[int, str]) -> None:
    sheet.headings = [names.get(place, "") for place in range(len(sheet.headings))]


def _epw(sheet: Sheet) -> Dialect | None:
    about = next((row for row in sheet.above if plain(row[0]) == "location" and len(row) >= 10), None)
    if not about or len(sheet.headings) < 22:
        return None
    names = {1: "month", 2: "day", 3: "hour", 6: "temp (C)", 13: "ghi (W/m2)", 21: "wind (m/s)"}
    _rename(sheet, names)
    dialect = Dialect("EPW", _number(about[8]), -0.5, True, _place(about[6], about[7], about[9]), 10)
    dialect.missing = {"ghi_w_m2": 9999, "temp_c": 99.9, "wind_m_s": 999}
    offset_h = _stated(sheet, "irradiance time offset")
    if offset_h is not None or (about[1].lower(), about[4].upper()) == ("unknown", "ECMWF/ERA"):
        # PVGIS names the local zone in the header, but writes its rows in UTC.
        dialect.name, dialect.zone_h, dialect.centre_h = msg("EPW from PVGIS"), 0, -1 if offset_h is None else offset_h
    return dialect


def _tmy3(sheet: Sheet) -> Dialect | None:
    if len(sheet.above) < 2 or len(about := sheet.above[-2]) < 7 or plain(sheet.headings[0]) != "datemmddyyyy":
        return None
    return Dialect("TMY3", _number(about[3]), -0.5, True, _place(*about[4:7]), 10)


def _pvgis(sheet: Sheet) -> Dialect | None:
    names = set(map(plain, sheet.headings))
    its_times = re.fullmatch(r"\d{8}:\d{4}", sheet.cells[0].iat[0])
    if not ((its_times or "t2m" in names) and names & {"gh", "gi", "gbi", *["p"] * bool(its_times)}):
        return None
    dialect = Dialect(msg("PVGIS typical year") if "gh" in names else msg("PVGIS hourly series"), 0, wind_height_m=10)
    dialect.centre_h, dialect.typical = _stated(sheet, "irradiance time offset") or 0, "gh" in names
    dialect.place, dialect.flat = _stated_place(sheet), _stated(sheet, "slope") == 0
    if "p" in names and ((rating_kw := _stated(sheet, r"\(kWp\)")) or not names & {"gh", "gi", "gbi"}):
        dialect.output = Output("pv_per_kw", "p", "w", rating_kw)
    return dialect


def _nasa(sheet: Sheet) -> Dialect | None:
    if "nasa/power" not in sheet.preamble.lower():
        return None
    for at, heading in enumerate(sheet.headings):
        if unit := nasa_unit(sheet, heading):
            sheet.headings[at] = f"{heading} ({unit})"
    place = _stated_place(sheet)
    # Its "local solar time" is that of the nearest 15° of longitude.
    clock_h = 0 if re.search(r"(?i)\bin UTC", sheet.preamble) else round(place["longitude"] / 15) if place else None
    return Dialect("NASA POWER", clock_h, 0.5, place=place)


def nasa_unit(sheet: Sheet, parameter: str) -> str:
    for line in sheet.preamble.split("\n"):
        if (found := re.fullmatch(r"(\w+)[\s,].*\((.*?)\)\W*", line)) and plain(found[1]) == plain(parameter):
            return found[2]
    return ""


def _sam(sheet: Sheet) -> Dialect | None:
    about = _two_rows(sheet)
    if not {"latitude", "longitude", "timezone"} <= set(about) or "utcoffsetseconds" in about:
        return None
    nsrdb = about.get("source", "").upper() == "NSRDB"
    instants = "minute" in map(plain, sheet.headings)
    place = _place(about["latitude"], about["longitude"], about.get("elevation"))
    name = "NSRDB" if nsrdb else "SAM"
    return Dialect(
        name, _number(about["timezone"]), 0 if instants else None, place=place, wind_height_m=2 if nsrdb else 10
    )


def _open_meteo(sheet: Sheet) -> Dialect | None:
    about = _two_rows(sheet)
    if "utcoffsetseconds" not in about:
        return None
    # Its sunlight is the mean of the interval before the label, unless it is called instant.
    means = any(
        re.search("radiation|irradiance", name) and "instant" not in name for name in map(plain, sheet.headings)
    )
    if means:
        sheet.headings = ["time ending" if plain(name) == "time" else name for name in sheet.headings]
    place = _place(about.get("latitude"), about.get("longitude"), about.get("elevation"))
    clock_h = (_number(about["utcoffsetseconds"]) or 0) / 3600
    return Dialect("Open-Meteo", clock_h, None if means else 0, place=place, beam="horizontal")


def _pvwatts(sheet: Sheet) -> Dialect | None:
    if "pvwatts" not in sheet.preamble.lower():
        return None
    rating_kw = _stated(sheet, r"DC System Size \(kW\)")
    output = Output("pv_per_kw", "acsystemoutput", "w", rating_kw) if rating_kw else None
    # Its manual says 10 m, which holds for weather stations. The NSRDB's grid, named by coordinates, has it at 2 m.
    gridded = re.search(r"(?i)\blat, ?l(?:on|ng)", sheet.preamble)
    return Dialect(
        "PVWatts", place=_stated_place(sheet), wind_height_m=2 if gridded else 10, output=output, beam="normal"
    )


def _ninja(sheet: Sheet) -> Dialect | None:
    """Without its header, it is known by its columns."""
    names = [split_unit(heading)[0] for heading in sheet.headings]
    output = next((name for name in names if name in _NINJA_OUTPUT), "")
    headed = "renewables.ninja" in sheet.preamble.lower()
    its_own = {"localtime", *_NINJA_PLANE} & {*names} if output else {"localtime", "swgdn"} <= {*names}
    bare = "time" in names and (its_own or (output and {*names} <= _NINJA_COLUMNS))
    if not headed and not (bare and _stated_zone(sheet) is None):
        return None
    # Its direct and diffuse light fall on the panels, not on the ground.
    sheet.headings = [
        "" if name in _NINJA_PLANE else heading for name, heading in zip(names, sheet.headings, strict=True)
    ]
    place = _place(_stated(sheet, r'\blat"?:'), _stated(sheet, r'\blon"?:'))
    height_m = _stated(sheet, r'\bheight"?:') or (None if output and not headed else 2)
    dialect = Dialect("renewables.ninja", 0, 0.5, place=place, wind_height_m=height_m, clock_assumed=not headed)
    if not (headed or its_own):  # any logger might write these
        dialect.name, dialect.centre_h = msg("Table of output"), None
    if output:
        wind = re.search(r"(?i)ninja wind|\bturbine", sheet.preamble)
        series = "" if not headed else "wind_per_kw" if wind else "pv_per_kw"
        dialect.output = Output(series, output, "kw", _stated(sheet, r'\bcapacity"?:'))
    return dialect


def _solcast(sheet: Sheet) -> Dialect | None:
    return Dialect("Solcast") if "periodend" in map(plain, sheet.headings) else None


def _homer(sheet: Sheet) -> Dialect | None:
    return Dialect("HOMER") if any(split_unit(name)[0] == "globalsolar" for name in sheet.headings) else None


def _era5(sheet: Sheet) -> Dialect | None:
    """Its sunlight is in J/m² over the hour before; in ERA5-Land, over the day so far."""
    names = [*map(plain, sheet.headings)]
    if not (sun := {"ssrd", "surfacesolarradiationdownwards"} & {*names}):
        return None

    def numbers(name: str) -> Array:
        return to_numbers(sheet.column(names.index(name)), Asker(), sheet.delimiter)

    def put(name: str, heading: str, values: Array) -> None:
        sheet.cells[names.index(name)] = pd.array(values.round(3).astype(str), "string[pyarrow]")
        sheet.headings[names.index(name)] = heading

    light = numbers(name := sun.pop())
    if np.nanmax(light, initial=0) > 1400 * 3600:
        put(name, "ssrd", np.where((rise := np.diff(light, prepend=light[0])) < -1e4, light, rise.clip(0)))
    if {"u10", "v10"} <= {*names}:
        put("u10", "wind at 10 m (m/s)", np.hypot(numbers("u10"), numbers("v10")))
    north, east = (numbers(name)[0] if name in names else np.nan for name in ("latitude", "longitude"))
    return Dialect("ERA5", 0, -0.5, place=_place(north, east - 360 * (east > 180)), sun_unit="jm2")


def _inmet(sheet: Sheet) -> Dialect | None:
    names = "".join(map(plain, sheet.headings))
    if not ("radiacao" in names and "utc" in names):
        return None
    return Dialect("INMET", 0, -0.5, place=_stated_place(sheet), wind_height_m=10, sun_unit="kjm2")


def _soda(sheet: Sheet) -> Dialect | None:
    """CAMS gives periods, and HelioClim the end of each."""
    if not re.search(r"(?i)\bsoda\b|helioclim|\bCAMS\b", sheet.preamble):
        return None
    place, solar = _stated_place(sheet), re.search(r"(?i)true solar time", sheet.preamble)
    sheet.headings = ["time ending" if plain(name) == "time" else name for name in sheet.headings]
    return Dialect(
        "SoDa",
        round(place["longitude"] / 15, 2) if solar and place else 0,
        place=place,
        wind_height_m=10,
        sun_unit="whm2",
    )


def _meteonorm(sheet: Sheet) -> Dialect | None:
    names = [*map(plain, sheet.headings)]
    if not {"ggh", "hgh"} & {split_unit(name)[0] for name in sheet.headings}:
        return None
    if "dm" in names:
        parts = {"y": "", "m": "month", "dm": "day", "dy": "", "h": "hour ending"}
        sheet.headings = [parts.get(name, heading) for name, heading in zip(names, sheet.headings, strict=True)]
    return Dialect(
        "Meteonorm",
        _stated_zone(sheet),
        typical=True,
        place=_stated_place(sheet),
        wind_height_m=10,
        sun_unit="kwhm2" * ("hgh" in names),
    )


def _named(sheet: Sheet) -> Dialect | None:
    """Those that need no more than their clock and place. Solargis's times mark the middle of each interval."""
    known = {"TMY2": (-0.5, True), "Solargis": (0, False), "PVsyst": (None, True)}
    name = next((name for name in known if name.lower() in sheet.preamble.lower()), None)
    return (name and Dialect(name, _stated_zone(sheet), *known[name], _stated_place(sheet), 10)) or None


def _stated_zone(sheet: Sheet) -> float | None:
    found = re.search(
        r"(?i)(?:time ?zone|time ref\w*|fuseau|fuso|zona horaria)[^\n]*?\b(?:UTC?|GMT) ?([+-]\d[\d:]*)?", sheet.preamble
    )
    return float(np.nan_to_num(zone_h(found[1] or ""))) if found else None


_CREDITS = {
    "NASA POWER": (  # in the words that NASA asks for
        "The data was obtained from the National Aeronautics and Space Administration (NASA) Langley Research Center "
        "(LaRC) Prediction of Worldwide Energy Resource (POWER) Project funded through the NASA Earth Science Division."
    ),
    "PVGIS": msg("Weather from PVGIS © European Union, by the European Commission's Joint Research Centre."),
    "renewables.ninja": (
        msg(
            "Output from www.renewables.ninja, under CC BY-NC 4.0, which rules out commercial use: {papers}.",
            papers="Pfenninger and Staffell (2016), Energy 114, 1251-1265; "
            "Staffell and Pfenninger (2016), Energy 114, 1224-1239",
        )
    ),
}
_DIALECTS: tuple[Callable[[Sheet], Dialect | None], ...] = (
    _epw,
    _tmy3,
    _nasa,
    _pvgis,
    _sam,
    _open_meteo,
    _pvwatts,
    _ninja,
    _solcast,
    _homer,
    _era5,
    _inmet,
    _soda,
    _named,
    _meteonorm,
)


def dialect_of(sheet: Sheet) -> Dialect:
    """It may also rewrite the sheet's headings, to put names and units in them."""
    dialect = next(filter(None, (recognise(sheet) for recognise in _DIALECTS)), None)
    dialect = dialect or Dialect(zone_h=_stated_zone(sheet), place=_stated_place(sheet))
    dialect.credit = next((credit for name, credit in _CREDITS.items() if name in dialect.name), "")
    return dialect

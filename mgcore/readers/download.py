"""Download the weather of a place: ten years, or one."""

import datetime as dt
from dataclasses import replace
from functools import lru_cache

import numpy as np

from mgcore import progress, words, zones
from mgcore.errors import InputError, suggestion
from mgcore.project.site import Site
from mgcore.project.years import names_in
from mgcore.readers.services import SERVICES, RefusedError, Request, fetch, url_of
from mgcore.readers.tables.asking import Asker
from mgcore.readers.tables.joining import as_one_file
from mgcore.readers.tables.reading import Reading
from mgcore.readers.tables.weather import read_weather

TIMEOUT_S = 60  # for each request
YEARS = 10
_MOST_MISSED_IN_A_ROW = 3
_PVGIS_LAST_YEAR = 2023  # of its version 5.3
_NASA_LAG = dt.timedelta(days=270)  # its hourly sunlight is published months late


def download_weather(
    site: Site, service: str = "pvgis", timeout_s: float = TIMEOUT_S, every_year: bool = False
) -> Reading:
    """With `every_year`, the last ten whole years. Otherwise PVGIS's typical year, or NASA's last whole one."""
    if service not in SERVICES:
        raise InputError(f'There is no weather service "{service}". {suggestion(service, SERVICES)}')
    if zones.at_sea(site.latitude, site.longitude):
        raise InputError(f"{site.latitude:g}°, {site.longitude:g}° is at sea. Check the coordinates and their signs.")
    request = Request(service, url_of(service), round(site.latitude, 3), round(site.longitude, 3), timeout_s)
    if service == "nasa":
        last = (dt.date.today() - _NASA_LAG).year - 1
        return _years(request, site.clock_offset_h, last, YEARS if every_year else 1)
    notes = []
    if every_year:
        try:
            return _years(request, site.clock_offset_h, _PVGIS_LAST_YEAR, YEARS)
        except RefusedError:
            notes = ["PVGIS gave none of the single years, so its typical year is used. That has no dull year in it."]
    return _with_notes(_year(request, site.clock_offset_h, None), notes)


def name_of(service: str, reading: Reading) -> str:
    """What a project calls a download, in place of a file's name."""
    series = reading.values["series"]
    if "year" not in series:
        return f"{SERVICES[service]}, a typical year"
    if "other_years" not in series:
        return f"{SERVICES[service]}, {series['year']}"
    return f"{SERVICES[service]}, {series['other_years'][0]['year']} to {series['year']}"


def _years(request: Request, offset_h: float, last: int, wanted: int) -> Reading:
    """From `last` backwards. A year that the service lacks gives way to an earlier one."""
    got: dict[int, Reading] = {}
    missed: list[int] = []
    year, fault = last, None
    while len(got) < wanted and not {*range(year + 1, year + 1 + _MOST_MISSED_IN_A_ROW)} <= {*missed}:
        progress.report(f"Downloading the weather of {year} ({len(got) + 1} of {wanted})", len(got) / wanted)
        try:
            reading = _year(request, offset_h, year)
            if (sent := reading.values["series"].get("year")) is None or sent in got:
                raise RefusedError(f"{SERVICES[request.service]} sent another year than {year}.")
            got[sent] = reading
        except RefusedError as error:
            missed, fault = [*missed, year], error
        except InputError as error:
            if not got:
                raise
            fault = RefusedError(str(error))
            break
        year -= 1
    if fault and not got:
        raise fault
    notes = []
    if lacking := [str(each) for each in sorted(missed) if each > min(got)]:
        notes.append(f"Years that the service did not give whole are left out: {words.listing(lacking)}.")
    if len(got) < wanted:
        notes.append(
            f"The download stopped after {len(got)} of {wanted} years, and those are kept. {fault} "
            "Download again to get the rest."
        )
    if len(got) == 1:
        return _with_notes(got.popitem()[1], notes)
    return _with_notes(as_one_file({str(year): reading for year, reading in got.items()}, "weather"), notes)


def _with_notes(reading: Reading, notes: list[str]) -> Reading:
    """A copy that a project can take, which leaves the kept reading as it is."""
    series = reading.values["series"]
    listed = {name: np.asarray(series[name]).tolist() for name in names_in(series)}
    return replace(reading, values={"series": series | listed}, warnings=[*notes, *reading.warnings])


@lru_cache(maxsize=6 * YEARS)
def _year(request: Request, offset_h: float, year: int | None) -> Reading:
    """Each whole year is kept, so a download that was cut short goes on where it stopped. A refusal is not kept."""
    sheet, none = fetch(request, year), f"{SERVICES[request.service]} has no whole year of sunlight here."
    try:
        reading = read_weather(sheet, Asker("weather"), None, offset_h)
    except InputError as error:
        raise RefusedError(f"{none} {error}") from None
    if reading.refusal or "ghi_w_m2" not in (series := reading.values.get("series", {})):
        raise RefusedError(f"{none} {reading.refusal}".strip())
    return replace(reading, values={"series": series | {name: np.array(series[name]) for name in names_in(series)}})

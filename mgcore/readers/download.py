"""Download the weather of a place: ten years, or one."""

import datetime as dt
from dataclasses import replace
from functools import lru_cache

import numpy as np

from mgcore import progress, words, zones
from mgcore.errors import InputError, suggestion
from mgcore.language import advice, joined, msg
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
        raise InputError(
            joined(msg('There is no weather service "{service}".', service=service), suggestion(service, SERVICES))
        )
    if zones.at_sea(site.latitude, site.longitude):
        raise InputError(
            msg(
                "The site at latitude {latitude}° and longitude {longitude}° is at sea. "
                "Check the coordinates and their signs.",
                latitude=float(site.latitude),
                longitude=float(site.longitude),
            )
        )
    request = Request(service, url_of(service), round(site.latitude, 3), round(site.longitude, 3), timeout_s)
    if service == "nasa":
        last = (dt.date.today() - _NASA_LAG).year - 1
        return _years(request, site.clock_offset_h, last, YEARS if every_year else 1)
    notes = []
    if every_year:
        try:
            return _years(request, site.clock_offset_h, _PVGIS_LAST_YEAR, YEARS)
        except RefusedError:
            notes = [
                msg(
                    "PVGIS gave none of the single years, so its typical year is used. "
                    "A typical year does not show what happens in a low-sun year."
                )
            ]
    return _with_notes(_year(request, site.clock_offset_h, None), notes)


def name_of(service: str, reading: Reading) -> str:
    """What a project calls a download, in place of a file's name."""
    series = reading.values["series"]
    if "year" not in series:
        return msg("{service}, a typical year", service=SERVICES[service])
    if "other_years" not in series:
        return f"{SERVICES[service]}, {series['year']}"
    first, last = series["other_years"][0]["year"], series["year"]
    return msg("{service}, {first_year} to {last_year}", service=SERVICES[service], first_year=first, last_year=last)


def _years(request: Request, offset_h: float, last: int, wanted: int) -> Reading:
    """The `wanted` years up to `last`. An earlier year replaces one that the service lacks."""
    got: dict[int, Reading] = {}
    missed: list[int] = []
    year, fault = last, None
    while len(got) < wanted and not {*range(year + 1, year + 1 + _MOST_MISSED_IN_A_ROW)} <= {*missed}:
        doing = msg(
            "Downloading the weather of {year} ({number} of {total})", year=year, number=len(got) + 1, total=wanted
        )
        progress.report(doing, len(got) / wanted)
        try:
            reading = _year(request, offset_h, year)
            if (sent := reading.values["series"].get("year")) is None or sent in got:
                raise RefusedError(
                    msg(
                        "{service} was asked for {year}, but sent a different year.",
                        service=SERVICES[request.service],
                        year=year,
                    )
                )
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
        notes.append(
            msg("Years for which the service gave incomplete data are left out: {years}.", years=words.listing(lacking))
        )
    if len(got) < wanted:
        stopped = msg(
            "The download stopped after {count} of {total} years, and those are kept.", count=len(got), total=wanted
        )
        notes.append(joined(stopped, str(fault), advice("Download again to get the rest.")))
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
    sheet = fetch(request, year)
    none = msg("{service} has no whole year of sunlight for this site.", service=SERVICES[request.service])
    try:
        reading = read_weather(sheet, Asker("weather"), None, offset_h)
    except InputError as error:
        raise RefusedError(joined(none, str(error))) from None
    if reading.refusal or "ghi_w_m2" not in (series := reading.values.get("series", {})):
        raise RefusedError(joined(none, reading.refusal))
    return replace(reading, values={"series": series | {name: np.array(series[name]) for name in names_in(series)}})

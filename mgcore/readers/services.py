"""One request to PVGIS or NASA POWER. This is the product's only use of the internet."""

import json
import os
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from threading import Thread
from typing import NamedTuple

from mgcore.errors import InputError
from mgcore.language import advice, joined, msg
from mgcore.readers.tables.sheet import Sheet
from mgcore.readers.tables.weather_json import json_sheet

SERVICES = {"pvgis": "PVGIS", "nasa": "NASA POWER"}
RETRY_AFTER_S = (1, 3)
LONGEST_WAIT_S = 30  # where a busy service says how long to wait
_URLS = {
    "pvgis": "https://re.jrc.ec.europa.eu/api/v5_3/",
    "nasa": "https://power.larc.nasa.gov/api/temporal/hourly/point",
}


class RefusedError(InputError):
    """The service answered, but not with what was asked for. It may still have other years."""


class _PassingFault(InputError):
    """A fault that may be gone in a moment."""

    def __init__(self, message: str, wait_s: float = 0) -> None:
        super().__init__(message)
        self.wait_s = wait_s


class Request(NamedTuple):
    service: str
    url: str
    latitude: float
    longitude: float
    timeout_s: float


def url_of(service: str) -> str:
    """MGCORE_PVGIS_URL and MGCORE_NASA_URL, if set, replace the services' addresses."""
    return os.environ.get(f"MGCORE_{service.upper()}_URL", _URLS[service])


def _address(request: Request, year: int | None) -> tuple[str, dict[str, str]]:
    """NASA refuses a request for too many years of its parameters, so each request is for one year."""
    if request.service == "nasa":
        place = {"latitude": str(request.latitude), "longitude": str(request.longitude)}
        days = {"start": f"{year}0101", "end": f"{year}1231", "time-standard": "utc"}
        wanted = {"community": "re", "parameters": "ALLSKY_SFC_SW_DWN,T2M,WS10M", "format": "json"}
        return request.url, place | days | wanted
    query = {"lat": str(request.latitude), "lon": str(request.longitude), "outputformat": "json"}
    if year is None:
        return f"{request.url}tmy", query
    on_the_horizontal = {"angle": "0", "components": "0", "pvcalculation": "0"}
    return f"{request.url}seriescalc", query | on_the_horizontal | {"startyear": str(year), "endyear": str(year)}


def fetch(request: Request, year: int | None) -> Sheet:
    """One year of hours, or PVGIS's typical year for None. A busy service or a broken line is tried again."""
    for wait_s in RETRY_AFTER_S:
        try:
            return _fetch_once(request, year)
        except _PassingFault as fault:
            time.sleep(max(wait_s, min(fault.wait_s, LONGEST_WAIT_S)))
    return _fetch_once(request, year)


def _fetch_once(request: Request, year: int | None) -> Sheet:
    import requests

    def get() -> tuple[int, str, str]:
        reply = requests.get(*_address(request, year), timeout=request.timeout_s)
        return reply.status_code, reply.content.decode(errors="replace"), reply.headers.get("Retry-After", "")

    name, later = SERVICES[request.service], advice("Try again later.")
    try:
        status, text, wait_s = _within(request.timeout_s, get)
    except (TimeoutError, requests.Timeout):
        raise InputError(
            joined(
                msg(
                    "{service} did not answer within {seconds} seconds.", service=name, seconds=float(request.timeout_s)
                ),
                later,
            )
        ) from None
    except requests.RequestException:
        remedy = advice("Check your internet access, or upload a file instead.")
        raise _PassingFault(joined(msg("{service} cannot be reached.", service=name), remedy)) from None
    if status >= 400:
        if complaint := _complaint(text):
            refusal = msg('{service} refused the request: "{reason}".', service=name, reason=complaint)
        else:
            refusal = msg("{service} refused the request: error {status}.", service=name, status=status)
        if status == 429 or status >= 500:
            raise _PassingFault(refusal, float(wait_s) if wait_s.isdecimal() else 0)
        raise RefusedError(refusal)
    with suppress(InputError):
        return json_sheet(text)
    # A line that drops can leave half a reply, and a gateway in front of the service sends a page of HTML.
    raise _PassingFault(joined(msg("{service} sent a reply that is not weather data.", service=name), later))


def _complaint(text: str) -> str:
    """The message in a service's refusal, or nothing."""
    try:
        reply = json.loads(text)
        said = reply.get("message") or " ".join(reply.get("messages", ()))
    except (ValueError, RecursionError, AttributeError, TypeError):
        return ""
    return str(said)[:300].rstrip(". ")


def _within(seconds: float, work: Callable[[], tuple[int, str, str]]) -> tuple[int, str, str]:
    """A reply that trickles in never meets the time-out of `requests`, so the wait is cut short from outside."""
    outcome: Future[tuple[int, str, str]] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except Exception as error:
            outcome.set_exception(error)

    Thread(target=run, daemon=True).start()
    return outcome.result(seconds)

"""The place in a web map's address. An address often has both a pin and the middle of the view; the pin wins."""

import re
from typing import NamedTuple
from urllib.parse import unquote

from mgcore.errors import InputError
from mgcore.geography import angles, plus_codes
from mgcore.language import msg

Point = tuple[float, float]

_DECIMAL = r"[-+]?\d{1,3}(?:\.\d+)?(?!\d)"
_NORTH, _EAST = f"(?P<north>{_DECIMAL})", f"(?P<east>{_DECIMAL})"
_PAIR, _EAST_FIRST = rf"{_NORTH}\s*,[\s+]*{_EAST}", rf"{_EAST}\s*,[\s+]*{_NORTH}"
_LONGITUDE = "m?(?:lon|lng|long|longitude)"

# Each list is in order of trust. Of a pattern's matches the last counts, since Google keeps earlier searches before it.
_PINS = (
    rf"!3d{_NORTH}!4d{_EAST}",
    rf"[?&#]mlat={_NORTH}.*?&mlon={_EAST}",
    rf"[?&#]mlon={_EAST}.*?&mlat={_NORTH}",
    rf"[?&](?:coordinate|marker|pin)={_PAIR}",
    rf"[?&]markers=(?:[^&|]*\|)*{_PAIR}",
    rf"[?&](?:sp=point\.|ppois=){_NORTH}_{_EAST}",  # Bing
    rf"here\.com/[lp]/{_PAIR}",
    rf"(?:waze\.com/|^waze:).*?[?&](?:ll=|to=ll\.){_PAIR}",
)
# These hold what was searched for, which may be coordinates in any form.
_SEARCHES = (r"[?&](?:q|query|s|where1|text|address)=([^&#]*)", r"/(?:place|search)/([^/?&]*)", r"plus\.codes/([^/?]*)")
_LESSER_PINS = (
    rf"[?&#]lat(?:itude)?={_NORTH}.*?&{_LONGITUDE}={_EAST}",
    rf"[?&#]{_LONGITUDE}={_EAST}.*?&lat(?:itude)?={_NORTH}",
    rf"^geo:{_PAIR}(?![\d.]*\?.*\bq=)",  # with a search, it is only where to look
    rf"apple\.com/(?=.*[?&](?:q|address)=).*?[?&]ll={_PAIR}",  # a label makes it a pin
)
_VIEWS = (
    rf"(?:@|^geo:|[?&](?:ll|center|c|map|latlng|viewpoint)=){_PAIR}",
    rf"(?:[#&]map=|#)[\d.]+/{_NORTH}/{_EAST}",
    rf"[?&]cp={_NORTH}~{_EAST}",
    rf"!2d{_EAST}!3d{_NORTH}",  # a map set into another page
    rf"[?&](?:sll|near)={_PAIR}",
)
# Yandex and 2GIS put the longitude first, except in a search or in Yandex's routes.
_EAST_FIRST_HOST = r"(?i)^(?:\w+://)?[^/?#]*\b(?:yandex|2gis|ya\.ru)"
_EAST_FIRST_PINS = (
    rf"[?&](?:whatshere\[point\]|poi\[point\]|pt)={_EAST_FIRST}",
    rf"/(?:geo|firm)/(?:\d+/)?{_EAST_FIRST}",
)
_EAST_FIRST_VIEWS = (rf"[?&](?:ll|m)={_EAST_FIRST}", rf"[?&]sll={_EAST_FIRST}")

_IS_A_ROUTE = r"/dir/|/directions\b|here\.com/r/|[?&](?:daddr|saddr|destination|rtp|rtext|route)="
_GOOGLES_END = r"/dir/[^/?]*/(?:(?!@|data=)[^/?]*/)*?([^/?@]*)/?(?:/@|/data=|\?|$)"
_ROUTE_ENDS = (
    r"[?&](?:destination|daddr)=(?:[^&#]*to:)?([^&#]*)",
    r"[?&]rtp=[^&#]*~(?:pos\.)?([^&#~]*)",  # Bing
    r"[?&]rtext=[^&#]*~([^&#~]*)",  # Yandex
    r"[?&]route=[^&#]*;([^&#;]*)",  # OpenStreetMap
    r"[?&]to=(?:ll\.)?([^&#]*)",  # Waze, and OpenStreetMap
    r"here\.com/(?:r|directions)/(?:[^?#]*[/:])?([^/:?#]+)/?(?:[?#]|$)",
    _GOOGLES_END,
)
# The last stop in Google's data, unless a further stop with no position follows it.
_LAST_STOP = rf"!2m2!1d{_EAST}!2d{_NORTH}(?!.*!1m\d)"


class Reading(NamedTuple):
    point: Point
    is_view: bool  # no pin: it is only the middle of what the map showed


def address_in(text: str) -> str:
    """Empty if there is none. A phone's Share button puts the place's name before it."""
    if re.match(r"(?i)[a-z]+://|geo:|www\.|[\w.-]{1,80}\.[a-z]{2,}[/?]", text):
        return text
    found = re.search(r"(?i)https?://\S+", text)
    return found[0] if found else ""


def _first_of(patterns: tuple[str, ...], address: str) -> Point | None:
    for pattern in patterns:
        for found in reversed(list(re.finditer(pattern, address))):
            # Android writes geo:0,0 where it has no position.
            if any(point := (float(found["north"]), float(found["east"]))):
                return point
    return None


def _typed(text: str) -> Point | None:
    """The coordinates that somebody typed into the map's search, if that is what they typed."""
    text = text.removeprefix("loc:").strip("+ '")
    if "." not in text and text.count(",") > 1:  # decimal commas
        text = re.sub(r"(\d+),(\d+)", r"\1.\2", text)
    if found := re.match(rf"(?:[^@]*@)?{_NORTH}(?:\s*,[\s+]*|_|[\s+]+(?=-?\d+\.)){_EAST}(?:$|[\s+]*\(|[,_])", text):
        return float(found["north"]), float(found["east"])
    if (code := plus_codes.split_code(text)) and plus_codes.is_full(code[0]):
        plus_codes.check(code[0])
        return plus_codes.centre(code[0])
    readings = angles.readings_of(text.replace("+", " ")) if re.search("[°NSEW]", text) else []
    return readings[0] if len(readings) == 1 else None


def _typed_in(patterns: tuple[str, ...], address: str) -> Point | None:
    texts = (found[1] for pattern in patterns if (found := re.search(pattern, address)))
    return next(filter(None, map(_typed, texts)), None)


def _destination(address: str) -> Point:
    if point := _typed_in(_ROUTE_ENDS, address):
        return point
    if (end := re.search(_GOOGLES_END, address)) and end[1] and (point := _first_of((_LAST_STOP,), address)):
        return point
    raise InputError(
        msg(
            "This address is for directions, and does not say where they end. "
            "Put a pin on the village itself, and copy that address or its coordinates."
        )
    )


def read(encoded: str) -> Reading:
    address = unquote(unquote(encoded))  # a page that asks for consent holds the map's address, encoded again
    if re.search(_IS_A_ROUTE, address):
        return Reading(_destination(address), False)
    east_first = re.match(_EAST_FIRST_HOST, address)
    pins, views = (_EAST_FIRST_PINS, _EAST_FIRST_VIEWS) if east_first else (_PINS, _VIEWS)
    if len(set(re.findall(rf"(?:sp=|~)point\.({_DECIMAL}_{_DECIMAL})", address))) > 1 or (
        east_first and re.search(r"[?&]pt=[^&]*~", address)
    ):
        raise InputError(msg("This address has several pins. Keep only the village's pin, and copy the address again."))
    if pin := _first_of(pins, address) or _typed_in(_SEARCHES, address) or _first_of(_LESSER_PINS, address):
        return Reading(pin, False)
    if view := _first_of(views, address):
        return Reading(view, True)
    raise InputError(
        msg(
            "This address has no coordinates in it, as is usual for a short link. "
            "Open it, and copy the long address or the coordinates themselves."
        )
    )

"""UTM coordinates on WGS 84, as GPS receivers, Google Earth and surveyors write them."""

import re

from mgcore import zones
from mgcore.errors import InputError
from mgcore.language import joined, msg

_EXAMPLE = "36L 326600 8540200"
_BANDS = "CDEFGHJKLMNPQRSTUVWX"  # each 8° high, from 80° S; the last is 12°
_BAND_MARGIN_DEG = 0.1  # a survey may keep one letter a little beyond its band
_EASTINGS_M = (100_000, 900_000)
_WORDS = {
    r"wgs[ -]?(?:19)?84|utm|zon[ea]|fuseau|huso|fuso|datum|band[ae]?|h[eé]misph[eè]re|hemisf[eé]rio": "",
    "eastings?|east|este?|leste|x": "E",
    "northings?|y": "N",
    "north(?:ern)?|nord|norte": "NORTH",
    "south(?:ern)?|sud|sur|sul": "SOUTH",
}
# Whole, or in groups of three digits. Decimals may follow.
_METRES = r"(?<![\d.])(\d{5,8}|\d(?:[ ,.']\d{3}){2}|\d{2,3}[ ,.']\d{3})(?!\d)([.,]\d{1,4}(?!\d))?"
_ZONE = r"(?<![\d.])(?:EPSG ?(?P<epsg>32[67]))?(?P<zone>\d\d?)(?![\d.]) ?(?P<letter>NORTH|SOUTH|[A-Z](?![A-Z]))?"


def looks_like_utm(text: str) -> bool:
    """Whether it has numbers that are far too large for degrees."""
    large = re.findall(r"(?<![\d.])(?<!\d,)\d{5,}|(?<![\d.])\d([ ,.'])\d{3}\1\d{3}(?!\d)", text)
    return len(large) > 1 or bool(large and re.search(r"\d{6},\d{6}|\d[ ,.']\d{3}[ ,.']\d{3}|\d{6}\.\d+,\d{6}", text))


def _unreadable(text: str) -> InputError:
    return InputError(
        joined(
            msg('"{text}" cannot be read as coordinates.', text=text[:60]),
            msg(
                "For UTM on WGS 84, write the zone with its letter, the easting and the northing, as in {example}. "
                "Convert any other coordinate system or datum to latitude and longitude first.",
                example=_EXAMPLE,
            ),
        )
    )


def _parts(given: str) -> tuple[int, str, float, float]:
    """The zone, its letter or hemisphere, the easting and the northing."""
    text = " ".join(given.split())
    for words, short in _WORDS.items():
        text = re.sub(rf"(?i)(?<![a-z])(?<!\d)(?:{words})(?![a-z])|(?<=\d)(?=[a-z]{{3}})(?:{words})\b", short, text)
    text = " ".join(re.sub(r"[:=()/;]", " ", text.upper()).split())
    text = re.sub(r"(?<=\d{6}),(?=\d{5})", " ", text)  # this comma parts two numbers
    for zone in re.finditer(_ZONE, text):
        rest = f"{text[: zone.start()]} {text[zone.end() :]}"
        # In "36 E 326600 N 8540200" the E labels the easting, and is no band.
        labels = zone["letter"] in ("E", "N") and re.fullmatch(r"[ ,]*[\d.,' ]+M?[ ,]*[EN] ?[\d.,' ]+M?", rest)
        letter, rest = ("", zone["letter"] + rest) if labels else (zone["letter"] or "", rest)
        if pair := _pair(rest):
            east_m, north_m, south = pair
            side = {"326": "NORTH", "327": "SOUTH"}.get(zone["epsg"]) or letter
            return int(zone["zone"]), "SOUTH" if south and side in ("", "S") else side, east_m, north_m
    if _pair(text):
        raise InputError(
            msg(
                "These look like UTM coordinates with no zone. Write the zone first, as in {example}.", example=_EXAMPLE
            )
        )
    raise _unreadable(given)


def _pair(text: str) -> tuple[float, float, bool] | None:
    """The easting, the northing, and whether an S marks the northing, as in Google Earth."""
    numbers = [
        float(re.sub(r"\D", "", found[1]) + (found[2] or "").replace(",", ".")) for found in re.finditer(_METRES, text)
    ]
    around = re.sub(r"[ ,M]", "", re.sub(_METRES, "#", text))
    if not re.fullmatch(r"##|E#[NS]#|#E#[NS]|[NS]#E#|#[NS]#E", around):
        return None
    swapped = numbers[0] > _EASTINGS_M[1] if around == "##" else around.strip("#")[0] != "E"
    return numbers[swapped], numbers[not swapped], "S" in around


def _degrees(zone: int, south: bool, east_m: float, north_m: float) -> tuple[float, float]:
    from pyproj import Proj  # slow to import

    longitude, latitude = Proj(proj="utm", zone=zone, south=south, ellps="WGS84")(east_m, north_m, inverse=True)
    return latitude, longitude


def _in_band(latitude: float, letter: str) -> bool:
    lowest = -80 + 8 * _BANDS.index(letter)
    return lowest - _BAND_MARGIN_DEG <= latitude <= lowest + (12 if letter == "X" else 8) + _BAND_MARGIN_DEG


def readings_of(text: str) -> list[tuple[float, float]]:
    """The latitude and longitude. There are two where the text could mean land on either side of the equator."""
    zone, letter, east_m, north_m = _parts(text)
    known = letter in ("", "NORTH", "SOUTH", *_BANDS)
    if not (known and 1 <= zone <= 60 and _EASTINGS_M[0] <= east_m <= _EASTINGS_M[1] and north_m <= 10_000_000):
        raise _unreadable(text)
    north, south = (_degrees(zone, side, east_m, north_m) for side in (False, True))
    if letter in ("N", "NORTH"):  # band N is in the north too
        return [north]
    if letter == "SOUTH" or (letter == "S" and not _in_band(north[0], "S")):
        return [south]
    if letter in ("", "S"):
        places = [place for place in (north, south) if -80 <= place[0] <= 84]
        # Nobody designs for the open sea or for Antarctica.
        return [place for place in places if place[0] > -60 and not zones.at_sea(*place)] or places
    if not _in_band((place := south if letter < "N" else north)[0], letter):
        raise InputError(
            msg(
                "The northing {northing} is not in band {letter} of UTM. Check the letter, and that the easting "
                "comes before the northing, as in {example}.",
                northing=round(north_m),
                letter=letter,
                example=_EXAMPLE,
            )
        )
    return [place]

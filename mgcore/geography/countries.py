"""A place's country and currency, and the outlines for a map."""

import json
from functools import cache

from mgcore import words
from mgcore.geography.borders import country_code
from mgcore.language import joined
from mgcore.resources import DATA


def name_of(code: str) -> str:
    """A country's name as a message. It is English until it is shown, so it may be cached or stored."""
    return joined(words.country(code))


def country_name(latitude: float, longitude: float) -> str:
    """The name of the country that holds the place, as a message. It is empty at sea."""
    return name_of(country_code(latitude, longitude))


def currency_at(latitude: float, longitude: float) -> str:
    from babel.numbers import get_territory_currencies

    codes = get_territory_currencies(country_code(latitude, longitude))
    return next((code for code in reversed(codes) if code != "USD"), "USD")  # the newest is last


@cache
def outlines() -> dict[str, list[list[list[float]]]]:
    """Each country's rings, as a list of longitudes and one of latitudes."""
    return json.loads((DATA / "outlines.json").read_text("utf-8"))

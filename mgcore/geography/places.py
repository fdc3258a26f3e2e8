"""From whatever a user gives as a place to the places that it may mean."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from mgcore import words
from mgcore.errors import InputError
from mgcore.geography import addresses, angles, countries, plus_codes, towns, utm
from mgcore.geography.coordinates import distance_km, written
from mgcore.geography.gazetteer import Town
from mgcore.language import joined, msg, worded
from mgcore.language.messages import follows_the_language

_HOW = msg(
    "Write a town and its country, or the latitude and then the longitude, as in -13.2, 31.4 or 13°12′S 31°24′E. "
    "You can also paste a map's address, a plus code or UTM coordinates."
)
_LONGEST_ADDRESS, _LONGEST_TEXT = 4000, 200
_MOST_LISTED = 20
_AT_THE_TOWN_KM = 0.1


class Place(NamedTuple):
    latitude: float
    longitude: float
    # What the position is: as given, a town's, the middle of a map's view, or a short plus code's near a town.
    kind: Literal["given", "town", "view", "short code"] = "given"
    town: Town | None = None


class Found(NamedTuple):
    places: tuple[Place, ...]
    question: str = ""  # empty where the text means one place for certain


@lru_cache(maxsize=64)
def find(text: str) -> Found:
    """The places that the text may mean. Text that means no place at all is refused."""
    text = re.sub("[\ufeff\u200b\u200e\u200f\u202a-\u202e]", "", text).strip()
    if not text:
        raise InputError(joined(msg("The place is empty."), _HOW))
    address = addresses.address_in(text[:_LONGEST_ADDRESS])
    if len(text) > (_LONGEST_ADDRESS if address else _LONGEST_TEXT):
        raise InputError(joined(msg("This text is too long for a place."), _HOW))
    if address:
        point, is_view = addresses.read(address)
        return Found((_place(*point)._replace(kind="view" if is_view else "given"),))
    if code := plus_codes.split_code(text):
        return _from_plus_code(*code)
    if utm.looks_like_utm(text):
        places = tuple(_place(*point) for point in utm.readings_of(text))
        question = msg("These UTM coordinates could be north or south of the equator. Which place do you mean?")
        return Found(places, question if places[1:] else "")
    if readings := angles.readings_of(text):
        if len(readings) > 1:
            raise InputError(joined(msg('"{text}" could mean more than one place.', text=text[:60]), _HOW))
        return Found((_place(*readings[0]),))
    if re.search(r"\d", text) and not angles.has_other_words(text):
        raise InputError(joined(msg('"{text}" cannot be read as coordinates.', text=text[:60]), _HOW))
    return _from_name(text)


def locate(text: str) -> Place:
    """The one place that the text means. If it may mean several, the error lists a text for each."""
    places, question = find(text)
    if not question:
        return places[0]
    lines = [question, msg("Give one of these texts as the place:")]
    lines += [
        words.labelled(f'  "{text_for(place)}"', details(place) if place.kind == "town" else title(place))
        for place in places[:_MOST_LISTED]
    ]
    if places[_MOST_LISTED:]:
        lines.append(
            msg(
                "Only the first {count} are listed. Add the province and the country to see the others.",
                count=_MOST_LISTED,
            )
        )
    if places[0].town:
        lines.append(msg("The towns are from {source}.", source=towns.CREDIT))
    raise InputError(joined(_one_per_line(*lines)))


@follows_the_language
def _one_per_line(*lines: str) -> str:
    return "\n".join(map(worded, lines))


def title(place: Place) -> str:
    """The town's full name, or else the country."""
    return towns.full_name(place.town) if place.town else countries.country_name(*place[:2]) or msg("Open sea")


def details(place: Place) -> str:
    """What tells a place from others of the same name."""
    position = written(round(place.latitude, 2), round(place.longitude, 2))
    if place.kind == "town" and place.town and place.town.people:
        return msg("{position}, about {people} people", position=position, people=words.short(place.town.people))
    return position


def text_for(place: Place) -> str:
    """A text that `find` reads as this place and no other."""
    position = f"({place.latitude}, {place.longitude})"
    if place.kind != "town":
        return position
    name = title(place)[:]  # plain English, which stays the same in every language
    return name if towns.search(name) == ([place.town], True) else f"{name} {position}"


def _place(latitude: float, longitude: float) -> Place:
    if abs(latitude) > 90:
        raise InputError(
            joined(msg("A latitude lies from -90 to 90, and this is {value}.", value=f"{latitude:g}"), _HOW)
        )
    if abs(longitude) > 180:
        raise InputError(
            joined(msg("A longitude lies from -180 to 180, and this is {value}.", value=f"{longitude:g}"), _HOW)
        )
    return Place(round(latitude, 6) + 0.0, round(longitude, 6) + 0.0)


def _at(town: Town) -> Place:
    return Place(town.latitude, town.longitude, "town", town)


def _from_name(text: str) -> Found:
    # After a name, coordinates decide. They are the village's own unless they are those of a town of that name.
    both = re.fullmatch(r"(.*[^\W\d].*?)[\s(:,]+([-+−]?\d{1,2}\.\d+[\s,]+[-+−]?\d{1,3}\.\d+)\)?", text)
    if both and not re.search(r"\d\.\d", both[1]) and len(readings := angles.readings_of(both[2])) == 1:
        given, named = _place(*readings[0]), map(_at, towns.search(both[1]).towns)
        return Found((next((at for at in named if distance_km(*at[:2], *given[:2]) < _AT_THE_TOWN_KM), given),))
    (matches, exact), name = towns.search(text), text[:60]
    places = tuple(map(_at, matches))
    if exact:
        question = msg('{count} towns match "{name}". Which one do you mean?', count=len(places), name=name)
        return Found(places, question if places[1:] else "")
    if towns.is_a_country(text):
        question = msg('"{name}" is a country. Write the nearest town before it, as in Kasama, Zambia.', name=name)
        if not places:
            raise InputError(question)
        return Found(places, joined(question, msg("Or do you mean one of these towns?")))
    if places:
        return Found(
            places,
            msg(
                'No listed town matches "{name}" exactly. Do you mean one of these? '
                "If not, give the nearest larger town, or the coordinates.",
                name=name,
            ),
        )
    raise InputError(
        msg(
            '"{name}" cannot be read as coordinates, and no listed town has this name. Most villages are not listed. '
            "Give the nearest larger town and its country, or coordinates such as -13.2, 31.4.",
            name=name,
        )
    )


def _from_plus_code(code: str, rest: str) -> Found:
    plus_codes.check(code)
    if plus_codes.is_full(code):
        return Found((_place(*plus_codes.centre(code)),))
    matches, exact = towns.search(rest)
    if not matches:
        raise InputError(
            msg(
                'The short plus code "{code}" needs a listed town within 50 km of the place. Write that town and its '
                "country after the code, or give the full code, which has eight characters before the plus sign.",
                code=code,
            )
        )
    places: dict[Place, Place] = {}
    for town in matches:
        point = _place(*plus_codes.centre_near(code, town.latitude, town.longitude))
        places.setdefault(point, point._replace(kind="short code", town=town))
    question = msg(
        'The short plus code "{code}" needs a town within 50 km of the place. Which of these is that town?', code=code
    )
    return Found(tuple(places.values()), "" if exact and len(places) == 1 else question)

"""Find a town from its name, and perhaps its province and country."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from mgcore.geography import countries
from mgcore.geography.coordinates import distance_km
from mgcore.geography.gazetteer import Town, gazetteer
from mgcore.geography.spelling import plain, plain_words
from mgcore.language import joined
from mgcore.words import listing

CREDIT = "GeoNames, CC BY 4.0"
_MOST_WORDS = 16
_MOST_GUESSES = 8
_SAME_TOWN_KM = 3  # GeoNames lists some towns twice
_OUTWEIGHS = 2  # a town's own name beats a second name of a town with under half its people
_KINDS_OF_REGION = {
    *("province", "provincia", "region", "regiao", "state", "estado", "county", "district", "distrito", "department"),
    *("departement", "departamento", "governorate", "prefecture", "division", "wilaya", "oblast"),
    *("of", "the", "de", "du", "do", "da", "del", "d"),
}


class Matches(NamedTuple):
    towns: list[Town]  # the likeliest first
    exact: bool  # otherwise they are only guesses


def full_name(town: Town) -> str:
    """A message such as 'Kasama, Northern Province, Zambia'."""
    names = [*filter(None, [town.name, town.region, countries.name_of(town.country_code)])]
    return joined(listing(names, last=""))


def search(text: str) -> Matches:
    words = plain_words(text)
    if not 0 < len(words) <= _MOST_WORDS:
        return Matches([], False)
    found = _without_doubles(town for name, where in _splits(words) for town in _called(name, where))
    # "Mali" is also a town in Guinea, but whoever types it may well mean the country.
    if codes := _countries(words):
        inside = [town for town in found if town.country_code in codes]
        return Matches(inside or found, bool(inside))
    return Matches(found, True) if found else Matches(_guesses(text, words), False)


def is_a_country(text: str) -> bool:
    return bool(_countries(plain_words(text)))


def _countries(words: list[str]) -> list[str]:
    names = gazetteer().country_codes
    return names.get("".join(words)) or names.get("".join(word for word in words if word != "the"), [])


def _splits(words: list[str]) -> Iterator[tuple[list[str], list[str]]]:
    """Each way to part the words into a name and where it is. A country may also come first."""
    for cut in range(len(words), 0, -1):
        yield words[:cut], words[cut:]
        if words[cut:] and len("".join(words[:cut])) > 3 and _countries(words[:cut]):
            yield words[cut:], words[:cut]


def _called(name: list[str], where: list[str]) -> list[Town]:
    wanted = "".join(name)
    towns = [town for town in gazetteer().called(wanted) if _lies_in(town, where)]
    own = [town for town in towns if plain(town.name) == wanted]
    most_people = max((town.people for town in own), default=0)
    rivals = [town for town in towns if town not in own and _OUTWEIGHS * town.people >= most_people]
    return sorted(own + rivals, key=lambda town: -town.people)


def _lies_in(town: Town, where: list[str]) -> bool:
    """Whether the words are the town's province, its country, both, or none at all."""

    def bare(words: list[str]) -> str:
        return "".join(word for word in words if word not in _KINDS_OF_REGION)

    region = bare(plain_words(town.region))
    return any(
        (not where[:cut] or (region and bare(where[:cut]) == region))
        and (not where[cut:] or town.country_code in _countries(where[cut:]))
        for cut in range(len(where) + 1)
    )


def _without_doubles(towns: Iterable[Town]) -> list[Town]:
    kept: list[Town] = []
    for town in towns:
        others = [(one.latitude, one.longitude) for one in kept if one[:3] == town[:3]]
        if all(distance_km(town.latitude, town.longitude, *other) > _SAME_TOWN_KM for other in others):
            kept.append(town)
    return kept


def _guesses(text: str, words: list[str]) -> list[Town]:
    """Towns named in a part of the text, as in 'Chilubula, near Kasama, Zambia', and towns with a similar name."""
    cut = next((cut for cut in range(1, len(words)) if _countries(words[cut:])), len(words))
    codes, words = _countries(words[cut:]), words[:cut]
    first = plain(re.split("[,;(]", text)[0])
    name = min(filter(None, [first, "".join(words)]), key=len)
    runs = ["".join(words[at : at + size]) for size in (3, 2, 1) for at in range(len(words) - size + 1)]
    runs = [run for run in runs if len(run) > 3 and run not in _KINDS_OF_REGION and not _countries([run])]

    def named(names: list[str]) -> list[Town]:
        return [town for each in names for town in sorted(gazetteer().called(each), key=lambda town: -town.people)]

    def inside(towns: list[Town]) -> list[Town]:
        return [town for town in towns if not codes or town.country_code in codes]

    same = named([name])
    guesses = [*inside(same), *inside(named(runs))[: _MOST_GUESSES // 2], *gazetteer().like(name, codes)]
    # The country may be the mistake, or be a province's initials.
    return _without_doubles([*guesses[: 2 * _MOST_GUESSES], *same[:_MOST_GUESSES]])[:_MOST_GUESSES]

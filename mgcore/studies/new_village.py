"""A project for a village, from the little that a newcomer knows. It inherits nothing from any example."""

from collections.abc import Mapping
from typing import Any

from mgcore import words, zones
from mgcore.errors import InputError
from mgcore.geography import rates, towns
from mgcore.geography.borders import country_code
from mgcore.geography.coordinates import written
from mgcore.geography.places import Place
from mgcore.language import advice, joined, msg
from mgcore.project import Project, bundled, keys, with_values
from mgcore.project.fields import USER_VALUE
from mgcore.project.place import MIDDLE_OF_VIEW, POSITION_KEYS
from mgcore.project.schema import FORMAT_VERSION
from mgcore.project.validate import validate
from mgcore.readers.download import download_weather, name_of
from mgcore.readers.tables.series import changes_for

MOST_HOMES = 1_000_000


def split_homes(homes: int) -> dict[str, int]:
    richer = {kind: int(share * homes + 0.5) for kind, share in bundled.customers()["share_of_homes"].items()}
    return richer | {"household_low": homes - sum(richer.values())}


def usual_others(homes: int) -> dict[str, int]:
    """The shops, mills and so on that a village of so many homes might have."""
    return {kind: int(homes / each + 0.5) for kind, each in bundled.customers()["homes_for_each"].items()}


def require_land(latitude: float, longitude: float) -> None:
    if not zones.at_sea(latitude, longitude):
        return
    rivals = [(-latitude, longitude), (latitude, -longitude), (-latitude, -longitude), (longitude, latitude)]
    ashore = [
        msg("{position} is in {country}.", position=written(*place), country=words.country(code))
        for place in dict.fromkeys(rivals)
        if abs(place[0]) <= 90 and (code := country_code(*place))
    ]
    at_sea = msg("{position} is in the open sea.", position=written(latitude, longitude))
    raise InputError(joined(at_sea, advice("Check the signs and the order of the coordinates."), *ashore))


def with_place_source(project: Project, place: Place) -> Project:
    """The project, saying where its coordinates are from if they are not simply the user's."""
    if place.kind == "given" or (project.site.latitude, project.site.longitude) != place[:2]:
        return project
    source, town = MIDDLE_OF_VIEW, towns.full_name(place.town) if place.town else ""
    if place.kind == "town":  # `position_note` needs this source to start with TOWNS_POSITION
        source = msg("assumed: the position of the town {town} ({credit})", town=town, credit=towns.CREDIT)
    elif place.kind == "short code":
        source = msg("a short plus code, read near {town} ({credit})", town=town, credit=towns.CREDIT)
    return with_values(project, {"sources": project.sources | dict.fromkeys(POSITION_KEYS, source)})


def suggested_rate(currency: str) -> rates.Rate:
    if (rate := rates.bundled_rate(currency)) is None:
        raise InputError(
            joined(
                msg("mgcore has no exchange rate for {currency}.", currency=currency),
                advice("Give how many {currency} buy one US dollar.", currency=currency),
            )
        )
    return rate


def new_project(
    name: str,
    latitude: float,
    longitude: float,
    homes: int,
    shops: int | None = None,
    usual_mix: bool = False,
    settings: Mapping[str, Any] | None = None,
) -> Project:
    """A project in the newest format, on the offline weather estimate.

    `usual_mix` adds the other customers that such a village might have. `settings` are applied last, and a
    currency among them gets the bundled exchange rate unless they give one.
    """
    settings = dict(settings or {})
    if isinstance(homes, bool) or not (isinstance(homes, int | float) and 0 <= homes <= MOST_HOMES and homes % 1 == 0):
        raise InputError(
            msg(
                "The number of homes must be a whole number from 0 to {most}. It is {value}.",
                most=words.fixed(MOST_HOMES),
                value=str(homes),
            )
        )
    split, others = split_homes(int(homes)), usual_others(int(homes)) if usual_mix else {}
    sources = {f"load.customers.{kind}": msg("assumed: a usual share of the homes") for kind in split}
    sources |= {f"load.customers.{kind}": msg("assumed: usual for this many homes") for kind in others}
    if shops is not None:
        settings = {"load.customers.small_shop": shops} | settings
    project = started_project(name, latitude, longitude, {"load": {"customers": split | others}}, sources, settings)
    if project.load.source == "village" and not any(count for _, count in project.load.customers):
        raise InputError(msg("The village has no customers. Give its number of homes."))
    return project


def started_project(
    name: str,
    latitude: float,
    longitude: float,
    tables: dict[str, Any],
    sources: dict[str, str],
    settings: dict[str, Any],
) -> Project:
    """A project from `tables` of assumed values with their `sources`, and then the user's own `settings`."""
    settings, sources = dict(settings), dict(sources)
    currency = settings.get("finance.currency", "USD")
    if currency != "USD" and isinstance(currency, str) and settings.get("finance.exchange_rate") is None:
        suggested = suggested_rate(currency)
        settings["finance.exchange_rate"] = suggested.per_dollar
        sources["finance.exchange_rate"] = msg("assumed: {source}", source=suggested.source)
    tables = tables | {"site": {"latitude": latitude, "longitude": longitude}}
    project = validate({"format_version": FORMAT_VERSION, "name": name, "sources": sources, **tables})
    require_land(latitude, longitude)
    project = with_values(project, settings)
    # A typed value is the user's even where it happens to equal the default.
    typed = [key for key in settings if key in keys.specs() and not keys.is_bookkeeping(key)]
    claimed = {key: USER_VALUE for key in typed if keys.source_of(project, key) not in ("", USER_VALUE)}
    rate = {key: source for key, source in sources.items() if key == "finance.exchange_rate"}
    return with_values(project, {"sources": project.sources | claimed | rate})


def with_downloaded_weather(project: Project) -> tuple[Project, str]:
    """The project on PVGIS's weather. If that fails it is unchanged, and the text says why."""
    try:
        reading = download_weather(project.site, "pvgis", every_year=project.weather.every_year)
        changes = changes_for(project, "weather", name_of("pvgis", reading), reading)
        # The service's wind is a model's, and too coarse to choose a turbine by.
        return with_values(project, changes | {"wind.enabled": False}), ""
    except InputError as error:
        return project, joined(msg("The weather was not downloaded, so a rough offline estimate is used."), str(error))

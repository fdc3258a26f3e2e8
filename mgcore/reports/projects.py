"""A project's place and customers, and what an upgrade changed, in words."""

import pandas as pd

from mgcore import words
from mgcore.geography import towns
from mgcore.geography.borders import country_code
from mgcore.geography.coordinates import written
from mgcore.geography.places import Place
from mgcore.hours import DAYS
from mgcore.inputs.demand import daily_kwh
from mgcore.language import advice, joined, msg, say, tr, worded
from mgcore.project import Project, bundled, keys
from mgcore.project.schema import FORMAT_VERSION
from mgcore.project.site import Load, Site
from mgcore.project.upgrade import changed_keys
from mgcore.reports.labels import input_figure
from mgcore.reports.tables import input_text


def place(site: Site) -> str:
    """'13.2° S, 31.4° E in Zambia, 586 m above sea level, UTC+2'."""
    values = {
        "position": written(site.latitude, site.longitude),
        "elevation": words.amount(site.elevation_m, "m"),
        "zone": f"UTC{site.clock_offset_h:+g}",
    }
    if country := words.country(country_code(site.latitude, site.longitude)):
        return tr("{position} in {country}, {elevation} above sea level, {zone}", country=country, **values)
    return tr("{position} at sea, {elevation} above sea level, {zone}", **values)


def about_position(found: Place) -> str:
    """What a user should check about a place that they did not give as coordinates."""
    town = towns.full_name(found.town) if found.town else ""
    return {
        "given": "",
        "town": joined(
            msg("This is the position of the town {town} ({credit}).", town=town, credit=towns.CREDIT),
            advice("Replace it later with the village's own coordinates."),
        ),
        "view": joined(
            msg(
                "This address has no pin, so this is only the middle of the map's view. It may be far from the village."
            ),
            advice("Put a pin on the village, and copy the address again."),
        ),
        "short code": msg(
            "This short plus code was read near {town} ({credit}). "
            "The result is right only if the place is within 50 km of that town.",
            town=town,
            credit=towns.CREDIT,
        ),
    }[found.kind]


def stands_for(kind: str, kwh_a_day: float | None = None) -> str:
    """'Two lamps, a radio and phone charging: 3.2 kWh per month'. Only a default energy has such a description."""
    about, metered_kwh = bundled.customers(), getattr(keys.default_project(FORMAT_VERSION).load.daily_kwh, kind)
    if kwh_a_day is None:
        picture, kwh_a_day = about["about"][kind], daily_kwh(Load(), kind)
    else:
        picture = about["about_as_metered"][kind] if kwh_a_day == metered_kwh else msg("The project's own figure")
    return tr("{use}: {energy} per month", use=say(picture), energy=words.amount(kwh_a_day * DAYS / 12, "kWh", 2))


def customers(load: Load) -> pd.DataFrame:
    rows = [
        (say(keys.spec_of(f"load.customers.{kind}").label), count, stands_for(kind, getattr(load.daily_kwh, kind)))
        for kind, count in load.customers
        if count and load.source == "village"
    ]
    return pd.DataFrame(rows, columns=[tr("Customers"), tr("Number"), tr("Use per customer")])


def changes(before: Project, after: Project) -> pd.DataFrame:
    def text(project: Project, key: str) -> str:
        is_number = keys.spec_of(key).kind in ("number", "integer") and keys.value_of(project, key) is not None
        return f"{worded(input_text(project, key))} {words.unit(keys.unit_of(project, key)) * is_number}".strip()

    rows = [
        (key, worded(input_figure(key).label), text(before, key), text(after, key))
        for key in changed_keys(before, after)
    ]
    return pd.DataFrame(rows, columns=[tr("Key"), tr("Input"), tr("Before"), tr("Now")])

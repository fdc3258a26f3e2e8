"""Money that looks like a mistake: a rate below zero, or a price in the wrong currency."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from mgcore import words
from mgcore.geography import rates
from mgcore.language import advice, deferred, joined, msg
from mgcore.project import Project, keys
from mgcore.project.defaults import Defaults
from mgcore.project.fields import ASSUMED
from mgcore.project.parts import PARTS
from mgcore.project.schema import FORMAT_VERSION

FAR_OFF = 10
RATE_FAR_OFF = 5  # some currencies do halve in a year
RATE_KEY = "finance.exchange_rate"
_OTHER_PRICES = (
    "funding.tariff",
    "funding.distribution_per_connection",
    "funding.meter_per_connection",
    "grid.price_per_kwh",
)


def about_rate(currency: str, rate: rates.Rate) -> str:
    """What to say wherever a bundled rate is used."""
    assumed = msg(
        "The exchange rate is assumed to be {rate} for one US dollar ({source}).",
        rate=words.amount(rate.per_dollar, currency),
        source=deferred(rate.source),
    )
    if not rate.may_be_far_off:
        return assumed
    return joined(
        assumed,
        msg("This official rate may be far from the market rate, and every default price depends on it."),
        advice("Give the rate that you really pay."),
    )


def assumed_rate(project: Project) -> rates.Rate | None:
    """The project's rate if it is a bundled one, with the source and date that it had when it was taken."""
    kind, _, source = project.sources.get(RATE_KEY, "").partition(": ")
    known = rates.bundled_rate(project.finance.currency)
    if known and kind == ASSUMED and source:
        return known._replace(per_dollar=project.finance.exchange_rate, source=source)
    return None


def _rate_warnings(project: Project) -> Iterator[str]:
    currency, rate = project.finance.currency, project.finance.exchange_rate
    known, assumed = rates.bundled_rate(currency), assumed_rate(project)
    if assumed and assumed.may_be_far_off:
        yield about_rate(currency, assumed)
    elif not known or known.may_be_far_off:  # there is nothing sound to compare with, so the user is believed
        if rate == 1 and rates.is_a_code(currency):
            yield joined(
                msg(
                    "No exchange rate was given for {currency}, so the default prices are still in US dollars.",
                    currency=currency,
                ),
                advice("Give how many {currency} buy one US dollar.", currency=currency),
            )
    elif not 1 / RATE_FAR_OFF <= rate / known.per_dollar <= RATE_FAR_OFF:
        yield msg(
            "The exchange rate is {rate} for one US dollar, but the published rate is {published} ({source}). "
            "Every default price depends on the exchange rate.",
            rate=words.amount(rate, currency),
            published=words.short(known.per_dollar),
            source=deferred(known.source),
        )


def money_warnings(project: Project) -> Iterator[str]:
    finance = project.finance
    if finance.real_rate < -1e-9:
        yield joined(
            msg(
                "The real discount rate is −{rate}. With a rate below zero, future money is worth more than money "
                "today, and the cost of generation has little meaning.",
                rate=words.percent(-finance.real_rate, 0),
            ),
            advice("Check the discount rate.")
            if finance.rate_is_real
            else advice("Check that the discount rate is above inflation."),
        )
    yield from _rate_warnings(project)
    for key, dollars in _usual_dollars(project):
        price, rate = keys.value_of(project, key), finance.exchange_rate
        low, high = rate * min(dollars), rate * max(dollars)
        if price and not low / FAR_OFF <= price <= high * FAR_OFF:  # what is free is so on purpose
            least, most = words.short(low), words.short(high)
            values = {
                "label": keys.spec_of(key).label,
                "price": words.amount(price, keys.unit_of(project, key)),
                "usual": least if least == most else msg("{low} to {high}", low=least, high=most),
            }
            yield joined(
                msg("“{label}” is {price}, which is less than a tenth of the usual price ({usual}).", **values)
                if price < low
                else msg("“{label}” is {price}, which is over ten times the usual price ({usual}).", **values),
                advice("Check the currency of this price, and the exchange rate."),
            )


def _usual_dollars(project: Project) -> Iterator[tuple[str, list[float]]]:
    """The main prices, each with those that are bundled for it."""
    for part in (part for part in PARTS if part.entry and project.allows(part.name)):
        entries = _bundled_entries(part.name)
        yield f"{part.name}.{part.price_key}", [entry[part.price_key] for entry in entries]
        if fuels := [entry["fuel_price"] for entry in entries if entry.get("fuel_unit") == project.generator.fuel_unit]:
            yield "generator.fuel_price", fuels
    for key in _OTHER_PRICES:
        yield key, [keys.value_of(keys.default_project(FORMAT_VERSION), key)]


@cache
def _bundled_entries(part: str) -> list[dict[str, Any]]:
    bundled = Defaults(FORMAT_VERSION)
    return [bundled.listed(part, name) for name in bundled.products(part)]

"""Numbers, dates and names as the reader's language writes them. Everything that is shown is formatted here."""

import datetime as dt
import math
import re
from collections.abc import Iterable, Sequence
from itertools import groupby

from mgcore.language import ENGLISH, LANGUAGES, current, msg, tr, tr_n, worded
from mgcore.language.catalogues import NO_BREAK
from mgcore.language.choice import local_digits
from mgcore.language.messages import follows_the_language, local_unit

NOT_DEFINED = msg("not defined")
# The words that may stand in a unit, between slashes. Symbols such as kWh are the same in every language.
UNIT_WORDS = (
    msg("year", context="unit"),
    msg("month", context="unit"),
    msg("week", context="unit"),
    msg("day", context="unit"),
    msg("hour", context="unit"),
    msg("cycles", context="unit"),
    msg("connection", context="unit"),
    msg("customer", context="unit"),
    msg("home", context="unit"),
    msg("person", context="unit"),
)
_A_COMMON_YEAR = 2018


def _significant(value: float, digits: int) -> str:
    if abs(value) < 1e-9:
        return "0"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    return f"{round(float(value), decimals + 4):,.{decimals}f}"  # a solver's noise must not decide how a half rounds


def _short(value: float, digits: int = 3) -> str:
    if not math.isfinite(value):
        return worded(NOT_DEFINED)
    text = _significant(value, digits)
    return local_digits(text.rstrip("0").rstrip(".") if "." in text else text)


def _with_unit(figure: str, symbols: str) -> str:
    return f"{figure}{' ' if current() == ENGLISH or not symbols else NO_BREAK}{local_unit(symbols)}"


@follows_the_language
def number(value: float, digits: int = 3) -> str:
    """At least `digits` significant digits, with thousands separators and no exponent."""
    return local_digits(_significant(value, digits)) if math.isfinite(value) else worded(NOT_DEFINED)


@follows_the_language
def short(value: float, digits: int = 3) -> str:
    """Like `number`, without zeros at the end of the decimals."""
    return _short(value, digits)


@follows_the_language
def fixed(value: float, decimals: int = 0, signed: bool = False) -> str:
    """With exactly so many decimals, and thousands separators. With `signed`, a plus is written too."""
    return local_digits(f"{value:{'+' * signed},.{decimals}f}") if math.isfinite(value) else worded(NOT_DEFINED)


@follows_the_language
def roughly(value: float) -> str:
    """To two significant digits, as in '14,000'."""
    return _short(float(f"{value:.2g}"))


@follows_the_language
def unit(symbols: str) -> str:
    """A unit such as 'kWh/year', with its words translated."""
    return local_unit(symbols)


@follows_the_language
def amount(value: float, unit: str, digits: int = 3) -> str:
    """A quantity with its unit."""
    return _with_unit(_short(value, digits), unit) if math.isfinite(value) else worded(NOT_DEFINED)


@follows_the_language
def rounded(value: float) -> str:
    """A large sum to three significant digits, as in '324,000' and '182 million'."""
    value = float(f"{value:.3g}")
    if not 1e6 <= abs(value) < math.inf:
        return _short(value)
    if abs(value) >= 1e12:
        return tr_n("{n} trillion", "{n} trillion", value / 1e12)
    if abs(value) >= 1e9:
        return tr_n("{n} billion", "{n} billion", value / 1e9)
    return tr_n("{n} million", "{n} million", value / 1e6)


@follows_the_language
def money(value: float, currency: str) -> str:
    """A sum for a sentence, such as '182 million XOF'. Tables keep the exact figure."""
    if not math.isfinite(value):
        return worded(NOT_DEFINED)
    if abs(float(f"{value:.3g}")) < 1e6:
        return _with_unit(rounded(value), currency)
    return tr("{millions} {currency}", context="money", millions=rounded(value), currency=currency)


@follows_the_language
def price(value: float, currency: str, per: str = "kWh") -> str:
    """A unit price, such as '0.198 USD/kWh'."""
    return _with_unit(number(value), f"{currency}/{per}") if math.isfinite(value) else worded(NOT_DEFINED)


@follows_the_language
def percent(fraction: float, decimals: int = 1) -> str:
    """A share in per cent. A share that is not quite none, or not quite all, never rounds to it."""
    if not math.isfinite(fraction):
        return worded(NOT_DEFINED)
    gap = min(abs(fraction), abs(1 - fraction))
    if gap <= 1e-9:
        return _with_unit(str(abs(round(100 * fraction))), "%")
    decimals = max(decimals, -math.floor(math.log10(200 * gap)))
    return _with_unit(local_digits(f"{100 * fraction:,.{decimals}f}"), "%")


@follows_the_language
def saving(before: float, after: float, currency: str) -> str:
    """'3,210 USD (3 %)'."""
    return f"{amount(before - after, currency)} ({percent(1 - after / (before or 1), 0)})"


@follows_the_language
def listing(items: Sequence[str], last: str = "and") -> str:
    """'a', 'a and b', 'a, b and c'. `last` may also be "or", or "" for commas alone."""
    texts = [worded(item) for item in items]
    if len(texts) < 2 or not last:
        return ", ".join(texts)
    others = ", ".join(texts[:-1])
    if last == "or":
        return tr("{others} or {last}", others=others, last=texts[-1])
    if re.match("h?[ií][^aeo]", texts[-1], re.IGNORECASE):  # Spanish has another word before this sound
        return tr("{others} and {last}", context="before the sound i", others=others, last=texts[-1])
    return tr("{others} and {last}", others=others, last=texts[-1])


@follows_the_language
def sentence_case(text: str) -> str:
    """The text with a capital first, and the rest as it was."""
    text = worded(text)
    return text[:1].upper() + text[1:]


@follows_the_language
def lower_first(text: str) -> str:
    """A label as it reads in a list. One that starts with an abbreviation stays."""
    text = worded(text)
    return text[:1].lower() + text[1:] if not text[1:2].isupper() else text


@follows_the_language
def labelled(label: str, value: str) -> str:
    """'Label: value', with the language's own spacing."""
    return tr("{label}: {value}", label=label, value=value)


@follows_the_language
def heading(label: str, symbols: str) -> str:
    """'Label (unit)', for a column, an axis or a field."""
    return f"{worded(label)} ({local_unit(symbols)})" if symbols else worded(label)


def cell(value: object) -> str:
    """A table's cell. A missing number is a dash."""
    if isinstance(value, float):
        return "–" if math.isnan(value) else _short(value, 4 if 0.1 <= abs(value) < 1 else 3)
    if isinstance(value, tuple | list):
        return " ".join(map(cell, value))
    return "" if value is None else worded(value) if isinstance(value, str) else str(value)


def clock_spans(flags: Iterable[bool]) -> list[str]:
    """The spells of a day in which a flag is set, each as 'from 18:00 to 21:00'."""
    spells = [[hour for hour, _ in hours] for flag, hours in groupby(enumerate(flags), lambda item: item[1]) if flag]
    return [msg("from {start} to {end}", start=f"{each[0]:02d}:00", end=f"{each[-1] + 1:02d}:00") for each in spells]


def _dated(day: dt.date, pattern: str) -> str:
    from babel.dates import format_date

    return format_date(day, pattern, LANGUAGES[current()].locale)


@follows_the_language
def month(index: int, in_full: bool = False) -> str:
    """A month, counted from 0, as 'Mar' or 'March'."""
    return _dated(dt.date(_A_COMMON_YEAR, index + 1, 1), "LLLL" if in_full else "LLL").rstrip(".")


def months() -> list[str]:
    """The twelve short names."""
    return [month(index) for index in range(12)]


@follows_the_language
def day_of_year(day: int) -> str:
    """A day of a year of 365 days, counted from 1, as '5 Mar'."""
    found = dt.date(_A_COMMON_YEAR, 1, 1) + dt.timedelta(int(day) - 1)
    return f"{found.day} {month(found.month - 1)}"


@follows_the_language
def date(day: dt.date) -> str:
    """'5 March 2026'."""
    return _dated(day, "d MMMM y" if current() == ENGLISH else "long")


@follows_the_language
def country(code: str) -> str:
    """A country's name, from its two letters. It is empty for an unknown code."""
    from babel import Locale

    return Locale.parse(LANGUAGES[current()].locale).territories.get(code, "")

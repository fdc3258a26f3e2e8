"""Numbers that a user types, as their language writes them."""

import math
import re

from mgcore.language.choice import local_digits
from mgcore.language.messages import WordedError, msg


def as_typed(value: float | None) -> str:
    """A number as a field shows it, with all its digits."""
    return "" if value is None or math.isnan(value) else local_digits(f"{value:,.12g}")


def number_in(text: str) -> float | None:
    """The number in a field of a language that writes a decimal comma, or None if the field is empty.

    A decimal point is accepted too, since Mexico and Central America write one. Where a point may separate thousands
    just as well, the entry is refused with a ValueError that says so.
    """
    digits = re.sub(r"\s", "", text).replace("−", "-")
    if not digits:
        return None
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}\.\d{3}", digits):
        raise WordedError(
            msg(
                '"{typed}" can be read in two ways. Type {whole}, or type {decimal}.',
                typed=text,
                whole=digits.replace(".", ""),
                decimal=digits.replace(".", ","),
            )
        )
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?", digits):
        digits = digits.replace(".", "")
    if not re.fullmatch(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d\d?)?", digits, re.IGNORECASE):
        raise WordedError(msg('"{typed}" is not a number.', typed=text))
    return float(digits.replace(",", "."))

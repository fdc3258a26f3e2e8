"""Plus codes, by the specification of Open Location Code. Its makers' library has no wheel."""

import re

from mgcore.errors import InputError
from mgcore.language import msg

_DIGITS = "23456789CFGHJMPQRVWX"
_FULL = 8  # digits before the plus sign
_CODE = re.compile(rf"(?i)(?<![\w.+])((?:[{_DIGITS}]{{2}}){{1,4}}(?:00){{0,3}}\+[{_DIGITS}]{{0,7}})(?![\w+]|\.\d)")


def split_code(text: str) -> tuple[str, str] | None:
    """The plus code in the text, and the words around it."""
    found = _CODE.search(text)
    if not found:
        return None
    code, rest = found[1].upper(), f"{text[: found.start()]} {text[found.end() :]}".strip(" ,;()")
    # Digits alone, as in 23+45, are more likely two angles.
    return (code, rest) if re.search(r"[^\W\d]", text) or is_full(code) else None


def is_full(code: str) -> bool:
    return code.index("+") == _FULL


def _cell(digits: str) -> tuple[float, float, float]:
    """The middle of the cell, in degrees from the South Pole and from 180° W; and the cell's height."""
    values = [_DIGITS.index(digit) for digit in digits]
    north, east, height, width = 0.0, 0.0, 400.0, 400.0
    pairs = [(row, column, 20, 20) for row, column in zip(values[:10:2], values[1:10:2], strict=True)]
    for row, column, rows, columns in pairs + [(*divmod(value, 4), 5, 4) for value in values[10:]]:
        height, width = height / rows, width / columns
        north, east = north + row * height, east + column * width
    return north + height / 2, east + width / 2, height


def check(code: str) -> None:
    before, _, after = code.partition("+")
    beyond_the_globe = is_full(code) and (_DIGITS.index(code[0]) > 8 or _DIGITS.index(code[1]) > 17)
    if len(before) > _FULL or len(after) == 1 or beyond_the_globe or ("0" in before and (after or not is_full(code))):
        raise InputError(msg('"{code}" is not a valid plus code. Check each letter and digit.', code=code))
    if len(before.rstrip("0")) < 4:
        raise InputError(
            msg('The plus code "{code}" is too short to identify the place. Copy the whole code.', code=code)
        )


def centre(code: str) -> tuple[float, float]:
    """The latitude and longitude of the middle of a full code's cell."""
    north, east, _ = _cell(code.replace("+", "").rstrip("0"))
    return north - 90, east - 180


def centre_near(code: str, latitude: float, longitude: float) -> tuple[float, float]:
    """A short code repeats, usually each degree. This is the repeat that is nearest to the given place."""
    lacking = _FULL - code.index("+")
    north, east, _ = _cell(_DIGITS[0] * lacking + code.replace("+", ""))
    repeat_deg = _cell(_DIGITS[0] * lacking)[2]
    north += repeat_deg * round((latitude + 90 - north) / repeat_deg)
    east += repeat_deg * round((longitude + 180 - east) / repeat_deg)
    return north - 90 - repeat_deg * ((north > 180) - (north < 0)), east % 360 - 180

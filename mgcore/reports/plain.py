"""Messages for people who have never seen a project file: an input goes by its label, not its key.

Only keys and punctuation are read, so this works in every language.
"""

import re

from mgcore import words
from mgcore.language import ENGLISH, current, msg, say, tr, without_advice
from mgcore.language.choice import local_digits
from mgcore.project import keys
from mgcore.project.fields import FRACTION
from mgcore.reports.labels import input_figure

_KEY = r"[a-z_]+(?:\.[a-z_0-9]+)+"
_NUMBER = r"-?\d+(?:[.,]\d+)?(?:e-\d+)?"
_TABLES = {"load.customers": msg("Number of customers"), "sizing.weights": msg("Weights of the objectives")}
_SWITCH = {"true": msg("on", context="switch"), "false": msg("off", context="switch")}


def _as_its_field_shows_it(found: re.Match[str]) -> str:
    key, between, value = found.groups()
    if key not in keys.specs():
        return found[0]
    if keys.spec_of(key).unit == FRACTION:
        return key + between + words.amount(100 * float(value.replace(",", ".")), "%", 6)
    return found[0] if current() == ENGLISH or "," in value else key + between + local_digits(value)


def _aside(found: re.Match[str]) -> str:
    if found[1] not in keys.specs():
        return found[0]
    return f" ({found[2]})" if found[2] else ""


def _named(found: re.Match[str]) -> str:
    key, brackets, switch = found.groups("")
    if key not in keys.specs():
        return found[0].replace(key, tr("“{label}”", label=_TABLES[key]), 1) if key in _TABLES else found[0]
    kept = "" if brackets == f" ({say(keys.spec_of(key).label)})" else brackets
    return tr("“{label}”", label=input_figure(key).label) + kept + (f" = {say(_SWITCH[switch])}" if switch else "")


def without_keys(message: str) -> str:
    """Word a message of our own. 'Raise sizing.max_unmet' becomes 'Raise “Maximum unmet demand”'."""
    text = re.sub(rf"--[a-z-]+ \([^()]*?({_KEY})[^()]*\)", r"\1", say(message))
    text = re.sub(rf"({_KEY})( = | \()({_NUMBER})(?![\d:]|[.,]\d|\s%)", _as_its_field_shows_it, text)
    text = re.sub(rf" \(({_KEY})(?:(?:,| =) ([^()]*))?\)", _aside, text)
    return re.sub(rf"(?<![\w.\"])(?<!«\s)({_KEY})( \((?:[^()]|\([^()]*\))*\))?(?: = (true|false))?", _named, text)


def for_a_reader(warning: str) -> str:
    """What was found, without the advice: a funder cannot change the project."""
    return without_keys(without_advice(warning))

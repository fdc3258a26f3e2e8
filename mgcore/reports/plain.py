"""Messages for people who have never seen a project file: an input goes by its label, not its key."""

import re

from mgcore.project import keys
from mgcore.reports.labels import input_figure

_KEY = r"[a-z_]+(?:\.[a-z_0-9]+)+"
_TABLES = {"load.customers": "the counts of customers", "sizing.weights": "your aims"}


def without_keys(message: str) -> str:
    """'Raise sizing.max_unmet' becomes 'Raise “Most unmet demand allowed”'. Other text stays as it is."""

    def aside(found: re.Match[str]) -> str:
        if found[1] not in keys.specs():
            return found[0]
        return f" ({found[2]})" if found[2] else ""

    def named(found: re.Match[str]) -> str:
        key, label, value = found.groups("")
        if key not in keys.specs():
            return found[0].replace(key, _TABLES.get(key, key), 1)
        name = input_figure(key).label
        kept = label * (label != f" ({keys.spec_of(key).label})")
        return f"“{name}”{kept}" + {" = true": " to on", " = false": " to off"}.get(value, "")

    message = re.sub(rf" \(({_KEY})(?:(?:,| =) ([^()]*))?\)", aside, message)
    return re.sub(rf"(?<![\w.\"])({_KEY})( \((?:[^()]|\([^()]*\))*\))?( = (?:true|false))?", named, message)

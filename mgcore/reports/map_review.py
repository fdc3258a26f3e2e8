"""What was taken as what on a map, in sentences and as a table."""

import pandas as pd

from mgcore import words
from mgcore.language import msg, say, tr
from mgcore.readers.maps.groups import ROLE_NAMES, VillageMap
from mgcore.readers.maps.meaning import LINE, OUTLINE, POINT, ROLES
from mgcore.readers.tables.reading import Reading

_FORMS = {
    POINT: msg("Points", context="shapes on a map"),
    OUTLINE: msg("Outlines", context="shapes on a map"),
    LINE: msg("Lines", context="shapes on a map"),
}


def counted(form: str, count: int) -> str:
    return words.labelled(_FORMS[form], words.fixed(count))


def label(words_in_file: str) -> str:
    return {"": tr("No name"), "…": tr("Other names")}.get(words_in_file, words_in_file)


def verdict(village: VillageMap, customers: int | None) -> str:
    """`customers` is None for a file of roads."""
    roles = pd.Series(village.roles)
    roads, obstacles = roles.isin(["road", "bridge"]).sum(), (roles == "obstacle").sum()
    unused = roles.isin(["pole", "line", "other"]).sum()
    sentences = (
        tr("Check that the map was read correctly."),
        *[tr("Customers: {count}.", count=words.fixed(customers or 0))] * (customers is not None),
        *[tr("Roads: {count}.", count=words.fixed(roads))] * bool(roads),
        *[tr("Obstacles: {count}.", count=words.fixed(obstacles))] * bool(obstacles),
        *[tr("Shapes not used: {count}.", count=words.fixed(unused))] * bool(unused),
    )
    return " ".join(sentences)


def tables(reading: Reading) -> list[pd.DataFrame]:
    """The customers in a file of buildings, and then its groups."""
    figures = reading.figures
    rows = [
        (tr("Customers"), words.fixed(figures["count"] or 0)),
        *((say(ROLES[ROLE_NAMES[name]]), words.fixed(count)) for name, count in (reading.kinds or {}).items()),
        (tr("Centre of the village"), f"{figures['latitude']:.5f}, {figures['longitude']:.5f}"),
    ]
    groups = [
        (
            str(number),
            label(each["label"]),
            counted(each["form"], each["count"]),
            each["taken_as"],  # as it is typed after --take
            tr("Unclear") if each["unclear"] else "",
        )
        for number, each in enumerate(reading.groups or (), 1)
    ]
    return [
        pd.DataFrame(rows, columns=[tr("What"), tr("Understood")]),
        pd.DataFrame(groups, columns=[tr("Group"), tr("In the file"), tr("Shapes"), tr("Taken as"), tr("Doubt")]),
    ]

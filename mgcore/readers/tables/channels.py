"""The meters, registers and columns of a log that add up to its demand."""

import re
from typing import NamedTuple

import numpy as np

from mgcore.hours import Array
from mgcore.language import msg
from mgcore.readers.tables import counters, meters, turns, units
from mgcore.readers.tables.asking import Asker, quoted
from mgcore.readers.tables.labels import Labels
from mgcore.readers.tables.load_columns import Dialect, demand_columns, values_of
from mgcore.readers.tables.sheet import Sheet

_MOST_LEFT_OUT = 24


class Channel(NamedTuple):
    """One meter's rows of one column."""

    name: str
    place: int
    rows: np.ndarray
    values: Array
    unit: str


def channels_of(sheet: Sheet, labels: Labels, dialect: Dialect, roles: dict[int, str], asker: Asker) -> list[Channel]:
    told, marked = ([at for at, role in roles.items() if role == name] for name in ("meter", "demand"))
    others, by_meter = meters.meters_of(sheet, labels, told) if labels.dated else ([], {})
    registers = [] if by_meter else meters.registers_of(sheet, others)
    by_meter = by_meter or next((each for each in registers if meters.picked(each, asker)), {})
    places = marked or demand_columns(sheet, [*labels.places, *others], dialect, list(by_meter), asker)
    in_turn = (
        {} if by_meter or not registers else _running_registers(sheet, labels, registers, places[0], dialect, asker)
    )
    unit_column = next(
        (at for at, name in enumerate(sheet.headings) if re.fullmatch("units?|uom|unite|unidade?", units.plain(name))),
        None,
    )
    by_meter = by_meter or in_turn or {"": np.arange(len(sheet.cells))}
    own_unit = {
        name: "" if unit_column is None else sheet.cells[unit_column].iat[rows[0]] for name, rows in by_meter.items()
    }
    # A meter of gas or of reactive power may be known by its unit alone.
    shown = {
        name if units.load_unit(unit) or unit in name else f"{name} ({unit})": name for name, unit in own_unit.items()
    }
    channels = []
    for place in places:
        values, unit = values_of(sheet, place, dialect, asker)
        for name in (
            [shown[each] for each in meters.chosen(list(shown), asker, bool(in_turn))] if len(shown) > 1 else by_meter
        ):
            rows, label = by_meter[name], name or str(sheet.column(place).name)
            channels.append(Channel(label, place, rows, values[rows], own_unit[name] or unit))
    if meters.wanted_names(asker):
        channels += _idle_partners(sheet, labels, channels, by_meter, asker)
    # The user's unit answers for those that have none. It overrules the file only if all have one.
    overruled = asker.options.unit and all(each.unit for each in channels)
    return [each._replace(unit=asker.options.unit or "") if overruled or not each.unit else each for each in channels]


def _running_registers(
    sheet: Sheet, labels: Labels, registers: list[dict[str, np.ndarray]], place: int, dialect: Dialect, asker: Asker
) -> dict[str, np.ndarray]:
    """Each register's rows, if a column switches between their running totals. Other values need no splitting."""
    values = values_of(sheet, place, dialect, asker)[0]

    def falls(rows: np.ndarray) -> int:
        return int((np.diff(values[rows][counters.in_order(labels.seconds[rows], values[rows])]) < 0).sum())

    for each in registers:
        running = all(counters.kind_of_total(labels.seconds[rows], values[rows]) == "running" for rows in each.values())
        if running and falls(np.arange(len(values))) > 2 + 2 * sum(map(falls, each.values())):
            return each
    return {}


def _idle_partners(
    sheet: Sheet, labels: Labels, channels: list[Channel], by_meter: dict[str, np.ndarray], asker: Asker
) -> list[Channel]:
    """Registers that were left out but take turns with those chosen, as zeros: their hours are then no gaps."""
    first, names, places = channels[0], {each.name for each in channels}, {each.place for each in channels}
    if len(by_meter) > 1:
        left = [(name, rows, first.place) for name, rows in by_meter.items() if name not in names]
    else:
        left = [(sheet.headings[at], first.rows, at) for at in sheet.cells if at not in (*places, *labels.places)]
    if not 0 < len(left) <= _MOST_LEFT_OUT or len(channels) > _MOST_LEFT_OUT:
        return []
    zeros = [
        first._replace(
            name=name, rows=rows, values=np.where(sheet.cells[at].iloc[rows].str.contains(r"\d"), 0.0, np.nan)
        )
        for name, rows, at in left
        if meters.could_be_demand(name)
    ]
    seconds = np.unique(labels.seconds)
    heard = (np.isin(seconds, labels.seconds[each.rows][~np.isnan(each.values)]) for each in (*channels, *zeros))
    idle = turns.idle_times(heard)
    partners = [each for at, each in enumerate(zeros, len(channels)) if at in idle]
    if not partners or min(idle) >= len(channels):
        return []
    asker.notes.append(
        msg(
            "These meters or columns record in turn with those that were chosen, but were left out, so a part of the "
            "demand may be missing: {names}.",
            names=", ".join(quoted(each.name for each in partners)),
        )
    )
    return partners

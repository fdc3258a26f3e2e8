"""For a table that is not recognised: the user says what each column is, and it gets a heading that is known."""

from collections.abc import Callable
from typing import NamedTuple

from mgcore.errors import InputError, suggestion
from mgcore.language import joined, msg
from mgcore.readers.tables import units
from mgcore.readers.tables.asking import Asker
from mgcore.readers.tables.sheet import Sheet, named_column


class Role(NamedTuple):
    label: str
    heading: str
    table: str = ""  # empty for all
    units: tuple[str, ...] = ()


_LIGHT, _SPEED = (
    ("W/m2", "kW/m2", "Wh/m2", "kWh/m2", "kJ/m2", "MJ/m2", "J/m2", "J/cm2", "kWh/m2/day", "MJ/m2/day"),
    ("m/s", "km/h", "knots", "mph"),
)
ROLES = {
    "ignore": Role(msg("Not used"), ""),
    "time": Role(msg("Date, time of day, or both"), "time"),
    "year": Role(msg("Year"), "year"),
    "month": Role(msg("Month"), "month"),
    "day": Role(msg("Day"), "day"),
    "hour": Role(msg("Hour"), "hour"),
    "minute": Role(msg("Minute"), "minute"),
    "meter": Role(msg("Meter name or number"), "meter", "load"),
    "demand": Role(msg("Demand"), "demand", "load", (*units.OF_DEMAND, "MJ")),
    "sunlight": Role(msg("Sunlight on the ground"), "ghi", "weather", _LIGHT),
    "panels": Role(msg("Sunlight on the panels"), "poa", "weather", _LIGHT),
    "beam-normal": Role(msg("Direct sunlight, facing the sun (DNI)"), "dni", "weather", _LIGHT),
    "beam-horizontal": Role(msg("Direct sunlight on the ground (BHI)"), "bhi", "weather", _LIGHT),
    "diffuse": Role(msg("Diffuse sunlight (DHI)"), "dhi", "weather", _LIGHT),
    "pv": Role(msg("Output of a PV plant"), "pv output", "weather", units.OF_DEMAND),
    "turbine": Role(msg("Output of a wind turbine"), "wind output", "weather", units.OF_DEMAND),
    "temperature": Role(msg("Air temperature"), "temp", "weather", ("C", "K", "F")),
    "wind": Role(msg("Wind speed"), "wind", "weather", _SPEED),
    "current": Role(msg("Current speed"), "current", "current", (*_SPEED, "cm/s")),
    "flow": Role(msg("River flow"), "flow", "hydro", (*units.FLOW,)),
}


def _short(unit: str) -> str:
    key = units.unit_key(unit)
    return key[0] if key in ("celsius", "kelvin", "fahrenheit") else key


def apply_roles(sheet: Sheet, asker: Asker, meaning: Callable[[str], object] = units.plain) -> dict[int, str]:
    """From entries such as '3=sunlight:kJ/m2'. A column whose heading has the same `meaning` gives way."""
    roles, headings = {}, {}
    for entry in asker.options.map or ():
        column, _, wanted = entry.rpartition("=")
        name, _, unit = (piece.strip() for piece in wanted.partition(":"))
        known = [key for key, role in ROLES.items() if role.table in ("", asker.table)]
        if name not in known or not column:
            raise InputError(
                joined(msg('"{entry}" must be COLUMN=ROLE or COLUMN=ROLE:UNIT.', entry=entry), suggestion(name, known))
            )
        if unit and _short(unit) not in map(_short, ROLES[name].units):
            raise InputError(
                joined(
                    msg('"{unit}" is not a unit of {name}.', unit=unit, name=name), suggestion(unit, ROLES[name].units)
                )
            )
        place = named_column(sheet, column.strip())
        unit = unit or units.split_unit(sheet.headings[place])[1] * bool(ROLES[name].units)
        roles[place], headings[place] = name, ROLES[name].heading + f" ({unit})" * bool(unit)
    taken = {meaning(heading) for heading in headings.values() if heading} - {None}
    for place, heading in enumerate(sheet.headings):
        if roles.get(place) == "ignore" or (place not in roles and meaning(heading) in taken):
            sheet.cells[place], sheet.headings[place] = sheet.cells[place].str[:0], ""
        elif roles.get(place) != "time" or not heading:  # a time's own heading may name its clock
            sheet.headings[place] = headings.get(place, heading)
        else:
            sheet.headings[place] = f"time: {heading}"
    return roles

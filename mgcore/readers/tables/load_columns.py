"""Which of a table's columns hold demand, and in what unit. It knows the exports of some tools and meters."""

import re
from typing import NamedTuple

import numpy as np

from mgcore import words
from mgcore.errors import InputError, suggestion
from mgcore.hours import HOURS, Array
from mgcore.language import advice, joined, msg
from mgcore.readers.tables import meters, units
from mgcore.readers.tables.asking import Asker
from mgcore.readers.tables.dates import DAY_S
from mgcore.readers.tables.numbers import to_numbers
from mgcore.readers.tables.reading import TABLE
from mgcore.readers.tables.sheet import Sheet, is_value, named_column, some

# A peak below this is too small to be a village's in W.
SURELY_KW_BELOW = 500
_HOMER_DEMAND = r"(?:ac|dc)?(?:primaryload\d?|electricload\d)"
_CALLED = "load|demand|consum|consom|verbrauch|charge$|carga$|usage"
_MEASURED = ("power", "energy", "p", "puissance", "energie", "potencia", "energia")
# Whole words, in the heading of a column that names no unit of power or energy.
_OTHER_QUANTITIES = (
    r"\b(?:temp\w*ur[ea]|temp|freq\w*|frecuencia|hz|current|courant|corr(?:i)?ente|amps?|tension|tensao|soc|pf|"
    r"cost|price|amount|prix|cout|montant|preco|custo|precio|costo|importe|humid\w*|status|flag|quality|kva)\b"
)
_EXTREMES = r"\b(?:max|min|maxi\w+|mini(?:mum|male?|m[ao]))\b"


class Dialect(NamedTuple):
    """Its unit and step are for a file that does not give them. Columns that match `demand` add up to the demand."""

    name: str = TABLE
    unit: str = ""
    step_min: int | None = None
    demand: str = ""
    zone_h: float | None = None
    blank_is_zero: bool = False
    labels_end: bool = False


def dialect_of(sheet: Sheet) -> Dialect:
    names = [units.split_unit(heading)[0] for heading in sheet.headings if heading]
    years = [name for name in names if re.fullmatch(r"(?:year)?\d{1,4}", name)]
    known = (
        Dialect("HOMER", "kW", demand=_HOMER_DEMAND),
        Dialect("Victron VRM", "kWh", demand=r".*toconsumers", blank_is_zero=True),
        Dialect("Victron VRM", "W", demand=r".*acconsumptionl[123]"),
    )
    for dialect in known:
        if any(re.fullmatch(dialect.demand, name) for name in names):
            return dialect
    if {"heartbeatstart", "heartbeatend"} & set(names):
        energy = "kwh" in names
        return Dialect("SparkMeter", "kWh" if energy else "W", None, "kwh" if energy else "truepoweravg", 0)
    if {"timestamp", "usage"} <= {*map(units.plain, sheet.headings)} and re.search(
        r"(?:Z|\+00:00)$", sheet.cells[[*map(units.plain, sheet.headings)].index("timestamp")].iat[0]
    ):
        return Dialect("SteamaCo", "kWh", demand="usage")
    if sheet.preamble.startswith(("NEM12", "Version CSV1")):
        return Dialect("NEM12" if sheet.preamble.startswith("NEM12") else "SMA")
    if len(sheet.above) >= 2 and units.plain(sheet.above[-2][0]) == "meta" and names[:1] == ["hour"]:
        return Dialect("MicroGridsPy", "kWh", 60)
    if sheet.headings[:2] == ["", "0"] and len(names) == 1 and sheet.cells[0].iat[0] == "0":
        # RAMP's minutes never come to a year of hours, but pandas gives any list this header.
        return Dialect() if len(sheet.cells) == HOURS else Dialect("RAMP", "W", 1)
    if len(years) >= max(2, len(names) - 1) and len(sheet.cells) == HOURS:
        return Dialect("MicroGridsPy", "Wh", 60)
    # Enedis, in France, labels each mean power with the end of its interval.
    enedis = "identifiantprm" in units.plain(sheet.preamble[:200]) and names == ["horodate", "valeur"]
    return Dialect(unit=units.stated_load_unit(sheet.above[:-1]), labels_end=enedis)


def demand_columns(
    sheet: Sheet, others: list[int], dialect: Dialect, meter_names: list[str], asker: Asker
) -> list[int]:
    """Those to add up. `others` say when, or which meter."""
    if columns := [
        name for name in meters.wanted_names(asker) if units.plain(name) not in map(units.plain, meter_names)
    ]:
        return [*dict.fromkeys(_picked_column(sheet, name, meter_names) for name in columns)]
    filled = [at for at in sheet.cells if at not in others and any(map(is_value, some(sheet.cells[at])))]
    if not filled:
        raise InputError(msg("The file has times, but no column of demand."))
    names = {at: units.split_unit(sheet.headings[at])[0] for at in filled}
    if known := [at for at in filled if dialect.demand and re.fullmatch(dialect.demand, names[at])]:
        return known
    if dialect.name == "MicroGridsPy" and len(filled) > 1 and not asker.options.sum:
        return [_year_column(sheet, filled, asker)]
    possible = [at for at in filled if meters.could_be_demand(sheet.headings[at]) and not _is_other(sheet.headings[at])]
    called = [at for at in possible if re.search(_CALLED, names[at])]
    measured = [at for at in possible if units.load_unit(sheet.headings[at]) or names[at] in _MEASURED]
    found, label = sorted({*called, *measured}) or possible, {at: str(sheet.column(at).name) for at in filled}
    if len(found) == 1 and (called or measured or len(filled) == 1):
        return found
    totals = meters.totals_among(candidates := [label[at] for at in found])
    overlap, advised = _overlap(candidates), [*dict.fromkeys([*totals, *candidates])]
    if asker.options.sum and found:
        if overlap:
            asker.refuse("pick", joined(overlap, msg("Which column holds the demand?")), [*label.values()], advised)
        left = [label[at] for at in filled if not meters.could_be_demand(label[at])]
        summed = meters.chosen([*candidates, *left], asker)
        return [at for at in found if label[at] in summed]
    choices = [label[at] for at in (found if len(found) > 1 else filled)]
    question = (
        msg("Which column holds the demand, or which add up to it?")
        if asker.always_ask
        else msg("Which column holds the demand?")
    )
    likely = label[called[0]] if len(called) == 1 else None
    # Beside a column that is called the demand, the others are more often its sources than its parts.
    addable = len(found) > 1 and not (overlap or likely or totals)
    also = (
        advice("If each is a part of the demand, add them up with {option}.", option=asker.flag("sum"))
        if addable
        else ""
    )
    return [named_column(sheet, asker.resolve("column", question, choices, likely, advised, also))]


def _picked_column(sheet: Sheet, name: str, meter_names: list[str]) -> int:
    try:
        return named_column(sheet, name)
    except InputError:
        if not meter_names:
            raise
        known = [*meter_names[:50], *filter(None, sheet.headings)]
        raise InputError(
            joined(msg('There is no meter or column "{name}".', name=name), suggestion(name, known))
        ) from None


def _is_other(heading: str) -> bool:
    return not units.load_unit(heading) and bool(re.search(_OTHER_QUANTITIES, " ".join(units.tokens(heading))))


def _overlap(headings: list[str]) -> str:
    """Why these columns seem to hold one demand in several ways. Empty if they could be added up."""
    found = [units.load_unit(heading) for heading in headings]
    if {*found} & units.POWER.keys() and {*found} & units.ENERGY.keys():
        return msg("Some columns hold power and some energy, so their sum may count the demand twice.")
    if len({units.split_unit(heading)[0] for heading in headings}) == 1 < len({*found}):
        return msg("The columns hold the same thing in different units, so they cannot be added up.")
    extremes = [re.search(_EXTREMES, re.sub(r"\d+ min\b", "", " ".join(units.tokens(each)))) for each in headings]
    if len({each and each[0] for each in extremes}) > 1:
        return msg("Some columns hold highest or lowest values, so they cannot be added up.")
    return ""


def _year_column(sheet: Sheet, places: list[int], asker: Asker) -> int:
    by_year = {int(re.sub(r"\D", "", sheet.headings[at]) or 0): at for at in reversed(places)}
    if len(by_year) < len(places):
        question = msg("The file has several scenarios. Which column is to be used?")
        return named_column(sheet, asker.resolve("column", question, [str(at + 1) for at in places]))
    year = asker.resolve("year", msg("Each column is a year. Which one is to be used?"), sorted(by_year), min(by_year))
    if year not in by_year:
        raise InputError(
            msg(
                "The file has no column for year {year}. It has the years {first} to {last}.",
                year=year,
                first=min(by_year),
                last=max(by_year),
            )
        )
    return by_year[year]


def values_of(sheet: Sheet, place: int, dialect: Dialect, asker: Asker) -> tuple[Array, str]:
    """A column's numbers, and the unit that the cells, the heading or the format gives; empty if none does."""
    cells = sheet.column(place)
    if in_cells := re.search(r"(?i)(?<=[\d ])[km]?wh?$", next(iter(some(cells)), "")):
        cells = cells.str.replace(f"(?i)([\\d ]){in_cells[0]}$", r"\1", regex=True)
    values = to_numbers(cells, asker, sheet.delimiter)
    unit = (in_cells[0] if in_cells else units.load_unit(sheet.headings[place])) or dialect.unit
    return np.nan_to_num(values) if dialect.blank_is_zero else values, unit


def settled_unit(unit: str, heading: str, values: Array, step_s: int, rising: bool, asker: Asker) -> str:
    """The column's unit, as a key of `units.POWER` or `units.ENERGY`."""
    if not unit:
        peak = float(np.nanmax(values, initial=0))
        power = step_s == 3600 or (step_s < 3600 and re.search("load|demand|power|^column", heading, re.IGNORECASE))
        likely = (
            "kW"
            if power
            and not (rising and len(values) > 24)
            and peak < SURELY_KW_BELOW
            and not re.search(r"[(\[]", heading)
            else None
        )
        question = msg(
            '"{column}" has no unit, and reaches {peak}. What is its unit? '
            "The units kWh and Wh mean that each row holds the energy of its interval.",
            column=heading,
            peak=words.short(peak),
        )
        # Bills and running totals are energy. Read as power, they would be many times too large.
        energy = step_s >= DAY_S or (rising and len(values) > 24)
        choices = [each for each in units.OF_DEMAND if not energy or each.lower() in units.ENERGY]
        unit = asker.resolve("unit", question, choices, likely)
    if (key := units.unit_key(unit)) not in units.POWER | units.ENERGY:
        raise InputError(
            joined(
                msg('"{unit}" is not a unit of demand.', unit=unit),
                advice("Choose from: {names}.", names=", ".join(units.OF_DEMAND)),
            )
        )
    return key

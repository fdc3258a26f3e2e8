"""The output of a whole PV plant or wind turbine, for each of its kW."""

import re

import numpy as np

from mgcore import words
from mgcore.hours import Array
from mgcore.language import msg
from mgcore.readers.tables import units
from mgcore.readers.tables.asking import Asker
from mgcore.readers.tables.numbers import require_range, to_numbers
from mgcore.readers.tables.sheet import Sheet
from mgcore.readers.tables.weather_formats import Dialect, Output

_MADE = (
    "power|output|electricity|energy|yield|generation|production|produccion|producao|geracao|generacion|puissance|"
    "potencia|ac|de"
)
_PV = "pv|fv|solar|solaire|photovoltaique|fotovoltaica"
_WIND = "wind|turbine|eolienne|eolica"
_PLANTS = {
    "pv_per_kw": rf"(?:{_MADE})*(?:{_PV})+(?:{_MADE})*",
    "wind_per_kw": rf"(?:{_MADE})*(?:{_WIND})+(?:{_MADE})*",
    "": "output|electricity|generation|production|produccion|producao|geracao|generacion",
}
_ONE_KW_PEAKS = (0.5, 1.05)  # what a plant of 1 kW gives at its best


def output_named(heading: str) -> Output | None:
    """A heading such as 'Solar' or 'Wind' needs a unit of power or energy to be a plant's."""
    name, unit = units.split_unit(heading)
    series = next((series for series, pattern in _PLANTS.items() if re.fullmatch(pattern, name)), None)
    plain_output = not unit and re.search("output|produ|electricity|generat|generac|geracao", name)
    if series is None or not (unit in units.POWER | units.ENERGY or plain_output):
        return None
    return Output(series, name, unit, None)


def chosen_output(heading: str, dialect: Dialect, asker: Asker) -> Output | None:
    """For the column that the user names."""
    name, unit = units.split_unit(heading)
    if dialect.output and dialect.output.name == name:
        return dialect.output
    if named := output_named(heading):
        return named
    if asker.options.plant_kw or unit in units.POWER | units.ENERGY:
        return Output(
            "wind_per_kw" if "wind" in name else "pv_per_kw", name, unit or ("w" if name == "p" else ""), None
        )
    return None


def per_kw(sheet: Sheet, place: int, output: Output, step_h: float, asker: Asker) -> tuple[str, Array]:
    """The series that the column is, and its values."""
    cells = sheet.column(place)
    values = to_numbers(cells, asker, sheet.delimiter)
    named = (units.unit_key(asker.options.unit or ""), units.split_unit(sheet.headings[place])[1], output.unit, "kw")
    unit = next(unit for unit in named if unit in units.POWER | units.ENERGY)
    one_kw = 1 / (units.POWER.get(unit) or units.ENERGY[unit] / step_h)  # in the column's unit
    # The size in a file's header gives way only if the user names the column too.
    if not (plant_kw := (asker.options.column and asker.options.plant_kw) or output.plant_kw):
        peak_kw = float(np.nanmax(values, initial=0)) / one_kw
        question = msg(
            '"{column}" is the output of a plant, and reaches {power}. What is that plant\'s rated size, in kW?',
            column=cells.name,
            power=words.amount(peak_kw, "kW"),
        )
        # Only renewables.ninja's columns are known to be for 1 kW unless the user asked for more.
        usual = output.name in ("electricity", "output") and _ONE_KW_PEAKS[0] <= peak_kw <= _ONE_KW_PEAKS[1]
        plant_kw = asker.resolve("plant_kw", question, (), 1 if usual else None)
    values = values / (one_kw * plant_kw)
    values[(values < 0) & (values > -0.02)] = 0  # an inverter's own use at night
    require_range(cells, values, 0, 2, "kW", why=msg("That is the output for each installed kW."))
    return output.series or _pv_or_wind(str(cells.name), values, step_h, asker), values


def _pv_or_wind(heading: str, values: Array, step_h: float, asker: Asker) -> str:
    """PV gives nothing at the same time of every day."""
    place = np.arange(len(values)) % max(1, round(24 / step_h))
    by_time = np.bincount(place, np.nan_to_num(values))
    # Missing rows shift that count, so nights are also known by their length.
    dark = np.nan_to_num(values) <= 0.001
    nights = np.diff(np.flatnonzero(np.diff(dark, prepend=False, append=False)))[::2] * step_h
    nightly = ((nights >= 6) & (nights <= 19)).sum() >= 0.7 * len(values) * step_h / 24
    if nightly or by_time.min() <= 0.01 * by_time.max():
        return "pv_per_kw"
    asker.notes.append(
        msg('"{column}" does not stop at night, so it was read as the output of a wind turbine.', column=heading)
    )
    return "wind_per_kw"

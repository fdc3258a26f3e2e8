"""Which of a table's columns hold weather, and their values in the model's units."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from mgcore import words
from mgcore.errors import InputError
from mgcore.hours import Array
from mgcore.inputs.files import units
from mgcore.inputs.files.asking import Asker
from mgcore.inputs.files.numbers import require_range, to_numbers
from mgcore.inputs.files.sheet import Sheet, named_column
from mgcore.inputs.files.weather_formats import Dialect
from mgcore.project.keys import spec_of
from mgcore.project.site import WIND_SERIES

_SUN = "(?:irradiance|irradiation|radiation|insolation)"
_NAMES = {
    "ghi_w_m2": rf"ghi|gh|allskysfcswdwn|swgdn|srad|sunlight|solar|irradiancesurface|radiationsurface"
    rf"|shortwaveradiation(?:instant)?|(?:global|solar|horizontal)+{_SUN}?(?:ghi)?|{_SUN}",
    "poa_w_m2": (
        rf"poa(?:global|{_SUN})?|gi|gti(?:fixedtilt)?|globaltilted{_SUN}(?:instant)?|"
        rf"(?:planeofarray|inplane){_SUN}"
    ),
    "dni_w_m2": rf"dni|gbn|(?:beam|directnormal){_SUN}(?:instant)?|allskysfcswdni",
    "dhi_w_m2": rf"dhi|gdh|diffuse(?:horizontal)?{_SUN}(?:instant)?|allskysfcswdiff",
    "temp_c": r"(?:air|ambient|drybulb|outdoor)?temp(?:erature)?(?:air|2m)?|t2m|tamb|tair|tdry|drybulb",
    "wind_m_s": r"(?:wind(?:speed|velocity)?|ws|wspd)(?:at)?(?:(\d{1,3})m)?",
    "pv_per_kw": r"pvper|pvperkwp?|ppv1k|pvoutputper|pvcapacityfactor",
    "wind_per_kw": r"windper|windperkw|windoutputper|windcapacityfactor",
    "speed_m_s": r"(?:current|tidal|water)*(?:speed|velocity)|current",
}
# Looser, for a series that no heading names exactly: what its heading holds, and what it must not.
_NOT_MEAN = "min(?!ut)|max|std|dev|flag|quality|uncert|source|anterior|ant$"
_LOOSELY = {
    "ghi_w_m2": (
        r"^ghi|globhor|^ggh$|^hgh$|^ssrd$|^rsds$|solarrad|shortwave|glob.*(?:hor|rad|irr)|(?:radia|rayonn|ensoleill|irrad).*(?:glob|solar|solaire|horiz)|^(?:ir)?radia[ct]|^rayonnement",
        "clear|clr|extra|toa|topof|tilt|inclin|plane|diff?us|direct|beam|net|sum$|duration|uv",
    ),
    "poa_w_m2": (r"globinc|^ggk$", "clear"),
    "dni_w_m2": (r"^bni$|^gbn$", "clear"),
    "dhi_w_m2": (r"^dif$|diffhor|^gdh$", "clear"),
    "temp_c": (
        r"temp(?!s$|o$)|^ta$",
        "dew|orvalho|rosee|rocio|modul|cell|panel|array|soil|solo|suelo|wet|umido|humed|sea|water|batter|apparent|inside|indoor|skin",
    ),
    "wind_m_s": (
        r"wind.*(?:spe?e?d|vel)|(?:vent|vient).*(?:veloc|vitesse)|(?:veloc|vitesse).*(?:vent|vient)|^(?:ff|si10|vento?|viento)$",
        "dir|gust|rajada|rafale|racha",
    ),
}
_PLANT = {"pv_per_kw": r"(?:pv|solar)(?:power|output)*", "wind_per_kw": r"wind(?:power|output)*"}
_NIGHT_OFFSET_W_M2 = -20  # pyranometers read a little below zero at night
_DULLEST_PEAK_W_M2 = 20
_CALM_OFFSET_M_S = -0.5  # and models a little below zero in a calm


@dataclass(frozen=True, eq=False)
class Column:
    heading: str
    values: Array
    height_m: float | None = None


def series_named(heading: str, loosely: bool = True) -> tuple[str, float | None] | None:
    """The series that a heading stands for, and the height that it names."""
    name, unit = units.split_unit(heading)
    for series, pattern in _NAMES.items():
        if (found := re.fullmatch(pattern, name)) and (unit not in units.POWER or series.endswith("per_kw")):
            return series, float(found[1]) if found.groups() and found[1] else None
    for series, (holds, lacks) in _LOOSELY.items() if loosely and unit not in units.POWER else ():
        if re.search(holds, name) and not re.search(f"{lacks}|{_NOT_MEAN}", name):
            height = re.search(r"(\d{1,3})m", name) if series == "wind_m_s" else None
            return series, float(height[1]) if height else None
    return None


def weather_columns(
    sheet: Sheet, dialect: Dialect, step_h: float, asker: Asker, wanted: tuple[str, ...]
) -> dict[str, Column]:
    candidates: dict[str, dict[int, float | None]] = {}
    for loosely in (False, True):
        exact = set(candidates)
        for place, heading in enumerate(sheet.headings):
            if (named := series_named(heading, loosely)) and named[0] in wanted and named[0] not in exact:
                candidates.setdefault(named[0], {})[place] = named[1]
    place = named_column(sheet, asker.options.column) if asker.options.column else -1
    if place >= 0 and (
        asker.options.plant_kw or (dialect.output and units.split_unit(sheet.headings[place])[0] == dialect.output[1])
    ):
        name, unit = units.split_unit(sheet.headings[place])
        one_kw = asker.options.plant_kw and asker.options.plant_kw / units.POWER.get(
            units.plain(asker.options.unit or unit) or ("w" if name == "p" else "kw"), 1
        )
        dialect.output = (
            dialect.output[0] if dialect.output else "wind_per_kw" if "wind" in name else "pv_per_kw",
            name,
            one_kw or (dialect.output or ("", "", 0))[2],
        )
        candidates = {name: at for name, at in candidates.items() if name != "ghi_w_m2" and place not in at}
    elif place >= 0:
        series, height_m = series_named(sheet.headings[place]) or (wanted[0], None)
        candidates[series if series in wanted else wanted[0]] = {place: height_m}
    if "ghi_w_m2" in candidates:
        candidates = {
            name: at for name, at in candidates.items() if name not in ("poa_w_m2", "dni_w_m2", "dhi_w_m2", "pv_per_kw")
        }
    if "wind_m_s" in candidates:
        candidates.pop("wind_per_kw", None)
    columns = {}
    for series, heights in candidates.items():
        place = _one_of(sheet, heights, asker)
        try:
            values = _converted(sheet, place, series, dialect, step_h, asker)
        except InputError as error:
            if not is_spare(series, candidates):
                raise
            asker.notes.append(f"{sheet.headings[place]} was passed over. {error}")
            continue
        if not np.isnan(values).all():
            columns[series] = Column(sheet.headings[place], values, heights.get(place))
    return columns | _summed_plane(sheet, asker) | _plant_output(sheet, dialect, columns, asker)


def is_spare(series: str, found: Collection[str]) -> bool:
    """Whether a design can do without it. A fault in such a column refuses nothing."""
    return series == "temp_c" or (series in WIND_SERIES and any(name.endswith(("w_m2", "pv_per_kw")) for name in found))


def _one_of(sheet: Sheet, heights: dict[int, float | None], asker: Asker) -> int:
    """Of several heights, that nearest the usual 10 m."""
    if len(heights) == 1 or len(set(heights.values())) == len(heights):
        return min(heights, key=lambda place: abs(np.log((heights[place] or 10) / 10)))
    names = [sheet.headings[place] for place in heights]
    question = f"{words.listing(names)} seem to hold the same thing. Which is to be used?"
    chosen = named_column(sheet, asker.settle("column", question, names, names[0]))
    return chosen if chosen in heights else next(iter(heights))


def in_model_units(series: str, values: Array, unit: str, step_h: float) -> Array:
    if series.endswith("w_m2") and unit in units.IRRADIANCE | units.IRRADIATION:
        return values * (units.IRRADIANCE.get(unit) or units.IRRADIATION[unit] / step_h)
    if series == "temp_c" and unit in units.TEMPERATURE:
        return (values + units.TEMPERATURE[unit][0]) * units.TEMPERATURE[unit][1]
    if series.endswith("m_s") and unit in units.SPEED:
        return values * units.SPEED[unit]
    raise InputError(f'"{unit}" is not a unit of {series}.')


def _converted(sheet: Sheet, place: int, series: str, dialect: Dialect, step_h: float, asker: Asker) -> Array:
    cells = sheet.column(place)
    values = to_numbers(cells, asker, sheet.delimiter)
    values[values >= dialect.missing.get(series, np.inf)] = np.nan
    peak, unit = float(np.nanmax(values, initial=0)), units.split_unit(sheet.headings[place])[1]
    if series.endswith("per_kw"):
        values = values / (1000 if peak > 10 else 1)  # W for each kW
    elif series.endswith("w_m2"):
        unit = units.plain(asker.options.unit or unit or dialect.sun_unit)
        if not unit and (0 < peak < _DULLEST_PEAK_W_M2 or peak > 1600 or step_h > 1):
            question = f"{cells.name} has no unit, and reaches {words.short(peak)}."
            choices = ("kW/m2", "W/m2", "MJ/m2", "kWh/m2", "Wh/m2", "kJ/m2", "J/m2")
            unit = units.plain(asker.settle("unit", question, choices, "kW/m2" if peak < 1.6 and step_h <= 1 else None))
        values = in_model_units(series, values, unit or "wm2", step_h)
        if 0 < np.nanmax(values, initial=0) < _DULLEST_PEAK_W_M2:
            raise InputError(f"{cells.name} never passes {peak:g}, so it is not in W/m². Full sun is about 1,000.")
        values = np.where((values < 0) & (values >= _NIGHT_OFFSET_W_M2), 0, values)
    else:
        usual = ("°C", "c") if series == "temp_c" else ("m/s", "ms")
        if series == "speed_m_s":
            unit, values = units.plain(asker.options.unit or unit), abs(values)  # ebb is often negative
        typical = float(np.nanmedian(values)) if np.isfinite(values).any() else 0
        if not unit and series == "temp_c" and (200 < typical < 340 or (peak > 60 and typical < 110)):
            unit = "k" if typical > 200 else "f"
            asker.notes.append(f"{cells.name} names no unit. By its size it is in {'kelvin' if unit == 'k' else '°F'}.")
        if series == "wind_m_s":
            values = np.where((values < 0) & (values > _CALM_OFFSET_M_S), 0, values)
        if not unit and dialect.name == "Table":
            asker.notes.append(f"{cells.name} names no unit, so {usual[0]} is assumed.")
        values = in_model_units(series, values, unit or usual[1], step_h)
    key = {"speed_m_s": "current.series.speed_m_s"}.get(
        series, f"weather.series.{'ghi_w_m2' if series.endswith('w_m2') else series}"
    )
    spec = spec_of(key)
    require_range(cells, values, spec.low, spec.high, spec.unit)
    return values


def _summed_plane(sheet: Sheet, asker: Asker) -> dict[str, Column]:
    """PVGIS can give the light on the panels in three parts."""
    parts = [place for place, heading in enumerate(sheet.headings) if units.plain(heading) in ("gbi", "gdi", "gri")]
    if len(parts) < 3:
        return {}
    total = np.sum([to_numbers(sheet.column(place), asker, sheet.delimiter) for place in parts], axis=0)
    require_range(sheet.column(parts[0]), total, 0, 1600, "W/m²")
    return {"poa_w_m2": Column(" + ".join(sheet.headings[place] for place in parts), total)}


def _plant_output(sheet: Sheet, dialect: Dialect, found: dict[str, Column], asker: Asker) -> dict[str, Column]:
    """The output of a whole plant, for each of its kW."""
    outputs = {}
    for place, heading in enumerate(sheet.headings):
        name, unit = units.split_unit(heading)
        if dialect.output and name == dialect.output[1]:
            series, _, one_kw = dialect.output
            one_kw = one_kw or 1000 * asker.settle(
                "plant_kw", f"{heading} is the output of a plant. What is that plant's size, in kW?", ()
            )
        elif not found.keys() - {"temp_c"} and unit in units.POWER:
            if not (series := next((key for key, pattern in _PLANT.items() if re.fullmatch(pattern, name)), "")):
                continue
            question = f"{heading} is the output of a plant. What is that plant's size, in kW?"
            one_kw = asker.settle("plant_kw", question, ()) / units.POWER[unit]
        else:
            continue
        values = to_numbers(sheet.column(place), asker, sheet.delimiter) / one_kw
        values[(values < 0) & (values > -0.02)] = 0  # an inverter's own use at night
        require_range(sheet.column(place), values, 0, 2, "kW for each installed kW")
        if not np.isnan(values).all():
            outputs[series] = Column(heading, values)
    return outputs

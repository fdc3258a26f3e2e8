"""Which of a table's columns hold weather, and their values in the model's units."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from mgcore import words
from mgcore.errors import InputError
from mgcore.hours import Array
from mgcore.language import joined, msg
from mgcore.project.keys import spec_of
from mgcore.project.series import WIND_SERIES
from mgcore.readers.tables import plant_output, units
from mgcore.readers.tables.asking import Asker, quoted
from mgcore.readers.tables.numbers import require_range, to_numbers
from mgcore.readers.tables.reading import TABLE
from mgcore.readers.tables.roles import ROLES
from mgcore.readers.tables.sheet import Sheet, named_column
from mgcore.readers.tables.weather_formats import Dialect

_SUN = "(?:irradiance|irradiation|radiation|insolation)"
_NAMES = {
    "ghi_w_m2": rf"ghi|gh|allskysfcswdwn|swgdn|srad|sunlight|solar|irradiancesurface|radiationsurface"
    r"|(?:suny|metstat|meas)glo|glomod"  # the NSRDB's older files
    rf"|shortwaveradiation(?:instant)?|(?:global|solar|horizontal)+{_SUN}?(?:ghi)?|{_SUN}",
    "poa_w_m2": (
        rf"poa(?:global|{_SUN})?|gi|gti(?:fixedtilt)?|globaltilted{_SUN}(?:instant)?|"
        rf"(?:planeofarray|inplane){_SUN}"
    ),
    "dni_w_m2": rf"dni|gbn|directnormal{_SUN}(?:instant)?|allskysfcswdni",
    "bhi_w_m2": "bhi|gbh|ibh|dirh|ebh|allskysfcswdirh",
    "beam_w_m2": rf"(?:beam|direct){_SUN}(?:instant)?",  # which of those two, the heading does not say
    "dhi_w_m2": rf"dhi|gdh|diffuse(?:horizontal)?{_SUN}(?:instant)?|allskysfcswdiff",
    "temp_c": r"(?:air|ambient|drybulb|outdoor)?temp(?:erature)?(?:air|2m)?|t2m|tamb|tair|tdry|drybulb",
    "wind_m_s": r"(?:wind(?:speed|velocity)?|ws|wspd)(?:at)?(?:(\d{1,3})m)?",
    "pv_per_kw": r"pvper|pvperkwp?|ppv1k|pvoutputper|pvcapacityfactor",
    "wind_per_kw": r"windper|windperkw|windoutputper|windcapacityfactor",
    "speed_m_s": r"(?:current|tidal|water)*(?:speed|velocity)|current",
}
# Looser, for a series that no heading names exactly: what its heading holds, and what it must not.
_NOT_MEAN = "min(?!ut)|max|std|dev|flag|quality|uncert|source|anterior|ant$"
_BEAM = "(?:beam|direct(?!ion)|direta|direto)"
_NOT_LEVEL = "clear|clr|tilt|inclin|poa|array|panel|(?<!horizontal)plane(?!hor)|glob|total|fraction|ratio"
_LOOSELY = {
    "ghi_w_m2": (
        r"^ghi|globhor|^ggh$|^hgh$|^ssrd$|^rsds$|solarrad|shortwave|glob.*(?:hor|rad|irr)|(?:radia|rayonn|ensoleill|irrad).*(?:glob|solar|solaire|horiz)|^(?:ir)?radia[ct]|^rayonnement",
        "clear|clr|extra|toa|topof|tilt|inclin|(?<!horizontal)plane|diff?us|direct|diret|beam|net|sum$|duration|uv",
    ),
    "poa_w_m2": (r"globinc|^ggk$", "clear"),
    "dni_w_m2": (rf"^bni$|^gbn$|^dni|{_BEAM}.*norm|norm.*{_BEAM}", "clear|clr"),
    "bhi_w_m2": (rf"^bhi|^[gh]bh$|dirhor|{_BEAM}.*(?:hor(?!a|s)|ground)|horiz.*{_BEAM}", _NOT_LEVEL),
    "beam_w_m2": (_BEAM, f"{_NOT_LEVEL}|wind|vent|vient|current"),
    "dhi_w_m2": (r"^dif$|diffhor|^gdh$|^dhi|diff?us", _NOT_LEVEL),
    "temp_c": (
        r"temp(?!s$|o$)|^ta$",
        "dew|orvalho|rosee|rocio|modul|cell|panel|array|soil|solo|suelo|wet|umido|humed|sea|water|batter|apparent|inside|indoor|skin",
    ),
    "wind_m_s": (
        r"wind.*(?:spe?e?d|vel)|(?:vent|vient).*(?:veloc|vitesse)|(?:veloc|vitesse).*(?:vent|vient)|^(?:ff|si10|vento?|viento)$",
        "dir|gust|rajada|rafale|racha",
    ),
}
PARTS_OF_LIGHT = ("dni_w_m2", "bhi_w_m2", "beam_w_m2", "dhi_w_m2")
_TOLD = (ROLES["pv"].heading, ROLES["turbine"].heading)
_NIGHT_OFFSET_W_M2 = -20  # pyranometers read a little below zero at night
_DULLEST_PEAK_W_M2 = 20
_CALM_OFFSET_M_S = -0.5  # and models a little below zero in a calm


@dataclass(frozen=True, eq=False)
class Column:
    heading: str
    values: Array
    height_m: float | None = None
    other_units: tuple[str, ...] = ()  # in which it could be sunlight too


def columns_used(columns: Mapping[str, Column]) -> str:
    """Which heading gave each series, for `Reading.columns`."""
    return "; ".join(msg('"{column}" is read as {key}', column=each.heading, key=key) for key, each in columns.items())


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
    outputs = {
        at: dialect.output
        for at, heading in enumerate(sheet.headings)
        if dialect.output and units.split_unit(heading)[0] == dialect.output.name
    }
    if (
        place >= 0
        and "pv_per_kw" in wanted
        and (output := plant_output.chosen_output(sheet.headings[place], dialect, asker))
    ):
        outputs = {place: output}
        candidates = {name: at for name, at in candidates.items() if name != "ghi_w_m2" and place not in at}
    elif place >= 0:
        series, height_m = series_named(sheet.headings[place]) or (wanted[0], None)
        candidates[series if series in wanted else wanted[0]] = {place: height_m}
    if "ghi_w_m2" in candidates:
        candidates = {
            name: at for name, at in candidates.items() if name not in ("poa_w_m2", *PARTS_OF_LIGHT, "pv_per_kw")
        }
    if "dhi_w_m2" not in candidates or not candidates.keys() & PARTS_OF_LIGHT[:-1]:  # one part alone is of no use
        candidates = {name: at for name, at in candidates.items() if name not in PARTS_OF_LIGHT}
    if "wind_m_s" in candidates:
        candidates.pop("wind_per_kw", None)
    columns = {}
    for series, heights in candidates.items():
        place = _one_of(sheet, heights, asker)
        try:
            values, other_units = _converted(sheet, place, series, dialect, step_h, asker)
        except InputError as error:
            if not is_spare(series, candidates):
                raise
            asker.notes.append(joined(msg('"{column}" was not used.', column=sheet.headings[place]), str(error)))
            continue
        if not np.isnan(values).all():
            columns[series] = Column(sheet.headings[place], values, heights.get(place), other_units)
    if "pv_per_kw" in wanted and not outputs:
        alone = not columns.keys() - {"temp_c"}
        told = [at for at, heading in enumerate(sheet.headings) if asker.options.map and heading.startswith(_TOLD)]
        plants = {at: plant_output.output_named(sheet.headings[at]) for at in (sheet.cells if alone else told)}
        outputs = {at: output for at, output in plants.items() if output}
    columns |= _summed_plane(sheet, asker)
    for at, output in outputs.items():
        series, values = plant_output.per_kw(sheet, at, output, step_h, asker)
        if not np.isnan(values).all():
            columns[series] = Column(sheet.headings[at], values)
    return columns


def is_spare(series: str, found: Collection[str]) -> bool:
    """Whether a design can do without it. A fault in such a column refuses nothing."""
    return series == "temp_c" or (series in WIND_SERIES and any(name.endswith(("w_m2", "pv_per_kw")) for name in found))


def _one_of(sheet: Sheet, heights: dict[int, float | None], asker: Asker) -> int:
    """Of several heights, that nearest the usual 10 m."""
    if len(heights) == 1 or len(set(heights.values())) == len(heights):
        return min(heights, key=lambda place: abs(np.log((heights[place] or 10) / 10)))
    names = [sheet.headings[place] for place in heights]
    alike = msg("These columns seem to hold the same thing: {names}.", names=", ".join(quoted(names)))
    question = joined(alike, msg("Which one is to be used?"))
    chosen = named_column(sheet, asker.resolve("column", question, names, names[0]))
    if chosen not in heights:  # the one answer was for another pair of columns
        asker.notes.append(joined(alike, msg('The column "{column}" is used.', column=names[0])))
    return chosen if chosen in heights else next(iter(heights))


def in_model_units(series: str, values: Array, unit: str, step_h: float) -> Array:
    if series.endswith("w_m2") and unit in units.IRRADIANCE | units.IRRADIATION:
        return values * (units.IRRADIANCE.get(unit) or units.IRRADIATION[unit] / step_h)
    if series == "temp_c" and unit in units.TEMPERATURE:
        return (values + units.TEMPERATURE[unit][0]) * units.TEMPERATURE[unit][1]
    if series.endswith("m_s") and unit in units.SPEED:
        return values * units.SPEED[unit]
    raise InputError(msg('"{unit}" is not a unit of {name}.', unit=unit, name=series))


def sunlight(heading: str, values: Array, unit: str, step_h: float, asker: Asker) -> tuple[Array, tuple[str, ...]]:
    """In W/m², and the other units in which the values could be sunlight. `unit` is the file's own, if it has one."""
    peak, unit = float(np.nanmax(values, initial=0)), units.unit_key(asker.options.unit or unit)
    # The brightest hour or day, in W/m². A unit that gives another is never offered.
    low, high = (300, 1600) if step_h < 24 else (80, 450)
    fitting = [
        each
        for each in ROLES["sunlight"].units
        if (step_h >= 24 or not each.endswith("day"))
        and low <= in_model_units("ghi_w_m2", np.array(peak), units.unit_key(each), step_h) <= high
    ]
    if not unit and (0 < peak < _DULLEST_PEAK_W_M2 or peak > 1600 or step_h > 1):
        question = msg(
            '"{column}" has no unit, and reaches {peak}. What is its unit?', column=heading, peak=words.short(peak)
        )
        if not fitting:
            raise InputError(
                msg(
                    '"{column}" reaches {peak}, which is not sunlight in any unit. Check the column.',
                    column=heading,
                    peak=words.short(peak),
                )
            )
        unit = units.unit_key(asker.resolve("unit", question, fitting, "kW/m2" if peak < 1.6 and step_h <= 1 else None))
    unit = unit or "wm2"
    values = in_model_units("ghi_w_m2", values, unit, step_h)
    others = tuple(each for each in fitting if units.unit_key(each) != unit)
    if 0 < (peak_w_m2 := np.nanmax(values, initial=0)) < _DULLEST_PEAK_W_M2:
        doubt = (
            msg(
                '"{column}" is never above {peak}, so it is not in W/m². Full sun is about 1,000 W/m².',
                column=heading,
                peak=peak,
            )
            if unit == "wm2"
            else msg(
                '"{column}" gives at most {peak} W/m², which is too little for sunlight.',
                column=heading,
                peak=words.short(peak_w_m2),
            )
        )
        if not others:
            raise InputError(doubt)
        asker.refuse("unit", joined(doubt, msg("What is the column's unit?")), others)
    return np.where((values < 0) & (values >= _NIGHT_OFFSET_W_M2), 0, values), others


def _converted(
    sheet: Sheet, place: int, series: str, dialect: Dialect, step_h: float, asker: Asker
) -> tuple[Array, tuple[str, ...]]:
    other_units: tuple[str, ...] = ()
    cells = sheet.column(place)
    values = to_numbers(cells, asker, sheet.delimiter)
    values[values >= dialect.missing.get(series, np.inf)] = np.nan
    peak, unit = float(np.nanmax(values, initial=0)), units.split_unit(sheet.headings[place])[1]
    if series.endswith("per_kw"):
        values = values / (1000 if peak > 10 else 1)  # W for each kW
    elif series.endswith("w_m2"):
        values, other_units = sunlight(str(cells.name), values, unit or dialect.sun_unit, step_h, asker)
    else:
        usual = ("°C", "c") if series == "temp_c" else ("m/s", "ms")
        if series == "speed_m_s":
            unit, values = units.unit_key(asker.options.unit or unit), abs(values)  # ebb is often negative
        typical = float(np.nanmedian(values)) if np.isfinite(values).any() else 0
        if not unit and series == "temp_c" and (200 < typical < 340 or (peak > 60 and typical < 110)):
            unit = "k" if typical > 200 else "f"
            asker.notes.append(
                msg(
                    '"{column}" names no unit. Its values show that it is in {unit}.',
                    column=cells.name,
                    unit="K" if unit == "k" else "°F",
                )
            )
        if series == "wind_m_s":
            values = np.where((values < 0) & (values > _CALM_OFFSET_M_S), 0, values)
        if not unit and dialect.name == TABLE:
            asker.notes.append(msg('"{column}" names no unit, so {unit} is assumed.', column=cells.name, unit=usual[0]))
        values = in_model_units(series, values, unit or usual[1], step_h)
    key = {"speed_m_s": "current.series.speed_m_s"}.get(
        series, f"weather.series.{'ghi_w_m2' if series.endswith('w_m2') else series}"
    )
    spec = spec_of(key)
    require_range(cells, values, spec.low, spec.high, spec.unit)
    return values, other_units


def _summed_plane(sheet: Sheet, asker: Asker) -> dict[str, Column]:
    """PVGIS can give the light on the panels in three parts."""
    parts = [place for place, heading in enumerate(sheet.headings) if units.plain(heading) in ("gbi", "gdi", "gri")]
    if len(parts) < 3:
        return {}
    total = np.sum([to_numbers(sheet.column(place), asker, sheet.delimiter) for place in parts], axis=0)
    require_range(sheet.column(parts[0]), total, 0, 1600, "W/m²")
    return {"poa_w_m2": Column(" + ".join(sheet.headings[place] for place in parts), total)}

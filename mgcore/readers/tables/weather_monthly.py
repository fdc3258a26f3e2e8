"""Weather by the day or by the month, which becomes the monthly means of a synthetic year."""

from typing import Any

import numpy as np
import pandas as pd

from mgcore import words
from mgcore.errors import InputError
from mgcore.hours import DAYS_IN_MONTH, HOURS, MONTHS, Array
from mgcore.language import advice, joined, msg
from mgcore.project.site import Site
from mgcore.readers.tables import units
from mgcore.readers.tables.asking import Asker
from mgcore.readers.tables.labels import Labels
from mgcore.readers.tables.last_check import require_possible_sunlight
from mgcore.readers.tables.numbers import to_numbers
from mgcore.readers.tables.reading import NONE, Reading
from mgcore.readers.tables.sheet import Sheet
from mgcore.readers.tables.timeline import step_of
from mgcore.readers.tables.weather_columns import (
    Column,
    columns_used,
    in_model_units,
    series_named,
    sunlight,
)
from mgcore.readers.tables.weather_formats import Dialect, nasa_unit
from mgcore.readers.tables.years import YearsSun, sun_by_year

_MONTHLY = {
    "ghi_w_m2": ("monthly_ghi_kwh_m2_day", 0.024),
    "temp_c": ("monthly_temp_c", 1),
    "wind_m_s": ("monthly_wind_m_s", 1),
}
_LACKING = {
    "temp_c": msg("The file has no air temperature, so the project keeps its own monthly temperatures."),
    "wind_m_s": msg("The file has no wind speed, so the project keeps its own monthly wind speeds."),
}


def daily_table(
    labels: Labels, columns: dict[str, Column], dialect: Dialect, asker: Asker, there: Site | None
) -> Reading:
    when, step_s = pd.to_datetime(labels.seconds, unit="s"), step_of(labels)
    month, monthly = when.month, step_s > 27 * 86_400
    row_days = when.days_in_month.to_numpy(float) if monthly else step_s / 86_400
    if "ghi_w_m2" not in columns and {"bhi_w_m2", "dhi_w_m2"} <= columns.keys():
        beam, diffuse = columns["bhi_w_m2"], columns["dhi_w_m2"]
        columns["ghi_w_m2"] = Column(f"{beam.heading} + {diffuse.heading}", beam.values + diffuse.values)
    if light := columns.get("ghi_w_m2"):
        unit = units.unit_key(asker.options.unit or "") or units.split_unit(light.heading)[1] or dialect.sun_unit
        if monthly and unit in units.IRRADIATION:
            light.values[:] *= step_s / 86_400 / row_days  # a month's own total
    means = {
        name: Column(
            column.heading,
            pd.Series(column.values).groupby(month).mean().reindex(range(1, 13)).to_numpy(),
            column.height_m,
            column.other_units,
        )
        for name, column in columns.items()
        if name in _MONTHLY
    }
    period = msg("{rows} rows, a day or more apart", rows=words.fixed(len(month)))
    reading = _from_monthly_means(means, dialect, asker, there, period)
    if light and when.year.nunique() > 1:
        reading.years = sun_by_year(when.year.to_numpy(), light.values, row_days) or reading.years
    return reading


def monthly_table(sheet: Sheet, dialect: Dialect, asker: Asker, there: Site | None) -> Reading:
    """NASA's layout: a row for each parameter, or for each parameter and year."""
    names = [units.plain(heading) for heading in sheet.headings]
    if absent := [month for month in MONTHS if month.lower() not in names]:
        raise InputError(msg('There is no column "{name}".', name=absent[0]))
    values = np.column_stack(
        [to_numbers(sheet.column(names.index(month.lower())), asker, sheet.delimiter) for month in MONTHS]
    )
    means: dict[str, Column] = {}
    years: list[YearsSun] = []
    parameters = sheet.cells[names.index("parameter") if "parameter" in names else 0]
    for parameter, row in pd.DataFrame(values).groupby(parameters.to_numpy()).mean().iterrows():
        series, height_m = series_named(parameter) or ("", None)
        if series in _MONTHLY and (series not in means or height_m == 10):
            unit = units.unit_key(nasa_unit(sheet, parameter)) or units.split_unit(parameter)[1]
            if series != "ghi_w_m2":
                means[series] = Column(parameter, in_model_units(series, row.to_numpy(), unit, 24), height_m)
                continue
            rows = (parameters == parameter).to_numpy(bool)
            by_year_w_m2, other_units = sunlight(parameter, values[rows], unit, 24, asker)
            means[series] = Column(parameter, pd.DataFrame(by_year_w_m2).mean().to_numpy(), None, other_units)
            if "year" in names:
                numbers = np.nan_to_num(to_numbers(sheet.column(names.index("year"))[rows], asker)).astype(np.int64)
                years = sun_by_year(numbers.repeat(12), by_year_w_m2.ravel(), np.tile(DAYS_IN_MONTH, len(numbers)))
    reading = _from_monthly_means(means, dialect, asker, there, msg("Monthly means"))
    reading.years = years or reading.years
    return reading


def _from_monthly_means(
    means: dict[str, Column], dialect: Dialect, asker: Asker, there: Site | None, period: str
) -> Reading:
    if "ghi_w_m2" not in means:
        raise InputError(
            joined(
                msg("The file has no sunlight (irradiance, such as GHI or ALLSKY_SFC_SW_DWN) and no PV output."),
                advice("Get the file again with sunlight included."),
            )
        )
    values: dict[str, Any] = {}
    for name, column in means.items():
        if np.isnan(column.values).any():
            raise InputError(
                msg(
                    '"{column}" has no value for {month}.',
                    column=column.heading,
                    month=words.month(int(np.isnan(column.values).argmax()), True),
                )
            )
        values[_MONTHLY[name][0]] = (_MONTHLY[name][1] * column.values).round(3).tolist()
    if "wind_m_s" in means and means["wind_m_s"].height_m:
        values["wind_height_m"] = means["wind_m_s"].height_m

    def mean(name: str, scale: float = 1) -> float | None:
        yearly: Array | None = means[name].values if name in means else None
        return None if yearly is None else scale * float(np.average(yearly, weights=DAYS_IN_MONTH))

    figures: dict[str, Any] = {
        "annual_ghi_kwh_m2": mean("ghi_w_m2", HOURS / 1000),
        "irradiance_centroid_local_h": None,
        "mean_temp_c": mean("temp_c"),
        "mean_wind_m_s": mean("wind_m_s"),
        "wind_height_m": values.get("wind_height_m"),
    }
    yearly_kwh_m2, latitude = figures["annual_ghi_kwh_m2"], there.latitude if there else None
    require_possible_sunlight(
        "ghi_w_m2",
        means["ghi_w_m2"].heading,
        yearly_kwh_m2 / 8.76,
        np.arange(1.0, 366),
        latitude,
        asker,
        means["ghi_w_m2"].other_units,
    )
    notes = [*asker.notes, msg("The file has no hours, so its monthly means feed a synthetic year.")]
    notes += [note for name, note in _LACKING.items() if name not in means]
    return Reading(
        dialect.name,
        columns_used(means),
        NONE,
        period,
        figures | dialect.place,
        values,
        notes,
        years=[YearsSun(None, yearly_kwh_m2)],
    )

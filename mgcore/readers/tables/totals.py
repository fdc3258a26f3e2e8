"""Daily or monthly totals, such as bills, scale a typical day that the user chooses."""

import numpy as np
import pandas as pd

from mgcore.errors import InputError
from mgcore.hours import Array
from mgcore.inputs.demand import typical_day_kw
from mgcore.language import msg
from mgcore.project.reading import DAY_SHAPES
from mgcore.project.site import Load
from mgcore.readers.tables.asking import Asker
from mgcore.readers.tables.dates import DAY_S, Seconds
from mgcore.readers.tables.labels import MAX_YEARS, Labels

_CUSTOMERS = {"homes": {"household_medium": 1}, "shops": {"small_shop": 1}}
_NOTES = {
    "village": msg("The hours are synthetic: the file's totals scale the typical day of a mixed village."),
    "homes": msg("The hours are synthetic: the file's totals scale the typical day of homes."),
    "shops": msg("The hours are synthetic: the file's totals scale the typical day of shops."),
    "flat": msg("The hours are synthetic: the file's totals scale the typical day of an even demand."),
}


def durations_s(seconds: Seconds, step_s: int) -> Seconds:
    """Of rows a day or more apart: up to the next, unless one is missing between."""
    starts, place = np.unique(seconds, return_inverse=True)
    when = pd.to_datetime(starts, unit="s")
    if 28 <= step_s / DAY_S <= 31 and when.day.nunique() == 1:
        return DAY_S * when.days_in_month.to_numpy(np.int64)[place]
    apart_s = np.diff(starts, append=starts[-1] + step_s)
    return np.where(apart_s < 1.5 * step_s, apart_s, step_s)[place]


def as_hours(labels: Labels, mean_kw: Array, step_s: int, asker: Asker) -> tuple[Labels, Array]:
    """`mean_kw` has a row for each series, and a column for each label."""
    question = msg("The file has totals for days or months, but no hours. Which typical day should be scaled to them?")
    name = asker.resolve("day_shape", question, list(DAY_SHAPES))
    load = Load.model_validate({"customers": _CUSTOMERS[name]} if name in _CUSTOMERS else {})
    day_kw = np.ones(24) if name == "flat" else typical_day_kw(load)
    asker.notes.append(_NOTES[name])
    days = np.maximum(1, np.round(durations_s(labels.seconds, step_s) / DAY_S).astype(np.int64))
    if days.sum() > 366 * MAX_YEARS:
        raise InputError(msg("The totals cover more than {years} years. Check the dates.", years=MAX_YEARS))
    rows = np.repeat(np.arange(len(days)), 24 * days)
    hour = np.arange(len(rows)) - 24 * (days.cumsum() - days)[rows]
    hours = Labels(labels.seconds[rows] // DAY_S * DAY_S + 3600 * hour, labels.places, lines=labels.lines[rows])
    return hours, mean_kw[:, rows] * day_kw[hour % 24] / day_kw.mean()

"""A 24-hour forecast file."""

import re
from typing import Any

import numpy as np
import pandas as pd

from mgcore import words
from mgcore.errors import InputError
from mgcore.language import msg
from mgcore.project.day_ahead import Forecast
from mgcore.project.keys import spec_of
from mgcore.readers.tables.asking import Asker
from mgcore.readers.tables.numbers import require_range, to_numbers
from mgcore.readers.tables.series import named
from mgcore.readers.tables.sheet import series_sheet, text_of
from mgcore.readers.tables.units import plain


def read_forecast(name: str, data: bytes) -> dict[str, Any]:
    """The change that makes a file the project's forecast."""
    with named(name):
        sheet = series_sheet(text_of(data, Asker()))
        places = {plain(heading): place for place, heading in enumerate(sheet.headings)}
        columns = {
            column: sheet.column(places[plain(column)]) for column in Forecast.model_fields if plain(column) in places
        }
        when = [places[name] for name in ("hour", "time", "timestamp") if name in places]
        if not (when and columns):
            raise InputError(
                msg(
                    'The file needs a column called "{hour}", and one or more of these columns: {names}.',
                    hour="hour",
                    names=", ".join(Forecast.model_fields),
                )
            )
        sheet.refuse_spare_values()
        order, forecast = _order(sheet.column(when[0])), {}
        for column, cells in columns.items():
            spec, values = spec_of(f"day_ahead.forecast.{column}"), to_numbers(cells, Asker(), sheet.delimiter)
            require_range(cells, values, spec.low, spec.high, spec.unit, gaps=False)
            forecast[column] = values[order].tolist()
    return {"day_ahead.forecast": forecast}


def _order(cells: pd.Series) -> np.ndarray:
    hours = []
    for line, cell in cells.items():
        if not (found := re.search(r"(?:^|[ T])(\d\d?)(?:[.,]0+|(?::00)+\s*(?:([ap])m)?)?$", cell, re.IGNORECASE)):
            raise InputError(
                msg(
                    'Line {line}: "{cell}" is not a local hour. Write 0 to 23, or 00:00 to 23:00.',
                    line=line,
                    cell=cell[:30],
                )
            )
        hours.append(int(found[1]) % 12 + 12 * (found[2].lower() == "p") if found[2] else int(found[1]))
    if sorted(hours) not in (list(range(24)), list(range(1, 25))):
        raise InputError(
            msg(
                "The file needs one row for each hour from 0 to 23. "
                "Different hours in the file: {hours}. Rows in the file: {rows}.",
                hours=len(set(hours)),
                rows=words.fixed(len(hours)),
            )
        )
    return np.argsort(hours)

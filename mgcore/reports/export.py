"""Tables as files. Text that a user typed stays text."""

import math

import pandas as pd

from mgcore.engine.hour import REASONS
from mgcore.engine.simulation import GRID_COLUMNS, HOURLY_COLUMNS, OPERATION_COLUMNS
from mgcore.hours import TIMES
from mgcore.language import LANGUAGES, current, worded
from mgcore.project import Project
from mgcore.spreadsheet import inert


def to_csv(table: pd.DataFrame) -> bytes:
    """A file that Excel opens rightly in the language in use. It has a byte-order mark if it is not plain ASCII."""
    language = LANGUAGES[current()]

    def cell(value: object) -> object:
        if isinstance(value, float) and not math.isnan(value):  # pandas would leave the point in a mixed column
            return str(value).replace(".", language.decimal_mark)
        return inert(worded(value)) if isinstance(value, str) else value

    text = table.map(cell).rename(columns=cell).to_csv(index=False, sep=language.csv_separator, lineterminator="\n")
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def with_times(hourly: pd.DataFrame) -> pd.DataFrame:
    """A year's table with its local times first, in the form that the readers take back."""
    return hourly.assign(time=TIMES.strftime("%Y-%m-%d %H:%M"))[["time", *hourly.columns]]


def shown_columns(project: Project, hourly: pd.DataFrame, further: tuple[str, ...] = ()) -> pd.DataFrame:
    """A river and a grid have columns only in a project that has one."""
    names = (*HOURLY_COLUMNS, *further, *["hydro_kw"] * project.hydro.enabled, *GRID_COLUMNS)
    return hourly[[name for name in names if name in hourly]]


def hourly_csv(project: Project, hourly: pd.DataFrame) -> bytes:
    table = shown_columns(project, hourly, OPERATION_COLUMNS)
    if "generator_reason" in table:
        table = table.assign(generator_reason=table["generator_reason"].map(REASONS.__getitem__))
    return to_csv(with_times(table))

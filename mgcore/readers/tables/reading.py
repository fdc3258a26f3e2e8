"""What was understood of a file."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from mgcore import words
from mgcore.hours import Array
from mgcore.language import msg, msg_n
from mgcore.readers.tables.timeline import Timeline
from mgcore.readers.tables.years import YearsSun

TABLE = msg("Table")  # the format of a file that comes from no known tool or service
NONE = msg("None")


@dataclass
class Reading:
    """`figures` are of the whole file. `values` go into the project's table, unless there is a `refusal`.

    `columns`, `clock` and `period` are messages with "; " between them, which are worded one by one when shown.
    """

    format: str
    columns: str
    clock: str
    period: str
    figures: dict[str, float | None]
    values: dict[str, Any]
    warnings: list[str] = field(default_factory=list)
    refusal: str = ""
    years: list[YearsSun] | None = None  # of a weather file
    kinds: dict[str, int] | None = None  # the customers in a file of buildings
    groups: list[dict[str, Any]] | None = None  # everything in such a file, with what it was taken as

    def summary(self) -> dict[str, str]:
        return {"format": self.format, "columns": self.columns, "clock": self.clock, "period": self.period}


def clock_name(zone_h: float | None) -> str:
    return msg("The site's standard time") if zone_h is None else f"UTC{zone_h:+g}".removesuffix("+0")


def clock_of(timeline: Timeline) -> str:
    return f"{clock_name(timeline.zone_h)}; {timeline.meaning}"


def span_of(days: pd.Index) -> str:
    """The first day and the last. Dates are stored in English, and `reports.files` words them."""
    return msg("From {first} to {last}", first=_day(days[0]), last=_day(days[-1]))


def _day(day: pd.Timestamp) -> str:
    return f"{day.day} {day:%b %Y}"


def period_of(timeline: Timeline, dated: bool, year_used: int | None) -> str:
    step, rows = words.amount(timeline.step_s / 60, "min"), words.fixed(len(timeline.start_s))
    if dated:
        first, last = map(_day, timeline.dates[[0, -1]])
        span = msg("{first} to {last}: {rows} rows, every {step}", first=first, last=last, rows=rows, step=step)
        used = msg("{year} is used", year=year_used)
    else:
        span = msg_n(
            "{n} day: {rows} rows, every {step}",
            "{n} days: {rows} rows, every {step}",
            timeline.days,
            rows=rows,
            step=step,
        )
        used = msg("year {year} is used", year=year_used)
    return span if year_used is None else f"{span}; {used}"


def mean_day(hourly: Array) -> Array:
    return pd.DataFrame(hourly.reshape(-1, 24)).mean().to_numpy(np.float64)

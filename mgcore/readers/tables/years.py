"""Which years of a long file are used, and the sunlight of each."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mgcore import words
from mgcore.errors import InputError
from mgcore.hours import HOURS, Array
from mgcore.language import joined, msg, msg_n
from mgcore.project.years import MOST_YEARS
from mgcore.readers.tables.asking import Asker
from mgcore.readers.tables.dates import DAY_S, PLAIN_YEAR
from mgcore.readers.tables.timeline import NEARLY_A_YEAR, Timeline


class YearsSun(NamedTuple):
    year: int | None  # None for a typical year, or one that runs over New Year
    ghi_kwh_m2: float | None  # None where the file has only one of the next two
    poa_kwh_m2: float | None = None
    pv_kwh_per_kw: float | None = None

    @property
    def main_sum(self) -> float:
        """The first of its sums that the file has."""
        return next(total for total in self[1:] if total is not None)


def year_of_days(timeline: Timeline, dated: bool) -> NDArray[np.int64]:
    """The years of a file with no dates are counted from 1."""
    return timeline.dates.year.to_numpy(np.int64) - (0 if dated else timeline.first_day.year - 1)


def whole_years(timeline: Timeline, dated: bool) -> dict[int, NDArray[np.bool_]]:
    """The days of each calendar year of which the file covers nearly all."""
    years = year_of_days(timeline, dated)
    return {int(year): days for year in np.unique(years) if (days := years == year).sum() >= NEARLY_A_YEAR}


def too_many_years(count: int, asker: Asker) -> str:
    """A refusal, or nothing if a project can hold so many."""
    if count <= MOST_YEARS:
        return ""
    return msg(
        "There are {count} whole years, and a project can use {most} at most. "
        "Keep only the last {most} years, or choose one year with {option}.",
        count=count,
        most=MOST_YEARS,
        option=asker.flag("year"),
    )


def notes_by_year(notes: Mapping[int, Sequence[str]]) -> list[str]:
    """Each note once. One that holds for only some of the years names them."""
    found = []
    for note in dict.fromkeys(note for each in notes.values() for note in each):
        years = [str(year) for year, each in sorted(notes.items()) if note in each]
        only = msg_n(
            "This applies to the year {years}.",
            "This applies to the years {years}.",
            len(years),
            years=words.listing(years),
        )
        found.append(note if len(years) == len(notes) else joined(note, only))
    return found


def chosen_days(timeline: Timeline, dated: bool, asker: Asker) -> NDArray[np.bool_]:
    """Which of the file's days make the year."""
    years = year_of_days(timeline, dated)
    counts = {int(year): int((years == year).sum()) for year in np.unique(years)}
    year, whole = asker.options.year, [year for year, days in counts.items() if days >= 360]
    if year is None:
        if np.ptp(timeline.start_s) <= 366 * DAY_S and timeline.days <= 367:
            return np.ones(timeline.days, bool)
        if timeline.days <= 366 or not whole:
            if timeline.days > 367:
                asker.notes.append(msg("The file holds no whole calendar year, so its first twelve months are used."))
            return np.arange(timeline.days) < 366
        choices = [year for year, days in counts.items() if days >= NEARLY_A_YEAR]
        question = msg("The file is longer than a year. Which year is to be used?")
        year = whole[0] if len(choices) == 1 else asker.resolve("year", question, choices, whole[-1])
        if len(choices) == 1 and timeline.days - counts[year] >= 28:
            asker.notes.append(msg("The file is longer than a year. Its only whole year, {year}, is used.", year=year))
    elif not dated and year >= PLAIN_YEAR:  # projects that were saved earlier count them from this year
        year -= timeline.first_day.year - 1
    if year not in counts:
        raise InputError(
            msg(
                "The file has nothing from {year}. It covers {years}.",
                year=year,
                years=words.listing([*map(str, counts)]),
            )
        )
    return years == year


def year_used(timeline: Timeline, dated: bool, days: NDArray[np.bool_]) -> int | None:
    """None unless one calendar year was taken out of a longer file."""
    years = np.unique(year_of_days(timeline, dated)[days])
    return int(years[0]) if len(years) == 1 and days.sum() < timeline.days - 2 else None


def sums_by_year(years: NDArray[np.int64], values: Array, row_days: Array | float) -> dict[int, float]:
    """For each year that is nearly whole, scaled to 8,760 hours. `row_days` is how long each value lasts."""
    days = np.where(np.isnan(values), 0, row_days)
    sums = pd.DataFrame({"days": days, "total": days * np.nan_to_num(values)}).groupby(years).sum()
    return {
        int(year): float(total / known_days * HOURS)
        for year, known_days, total in sums.itertuples()
        if known_days >= NEARLY_A_YEAR
    }


def sun_by_year(years: NDArray[np.int64], ghi_w_m2: Array, row_days: Array | float) -> list[YearsSun]:
    return [YearsSun(year, total / 1000) for year, total in sums_by_year(years, ghi_w_m2, row_days).items()]

"""From a file's columns of weather or current to whole years of hours."""

from collections import Counter
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mgcore import words
from mgcore.errors import InputError
from mgcore.hours import Array
from mgcore.language import joined, msg, msg_n
from mgcore.models.sun import daylight_centre_h
from mgcore.project.series import SUN_SERIES
from mgcore.project.years import FileYear
from mgcore.readers.tables import gaps
from mgcore.readers.tables.asking import Asker
from mgcore.readers.tables.reading import mean_day
from mgcore.readers.tables.timeline import NEARLY_A_YEAR, Timeline, year_of
from mgcore.readers.tables.weather_columns import Column, is_spare
from mgcore.readers.tables.years import YearsSun, notes_by_year, sums_by_year

_DUSK = 0.3  # of the brightest hour
_TO_KWH = {"ghi_w_m2": 1e-3, "poa_w_m2": 1e-3, "pv_per_kw": 1}


class Years(NamedTuple):
    years: list[FileYear]  # with the same columns
    repairs: list[str]
    refusal: str = ""


@dataclass(eq=False)
class Record:
    """A file's columns, on the hours of its timeline. `offset_h` is the site's clock."""

    timeline: Timeline
    columns: dict[str, Column]
    offset_h: float
    hourly: dict[str, Array] = field(init=False)

    def __post_init__(self) -> None:
        self.hourly = {name: _hourly(self.timeline, name, column) for name, column in self.columns.items()}
        self._missing = {name: gaps.missing_shares(self.timeline, each.values) for name, each in self.columns.items()}

    def one_year(self, year: int | None, days: NDArray[np.bool_], fewest_days: int, asker: Asker) -> Years:
        if asker.options.gaps == "zero":
            raise InputError(
                msg("Only missing demand can be counted as zero. Missing weather or current must be filled in.")
            )
        values, clock_h, repairs, refusal = {}, None, [], ""
        covered = {name: np.isfinite(each.reshape(-1, 24)[days]).sum() / 24 for name, each in self.hourly.items()}
        whole = [name for name in self.columns if covered[name] >= fewest_days]
        for name, column in self.columns.items():
            hourly, known_days = self.hourly[name], round(covered[name])
            too_short = msg_n(
                '"{column}" covers only {n} day of the year.',
                '"{column}" covers only {n} days of the year.',
                known_days,
                column=column.heading,
            )
            if name not in whole and is_spare(name, whole) and {*whole} - {"temp_c"}:
                asker.notes.append(joined(too_short, msg("That column was not used.")))
            elif name not in whole:
                refusal = joined(too_short, msg("A design needs {days} days or more.", days=fewest_days))
            else:
                values[name], clock_h, notes = year_of(self.timeline, hourly, days, self.offset_h)
                repairs += notes
                if not is_spare(name, whole):
                    share = gaps.filled_share(hourly, self._missing[name], days)
                    gaps.ask_before_filling(column.heading, share, ("fill",), asker)
        return Years([FileYear(year, clock_h, values)], repairs, refusal)

    def every_year(self, days_by_year: dict[int, NDArray[np.bool_]], asker: Asker) -> Years | None:
        """Those that are fit to design on, in order. It is None if no year is."""
        fit, notes = {}, {}
        for year, days in days_by_year.items():
            own = replace(asker, notes=[])
            try:
                found = self.one_year(year, days, NEARLY_A_YEAR, own)
            except InputError:
                continue
            if not found.refusal:
                fit[year], notes[year] = found.years[0], [*own.notes, *found.repairs]
        if not fit:
            return None
        usual = Counter(tuple(each.values) for each in reversed(fit.values())).most_common(1)[0][0]
        kept = [year for year, each in fit.items() if {*usual} <= each.values.keys()]
        repairs = notes_by_year({year: notes[year] for year in kept})
        if left_out := [str(year) for year in days_by_year if year not in kept]:
            repairs.append(
                msg("Years with too many missing readings are left out: {years}.", years=words.listing(left_out))
            )
        years = [fit[year]._replace(values={name: fit[year].values[name] for name in usual}) for year in kept]
        return Years(years, repairs)

    def sun_by_year(self, year_of_days: NDArray[np.int64]) -> list[YearsSun]:
        """Each whole year's sums, of whichever kinds of sunlight the file has."""
        sums = [
            sums_by_year(year_of_days.repeat(24), scale * self.hourly[name], 1 / 24) if name in self.hourly else {}
            for name, scale in _TO_KWH.items()
        ]
        return [YearsSun(year, *(each.get(year) for each in sums)) for year in next(filter(None, sums), {})]


def _hourly(timeline: Timeline, name: str, column: Column) -> Array:
    """Stations leave the night's sunlight blank. A night is a gap with dim ends that holds the darkest hour."""
    hourly = timeline.hourly(column.values)
    if name not in SUN_SERIES or np.isnan(hourly).all():
        return hourly
    darkest = int(daylight_centre_h(np.nan_to_num(mean_day(hourly))) + 12) % 24
    dim = np.concatenate([[0], hourly, [0]]) <= _DUSK * np.nanmax(hourly)
    for start, stop in np.flatnonzero(np.diff(np.isnan(hourly), prepend=False, append=False)).reshape(-1, 2):
        at_an_end = start == 0 or stop == len(hourly)
        if (
            stop - start <= 20
            and dim[start]
            and dim[stop + 1]
            and ((darkest - start) % 24 < stop - start or (at_an_end and stop - start < 10))
        ):
            hourly[start:stop] = 0
    return hourly

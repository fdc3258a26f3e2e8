"""How much of a series would be made up to fill its gaps. Over a tenth of its energy, the user is asked first.

Only gaps between the first reading and the last count. A short log is repeated to fill a year, which a note says.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mgcore import words
from mgcore.hours import Array
from mgcore.language import joined, msg
from mgcore.readers.tables.asking import Asker
from mgcore.readers.tables.reading import mean_day
from mgcore.readers.tables.steps import lengths_s
from mgcore.readers.tables.timeline import Timeline

MOST_FILLED = 0.1


def missing_shares(timeline: Timeline, values: Array) -> Array:
    """For each hour, the share of it that lies in a gap."""
    known_s = np.sort(timeline.start_s[~np.isnan(values)])
    if not len(known_s):
        return np.zeros(24 * timeline.days)
    lasts_s, apart_s = lengths_s(known_s, timeline.step_s)[:-1], np.diff(known_s)
    # A logger that keeps to no step lacks nothing until it is silent for an hour.
    off_step = abs(apart_s / lasts_s - np.round(apart_s / lasts_s)) > 0.2
    gap = apart_s >= (1.5 * lasts_s if off_step.sum() <= 0.1 * len(apart_s) else lasts_s + 3600)
    edges_s = np.column_stack([known_s[:-1] + lasts_s, known_s[1:]])[gap]
    if not len(edges_s):
        return np.zeros(24 * timeline.days)
    so_far_s = np.append(0, np.diff(edges_s).cumsum()).repeat(2)[1:-1]
    return np.diff(np.interp(3600 * np.arange(24 * timeline.days + 1), edges_s.ravel(), so_far_s)) / 3600


def filled_share(hourly: Array, missing: Array, days: NDArray[np.bool_], made_up: Array | float = 0) -> float:
    """Of the energy on `days`. `made_up` is the part of each hour's mean that already stands in for a silent meter."""
    known, used = ~np.isnan(hourly), days.repeat(24)
    values = np.where(known, hourly, np.tile(np.nan_to_num(mean_day(hourly)), len(days)))
    filled = values * missing + np.nan_to_num(made_up) * (1 - missing)
    total = (values * np.where(known, 1, missing))[used].sum()
    return float(filled[used].sum() / total) if total > 0 else 0.0


def ask_before_filling(heading: str, share: float, choices: Sequence[str], asker: Asker) -> None:
    if share <= MOST_FILLED + 1e-9:
        return
    percent = words.percent(share, 0)
    if asker.options.gaps is None and asker.stops_for_doubts(3):
        doubt = msg(
            'Many readings of "{column}" are missing. Filled in, they would be {share} of the energy.',
            column=heading,
            share=percent,
        )
        question = (
            msg("If the meter was off, fill them in. If no power was used, count them as zero. Which is right?")
            if "zero" in choices
            else msg("A more complete file would be more reliable. Do you want to fill in the missing readings?")
        )
        asker.refuse("gaps", joined(doubt, question), choices)
    asker.notes.append(
        msg('About {share} of the energy of "{column}" was not measured, but filled in.', share=percent, column=heading)
    )

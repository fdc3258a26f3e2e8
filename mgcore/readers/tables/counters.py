"""A meter's running total, and the power that it stands for, through dropouts, resets, rollovers and swaps."""

import re
from collections import Counter

import numpy as np

from mgcore import words
from mgcore.hours import Array
from mgcore.language import msg
from mgcore.readers.tables.asking import Asker
from mgcore.readers.tables.dates import DAY_S, Seconds

_SAYS_SO = r"(?i)daily|today|cumul|acumul|total|counter|index|register|reading|jour|di[aá]ri|hoje|hoy"
_JUMP = 10  # times the 99th percentile of its rises: no village does that, but a new meter does
_LONGEST_DROPOUT = 5000  # rows
_MOST_FALLS = 20_000


def in_order(seconds: Seconds, values: Array) -> np.ndarray:
    """The rows that have a value, by time, with one for each."""
    known = np.flatnonzero(~np.isnan(values))
    return known[np.unique(seconds[known], return_index=True)[1]]


def kind_of_total(seconds: Seconds, values: Array) -> str:
    """ "running", "daily" if it may start again each day, "none", or "still" if it hardly changes."""
    rows = in_order(seconds, values)
    steps = np.diff(values[rows])
    rises, falls = int((steps > 0).sum()), np.flatnonzero(steps < 0)
    if rises < 3 and len(falls) < 3:
        return "still"
    when = Counter((seconds[rows][falls + 1] % DAY_S // 1800).tolist()).most_common(1)
    days = np.ptp(seconds[rows]) / DAY_S
    daily = len(falls) > days / 2 and when and when[0][1] >= 0.8 * len(falls)
    if (
        daily
        and rises >= 3 * len(falls)
        and np.median(values[rows][falls + 1] / np.maximum(1e-12, values[rows][falls])) < 0.3
    ):
        return "daily"
    return "running" if rises >= 8 * len(falls) and not daily else "none"


def is_total(kinds: list[str], heading: str, asker: Asker, sure: bool = True) -> list[str]:
    """Each channel's kind, once settled. One that hardly changes is like the others."""
    usual = Counter(kind for kind in kinds if kind != "still").most_common(1)
    kinds = [usual[0][0] if kind == "still" and usual else kind for kind in kinds]
    if asker.options.counter is not None:
        return [
            ("daily" if kind == "daily" else "running") if asker.options.counter == "yes" else "none" for kind in kinds
        ]
    if ("daily" in kinds and not re.search(_SAYS_SO, heading)) or ("running" in kinds and not sure):
        asker.resolve(
            "counter", msg('"{column}" keeps rising. Is it a meter\'s running total?', column=heading), ("yes", "no")
        )
    if found := {"running", "daily"} & set(kinds):
        asker.notes.append(
            msg('"{column}" rises through each day, so it was read as a meter\'s running total.', column=heading)
            if "daily" in found
            else msg('"{column}" only ever rises, so it was read as a meter\'s running total.', column=heading)
        )
    return kinds


def rate_of(seconds: Seconds, values: Array, kind: str, repairs: Counter[str]) -> Array:
    """For each row, the rise in an hour over the interval that begins there. NaN where that is not known."""
    rows = in_order(seconds, values)
    if len(rows) < 2:
        return np.full(len(values), np.nan)
    when, total = seconds[rows], values[rows]
    if kind == "daily":
        when, rise = _since_midnight(when, total, repairs)
    else:
        when, total = _without_glitches(when, total, repairs)
        rise = np.diff(total)
    rate = 3600 * rise / np.diff(when)
    broken = (rate < 0) | (rate > _too_fast(rate))
    repairs["jumps"] += int(broken.sum())
    rate = np.where(broken | (np.diff(when) > max(DAY_S, 1.5 * np.median(np.diff(when)))), np.nan, rate)
    return np.concatenate([[np.nan], rate, [np.nan]])[np.searchsorted(when, seconds, "right")]


def rate_in_turns(seconds: Seconds, values: Array, idle_s: Seconds, step_s: int, repairs: Counter[str]) -> Array:
    """The same, for a register that stands still through the steps that begin at `idle_s`, which are in order."""
    counting_s = seconds - step_s * np.searchsorted(idle_s, seconds)
    return np.where(np.isnan(values), np.nan, rate_of(counting_s, values, "running", repairs))


def notes_on(repairs: Counter[str]) -> list[str]:
    """A note for each kind of repair that was made, with its count."""
    made = {kind: words.fixed(repairs[kind]) for kind in ("jumps", "resets", "dropouts", "negatives")}
    notes = {
        "jumps": msg("Resets, rollovers or jumps, whose intervals were filled as gaps: {count}.", count=made["jumps"]),
        "resets": msg(
            "Intervals that end in a reset, which were taken as the one before: {count}.", count=made["resets"]
        ),
        "dropouts": msg("Readings that dropped out or stuck, which were passed over: {count}.", count=made["dropouts"]),
        "negatives": msg("Values just below zero were read as zero: {count}.", count=made["negatives"]),
    }
    return [notes[kind] for kind, count in repairs.items() if count]


def _too_fast(rate: Array) -> float:
    rising = np.sort(rate[rate > 0])
    return _JUMP * rising[min(len(rising) - 3, int(0.99 * len(rising)))] if len(rising) > 5 else np.inf


def _since_midnight(when: Seconds, total: Array, repairs: Counter[str]) -> tuple[Seconds, Array]:
    """The edges of the intervals, and the rise over each."""
    step_s, resets = int(np.median(np.diff(when))), np.flatnonzero(np.diff(total) < 0) + 1
    usual_s = Counter((when[resets] % DAY_S).tolist()).most_common(1)[0][0] if len(resets) else 0
    starts_again = np.diff((when - usual_s + step_s // 2) // DAY_S) > 0
    rise = np.where(starts_again, total[1:], np.diff(total))
    if usual_s >= step_s / 2 and total[1:][starts_again].any():
        return when, rise
    if total[1:][starts_again].any():  # what shows at midnight is the interval that begins there
        return np.append(when[0], when + step_s), np.append(total[0] if when[0] % DAY_S < step_s else np.nan, rise)
    repairs["resets"] += int(starts_again.sum())
    return when, np.where(starts_again, np.roll(rise, 1), rise)


def _without_glitches(when: Seconds, total: Array, repairs: Counter[str]) -> tuple[Seconds, Array]:
    """Drop readings that the total leaves and then comes back from, and those on which it sticks before a jump."""
    good, settled = np.ones(len(total), bool), 0
    for fall in np.flatnonzero(np.diff(total) < 0)[:_MOST_FALLS] + 1:
        before, depth = total[fall - 1], total[fall - 1] - total[fall]
        back = fall + np.argmax(total[fall : fall + _LONGEST_DROPOUT] >= before)
        if fall <= settled:
            continue
        if fall > 1 and total[fall] >= total[fall - 2]:
            good[fall - 1] = False
        elif back > fall and total[back] - total[back - 1] >= depth / 2:
            good[fall:back], settled = False, back
    when, total, dropped = when[good], total[good], int((~good).sum())
    rate, good = np.diff(total) / np.diff(when), np.ones(len(total), bool)
    for jump in np.flatnonzero(rate > _too_fast(rate)):
        good[1 + np.flatnonzero(np.append(True, rate[:jump] != 0))[-1] : jump + 1] = False
    repairs["dropouts"] += dropped + int((~good).sum())
    return when[good], total[good]

"""Several meters, registers or columns: which of them are demand, and their sum. They are never averaged."""

import re
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from mgcore import words
from mgcore.errors import InputError, suggestion
from mgcore.hours import Array
from mgcore.inputs.files import units
from mgcore.inputs.files.asking import Asker
from mgcore.inputs.files.dates import DAY_S, Seconds
from mgcore.inputs.files.labels import Labels
from mgcore.inputs.files.shapes import METER
from mgcore.inputs.files.sheet import Sheet, is_value, some

NOT_DEMAND = (
    "served|unmet|excess|shortage|reactiv|apparent|kvar|factor|export|feedin|inject|inyec|generat|genset|produc|yield|"
    "solar|pv|wind|batter|volt|thermal|gas(?!station)|gaz|.m3$"
)
MOST_METERS = 20_000
_TOTAL = r"total|sum$|^sum|^main|aggregate|overall|general|^all|feeder"
_NOT_CUSTOMERS = r"phase|fase|\bl[123]\b|\bt[1-4]\b|tari|peak|\b(?:day|night|hp|hc|e\d)\b|to consumers|register"


def meters_of(sheet: Sheet, labels: Labels, told: list[int]) -> tuple[list[int], dict[str, np.ndarray]]:
    """The columns that say which meter a row is of, and each meter's rows. No meters, if the rows are one series."""
    places = told or [
        at
        for at in sheet.cells
        if at not in labels.places
        and (seen := some(sheet.cells[at]))
        and (re.search(METER, units.plain(sheet.headings[at])) or not any(map(is_value, seen)))
        and not units.load_unit(sheet.headings[at])
        and sheet.cells[at].nunique() <= len(sheet.cells) / 2
    ]
    places.sort(key=lambda at: not re.search(METER, units.plain(sheet.headings[at])))
    codes, used = np.zeros(len(sheet.cells), np.int64), list[int]()
    crowding = _crowding(labels.seconds, codes)
    for place in places:
        finer = pd.factorize(codes * len(codes) + pd.factorize(sheet.cells[place])[0])[0]
        after = _crowding(labels.seconds, finer)
        in_turn = after[2] > 0.7 and (after[1] > 1.4 * crowding[1] or after[2] > crowding[2] + 0.15)
        if after[0] < crowding[0] - 0.02 or (after[0] <= crowding[0] and in_turn):
            codes, crowding, used = finer, after, [*used, place]
    if not used and crowding[0] > 0.05 and (~sheet.cells.duplicated()).mean() > 1.05 * (1 - crowding[0]):
        codes = pd.Series(labels.seconds).groupby(labels.seconds).cumcount().to_numpy()  # meters with no names
    if codes.max() >= MOST_METERS:
        raise InputError(f"The file has {codes.max() + 1:,} meters, over the limit of {MOST_METERS:,}.")
    rows = np.split(np.argsort(codes, kind="stable"), np.bincount(codes).cumsum()[:-1]) if codes.any() else []
    names = [" ".join(sheet.cells[at].iat[each[0]] for at in used) or f"reading {n}" for n, each in enumerate(rows, 1)]
    return places, dict(zip(names, rows, strict=True))


def _crowding(seconds: Seconds, codes: np.ndarray) -> tuple[float, float, float]:
    """Within each code: the share of rows that repeat a time, the usual step, and the share of steps near it."""
    order = np.lexsort((seconds, codes))
    steps = np.diff(seconds[order])[np.diff(codes[order]) == 0]
    usual = float(np.median(steps[steps > 0])) if steps.any() else 0.0
    return (
        float((steps == 0).sum() / len(seconds)),
        usual,
        float((abs(steps - usual) <= 0.2 * usual).sum() / max(1, len(steps))),
    )


def chosen(names: Sequence[str], asker: Asker, what: str) -> list[str]:
    """Of the meters or columns that could be demand, those to add up."""
    wanted = [name for name in (*(asker.options.pick or ()), asker.options.column) if name]
    if picked := [name for name in names if units.plain(name) in map(units.plain, wanted) or name in wanted]:
        return picked
    demand = [name for name in names if not re.search(NOT_DEMAND, units.plain(name))]
    if not (len(demand) == 1 or (asker.options.sum and demand)):
        ask(f"The file has {len(names):,} {what}. Which are to be added up?", names, asker)
    totals = [name for name in demand if re.search(_TOTAL, units.plain(name))]
    if 0 < len(totals) < len(demand):
        ask(f"{totals[0]} may be a total of the others. Which are to be added up?", names, asker)
    if others := [name for name in names if name not in demand]:
        asker.notes.append(
            f"Left out, as no demand for electricity: {words.listing(others[:6])}{' and more' * (len(others) > 6)}."
        )
    return demand


def ask(question: str, names: Sequence[str], asker: Asker) -> None:
    if strangers := [name for name in asker.options.pick or () if name not in names]:
        raise InputError(f'There is no meter or column "{strangers[0]}". {suggestion(strangers[0], names)}')
    asker.refuse("pick", question, names, "" if asker.options.sum else f"{asker.flag('sum')} for all, or ")


def add_up(channels: Iterable[tuple[str, Array]], seconds: Seconds, asker: Asker) -> tuple[Array, list[str]]:
    """Each has a value for each of `seconds`. Outside its own first and last reading, a meter draws nothing."""
    total, heard, names = np.zeros(len(seconds)), np.zeros(len(seconds), bool), list[str]()
    largest, hour = ("", np.zeros(len(seconds))), seconds % DAY_S // 3600
    missing = np.zeros(len(seconds), np.int64)
    for name, kw in channels:
        if not (known := ~np.isnan(kw)).any():
            continue
        usual = np.bincount(hour[known], kw[known], 24) / np.maximum(1, np.bincount(hour[known], minlength=24))
        there = (seconds >= seconds[known].min()) & (seconds <= seconds[known].max())
        kw = np.where(known, kw, there * usual[hour])
        total, heard, names, missing = total + kw, heard | known, [*names, name], missing + (there & ~known)
        largest = max(largest, (name, kw), key=lambda each: each[1].sum())
    if filled := int(missing[heard].sum()):
        asker.notes.append(
            f"Readings that one meter lacked while others had them were taken as its mean for that hour: {filled:,}, "
            f"or {words.percent(filled / (len(names) * heard.sum()))} of all."
        )
    rest = total - largest[1]
    if len(names) > 2 and not asker.options.pick and abs(largest[1] - 1.04 * rest).sum() < 0.08 * rest.sum():
        ask(
            f"{largest[0]} is about the sum of the others, so it may be their total. Which are to be added up?",
            names,
            asker,
        )
    return np.where(heard, total, np.nan), names


def customers_among(names: list[str]) -> int | None:
    """Phases and tariffs are no customers."""
    return (
        len(names)
        if len(names) > 1 and not any(re.search(_NOT_CUSTOMERS, name.lower().replace("_", " ")) for name in names)
        else None
    )

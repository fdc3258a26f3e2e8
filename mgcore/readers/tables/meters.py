"""Several meters, registers or columns: which of them are demand, and their sum. They are never averaged."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mgcore import words
from mgcore.errors import InputError
from mgcore.hours import Array
from mgcore.language import advice, joined, msg
from mgcore.readers.tables import units
from mgcore.readers.tables.asking import AmbiguousError, Asker, quoted
from mgcore.readers.tables.dates import DAY_S, Seconds
from mgcore.readers.tables.labels import Labels
from mgcore.readers.tables.shapes import METER
from mgcore.readers.tables.sheet import Sheet, is_value, some

NOT_DEMAND = (
    "served|unmet|excess|shortage|reactiv|apparent|kvar|factor|export|feedin|inject|inyec|generat|genset|produc|yield|"
    "solar|pv|wind|batter|volt|thermal|gas(?!station)|gaz|.m3$|injec|injet|reativ|geracao|gerador|generacion|generador|"
    "solaire|bateria"
)
MOST_METERS = 20_000
_TOTAL = r"total|sum$|^sum|^main|aggregate|overall|general|^all|feeder"
_NOT_CUSTOMERS = (
    r"phase|fase|\bl[123]\b|\bt[1-4]\b|tari|peak|\b(?:day|night|hp|hc|e\d)\b|to consumers|register|"
    r"\b(?:pleines|creuses|pointe|ponta|cheias?|vazio|punta|llano|valle)\b"
)
_MOST_REGISTERS = 12


class Part(NamedTuple):
    """What one meter or register adds to the demand, at each time."""

    name: str
    load_kw: Array
    idle: NDArray[np.bool_] | None  # None unless it takes turns with others


class Sum(NamedTuple):
    load_kw: Array
    made_up_kw: Array  # the part of it that stands in for silent meters
    names: list[str]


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
        raise InputError(
            msg(
                "The file has {count} meters, over the limit of {limit}.",
                count=words.fixed(codes.max() + 1),
                limit=words.fixed(MOST_METERS),
            )
        )
    rows = np.split(np.argsort(codes, kind="stable"), np.bincount(codes).cumsum()[:-1]) if codes.any() else []
    names = [" ".join(sheet.cells[at].iat[each[0]] for at in used) or f"reading {n}" for n, each in enumerate(rows, 1)]
    return places, dict(zip(names, rows, strict=True))


def registers_of(sheet: Sheet, places: list[int]) -> list[dict[str, np.ndarray]]:
    """For a log with one row at each time: each register's rows, by each column that could name registers."""
    return [
        {str(name): rows for name, rows in sheet.cells.groupby(at, sort=False).indices.items()}
        for at in places
        if 1 < sheet.cells[at].nunique() <= _MOST_REGISTERS
    ]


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


def wanted_names(asker: Asker) -> list[str]:
    return [name for name in (*(asker.options.pick or ()), asker.options.column) if name]


def picked(names: Iterable[str], asker: Asker) -> list[str]:
    wanted = wanted_names(asker)
    return [name for name in names if units.plain(name) in map(units.plain, wanted) or name in wanted]


def could_be_demand(name: str) -> bool:
    return not re.search(NOT_DEMAND, units.plain(name))


def _some_of(names: Sequence[str]) -> str:
    return ", ".join([*quoted(names[:6]), *["…"] * (len(names) > 6)])


def chosen(names: Sequence[str], asker: Asker, add_all: bool = False) -> list[str]:
    """Of the meters or columns that could be demand, those to add up."""
    demand = [*filter(could_be_demand, names)]
    if picks := picked(names, asker):
        return picks
    if 0 < len(totals := totals_among(demand)) < len(demand):
        _ask_about_total(totals[0], names, asker)
    if not (len(demand) == 1 or ((asker.options.sum or add_all) and demand)):
        question = msg(
            "The file has {count} meters: {names}. Which are to be added up?",
            count=words.fixed(len(names)),
            names=_some_of(names),
        )
        every = advice("To add up all that measure demand, give {option}.", option=asker.flag("sum")) if demand else ""
        message = joined(
            question, every, advice("To use only some, name each with {option}.", option=asker.flag("pick"))
        )
        raise AmbiguousError(message, question, "pick", names)
    if others := [name for name in names if name not in demand]:
        asker.notes.append(
            msg(
                "These meters or columns were left out, because they do not measure demand: {names}.",
                names=_some_of(others),
            )
        )
    return demand


def totals_among(names: Sequence[str]) -> list[str]:
    return [name for name in names if re.search(_TOTAL, units.plain(name))]


def _ask_about_total(total: str, names: Sequence[str], asker: Asker) -> None:
    question = msg(
        '"{name}" may be the total of the other meters. If it is, use it alone. Which meters are to be used?',
        name=total,
    )
    asker.refuse(
        "pick",
        question,
        names,
        [total],
        advice("If it is not their total, repeat the option for each meter that is to be added."),
    )


def add_up(parts: Iterable[Part], seconds: Seconds, asker: Asker) -> Sum:
    """Each has a value for each of `seconds`. Outside its own first and last reading, a meter draws nothing."""
    total, made_up, heard = np.zeros(len(seconds)), np.zeros(len(seconds)), np.zeros(len(seconds), bool)
    largest, hour = ("", np.zeros(len(seconds))), seconds % DAY_S // 3600
    missing, names, in_turn, brief = np.zeros(len(seconds), np.int64), list[str](), list[str](), list[str]()
    for name, kw, idle in parts:
        if not (known := ~np.isnan(kw)).any():
            continue
        there = (seconds >= seconds[known].min()) & (seconds <= seconds[known].max())
        heard, usual = heard | known, _mean_by(hour, kw, 0)
        if idle is not None:  # a tariff's hours differ on Saturdays and Sundays
            kw, kind_of_day = np.where(idle, 0, kw), np.maximum(0, (seconds // DAY_S + 3) % 7 - 4)
            usual, in_turn = _mean_by(hour + 24 * kind_of_day, kw, _mean_by(hour, kw, 0)), [*in_turn, name]
        elif np.ptp(seconds[known]) < 0.9 * np.ptp(seconds) - DAY_S:
            brief.append(name)
        gap = there & np.isnan(kw) & (asker.options.gaps != "zero")
        kw = np.where(gap, usual, np.nan_to_num(kw))
        total, made_up, names, missing = total + kw, made_up + gap * usual, [*names, name], missing + gap
        largest = max(largest, (name, kw), key=lambda each: each[1].sum())
    if in_turn:
        asker.notes.append(
            msg(
                "These meters or columns record in turn with others, so each counts as zero while "
                "another records: {names}.",
                names=_some_of(in_turn),
            )
        )
    if brief and len(names) > 1:
        asker.notes.append(
            msg(
                "These cover only part of the file, and count as zero before and after it: {names}.",
                names=_some_of(brief),
            )
        )
    if filled := int(missing[heard].sum()):
        asker.notes.append(
            msg(
                "Readings that one meter lacked while others had them were taken as its mean for that hour: {count}, "
                "or {share} of all.",
                count=words.fixed(filled),
                share=words.percent(filled / (len(names) * heard.sum())),
            )
        )
    if len(names) > 1 and (
        strangers := [*dict.fromkeys(name for name in picked(names, asker) if not could_be_demand(name))]
    ):
        asker.notes.append(
            msg("These were added as you chose, but do not look like demand: {names}.", names=_some_of(strangers))
        )
    rest = total - largest[1]
    if len(names) > 2 and abs(largest[1] - 1.04 * rest).sum() < 0.08 * rest.sum():
        if not asker.options.pick:
            _ask_about_total(largest[0], names, asker)
        asker.notes.append(
            msg(
                '"{name}" is about the sum of the others. If it is their total, demand is counted twice.',
                name=largest[0],
            )
        )
    return Sum(np.where(heard, total, np.nan), np.where(heard, made_up, np.nan), names)


def _mean_by(slot: np.ndarray, kw: Array, otherwise: Array | float) -> Array:
    """For each time, the mean of the values in its slot."""
    known = ~np.isnan(kw)
    sums, counts = (np.bincount(slot[known], weights, slot.max() + 1)[slot] for weights in (kw[known], None))
    return np.where(counts > 0, sums / np.maximum(1, counts), otherwise)


def customers_among(names: list[str]) -> int | None:
    """Phases and tariffs are no customers."""
    return (
        len(names)
        if len(names) > 1 and not any(re.search(_NOT_CUSTOMERS, " ".join(units.tokens(name))) for name in names)
        else None
    )

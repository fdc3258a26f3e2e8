"""The designs that a search may choose from."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from mgcore import words
from mgcore.engine.evaluator import Evaluator
from mgcore.engine.ratings import Ratings
from mgcore.engine.sources import FORMS_GRID
from mgcore.errors import InputError
from mgcore.hours import DAYS, Array
from mgcore.language import advice, joined, msg
from mgcore.project import Project
from mgcore.project.parts import BATTERY, CONVERTER, FORMING_ROWS, GENERATOR, PARTS, SOURCE_ROWS, SOURCES

# By default each source may make this many times the year's demand, and the battery hold these days.
DEMANDS_PER_SOURCE = 4
BATTERY_DAYS = 4
NEAR_EXISTING = 0.15  # nobody replaces a working generator by one this near its size
_SLACK = 1e-9


@dataclass(frozen=True, eq=False)
class Space:
    """Each array has an entry for each of PARTS. A step of zero allows any size; others count up from `low`."""

    low: Array
    high: Array
    step: Array
    ratings: Ratings | None = None
    existing: Array = field(default_factory=lambda: np.zeros(len(PARTS)))

    @cached_property
    def searched(self) -> NDArray[np.intp]:
        return np.flatnonzero(self.high > self.low)

    @cached_property
    def least(self) -> Array:
        """For a part that holds the grid."""
        return self.ratings.least() if self.ratings else np.zeros(len(PARTS))

    @cached_property
    def _axes(self) -> tuple[Array, Array, Array, Array]:
        """For each searched part: its low end, its span, its step, and that step or else 1."""
        low, high, step = (values[self.searched, None] for values in (self.low, self.high, self.step))
        return low, high - low, step, np.where(step > 0, step, 1)

    def sizes_at(self, points: Array) -> Array:
        """The designs at points of the unit cube, one axis for each searched part.

        Squaring gives small sizes more room, so that a generous bound does not hide the best design.
        """
        low, span, step, divisor = self._axes
        free = low + span * points.T**2
        whole = low + np.rint((free - low) / divisor) * step
        sizes = self.low[:, None].repeat(len(points), axis=1)
        sizes[self.searched] = np.where(step > 0, whole.round(9), free)
        holds = self.ratings.applies(sizes) if self.ratings else np.zeros(sizes.shape, bool)
        for row in (BATTERY, CONVERTER, GENERATOR):  # a design that cannot carry the peak is not worth a run
            sizes[row] = np.maximum(sizes[row], holds[row] * min(self._rounded_up(row), self.high[row]))
        if self.low[GENERATOR] <= (old_kw := self.existing[GENERATOR]) <= self.high[GENERATOR] and old_kw:
            near = abs(sizes[GENERATOR] - old_kw) <= max(self.step[GENERATOR] / 2, NEAR_EXISTING * old_kw)
            serves = ~holds[GENERATOR] | (old_kw >= self.least[GENERATOR])
            sizes[GENERATOR, near & serves] = old_kw
        return sizes

    def _rounded_up(self, row: int) -> float:
        low, step = self.low[row], self.step[row]
        return round(low + math.ceil((self.least[row] - low) / step - _SLACK) * step, 9) if step else self.least[row]

    def neighbours(self, sizes: Array) -> Array:
        """The design, and those that differ a little in one or two parts, or keep the old generator."""
        steps = np.diag(np.maximum(self.step, 0.01 * sizes))[self.searched]
        moves = [0 * sizes, *(count * step for step in steps for count in (-2, -1, 1, 2))]
        for first, second in itertools.combinations(steps, 2):
            moves += [one * first + other * second for one, other in itertools.product((-1, 1), repeat=2)]
        if self.existing[GENERATOR]:
            moves.append((self.existing - sizes) * (np.arange(len(PARTS)) == GENERATOR))
        return (sizes + moves).T

    def points_at(self, sizes: Array) -> Array:
        """The points nearest to these designs."""
        low, high = self.low[self.searched], self.high[self.searched]
        return np.sqrt(np.clip((sizes[self.searched].T - low) / (high - low), 0, 1))

    def distinct(self, sizes: Array) -> Array:
        """The designs that may be chosen and are nearest to these, in their order, and each only once."""
        designs = self.sizes_at(self.points_at(sizes)).T
        return np.array([*dict(zip(map(np.ndarray.tobytes, designs.round(9)), designs, strict=True)).values()]).T

    def without(self, parts: NDArray[np.bool_]) -> Self:
        return replace(self, high=np.where(parts, 0, self.high))

    def kinds_apart(self) -> list[Self]:
        """Spaces to search one by one, if a part has a fixed cost: without it, with it, and with it but no battery.

        Each is a valley of its own, which a search of the whole may miss.
        """
        rows = np.arange(len(PARTS))
        for row in np.flatnonzero(np.array([bool(part.works) for part in PARTS]) & (self.low == 0) & (self.high > 0)):
            built = replace(self, low=np.where(rows == row, self.step[row] or 0.01 * self.high[row], self.low))
            alone = row in FORMING_ROWS and self.low[BATTERY] == 0 < self.high[BATTERY]
            return [self.without(rows == row), built, *[built.without(rows == BATTERY)] * bool(alone)]
        return []

    def bound_warnings(self, sizes: Array) -> Iterator[str]:
        for row in self.searched:
            part, size = PARTS[row], sizes[row]
            key = f"sizing.{part.size_key}"
            if size >= 0.995 * self.high[row] and size != self.existing[row]:
                yield joined(
                    msg(
                        "{component}: the best size, {size}, is at the top of its search range.",
                        component=part.label,
                        size=words.amount(size, part.unit),
                    ),
                    advice("Raise the upper bound of {key}, because a larger size may be better.", key=key),
                )
            elif self.existing[row] < self.low[row] and size <= 1.005 * self.low[row]:
                yield joined(
                    msg(
                        "{component}: the best size, {size}, is at the bottom of its search range.",
                        component=part.label,
                        size=words.amount(size, part.unit),
                    ),
                    advice("Reduce the lower bound of {key}, because a smaller size may be better.", key=key),
                )


def kw_to_make(evaluator: Evaluator, energy_kwh: float) -> Array:
    """For each source, the size that makes this much in a year. A very poor site counts as a poor one.

    One that forms the grid also has room to carry the village alone.
    """
    poorest = [source.poorest_kwh_per_kw for source in SOURCES.values()]
    sizes = energy_kwh / np.maximum(poorest, evaluator.yield_kwh[SOURCE_ROWS])
    alone_kw = max(1.5 * evaluator.peak_kw, 1.25 * evaluator.ratings.least()[GENERATOR] if evaluator.ratings else 0)
    return np.maximum(sizes, np.multiply(FORMS_GRID, alone_kw))


def roomy_sizes(evaluator: Evaluator) -> Array:
    """For each part, a size that scales with the demand and that few best designs reach."""
    rules, demand_kwh = evaluator.rules, evaluator.demand_by_year_kwh.max()
    sizes = np.zeros(len(PARTS))
    sizes[SOURCE_ROWS] = kw_to_make(evaluator, DEMANDS_PER_SOURCE * demand_kwh)
    days_kwh = BATTERY_DAYS * demand_kwh / DAYS / (rules.soc_max - rules.soc_min)
    sizes[BATTERY] = max(days_kwh, 1.5 * evaluator.peak_kw / rules.c_rate)
    sizes[[GENERATOR, CONVERTER]] = 1.5 * evaluator.peak_kw
    if evaluator.ratings:
        sizes = np.maximum(sizes, 1.25 * evaluator.ratings.least())
    round_to = 10 ** (np.floor(np.log10(sizes)) - 1)
    return (np.ceil(sizes / round_to) * round_to).round(9)


def follows_the_peak(project: Project, row: int) -> bool:
    """Whether a part that has no range keeps its [design] size."""
    return row in (GENERATOR, CONVERTER) and not project.sizing.search_every_size


def _backup_kw(evaluator: Evaluator, unit_kw: float) -> float:
    """The smallest full backup, since a larger one only burns more fuel. Zero where the size must be searched."""
    if not (evaluator.ratings and evaluator.ratings.full_backup):
        return 0.0
    least_kw = float(evaluator.ratings.least()[GENERATOR])
    if evaluator.existing[GENERATOR] >= least_kw:
        return 0.0
    return round(math.ceil(least_kw / unit_kw - _SLACK) * unit_kw, 9) if unit_kw else least_kw


def space_of(evaluator: Evaluator) -> Space:
    project = evaluator.project
    low, high, step = np.zeros((3, len(PARTS)))
    kept, roomy = evaluator.design_sizes(), roomy_sizes(evaluator)
    existing = evaluator.existing
    for row, part in enumerate(PARTS):
        if not project.allows(part.name):
            continue
        base = existing[row] * (row != GENERATOR)  # units are added to what is there, but a generator is replaced
        given = getattr(project.sizing, part.size_key)
        unit = getattr(getattr(project, part.name), part.unit_key) if project.sizing.whole_units else 0
        if given is None and follows_the_peak(project, row):
            given = (kept[row], kept[row])
        elif given is None and row == GENERATOR and (backup_kw := _backup_kw(evaluator, unit)):
            given = (backup_kw, backup_kw)
        elif given is None and row in (GENERATOR, CONVERTER):
            # Their steps are coarse, and the peak may lie between two.
            given = (0, max(roomy[row], unit, existing[row]) + unit)
        # The default range has room for two units, so that one is not on its bound.
        low[row], high[row] = given or (0, base + max(roomy[row], 2 * unit))
        low[row], high[row] = max(low[row], base), max(high[row], base)
        if unit and high[row] > low[row]:
            fewest, most = math.ceil((low[row] - base) / unit - _SLACK), math.floor((high[row] - base) / unit + _SLACK)
            if fewest > most:
                raise InputError(
                    joined(
                        msg(
                            "No whole number of units of {size} fits the range {key} = {range}.",
                            size=words.amount(unit, part.unit, 6),
                            key=f"sizing.{part.size_key}",
                            range=f"[{low[row]:g}, {high[row]:g}]",
                        ),
                        advice("Widen the range, or set sizing.whole_units = false."),
                    )
                )
            low[row], high[row], step[row] = round(base + fewest * unit, 9), round(base + most * unit, 9), unit
    return Space(low, high, step, evaluator.ratings, existing)

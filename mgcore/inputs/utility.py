"""When a project's grid is on, and what a user should know of that. Every design meets the same cuts."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from mgcore import words
from mgcore.hours import DAYS, HOURS, Array, by_day, share_outside
from mgcore.inputs.series import on_site_clock, require_series
from mgcore.language import advice, joined, msg
from mgcore.project import Project, with_values
from mgcore.project.utility import ENERGY_PRICES

CUT_SPREAD = 1.2  # assumed: the sigma of a log-normal length, whose tail is heavier than an exponential's
_SPELL_SHAPE = 6  # assumed: of a gamma distribution, for the time between cuts
_ON_THE_HOUR_FROM_H = 4  # cuts that are this far apart, on average, begin on the hour


class Availability(NamedTuple):
    share_on: Array  # of each hour
    cuts_a_year: float

    @property
    def hours_a_day(self) -> float:
        return float(self.share_on.sum() / DAYS)

    @property
    def longest_cut_h(self) -> float:
        """Cuts that touch the same hour count as one."""
        off_h = np.append(0, 1 - self.share_on).cumsum()
        at_breaks = np.concatenate([[0], off_h[1:][self.share_on == 1], off_h[-1:]])
        return float(np.diff(at_breaks).max())


def availability(project: Project) -> Availability:
    grid = project.utility
    if grid.source == "file":
        series = require_series(grid.series, "utility", grid.file)
        return Availability(on_site_clock(series.share_on, series, project.site.clock_offset_h), series.cuts_a_year)
    if grid.source == "chance" and grid.chance_by_hour:
        return _by_chance(grid.chance_by_hour, grid.cuts_a_day, grid.seed)
    return _by_hours(grid.hours_a_day, grid.cuts_a_day, grid.seed)


def has_grid(project: Project) -> bool:
    """Whether a grid is on at some time in the project's life."""
    grid = project.utility
    return grid.enabled and grid.from_year <= project.finance.years and bool(availability(project).share_on.any())


def without_grid(project: Project) -> Project:
    return with_values(project, {"utility.enabled": False}) if project.utility.enabled else project


@lru_cache(maxsize=128)
def _by_hours(hours_a_day: float, cuts_a_day: float, seed: int) -> Availability:
    """The year is divided into cycles, each of a cut and then a spell of power.

    The cycles do not depend on `hours_a_day`. So a grid with more hours is on whenever one with fewer is.
    """
    if hours_a_day in (0, 24):
        return Availability(np.full(HOURS, hours_a_day / 24), float(hours_a_day == 0))
    count, rng = max(1, round(DAYS * cuts_a_day)), np.random.default_rng([seed, 5])
    steps = (np.arange(count) + 0.5) / count  # even steps of chance, so that the seed changes only the order
    cut = rng.permutation(np.exp(CUT_SPREAD * special.ndtri(steps) - CUT_SPREAD**2 / 2))
    spell = rng.permutation(special.gammaincinv(_SPELL_SHAPE, steps) / _SPELL_SHAPE)
    edges_h = HOURS * np.append(0, (cut + spell).cumsum()) / (cut + spell).sum()
    edges_h = edges_h.round() if count * _ON_THE_HOUR_FROM_H <= HOURS else edges_h

    def lengths_h(weight: float) -> Array:
        return np.diff(edges_h) * weight * cut / (weight * cut + (1 - weight) * spell)

    off_h = lengths_h(optimize.brentq(lambda weight: lengths_h(weight).sum() - DAYS * (24 - hours_a_day), 0, 1))
    share_on = share_outside(edges_h[:-1], edges_h[:-1] + off_h, HOURS)
    return Availability(np.roll(share_on, rng.integers(HOURS)), float((off_h > 0).sum()))


@lru_cache(maxsize=64)
def _by_chance(chance_by_hour: tuple[float, ...], cuts_a_day: float, seed: int) -> Availability:
    """Each hour of the day is on for exactly its share of the days: those on which a random walk is highest.

    The walk's memory is the one that comes nearest to `cuts_a_day`.
    """
    waves = np.fft.rfft(np.random.default_rng([seed, 6]).standard_normal(HOURS))
    delay = np.exp(-2j * np.pi * np.arange(len(waves)) / HOURS)

    def drawn(memory: float) -> Availability:
        ranks = by_day(np.fft.irfft(waves / (1 - memory * delay))).argsort(axis=0).argsort(axis=0)
        share_on = np.clip(DAYS * np.array(chance_by_hour) - ranks, 0, 1).ravel().round(9)
        return Availability(share_on, float(((share_on < 1) & (np.roll(share_on, 1) == 1)).sum()))

    low, high = -0.99, 1 - 1e-6
    for _ in range(20):
        middle = (low + high) / 2
        low, high = (middle, high) if drawn(middle).cuts_a_year > DAYS * cuts_a_day else (low, middle)
    return drawn(high)


def grid_notes(project: Project) -> Iterator[str]:
    if has_grid(project) and project.utility.source != "file":
        chances = set(project.utility.chance_by_hour or ()) if project.utility.source == "chance" else set()
        if availability(project).hours_a_day < 24 and not (chances and chances <= {0, 1}):
            yield msg("The grid's power cuts are synthetic: their times and lengths are drawn at random.")


def grid_warnings(project: Project) -> Iterator[str]:
    grid, years = project.utility, project.finance.years
    if grid.enabled and grid.from_year > years:
        yield msg(
            "The grid arrives in year {year}, but the project ends in year {last_year}, so the grid is left out.",
            year=grid.from_year,
            last_year=years,
        )
    if not has_grid(project):
        return
    if grid.source == "chance" and grid.chance_by_hour and not set(grid.chance_by_hour) <= {0, 1}:
        drawn = availability(project).cuts_a_year / DAYS
        if abs(drawn / grid.cuts_a_day - 1) > 0.05:
            yield msg(
                "The hourly chances of grid power cannot give {wanted} power cuts per day (utility.cuts_a_day). "
                "The nearest possible number, {used}, is used.",
                wanted=words.short(grid.cuts_a_day),
                used=words.short(drawn, 2),
            )
    *buying, selling = (getattr(grid, name) for name in ENERGY_PRICES)
    if selling is not None and selling > min(price for price in buying if price is not None):
        yield joined(
            msg(
                "The export price is above the purchase price (utility.export_price_per_kwh). Only surplus renewable "
                "energy is sold: energy from the grid is never sold back."
            ),
            advice("Check that the utility really pays this price."),
        )
    if selling and grid.max_kw is None:
        yield joined(
            msg("Sales to the grid have no limit."),
            advice("Give the power limit of the link to the grid (utility.max_kw)."),
        )

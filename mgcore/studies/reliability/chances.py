"""From failure rates and times to repair to the service that customers can expect.

Machines fail and are repaired apart from each other, at steady rates. So the chance of each state of the plant is
exact, as are the expected figures. Only the longest blackout is drawn at random.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mgcore.hours import DAYS, HOURS, Array, Whole
from mgcore.project import Project
from mgcore.project.parts import GENERATOR, PARTS
from mgcore.studies.reliability.outages import Outages, Service

FUEL = "fuel"  # among the causes of an outage, beside the parts
BLACKOUT_SHARE = 0.5  # an hour with more than this share of its demand unserved is a blackout
DRAWN_YEARS = 2000
_RAREST = 1e-9  # a state with a lower chance is left out
State = tuple[int, ...]  # for each cause, how many of its units are out


class Cause(NamedTuple):
    """Equal units of one part, or the supply of fuel."""

    name: str
    units: int
    failures_a_year: float  # of one unit, in a year of working
    days_out: float  # the mean, for each failure

    @property
    def share_out(self) -> float:
        """Of the time, for one unit: MTTR over MTTF plus MTTR."""
        ratio = self.failures_a_year * self.days_out / DAYS
        return ratio / (1 + ratio)

    def chance_of(self, out: int) -> float:
        return math.comb(self.units, out) * self.share_out**out * (1 - self.share_out) ** (self.units - out)


def causes_of(project: Project, outages: Outages) -> list[Cause]:
    """One for each part that the design has, and for fuel if it has a generator."""
    table, causes = project.reliability, []
    for part in (part.name for part, size in zip(PARTS, outages.sizes, strict=True) if size):
        cause = Cause(part, table.units(part), table.failures_a_year(part), table.repair_days(part))
        if part in table.spares:  # the spare may be in use, while the machine that it replaced is still away
            is_away = cause._replace(failures_a_year=cause.units * cause.failures_a_year).share_out
            cause = cause._replace(days_out=min(cause.days_out, table.swap_days + is_away * cause.days_out))
        causes.append(cause)
    if outages.sizes[GENERATOR]:
        # Delays are exponential, so one that outlasts the reserve has the same mean still to go.
        extra_days = table.extra_tank * DAYS / outages.fuel_used if outages.fuel_used else math.inf
        outlasts = math.exp(-(table.fuel_reserve_days + extra_days) / table.late_days)
        causes.append(Cause(FUEL, 1, table.late_deliveries_a_year * outlasts, table.late_days))
    return causes


def service_in(outages: Outages, causes: Sequence[Cause], state: State) -> Service:
    left = {cause.name: 1 - out / cause.units for cause, out in zip(causes, state, strict=True)}
    return outages.service(left | ({"generator": 0} if left.get(FUEL) == 0 else {}))


def _states(causes: Sequence[Cause]) -> Iterator[tuple[State, float]]:
    """Each with its chance."""
    for state in itertools.product(*(range(cause.units + 1) for cause in causes)):
        if (chance := math.prod(cause.chance_of(out) for cause, out in zip(causes, state, strict=True))) > _RAREST:
            yield state, chance


@dataclass(frozen=True)
class Expected:
    """For the average customer, in a year."""

    hours_without_power: float  # SAIDI
    interruptions: float  # SAIFI
    unserved_kwh: float  # of all customers

    @property
    def uptime(self) -> float:
        return max(0.0, 1 - self.hours_without_power / HOURS)


def expected(outages: Outages, causes: Sequence[Cause]) -> Expected:
    """Customers are cut off from one hour to the next within a state, and at the moment when the state changes."""
    hours = interruptions = unserved_kwh = 0.0
    for state, chance in (states := dict(_states(causes))).items():
        service = service_in(outages, causes, state)
        hours += chance * service.hours_without_power
        interruptions += chance * service.interruptions
        unserved_kwh += chance * service.unserved_kwh
        for at, cause in enumerate(causes):
            if (worse := (*state[:at], state[at] + 1, *state[at + 1 :])) in states:
                # A repair comes as often as its failure, and whichever lowers the service cuts customers off.
                change = abs(service_in(outages, causes, worse).unserved - service.unserved).mean(dtype=float)
                interruptions += chance * (cause.units - state[at]) * cause.failures_a_year * float(change)
    return Expected(hours, interruptions, unserved_kwh)


def _changes(cause: Cause, rng: np.random.Generator, end_h: int) -> tuple[Array, Whole]:
    """The hours at which one unit goes out and comes back, with 1 or -1 for each."""
    if not cause.failures_a_year:
        return np.zeros(0), np.zeros(0, np.int64)
    means_h = np.array([HOURS / cause.failures_a_year, 24 * cause.days_out])
    count = int(1.3 * end_h / means_h.sum()) + 50  # enough to pass the end
    when_h = (means_h * rng.standard_exponential((count, 2))).cumsum()
    return when_h[when_h < end_h], np.tile([1, -1], count)[when_h < end_h]


def longest_blackouts_h(outages: Outages, causes: Sequence[Cause], seed: int) -> Whole:
    """For each of DRAWN_YEARS, which take the years of weather in turn. A blackout counts in the year of its start."""
    end_h, rng = DRAWN_YEARS * HOURS, np.random.default_rng(seed)
    drawn = [(at, *_changes(cause, rng, end_h)) for at, cause in enumerate(causes) for _ in range(cause.units)]
    when_h = np.concatenate([[0], *(each[1] for each in drawn)])
    steps = np.vstack([np.zeros((1, len(causes))), *(np.outer(step, np.eye(len(causes))[at]) for at, _, step in drawn)])
    order = np.argsort(when_h, kind="stable")
    edges, states = np.append(when_h[order].round(), end_h).astype(int), steps[order].cumsum(axis=0).astype(int)
    is_dark: dict[State, NDArray[np.bool_]] = {}

    def dark_in(state: State) -> NDArray[np.bool_]:
        if state not in is_dark:
            is_dark[state] = (service_in(outages, causes, state).unserved > BLACKOUT_SHARE).ravel()
        return is_dark[state]

    dark = np.resize(dark_in((0,) * len(causes)), end_h)
    for start, stop, state in zip(edges[:-1].tolist(), edges[1:].tolist(), states.tolist(), strict=True):
        if any(state):
            hours = dark_in(tuple(state))
            dark[start:stop] = hours.take(start % len(hours) + np.arange(stop - start), mode="wrap")
    starts, stops = np.flatnonzero(np.diff(dark, prepend=False, append=False)).reshape(-1, 2).T
    longest_h = np.where(dark.reshape(-1, HOURS).all(axis=1), HOURS, 0)
    np.maximum.at(longest_h, starts // HOURS, np.minimum(HOURS, stops - starts))
    return longest_h

"""The villages as a tree, with their demand, and the exact flow for any choice of cables."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mgcore.errors import InputError
from mgcore.geography.coordinates import distance_km
from mgcore.hours import Array
from mgcore.inputs.demand import demand_by_year
from mgcore.inputs.utility import without_grid
from mgcore.inputs.year import Year, build_year
from mgcore.language import msg
from mgcore.models import power_flow
from mgcore.project import Project, with_values
from mgcore.project.network import Cable, Network, Village

SHORTEST_KM = 0.001  # villages at one spot still need a joint, and a line of no length has no admittance


class Feed(NamedTuple):
    parent: int
    length_km: float
    cable: Cable


Feeds = Mapping[int, Feed]  # by the village that the line feeds


@dataclass(frozen=True, eq=False)
class Flow:
    """In the year of most demand, by village and hour; NaN where the flow has no solution."""

    voltage_pu: Array
    supplied_kw: dict[int, Array]  # by the village that has the plant, scaled back to the demand as described
    loading: Array  # the current in the line that feeds it, over the cable's rating

    def strain(self, voltage_limit: float) -> Array:
        """By hour: the worst voltage drop and the worst current, each as a share of its limit."""
        return np.nan_to_num([(1 - self.voltage_pu.min(axis=0)) / voltage_limit, self.loading.max(axis=0)], nan=1e9)

    def broken_limit(self, voltage_limit: float) -> str:
        """Either "voltage" or "current", or empty if both hold."""
        too_low, too_hot = self.strain(voltage_limit).max(axis=1) > 1 + 1e-8
        return "voltage" if too_low else "current" * int(too_hot)


def _candidates(network: Network, villages: list[Village], hub: int) -> list[tuple[int, int, float]]:
    from scipy.sparse.csgraph import minimum_spanning_tree

    place = {village.name: at for at, village in enumerate(villages)}
    north, east = np.array([(village.latitude, village.longitude) for village in villages], float).T
    apart_km = distance_km(north[:, None], east[:, None], north, east)
    if network.lines:
        ends = [(place[line.start], place[line.end], line.length_km) for line in network.lines]
        return [(one, other, apart_km[one, other] if km is None else km) for one, other, km in ends]
    if np.isnan(apart_km).any():
        if network.distance_km is None and len(villages) > 1:
            raise InputError(
                msg("How far apart are the villages? Give their coordinates, their lines, or one distance.")
            )
        lengths_km = np.nan_to_num(apart_km[hub], nan=network.distance_km or 0)
        return [(hub, at, km) for at, km in enumerate(lengths_km) if at != hub]
    shortest = minimum_spanning_tree(apart_km + 1)  # to SciPy, zero means no line
    return [(int(one), int(other), apart_km[one, other]) for one, other in zip(*shortest.nonzero(), strict=True)]


def _counts(village: Village) -> dict[str, int]:
    counts = {"household_medium": village.homes, "small_shop": village.shops, "school": village.schools}
    return {kind: count or 0 for kind, count in counts.items()} if {*counts.values()} != {None} else {}


def _is_like_the_project(village: Village) -> bool:
    return village.scale == 1 and not _counts(village)


def _demand(project: Project, village: Village, place: int) -> tuple[Project, Year]:
    changes: dict[str, object] = {"load.customers": _counts(village)} if _counts(village) else {}
    changes |= {"load.seed": (project.load.seed + place) % 2**31} if project.load.source != "survey" else {}
    try:
        year = build_year(project := with_values(project, changes))
    except InputError as error:
        raise InputError(msg("{label}: {value}", label=village.name, value=error)) from None
    early = [name for name in ("deferrable_kw", "deferrable_rating_kw") if year.deferrable_kw is not None]
    return project, replace(year, **{name: village.scale * getattr(year, name) for name in ("load_kw", *early)})


class Layout:
    """Villages are in an order of their own, so that the rows' order cannot matter.

    The lines that could be built hang from the middle of the demand. Each may carry power either way.
    """

    def __init__(self, project: Project) -> None:
        project.require_village(msg("Linked villages"))
        project = without_grid(project)
        self.project, self.network = project, project.network
        if not self.network.villages:
            raise InputError(msg("Which villages could be linked? List them, this one included, in network.villages."))
        self.villages = sorted(self.network.villages, key=lambda each: (not _is_like_the_project(each), each.name))
        self.names, self.year = [village.name for village in self.villages], build_year(project)
        self.own = 0 if _is_like_the_project(self.villages[0]) else None  # the village that the project describes
        self.projects, self.years = zip(
            *(_demand(project, each, at) for at, each in enumerate(self.villages)), strict=True
        )
        self.load_kw = np.array([year.load_kw for year in self.years])
        self.growth = float(demand_by_year(project.load, project.finance.years).max())
        self.most_kw = self.growth * self.load_kw
        self.shares = (self.load_kw.sum(axis=1) / self.load_kw.sum()).round(6)
        lines = sorted(
            (min(line[:2]), max(line[:2]), line[2])
            for line in _candidates(self.network, self.villages, int(self.shares.argmax()))
        )

        def carried(root: int) -> float:
            self._hang(lines, [root])
            return round(sum(self.shares[at] * (len(self.path(at)) - 1) for at in self.parent), 6)

        self._hang(lines, sorted(range(len(self.names)), key=carried))

    def _hang(self, lines: list[tuple[int, int, float]], roots: list[int]) -> None:
        self.parent: dict[int, int] = {}
        self.length_km: dict[int, float] = {}
        reached: list[int] = []
        for root in roots:
            waiting = [root] if root not in reached else []
            while waiting:
                reached.append(at := waiting.pop())
                for one, other, km in lines:
                    if at in (one, other) and (child := one + other - at) not in reached:
                        self.parent[child], self.length_km[child] = at, max(SHORTEST_KM, float(km))
                        waiting.append(child)

    def path(self, village: int) -> list[int]:
        """From a village up to its root."""
        return [village, *self.path(self.parent[village])] if village in self.parent else [village]

    def below(self, village: int) -> list[int]:
        """A village, and all that could be fed through it."""
        return [at for at in range(len(self.names)) if village in self.path(at)]

    def fed_by(self, feeds: Feeds) -> dict[int, list[int]]:
        """By each village that has a plant: itself, and then those that it feeds."""

        def plant_of(at: int) -> int:
            return plant_of(feeds[at].parent) if at in feeds else at

        plants = [at for at in range(len(self.names)) if at not in feeds]
        return {plant: [plant, *(at for at in sorted(feeds) if plant_of(at) == plant)] for plant in plants}

    def rating_kva(self, cable: Cable) -> float:
        three_phase = self.network.three_phase
        return (3 if three_phase else 1) * cable.rating_a(three_phase) * self.network.voltage_v / 1000

    def admittance_kw(self, cable: Cable, length_km: float) -> complex:
        """Three phases each carry a third of the power, through half the loop's impedance."""
        phases = 6 if self.network.three_phase else 1
        return phases * complex(cable.conductance, -cable.susceptance) / length_km * self.network.voltage_v**2 / 1000

    def line_cost(self, cable: Cable, length_km: float) -> float:
        cost = cable.cost_per_km * length_km * (self.network.three_phase_price if self.network.three_phase else 1)
        return cost * self.project.funding.design_levy_factor("lines")

    def flow(self, built: Mapping[int, Feed | Cable], load_kw: Array | None = None) -> Flow:
        """For the year, or for other hours' `load_kw`, as described. A bare cable comes from the village's `parent`."""
        feeds = {
            at: each if isinstance(each, Feed) else Feed(self.parent[at], self.length_km[at], each)
            for at, each in built.items()
        }
        load_kw = self.load_kw if load_kw is None else load_kw
        voltage_pu, loading, supplied_kw = np.ones_like(load_kw), np.zeros_like(load_kw), {}
        for plant, (_, *fed) in self.fed_by(feeds).items():
            supplied_kw[plant] = load_kw[plant]
            if fed:
                node = {village: number for number, village in enumerate([plant, *fed])}
                lines = [
                    (node[feeds[at].parent], node[at], self.admittance_kw(feeds[at].cable, feeds[at].length_km))
                    for at in fed
                ]
                demand_kva = self.growth * load_kw[fed] * power_flow.kva_per_kw(self.network.power_factor)
                voltage = power_flow.exact_voltages(power_flow.admittance_matrix(len(node), lines), demand_kva)
                ratings_kva = [[self.rating_kva(feeds[at].cable)] for at in fed]
                voltage_pu[fed], loading[fed] = abs(voltage), power_flow.line_kva(lines, voltage) / ratings_kva
                supplied_kw[plant] = load_kw[plant] + power_flow.slack_kw(voltage, demand_kva) / self.growth
        return Flow(voltage_pu, supplied_kw, loading)

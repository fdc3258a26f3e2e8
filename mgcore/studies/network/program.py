"""The mixed-integer program that chooses the lines, their direction and their cables, and so where plants stand.

It sees a plant's cost as a broken line through a few that the core has sized.
"""

import numpy as np

from mgcore.hours import Array
from mgcore.models import power_flow
from mgcore.project.existing import Existing
from mgcore.project.network import Cable
from mgcore.solvers.milp import SMALL, Program, Terms, Variables
from mgcore.studies.network.layout import Feed, Feeds, Layout
from mgcore.studies.network.plants import Plants

GAP = 2e-3
_OPTIONS = {
    name: SMALL[name] for name in ("mip_pscost_minreliable", "mip_allow_cut_separation_at_nodes", "mip_allow_restart")
}
MOST_POINTS = 4


def line_model(layout: Layout, cable: Cable, length_km: float, through_kw: Array) -> tuple[float, float]:
    """The voltage drop for each kW through a line, and the share that is lost.

    The drop is linearised at the voltage limit, where it decides. The loss is linearised at the load that weighs
    each hour by its energy.
    """
    network, admittance = layout.network, layout.admittance_kw(cable, length_km)
    matrix, kva = power_flow.admittance_matrix(2, [(0, 1, admittance)]), power_flow.kva_per_kw(network.power_factor)
    per_kw, lowest = np.conj(kva) / admittance, 1 - network.voltage_limit
    # The load that gives the lowest voltage solves |v² + load · per_kw| = v.
    limit_kw = max(np.roots([abs(per_kw) ** 2, 2 * lowest**2 * per_kw.real, lowest**4 - lowest**2]).real)
    loads_kw = np.array([[limit_kw, min(limit_kw, through_kw @ through_kw / through_kw.sum())]])
    at_limit, usual = (
        power_flow.linearised(matrix, voltage, network.power_factor)
        for voltage in power_flow.exact_voltages(matrix, loads_kw * kva).T
    )
    drop_per_kw = at_limit.drop_per_kw.item() + (1 - at_limit.voltage_at_no_load.item()) / limit_kw
    return drop_per_kw, max(0.0, usual.slack_per_kw.item() - 1)


class NetworkProgram(Program):
    """Each line is two arcs, one for each way that power could flow."""

    def __init__(self, layout: Layout, plants: Plants, apart: Array, for_a_plant: float) -> None:
        """`apart` has the cost of each village's own plant, and `for_a_plant` what any plant costs beside."""
        super().__init__(layout.project.solver_unit)
        self.layout, count, cables = layout, len(layout.names), layout.network.cables
        lines = [(parent, at, layout.length_km[at]) for at, parent in layout.parent.items()]
        self._arcs = [*lines, *((at, parent, km) for parent, at, km in lines)]
        below = [layout.below(at) for at in layout.parent]
        above = [sorted({*layout.below(layout.path(at)[-1])} - {*layout.below(at)}) for at in layout.parent]
        self._beyond = below + above
        self.built, served = self.switches((len(self._arcs), len(cables))), self.variables((count, count), 1)
        # `served[village, plant]` is whole once the lines are. A village has a plant or a line, never both (Eq. 7, 8).
        self.equate([(0, served[0]), (1, served.T)], 1)
        self.require([(1, served), (-1, served.diagonal())], high=0)
        self.high[served] = [
            [layout.path(one)[-1] == layout.path(other)[-1] for one in range(count)] for other in range(count)
        ]
        if layout.own is not None and layout.project.allows("hydro"):  # its plant stands at the river
            self.low[served[layout.own, layout.own]] = 1
        # `through[arc][cable, village]`: that village's power passes that arc, which has that cable.
        self._through = [self.variables((len(cables), len(beyond))) for beyond in self._beyond]
        alone, marginal, self.cost = self._plants(plants, served, apart, for_a_plant)
        self._drops = []
        for arc, ((start, end, km), behind) in enumerate(zip(self._arcs, above + below, strict=True)):
            built, through, beyond = self.built[arc], self._through[arc], self._beyond[arc]
            self.require_total([(1, built), (-1, served[end, behind])], 0, 0)
            self.require([(1, served[end, behind]), (-1, served[start, behind])], high=0)
            self.require([(1, through), (-1, built[:, None])], high=0)
            self.equate([(0, through[0]), (1, through), (-1, served[np.ix_(beyond, behind)].T)])
            self.require([(1, alone[[start, end]]), (1, built[:, None])], high=1)
            drop, lost = np.array(
                [line_model(layout, cable, km, layout.most_kw[beyond].sum(axis=0)) for cable in cables]
            ).T
            self._drops.append(drop)
            prices = [layout.line_cost(cable, km) for cable in cables]
            self.cost += [(prices, built), (marginal * np.outer(lost, layout.shares[beyond]), through)]
        touches = np.array([np.isin(range(count), arc[:2]) for arc in self._arcs])
        self.require([(1, alone), (touches[:, None], self.built[..., None])], low=1)
        self.limit(int(layout.load_kw.sum(axis=0).argmax()), 1)

    def _plants(
        self, plants: Plants, served: Variables, apart: Array, for_a_plant: float
    ) -> tuple[Variables, float, list]:
        """Which villages stand alone, what a share of the whole demand adds to a large plant, and the plants' cost."""
        layout, shares, every = self.layout, self.layout.shares, list(range(len(apart)))
        ends = np.geomspace(max(1e-6, shares.min()), 1, min(MOST_POINTS, len(shares)))
        costs = np.array([plants.best(None, every, share * layout.load_kw.sum(axis=0)).npc for share in ends])
        for at in [*range(1, len(ends) - 1)] * 2:  # never bent upward, so a plant's cost is the least of its stretches
            costs[at] = max(costs[at], np.interp(ends[at], ends[[at - 1, at + 1]], costs[[at - 1, at + 1]]))
        slopes = np.diff(costs) / np.diff(ends)
        chosen, alone = self.switches((len(slopes), len(shares))), self.variables(len(shares), 1)
        on_stretch = self.variables((len(slopes), *served.shape), 1)
        self.equate([(-1, served.diagonal()), (1, chosen)])
        self.equate([(-1, served), (1, on_stretch)])
        self.require([(1, on_stretch), (-1, chosen[:, None])], high=0)
        # A plant that stands alone costs what it was found to. What is already there serves a larger plant as well.
        equipped = (np.array(every) == layout.own) & (layout.project.existing != Existing())
        premium = (apart - np.interp(shares, ends, costs), np.where(equipped, served.diagonal(), alone))
        fixed = for_a_plant + costs[:-1] - slopes * ends[:-1]
        return alone, slopes[-1], [(np.outer(slopes, shares)[..., None], on_stretch), (fixed[:, None], chosen), premium]

    def limit(self, hour: int, share: float) -> None:
        """Keep voltage drop and current within this share of their limits, in one hour of the year of most demand."""
        layout, network = self.layout, self.layout.network
        most_kw = share * network.power_factor * np.array([layout.rating_kva(cable) for cable in network.cables])
        drop = self.variables(len(layout.names), most_drop := share * network.voltage_limit)
        for (start, end, _), built, through, beyond, per_kw in zip(
            self._arcs, self.built, self._through, self._beyond, self._drops, strict=True
        ):
            kw = layout.most_kw[beyond, hour]
            self.require([(-np.minimum(most_kw, most_drop / per_kw), built), (kw[:, None], through.T)], high=0)
            own: Terms = [(1, drop[end]), (-np.outer(per_kw, kw), through)]
            self.require_total(own, low=0)
            self.require_total([*own, (-1, drop[start]), (-most_drop, built)], low=-most_drop)

    def solve(self, seconds: float) -> tuple[Feeds, bool]:
        """The lines to build, and whether the search finished in time."""
        found, cables = self.minimise(self.cost, seconds, GAP, options=_OPTIONS), self.layout.network.cables
        built = np.argwhere(found[self.built] > 0.5).tolist() if found.values is not None else []
        arcs = [(*self._arcs[arc], cables[cable]) for arc, cable in built]
        return {end: Feed(start, km, cable) for start, end, km, cable in arcs}, found.finished

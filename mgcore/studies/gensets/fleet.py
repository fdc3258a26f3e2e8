"""Which generators and fuels suit the project's own design? Every fleet on offer is run through the whole life."""

from dataclasses import dataclass, field, replace
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from mgcore.engine.ageing import sizes_by_vintage
from mgcore.engine.evaluator import Evaluator
from mgcore.engine.fleet_kernel import PART_COUNT
from mgcore.engine.future import Run, future_of, hours_of, run
from mgcore.engine.ledger import Account, Ledger, account_of, fuel_bills, present_costs, present_value
from mgcore.engine.life import DispatchStrategy
from mgcore.engine.results import Sizes
from mgcore.hours import Array, Whole, by_day
from mgcore.inputs.utility import without_grid
from mgcore.language import msg
from mgcore.progress import track
from mgcore.project import Project
from mgcore.project.gensets import Blend, Genset
from mgcore.project.parts import BATTERY, GENERATOR, PARTS
from mgcore.studies.gensets.rates import Burnt, Rates, on_offer

Units = tuple[Genset | None, ...]  # by vintage; the first is any generator that is already there
MOST_OVER_NEED = 1.7  # a fleet this much larger than the peak needs is not tried
FOR_EACH_UNIT = 0.003  # what a further machine must save, as a share of the cost
_AT_ONCE = 256


@dataclass(frozen=True, eq=False)
class Fleet:
    """With the project's other parts. Yearly figures are means over the life."""

    generators_kw: list[float]
    blends: list[str]  # each generator's
    running_hours: list[float]
    dispatch: dict[str, Any]
    npc: float
    lcoe: float
    npc_with_pollution: float
    lcoe_with_pollution: float
    capital: float
    fuel_l: float
    co2e_kg: float
    nox_kg: float
    pm25_kg: float
    worst_unmet_fraction: float
    holds: bool  # within the project's limits
    units: Units = field(repr=False)
    account: Account = field(repr=False)


class Fleets:
    def __init__(self, project: Project, design: Sizes) -> None:
        project = without_grid(project)
        self.project, self.rates = project, Rates(project, papers_view=False)
        self.core = core = Evaluator(project)
        self.blends = list(project.gensets.blends) if project.generator.fuel_unit == "L" else [self.rates.own_fuel]
        installed = sizes_by_vintage(design.array()[:, None] * core.allowed[:, None], core.existing)[..., 0]
        self._old, more, future = len(installed) - 1, project.gensets.most - 1, future_of(core)
        self._installed = np.pad(installed, ((0, more), (0, PART_COUNT - len(PARTS))))
        self._future = replace(future, ageing=future.ageing.bought_after([0] * more))
        self._need_kw = max(core.peak_kw, core.ratings.least()[GENERATOR] if core.ratings else 0)
        self.offer = on_offer(project, self._need_kw)
        self.own: Units = tuple(map(self._unit, self._installed[:, GENERATOR]))

    def _unit(self, rating_kw: float) -> Genset | None:
        """A generator of this rating with the price of the nearest size on offer, or None for no rating."""
        nearest = min(self.offer, key=lambda unit: abs(unit.rating_kw - rating_kw))
        return nearest.model_copy(update={"rating_kw": float(rating_kw)}) if rating_kw else None

    def candidates(self) -> list[Units]:
        config, old = self.project.gensets, self._unit(self.core.existing[GENERATOR])
        sizes = [*dict.fromkeys([*self.offer, *filter(None, self.own[self._old :] * (not config.listed))])]
        sizes.sort(key=lambda unit: -unit.rating_kw)
        enough_kw = min((unit.rating_kw for unit in sizes if unit.rating_kw >= self._need_kw), default=0)
        return [
            (*kept, *new, *[None] * (config.most - count))
            for kept in dict.fromkeys([(None,) * self._old, (old,) * self._old])
            for count in range(config.most + 1 - any(kept))
            for new in combinations_with_replacement(sizes, count)
            if sum(unit.rating_kw for unit in new) <= max(MOST_OVER_NEED * self._need_kw, enough_kw)
            and not (config.listed and any(new.count(unit) > unit.available for unit in new))
        ]

    def _installed_for(self, fleets: list[Units]) -> Array:
        installed = np.repeat(self._installed[..., None], len(fleets), axis=2)
        installed[:, GENERATOR] = _of_each(fleets, "rating_kw")
        return installed

    def _run(self, fleets: list[Units], strategies: list[DispatchStrategy]) -> Run:
        return run(
            [(self._future, self._installed_for(fleets))], np.array([strategy.rows() for strategy in strategies]).T
        )[0]

    def _books(
        self, ran: Run, fleets: list[Units], blends: list[Blend], chosen: Whole | None
    ) -> tuple[Ledger, Burnt, Whole]:
        """With each generator on its `chosen` place in `blends`, or else on its cheapest."""
        config, rating_kw, hours = self.project.gensets, ran.installed[:, None, GENERATOR], ran.by_vintage["hours"]
        use = np.array([ran.by_vintage["generator_kwh"], rating_kw * hours, rating_kw + 0 * hours])
        each = [self.rates.burnt(blend, *use) for blend in blends]
        if chosen is None:
            fuel, other = np.moveaxis(
                np.array(
                    [(one.fuel_cost, one.service_cost + one.pollution_cost * config.count_pollution) for one in each]
                ),
                (1, 3),
                (0, 1),
            )
            chosen = present_value(self.project.finance, fuel_bills(self.project.finance, fuel) + other).argmin(axis=0)
        burnt = Burnt(*np.choose(chosen[:, None], [np.array(values) for values in each]))
        ledger = ran.ledger(self.core.prices)
        if config.listed:
            price, lives = rating_kw[:, 0] * _of_each(fleets, "cost_per_kw"), _of_each(fleets, "engine_hours", 1)
            price = price * self.core.prices.levy[GENERATOR]
            ledger.capital[self._old :, GENERATOR], ledger.upkeep[:, GENERATOR] = price[self._old :], 0
            ledger.renewal[:, GENERATOR], ledger.running[:] = config.part_share * price, 0
            ledger.wear[:, GENERATOR] = hours * (1 / lives[:, None] + 1 / config.alternator_hours)
        return ledger._replace(fuel=burnt.fuel_cost, running=ledger.running + burnt.service_cost), burnt, chosen

    def _holds(self, ran: Run) -> Array:
        return (ran.unmet.max(axis=0) <= self.core.most_unmet) & (ran.other_breaches() == 0)

    def best(self) -> dict[int, Fleet]:
        """The cheapest that holds, for each count of generators; and under -1, that on the project's own fuel."""
        finance, strategies = (
            self.project.finance,
            self.core.strategies if self._installed[:, BATTERY].any() else self.core.strategies[:1],
        )
        tried, scores = [(units, strategy) for units in self.candidates() for strategy in strategies], []
        for first in track(range(0, len(tried), _AT_ONCE), msg("Simulating each combination of generators")):
            fleets, their_strategies = map(list, zip(*tried[first : first + _AT_ONCE], strict=True))
            ran, costs = self._run(fleets, their_strategies), []
            for blends in (self.blends, [self.rates.own_fuel]):
                ledger, burnt, _ = self._books(ran, fleets, blends, None)
                pollution = self.project.gensets.count_pollution * burnt.pollution_cost.sum(axis=0)
                costs.append(present_costs(finance, ledger).sum(axis=(0, 1)) + present_value(finance, pollution))
            scores.append(np.where(self._holds(ran), costs, np.inf))
        counts = np.array([sum(map(bool, units)) for units, _ in tried])
        blended, plain = np.hstack(scores) * (1 + FOR_EACH_UNIT * counts)
        rows = {int(count): np.where(counts == count, blended, np.inf) for count in np.unique(counts)} | {-1: plain}
        return {
            count: self.valued(*tried[row.argmin()], own_fuel=count < 0)
            for count, row in rows.items()
            if np.isfinite(row.min())
        }

    def valued(
        self, units: Units, strategy: DispatchStrategy, own_fuel: bool = False, names: list[str] | None = None
    ) -> Fleet:
        """Each generator burns the blend that `names` gives it, the project's own fuel, or its cheapest."""
        finance, ran, there = self.project.finance, self._run([units], [strategy]), _held(units)
        blends, given = [self.rates.own_fuel] if own_fuel else self.blends, None
        if names is not None:
            blends, given = [*self.blends, self.rates.own_fuel], np.zeros((len(units), 1), np.int64)
            given[there, 0] = [[blend.name for blend in blends].index(name) for name in names]
        ledger, by_unit, chosen = self._books(ran, [units], blends, given)
        burnt = Burnt(*np.sum(by_unit, axis=1))
        energy = ran.energy()._replace(fuel_used=burnt.fuel_l, co2_kg=burnt.co2e_kg)
        account = account_of(finance, {"": ledger}, energy)
        npc = account.npc + present_value(finance, burnt.pollution_cost).item()
        return Fleet(
            generators_kw=[unit.rating_kw for unit in units if unit],
            blends=[blends[at].name for at in chosen[there, 0]],
            running_hours=ran.by_vintage["hours"][there, :, 0].mean(axis=1).tolist(),
            dispatch=strategy._asdict(),
            npc=account.npc,
            lcoe=account.lcoe,
            npc_with_pollution=npc,
            lcoe_with_pollution=account.lcoe * npc / (account.npc or 1),
            capital=account.first_cost(),
            **{name: float(getattr(burnt, name).mean()) for name in ("fuel_l", "co2e_kg", "nox_kg", "pm25_kg")},
            worst_unmet_fraction=account.worst_unmet_fraction,
            holds=bool(self._holds(ran).item()),
            units=units,
            account=account,
        )

    def hours(self, fleet: Fleet, year: int) -> tuple[dict[str, Array], Array]:
        """The hourly flows of one year, as `future.hours_of` gives them."""
        strategy = np.array(DispatchStrategy(**fleet.dispatch).rows())[:, None]
        return hours_of(self._future, self._installed_for([fleet.units]), strategy, year)

    def busiest_day(self, fleet: Fleet) -> list[Array]:
        """Of the last year: each generator, the renewables, the battery and the demand, by the hour."""
        hours, by_vintage_kw = self.hours(fleet, len(self._future.loads_kw))
        made_kw = by_vintage_kw[_held(fleet.units)]
        day = by_day(made_kw.sum(axis=0)).sum(axis=1).argmax()
        columns = [*made_kw, *(hours[name] for name in ("renewable_kw", "discharge_kw", "charge_kw", "load_kw"))]
        return [by_day(column)[day] for column in columns]


def _held(units: Units) -> list[int]:
    return [vintage for vintage, unit in enumerate(units) if unit]


def _of_each(fleets: list[Units], name: str, if_none: float = 0) -> Array:
    """One attribute of each generator, by vintage and fleet."""
    return np.array([[getattr(unit, name, if_none) for unit in units] for units in fleets], float).T

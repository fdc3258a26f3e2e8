"""The fleet for the project's own design; the paper's eight configurations; and how the choice moves with prices."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from mgcore import words
from mgcore.engine.ageing import wear_per_year
from mgcore.engine.costs import prices_of
from mgcore.engine.ledger import Ledger, bought_once, present_costs, present_value
from mgcore.engine.life import DispatchStrategy
from mgcore.engine.results import Sizes
from mgcore.errors import NoFeasibleDesignError
from mgcore.inputs.checks import data_notes, input_warnings
from mgcore.inputs.utility import without_grid
from mgcore.inputs.year import build_year
from mgcore.language import joined, msg
from mgcore.project import Project, with_values
from mgcore.project.gensets import Genset
from mgcore.project.parts import BATTERY, CONVERTER, PARTS, PV
from mgcore.studies.gensets.choose import Choice, choose
from mgcore.studies.gensets.fleet import FOR_EACH_UNIT, Fleet, Fleets
from mgcore.studies.gensets.plant import Plant, plants, with_its_demand
from mgcore.studies.gensets.program import firm_need_kw
from mgcore.studies.gensets.rates import Burnt, Rates, capital, on_offer, ratings_kw
from mgcore.studies.gensets.year import YearRun, run_year
from mgcore.studies.scope import WORTH, left_out_notes, own_design
from mgcore.studies.simulate import simulate
from mgcore.threads import each_in_threads

_PAPERS_SHARES = (0.25, 0.5, 0.75, 1)  # of the peak; finer sizes make the program slow
_OTHERS = [PV, CONVERTER, BATTERY]
_OTHER_COSTS = ("Solar PV", "Converter", "Battery")  # their released keys in `Configuration.costs`


@dataclass(frozen=True, eq=False)
class Configuration:
    """Yearly figures are from the representative days; `year` has those of the whole year's run."""

    label: str
    generators_kw: list[float]
    blend: str
    pv_kw: float
    battery_kwh: float
    lcoe: float
    npc: float
    costs: dict[str, float]  # present values that add up to `npc`
    fuel_l: float
    co2e_kg: float
    nox_kg: float
    pm25_kg: float
    generator_kwh: float
    running_hours: list[float]
    hours_below_min_load: float
    gap: float
    timed_out: bool
    year: YearRun
    plant: Plant = field(repr=False)
    choice: Choice = field(repr=False)
    blends: list[str] = field(default_factory=list)  # each generator's
    lcoe_without_pollution: float = np.nan


@dataclass(frozen=True, eq=False)
class FleetStudy:
    design: Sizes  # the project's
    own: Fleet  # its generator
    recommended: Fleet  # `own`, unless another is clearly better
    fleets: list[Fleet]  # the best for each count of generators, and on the project's own fuel
    recommended_npc: float  # these two count pollution if that steers the choice
    project_npc: float | None  # None if the project's design breaks a limit
    warnings: tuple[str, ...]
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Configurations:
    """The paper's view. It is empty where no generator is allowed, or none on offer is large enough."""

    configurations: list[Configuration]
    best: str  # the label of the cheapest that holds for the year
    one_generator: Configuration | None  # on diesel, alone, sized for the peak
    infeasible: dict[str, str]
    warnings: tuple[str, ...]

    def labelled(self, label: str) -> Configuration:
        return next(item for item in self.configurations if item.label == label)


@dataclass(frozen=True, eq=False)
class GensetStudy(Configurations, FleetStudy):
    pass


def gensets(project: Project, design: Sizes | None = None) -> GensetStudy:
    """The best generators for `design` (by default the project's design), and the paper's configurations."""
    fleets = best_fleet(project, design)
    view = configurations(project, fleets.design)
    if not (view.configurations or fleets.recommended.holds) and view.infeasible:
        raise NoFeasibleDesignError(next(iter(view.infeasible.values())))
    return replace(GensetStudy(**vars(fleets) | vars(view)), warnings=(*view.warnings, *fleets.warnings))


def best_fleet(project: Project, design: Sizes | None = None) -> FleetStudy:
    result, config = own_design(project, design) or simulate(without_grid(project)), project.gensets
    fleets = Fleets(project, result.design)
    own = fleets.valued(fleets.own, DispatchStrategy(**result.dispatch), own_fuel=True)
    found = list(fleets.best().values()) if project.allows("generator") else []

    def cost(fleet: Fleet) -> float:
        return fleet.npc_with_pollution if config.count_pollution else fleet.npc

    best = min(found, key=lambda fleet: cost(fleet) * (1 + FOR_EACH_UNIT * len(fleet.generators_kw)), default=own)
    best = own if own.holds and cost(best) > (1 - WORTH) * cost(own) else best
    notes = (
        *data_notes(project),
        *left_out_notes(project, "gensets"),
        msg(
            "The price of vegetable oil is from the research paper by Rangel and others, "
            "unless the project gives its own. "
            "The emissions of NOx and PM2.5 are derived or assumed, not measured."
        ),
    )
    weak = msg(
        "With the design's other components, no combination of the generators on offer meets the project's limits."
    )
    warnings = (*([] if best.holds else [weak]), *input_warnings(project), *notes)
    return FleetStudy(result.design, own, best, found, cost(best), cost(own) if own.holds else None, warnings, notes)


def offer_for(project: Project, plant: Plant) -> list[Genset]:
    sizes = on_offer(project, (1 + project.gensets.margin) * plant.year_load_kw.max(), _PAPERS_SHARES)
    return [size for size in sizes for _ in range(size.available)]


def _solved(rates: Rates, plant: Plant) -> Configuration:
    return valued(
        rates, plant, choose(rates, plant, offer_for(rates.project, plant), rates.config.blends, rates.config.most)
    )


def configurations(project: Project, design: Sizes) -> Configurations:
    """`design` gives the PV size where `gensets.pv` asks for it."""
    project = with_its_demand(project)
    rates, every = Rates(project), plants(project, design.pv_kw) * project.allows("generator")

    def solve(plant: Plant) -> Configuration | str:
        try:
            return _solved(rates, plant)
        except NoFeasibleDesignError as error:
            return str(error)

    solved = each_in_threads(solve, every, msg("Choosing generators for each configuration"))
    found = [item for item in solved if not isinstance(item, str)]
    infeasible = {plant.label: item for plant, item in zip(every, solved, strict=True) if isinstance(item, str)}
    warnings = [
        msg(
            "The search for the configuration “{name}” reached its time limit, so its result may cost up to {share} "
            "more than the best possible one.",
            name=item.label,
            share=words.percent(item.gap),
        )
        for item in found
        if item.timed_out
    ]
    warnings += [
        joined(msg("The configuration “{name}” is left out.", name=label), why) for label, why in infeasible.items()
    ]
    if not found:
        return Configurations([], "", None, infeasible, tuple(warnings))
    best = min(found, key=lambda item: (not item.year.holds, item.lcoe))
    lone = choose(rates, every[0], [_for_the_peak(project, every[0])], [rates.own_fuel], 1)
    return Configurations(found, best.label, valued(rates, every[0], lone, own_fuel=True), infeasible, tuple(warnings))


def _for_the_peak(project: Project, alone: Plant) -> Genset:
    """The smallest generator on offer that covers the peak, or else one of that size at the largest one's prices."""
    need_kw, offer = float(firm_need_kw(alone, project.gensets.margin).max()), offer_for(project, alone)
    return next(
        (unit for unit in offer if unit.rating_kw >= need_kw),
        offer[-1].model_copy(update={"rating_kw": float(np.ceil(need_kw))}),
    )


def valued(rates: Rates, plant: Plant, choice: Choice, own_fuel: bool = False) -> Configuration:
    """Lifecycle cost and LCOE by the paper's section 2.4. Each generator takes the blend that suits its running."""
    config, finance, weights = rates.config, rates.project.finance, plant.days.weights
    rating_kw, hours, made_kwh = (
        ratings_kw(choice.fleet),
        *(flow.sum(axis=2) @ weights for flow in (choice.on, choice.output_kw)),
    )
    uses, fuels = (
        np.column_stack([made_kwh, rating_kw * hours, rating_kw]),
        [choice.blend, *config.blends * (not own_fuel)],
    )
    blends = [min(fuels, key=lambda blend: rates.burnt(blend, *use).cost) for use in uses]
    burnt = Burnt(*np.sum([rates.burnt(blend, *use) for blend, use in zip(blends, uses, strict=True)], axis=0).tolist())
    price, lives = (
        capital(choice.fleet)[:, None],
        [(np.inf, unit.engine_hours, config.alternator_hours) for unit in choice.fleet],
    )
    machines = bought_once(
        ("generator", "engine", "alternator"),
        rating_kw[:, None] * np.ones(3),
        price * [1, 0, 0],
        renewal=config.part_share * price * [0, 1, 1],
        wear=hours[:, None] / lives,
    )
    pv_kwh, demand_kwh = (float(flow.sum(axis=1) @ weights) for flow in (choice.pv_kw, plant.days.load_kw))
    pv_share, years = pv_kwh / (pv_kwh + made_kwh.sum()), np.arange(1, finance.years + 1)
    served_kwh = demand_kwh * (1 - pv_share + pv_share * (1 - config.pv_ageing) ** years)
    owning, others = (
        present_costs(finance, each).sum(axis=(0, 2)).tolist()
        for each in (machines, _other_parts(rates, plant, choice))
    )
    costs = {
        "Generators": owning[0],
        "Engines and alternators": sum(owning[1:]),
        "Service": rates.annuity * burnt.service_cost,
        "Fuel": rates.annuity * burnt.fuel_cost,
        "Pollution": rates.annuity * burnt.pollution_cost,
    } | {key: others[row] for key, row in zip(_OTHER_COSTS, _OTHERS, strict=True)}
    npc, low = sum(costs.values()), choice.output_kw < config.min_load * rating_kw[:, None, None] * choice.on - 1e-5
    discounted_kwh = float(present_value(finance, served_kwh))
    return Configuration(
        label=plant.label,
        generators_kw=rating_kw.tolist(),
        blend=" and ".join(dict.fromkeys(blend.name for blend in blends)),
        pv_kw=plant.pv_kw,
        battery_kwh=plant.battery_kwh,
        lcoe=npc / discounted_kwh,
        npc=npc,
        costs=costs,
        **{name: getattr(burnt, name) for name in ("fuel_l", "co2e_kg", "nox_kg", "pm25_kg")},
        generator_kwh=float(made_kwh.sum()),
        running_hours=hours.tolist(),
        hours_below_min_load=float(low.any(axis=0).sum(axis=1) @ weights),
        gap=choice.gap,
        timed_out=choice.timed_out,
        year=run_year(rates, plant, choice),
        plant=plant,
        choice=choice,
        blends=[blend.name for blend in blends],
        lcoe_without_pollution=(npc - costs["Pollution"]) / discounted_kwh,
    )


def _other_parts(rates: Rates, plant: Plant, choice: Choice) -> Ledger:
    project = rates.project.model_copy(update={"battery": plant.battery})
    prices, sizes, wear = prices_of(project), np.zeros(len(PARTS)), wear_per_year(project, build_year(project))
    sizes[_OTHERS] = plant.pv_kw, max(plant.pv_kw, rates.config.battery_inverter * plant.battery_kw), plant.battery_kwh
    drawn_kwh = choice.discharge_kw.sum(axis=1) @ plant.days.weights / plant.one_way
    by_use = plant.wear_per_cycle * drawn_kwh / (np.ptp(plant.window_kwh) or 1)
    wear[BATTERY], price = max(wear[BATTERY], by_use) or 1 / plant.battery.life_years, prices.per_unit * sizes
    return bought_once(
        prices.parts, sizes, price, renewal=prices.replacement * price, upkeep=prices.upkeep * sizes, wear=wear
    )


def price_cases(project: Project) -> dict[str, dict[str, float]]:
    """The paper's Table 6: each price low and high, then all three on pollution together."""
    prices, diesel = project.gensets.prices, Rates(project).diesel.fuel_price
    pollutants = {"CO₂e": "co2e_per_kg", "PM2.5": "pm25_per_g", "NOx": "nox_per_g"}
    none = {name: {f"gensets.prices.{key}": 0.0} for name, key in pollutants.items()}
    high = {name: {f"gensets.prices.{key}": getattr(prices, f"high_{key}")} for name, key in pollutants.items()}
    return {
        msg("Prices as they are"): {},
        msg("Diesel at half its price"): {"generator.fuel_price": diesel / 2},
        msg("Diesel at twice its price"): {"generator.fuel_price": diesel * 2},
        **{
            label: case
            for name in pollutants
            for label, case in (
                (msg("No price on {pollutant}", pollutant=name), none[name]),
                (msg("High price on {pollutant}", pollutant=name), high[name]),
            )
        },
        msg("No price on any pollution"): {key: price for case in none.values() for key, price in case.items()},
        msg("High price on any pollution"): {key: price for case in high.values() for key, price in case.items()},
    }


def genset_sensitivity(project: Project, configuration: Configuration) -> dict[str, Configuration]:
    """Fleet and fuel are chosen again in each case."""
    project, plant = with_its_demand(project), configuration.plant
    diesel = {} if project.generator.fuel_unit == "L" else {"generator.type": "diesel"}

    def solve(changes: dict[str, float]) -> Configuration:
        return _solved(Rates(with_values(project, {**diesel, **changes})), plant)

    cases = price_cases(project)
    return dict(zip(cases, each_in_threads(solve, list(cases.values()), msg("Trying other prices")), strict=True))


def blend_map(
    project: Project, configuration: Configuration, diesel_prices: Sequence[float], pm25_prices: Sequence[float]
) -> list[list[str]]:
    """The cheapest fuel for this fleet and schedule, with a row for each price on PM2.5."""
    rates, rating_kw = Rates(project), np.array(configuration.generators_kw)
    use = (configuration.generator_kwh, float(rating_kw @ configuration.running_hours), float(rating_kw.sum()))
    diesel, config = rates.diesel, rates.config

    def cheapest(pm25: float, price: float) -> str:
        rates.diesel = diesel.model_copy(update={"fuel_price": price})
        rates.config = config.model_copy(update={"prices": config.prices.model_copy(update={"pm25_per_g": pm25})})
        return min(config.blends, key=lambda blend: rates.burnt(blend, *use).cost).name

    return [[*map(partial(cheapest, pm25), diesel_prices)] for pm25 in pm25_prices]

"""Every declared input moves some output, in some project; and the right way, where physics or money says which."""

from dataclasses import replace

import numpy as np
import pytest

import mgcore
from mgcore.documents.contents import contents_of
from mgcore.documents.summary import first_page
from mgcore.engine.fleet_kernel import PART_COUNT
from mgcore.engine.results import plain
from mgcore.project import keys
from mgcore.project.exchange import is_money
from mgcore.project.funding import Charges
from mgcore.project.parts import PART_BY_NAME
from mgcore.reports import tables
from mgcore.studies.day_ahead.day import day_of
from mgcore.studies.day_ahead.stress import horizons
from mgcore.studies.gensets.choose import choose
from mgcore.studies.gensets.plant import plants, with_its_demand
from mgcore.studies.gensets.rates import Rates
from mgcore.studies.gensets.study import best_fleet, offer_for, price_cases, valued
from mgcore.studies.growth.plan import value as value_plan
from mgcore.studies.growth.tree import Tree
from mgcore.studies.technology import combinations
from tests.support import project_with

EVERYTHING = {
    "design": {"pv_kw": 20, "wind_kw": 14, "battery_kwh": 60, "tidal_kw": 5},
    "current.source": "peaks",
    "current.neap_peak_m_s": 1.2,
    "wind.cut_out_m_s": 12,
    "catalogue.wind.mine": {"hub_height_m": 30},
    "sensitivity.draws": 20,
    "gensets": {"days": "usual", "most": 1},
    "network": {"price_curve": True},
    "plan": {"battery_converter": True, "effort": 0.02},
    "day_ahead": {"day": 100, "replan_h": 24},
    "solvers": {"names": ["bee-colony"], "budget": 100, "repeats": 1},
    **{f"{part}.life_years": 12 for part in ("pv", "wind", "tidal", "battery", "converter")},
}
RIVER = {
    "hydro.head_m": 20,
    "hydro.monthly_flow_l_s": [80, 80, 60, 40, 30, 20, 12, 8, 7.7, 10, 30, 60],
    "hydro.life_years": 12,
    "design.hydro_kw": 5.5,
}
GRID = {
    "utility.hours_a_day": 14,
    **{f"utility.{name}_price_per_kwh": price for name, price in (("peak", 0.3), ("off_peak", 0.1), ("export", 0.05))},
    "utility.mode": "solar-first",
    "utility.peak_until_h": 20,
}
CRITICAL = {"load.critical_share": 0.4, "generator.enabled": False}
PEAK = {"sizing.carry_the_peak": True, "load.largest_motor_kw": 10}
# What else must be set for a key to matter.
NEEDS = {
    **{key: RIVER for key in keys.specs() if key.startswith("hydro.") or "hydro_kw" in key or "flow_spread" in key},
    "hydro.unit_kw": RIVER | {"hydro.unit_kw": 2, "hydro.fixed_cost": 0, "hydro.cost_per_kw": 100},
    **{key: GRID for key in keys.specs() if key.startswith("utility.")},
    **dict.fromkeys(("utility.source", "utility.chance_by_hour"), GRID | {"utility.chance_by_hour": [0.5] * 24}),
    "day_ahead.cuts": GRID,
    **{key: RIVER for key in keys.specs() if key.startswith("reliability.hydro_")},
    "reliability.seed": {"generator.enabled": False},  # so that blackouts are long
    "reliability.swap_days": {"reliability.spares": ["converter"]},
    "weather.only_year": {"weather.synthetic_years": 3},
    "sizing.limits_hold_in": {"weather.synthetic_years": 10, "generator.enabled": False, "sizing.weights": {"cost": 1}},
    "load.critical_share": CRITICAL,
    "load.critical_reserve_h": CRITICAL,
    "sizing.max_critical_unmet": CRITICAL | {"sizing.weights": {"cost": 1}, "sizing.max_unmet": 0.2},
    "existing.fuel_a_month": {"existing.generator_kw": 16},
    "institution.kind": {"load.with_losses": True},
    "pv.derate": {"pv.model": "noct"},
    "pv.noct_c": {"pv.model": "noct"},
    "generator.replacement_fraction": {"generator.life_hours": 4000},  # so that every future replaces it
    "battery.life_cycles": {"battery.replace_by": "cycles"},
    "battery.replace_by": {"battery.life_cycles": 100},
    "load.source": {"load.profile_kw": [3] * 24, "load.source": "village"},
    "wind.swept_area_m2": {"wind.swept_area_m2": 7},
    "sizing.max_unmet": {"generator.enabled": False, "sizing.weights": {"cost": 1}},
    "funding.future": {"funding.design_from": "plan"},
    "funding.paid_on_results": {"funding.grant_per_connection": 100},
    **{
        f"funding.{name}": {"funding.grant_per_connection": 100, "funding.paid_on_results": True}
        for name in ("grant_delay_months", "bridge_rate")
    },
    "funding.levies_steer_design": {"funding.duty.battery": 0.5},
    **{f"funding.anchor.{name}": {"load.customers.telecom_tower": 1} for name in Charges.model_fields},
    **{f"funding.home_system_{name}": {"funding.home_systems": 9} for name in ("price", "charge")},
    **{
        f"load.daily_kwh.{kind}": {f"load.customers.{kind}": 1}
        for kind in ("larger_business", "place_of_worship", "telecom_tower")
    },
    "load.growth_always_waits": {"load.growth_rate": 0.02, "load.ramp_years": 2, "load.first_year_share": 1},
    "load.price_elasticity": {"funding.tariff": 0.5},
    "load.at_tariff": {"load.price_elasticity": -0.5},
    "sizing.backup": {"sizing.search_every_size": True},
    "options.in_package": {"funding.grant_limit_per_connection": 1},
    "options.max_unmet": {"sizing.use_own_design": False},
    "options.real_rate": {"finance.discount_rate": 0.2},
    "funding.hard_currency_rise": {"funding.hard_currency_loan": True},
    "funding.depreciation_years": {"funding.income_tax": 0.3, "funding.tariff": 3},
    "plan.replace_only_newest": {"pv.life_years": 7},
    "plan.cycles_of_capacity_left": {"battery.life_cycles": 1000},
    "network.three_phase_price": {"network.three_phase": True},
    "wind.unit_kw": {"wind.cost_per_kw": 100},
    "tidal.unit_kw": {"tidal.cost_per_kw": 100, "tidal.unit_kw": 5},
    "generator.unit_kw": {"sizing.generator_kw": [0, 30]},
    "converter.unit_kw": {"sizing.converter_kw": [0, 30]},
    "day_ahead.end_rule": {"day_ahead.start_soc": 0.8},
    "day_ahead.year": {"load.growth_rate": 0.02},
    "load.ramp_years": {"load.first_year_share": 0.5, "load.ramp_years": 2},
    "battery.cooled": {"battery.life_halves_every_c": 10, "weather.monthly_temp_c": [30] * 12},
    **{f"pv.inverter_{name}": {"pv.coupling": "ac"} for name in ("cost_per_kw", "efficiency")},
    "pv.inverter_oversize": {"pv.coupling": "ac"},
    **{f"load.{name}": PEAK for name in ("power_factor", "brief_peak", "largest_motor_kw", "motor_start_kva_per_kw")},
    "sizing.peak_margin": {"sizing.carry_the_peak": True},
    "sizing.max_shortage": {"generator.enabled": False, "sizing.weights": {"cost": 1}},
    "converter.surge": PEAK,
    "generator.surge": PEAK | {"battery.enabled": False},
    "existing.generator_hours_left": {"existing.generator_kw": 16},
    "existing.pv_years_left": {"existing.pv_kw": 5},
    "existing.battery_years_left": {"existing.battery_kwh": 5},
    "existing.converter_years_left": {"existing.converter_kw": 5},
}
OTHER_VALUES = {
    "current.source": "none",
    "day_ahead.cuts": "0-24",
    "weather.only_year": 1,
    "sizing.max_critical_unmet": 0.1,
    "utility.max_kw": 3,
    "utility.from_year": 8,  # after the year in which a day is planned
    "utility.peak_until_h": 22,  # on the days that are planned, nothing is bought at 20:00
    "utility.off_peak_until_h": 5,  # on the days that are planned, the grid is off at 06:00
    "load.growth_rate": 0.02,
    "load.price_elasticity": -0.5,
    "options.businesses": 0.1,
    "finance.fuel_escalation": 0.02,
    "load.monthly_factors": [2] + [1] * 11,
    "pv.degradation_per_year": 0.01,
    "pv.controller_oversize": 2,
    "sizing.max_shortage": 0.001,
    "day_ahead.year": 2,
    "load.profile_kw": [3] * 24,
    "load.survey": [{"user": "Homes", "name": "Fan", "power_w": 900, "hours": 8}],
    "wind.power_curve": [[3, 0], [12, 3]],
    "wind.cut_out_m_s": 20,
    "tidal.water_density_kg_m3": 1000,
    "compare.batteries": ["li-ion"],
    "compare.generators": ["diesel"],
    "compare.turbines": ["mine"],
    "battery.unit_kwh": 50,
    "battery.self_discharge_per_month": 0.8,
    "network.villages": [{"name": "Alone"}],
    "network.lines": [{"start": "Centre", "end": "East", "length_km": 0.1}],
    "network.cables": [{"area_mm2": 1, "conductance": 9, "cost_per_km": 1}],
    "network.pv_prices": [{"size_kw": 1, "factor": 1}],
    "network.time_limit_s": 0.001,
    "network.voltage_limit": 0.05,
    "gensets.sizes": [{"rating_kw": 50}],
    "gensets.blends": [{"name": "Mine", "oil_share": 0.1, "density_kg_l": 0.85}],
    "gensets.time_limit_s": 0.001,
    "gensets.margin": 0.9,
    "funding.future": "High",
    "funding.required_return": 0.2,
    "plan.sun_variation": 0.1,
    "plan.effort": 0.1,
    "plan.upgrade_years": [4],
    "plan.design_years": [2],
    "plan.branches": [{"name": "Flat", "growth": 0, "probability": 1}],
    "plan.fuel_curve": [{"load": 0, "fuel": 0.1}, {"load": 1, "fuel": 0.5}],
    "plan.reorder_at": 0.9,
    "plan.refill": 0.5,
    "generator.unit_kw": 7,
    "converter.unit_kw": 7,
    "day_ahead.time_limit_s": 0.001,
    "day_ahead.min_run_h": 20,
    "day_ahead.max_unmet": 0.1,
    "day_ahead.start_soc": 0.5,
    "day_ahead.quiet_from_h": 12,
    "day_ahead.quiet_until_h": 12,
    "day_ahead.end_rule": "start",
    "day_ahead.replan_h": 23,
    **{f"day_ahead.weights.{aim}": 0.5 for aim in ("cost", "emissions", "dumped", "fossil")},
}


def genset_inputs(project):
    """The program on one day, with one configuration of the eight, and what the others would be given."""
    every, config = plants(with_its_demand(project), 7), project.gensets
    try:
        chosen = choose(Rates(project), every[0], offer_for(project, every[0]), config.blends, config.most)
    except mgcore.InputError as error:
        return str(error)
    costs = [valued(Rates(project), plant, replace(chosen, pv_kw=chosen.pv_kw + 1)).lcoe for plant in every[4::3]]
    return (
        chosen.objective,
        costs,
        plain(best_fleet(project)),
        [Rates(project).unit_costs(blend) for blend in config.blends],
        price_cases(project),
    )


STUDIES = {
    "compare": combinations,
    "pareto": mgcore.pareto,
    "sensitivity.swing": lambda project: mgcore.tornado(project, mgcore.simulate(project).design),
    "sensitivity": lambda project: mgcore.monte_carlo(project, mgcore.simulate(project).design),
    "sensitivity.demand_years": mgcore.size_for_many_years,
    "plan": lambda project: value_plan(
        tree := Tree(project), "", np.full((len(tree.scales), tree.stages, PART_COUNT), 20.0)
    ),
    "plan.effort": mgcore.plan,
    "plan.design_years": mgcore.plan,
    "gensets": genset_inputs,
    "network": mgcore.network,
    "reliability": mgcore.reliability,
    "funding": mgcore.funding,
    "funding.grant_limit_per_connection": mgcore.options,
    "options": mgcore.options,
    "proposal": lambda project: first_page(contents_of(project)),
    "grid": mgcore.breakeven,
    "day_ahead": mgcore.dispatch,
    **dict.fromkeys(
        ("day_ahead.shifted_load", "day_ahead.other_generator_kw"),
        lambda project: [(case.series, case.sizes) for case in horizons(day_of(project, 1, None)).values()],
    ),
    **{
        f"day_ahead.{name}": mgcore.forecast_week
        for name in ("sun_error", "wind_error", "load_error", "replan_h", "seed")
    },
    "solvers": lambda project: [(row.objective, row.evaluations) for row in mgcore.compare_solvers(project).rows],
}
# These are tested where they act: in the readers, the file format and the dashboard.
ELSEWHERE = (
    "format_version",
    "name",
    "weather.source",
    "weather.every_year",
    "hydro.source",
    "sizing.use_own_design",
    "load.planned_customers",
)
KEYS = [key for key in keys.specs() if key not in ELSEWHERE and not keys.is_bookkeeping(key)]
KEYS = [key for key in KEYS if not key.startswith("layout.")]  # they need buildings: see tests/layout


def another_value(project, key):
    spec, value = keys.spec_of(key), keys.value_of(project, key)
    if key in OTHER_VALUES:
        return OTHER_VALUES[key]
    match spec.kind:
        case "flag":
            return not value
        case "choice":
            return next(name for name in spec.choices if name != value)
        case "text":
            return "other"
        case "integer":
            return 100 if value is None else value + 1
        case "numbers":
            return [0.9 * item for item in value or [10] * spec.length]
        case "names":
            return list(spec.choices)[-2:]
        case "range":
            return [7, 7]
    return 0.95 * value if value else 0.5 if value == 0 else 9


def outputs(project, key):
    if study := STUDIES.get(key) or STUDIES.get(key.split(".")[0]):
        return plain(study(project))
    searched = key.startswith("sizing.") or ".unit_" in key
    result = (mgcore.size if searched else mgcore.simulate)(project)
    path = result.convergence.to_dict() if searched else None
    return result.to_dict(), path, tables.key_figures(project, result).to_dict()


@pytest.mark.parametrize("key", KEYS)
@pytest.mark.slow
def test_no_input_is_decoration(key, monkeypatch):
    monkeypatch.setattr("mgcore.studies.day_ahead.week.WEEK_H", 30)  # for speed
    project = project_with(EVERYTHING | NEEDS.get(key, {}))
    part = key.split(".")[0]
    if key.endswith(".type"):
        own = {f"catalogue.{part}.mine": {PART_BY_NAME[part].price_key: 1}}
        changed = mgcore.with_values(mgcore.with_values(project, own), {key: "mine"})
        assert "mine" not in project.defaults.products(part)
    else:
        changed = mgcore.with_values(project, {key: another_value(project, key)})
    assert outputs(changed, key) != outputs(project, key)


def _of_parts(*names):
    return [key for key in KEYS if key.partition(".")[0] in PART_BY_NAME and key.partition(".")[2] in names]


PRICES = [key for key in KEYS if key.partition(".")[0] in PART_BY_NAME and is_money(keys.spec_of(key))]
PRICES += _of_parts("om_fraction", "replacement_fraction")
SELLING = "utility.export_price_per_kwh"
GRID_PRICES = [key for key in KEYS if key.startswith("utility.") and is_money(keys.spec_of(key)) and key != SELLING]
# By figure: the inputs that raise it as they rise, and those that lower it.
DIRECTIONS = {
    "npc": (
        [*PRICES, *GRID_PRICES, "finance.years", "finance.inflation_rate", "finance.fuel_escalation", "load.scale"],
        [*_of_parts("life_years", "life_hours", "life_cycles"), "finance.discount_rate", SELLING],
    ),
    "fuel_used": (
        [
            *("generator.fuel_slope", "generator.fuel_intercept", "design.generator_kw", "load.growth_rate"),
            *("battery.soc_min", "battery.self_discharge_per_month", "battery.fade_per_cycle"),
            *("dispatch.reserve_load", "dispatch.reserve_pv", "dispatch.reserve_wind", "pv.degradation_per_year"),
        ],
        [
            *("battery.soc_max", "battery.round_trip_efficiency", "converter.inverter_efficiency"),
            *("design.pv_kw", "design.wind_kw", "design.tidal_kw", "design.battery_kwh"),
        ],
    ),
    "pv": (
        ["pv.output_scale", "pv.derate", "pv.albedo"],
        ["pv.system_losses", "pv.temperature_coefficient", "pv.noct_c"],
    ),
    "wind": (["wind.speed_scale", "wind.hub_height_m", "wind.cut_out_m_s"], ["wind.losses", "wind.rated_m_s"]),
    "tidal": (
        ["tidal.swept_area_m2", "tidal.power_coefficient", "tidal.water_density_kg_m3", "current.spring_peak_m_s"],
        ["tidal.cut_in_m_s"],
    ),
    "hydro": (
        ["hydro.head_m", "hydro.efficiency", "hydro.flow_scale"],
        ["hydro.pipe_loss", "hydro.residual_l_s", "hydro.min_flow_share"],
    ),
    "import_kwh": (["utility.hours_a_day", "utility.kept_share"], ["utility.from_year"]),
    "co2_kg": (["generator.co2_kg_per_fuel_unit", "utility.co2_kg_per_kwh"], []),
    "emissions_kg": ([key for key in KEYS if key.startswith("generator.") and key.endswith("_g_per_kwh")], []),
}


@pytest.mark.parametrize(
    ("key", "figure", "sign"),
    [
        (key, figure, sign)
        for figure, both in DIRECTIONS.items()
        for sign, some in zip((1, -1), both, strict=True)
        for key in some
    ],
)
def test_an_input_moves_its_figure_the_right_way(key, figure, sign):
    project = project_with(EVERYTHING | {"design.generator_kw": 30} | NEEDS.get(key, {}))
    other = another_value(project, key)
    before, after = (
        (result.made_kwh | vars(result))[figure]
        for result in map(mgcore.simulate, (project, mgcore.with_values(project, {key: other})))
    )
    assert np.sign(after - before) == sign * np.sign(other - keys.value_of(project, key))

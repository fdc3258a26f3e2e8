"""The whole life and the rules of real plants, against hand calculation and a plain loop."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import mgcore
from mgcore import simulate, size, with_values
from mgcore.engine.evaluator import Evaluator
from mgcore.engine.hour import REASONS
from mgcore.engine.results import Sizes
from mgcore.inputs.demand import daily_kwh, demand_kw
from mgcore.inputs.weather import hourly_weather
from mgcore.inputs.year import build_year
from mgcore.reports import life, verdicts
from tests.engine.plain_life import plain_life
from tests.support import LOSSLESS, project_with, slow_after, steady, zambia

NOTHING = dict.fromkeys(("design.pv_kw", "design.wind_kw", "design.battery_kwh"), 0)


def seeded(seed):
    """A village and a design, under a drawn mix of every rule."""
    rng = np.random.default_rng(seed)

    def one_of(*choices):
        return choices[rng.integers(len(choices))]

    battery_kwh = 0 if seed == 0 else rng.uniform(30, 90)
    generator_kw = 0 if seed in (1, 2) else rng.uniform(3, 12)
    settings = {
        "design": {
            "pv_kw": rng.uniform(12, 35),
            "wind_kw": one_of(0, 5),
            "battery_kwh": battery_kwh,
            "generator_kw": generator_kw,
            "converter_kw": rng.uniform(7, 14),
        },
        "weather.monthly_wind_m_s": [5] * 12,
        "wind.enabled": True,
        "finance.years": one_of(12, 20),
        "load.growth_rate": one_of(0, 0.03),
        "load.weekend_factor": one_of(1, 1.3),
        "pv.coupling": ("dc", "ac")[seed % 2],
        "pv.life_years": one_of(9, 25),
        "battery.life_cycles": one_of(1500, 6000),
        "battery.cooled": one_of(False, True),
        "generator.life_hours": one_of(5000, 15000),
    }
    if seed % 3:
        settings["dispatch.strategy"] = one_of("load-following", "cycle-charging", "cycle-charging")
        settings |= {"dispatch.set_point": one_of(0, 0.6, 0.8), "dispatch.start_below": one_of(0, 0.3)}
    if seed % 4 == 3:
        settings["existing"] = {"pv_kw": 6, "battery_kwh": 20, "generator_kw": generator_kw}
    return zambia(settings)


@pytest.mark.parametrize("seed", slow_after(2, range(12)))
def test_agrees_with_a_plain_loop_over_every_hour(seed):
    project = with_values(seeded(seed), {"weather.synthetic_years": 1})
    ours, year = simulate(project), build_year(project)
    series = (
        demand_kw(project.load, 2),
        year.pv_per_kw,
        year.wind_per_kw,
        hourly_weather(project.site, project.weather).temp_c,
    )
    npc, lcoe, unmet = plain_life(project, ours.dispatch, *(values.tolist() for values in series))
    assert ours.npc == approx(npc, rel=0.005)
    assert ours.lcoe == approx(lcoe, rel=0.005)
    assert ours.worst_unmet_fraction == approx(max(unmet), abs=0.001)


@pytest.mark.parametrize("seed", slow_after(4, range(12)))
@pytest.mark.parametrize("charges", [True, False])
def test_both_buses_balance(seed, charges):
    project = with_values(seeded(seed), {"dispatch.generator_charges_battery": charges})
    result, converter = simulate(project, year=1 + seed), project.converter
    hourly = result.hourly
    on_ac_kw = hourly["pv_kw"] * (project.pv.coupling == "ac")
    # What the AC bus lacks or has over crosses the converter, and the DC bus must account for it.
    lacking_kw = hourly["load_kw"] - hourly["unmet_kw"] - hourly["generator_kw"] - on_ac_kw
    from_dc_kw = (
        np.where(lacking_kw > 0, 1 / converter.inverter_efficiency, converter.rectifier_efficiency) * lacking_kw
    )
    dc_kw = hourly["renewable_kw"] - on_ac_kw + hourly["discharge_kw"] - hourly["charge_kw"] - hourly["dumped_kw"]
    assert abs(dc_kw - from_dc_kw).max() < 1e-9
    assert lacking_kw.max() <= result.design.converter_kw + 1e-9
    assert (hourly["shortage_kw"] >= hourly["unmet_kw"] - 1e-9).all()
    assert sum(result.made_kwh.values()) == approx(sum(result.used_kwh.values()))
    as_run = {f"dispatch.{name}": value for name, value in result.dispatch.items()}
    alone = {year: simulate(with_values(project, as_run | {"weather.only_year": year})) for year in (1, 2, 3)}
    each = {year: one.by_year[seed]["unmet_fraction"] for year, one in alone.items()}
    assert result.by_year[seed]["unmet_fraction"] == approx(np.mean([*each.values()]))
    assert hourly["unmet_kw"].sum() / hourly["load_kw"].sum() == approx(each[result.hourly_weather_year])


def test_many_designs_at_once_give_what_each_gives_alone():
    project, rng = seeded(3), np.random.default_rng(0)
    designs = pd.DataFrame({"pv_kw": rng.uniform(6, 40, 40), "battery_kwh": rng.uniform(20, 90, 40)})
    together = mgcore.evaluate(project, designs)
    for row in (0, 39):
        nudged = {
            f"design.{key}": size * (1 + 1e-13) for key, size in designs.loc[row].items()
        }  # so that it is run anew
        assert simulate(with_values(project, nudged)).npc == approx(together["npc"][row], rel=1e-6)


@pytest.mark.parametrize(
    ("load_kw", "reserve_kw", "shortage_kw", "unmet_kw"),
    [(30, 15, 0, 0), (40, 12, 2, 0), (55, 0, 5, 5), (55, 20, 25, 5)],
)
def test_homers_four_shortages(load_kw, reserve_kw, shortage_kw, unmet_kw):
    result = simulate(
        steady(load_kw, NOTHING | {"design.generator_kw": 50, "dispatch.reserve_load": reserve_kw / load_kw})
    )
    assert result.shortage_fraction * load_kw == approx(shortage_kw, abs=1e-9)
    assert result.unmet_fraction * load_kw == approx(unmet_kw, abs=1e-9)


def test_a_small_generator_serves_a_large_peak_by_its_levels():
    day = [10 if 19 <= hour < 21 else 2 for hour in range(24)]
    sizes = {"design.generator_kw": 5, "design.battery_kwh": 60, "dispatch.strategy": "cycle-charging"}
    papers, stops, both = (
        simulate(steady(day, NOTHING | sizes | levels))
        for levels in ({}, {"dispatch.set_point": 0.8}, {"dispatch.set_point": 0.8, "dispatch.start_below": 0.3})
    )
    assert (papers.unmet_fraction, papers.generator_starts) == (approx(0.124, abs=0.001), approx(4006, abs=5))
    assert (stops.unmet_fraction, stops.generator_starts) == (approx(0.009, abs=0.001), approx(290, rel=0.05))
    assert both.unmet_fraction == 0
    assert {REASONS[code] for code in both.hourly["generator_reason"]} >= {"off", "low_charge", "set_point"}
    assert life.inverter_settings(steady(day), both)["Value"].str.contains("At 30 %|At 80 %").sum() == 2


def test_the_set_point_never_starts_the_generator():
    settings = {"design.pv_kw": 30, "design.battery_kwh": 400, "design.generator_kw": 5, "dispatch.set_point": 0.89}
    result = simulate(steady(1, settings | {"dispatch.strategy": "cycle-charging"}))
    assert result.hourly["soc"].min() < 0.89
    assert result.generator_hours == 0


def test_thin_air_and_losses_cut_the_wind():
    def output(settings):
        return build_year(project_with({"wind.correct_for_altitude": True} | settings)).wind_per_kw.sum()

    at_sea = output({"site.elevation_m": 0})
    assert output({"site.elevation_m": 3000}) / at_sea == approx(0.909 / 1.225, rel=1e-3)
    assert output({"site.elevation_m": 0, "wind.losses": 0.1}) / at_sea == approx(0.9)


def test_with_no_battery_the_generator_holds_the_frequency():
    project = steady(5, NOTHING | {"design.pv_kw": 30, "design.generator_kw": 8})
    papers, real = simulate(project), simulate(with_values(project, {"dispatch.needs_grid_former": True}))
    assert papers.generator_hours < 8760
    assert any("hold the frequency" in warning for warning in papers.warnings)
    assert real.generator_hours == 8760
    assert "to hold the frequency" in life.why_it_runs(real)
    assert simulate(zambia({"design.pv_kw": 30, "design.generator_kw": 0})).unmet_fraction == approx(1)


def test_demand_ramps_up_and_then_grows_and_the_plant_makes_the_losses():
    ramp = {"load.first_year_share": 0.5, "load.ramp_years": 2, "load.growth_rate": 0.1, "load.with_losses": True}
    money = {"finance.years": 4, "finance.discount_rate": 0.1, "finance.inflation_rate": 0}
    result = simulate(steady(9.5, NOTHING | ramp | money | {"design.generator_kw": 12}))
    demand_kwh = 87600 * np.array([0.5, 0.75, 1, 1.1])
    assert [year["demand_kwh"] for year in result.by_year] == approx(demand_kwh)
    assert [year["fuel_used"] for year in result.by_year] == approx(0.08145 * 12 * 8760 + 0.246 * demand_kwh)
    assert result.lcoe == approx(result.npc / (demand_kwh / 1.1 ** np.arange(1, 5)).sum())


def test_months_and_weekends_move_demand_and_keep_its_total():
    load_kw = build_year(steady(1, {"load.monthly_factors": [2] + [1] * 11, "load.weekend_factor": 0.5})).load_kw
    monday, saturday, in_february = load_kw[[0, 5 * 24, 35 * 24]]
    assert (monday / saturday, monday / in_february, load_kw.sum()) == approx((2, 2, 8760))


def test_a_battery_fades_until_it_is_replaced():
    ageing = {
        "battery.end_capacity": 0.8,
        "battery.life_years": 4,
        "battery.replace_by": "calendar",
        "finance.years": 6,
    }
    result = simulate(steady(1, ageing | {"design.pv_kw": 10, "design.battery_kwh": 100}))
    assert [year["battery_capacity_kwh"] for year in result.by_year] == approx([95, 90, 85, 80, 95, 90], abs=0.02)
    assert [year["year"] for year in result.by_year if "battery" in year["replaced"]] == [4]


def test_pv_ages_and_its_inverters_clip():
    link = {
        "pv.coupling": "ac",
        "pv.inverter_oversize": 2,
        "pv.inverter_efficiency": 0.9,
        "pv.degradation_per_year": 0.01,
    }
    project = steady(5, LOSSLESS | link | {"design.pv_kw": 10, "design.battery_kwh": 20})
    new_kw, result = 10 * build_year(project).pv_per_kw, simulate(project, year=11)
    assert result.hourly["pv_kw"][:24].to_numpy() == approx(np.minimum(5, 0.9 * 0.9 * new_kw[:24]))
    assert result.hourly["pv_kw"].max() == approx(5)
    assert result.costs.loc["pv", "Capital"] == approx(10 * project.pv.cost_per_kw + 5 * 130)


@pytest.mark.parametrize(
    ("settings", "least_kw", "set_by"),
    [
        ({}, 10 * 1.2 * 1.1, "peak_kw"),
        ({"load.power_factor": 0.6}, 10 * 1.2 * 1.1 / 0.6 * 0.8, "peak_kva"),
        ({"load.largest_motor_kw": 7}, (7 * 6 + 5 / 0.85) / 2 * 0.8, "motor_start"),
    ],
)
@pytest.mark.parametrize("machine", ["converter", "generator"])
def test_what_holds_the_grid_carries_the_peak_and_starts_the_motor(settings, least_kw, set_by, machine):
    rules = {"sizing.carry_the_peak": True, "sizing.search_every_size": True, "sizing.weights": {"cost": 1}}
    only = {"battery.enabled": False} if machine == "generator" else {"generator.enabled": False}
    project = steady(10, rules | only | settings | {"sizing.whole_units": False})
    best = size(project)
    rated = best.ratings[machine]
    assert (rated.kw, rated.kva, rated.set_by) == (approx(least_kw), approx(least_kw / 0.8), set_by)
    smaller = simulate(with_values(project, best.design.as_settings() | {f"design.{machine}_kw": 0.9 * least_kw}))
    assert not smaller.feasible
    assert any("brief peak of 12 kW" in warning for warning in smaller.warnings)


def test_limits_that_cannot_be_met_are_named():
    with pytest.raises(mgcore.NoFeasibleDesignError, match=r"brief peak.*needs a battery inverter"):
        size(zambia({"generator.enabled": False, "sizing.converter_kw": [0, 10]}))
    with pytest.raises(mgcore.NoFeasibleDesignError, match="max_shortage"):
        size(steady(10, {"battery.enabled": False, "dispatch.reserve_load": 0.9, "sizing.max_shortage": 0}))
    with pytest.raises(mgcore.InputError, match="from 1 to 20"):
        simulate(zambia(), year=21)


def test_a_generator_that_is_there_costs_no_capital_and_is_the_baseline():
    flat = {"finance.years": 5, "finance.discount_rate": 0, "finance.inflation_rate": 0, "finance.salvage": False}
    old = {"existing": {"generator_kw": 10, "generator_hours_left": 1e5}, "generator.life_hours": 1e5}
    project = steady(5, NOTHING | flat | old | {"design.pv_kw": 2, "design.converter_kw": 2, "pv.cost_per_kw": 500})
    result, generator = simulate(project), project.generator
    yearly = 8760 * (generator.fuel_price * (0.08145 * 10 + 0.246 * 5) + generator.om_per_hour) + generator.start_cost
    assert result.as_now.npc == approx(5 * (yearly + generator.om_fraction * generator.cost_per_kw * 10))
    assert result.as_now.to_add == Sizes(2, 0, 0, 0, 2, 0)
    assert result.capital == approx(2 * 500 + 2 * project.converter.cost_per_kw)
    saved = generator.fuel_price * 0.246 * 0.9 * 2 * build_year(project).pv_per_kw.sum() - 0.01 * 1000
    assert result.as_now.payback_years == approx(result.capital / saved)
    assert verdicts.design_verdict(project, result, True).startswith("Add 2 kW of solar PV. ")


def test_what_is_there_is_replaced_when_its_life_is_up():
    old = {"existing": {"battery_kwh": 40, "battery_years_left": 2.5}, "battery.replace_by": "calendar"}
    project = steady(1, old | {"design.pv_kw": 10, "design.battery_kwh": 50})
    result, battery = simulate(project), project.battery
    assert result.costs.loc["battery", "Capital"] == approx(10 * battery.cost_per_kwh)
    assert result.cash_flow["Replacement"][3] == approx(40 * battery.cost_per_kwh * battery.replacement_fraction)


def test_sizing_adds_whole_units_to_what_is_there():
    project = zambia({"existing": {"pv_kw": 5.1, "battery_kwh": 11, "generator_kw": 7}, "sizing.backup": "any"})
    best = size(project)
    added = best.as_now.to_add
    assert added.pv_kw / project.pv.unit_kw == approx(round(added.pv_kw / project.pv.unit_kw))
    assert added.battery_kwh / project.battery.unit_kwh == approx(round(added.battery_kwh / project.battery.unit_kwh))
    kept = size(with_values(project, {"sizing.generator_kw": [7, 7]}))
    assert best.objective <= kept.objective * 1.003


def test_lodwars_limit_holds_in_its_worst_year_with_its_losses():
    papers = mgcore.load_project("lodwar")
    as_in_the_paper = {f"load.daily_kwh.{kind}": daily_kwh(papers.load, kind) for kind, _ in papers.load.customers}
    project = with_values(mgcore.upgrade(papers), as_in_the_paper)
    best = size(project)
    assert max(year["worst_unmet_fraction"] for year in best.by_year) == best.worst_unmet_fraction <= 0.01
    assert mgcore.funding(project).unmet_fraction == approx(best.worst_unmet_fraction, rel=1e-12)
    assert Evaluator(project).run(size(papers).design.array()[:, None]).figures["worst_unmet_fraction"] > 0.05


@pytest.mark.slow
def test_the_report_gives_the_funded_figure():
    project = mgcore.load_project("lodwar")
    project = with_values(project, size(project).design.as_settings())
    funded = mgcore.funding(project).unmet_fraction
    assert funded == approx(0.03, abs=0.002)
    assert f"<b>{100 * (1 - funded):.1f} %</b>Demand met" in mgcore.report_html(project)


def test_no_generator_on_synthetic_weather_is_doubted_outside_the_tropics():
    sizes = {"design": {"pv_kw": 30, "battery_kwh": 90, "generator_kw": 0}}

    def warns(project):
        return any("−27 to +46 %" in warning for warning in simulate(project).warnings)

    lesotho = mgcore.new_project("Ha Makebe", -29.3, 27.7, 100, settings=sizes)
    assert warns(lesotho)
    assert not warns(with_values(lesotho, {"design.generator_kw": 8}))
    assert not warns(zambia(sizes))

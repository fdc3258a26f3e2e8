import itertools
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import mgcore
from mgcore import InputError, with_values
from mgcore.readers.tables.forecast import read_forecast
from mgcore.reports import day_ahead as report
from mgcore.studies.day_ahead.day import day_of, plan_for
from mgcore.studies.day_ahead.stress import horizons
from mgcore.studies.day_ahead.week import forecast_of
from tests.studies.day_checker import Plant
from tests.support import LOSSLESS, slow_after, slow_except, steady, zambia

DESIGNS = [
    {},
    {"design.pv_kw": 25, "design.battery_kwh": 60, "design.generator_kw": 8},
    {"design.pv_kw": 90, "design.battery_kwh": 20, "design.converter_kw": 9},
    {"battery.type": "lead-acid", "dispatch.generator_charges_battery": False},
    {"day_ahead.min_run_h": 3, "day_ahead.quiet_from_h": 22, "day_ahead.quiet_until_h": 5},
    {"day_ahead.movable_load": 0.15, "day_ahead.max_unmet": 0.01},
]
DAYS = np.random.default_rng(4).choice(np.arange(2, 366), 36, replace=False).tolist()


@pytest.mark.parametrize(("day", "settings"), slow_after(6, zip(DAYS, itertools.cycle(DESIGNS))))
def test_an_independent_checker_accepts_the_schedule(generated, day, settings):
    project = with_values(generated, settings)
    plan, plant = mgcore.dispatch(project, day), Plant(project, day)
    assert plan.start_soc * plant.battery == approx(plant.stored)
    for run in (plan.optimal, plan.load_following):
        assert plant.check(run.hourly) == approx(run.objective, rel=1e-7)
    assert plan.load_following.cost > 0
    best, usual = plan.optimal, plan.load_following
    if "day_ahead.min_run_h" in settings:
        on = "".join("01"[int(state)] for state in best.hourly["generator_on"])
        assert "1" not in on[:5] + on[22:]
        assert all(len(spell) >= 3 for spell in on.split("0") if spell)
    else:
        assert best.objective <= usual.objective + 1e-12
        assert best.end_soc >= usual.end_soc - 1e-6
        assert best.unmet_kwh <= max(usual.unmet_kwh, settings.get("day_ahead.max_unmet", 0) * plant.load.sum()) + 1e-6


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.slow
def test_short_horizons_match_trying_every_pattern(generated, seed):
    rng = np.random.default_rng(seed)
    weights = dict(zip(("cost", "emissions", "dumped", "fossil"), rng.dirichlet([1, 1, 2, 1]).tolist(), strict=True))
    design = {"pv_kw": rng.uniform(0, 30), "wind_kw": 7, "battery_kwh": rng.uniform(8, 40), "generator_kw": 17}
    project = with_values(generated, {"design": design, "day_ahead.weights": weights, "day_ahead.start_soc": 0.3})
    day, first = int(rng.integers(2, 365)), int(rng.choice([3, 5, 14, 16]))
    horizon = day_of(project, day, None)
    plan = plan_for(replace(horizon, series=horizon.series[first : first + 5]))
    plant = Plant(project, day, slice(first, first + 5))
    assert plant.check(plan.optimal.hourly) == approx(plan.optimal.objective, rel=1e-7)
    assert plan.optimal.objective == approx(plant.best_of_every_pattern(plan.load_following.end_soc), rel=1e-3)


NIGHT = LOSSLESS | {
    "design": {"battery_kwh": 100, "generator_kw": 12, "converter_kw": 12},
    "day_ahead.start_soc": 0.1,
    "day_ahead.weights": {"cost": 1},
}


def test_by_hand_a_generator_runs_few_hours_at_full_load():
    # 96 kWh from a 12 kW generator takes 8 hours. Load following idles all day at 4 kW.
    project = steady(4, NIGHT)
    plan = mgcore.dispatch(project, 1)
    assert (plan.optimal.generator_hours, plan.load_following.generator_hours) == (8, 24)
    assert plan.load_following.fuel_used - plan.optimal.fuel_used == approx(16 * 12 * project.generator.fuel_intercept)
    assert report.orders(plan).iloc[0].tolist() == ["00:00", "Start the generator at 12 kW", "10 %"]


def test_a_limit_that_cannot_be_met_gives_the_schedule_that_sheds_least():
    quiet = {"day_ahead.quiet_from_h": 0, "day_ahead.quiet_until_h": 3}
    plan = mgcore.dispatch(steady(4, NIGHT | quiet), 1)
    assert not plan.limit_met
    assert "has 12 kWh of unmet demand, from 00:00 to 03:00" in plan.warnings[0]


def test_an_allowance_is_used_and_shown():
    plan = mgcore.dispatch(steady(4, NIGHT | {"day_ahead.max_unmet": 0.01}), 1)
    assert "This schedule has 0.96 kWh of unmet demand" in plan.warnings[0]


@pytest.mark.parametrize(("rule", "end_soc"), [("start", 0.6), ("free", 0.1), ("load-following", 0.1)])
def test_the_rule_for_the_end(rule, end_soc):
    project = steady(4, NIGHT | {"day_ahead.start_soc": 0.6, "day_ahead.end_rule": rule, "generator.min_load": 0})
    assert mgcore.dispatch(project, 1).optimal.end_soc == approx(end_soc, abs=1e-3)


def test_movable_demand_keeps_its_energy_and_helps(generated):
    fixed, moved = (mgcore.dispatch(with_values(generated, {"day_ahead.movable_load": x}), 125) for x in (0, 0.2))
    before, after = fixed.optimal.hourly["load_kw"], moved.optimal.hourly["load_kw"]
    assert after.sum() == approx(before.sum())
    assert (after >= 0.8 * before - 1e-6).all()
    assert moved.optimal.objective < fixed.optimal.objective


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"design.generator_kw": 0}, "no generator"),
        ({"design.battery_kwh": 0}, ""),
        ({"day_ahead.forecast": {"pv_kw": [0] * 24, "wind_kw": [0] * 24}}, ""),
        ({"day_ahead.forecast": {"load_kw": [0] * 24}}, ""),
        ({"design.generator_kw": 100}, "minimum output is above the day's peak"),
        ({"design": {"generator_kw": 0}}, "kWh of unmet demand"),
        ({"design": {"battery_kwh": 50, "generator_kw": 0}, "day_ahead.end_rule": "start"}, "cannot end the day at"),
    ],
)
def test_awkward_days(generated, settings, message):
    project = with_values(generated, settings)
    plan = mgcore.dispatch(project, 125)
    assert plan.proven
    assert message in " ".join(plan.warnings)
    assert plan.optimal.objective <= plan.load_following.objective + 1e-9
    assert plan.optimal.unmet_kwh <= plan.load_following.unmet_kwh + 1e-6
    assert report.verdict(project, plan).startswith("On 5 May")


def test_a_schedule_that_ran_out_of_time_says_so(generated):
    plan = mgcore.dispatch(with_values(generated, {"day_ahead.time_limit_s": 0.001}), 77)
    assert not plan.proven
    assert "not proven to be the best" in plan.warnings[0]
    assert Plant(generated, 77).check(plan.optimal.hourly) <= plan.load_following.objective + 1e-9


def test_the_stress_cases_change_what_they_say(generated):
    usual = day_of(generated, 125, None)
    cases = horizons(usual)
    assert cases["Sun and wind at 10 %"].renewable_kw == approx(0.1 * usual.renewable_kw)
    assert cases["Peakier demand (±30 %)"].load_kw.max() == approx(1.3 * usual.load_kw.max())
    assert cases["Demand shifted"].load_kw.sum() == approx(usual.load_kw.sum())
    assert cases["Demand shifted and cut by 10 %"].load_kw.sum() == approx(0.9 * usual.load_kw.sum())
    assert cases["8 kW generator, all resized"].sizes[3] == 8


def test_forecast_errors_have_no_bias_and_the_stated_spread():
    rng = np.random.default_rng(0)
    late = np.array([forecast_of(np.ones((24, 2)), np.array([0.25, 0]), rng)[-1] for _ in range(3000)])
    assert late.mean(axis=0) == approx(1, abs=0.02)
    assert late.std(axis=0) == approx([0.25, 0], abs=0.02)


@pytest.mark.slow
def test_a_week_keeps_the_physics_and_foresight_pays(generated):
    project = with_values(generated, {"day_ahead.replan_h": 12, "battery.fade_per_cycle": 0})
    week = mgcore.forecast_week(project, 120)
    for run in week.runs.values():
        assert Plant(project, 120, slice(0, 168)).check(run.hourly) == approx(run.objective)
        assert run.unmet_kwh == approx(0, abs=1e-5)
    assert week.settled_cost["perfect"] < week.settled_cost["load-following"]
    assert week.settled_cost["perfect"] != week.settled_cost["forecast"]


def test_a_forecast_file_replaces_the_day(generated):
    rows = "".join(f"{hour:02d}:00;{hour},5;0\n" for hour in reversed(range(24)))
    project = with_values(generated, read_forecast("f.csv", f"time;Load (kW);ghi_w_m2\n{rows}".encode()))
    hourly = mgcore.dispatch(project, 9).optimal.hourly
    assert hourly["load_kw"].tolist() == approx(np.arange(24) + 0.5)
    assert not hourly["pv_kw"].any()
    with pytest.raises(InputError, match="one row for each hour"):
        read_forecast("f.csv", b"hour,load_kw\n0,1\n1,2\n")


def test_the_command(command, generated_path, generated, tmp_path):
    data = command.json("dispatch", generated_path, "--day", 125, "--csv", tmp_path / "orders.csv")
    assert data["objective"] <= data["load_following_objective"]
    assert data["start_soc"] == approx(mgcore.simulate(generated).hourly["soc"][24 * 124 - 1])
    assert {len(values) for values in data["hourly"].values()} == {24}
    assert "the generator" in (tmp_path / "orders.csv").read_text()


@pytest.mark.parametrize("coupling", ["dc", "ac"])
@pytest.mark.parametrize("day", slow_except([200], [20, 45, 200]))
def test_the_schedule_keeps_the_projects_reserve_in_any_year(coupling, day):
    sizes = {"pv_kw": 14, "battery_kwh": 40, "generator_kw": 12, "converter_kw": 12}
    project = zambia(
        {"design": sizes, "pv.coupling": coupling, "dispatch.reserve_load": 0.5, "day_ahead.year": 9, "load.scale": 1.2}
    )
    project = with_values(project, {"weather.synthetic_years": 1})  # in which both days need the generator
    plan, year = mgcore.dispatch(project, day), mgcore.simulate(project, year=9)
    hourly, battery, inverter = plan.optimal.hourly, project.battery, project.converter.inverter_efficiency
    today = year.hourly[24 * (day - 1) : 24 * day]
    assert hourly[["load_kw", "pv_kw"]].to_numpy() == approx(today[["load_kw", "pv_kw"]].to_numpy())
    assert plan.proven
    assert plan.optimal.objective <= plan.load_following.objective + 1e-12

    stored_kwh = 40 * np.append(plan.start_soc, hourly["soc"][:-1])
    give_kw = np.clip((stored_kwh - 40 * plan.horizon.rules.soc_min) * battery.round_trip_efficiency**0.5, 0, 20)
    firm_pv_kw = 0.75 * hourly["pv_kw"]
    on_ac_kw = firm_pv_kw * (coupling == "ac")
    without_kw = on_ac_kw + np.minimum(12, inverter * (firm_pv_kw - on_ac_kw + give_kw))
    needed = without_kw < 1.5 * hourly["load_kw"] - 1e-5
    assert needed.any()
    assert hourly["generator_on"][needed].all()


def test_with_no_battery_the_generator_never_stops():
    plan = mgcore.dispatch(zambia({"design": {"pv_kw": 30, "generator_kw": 16, "converter_kw": 12}}), 100)
    assert plan.optimal.generator_hours == plan.load_following.generator_hours == 24


def test_a_bound_that_equals_the_target_ends_the_search(measured):
    design = mgcore.size(measured).design
    assert all(mgcore.dispatch(measured, day, design).proven for day in (138, 147))

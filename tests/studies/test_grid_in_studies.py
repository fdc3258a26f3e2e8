"""A weak grid reaches each study, or that study says that it leaves it out."""

import numpy as np
import pytest
from pytest import approx

import mgcore
from mgcore import simulate, size, with_values
from mgcore.charts.one_line import one_line
from mgcore.project import from_toml
from mgcore.reports import day_ahead, life
from tests.engine.test_weak_grid import BATTERY, NO_INTEREST, every_day, site, with_log
from tests.support import quick, slow_except, zambia

WEAK = {"utility.hours_a_day": 12, "utility.price_per_kwh": 0.08, "utility.connection_cost": 2000}


def test_the_three_supplies_by_hand():
    project = site(NO_INTEREST | BATTERY | {"existing.generator_kw": 20})
    supplies = mgcore.compare_supplies(project, simulate(project))
    alone, now, generator = supplies.grid_alone, supplies.as_now, project.generator
    litres = 1460 * (generator.fuel_intercept * 20 + generator.fuel_slope * 10)
    assert (alone.annual_cost, alone.hours_of_power, alone.co2_kg) == approx((14_600, 20, 36_500))
    assert (now.fuel_used, now.hours_of_power) == approx((litres, 24))
    assert now.co2_kg == approx(36_500 + litres * generator.co2_kg_per_fuel_unit)
    rationed = with_values(project, {"existing.fuel_a_month": litres / 12 / 4})
    now = mgcore.compare_supplies(rationed, simulate(rationed)).as_now
    assert (now.fuel_used, now.hours_of_power, now.import_kwh) == approx((litres / 4, 21, 73_000))


def test_the_budget_has_the_connection_and_the_bills():
    study = mgcore.funding(project := zambia(WEAK | {"funding.construction_months": 0}))
    bought_kwh = [year["import_kwh"] for year in size(project).by_year]
    assert study.capital_by_item["Grid connection"] == 2000
    assert -study.years["Grid bills"][1:].to_numpy() == approx(0.08 * np.array(bought_kwh))
    assert sum(row["cost"] for row in study.bill_of_quantities) == approx(study.capital)
    assert study.downsides["The grid is on for half as many hours"].npv < study.npv
    assert "Changeover" in one_line(study)


def test_what_to_buy_has_the_inverters_settings_and_the_changeover():
    project = site(BATTERY | {"utility.mode": "solar-first", "design.generator_kw": 17, "utility.max_kw": 30})
    settings = dict(life.inverter_settings(project, result := simulate(project)).to_numpy())
    assert settings["Change to the grid at"] == "60 %"  # half way from 20 % to 100 %
    assert (settings["Charging from the grid"], settings["Limit of the grid input"]) == ("On, up to 60 %", "30 kW")
    assert life.ratings(project, result).iloc[-1]["Rating"] == "At least 24 kVA"  # 20 kW while it recharges


def test_a_weak_grid_needs_a_backup_and_so_breaks_even_sooner():
    firm, weak = (mgcore.breakeven(zambia({"grid.hours_a_day": hours})) for hours in (24, 10))
    beside = size(zambia({"utility.hours_a_day": 10}))
    assert weak.grid_cost(0) == approx(beside.annual_cost)
    assert weak.grid_cost(weak.distance_km) == approx(weak.microgrid_cost)
    assert weak.distance_km < firm.distance_km


def test_the_day_ahead_schedule_charges_before_an_announced_cut():
    rules = {"utility.mode": "no-grid-charging", "utility.kept_share": 0, "design.generator_kw": 12}
    day = {"day": 5, "cuts": "06:00-08:30", "start_soc": 0.2, "weights": {"cost": 1}, "end_rule": "free"}
    plan = mgcore.dispatch(project := site(BATTERY | rules | {"day_ahead": day}))
    assert plan.optimal.hourly["grid_on"].tolist() == [1] * 6 + [0] * 3 + [1] * 15
    assert (plan.load_following.generator_kwh, plan.load_following.import_kwh) == approx((30, 210))
    assert (plan.optimal.generator_kwh, plan.optimal.import_kwh, plan.optimal.unmet_kwh) == approx(
        (0, 240, 0), abs=1e-4
    )
    assert plan.proven
    assert "The grid is off" in day_ahead.orders(plan).set_index("Time").loc["06:00", "What to do"]
    with pytest.raises(mgcore.InputError, match='"after lunch"'):
        with_values(project, {"day_ahead.cuts": "06:00-07:00, after lunch"})


def test_a_week_of_schedules_is_no_dearer_than_the_rule():
    week = mgcore.forecast_week(zambia(WEAK | {"day_ahead.replan_h": 24, "day_ahead.weights": {"cost": 1}}), 30)
    assert week.runs["perfect"].import_kwh > 0
    assert week.settled_cost["perfect"] <= week.settled_cost["load-following"] * 1.001


def test_a_portfolio_takes_a_column_of_grid_hours(tmp_path):
    rows = "".join(f"{name},-13.2,31.4,100,{hours}\n" for name, hours in (("None", ""), ("Zero", 0), ("Weak", 16)))
    (tmp_path / "sites.csv").write_text(f"name,latitude,longitude,homes,Grid hours\n{rows}")
    table = mgcore.portfolio(tmp_path / "sites.csv", zambia({"utility.price_per_kwh": 0.05})).set_index("name")
    assert table["lcoe"]["Weak"] < table["lcoe"]["Zero"] == table["lcoe"]["None"]


@pytest.mark.parametrize("study", slow_except(["network"], ["plan", "gensets", "network"]))
def test_a_study_that_leaves_the_grid_out_says_so_and_gives_the_off_grid_answer(study):
    villages = {"network.villages": [{"name": "Here"}], "finance.years": 4}
    with_grid, without = (getattr(mgcore, study)(quick(zambia(villages | more, 30))) for more in (WEAK, {}))
    assert with_grid.recommended_npc == without.recommended_npc
    assert any("leaves out the grid at the site" in note for note in with_grid.notes)


def test_a_project_with_a_log_is_saved_whole():
    project = with_log(site(), every_day("10:20", "11:35"))
    assert from_toml(mgcore.to_toml(project)).utility == project.utility

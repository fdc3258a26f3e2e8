import microgrids
import numpy as np
import pytest
from pytest import approx

import mgcore
from benchmarks.reference import twin_of
from mgcore import InputError, with_values
from mgcore.engine.results import Sizes
from mgcore.inputs.year import build_year
from mgcore.project.growth import Ageing
from mgcore.studies.growth.plan import value
from mgcore.studies.growth.tree import PLAN_PARTS, Tree
from tests.engine.test_against_microgrids import COINCIDING
from tests.support import LOSSLESS, steady, zambia

STILL = {
    "plan.branches": [{"name": "Flat", "growth": 0, "probability": 1}],
    "plan.upgrade_years": [],
    "plan.load_noise": 0,
    "plan.fuel_limited": False,
    "plan.keep_limit": False,
    "plan.ageing": dict.fromkeys(Ageing.model_fields, 0),
    "battery.fade_per_cycle": 0,
}
PLAIN = (
    STILL
    | LOSSLESS
    | {
        "generator": {
            "fuel_intercept": 0,
            "fuel_slope": 0.25,
            "fuel_price": 1,
            "min_load": 0,
            "cost_per_kw": 100,
            "life_hours": 26_280,
            "replacement_fraction": 1,
        }
        | dict.fromkeys(("om_fraction", "om_per_hour", "start_cost", "stop_cost"), 0),
        "finance": {"discount_rate": 0.1, "inflation_rate": 0},
        "plan.prices.salvage_share": 1,
    }
)


def follow(project, *branches):
    """Each branch is a list of builds, and each build a dict of sizes."""
    plan = [[[build.get(part.key, 0.0) for part in PLAN_PARTS] for build in builds] for builds in branches]
    return value(Tree(project), "", np.array(plan, float))


def years_of(project, *builds):
    return next(iter(follow(project, builds).years.values())).iloc[1:]


@pytest.fixture(scope="module")
def wajir():
    return mgcore.load_project("wajir")


@pytest.fixture(scope="module")
def study(wajir):
    return mgcore.plan(wajir)


@pytest.mark.parametrize("sizes", [(40, 0, 120, 16), (10, 21, 60, 5), (70, 7, 300, 1)])
def test_with_nothing_added_a_year_agrees_with_microgrids_py(generated, sizes):
    project, design = with_values(generated, STILL | COINCIDING), Sizes(*sizes, 1000, 0)
    theirs = microgrids.sim_operation(twin_of(project, build_year(project), design))
    year = years_of(project, vars(design)).loc[1]
    ours = [year[f"{name}_kwh"] for name in ("generator", "discharge", "dumped", "unmet")]
    expected = [theirs.gen_energy, theirs.storage_dis_energy, theirs.spilled_energy, theirs.shed_energy]
    assert ours == approx(expected, rel=1e-6, abs=1e-6)
    assert (year["fuel_used"], year["generator_hours"]) == approx((theirs.gen_fuel, theirs.gen_hours), rel=1e-6)


def test_a_small_tree_by_hand():
    # 10 kW, flat or growing by 5 kW a year. A generator lasts three years of running; 100 a kW, and 0.25 a kWh.
    futures = [{"name": "Flat", "growth": 0, "probability": 0.75}, {"name": "Up", "growth": 0.5, "probability": 0.25}]
    project = steady(10, PLAIN | {"plan.branches": futures, "plan.years": 4, "plan.upgrade_years": [2]})
    found = follow(project, [{"generator_kw": 12}, {}], [{"generator_kw": 12}, {"generator_kw": 18}])
    v, fuel = 1 / 1.1, 0.25 * 8760
    # Flat: renewed after year 3, with two thirds of that life left at the end.
    flat = 1200 + 10 * fuel * (v + v**2 + v**3 + v**4) + 1200 * v**3 - 800 * v**4
    # Up: year 2 sheds 3 kW. In year 3 both run. The old one then wears out and is not replaced, so year 4
    # sheds 7 of 25 kW; that is within the 80 % of low priority. The new one has a third of its life left.
    up = 1200 + 1800 * v**2 - 600 * v**4
    up += fuel * (10 * v + 12 * v**2 + 20 * v**3 + 18 * v**4) + 0.5 * 8760 * (3 * v**2 + 7 * v**4)
    assert found.npc_by_branch == approx({"Flat": flat, "Up": up})
    assert found.expected_npc == approx(0.75 * flat + 0.25 * up)
    assert (found.years["Flat"]["Replacement"].tolist(), found.years["Up"]["Replacement"].sum()) == (
        [0, 0, 0, 1200, 0],
        0,
    )
    assert found.years["Up"]["Salvage"].sum() == approx(-600)


def test_only_the_newest_vintage_is_replaced_and_prices_scale():
    pv = {"pv.life_years": 3, "pv.cost_per_kw": 100, "pv.replacement_fraction": 1, "plan.prices.pv_exponent": 0.5}
    project = steady(
        10, PLAIN | pv | {"plan.years": 6, "plan.upgrade_years": [2], "plan.ageing.pv_capacity_per_year": 0.02}
    )
    years = years_of(project, {"pv_kw": 16}, {"pv_kw": 9})
    assert years["Replacement"].tolist() == approx([0, 0, 0, 0, 300, 0])
    ages = [16 * 0.99, 16 * 0.97, 16 * 0.95 + 9 * 0.99, 9 * 0.97, 9 * 0.95, 9 * 0.99]
    assert (years["renewable_kwh"] / years["renewable_kwh"][1]).tolist() == approx(np.divide(ages, ages[0]), rel=2e-4)


def test_the_smallest_generator_that_suffices_runs_on_its_curve():
    curve = [{"load": 0, "fuel": 0.1}, {"load": 0.5, "fuel": 0.2}, {"load": 1, "fuel": 0.4}]
    project = steady(
        [3] * 8 + [15] * 8 + [22] * 8, PLAIN | {"plan.years": 2, "plan.upgrade_years": [1], "plan.fuel_curve": curve}
    )
    year = years_of(project, {"generator_kw": 4}, {"generator_kw": 20}).loc[2]
    assert year["generator_hours"] == 365 * 32
    assert year["fuel_used"] == approx(365 * 8 * (4 * 0.3 + 20 * 0.3 + (20 * 0.4 + 4 * 0.2)))


def test_shedding_goes_by_priority():
    year = years_of(steady(10, PLAIN | {"plan.years": 1}), {"generator_kw": 1}).loc[1]
    assert year["Shed demand"] == approx(8760 * (8 * 0.5 + 1 * 1))


def test_a_tank_runs_dry_while_fuel_is_on_its_way():
    # 2.5 L an hour, so a refill of 80 L lasts 32 hours.
    waits = {"plan.fuel_limited": True, "plan.least_delay_days": 3, "plan.usual_delay_days": 3, "plan.years": 1}
    year = years_of(steady(10, PLAIN | waits), {"generator_kw": 10, "tank": 100}).loc[1]
    # From 80 L, the 25th hour's burning takes it under 20 L; the order comes 72 hours after that hour.
    assert year["generator_hours"] == approx(8760 * 32 / (24 + 72), rel=0.01)


def test_fuel_delays_are_as_stated(wajir):
    days = Tree(wajir).futures[0].weathers[0][..., -1] / 24
    assert (days.min(), np.quantile(days, 0.9)) == approx((3, 6), abs=0.05)


def test_a_battery_ages_by_its_throughput():
    ageing = {
        "plan.ageing.battery_capacity": 0.2,
        "battery.replace_by": "cycles",
        "battery.life_cycles": 1000,
        "plan.years": 3,
    }
    years = years_of(steady(10, PLAIN | ageing), {"pv_kw": 500, "battery_kwh": 50, "converter_kw": 20})
    # One full cycle a day of a 40 kWh window: in year 2 it has lost 0.2 * 547 / 1000 on average.
    assert years["discharge_kwh"][2] == approx(365 * 40 * (1 - 0.2 * 0.547), rel=0.01)
    assert (years["Replacement"] > 0).tolist() == [False, False, True]


def test_the_converters_loss_by_hand():
    # Panels far larger than the load serve it in every hour with any light, through an inverter of 80 %.
    project = steady(10, PLAIN | {"plan.years": 1, "converter.inverter_efficiency": 0.8})
    year, lit_h = (
        years_of(project, {"pv_kw": 1e8, "converter_kw": 10}).loc[1],
        (build_year(project).pv_per_kw > 0).sum(),
    )
    assert (year["converter_loss_kwh"], year["unmet_kwh"]) == approx((2.5 * lit_h, 10 * (8760 - lit_h)), rel=1e-3)


@pytest.mark.slow
def test_the_tank_holds_what_was_delivered_less_what_was_burnt(study):
    best = study.methods[0]
    for branch, table in best.years.items():
        total, filled = table.sum(), best.initial["tank"] + best.upgrades[branch][5]["tank"]
        assert filled + total["fuel_delivered"] - total["fuel_used"] == approx(table["tank"].iloc[-1], abs=1e-4)


def test_the_search_finds_the_plan_that_reason_does():
    # 10 kW, flat or growing by 5 kW a year. Shedding costs 2,190 a year more than fuel for each kW, and a kW of
    # generator 100. So build for year 2 of the high future, 15 kW, and add 10 kW only if that future comes.
    futures = [{"name": "Flat", "growth": 0, "probability": 0.5}, {"name": "Up", "growth": 0.5, "probability": 0.5}]
    alone = {f"{part}.enabled": False for part in ("pv", "wind", "battery")} | {"converter.cost_per_kw": 0}
    terms = {"plan.branches": futures, "plan.years": 4, "plan.upgrade_years": [2], "plan.prices.salvage_share": 0}
    best = mgcore.plan(steady(10, PLAIN | alone | terms | {"generator.life_hours": 1e6})).method("stochastic")
    v, fuel = 1 / 1.1, 0.25 * 8760
    assert best.expected_npc == approx(
        1500 + 500 * v**2 + fuel * (10 * v + 12.5 * v**2 + 15 * v**3 + 17.5 * v**4), rel=1e-3
    )
    assert (best.initial["generator_kw"], best.upgrades["Up"][2]["generator_kw"]) == approx((15, 10), abs=1)


@pytest.mark.slow
def test_another_seed_agrees(wajir, study):
    # The benchmark compares five.
    assert mgcore.plan(with_values(wajir, {"sizing.seed": 2})).methods[0].expected_npc == approx(
        study.methods[0].expected_npc, rel=0.01
    )


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"plan.branches": [{"name": "A", "growth": 0, "probability": 0.9}]}, "add up to 90 %"),
        ({"plan.upgrade_years": [12]}, "after year 12 .* comes too late"),
        ({"plan.upgrade_years": [1, 2, 3, 4]}, "a list of up to 3"),
        ({"plan.branches": [{"name": "A", "growth": 0, "probability": 1, "upgrade_years": [4, 2]}]}, "in rising order"),
        ({"plan.branches": [{"name": "A", "growth": 2, "compound": True, "probability": 1}]}, "The limit is 100"),
    ],
)
def test_a_bad_tree_is_refused(wajir, settings, message):
    with pytest.raises(InputError, match=message):
        with_values(wajir, settings)


def test_the_command_with_wind_and_two_upgrades(command):
    data = command.json("plan", "timbila", "--set", "plan.effort=0.05", "--set", "plan.upgrade_years=[3,6]")
    assert list(data["methods"][0]["upgrades"]["High"]) == ["3", "6"]
    assert {"stochastic", "deterministic", "no-upgrade"} < {method["name"] for method in data["methods"]}
    assert data["methods"][0]["initial"]["pv_kw"] > 0


@pytest.mark.slow
def test_a_plan_that_sheds_much_says_why(timbila):
    free = {"plan.effort": 0.02, "plan.keep_limit": False, "plan.prices.low_priority_shed": 0.01}
    warnings = mgcore.plan(with_values(timbila, free)).warnings
    assert any("set for unmet demand is lower than the cost of supplying it" in text for text in warnings)


def test_each_future_upgrades_in_its_own_years():
    futures = [
        {"name": "Early", "growth": 0, "probability": 0.5, "upgrade_years": [1, 3]},
        {"name": "Late", "growth": 0, "probability": 0.5},
    ]
    project = steady(10, PLAIN | {"plan.branches": futures, "plan.years": 4, "plan.upgrade_years": [2]})
    builds = [{"generator_kw": 4}, {"generator_kw": 3}, {"generator_kw": 2}]
    found = follow(with_values(project, {"generator.life_hours": 1e6}), builds, builds)
    assert {name: list(years) for name, years in found.upgrades.items()} == {"Early": [1, 3], "Late": [2]}
    assert found.years["Early"]["Capital"].tolist() == [400, 300, 0, 200, 0]
    assert found.years["Late"]["Capital"].tolist() == [400, 0, 300, 0, 0]
    assert (found.years["Early"]["unmet_kwh"][1:] / 8760).tolist() == approx([6, 3, 3, 1])
    assert (found.years["Late"]["unmet_kwh"][1:] / 8760).tolist() == approx([6, 6, 3, 3])


def test_the_sun_differs_from_year_to_year_about_its_own_mean():
    steady_sun, varied = (
        years_of(steady(10, PLAIN | {"plan.years": 25, "plan.sun_variation": share}), {"pv_kw": 1})["renewable_kwh"]
        for share in (0, 0.05)
    )
    assert steady_sun.std() == approx(0, abs=1e-6)
    assert varied.mean() == approx(steady_sun.mean())
    assert varied.std() / varied.mean() == approx(0.05, rel=0.4)  # three standard errors, for 25 years


def test_a_new_villages_futures_lie_around_its_own_demand_over_its_life():
    project = zambia({"finance.years": 15, "load.growth_rate": 0.01, "load.profile_kw": [5 / 24] * 24})
    ramp = np.array([0.6, 0.6 + 0.4 / 3, 0.6 + 0.8 / 3, *1.01 ** np.arange(12)])
    own_kwh = 365 * 5 / 0.95 * ramp
    low, planned, high = (future.demand_kwh[:, 0] for future in Tree(project).futures)
    assert planned == approx(own_kwh)
    assert (low[-1], high[-1]) == approx((own_kwh[-1] * 0.98**14, own_kwh[-1] * 1.04**14))


def test_a_tree_that_is_too_long_for_the_projects_life_says_what_to_set():
    many = [{"name": name, "growth": 0, "probability": 0.25} for name in "ABCD"]
    with pytest.raises(InputError, match=r"400 years in total.* Enter a shorter period in plan\.years"):
        Tree(zambia({"finance.years": 100, "plan.branches": many}))

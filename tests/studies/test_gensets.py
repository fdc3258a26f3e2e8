import itertools
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import mgcore
from mgcore import InputError, with_values
from mgcore.inputs.year import build_year
from mgcore.studies.gensets.choose import choose
from mgcore.studies.gensets.plant import Days, plants, representative_days, with_its_demand
from mgcore.studies.gensets.rates import Rates
from mgcore.studies.gensets.study import best_fleet, offer_for, valued
from mgcore.studies.gensets.year import run_year
from tests.support import steady

ANNUITY = (1 - 1.1**-25) / 0.1


@pytest.fixture(scope="module")
def village():
    return mgcore.load_project("mpigamiti")


@pytest.fixture(scope="module")
def study(village):
    return mgcore.gensets(village)


def solve(project, configuration=0, gap=0.005):
    rates, plant = Rates(project), plants(project, 0)[configuration]
    return valued(
        rates, plant, choose(rates, plant, offer_for(project, plant), project.gensets.blends, project.gensets.most, gap)
    )


def yearly_cost(project, fleet, blend, on, output, weights):
    """The objective, from the paper's equations. `on` and `output` are by unit, day and hour."""
    prices, oil, rating = project.gensets.prices, blend.oil_share, np.array([unit.rating_kw for unit in fleet])
    diesel_mass = min(1, (1 - oil) * 0.83 / blend.density_kg_l)
    litres = 43 * 0.83 / ((43 * diesel_mass + 37 * (1 - diesel_mass)) * blend.density_kg_l)
    price = 0.88 * (1 - oil) + prices.oil_per_l * oil + prices.co2e_per_kg * (2.51233 * (1 - oil) + 0.02529 * oil)
    total = 0
    for unit, size, running, power in zip(fleet, rating, on, output, strict=True):
        hourly = litres * price * (0.246 * power + 0.08145 * size * running)
        hourly += running * size * (13.3 * prices.nox_per_g + 1.9 * blend.pm25_factor * prices.pm25_per_g)
        hourly += running * 0.44 * size * unit.cost_per_kw * (1 / unit.engine_hours + 1 / 20_000)
        hourly += prices.underload_per_kwh * np.maximum(0, 0.6 * size * running - power)
        service = prices.service_per_kw + (365 if oil else 12) * 0.25 * 0.88 * (0.246 + 0.08145)
        total += hourly.sum(axis=-1) @ weights + size * (service + unit.cost_per_kw / ANNUITY)
    return total


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.slow
def test_without_a_battery_it_equals_trying_every_fleet_and_blend(village, seed):
    rng = np.random.default_rng(seed)
    prices = {"gensets.prices.pm25_per_g": rng.choice([0, 0.05]), "gensets.prices.oil_per_l": rng.uniform(0.2, 0.9)}
    flat = {"load.profile_kw": rng.uniform(2, 30, 24), "load.daily_variation": 0, "load.hourly_variation": 0}
    project = with_values(village, prices | flat | {"gensets.most": 1 + seed % 3})
    load = np.array(project.load.profile_kw)
    costs = []
    for count, blend in itertools.product(range(1, project.gensets.most + 1), project.gensets.blends):
        for fleet in itertools.combinations(project.gensets.sizes, count):
            rating, by_hour = np.array([unit.rating_kw for unit in fleet]), []
            owning = yearly_cost(project, fleet, blend, *np.zeros((2, count, 1, 1)), [365])
            for on in map(np.array, list(itertools.product((0, 1), repeat=count))[1:]):
                output = np.outer(on * rating / (on @ rating), load)[:, :, None, None]
                cost = yearly_cost(project, fleet, blend, on[:, None, None, None] + 0 * output, output, [365]) - owning
                by_hour.append(np.where(on @ rating >= 1.1 * load, cost, np.inf))
            costs.append(owning + np.min(by_hour, axis=0).sum())
    assert solve(project, gap=1e-7).choice.objective == approx(ANNUITY * min(costs), rel=1e-6)


def test_with_a_battery_it_equals_trying_every_fleet_blend_and_pattern(village):
    from scipy.optimize import linprog

    project = with_values(village, {"gensets.prices.pm25_per_g": 0.03, "gensets.most": 1})
    load = np.array([[3.0, 5, 16, 2, 9]])
    plant = replace(
        plants(project, 0)[3],
        battery_kwh=40,
        days=Days(["usual"], np.array([1500.0]), load, 0 * load),
        year_load_kw=load[0],
        year_pv_per_kw=0 * load[0],
    )
    eta, ones, costs = 0.9**0.5, np.eye(5), []
    for unit, on in itertools.product(project.gensets.sizes[:4], map(np.array, itertools.product((0, 1), repeat=5))):
        if (on * unit.rating_kw + 8 < 1.1 * load).any():
            continue
        # Output, charge, discharge and shortfall below 60 %, for each hour.
        level = np.hstack([0 * ones, eta * np.tri(5), -np.tri(5) / eta, 0 * ones])
        limits = np.vstack([level, -level, np.hstack([-ones, 0 * ones, 0 * ones, -ones])])
        room = np.concatenate([[36 - 28.8] * 5, [28.8 - 4] * 5, -0.6 * unit.rating_kw * on])
        balance = np.vstack([np.hstack([ones, -ones, ones, 0 * ones]), level[-1]])
        bounds = [(0, unit.rating_kw * state) for state in on] + [(0, 8)] * 10 + [(0, None)] * 5
        found = linprog([0.2] * 5 + [0] * 10 + [0.76] * 5, limits, room, balance, [*load[0], 0], bounds)
        if found.success and (np.minimum(found.x[5:10], found.x[10:15]) < 1e-9).all():
            costs += [
                yearly_cost(project, [unit], blend, [on[None]], [found.x[None, :5]], [1500])
                for blend in project.gensets.blends
            ]
    chosen = choose(Rates(project), plant, project.gensets.sizes[:4], project.gensets.blends, 1, 1e-7)
    assert chosen.objective == approx(ANNUITY * min(costs), rel=1e-6)


def test_an_independent_check_finds_balance_and_limits_kept(village, study):
    assert len(study.configurations) == 8
    for item in study.configurations:
        run, days, battery = item.choice, item.plant.days, item.plant.battery
        rating, size, eta = (
            np.array(item.generators_kw)[:, None, None],
            item.battery_kwh,
            battery.round_trip_efficiency**0.5,
        )
        assert run.output_kw.sum(axis=0) + run.pv_kw + run.discharge_kw - run.charge_kw == approx(
            days.load_kw, abs=1e-4
        )
        assert (run.output_kw <= rating * run.on + 1e-5).all()
        assert (run.pv_kw <= item.pv_kw * days.pv_per_kw + 1e-6).all()
        assert (
            (rating * run.on).sum(axis=0) + item.pv_kw * days.pv_per_kw + size / 5 >= 1.1 * days.load_kw - 1e-5
        ).all()
        assert max(run.charge_kw.max(), run.discharge_kw.max()) <= size / 5 + 1e-5
        assert np.minimum(run.charge_kw, run.discharge_kw).max() < 1e-4
        stored = 0.8 * battery.soc_max * size + np.cumsum(eta * run.charge_kw - run.discharge_kw / eta, axis=1)
        assert stored[:, -1] == approx(0.8 * battery.soc_max * size, abs=1e-4)
        assert battery.soc_min * size - 1e-4 <= stored.min() <= stored.max() <= battery.soc_max * size + 1e-4
        assert run.objective == approx(
            ANNUITY * yearly_cost(village, run.fleet, run.blend, run.on, run.output_kw, days.weights), rel=1e-5
        )
        assert len(rating) <= 3
        assert item.gap <= 0.005 + 1e-9
        assert item.year.holds
        litres = (0.246 * run.output_kw + 0.08145 * rating * run.on).sum(axis=(0, 2)) @ days.weights
        assert run.blend.oil_share or item.year.fuel_l == approx(litres, rel=0.07)


def test_the_papers_emissions_reproduce(village):
    rates, diesel = Rates(village), village.gensets.blends[0]
    burnt = rates.burnt(diesel, 0, 14.96 * 14 * 365, 0)
    assert (burnt.nox_kg, burnt.pm25_kg) == approx((1016.73, 145.25), abs=0.005)
    burnt = rates.burnt(diesel, 31_504.4 / 0.246, 0, 0)
    assert (burnt.fuel_l, burnt.co2e_kg) == approx((31_504.4, 79_149.4), abs=0.06)


def test_lifecycle_cost_by_hand(village):
    sizes = [{"rating_kw": 10, "cost_per_kw": 100, "engine_hours": 87_600}]
    free = {
        "gensets.prices": dict.fromkeys(("co2e_per_kg", "nox_per_g", "pm25_per_g", "service_per_kw"), 0)
        | {"oil_per_l": 9}
    }
    flat = {"load.profile_kw": [8] * 24, "load.daily_variation": 0, "load.hourly_variation": 0, "gensets.test_run_h": 0}
    item = solve(with_values(village, free | flat | {"gensets.sizes": sizes, "gensets.alternator_hours": 175_200}))
    npc = 1000 + 440 * (1.1**-10 + 2 * 1.1**-20) + ANNUITY * 0.88 * 8760 * (0.246 * 8 + 0.8145)
    assert (item.npc, item.lcoe) == approx((npc, npc / ANNUITY / 8760 / 8))


def test_the_blend_follows_the_price_on_soot(village, study):
    cases = mgcore.genset_sensitivity(village, study.labelled(study.best))
    assert "castor" in cases["No price on PM2.5"].blend
    assert cases["High price on PM2.5"].blend == cases["Diesel at half its price"].blend == "Diesel"


def test_battery_and_pv_are_sized_as_in_the_paper():
    every = plants(steady([2] * 7 + [9] * 11 + [20] * 5 + [2], {"gensets.listed": True}), 0)
    assert every[1].pv_kw == approx(12)
    assert [plant.battery_kwh for plant in every[2:5]] == approx([100 / 0.4 / 0.75, 100 / 0.8 / 0.9, 100 / 0.6 / 0.85])


@pytest.mark.parametrize(("level", "peak_kw"), [("high", 27), ("medium", 20), ("low", 12)])
def test_the_three_demands_are_near_table_3(village, level, peak_kw):
    load = build_year(with_its_demand(with_values(village, {"gensets.demand": level}))).load_kw
    assert load.reshape(365, 24).mean(axis=0).max() == approx(peak_kw, rel=0.03)


def test_representative_days_find_three_kinds_of_sun():
    sun = np.repeat([0.9, 0.2, 0.5], [100, 65, 200])[:, None] * np.ones(24)
    days = representative_days(np.ones(8760), sun.ravel())
    assert (days.weights.tolist(), days.pv_per_kw[:, 0]) == ([65, 200, 100], approx([0.2, 0.5, 0.9]))
    assert representative_days(np.ones(8760), sun.ravel(), "good").weights.tolist() == [365]


def test_the_years_run_shows_a_fleet_that_does_not_hold(village, study):
    item = study.configurations[0]
    run = run_year(Rates(village), item.plant, replace(item.choice, fleet=item.choice.fleet[:1]))
    assert run.unmet_kwh == approx(np.maximum(0, item.plant.year_load_kw - item.generators_kw[0]).sum())
    assert not run.holds


def test_a_demand_that_no_fleet_can_meet():
    with pytest.raises(InputError, match=r"on 1 Jan at 03:00\. The largest .* 221 kW, which is 879 kW too little"):
        mgcore.gensets(steady([1] * 3 + [1000] + [1] * 20, {"gensets.listed": True, "design.generator_kw": 9}))


def test_the_time_limit(village):
    with pytest.raises(InputError, match="reached its time limit"):
        solve(with_values(village, {"gensets.time_limit_s": 0.001}), 6)


def test_the_command(command):
    rows = command.json("gensets", "mpigamiti", "--set", "gensets.days=usual", "--set", "gensets.demand=low")[
        "configurations"
    ]
    assert {"label", "generators_kw", "blend", "lcoe", "fuel_l", "co2e_kg", "nox_kg", "pm25_kg", "gap"} <= set(rows[0])
    assert rows[1]["fuel_l"] < rows[0]["fuel_l"]
    # The paper gives diesel 2.51233 kg of CO₂e a litre.
    on_diesel = [row for row in rows if row["blend"] == "Diesel"]
    assert [row["co2e_kg"] / row["fuel_l"] for row in on_diesel] == approx([2.51233] * len(on_diesel))
    assert on_diesel


def low_and_high(settings=None):
    """2 kW for 22 hours and 20 kW for 2, with no PV or battery, no discounting, and generators that last."""
    engine = {"cost_per_kw": 100, "fuel_intercept": 0.1, "fuel_slope": 0.2, "fuel_price": 1, "min_load": 0}
    engine |= dict.fromkeys(("om_fraction", "om_per_hour", "start_cost", "stop_cost"), 0) | {
        "life_hours": 1e7,
        "unit_kw": 1,
    }
    finance = {"years": 10, "discount_rate": 0, "inflation_rate": 0, "salvage": False}
    given = {
        "generator": engine,
        "finance": finance,
        "design": {"generator_kw": 20, "converter_kw": 0},
        "gensets.most": 2,
    }
    return steady([2] * 22 + [20] * 2, given | (settings or {}))


def test_the_fleet_for_the_projects_own_design_by_hand():
    study = best_fleet(low_and_high({"gensets.prices.oil_per_l": 9}))
    # On offer are 3, 5, 8, 11, 15, 20 and 24 kW. 5 and 15 would run 150 kW·h of rating a day; 3 and 20 run 106.
    assert (study.recommended.generators_kw, study.recommended.running_hours) == ([20, 3], [730, 8030])
    assert study.project_npc == approx(2000 + 3650 * (0.1 * 480 + 0.2 * 84))
    assert study.recommended_npc == approx(2300 + 3650 * (0.1 * 106 + 0.2 * 84))
    prices = 365 * ((0.1 * 106 + 0.2 * 84) * 2.68 * 0.00986 + 106 * (13.3 * 0.0117 + 1.9 * 0.0693))
    assert study.recommended.npc_with_pollution - study.recommended_npc == approx(10 * prices)


def test_each_generator_burns_its_own_blend():
    # Half oil needs a daily run on diesel: 27 a year for each kW. With oil at 0.4 it saves 0.3 a litre, and at 0.8 it
    # saves 0.1. For each kW, the large generator burns 219 L a year and the small one 1,874.
    half = [
        {"name": "Diesel", "oil_share": 0, "density_kg_l": 0.83},
        {"name": "Half", "oil_share": 0.5, "density_kg_l": 0.897},
    ]
    cheap, dear = (
        best_fleet(low_and_high({"gensets.blends": half, "gensets.prices.oil_per_l": price})) for price in (0.4, 0.8)
    )
    assert (cheap.recommended.blends, dear.recommended.blends) == (["Half", "Half"], ["Diesel", "Half"])


def test_a_generator_that_is_there_may_be_kept_beside_a_new_one():
    study = best_fleet(low_and_high({"existing.generator_kw": 20, "gensets.prices.oil_per_l": 9}))
    assert (study.recommended.generators_kw, study.recommended.capital) == ([20, 3], approx(300))

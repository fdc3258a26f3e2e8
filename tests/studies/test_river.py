"""Run-of-river hydro: by hand, against a plain loop, and through every study."""

import csv
import re

import numpy as np
import pytest
from pytest import approx

import mgcore
from mgcore import simulate, size, with_values
from mgcore.charts.one_line import one_line
from mgcore.inputs.year import build_year
from mgcore.project import from_toml
from mgcore.studies.river import describe_river
from tests.support import GOOD_RIVER, shared, slow_after, steady, zambia

BY_HAND = {"hydro": {"head_m": 30, "pipe_loss": 0.1, "efficiency": 0.65}, "design": {"generator_kw": 0}}
DESIGN_KW = 9.81 * 30 * 0.9 * 0.1 * 0.65  # at 100 L/s
DRY_FROM_OCTOBER = {"hydro.monthly_flow_l_s": [300] * 9 + [0] * 3}


def stream(flow_l_s, settings=None, load_kw=5):
    flows = {"hydro.monthly_flow_l_s": np.broadcast_to(flow_l_s, 12).astype(float), "design.hydro_kw": DESIGN_KW}
    return steady(load_kw, BY_HAND | flows | (settings or {}))


@pytest.mark.parametrize(
    ("flow_l_s", "settings", "output_kw"),
    [
        (100, {}, 17.22),
        (900, {}, 17.22),
        (100, {"design.hydro_kw": 50, "hydro.turbine": "flat"}, 17.22),
        (130, {"hydro.residual_l_s": 80, "hydro.turbine": "flat"}, 8.61),
        (500, {"hydro.flow_scale": 0.1, "hydro.turbine": "flat"}, 8.61),
        (50, {"hydro.turbine": "cross-flow"}, 8.608 * (0.79 - 0.075 - 1.37 / 2**14) / 0.79),
        (20, {"hydro.turbine": "pelton"}, 3.443 * 0.84 / 0.98),
        (15, {"hydro.turbine": "flat"}, 2.582),
        (14.9, {"hydro.turbine": "flat"}, 0),
        (50, {"hydro.residual_l_s": 60}, 0),
    ],
)
def test_power_by_hand(flow_l_s, settings, output_kw):
    result = simulate(stream(flow_l_s, settings))
    assert result.hourly["hydro_kw"].to_numpy() == approx(output_kw, abs=0.005)
    assert result.hourly["unmet_kw"].to_numpy() == approx(max(0, 5 - output_kw), abs=0.005)
    assert result.made_kwh["hydro"] == approx(8760 * output_kw, rel=1e-3)
    assert sum(result.made_kwh.values()) == approx(sum(result.used_kwh.values()))


def test_civil_works_are_bought_once_and_kept_up_but_never_replaced():
    prices = {"hydro.fixed_cost": 20_000, "hydro.cost_per_kw": 1000, "hydro.life_years": 10, "hydro.om_fraction": 0.02}
    terms = {"finance": {"years": 15, "discount_rate": 0, "rate_is_real": True}, "design.hydro_kw": 10}
    costs = simulate(stream(100, prices | terms)).costs.loc["hydro"]
    assert costs.to_dict() == approx(
        {"Capital": 30_000, "Replacement": 10_000, "Upkeep": 9000, "Fuel": 0, "Salvage": -5000}
    )
    assert not simulate(stream(100, prices | {"design.hydro_kw": 0})).costs.loc["hydro"].any()


def test_the_turbine_holds_the_frequency_only_while_it_runs():
    rules = {"dispatch.needs_grid_former": True, "design.pv_kw": 30}
    wet_hours = 24 * 273
    with_generator = simulate(stream([100] * 9 + [0] * 3, rules | {"design.generator_kw": 8}))
    assert (with_generator.generator_hours, with_generator.unmet_fraction) == approx((8760 - wet_hours, 0))
    alone = simulate(stream([100] * 9 + [0] * 3, rules))
    assert alone.hourly["unmet_kw"].tolist() == [0] * wet_hours + [5] * (8760 - wet_hours)
    assert not any("hold the frequency" in warning for warning in alone.warnings)


def plain_year(load_kw, pv_per_kw, flow_l_s, sizes):
    """Load following with a cross-flow turbine on the AC bus: unmet and generator kWh, and the turbine's kW."""
    hydro_kw, pv_kw, battery_kwh, converter_kw, generator_kw = sizes
    design_l_s, stored, unmet, made, turbine = hydro_kw / (9.81 * 25 * 0.9 * 0.6 / 1000), battery_kwh, 0, 0, []
    for hour, (load, sun) in enumerate(zip(load_kw, pv_per_kw, strict=True)):
        x = min(1, max(0, flow_l_s[hour // 24] - 8) / design_l_s)
        turbine.append(hydro_kw * x * (0.79 - 0.15 * (1 - x) - 1.37 * (1 - x) ** 14) / 0.79 if x >= 0.15 else 0)
        need = load - turbine[-1]
        most = min(converter_kw, 0.9 * (pv_kw * sun + min(battery_kwh, 0.95 * (stored - 0.2 * battery_kwh))))
        if need > most + 1e-9:
            burnt = min(generator_kw, max(need - most, 0.3 * generator_kw))
            made, need = made + burnt, need - burnt
        unmet += max(0, need - most)
        spare = pv_kw * sun + (-min(need, most) / 0.9 if need > 0 else 0.85 * min(-need, converter_kw))
        stored = min(battery_kwh, stored + (0.95 * min(spare, battery_kwh) if spare > 0 else spare / 0.95))
    return unmet, made, turbine


@pytest.mark.parametrize("sizes", [(12, 0, 0, 0, 0), (9, 15, 40, 10, 0), (20, 5, 25, 6, 4), (6, 10, 0, 8, 12)])
def test_a_real_river_agrees_with_a_plain_loop(sizes):
    file = shared("data/supply/river_huancane.csv")
    flow_l_s = [20 * float(row[1]) for row in csv.reader(file.read_text().splitlines()) if row[0].startswith("2014")]
    names = ("hydro_kw", "pv_kw", "battery_kwh", "converter_kw", "generator_kw")
    settings = {
        "hydro": {"head_m": 25, "residual_l_s": 8, "flow_scale": 0.02, "read": {"year": 2014}},
        "hydro.file": str(file),
        "design": dict(zip(names, sizes, strict=True)),
        "battery": {"soc_min": 0.2, "soc_max": 1, "round_trip_efficiency": 0.95**2, "c_rate": 1, "fade_per_cycle": 0},
        "battery.self_discharge_per_month": 0,
        "converter": {"inverter_efficiency": 0.9, "rectifier_efficiency": 0.85},
        "generator.min_load": 0.3,
    }
    project = mgcore.load_project("timbila", settings)
    ours, year = simulate(project), build_year(project)
    unmet_kwh, generator_kwh, turbine_kw = plain_year(year.load_kw, year.pv_per_kw, flow_l_s, sizes)
    assert ours.hourly["hydro_kw"].to_numpy() == approx(turbine_kw, abs=1e-4)
    assert (ours.reliability.unserved_kwh, ours.generator_kwh) == approx((unmet_kwh, generator_kwh), rel=1e-5, abs=1e-6)
    assert unmet_kwh + generator_kwh > 100


@pytest.fixture(scope="module")
def on_a_river():
    return zambia(GOOD_RIVER, 300)


@pytest.mark.parametrize("settings", slow_after(1, [{}, {"generator.enabled": False}, {"sizing.backup": "any"}]))
def test_a_village_with_a_good_river_gets_no_battery_and_its_lights_stay_on(on_a_river, settings):
    best = size(with_values(on_a_river, settings))
    assert (best.design.battery_kwh, best.design.pv_kw, best.design.converter_kw) == (0, 0, 0)
    assert best.worst_unmet_fraction < 0.002
    assert best.renewable_fraction > 0.98
    assert max(best.design.hydro_kw, best.design.generator_kw) > best.hourly["load_kw"].max()


def test_none_is_a_real_choice_and_the_civil_works_decide_it(on_a_river):
    none, river = size(with_values(on_a_river, {"hydro.enabled": False})), size(on_a_river)
    # Each dollar of civil works costs itself and 3 % a year, for 20 years.
    rate, years = on_a_river.finance.real_rate, on_a_river.finance.years
    even = on_a_river.hydro.fixed_cost + (none.lcoe / river.lcoe - 1) * river.npc / (
        1 + 0.03 * (1 - (1 + rate) ** -years) / rate
    )
    below, above = (size(with_values(on_a_river, {"hydro.fixed_cost": factor * even})) for factor in (0.95, 1.05))
    assert below.design.hydro_kw > 0
    assert (above.design.hydro_kw, above.lcoe) == (0, approx(none.lcoe, rel=0.003))


def test_a_dry_season_is_served_by_something_else(on_a_river):
    free = {"hydro.fixed_cost": 0, "hydro.cost_per_kw": 100, "generator.enabled": False}
    best = size(project := with_values(on_a_river, DRY_FROM_OCTOBER | free))
    assert min(best.design.hydro_kw, best.design.pv_kw, best.design.battery_kwh) > 0
    summary = describe_river(project, best.design.hydro_kw)
    assert (summary.driest_month, summary.days_stopped, summary.days_at_full_power) == (9, 92, 273)


def test_the_user_is_warned_of_monthly_means_and_of_what_is_missing(on_a_river):
    def warnings(settings):
        return " ".join(size(with_values(on_a_river, settings)).warnings)

    assert re.search("Monthly mean flows hide short dry periods.*No flow is left in the river", warnings({}))
    assert "left out until its head is given" in warnings({"hydro.head_m": None})
    assert "would get no water" in warnings({"hydro.residual_l_s": 5000})
    assert "river" not in warnings({"hydro.enabled": False})


@pytest.mark.slow
def test_the_budget_and_the_report_have_the_turbine_and_its_civil_works(on_a_river):
    money = mgcore.funding(on_a_river)
    costs = {row["item"]: row["cost"] for row in money.bill_of_quantities}
    assert (costs["Civil works"], costs["Hydro turbine"]) == approx((10_000, 1200 * money.design.hydro_kw))
    assert sum(costs.values()) == approx(money.capital)
    text = mgcore.report_html(on_a_river)
    assert all(words in text for words in ("Flow-duration curve", "The driest month is September", "kW of hydro"))
    assert ">Hydro<" in one_line(money)
    assert "DC bus" not in one_line(money)


@pytest.mark.parametrize("day", [100, 300])
def test_a_days_schedule_runs_the_generator_only_when_the_river_is_dry(on_a_river, day):
    design = {"design": {"hydro_kw": 40, "generator_kw": 40, "converter_kw": 0}}
    plan = mgcore.dispatch(with_values(on_a_river, DRY_FROM_OCTOBER | design), day)
    for schedule in (plan.optimal, plan.load_following):
        assert (schedule.generator_hours, schedule.unmet_kwh) == (24 * (day == 300), approx(0, abs=1e-5))


@pytest.mark.slow
def test_the_studies_of_doubt_vary_the_river_and_the_comparison_offers_it(on_a_river):
    design = size(on_a_river).design
    assert {"hydro.fixed_cost", "hydro.flow_scale"} <= {each.key for each in mgcore.tornado(on_a_river, design).swings}
    draws = mgcore.monte_carlo(with_values(on_a_river, {"sensitivity.draws": 200}), design).draws
    assert draws["hydro.flow_scale"].std() == approx(0.25, rel=0.2)
    assert "hydro" in mgcore.compare(on_a_river).rows[0].parts


@pytest.mark.slow
def test_a_plan_pays_for_the_civil_works_once(on_a_river):
    money = mgcore.funding(with_values(on_a_river, {"funding.design_from": "plan", "funding.future": "High"}))
    bought = [each for each in money.funded.account.purchases if each.part == "hydro"]
    assert sum(each.cost for each in bought) == approx(10_000 + 1200 * sum(each.size for each in bought))


@pytest.mark.slow
@pytest.mark.parametrize("distance_km", [0.3, 60])
def test_only_the_projects_own_village_has_the_river(on_a_river, distance_km):
    villages = [{"name": "Here"}, {"name": "There", "homes": 350}]
    study = mgcore.network(with_values(on_a_river, {"network.villages": villages, "network.distance_km": distance_km}))
    with_hydro = {name: plant.design.hydro_kw > 0 for name, plant in study.best.plants.items()}
    assert with_hydro == ({"Here": True} if distance_km < 1 else {"Here": True, "There": False})


def test_a_portfolios_sites_do_not_borrow_the_river(on_a_river, tmp_path):
    (sites := tmp_path / "sites.csv").write_text("name,latitude,longitude,homes\nDry,-13,31,300\n")
    (site,) = mgcore.portfolio(sites, on_a_river).to_dict("records")
    assert site["hydro_kw"] == 0
    assert "river is left out" in site["warnings"]


def test_a_river_is_saved_linked_and_converted(on_a_river):
    assert from_toml(mgcore.to_toml(on_a_river)) == mgcore.from_link(mgcore.to_link(on_a_river)) == on_a_river
    off = with_values(on_a_river, {"hydro.enabled": False})
    assert not from_toml(mgcore.to_toml(off)).allows("hydro")
    local = mgcore.in_currency(on_a_river, "PEN", 3.5)
    assert (local.hydro.fixed_cost, size(local).lcoe) == approx((35_000, 3.5 * size(on_a_river).lcoe))

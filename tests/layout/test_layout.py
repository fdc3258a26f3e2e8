import json
from functools import cache

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import mgcore
from mgcore.engine.results import plain
from mgcore.inputs.year import build_year
from mgcore.models.power_flow import admittance_matrix, exact_voltages, four_wire
from mgcore.project.layout import Layout
from mgcore.project.link import from_link, to_link
from mgcore.wires.loads import line_losses, shares_of
from tests.layout.villages import PEERS_TERMS, checked_cost, degrees, scattered, village
from tests.support import library, shared, slow_after, zambia

ALL = {"layout.connect_all": True}
HEAVY = ALL | {"load.scale": 12}


def laid_out(project):
    checked_cost(plain(study := mgcore.layout(project)), project.layout)
    return study


@pytest.mark.parametrize(
    ("name", "count", "peers_cost"),
    [("offgridplanner_example_nigeria.csv", 230, 124_487), ("banaka_nigeria.csv", 435, 365_639)],
)
def test_it_is_15_per_cent_cheaper_than_offgridplanner(name, count, peers_cost, command):
    settings = [f"--set={key}={json.dumps(value)}" for key, value in PEERS_TERMS.items()]
    found = command.json("layout", "village", "--buildings", shared(f"data/villages/{name}"), *settings)
    assert sum(building["pole"] is not None for building in found["buildings"]) == count
    assert checked_cost(found, zambia(PEERS_TERMS).layout) == approx(found["cost"], rel=1e-4)
    assert found["cost"] <= 0.85 * peers_cost


@cache
def network_of(study):
    """A like neutral makes the zero sequence four times the positive."""
    pandapower = library("pandapower")
    net, lines = pandapower.create_empty_network(), pd.DataFrame(study.lines)
    for bus in pandapower.create_buses(net, len(study.poles), 0.23 * 3**0.5):
        pandapower.create_asymmetric_load(net, bus)
    pandapower.create_ext_grid(net, 0, s_sc_max_mva=1e4, rx_max=0.1, x0x_max=1, r0x0_max=0.1)
    at_20_c = lines["cable_mm2"].map({16: 1.91, 25: 1.2, 35: 0.868, 50: 0.641, 70: 0.443, 95: 0.32})
    ohm_km, km = (1 + 30 * 0.00403) * at_20_c.to_numpy(), (lines["length_m"] / lines["circuits"]).to_numpy() / 1000
    pandapower.create_lines_from_parameters(
        net, lines["from"].to_numpy(), lines["to"].to_numpy(), km, ohm_km, 0.1, 0, 1
    )
    net.line = net.line.assign(r0_ohm_per_km=4 * ohm_km, x0_ohm_per_km=0.4, c0_nf_per_km=0.0)
    return net


def pandapowers(study, load_kw):
    """Voltages by pole and phase, and the losses."""
    pandapower = library("pandapower")
    net, reactive = network_of(study), np.tan(np.arccos(study.scheme.demand.power_factor))
    for name, mw in zip("abc", load_kw.T / 1000, strict=True):
        net.asymmetric_load[f"p_{name}_mw"], net.asymmetric_load[f"q_{name}_mvar"] = mw, reactive * mw
    pandapower.runpp_3ph(net, numba=False)
    lost_mw = net.res_line_3ph.filter(regex="^p_._(from|to)_mw").to_numpy().sum()
    return net.res_bus_3ph[["vm_a_pu", "vm_b_pu", "vm_c_pu"]].to_numpy(), 1000 * lost_mw


@pytest.mark.slow
def test_voltages_and_losses_agree_with_pandapower():
    study = laid_out(village(scattered(90, 170), "mpsse", HEAVY))
    scheme, wiring, tree = study.scheme, study.scheme.wiring, study.scheme.wiring.tree
    assert {line["phases"] for line in study.lines} == {1, 3}
    assert len({line["cable_mm2"] for line in study.lines}) > 2
    drops = np.column_stack([1 - pandapowers(study, wiring.peak.cases_kw[phase])[0][:, phase] for phase in range(3)])
    shares = shares_of(wiring.phase)
    assert wiring.peak.drop == approx((drops[tree.pole_of] * (shares > 0)).max(axis=1), abs=0.001)
    assert 0.05 < study.worst_voltage_drop <= 0.06
    lost_kwh = sum(pandapowers(study, tree.at_poles(shares * kw[:, None]))[1] for kw in scheme.demand.mean_kw.T)
    ohm = scheme.options.ohm_per_m[wiring.choice] * tree.length_m
    ours = line_losses(tree, scheme.demand, wiring.phase, ohm, 0 * scheme.drop_m)
    assert ours == approx(lost_kwh / (lost_kwh + scheme.demand.mean_kw[tree.connected].sum()), rel=0.02)


def test_on_one_phase_it_is_the_power_flow_of_linked_villages():
    impedance, demand = np.array([0, 0.002 + 0.001j, 0.004]), np.array([[0, 0, 0], [3 + 1j, 0, 0], [5, 0, 0]])
    matrix = admittance_matrix(3, [(node - 1, node, 1 / (2 * impedance[node])) for node in (1, 2)])
    assert four_wire(np.array([0, 0, 1]), impedance, demand)[0][1:, :1] == approx(
        exact_voltages(matrix, demand[1:, :1])
    )


def test_one_building_and_two_at_one_spot_need_one_pole():
    assert laid_out(village([0])).cost == approx(342 + 140, abs=0.1)
    assert laid_out(village([0, 0])).cost == approx(342 + 2 * 140, abs=0.1)


def test_a_row_gets_no_more_poles_than_its_length_needs():
    # 570 m, less a 30 m drop at each end, is eleven spans.
    assert len(laid_out(village(30.0 * np.arange(20))).poles) == 12


def test_a_far_hamlet_gets_home_systems_or_is_said_to_be_beyond_reach():
    places = np.append(scattered(50, 50), 3000 + scattered(15, 30))
    assert laid_out(village(places)).count("solar home system") >= 15
    assert laid_out(village(places, "", ALL)).connections == 65
    heavy = laid_out(village(places, "", ALL | {"load.scale": 40}))
    assert 0 < heavy.count("beyond reach") <= 15
    assert "needs a second plant" in heavy.warnings[0]


def test_the_layouts_home_systems_enter_the_budget():
    project = village(np.append([900, -900], scattered(40, 30)), settings={"load.daily_kwh": {}})
    money, homes = mgcore.funding(project), project.load.customers
    kwh_a_day = (0.708 * homes.household_high + 0.302 * homes.household_medium + 0.1065 * homes.household_low) / 120
    assert money.connections == 40
    assert money.capital_by_item["Solar home systems"] == approx(2 * (100 + 2000 * kwh_a_day), rel=0.005)
    without = mgcore.funding(mgcore.with_values(project, {"layout.budget_home_systems": False}))
    assert "Solar home systems" not in without.capital_by_item


def test_a_shop_is_worth_a_line_that_a_home_is_not():
    places = np.append(400, scattered(20, 30))
    assert [laid_out(village(places, kind)).buildings[0]["status"] for kind in "hsx"] == [
        "solar home system",
        "connected",
        "left out",
    ]


@pytest.mark.parametrize("middle", [{"north": 0}, {"east": 180}, {"north": 70}])
def test_the_place_on_earth_hardly_matters(middle):
    places = scattered(40, 60)
    assert laid_out(village(places, "", ALL, **middle)).cost == approx(
        laid_out(village(places, "", ALL)).cost, rel=0.05
    )


def test_neither_order_nor_currency_matters():
    places = scattered(60, 120)
    one, other = (laid_out(village(each, "", HEAVY)) for each in (places, places[::-1]))
    assert (one.poles, one.lines, one.buildings) == (other.poles, other.lines, other.buildings[::-1])
    shillings = mgcore.layout(mgcore.in_currency(village(places, "", HEAVY), "KES", 129))
    assert (shillings.lines, shillings.cost) == (one.lines, approx(129 * one.cost))


def test_the_plant_stands_where_it_is_told_to():
    north, east = map(float, degrees(200j))
    study = laid_out(village(scattered(30, 40), "", {"layout.plant_latitude": north, "layout.plant_longitude": east}))
    assert study.poles[study.plant] == {"latitude": north, "longitude": east}


def test_a_lone_customer_counts_at_its_own_peak():
    north, east = map(float, degrees(0))
    still = {"load.daily_variation": 0, "load.hourly_variation": 0, "load.growth_rate": 0, "load.power_factor": 1}
    still |= {"load.customers": {"small_shop": 1}}
    study = laid_out(
        village([300], "s", still | ALL | {"layout.plant_latitude": north, "layout.plant_longitude": east})
    )
    # Four times a shop's 271.6 W, through both wires of 16 mm² and of the service drop.
    loop_ohm = 2 * (study.line_m * 1.91e-3 * 1.1209 + study.drop_m * 3.45e-3)
    assert study.worst_voltage_drop == approx(4 * 271.6 * loop_ohm / 230**2, rel=0.03)


@pytest.mark.parametrize("seed", slow_after(2, range(8)))
def test_no_layout_breaks_a_limit(seed):
    rng = np.random.default_rng(seed)
    terms = {
        "load.scale": 10 ** rng.uniform(0, 2.3),
        "layout.drops_per_pole": int(rng.integers(1, 9)),
        "layout.connect_all": bool(seed % 2),
    }
    assert laid_out(village(scattered(70, rng.uniform(20, 600), seed), "mmpsec", terms)).connections > 0


@pytest.mark.slow
def test_the_layout_reaches_funding_sizing_and_the_report():
    project = village(scattered(60, 120), "", HEAVY | {"load.scale": 3})
    study, money = mgcore.layout(project), mgcore.funding(project)
    assert money.capital_by_item["Poles and wires"] + money.capital_by_item["Meters"] == approx(study.cost)
    assert money.connections == 60
    lossless = build_year(mgcore.with_values(project, {"load.with_losses": False})).load_kw
    assert build_year(project).load_kw == approx(lossless / (1 - study.losses))
    report = mgcore.report_html(project)
    assert "The cable of each line, and the voltage drop at each building" in report
    assert f"connects 60 buildings, for {round(study.cost, -2):,.0f} USD" in report  # a sentence has three digits
    assert all(f"{money.capital_by_item[item]:,.0f}" in report for item in ("Poles and wires", "Meters"))


def test_the_buildings_are_saved_and_can_set_the_customers(command, tmp_path):
    (tmp_path / "in.toml").write_text(mgcore.to_toml(project := village(scattered(25, 30), "sse")), "utf-8")
    assert from_link(to_link(project)).layout == project.layout
    assert "is sized for" in command.run("layout", tmp_path / "in.toml")[1]
    assert "is sized for" not in command.run("layout", tmp_path / "in.toml", "--count", "--out", tmp_path / "o.toml")[1]
    saved = mgcore.load_project(tmp_path / "o.toml")
    assert (saved.layout, saved.load.customers.small_shop, sum(dict(saved.load.customers).values())) == (
        project.layout,
        2,
        25,
    )


@pytest.mark.slow
def test_made_up_buildings_are_labelled_and_reach_no_budget():
    example = mgcore.load_project("village")
    assert "synthetic" in laid_out(example).notes[0]
    assert (
        mgcore.funding(example).capital
        == mgcore.funding(mgcore.with_values(example, {"layout.make_up_buildings": False})).capital
    )


ELSEWHERE = {"buildings", "make_up_buildings", "plant_latitude", "plant_longitude", "budget_home_systems"}
ELSEWHERE |= {"terrain", "off_road_factor"}
CHANGED = {
    "max_start_dip": 0.01,
    "drops_per_pole": 2,
    "home_system_life_years": 40,
    "energy_cost": 1,
    "three_phase_price": 3,
    "home_system_cost": 9000,
    "home_system_cost_per_kwh": 90_000,
    "connect_all": True,
    "voltage_limits": False,
    "line_cost_per_m": 5,
    "cables": [{"area_mm2": 50, "conductance": 0.7, "cost_per_km": 3000}],
}


@pytest.mark.parametrize("name", slow_after(3, sorted(Layout.model_fields.keys() - ELSEWHERE)))
def test_no_input_is_decoration(name):
    project = village(np.append([200, 900j, -2500], scattered(25, 250)), "mm", {"load.scale": 8})
    changed = mgcore.with_values(
        project, {f"layout.{name}": CHANGED[name] if name in CHANGED else 0.5 * getattr(project.layout, name)}
    )
    assert plain(mgcore.layout(changed)) != plain(mgcore.layout(project))


@pytest.mark.slow
def test_light_homes_on_long_lines_get_no_needless_cable():
    project = mgcore.with_buildings(mgcore.load_project("village"), shared("data/villages/banaka_nigeria.csv"))
    study = laid_out(project)
    # 435 homes peak at some 25 kW, so one four-core 95 mm² everywhere, at 6.65 a metre, would be ample.
    assert study.cost_by_item["Lines"] < 6.65 * study.line_m

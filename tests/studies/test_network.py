import itertools

import numpy as np
import pytest
from pytest import approx

import mgcore
from mgcore import InputError, with_values
from mgcore.engine.results import Sizes
from mgcore.models import power_flow
from mgcore.project.network import Cable
from mgcore.reports import network as report
from mgcore.studies.network.layout import Feed, Layout
from mgcore.studies.network.plants import Plants
from mgcore.studies.network.saving_map import ruled_out_by
from mgcore.studies.network.study import scheme_of
from tests.support import library, slow_after, steady


@pytest.fixture(scope="module")
def lodwar():
    return mgcore.load_project("lodwar")


def tree(project, seed, count, longest_km=0.25, **settings):
    rng = np.random.default_rng(seed)
    villages = [
        {"name": f"V{at}", "homes": int(rng.integers(10, 80)), "shops": int(rng.integers(0, 4))} for at in range(count)
    ]
    lines = [
        {"start": f"V{rng.integers(max(0, at - 4), at)}", "end": f"V{at}", "length_km": rng.uniform(0.02, longest_km)}
        for at in range(1, count)
    ]
    return with_values(
        project, {f"network.{key}": value for key, value in {"villages": villages, "lines": lines, **settings}.items()}
    )


@pytest.mark.parametrize(("count", "three_phase"), [(2, False), (4, False), (7, True), (20, True)])
@pytest.mark.slow
def test_the_exact_flow_agrees_with_pandapower(lodwar, count, three_phase):
    pp = library("pandapower")
    layout = Layout(tree(lodwar, count, count, 0.5, three_phase=three_phase))
    cables = {at: lodwar.network.cables[6 + at % 3] for at in layout.parent}
    # pandapower is balanced three-phase. One phase of it stands for the single-phase loop.
    net, phases = pp.create_empty_network(sn_mva=0.1), 1 if three_phase else 3
    buses = [pp.create_bus(net, vn_kv=0.23 * 3**0.5) for _ in range(count)]
    pp.create_ext_grid(net, buses[root := layout.path(0)[-1]])
    for at, cable in cables.items():
        ohms = (0.5 if three_phase else 1) / complex(cable.conductance, -cable.susceptance)
        pp.create_line_from_parameters(
            net, buses[layout.parent[at]], buses[at], layout.length_km[at], ohms.real, ohms.imag, 0, 1
        )
    for bus, kw in zip(buses, phases * layout.load_kw[:, 20], strict=True):
        pp.create_load(net, bus, kw / 1000, kw / 1000 * np.tan(np.arccos(0.9)))
    pp.runpp(net, tolerance_mva=1e-11, numba=False)
    flow = layout.flow(cables)
    assert flow.voltage_pu[:, 20].min() < 0.995
    assert flow.voltage_pu[:, 20] == approx(net.res_bus["vm_pu"].to_numpy(), abs=1e-6)
    amps = [flow.loading[at, 20] * cable.rating_a(three_phase) for at, cable in cables.items()]
    assert amps == approx(1000 * net.res_line["i_ka"].to_numpy(), rel=1e-5)
    assert flow.supplied_kw[root][20] == approx(1000 * net.res_ext_grid["p_mw"].item() / phases, rel=1e-6)


def test_the_linear_flow_near_its_fixed_point_and_at_the_limit():
    matrix = power_flow.admittance_matrix(4, [(0, 1, 400 - 40j), (1, 2, 300 - 20j), (1, 3, 200 - 10j)])
    kva = power_flow.kva_per_kw(0.9)

    def errors(known_kw, load_kw):
        known, exact = power_flow.exact_voltages(matrix, kva * np.column_stack([known_kw, load_kw])).T
        model = power_flow.linearised(matrix, known, 0.9)
        slack = power_flow.slack_kw(exact, kva * load_kw)
        linear = model.voltage_at_no_load - model.drop_per_kw @ load_kw
        return abs(linear / abs(exact) - 1).max(), abs(model.slack_per_kw @ load_kw / slack - 1), abs(exact).min()

    half = np.array([3.0, 3, 4])
    assert errors(half, half)[:2] == approx((0, 0), abs=1e-9)
    assert errors(half, 1.02 * half)[0] < 1e-4
    off, _, lowest = errors(half, 1.97 * half)
    assert (lowest, off) == approx((0.9, 0.0055), abs=0.002)  # as the manual states


@pytest.mark.parametrize(("length_km", "connected"), [(0.4, True), (0.7, True), (0.9, False)])
def test_two_villages_on_generators_by_hand(length_km, connected):
    # Each takes 2 kW. A generator costs 1,000 for every 2 kW that it supplies, and a kWh 0.2,
    # for ten years with no discounting.
    engine = {"cost_per_kw": 100, "fuel_intercept": 0, "fuel_slope": 0.2, "fuel_price": 1, "life_hours": 1e7}
    engine |= dict.fromkeys(("min_load", "om_fraction", "om_per_hour", "start_cost", "stop_cost"), 0)
    cable = {"area_mm2": 50, "conductance": 1, "susceptance": 0, "cost_per_km": 3000}
    network = {"villages": [{"name": "A"}, {"name": "B"}], "distance_km": length_km, "cables": [cable]}
    settings = {f"{part}.enabled": False for part in ("pv", "wind", "battery")} | {
        "generator": engine,
        "finance": {"years": 10, "discount_rate": 0, "inflation_rate": 0, "salvage": False},
        "sizing": {"generator_kw": [10, 10], "converter_kw": [0, 0], "weights": {"cost": 1}},
        "load.power_factor": 1,
        "network": network | {"further_plant_per_year": 340, "price_curve": False, "power_factor": 1},
    }
    study, ohms = mgcore.network(steady(2, settings)), length_km
    volts = (230 + (230**2 - 4 * 2000 * ohms) ** 0.5) / 2  # V (230 - V) = P R
    apart = 2 * 1000 + 3400 + 17_520 * 4
    made_kw = 4 + (2000 / volts) ** 2 * ohms / 1000
    joined = 1000 * made_kw / 2 + 3000 * length_km + 17_520 * made_kw
    assert (joined < apart, len(study.best.plants) == 1) == (connected, connected)
    assert (study.separate_npc, study.npc) == approx((apart, min(apart, joined)), rel=1e-6)
    assert study.min_voltage_pu == approx(volts / 230 if connected else 1)


def test_the_cost_curve_by_hand(lodwar):
    layout = Layout(lodwar)
    plant = Plants(layout).given(0, [0], layout.load_kw[0], Sizes(17.5, 0, 40, 0, 7, 0))
    # 17.5 kW lies half-way between 19 and 36.25 times the price of a kW. The converter is in that price.
    assert plant.books[0].capital.ravel().tolist() == approx([2500 * 27.625, 0, 500 * 40, 0, 0, 0, 0])


@pytest.mark.parametrize("seed", slow_after(1, range(4)))
def test_three_villages_equal_trying_every_place_pattern_and_cable(lodwar, seed):
    project = with_values(tree(lodwar, seed, 3, longest_km=0.8), {"network.cables": lodwar.network.cables[::3]})
    layout, costs = Layout(project), []
    plants, ways = (
        Plants(layout),
        [
            [{}]
            + [
                {end: Feed(start, layout.length_km[at], cable)}
                for cable in project.network.cables
                for start, end in ((at, parent), (parent, at))
            ]
            for at, parent in layout.parent.items()
        ],
    )
    for one, other in itertools.product(*ways):
        feeds = one | other
        if not one.keys() & other and not layout.flow(feeds, layout.load_kw[:, :24]).broken_limit(0.1):
            flow = layout.flow(feeds)
            sized = {at: plants.best(at, fed, flow.supplied_kw[at]) for at, fed in layout.fed_by(feeds).items()}
            costs.append(scheme_of(layout, sized, feeds, flow).npc)
    assert mgcore.network(project).npc == approx(min(costs), rel=1e-3)


def test_a_cables_current_by_hand(lodwar):
    # 6.69 kW at the peak, with a power factor of 0.9, is 32.3 A at 230 V. One metre of cable drops next to nothing.
    cables = [{"area_mm2": size, "conductance": 9, "cost_per_km": size, "most_a": size} for size in (32, 40)]
    pair = {"network.villages": [{"name": "A"}, {"name": "B"}], "network.distance_km": 0.001}
    study = mgcore.network(with_values(lodwar, pair | {"network.cables": cables}))
    amps = 6691.2 / 0.9 / 230
    assert (study.best.lines[0].cable_mm2, study.limited_by) == (40, "current")
    assert (study.most_loading, study.demand_headroom) == approx((amps / 40, 40 / amps - 1), rel=1e-3)
    assert mgcore.network(with_values(lodwar, pair | {"network.cables": cables[:1]})).why_apart == {"B": "current"}


@pytest.mark.parametrize(
    ("size", "ohm_per_km", "amps"), [(35, 0.868, 138), (50, 0.641, 168), (70, 0.443, 213), (95, 0.32, 258)]
)
def test_the_assumed_rating_follows_ugridnets_cables(size, ohm_per_km, amps):
    cable = Cable(area_mm2=size, conductance=0.5 / ohm_per_km, cost_per_km=0)
    assert cable.rating_a(three_phase=False) == approx(amps, rel=0.01)


def test_sized_on_30_sunny_days_a_plant_grows_until_it_lasts_the_year(lodwar):
    (plant,) = mgcore.network(with_values(lodwar, {"network.first_day": 245})).best.plants.values()
    assert plant.margin > 1
    assert plant.unmet_fraction <= 0.01


def sweep(study, load_kw):
    """The lowest voltage, by adding up currents and drops along the chosen lines until they settle."""
    place = {village.name: at for at, village in enumerate(study.layout.villages)}
    ohms = {cable.area_mm2: 1 / complex(cable.conductance, -cable.susceptance) for cable in study.layout.network.cables}
    feeds = {place[line.end]: (place[line.start], ohms[line.cable_mm2] * line.length_km) for line in study.best.lines}

    def route(at):
        return [at, *route(feeds[at][0])] if at in feeds else []

    volts, va = np.full(len(place), 230 + 0j), 1000 * load_kw * (1 + 1j * np.tan(np.arccos(0.9)))
    for _ in range(15):
        amps = np.conj(va / volts)
        drop = {end: z * sum(amps[at] for at in feeds if end in route(at)) for end, (_, z) in feeds.items()}
        volts = 230 - np.array([sum((drop[end] for end in route(at)), 0j) for at in range(len(place))])
    return abs(volts).min() / 230


@pytest.mark.slow
def test_a_larger_tree_passes_the_exact_check(lodwar):
    project = with_values(tree(lodwar, 1, 9), {"load.hourly_variation": 0.3, "sizing.max_unmet": 0})
    study = mgcore.network(project)
    assert study.min_voltage_pu >= 0.9
    assert study.npc < study.separate_npc
    assert all(plant.unmet_fraction < 1e-8 for plant in study.best.plants.values())
    heaviest = np.argsort(study.layout.load_kw.sum(axis=0))[-400:]
    worst = min(sweep(study, (1 + study.demand_headroom) * kw) for kw in study.layout.load_kw.T[heaviest])
    assert worst == approx(0.9, abs=1e-4)


def test_the_map_has_two_boundaries_and_the_voltages_does_not_move(lodwar):
    cells = mgcore.network_map(lodwar)
    reasons = {price: ruled_out_by(rows, True).to_numpy().reshape(10, 9) for price, rows in cells.groupby("pv_price")}
    assert ((reasons[0.5] == "voltage") == (reasons[1.5] == "voltage")).all()
    assert (reasons[0.5] == "cost").sum() > (reasons[1] == "cost").sum() > (reasons[1.5] == "cost").sum() > 0
    # At 0.5 km thin cables fail on voltage, thick ones on cost, and those between pay.
    assert [reason for reason, _ in itertools.groupby(reasons[1][4])] == ["voltage", "", "cost"]
    usual = cells[cells["pv_price"] == 1]
    assert (ruled_out_by(usual, False) == "").sum() > (reasons[1] == "").sum()
    study = mgcore.network(lodwar)
    assert usual.query("distance_km == 0.4 and within_limit")["saving"].max() == approx(
        study.separate_npc - study.npc, abs=0.005 * study.npc
    )  # the map's plants are interpolated


def at(*places):
    return {"network.villages": [{"name": f"V{n}", "latitude": 3, "longitude": east} for n, east in enumerate(places)]}


APART = "It is best to build a separate plant in each village."
TOO_THIN = "the voltage drop would be too large even with the thickest cable"


@pytest.mark.parametrize(
    ("settings", "sentence"),
    [
        (at(35), "there is no line to choose"),
        (at(35, 35), "It is best to link V0 and V1"),
        (at(35, 39.5), f"{APART} For V1, {TOO_THIN}"),
        ({"load.scale": 1000}, f"{APART} For East and West, {TOO_THIN}"),
        ({"network.distance_km": 1}, "would cost more than it saves"),
    ],
)
def test_odd_layouts(lodwar, settings, sentence):
    project = with_values(lodwar, settings)
    study = mgcore.network(project)
    assert sentence in report.verdict(project, study)
    assert study.min_voltage_pu >= 0.9


def test_lengths_from_coordinates_and_a_flow_with_no_solution(lodwar):
    layout = Layout(with_values(lodwar, at(35, 39.5, 35.01)))
    assert (layout.parent, layout.length_km) == ({0: 2, 1: 2}, approx({0: 1.11, 1: 498.6}, rel=1e-3))
    assert np.isnan(layout.flow({1: lodwar.network.cables[-1]}).voltage_pu[1, 20])


def test_a_loop_is_named(lodwar):
    lines = [{"start": a, "end": b, "length_km": 1} for a, b in itertools.combinations(("Centre", "East", "West"), 2)]
    with pytest.raises(InputError, match="from East to West closes a loop"):
        with_values(lodwar, {"network.lines": lines})


def test_the_command(command):
    data = command.json("network", "lodwar")
    assert data["connected"] == ["Centre", "East", "West"]
    assert data["npc"] < data["separate_npc"]
    assert 0.9 <= data["min_voltage_pu"] < 1

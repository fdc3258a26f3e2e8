"""A weak grid and a critical load: by hand, against a plain loop, and as balances that must hold."""

import csv
import datetime as dt

import numpy as np
import pytest
from pytest import approx

import mgcore
from mgcore import simulate, size, with_values
from mgcore.engine.evaluator import Evaluator
from mgcore.inputs.utility import availability
from mgcore.inputs.year import build_year
from mgcore.readers.opening import with_files
from tests.support import GOOD_RIVER, LOSSLESS, project_with, shared, slow_after, steady, zambia

EVENING_CUT = {"utility.chance_by_hour": [1] * 18 + [0] * 4 + [1] * 2, "utility.price_per_kwh": 0.2}
BY_HAND = LOSSLESS | EVENING_CUT | {"battery.soc_min": 0.2, "battery.soc_max": 1, "battery.c_rate": 1}
BATTERY = {"design.battery_kwh": 50, "design.converter_kw": 10}
LOSSES = {"battery.round_trip_efficiency": 0.9, "converter.inverter_efficiency": 0.95}
NO_INTEREST = {"finance": {"years": 10, "discount_rate": 0, "rate_is_real": True}}


def site(settings=None):
    """A flat 10 kW with no equipment."""
    return with_values(steady(10, BY_HAND | {"design": {"generator_kw": 0, "converter_kw": 0}}), settings or {})


def with_log(project, text):
    return with_files(with_values(project, {"utility.file": "cuts.csv"}), lambda *_: text.encode())


def every_day(start, end):
    days = (dt.date(2023, 1, 1) + dt.timedelta(day) for day in range(365))
    return "start,end\n" + "".join(f"{day} {start},{day} {end}\n" for day in days)


def test_with_no_equipment_a_sixth_is_unmet():
    result = simulate(site())
    assert (result.import_kwh, result.annual_cost, result.unmet_fraction) == approx((73_000, 14_600, 1 / 6))
    assert (result.renewable_fraction, result.co2_kg, result.hours_of_power) == approx((0, 36_500, 20))


@pytest.mark.parametrize(
    ("settings", "bought_kwh", "unmet"),
    [
        ({}, 87_600, 0),
        (LOSSES | {"converter.rectifier_efficiency": 0.95, "design.battery_kwh": 60}, 73_000 + 14_600 / 0.81225, 0),
        ({"utility.max_kw": 11}, 11 * 20 * 365, 1 / 12),
    ],
)
def test_a_battery_that_is_held_full(settings, bought_kwh, unmet):
    result = simulate(site(BATTERY | settings))
    assert result.utility["mode"] == "backup"
    assert result.import_kwh == approx(bought_kwh, abs=50)  # one charge
    assert result.unmet_fraction == approx(unmet, abs=40 / 87_600 if unmet else 1e-12)


@pytest.mark.parametrize("project", [zambia(), project_with({})], ids=["format 3", "format 1"])
def test_a_grid_that_is_never_on_gives_the_off_grid_figures_exactly(project):
    never, off = size(with_values(project, {"utility.hours_a_day": 0})), size(project)
    assert never.to_dict() == off.to_dict()
    assert not never.hourly["import_kw"].any()


@pytest.mark.parametrize("price", slow_after(1, [0.02, 0.15, 0.6]))
def test_a_grid_that_is_always_on_is_never_dearer_than_buying_everything(price):
    result = size(zambia({"utility.hours_a_day": 24, "utility.price_per_kwh": price}))
    bills = [price * year["demand_kwh"] / 1.08 ** year["year"] for year in result.by_year]
    assert result.npc <= sum(bills) * (1 + 1e-9)
    assert result.design.array().any() == (price > 0.1)


@pytest.mark.slow
def test_with_a_cheap_grid_more_hours_never_cost_more():
    cases = [zambia({"utility.hours_a_day": hours, "utility.price_per_kwh": 0.03}) for hours in range(0, 25, 3)]
    costs = [size(case).lcoe for case in cases]
    assert costs == sorted(costs, reverse=True)


def test_a_grid_that_costs_too_much_is_left_unused():
    dear, off = size(zambia({"utility.hours_a_day": 8, "utility.connection_cost": 50_000})), size(zambia())
    assert (dear.uses_grid, dear.import_kwh, dear.costs.loc["utility"].sum()) == (False, 0, 0)
    assert dear.npc == approx(off.npc, rel=2e-3)
    same = simulate(
        with_values(zambia({"utility.hours_a_day": 7.3, "utility.mode": "unused"}), off.design.as_settings())
    )
    assert (same.npc, same.fuel_used, same.generator_starts) == approx((off.npc, off.fuel_used, off.generator_starts))


def test_a_cut_that_is_shorter_than_an_hour_counts():
    project = with_log(site(), every_day("10:20", "10:35"))
    assert simulate(project).unmet_fraction == approx(0.25 / 24)
    result = simulate(with_values(project, {"design.generator_kw": 12}))
    assert (result.generator_hours, result.generator_starts, result.generator_kwh) == approx((365 / 4, 365, 2.5 * 365))


@pytest.mark.parametrize(("start", "end"), [("06:00", "08:30"), ("06:30", "09:00"), ("06:45", "09:15")])
def test_a_battery_of_just_the_cuts_energy_is_enough_and_a_smaller_one_is_not(start, end):
    project = with_log(site(BATTERY | {"battery.soc_min": 0, "utility.mode": "backup"}), every_day(start, end))
    unmet_kwh = [
        87_600 * simulate(with_values(project, {"design.battery_kwh": kwh})).unmet_fraction for kwh in (25, 24)
    ]
    assert unmet_kwh == approx([0, 365], abs=1e-6)


def test_each_charge_by_hand():
    peak = {"utility.peak_price_per_kwh": 0.5, "utility.peak_from_h": 16, "utility.peak_until_h": 20}
    charges = {"utility.monthly_charge": 7, "utility.demand_charge": 3, "utility.connection_cost": 900}
    result = simulate(site(NO_INTEREST | peak | charges | {"utility.off_peak_price_per_kwh": 0.1}))
    a_year = 3650 * (2 * 0.5 + 8 * 0.1 + 10 * 0.2) + 12 * (7 + 3 * 10)
    assert result.costs.loc["utility", ["Capital", "Upkeep"]].tolist() == approx([900, 10 * a_year])
    assert result.capital == 900


def test_a_grid_that_arrives_later_is_paid_for_from_then():
    later = {
        "utility.from_year": 4,
        "utility.connection_cost": 900,
        "design.generator_kw": 12,
        "utility.mode": "backup",
    }
    result = simulate(site(NO_INTEREST | later))
    assert [year["import_kwh"] for year in result.by_year] == approx([0] * 3 + [73_000] * 7)
    assert [year["generator_hours"] for year in result.by_year] == approx([8760] * 3 + [1460] * 7)
    assert result.account.flows["utility"].sum(axis=1) == approx([0, 0, 0, 900] + [14_600] * 7)
    assert result.capital == result.costs.loc["generator", "Capital"]


def test_only_surplus_renewable_power_is_sold_even_at_a_price_above_that_of_buying():
    dear = BATTERY | {"utility.export_price_per_kwh": 0.9, "design.generator_kw": 60, "design.converter_kw": 100}
    result = simulate(site(dear))
    assert result.export_kwh == 0
    assert any("export price is above" in text for text in result.warnings)
    sunny = site({"design.pv_kw": 50, "design.converter_kw": 100, "utility.export_price_per_kwh": 0.9})
    hours = simulate(sunny := with_values(sunny, {"utility.max_kw": 15})).hourly
    surplus_kw = np.clip(50 * build_year(sunny).pv_per_kw - 10, 0, 15)
    assert hours["export_kw"].to_numpy() == approx(surplus_kw * hours["grid_on"])
    assert simulate(with_values(sunny, {"utility.export_price_per_kwh": None})).export_kwh == 0


def test_a_search_whose_sales_outweigh_all_costs_still_ends_on_a_design_within_the_limits():
    result = size(zambia({"utility.hours_a_day": 20, "utility.export_price_per_kwh": 0.4}))
    assert result.feasible and result.npc < 0
    assert any("top of its search range" in text for text in result.warnings)


def test_the_battery_can_serve_the_peak_hours():
    prices = {"utility.peak_price_per_kwh": 2.0, "utility.chance_by_hour": [1] * 24, "battery.cost_per_kwh": 0}
    result = simulate(site(BATTERY | prices))
    assert result.utility == {"mode": "peak-hours", "kept_share": 0.3}
    assert result.hourly["import_kw"][18:22].tolist() == approx([0, 0, 2, 10])  # 70 % of 40 kWh


@pytest.mark.parametrize(("reserve_h", "critical_unmet_kwh"), [(0, 2 * 3), (4, 0)])
def test_the_rest_is_shed_before_the_critical_demand(reserve_h, critical_unmet_kwh):
    critical = {"load.critical_share": 0.3, "load.critical_reserve_h": reserve_h, "utility.mode": "backup"}
    result = simulate(site(BATTERY | critical | {"design.battery_kwh": 25}))  # it lasts two of the four hours
    assert result.critical_unmet_fraction == approx(critical_unmet_kwh / (24 * 3))
    # With 12 kWh kept, the first hour gives 8 kWh and the other three only the critical 3 kW.
    assert result.hourly["unmet_kw"][18:22].tolist() == approx([2, 7, 7, 7] if reserve_h else [0, 0, 10, 10])


def test_a_critical_load_with_no_grid_keeps_its_own_limit():
    project = zambia({"generator.enabled": False, "sizing.max_unmet": 0.05}, homes=30)
    loose, strict = (
        size(project),
        size(with_values(project, {"load.critical_share": 0.5, "sizing.max_critical_unmet": 0})),
    )
    assert strict.critical_unmet_fraction == approx(0, abs=1e-8)
    assert strict.npc > loose.npc


def test_with_no_battery_or_generator_solar_serves_only_while_the_grid_is_on():
    midday_cut = {"utility.chance_by_hour": [1] * 11 + [0] * 2 + [1] * 11, "dispatch.needs_grid_former": True}
    hours = simulate(site(midday_cut | {"design.pv_kw": 8, "design.converter_kw": 10})).hourly
    assert hours["unmet_kw"].to_numpy() == approx(10 * (1 - hours["grid_on"]))
    assert hours["import_kw"].to_numpy() == approx((10 - hours["pv_kw"]) * hours["grid_on"])


def seeded(seed):
    rng = np.random.default_rng(seed)

    def maybe(value):
        return value if rng.integers(2) else None

    modes = ["backup", "solar-first", "no-grid-charging", "peak-hours"]
    grid = {"hours_a_day": rng.uniform(2, 23), "cuts_a_day": rng.uniform(0.3, 12), "mode": modes[seed % 4]}
    grid |= {"max_kw": maybe(rng.uniform(1, 9)), "export_price_per_kwh": maybe(0.1), "peak_price_per_kwh": 0.3}
    highs = {"pv_kw": 40, "battery_kwh": 70, "generator_kw": 12, "converter_kw": 12, "hydro_kw": 5}
    design = {key: rng.uniform(0, high) * (rng.random() < 0.75) for key, high in highs.items()}
    others = {"pv.coupling": maybe("ac"), "load.critical_share": maybe(0.4), "finance.years": 2}
    others |= {"dispatch.generator_charges_battery": bool(rng.integers(2))}
    return with_values(zambia(GOOD_RIVER), {"utility": grid | {"kept_share": rng.random()}, "design": design} | others)


@pytest.mark.parametrize("seed", slow_after(8, range(24)))
def test_both_buses_balance_in_every_hour(seed):
    project = seeded(seed)
    evaluator = Evaluator(project)
    sizes, rules, tiny = evaluator.design_sizes(), evaluator.rules, 1e-9
    batch = evaluator.run(sizes[:, None])
    hour = evaluator.trace(sizes, 1, batch.ways[0])
    pv_on_ac = project.pv.coupling == "ac"
    into_ac = (
        hour["hydro_kw"] + pv_on_ac * hour["pv_kw"] + hour["generator_kw"] + hour["import_kw"] + hour["inverted_kw"]
    )
    over_ac = into_ac - (hour["load_kw"] - hour["unmet_kw"]) - hour["export_kw"]
    into_dc = (not pv_on_ac) * hour["pv_kw"] + hour["discharge_kw"] + rules.rectifier * over_ac
    assert over_ac.min() > -tiny
    assert into_dc == approx(hour["inverted_kw"] / rules.inverter + hour["charge_kw"] + hour["dumped_kw"], abs=tiny)
    gained = hour["charge_kw"] * rules.one_way - hour["discharge_kw"] / rules.one_way
    assert hour["stored_kwh"][1:] == approx(rules.kept_per_hour * hour["stored_kwh"][:-1] + gained[1:], abs=tiny)
    assert (hour["import_kw"] + hour["export_kw"] <= hour["grid_on"] * (project.utility.max_kw or 1e6) + tiny).all()
    assert (hour["export_kw"] <= hour["pv_kw"] + hour["hydro_kw"] + tiny).all()
    assert hour["inverted_kw"].max() <= project.design.converter_kw + tiny
    for name in ("import", "export", "unmet", "dumped", "generator", "critical_unmet"):  # the search's loop agrees
        each_kwh = [evaluator.trace(sizes, 1, batch.ways[0], weather)[f"{name}_kw"].sum() for weather in range(3)]
        assert batch.yearly[f"{name}_kwh"][0, 0] == approx(np.mean(each_kwh), abs=1e-6)


def test_deferrable_loads_use_what_would_be_dumped_in_place_of_bought_energy():
    pump = {"user": "Farm", "name": "Pump", "power_w": 2000, "hours": 3, "windows": "19-23", "deferrable": True}
    sunny = {"design.pv_kw": 20, "design.converter_kw": 10, "utility.chance_by_hour": [1] * 24}
    early, late = (simulate(site(sunny | {"load.survey": [pump | {"deferrable": flag}]})) for flag in (True, False))
    assert late.import_kwh == approx(late.demand_kwh, rel=0.01)
    assert early.import_kwh < 0.1 * late.import_kwh


def _plain_loop(project, minutes_off):
    """Load following on the hour's two parts, in the order in which they really come."""
    battery, converter, generator, design = project.battery, project.converter, project.generator, project.design
    year, one_way = build_year(project), battery.round_trip_efficiency**0.5
    inverter, rectifier = converter.inverter_efficiency, converter.rectifier_efficiency
    floor, top = battery.soc_min * design.battery_kwh, battery.soc_max * design.battery_kwh
    kept = top if project.utility.mode == "backup" else floor + project.utility.kept_share * (top - floor)
    stored, bought, burnt, unmet = top, 0, 0, 0
    for load_kw, sun, off in zip(year.load_kw, year.pv_per_kw, minutes_off.reshape(-1, 60), strict=True):
        stored *= (1 - battery.self_discharge_per_month) ** (1 / 730)
        for is_cut in (off[0], not off[0]):
            hours = (off == is_cut).mean()
            load, pv, power = hours * load_kw, hours * sun * design.pv_kw, hours * battery.c_rate * design.battery_kwh
            through, level = hours * design.converter_kw, floor if is_cut else kept
            first = 0 if is_cut else min(power, max(0, kept - stored) / one_way)
            inverted = min(load, through, inverter * max(0, pv - first + min(power, max(0, stored - level) * one_way)))
            rectified = 0
            if not is_cut:
                rectified = min(through, max(0, first - pv) / rectifier) * (project.utility.mode != "no-grid-charging")
                bought += load - inverted + rectified
            elif load - inverted > 1e-9:
                made = min(
                    hours * design.generator_kw, max(load - inverted, hours * generator.min_load * design.generator_kw)
                )
                burnt += generator.fuel_intercept * design.generator_kw * hours + generator.fuel_slope * made
                unmet += max(0, load - inverted - made)
                inverted, rectified = min(inverted, max(0, load - made)), min(through, max(0, made - load))
            spare = pv + rectifier * rectified - inverted / inverter
            stored += min(spare, power, max(0, top - stored) / one_way) * one_way if spare > 0 else spare / one_way
    return bought, burnt, unmet


@pytest.mark.parametrize("mode", ["backup", "solar-first", "no-grid-charging"])
def test_a_year_of_real_load_shedding_against_a_plain_loop(mode):
    path, minutes_off = shared("data/supply/load_shedding_2023.csv"), np.zeros(525_600, bool)
    for row in csv.DictReader(path.read_text().splitlines()):
        start, end = (
            (dt.datetime.fromisoformat(time) - dt.datetime(2023, 1, 1)) // dt.timedelta(minutes=1)
            for time in row.values()
        )
        minutes_off[start:end] = True
    design = {"pv_kw": 25, "battery_kwh": 30, "generator_kw": 6, "converter_kw": 11}
    project = mgcore.load_project(
        "timbila", {"utility.file": str(path), "utility.mode": mode, "design": design, "battery.fade_per_cycle": 0}
    )
    result, expected = simulate(project), _plain_loop(project, minutes_off)
    assert min(expected) > 0
    assert (result.import_kwh, result.fuel_used, result.reliability.unserved_kwh) == approx(expected, rel=1e-6)


@pytest.mark.parametrize("cuts", [0.14, 0.5, 1, 2, 4, 12])
@pytest.mark.parametrize("hours", [2, 8, 16, 23])
def test_drawn_cuts_give_the_stated_hours_and_count(hours, cuts):
    found = availability(project_with({"utility.hours_a_day": hours, "utility.cuts_a_day": cuts}))
    assert found.share_on.sum() == approx(365 * hours, rel=1e-6)
    assert found.cuts_a_year == approx(365 * cuts, rel=0.05)
    if hours >= max(8, 4 * cuts):  # the spells of power are then long enough to count the cuts from whole hours
        assert ((found.share_on < 1) & (np.roll(found.share_on, 1) == 1)).sum() == approx(365 * cuts, rel=0.05)


def test_drawn_cuts_have_a_heavier_tail_than_an_exponential_and_shrink_in_place():
    fewer, more = (availability(project_with({"utility.hours_a_day": hours})).share_on for hours in (16, 17))
    assert (more >= fewer).all()
    lengths_h = np.diff((1 - fewer).cumsum()[fewer == 1])
    assert lengths_h[lengths_h > 0].std() > 1.3 * lengths_h[lengths_h > 0].mean()  # an exponential's are equal


def test_hourly_chances_are_met_exactly_with_the_stated_count():
    chances = np.interp(range(24), [0, 8, 19, 23], [0.6, 0.3, 0.15, 0.5])
    found = availability(project_with({"utility.chance_by_hour": chances, "utility.cuts_a_day": 3}))
    assert found.share_on.reshape(365, 24).mean(axis=0) == approx(chances)
    assert found.cuts_a_year == approx(3 * 365, rel=0.05)
    few = simulate(site({"utility.chance_by_hour": chances, "utility.cuts_a_day": 0.01}))
    assert any("cannot give 0.01 power cuts per day" in text for text in few.warnings)


def test_an_hour_cannot_be_both_peak_and_off_peak():
    with pytest.raises(mgcore.InputError, match="from 22:00 is both"):
        site({"utility.peak_price_per_kwh": 1, "utility.off_peak_price_per_kwh": 0.1, "utility.peak_until_h": 23})

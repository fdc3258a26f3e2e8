"""Format 3: defaults from the field, demand that follows the tariff, a full backup, and duty that steers the design."""

import math

import numpy as np
import pytest
from pytest import approx

import mgcore
from docs import built_sites
from mgcore import with_values
from mgcore.inputs.year import build_year
from mgcore.project import from_toml, keys, to_toml
from mgcore.project.upgrade import changed_keys
from mgcore.reports import funding as report
from mgcore.studies.funding.use_range import use_range
from tests.released import FIXTURES
from tests.support import shared, slow_except, zambia

FLAT = {"load.series": {"load_kw": [3.0] * 8760}}


def kwh(project):
    return 0.95 * build_year(project).load_kw.sum()


def test_an_upgrade_from_format_2_gives_a_new_villages_defaults_and_keeps_what_was_chosen():
    old = from_toml((FIXTURES / "village_2.toml").read_text("utf-8"))
    new = with_values(mgcore.load_project("village"), {"load.customers": dict(old.load.customers)})
    assert changed_keys(mgcore.upgrade(old), new) == []
    chosen = {"funding.staff_per_year": 5000, "load.daily_kwh.school": 3, "funding.tariff": 0.6, "pv.cost_per_kw": 900}
    moved = mgcore.upgrade(with_values(old, chosen))
    assert {key: keys.value_of(moved, key) for key in chosen} == chosen
    assert moved.load.at_tariff == 0.6
    assert from_toml(to_toml(moved)) == moved


def test_a_stored_citation_that_was_corrected_is_shown_as_corrected_and_blocks_no_upgrade():
    stored = mgcore.load_project(FIXTURES / "format_2.toml")
    assert "counts the inverter and the generator again" in keys.source_of(stored, "pv.cost_per_kw")
    assert mgcore.upgrade(stored).pv.cost_per_kw == approx(520 * stored.finance.exchange_rate)


def test_about_one_customer_in_five_is_not_a_home_and_shops_use_what_meters_show():
    money = mgcore.funding(zambia(homes=400))
    assert 400 / money.connections == approx(0.8, abs=0.01)
    use = {name: bill["kwh"] for name, bill in money.monthly_bills.items()}
    assert [use[name] for name in ("Small shops", "Schools", "Clinics", "Places of worship")] == approx(
        [12, 6, 63, 4], rel=0.02
    )


def test_use_changes_as_the_tariff_to_the_power_of_the_elasticity():
    usual = zambia()
    assert kwh(zambia({"funding.tariff": 0.7})) == approx(2**-0.76 * kwh(usual))
    assert kwh(zambia({"funding.tariff": 0.7, "load.at_tariff": 0.7})) == approx(kwh(usual))
    assert kwh(zambia({"funding.tariff": 0})) == approx(0.25**-0.76 * kwh(usual))
    assert kwh(mgcore.in_currency(usual, "XOF", 584)) == kwh(usual)
    assert "rough" in mgcore.size(zambia({"funding.tariff": 0.7})).notes[-1]


def test_a_group_follows_its_own_tariff_and_a_tower_follows_none():
    counts = {"load.customers": {"mill": 1, "telecom_tower": 1, "school": 10}, "load.daily_kwh.mill": 10}
    project = zambia(counts | {"funding.tariff": 0.7, "funding.machines.tariff": 0.35, "load.price_elasticity": -1})
    assert kwh(project) == approx(365 * (10 + 24 + 10 * 0.2 / 2))


def test_measured_demand_follows_the_tariff_only_if_its_own_tariff_is_given():
    assert kwh(zambia(FLAT | {"funding.tariff": 0.7})) == approx(3 * 8760)
    assert kwh(zambia(FLAT | {"funding.tariff": 0.7, "load.at_tariff": 0.175})) == approx(3 * 8760 * 4**-0.76)


def test_where_no_tariff_would_pay_it_says_so():
    study = mgcore.funding(project := zambia())
    assert math.isnan(study.cost_reflective_tariff)
    assert "No tariff up to 1.75 USD/kWh would pay" in report.verdict(project, study)
    assert all(mgcore.funding(zambia({"funding.tariff": tariff})).grant_needed > 0 for tariff in (0.7, 1.2, 1.75))


@pytest.mark.parametrize("own", [{}, {"design": {"pv_kw": 120, "battery_kwh": 250}}])
@pytest.mark.parametrize("scale", slow_except([3], [3, 4.5]))
def test_the_tariff_needed_pays_with_the_demand_that_it_leaves(scale, own):
    project = zambia({"load.scale": scale} | own, homes=400)
    tariff = mgcore.funding(project).cost_reflective_tariff
    enough, too_low = (
        mgcore.funding(with_values(project, {"funding.tariff": each})) for each in (tariff, 0.98 * tariff)
    )
    assert enough.grant_needed == approx(0, abs=1e-3)
    assert too_low.grant_needed > 0


@pytest.mark.slow
def test_the_request_is_shown_at_the_lowest_and_highest_use_of_real_sites():
    study = mgcore.funding(project := zambia())
    low, planned, high = use_range(study)
    assert (low.kwh_a_month, planned.kwh_a_month, high.kwh_a_month) == approx(
        (1, kwh(project) / 12 / study.connections, 16)
    )
    scarce = with_values(project, {"load.scale": 1 / planned.kwh_a_month})
    assert low.grant_resized == approx(mgcore.funding(scarce).grant_needed)
    assert low.grant_as_planned == approx(mgcore.funding(scarce, study.design).grant_needed)
    assert use_range(mgcore.funding(zambia(FLAT))) == []


def test_the_generator_carries_the_village_alone_unless_a_cheaper_choice_is_made():
    full, cheaper = (mgcore.size(zambia({"sizing.backup": backup})) for backup in ("full", "any"))
    peak_kw = full.hourly["load_kw"].max()
    assert cheaper.design.generator_kw < peak_kw < 1.2 * 1.1 * peak_kw <= full.design.generator_kw
    assert cheaper.npc < full.npc
    alone = mgcore.simulate(zambia({"design": {"generator_kw": full.design.generator_kw}}))
    assert (alone.worst_unmet_fraction, alone.feasible) == (0, True)
    small = mgcore.simulate(zambia(full.design.as_settings() | {"design.generator_kw": 4}))
    assert not small.feasible and "a full backup needs a generator of at least" in small.warnings[0]


def test_a_range_that_allows_no_full_backup_wins_with_a_warning():
    limited = mgcore.size(zambia({"sizing.generator_kw": [0, 11]}))
    assert limited.design.generator_kw <= 8
    assert "That generator cannot supply the village alone" in " ".join(limited.warnings)


@pytest.mark.parametrize("source", slow_except(["sizing", "network"], ["sizing", "plan", "gensets", "network"]))
def test_a_duty_of_60_per_cent_gives_the_design_for_a_battery_60_per_cent_dearer(source):
    study = {"funding.design_from": source, "plan.effort": 0.02, "network.villages": [{"name": "Here"}]}
    usual, taxed, dearer = (
        mgcore.funding(zambia(study | change, homes=400))
        for change in ({}, {"funding.duty.battery": 0.6}, {"battery.cost_per_kwh": 1.6 * 314})
    )
    assert taxed.design == dearer.design != usual.design
    assert taxed.generation_lcoe == approx(dearer.generation_lcoe)
    assert taxed.capital_by_item["Import duty"] == approx(0.6 * 314 * taxed.design.battery_kwh)
    assert taxed.capital_by_item["Generation"] + taxed.capital_by_item["Import duty"] == approx(
        dearer.capital_by_item["Generation"]
    )
    assert sum(row["cost"] for row in taxed.bill_of_quantities) == approx(taxed.capital)


@pytest.mark.parametrize(("homes", "capital", "running"), [(56, (1046, 2100), (40, 80)), (2400, (485, 868), (16, 26))])
def test_a_village_of_70_and_a_town_of_3000_are_within_what_the_field_reports(homes, capital, running):
    """For each connection. The ranges are those of AMDA and Renewvia; a lone village's running cost is above them."""
    study = mgcore.funding(zambia(homes=homes))
    assert capital[0] < study.capital_per_connection < capital[1]
    assert running[0] < study.model.running[5] / study.connections < running[1]


@pytest.mark.slow
def test_sites_that_were_built_cost_about_what_they_are_planned_at():
    sites = built_sites.compared(shared("data/built_sites.csv"))
    ratios = built_sites.capital_ratios(sites)
    assert 0.8 <= np.median(ratios) <= 1.25
    assert 3 * (abs(np.log(ratios)) <= np.log(1.5)).sum() >= 2 * len(ratios)
    assert built_sites.table(sites) in built_sites.PAGE.read_text("utf-8")

"""What is served while a part is out, how often that happens, and what would help."""

import html
import math
import re

import numpy as np
import pytest
from pytest import approx

import mgcore
from mgcore import with_values
from mgcore.inputs.year import build_year
from mgcore.project.parts import PART_BY_NAME
from tests.studies.slow_breakdowns import slow_years
from tests.support import LOSSLESS, hospital, slow_after, slow_except, steady, zambia

NEVER = {f"reliability.{part}_failures_a_year": 0 for part in PART_BY_NAME} | {"reliability.late_deliveries_a_year": 0}
NOTHING = dict.fromkeys(("pv_kw", "wind_kw", "battery_kwh", "converter_kw"), 0)


def generators(rating_kw, settings):
    """They serve a flat 10 kW. Each fails 4 times in a year of working, for 10 days."""
    rates = {"reliability.generator_failures_a_year": 4, "reliability.generator_repair_days": 10}
    return steady(10, {"design": NOTHING | {"generator_kw": rating_kw}} | NEVER | rates | settings)


OUT = 10 / (365 / 4 + 10)  # MTTR / (MTTF + MTTR)


def test_one_part_agrees_with_the_closed_form():
    study = mgcore.reliability(generators(10, {"funding.tariff": 0.5, "funding.collected": 0.8}))
    assert (study.uptime_without_breakdowns, study.uptime) == approx((1, 1 - OUT))
    assert (study.saidi_hours, study.saifi) == approx((8760 * OUT, 365 / (365 / 4 + 10)))
    assert (study.sales_lost_kwh, study.sales_lost) == approx((87_600 * OUT, 87_600 * OUT * 0.5 * 0.8))
    # Outages of over x days come at the rate of all outages times exp(-x / 10). None comes in nine years of ten.
    assert study.longest_blackout_hours == approx(240 * math.log(study.saifi / -math.log(0.9)), rel=0.05)


def test_two_in_parallel_agree_with_the_closed_form():
    either = mgcore.reliability(generators(20, {"reliability.generator_units": 2}))
    assert either.uptime == approx(1 - OUT**2)
    assert either.saifi == approx(OUT**2 * 2 * 365 / 10)  # it ends when either of the two is mended
    assert either.longest_blackout_hours == approx(120 * math.log(either.saifi / -math.log(0.9)), rel=0.1)
    assert either.breakdowns[0].served_fraction == 1
    halves = mgcore.reliability(generators(10, {"reliability.generator_units": 2}))
    assert (halves.breakdowns[0].served_fraction, halves.uptime) == approx((0.5, 1 - OUT))


def test_a_late_delivery_stops_the_generator_once_the_reserve_is_gone():
    late = {"late_deliveries_a_year": 3, "late_days": 6, "fuel_reserve_days": 2, "generator_failures_a_year": 0}
    project = generators(10, {f"reliability.{key}": value for key, value in late.items()})
    four_days_l = 4 * mgcore.simulate(project).fuel_used / 365
    for tank_l, reserve_days in ((0, 2), (four_days_l, 6)):
        dry_days = 3 * math.exp(-reserve_days / 6) * 6
        study = mgcore.reliability(with_values(project, {"reliability.extra_tank": tank_l}))
        assert study.uptime == approx(365 / (365 + dry_days))


def test_a_spare_shortens_an_outage_to_the_swap_unless_it_is_in_use():
    study = mgcore.reliability(generators(10, {"reliability.spares": ["generator"], "reliability.swap_days": 0.5}))
    days_out = 0.5 + OUT * 10
    assert study.uptime == approx(1 - days_out / (365 / 4 + days_out))


SIMPLE = LOSSLESS | {"battery.soc_min": 0, "battery.soc_max": 1, "battery.c_rate": 10, "generator.min_load": 0}
DAY_KW = [2] * 6 + [4] * 12 + [9] * 4 + [3] * 2
SIZES = {"pv_kw": 25, "battery_kwh": 70, "converter_kw": 10, "generator_kw": 3}


def test_what_is_served_while_each_part_is_out_by_hand():
    project = steady(DAY_KW, SIMPLE | {"design": SIZES | {"wind_kw": 0, "pv_kw": 300}})
    out = {each.part: each for each in mgcore.reliability(project).breakdowns}
    # The day has 102 kWh. The generator's 3 kW serve 12 + 36 + 12 + 6 of them.
    assert out["converter"].served_fraction == approx(66 / 102)
    assert out["converter"].served_by_hour == approx([1] * 6 + [0.75] * 12 + [1 / 3] * 4 + [1] * 2, abs=1e-6)
    assert out["battery"].served_by_hour[12] == 1
    assert out["battery"].served_by_hour[20] == approx(1 / 3, abs=1e-6)
    assert out["generator"].served_fraction == out["fuel"].served_fraction == 1
    alone = mgcore.reliability(with_values(project, {"design.generator_kw": 0}))
    assert {each.part: round(each.served_fraction, 2) for each in alone.breakdowns} == dict.fromkeys(
        ("pv", "battery", "converter"), 0
    )


@pytest.mark.parametrize(("generator_kw", "converters"), slow_after(1, [(3, 1), (3, 2), (10, 1)]))
def test_agrees_with_a_slow_simulation_within_its_sampling_error(generator_kw, converters):
    sizes = SIZES | {"generator_kw": generator_kw}
    project = steady(DAY_KW, SIMPLE | {"design": sizes | {"wind_kw": 0}, "reliability.converter_units": converters})
    study, year, table = mgcore.reliability(project, with_remedies=False), build_year(project), project.reliability
    machines = {
        part: (table.units(part), table.failures_a_year(part), table.repair_days(part))
        for part in ("pv", "battery", "converter", "generator")
    }
    machines["fuel"] = (1, 2 * math.exp(-3 / 7), 7)
    *by_year, longest_h = slow_years(year.load_kw, year.pv_per_kw, sizes.values(), machines, years := 1000, seed=5)
    ours = (study.saidi_hours, study.saifi, (1 - study.served_fraction) * year.load_kw.sum())
    for figure, slow in zip(ours, by_year, strict=True):
        assert abs(figure - slow.mean()) < 3 * slow.std() / years**0.5
    # Three standard errors of a share of 0.9 among 1,000 years are 0.03.
    assert np.quantile(longest_h, 0.87) - 1 <= study.longest_blackout_hours <= np.quantile(longest_h, 0.93) + 1


@pytest.mark.slow
def test_the_same_seed_gives_the_same_answer(command, fresh_process):
    words = ("reliability", "village", "--set", "generator.enabled=false")
    found = command.json(*words)
    assert found == fresh_process(*words)
    assert [year["year"] for year in found["weather_years"]] == [1, 2, 3]
    other = command.json(*words, "--set", "reliability.seed=2")
    assert other["uptime"] == found["uptime"] < found["uptime_without_breakdowns"]
    assert other["longest_blackout_hours"] != found["longest_blackout_hours"]


@pytest.mark.parametrize("own", slow_except([True], [False, True]))
def test_each_remedy_does_what_it_promised_and_enters_the_budget(own):
    project = mgcore.in_currency(zambia({"sizing.backup": "any"}), "ZMW", 27)
    project = with_values(project, mgcore.size(project).design.as_settings()) if own else project
    study, capital = mgcore.reliability(project), mgcore.funding(project).capital_by_item["Generation"]
    assert {"larger_generator", "two_converters", "spare_converter", "larger_tank"} <= {r.name for r in study.remedies}
    assert [each.cost_per_hour_saved for each in study.remedies] == sorted(
        each.annual_cost / each.hours_saved for each in study.remedies
    )
    by_hand = {
        "two_converters": 27 * 1000,
        "spare_converter": study.design.converter_kw * project.converter.cost_per_kw,
        "spare_generator": study.design.generator_kw * project.generator.cost_per_kw,
    }
    for remedy in study.remedies:
        adopted = with_values(project, remedy.changes)
        after, money = mgcore.reliability(adopted), mgcore.funding(adopted)
        assert study.saidi_hours - after.saidi_hours == approx(remedy.hours_saved)
        assert remedy.name not in [each.name for each in after.remedies]
        assert money.capital_by_item["Generation"] - capital == approx(remedy.capital)
        assert remedy.capital == approx(by_hand.get(remedy.name, remedy.capital))
        assert sum(row["cost"] for row in money.bill_of_quantities) == approx(money.capital)


@pytest.mark.slow
def test_an_institution_pays_for_its_spare_and_its_old_plant_does_not():
    plain, guarded = (mgcore.funding(hospital({"reliability.spares": spares})) for spares in ([], ["generator"]))
    assert guarded.costs_as_now.equals(plain.costs_as_now)
    (spare,) = (row for row in guarded.bill_of_quantities if row["item"] == "Spare generator")
    assert guarded.capital_by_item["Generation"] - plain.capital_by_item["Generation"] == approx(spare["cost"])
    assert mgcore.reliability(hospital()).sales_lost is None


@pytest.mark.slow
def test_the_proposal_says_which_figures_include_breakdowns_and_lists_the_dull_year():
    project = zambia()
    text, study = re.sub(r"<[^>]+>", " ", mgcore.report_html(project)), mgcore.reliability(project)
    assert f"Power is on {100 * study.uptime:.1f} % of the time with breakdowns" in text
    assert "The demand met, the sales and the savings in this proposal do not." in text
    assert "Every year has the worst year's weather (synthetic)" in html.unescape(text)
    money = mgcore.funding(project)
    assert money.downsides["Every year is like the dullest (synthetic)"].grant_needed > money.grant_needed

"""Money that an analyst would trip on. The files' right answers were worked out apart from mgcore."""

import pytest
from pytest import approx

import mgcore
from mgcore import with_values, words
from mgcore.reports import funding as report
from tests.studies.test_funding import by_hand
from tests.support import shared, zambia


def misread(name):
    return mgcore.load_project(shared(f"data/misread/{name}.toml"))


def test_the_year_in_which_cash_runs_out_is_named_with_what_would_prevent_it(command):
    study = command.json("funding", shared("data/misread/grant_held_for_losses_runs_out.toml"))
    assert study["uses"]["Held for running losses"] == approx(22_340, abs=1)
    assert study["cash_runs_out_year"] == 10
    assert any("Cash runs out in year 10. To prevent that" in warning for warning in study["warnings"])


def test_cash_running_out_by_hand():
    """A margin of 3,680 a year, and ten home systems of 2,500 that are replaced in year 5."""
    terms = {"home_systems": 10, "home_system_price": 2500, "home_system_charge": 0, "loan_share": 0}
    study = mgcore.funding(project := by_hand(terms, layout={"home_system_life_years": 5}))
    assert (study.capital_by_item["Solar home systems"], study.years["Replacement"][5]) == (25_000, -25_000)
    assert (study.cash_runs_out_year, study.cash_shortfall) == (5, approx(25_000 - 5 * 3680))
    # Half of the bills are collected, so ten customers pay 6,600 in five years at 22 a month.
    assert "6,600 USD more at the start, or each customer must pay 22 USD more per month" in " ".join(study.warnings)
    assert mgcore.funding(with_values(project, {"funding.monthly_charge": 22})).cash_runs_out_year is None


def test_a_sites_fixed_cost_and_each_connections_running_cost_by_hand():
    study = mgcore.funding(by_hand({"site_cost": 700, "running_per_connection": 8, "contingency": 0.1}))
    assert study.capital == approx(1.1 * (6000 + 700))
    assert study.cash_flow[1] == approx(3680 - 80)


def test_loan_payments_during_construction_are_among_the_uses():
    study = mgcore.funding(misread("loan_paid_during_construction"))
    assert study.sources["Owner's money"] == approx(57_186, abs=1)
    assert study.uses["Loan payments during construction"] == approx(57_186 - 40_053, abs=1)
    assert sum(study.sources.values()) == approx(sum(study.uses.values()))


def test_growth_does_not_wait_for_a_ramp_that_is_not_there():
    stored = misread("growth_waits_for_no_ramp")
    old, new = map(mgcore.simulate, (stored, mgcore.upgrade(stored)))
    assert [each.by_year[14]["demand_kwh"] / each.by_year[0]["demand_kwh"] for each in (old, new)] == approx(
        [1.08**11, 1.08**14]
    )
    assert ["does not grow until after year 4" in " ".join(each.warnings) for each in (old, new)] == [True, False]


@pytest.mark.parametrize(("cycles", "warned"), [(1000, True), (6000, False)])
def test_a_battery_that_is_replaced_by_age_after_too_many_cycles_is_warned_of(cycles, warned):
    result = mgcore.size(zambia({"battery.life_cycles": cycles, "battery.replace_by": "calendar"}))
    assert any("goes through more than its life of" in warning for warning in result.warnings) == warned


def test_with_no_loan_the_owners_return_is_the_projects_or_the_reason_is_given():
    saving, spending = (zambia({"funding.replacement_reserve": each}, homes=400) for each in (True, False))
    assert "saves for replacements in a reserve" in report.why_returns_differ(saving, mgcore.funding(saving))
    assert (study := mgcore.funding(spending)).equity_irr == approx(study.project_irr)
    assert report.why_returns_differ(spending, study) == ""


def test_large_sums_are_rounded():
    sums = (181_977_479, 999_700, 323_701, 882.4, 2.4e12, -1.5e9)
    assert [*map(words.rounded, sums)] == ["182 million", "1 million", "324,000", "882", "2.4 trillion", "-1.5 billion"]

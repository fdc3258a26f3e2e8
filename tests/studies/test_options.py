"""An option gives the grant that it promises, a package is the least that meets the limit, and both can be undone."""

import json

import numpy as np
import pytest
from pytest import approx

import mgcore
from mgcore import with_values
from mgcore.project import from_toml, keys, to_toml
from mgcore.project.applying import undoing
from mgcore.project.options import OPTIONS
from mgcore.reports import options as report
from mgcore.studies.options.changes import changes_of, changes_of_all
from mgcore.studies.sizing.study import forget
from tests.support import zambia

LIMIT = "funding.grant_limit_per_connection"


def seeded_village(seed):
    rng = np.random.default_rng(seed)
    north, east = [(7.02, 2.38), (-13.2, 31.4), (3.45, 35.83), (-21.4, 47.05)][seed % 4]
    drawn = {
        "funding.tariff": round(float(rng.uniform(0.25, 0.5)), 3),
        "funding.duty.battery": 0.2,
        "funding.vat.pv": 0.075,
        "funding.income_tax": 0.3,
        "funding.loan_share": 0.5,
        "funding.required_return": 0.12,
        "funding.paid_on_results": True,
        "load.growth_rate": 0.03,
        "generator.fuel_price": float(rng.uniform(0.8, 2)),
    }
    settings = {key: value for key, value in drawn.items() if rng.random() < 0.5}
    project = mgcore.new_project("Seeded", north, east, int(rng.integers(80, 700)), usual_mix=True, settings=settings)
    project = mgcore.in_currency(project, *[("USD", 1), ("XOF", 584), ("KES", 129.7)][seed % 3])
    money = mgcore.funding(project)
    return with_values(project, {LIMIT: float(rng.uniform(0.5, 0.9)) * money.grant_needed / money.connections})


def for_each_connection(project, members):
    money = mgcore.funding(with_values(project, {key: new for each in members for key, new in each.changes.items()}))
    return money.grant_needed / money.connections


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10))
def test_each_option_keeps_its_promise_and_a_package_needs_every_member(seed):
    study = mgcore.options(project := seeded_village(seed))
    forget()
    assert [option.grant_needed for option in study.options] == sorted(option.grant_needed for option in study.options)
    assert {option.name for option in study.options} | study.not_offered.keys() == OPTIONS.keys()
    for option in study.options:
        money = mgcore.funding(applied := with_values(project, option.changes))
        assert (money.grant_needed, money.connections) == (approx(option.grant_needed, rel=1e-9), option.connections)
        assert with_values(from_toml(to_toml(applied)), undoing(applied, option.name)) == project
    members = study.package or study.nearest
    assert for_each_connection(project, members) == approx(study.together.grant_per_connection, rel=1e-9)
    assert (for_each_connection(project, members) <= study.limit) == (study.package is not None)
    for dropped in study.package or ():
        assert for_each_connection(project, [each for each in members if each is not dropped]) > study.limit


@pytest.mark.slow
def test_the_commands_changes_can_be_given_to_set(command):
    found = command.json("options", "village", "--set", f"{LIMIT}=700")
    changes = {key: value for option in found["package"] for key, value in option["changes"].items()}
    settings = [word for key, value in changes.items() for word in ("--set", f"{key}={json.dumps(value)}")]
    money = command.json("funding", "village", *settings)
    assert money["grant_needed"] == approx(found["together"]["grant_needed"])
    assert money["grant_needed"] / money["connections"] <= 700


def test_savings_that_change_no_flow_by_hand():
    study = mgcore.options(project := zambia({"load.first_year_share": 1}))
    saved = {option.name: study.saving(option) for option in study.options}
    money, annuity = mgcore.funding(project), (1 - 1.08**-20) / 0.08
    assert saved["connection_fee"] == approx(20 * money.connections / 1.08)
    assert saved["monthly_charge"] == approx(0.9 * 12 * 0.5 * money.connections * annuity)
    assert saved["shared_costs"] == approx(1200 * annuity + 1.1 * money.capital_by_item["Development"] / 2)
    assert study.package is None and study.not_offered == {"duty_relief": "The project has no import duty or VAT."}


def test_the_dense_core_leaves_out_a_fifth_of_the_homes_and_budgets_for_their_systems():
    applied = with_values(project := zambia(), changes_of(project, "dense_core"))
    before, after = mgcore.funding(project), mgcore.funding(applied)
    assert after.connections == before.connections - 24
    assert after.capital_by_item["Solar home systems"] == approx(24 * (100 + 2000 * 0.1065), rel=0.002)
    lines = after.capital_by_item["Poles and wires"] / before.capital_by_item["Poles and wires"]
    assert lines == approx((after.connections / before.connections) ** 1.5, rel=0.005)


@pytest.mark.slow
def test_a_limit_that_is_met_needs_no_package_and_one_out_of_reach_gives_the_gap():
    allowed = {"options.in_package": ["monthly_charge", "connection_fee"]}
    assert mgcore.options(zambia({LIMIT: 5000})).package == []
    study = mgcore.options(project := zambia(allowed | {LIMIT: 300}))
    assert (study.package, [each.name for each in study.nearest]) == (None, ["connection_fee", "monthly_charge"])
    assert study.gap == approx(for_each_connection(project, study.nearest) - 300)
    first_page = mgcore.report_html(project).partition("<h2>")[0]
    assert "No package of the allowed options meets the limit of 300 USD" in first_page
    assert "Its largest cost is “Site and permits”, at 367 USD per connection" in first_page  # 55,000 over 150


@pytest.mark.slow
def test_a_tower_is_a_condition_in_the_proposal_until_the_user_types_it():
    applied = with_values(project := zambia(), changes_of(project, "anchor"))
    assert "not yet facts. A telecom company signs a contract" in mgcore.report_html(applied).partition("<h2>")[0]
    assert keys.source_of(applied, "load.customers.telecom_tower").startswith("assumed")
    assert report.conditions(with_values(applied, {"load.customers.telecom_tower": 1})) == {}


@pytest.mark.slow
def test_an_option_is_undone_in_another_currency_and_from_a_link():
    applied = with_values(project := zambia(), changes_of_all(project, ["tariff", "shared_costs", "businesses"]))
    assert "already applied" in mgcore.options(applied).not_offered["tariff"]
    abroad = mgcore.from_link(mgcore.to_link(mgcore.in_currency(applied, "XOF", 584)))
    assert with_values(abroad, undoing(abroad, *abroad.applied.names)) == mgcore.in_currency(project, "XOF", 584)


def test_a_record_that_was_edited_by_hand_still_gives_its_condition():
    project = zambia({"applied.tariff": ["nonsense", "no.such_key=1"], "applied.shared_costs": ["funding.tariff=1"]})
    assert list(report.conditions(project)) == ["shared_costs", "tariff"]
    with pytest.raises(mgcore.InputError, match="not a setting"):
        undoing(project, "tariff")


def test_sizes_of_ones_own_and_a_meter_log_rule_some_options_out():
    own = {"design": {"pv_kw": 20, "battery_kwh": 50}, "load.series": {"load_kw": [3.0] * 8760}}
    study = mgcore.options(zambia(own))
    assert {"stages", "no_generator", "anchor", "dense_core"} <= study.not_offered.keys()
    assert {option.design for option in study.options} == {study.now.design}

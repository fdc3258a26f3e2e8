"""One institution: its demand from what it knows, its saving by hand, and its documents."""

import re

import numpy as np
import pytest
from pytest import approx

import mgcore
from mgcore import InputError, new_institution, with_values
from mgcore.engine.results import plain
from mgcore.inputs.year import build_year
from mgcore.project import from_toml
from mgcore.project.institution import KINDS
from mgcore.reports import institution as report
from tests.engine.test_weak_grid import BATTERY, NO_INTEREST, site
from tests.support import hospital

MONTH_DAYS = 365 / 12


def daily_kwh(**known):
    settings = known.pop("settings", {"utility.hours_a_day": 8})
    return (
        build_year(
            new_institution("H", 9.1, 7.4, known.pop("kind", "hospital"), **known, settings=settings)
        ).load_kw.sum()
        / 365
    )


@pytest.mark.parametrize("kind", KINDS)
def test_the_energy_is_what_was_given_whatever_the_tariff_and_the_losses(kind):
    assert daily_kwh(kind=kind, daily_kwh=150, settings={"funding.tariff": 2}) == approx(150)


def test_a_bill_buys_only_the_hours_with_a_grid():
    prices = {"utility.hours_a_day": 8, "utility.price_per_kwh": 0.2, "utility.monthly_charge": 10}
    assert daily_kwh(monthly_bill=310, settings=prices) == approx(1500 / MONTH_DAYS * 3)


def test_diesel_gives_the_demand_by_the_fuel_line():
    line = {
        "generator.fuel_intercept": 0.08,
        "generator.fuel_slope": 0.25,
        "generator.min_load": 0,
        "utility.hours_a_day": 8,
    }
    litres = {"diesel_l_a_month": 900, "settings": line}
    # A 10 kW set at 30 % would need 19 hours a day, so it runs for all 16 and harder.
    assert daily_kwh(generator_kw=10, **litres) == approx(24 * (900 / MONTH_DAYS / 16 - 0.8) / 0.25)
    assert daily_kwh(generator_kw=20, generator_hours_a_day=8, **litres) == approx(
        24 * (900 / MONTH_DAYS / 8 - 1.6) / 0.25
    )
    assert daily_kwh(generator_kw=20, **litres) == approx(24 * 0.3 * 20)


@pytest.mark.parametrize(
    ("known", "message"),
    [
        ({}, "Give one of these"),
        ({"kind": "hospitl", "daily_kwh": 5}, "hospital"),
        ({"daily_kwh": -5}, "above 0"),
        ({"diesel_l_a_month": 900}, "generator's size"),
        ({"diesel_l_a_month": 9000, "generator_kw": 5}, "and not 9,000"),
        ({"diesel_l_a_month": 900, "generator_kw": 20, "generator_hours_a_day": 20}, "off for only 16"),
        ({"monthly_bill": 100, "settings": {}}, "hours of grid"),
    ],
)
def test_what_cannot_be_true_is_named(known, message):
    with pytest.raises(InputError, match=message):
        daily_kwh(**known)


def test_the_saving_the_payback_and_the_battery_fund_by_hand():
    free = {f"generator.{key}": 0 for key in ("cost_per_kw", "om_per_hour", "om_per_kwh", "start_cost", "stop_cost")}
    fuel = {
        "generator.fuel_intercept": 0,
        "generator.fuel_slope": 0.3,
        "generator.fuel_price": 2,
        "existing.generator_kw": 10,
    }
    battery = {
        "cost_per_kwh": 200,
        "life_years": 4,
        "replace_by": "calendar",
        "om_fraction": 0,
        "replacement_fraction": 1,
    }
    budget = {"site_cost": 1000, "development_share": 0.1, "logistics_share": 0, "vat": {"battery": 0.2}}
    others = {"institution.kind": "clinic", "converter.cost_per_kw": 0, "funding": budget}
    study = mgcore.funding(
        site(NO_INTEREST | BATTERY | free | fuel | others | {f"battery.{key}": value for key, value in battery.items()})
    )
    saving = 14_600 * (0.3 * 2 - 0.2) + 20 * 0.2  # the first charge is free
    assert study.capital == approx(10_000 + 1000 + 2000 + 1000)
    assert (study.yearly_saving, study.battery_fund_per_year, study.hours_of_power) == approx((saving, 12_000 / 4, 24))
    assert study.payback_years == approx(4 + (14_000 + 12_000 - 4 * saving) / saving)  # after the second battery
    assert study.npv == approx(10 * saving - 14_000 - 2 * 12_000)
    assert sum(row["cost"] for row in study.bill_of_quantities) == approx(study.capital)


def test_the_saving_is_against_the_diesel_that_is_really_bought():
    study = mgcore.funding(project := hospital())
    assert study.costs_as_now["Fuel"][1] == approx(900 * 12 * project.generator.fuel_price)
    assert 8 < study.supplies.as_now.hours_of_power < 24
    assert study.design.generator_kw == 16  # it is kept
    assert study.funded.answer.critical_unmet_fraction <= 0.0005
    assert study.downsides["Fuel is 25 % cheaper"].payback_years > study.payback_years
    assert from_toml(mgcore.to_toml(project)).institution.kind == "hospital"


def test_a_downside_keeps_its_released_name_and_is_shown_in_plain_words():
    study = mgcore.funding(project := hospital())
    shown = dict(
        zip(plain(study)["downsides"], report.downsides(project, study, study.downsides)["Case"][1:], strict=True)
    )
    assert shown["Fuel is 25 % cheaper"] == "Fuel costs 25 % less"
    assert shown["Fuel is 25 % dearer"] == "Fuel costs 25 % more"
    assert shown["The grid is 25 % dearer"] == "Power from the grid costs 25 % more"


def test_with_no_generator_given_the_comparison_is_labelled_as_assumed():
    study = mgcore.funding(new_institution("School", 9.1, 7.4, "school", daily_kwh=30))
    assert study.supplies.grid_alone is None
    assert study.costs_as_now["Equipment"][0] > 0
    assert any("against a new generator" in text and "assumed" in text for text in study.warnings)


def test_a_survey_can_follow():
    fridge = {"user": "Ward", "name": "Fridge", "power_w": 500, "hours": 24, "windows": "0-24"}
    assert np.mean(build_year(with_values(hospital(), {"load.survey": [fridge]})).load_kw) == approx(0.5, rel=0.05)


@pytest.mark.slow
def test_the_proposal_has_no_word_of_a_village():
    text = mgcore.report_html(hospital()).partition("<body")[2].lower()
    assert re.search(r"new batteries need [\d,]+ usd to be set aside each year", text)
    assert [word for word in ("tariff", "poles", "people in", "village", "customer", "grant") if word in text] == []


@pytest.mark.parametrize("study", ["options", "layout", "network"])
def test_a_study_of_a_village_refuses(study):
    with pytest.raises(InputError, match="is for a village"):
        getattr(mgcore, study)(hospital())


def test_the_commands(command, tmp_path):
    place = (
        "--name",
        "H",
        "--latitude",
        9.1,
        "--longitude",
        7.4,
        "--grid-hours",
        8,
        "--out",
        path := tmp_path / "h.toml",
    )
    command.json("new", *place, "--institution", "hospital", "--daily-kwh", 120)
    sized = command.json("size", path, "--hourly", tmp_path / "hours.csv")
    assert sized["demand_kwh"] == approx(120 * 365)
    assert sized["supplies"]["grid_alone"]["hours_of_power"] == approx(8)
    assert "import_kw,export_kw,grid_on" in (tmp_path / "hours.csv").read_text().partition("\n")[0]
    assert command.json("funding", path)["capital"] > sized["capital"]

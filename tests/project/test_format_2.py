import itertools
import tomllib

import pandas as pd
import pytest
from pytest import approx

import mgcore
from mgcore import InputError, with_values
from mgcore.inputs.checks import data_notes, input_warnings
from mgcore.project import from_toml, keys, to_toml
from mgcore.studies.due_diligence import doubts
from mgcore.studies.sizing.dominance import cheaper_and_cleaner
from tests.support import year_csv, zambia

SUN, TEMP, WIND = (f"weather.monthly_{name}" for name in ("ghi_kwh_m2_day", "temp_c", "wind_m_s"))
THERE = {"site.latitude": -13.2, "site.longitude": 31.4, "site.utc_offset_h": 2}


def said(project):
    return " ".join((*input_warnings(project), *data_notes(project)))


def test_a_new_village_inherits_nothing():
    project = mgcore.new_project("Luangwa", -13.2, 31.4, 100)
    assert (project.site.utc_offset_h, project.grid.distance_km, project.network.villages) == (2, None, ())
    assert project.site.elevation_m == approx(580, abs=100)  # the floor of the Luangwa valley
    assert sum(count for _, count in project.load.customers) == 100
    assert (project.finance.real_rate, project.finance.years, project.sizing.weights.preset) == (0.08, 20, "Cheapest")
    assert not project.allows("wind")
    assert not any(name in to_toml(project) for name in ("Timbila", "Lodwar", "TAHMO", "Centre"))
    with pytest.raises(InputError, match="Which villages"):
        mgcore.network(project)
    assert not any("microturbine" in row.label for row in mgcore.compare(project).rows)


def test_format_2_needs_a_place_and_nothing_else():
    with pytest.raises(InputError, match=r"Give site\.latitude"):
        from_toml("format_version = 2")
    with pytest.raises(InputError, match=r"site\.latitude .* from -90 to 90"):
        from_toml("format_version = 2\nsite = {latitude = 95, longitude = 3}")
    survey = "load.survey = [{user = 'a', name = 'b', power_w = 100, hours = 10}]"
    project = from_toml(f"format_version = 2\nsite = {{latitude = -13.2, longitude = 31.4}}\n{survey}")
    assert project.weather.estimate == zambia().weather.estimate
    assert mgcore.simulate(project).demand_kwh == approx(365, rel=0.02)


def test_the_landing_example_is_what_the_form_makes():
    example = mgcore.load_project("village")
    made = mgcore.new_project(example.name, 3.45, 35.83, 200, usual_mix=True)
    assert example == mgcore.with_values(made, {"layout.make_up_buildings": True})


@pytest.mark.slow
def test_every_size_is_searched_in_units_that_can_be_bought():
    project = zambia()
    best = mgcore.size(project)
    axes = {
        "pv_kw": [0.55 * count for count in range(25, 70)],
        "battery_kwh": [5.12 * count for count in range(6, 22)],
        "generator_kw": [0, 4, 8, 12],
        "converter_kw": [4.8, 7.2, 9.6, 12],
    }
    grid = mgcore.evaluate(project, pd.DataFrame(itertools.product(*axes.values()), columns=list(axes)))
    assert best.lcoe == approx(grid.loc[grid["feasible"], "lcoe"].min(), rel=0.003)
    assert all(min(abs(getattr(best.design, key) - size) for size in sizes) < 1e-6 for key, sizes in axes.items())


def test_a_customers_energy_is_editable():
    project = mgcore.new_project("Mill", -13.2, 31.4, 0, settings={"load.customers.mill": 2, "load.daily_kwh.mill": 5})
    assert mgcore.simulate(project).by_year[-1]["demand_kwh"] == approx(2 * 5 * 365 / 0.95)  # with the losses


def test_the_file_says_whose_each_value_is_and_an_edit_in_it_claims_no_source():
    project = zambia({"generator.fuel_price": 1.42})
    text = to_toml(project)
    sources = tomllib.loads(text)["sources"]
    assert sources["generator.fuel_price"] == keys.USER_VALUE
    assert sources["battery.cost_per_kwh"].startswith("ESMAP")
    assert sources["finance.discount_rate"].startswith("assumed")
    assert from_toml(text) == project
    assert keys.source_of(from_toml(text.replace("314.0", "250.0")), "battery.cost_per_kwh") == keys.USER_VALUE


def test_inflation_changes_no_real_cost():
    calm, fast = (
        mgcore.funding(zambia({"finance.inflation_rate": rate, "load.price_elasticity": 0})) for rate in (0.03, 0.15)
    )
    assert (fast.generation_lcoe, fast.cost_reflective_tariff) == (calm.generation_lcoe, calm.cost_reflective_tariff)


def test_a_negative_real_rate_is_warned_of_and_no_saving_is_claimed(command):
    out, err = command.run("size", "lodwar", "--set", "finance.inflation_rate=0.3")
    assert "The real discount rate is −15 %" in err  # 1.1 / 1.3 - 1
    assert "less than with diesel" not in out


@pytest.mark.parametrize(("price", "warned"), [(310, True), (8370, False), (0, False), (90_000, True)])
def test_a_price_ten_times_off_is_warned_of(price, warned):
    project = zambia({"finance.currency": "ZMW", "finance.exchange_rate": 27, "battery.cost_per_kwh": price})
    assert ("“Battery price, installed” is" in said(project)) == warned


def test_estimated_facts_follow_the_site_and_typed_ones_stay():
    moved = with_values(zambia(), {"site.latitude": 27.7, "site.longitude": 85.3})
    fresh = mgcore.new_project("Nepal", 27.7, 85.3, 1)
    assert (moved.site, moved.weather) == (fresh.site, fresh.weather)
    assert moved.site.utc_offset_h == 5.75
    typed = with_values(zambia(), {SUN: [5] * 12, "site.elevation_m": 600})
    moved = with_values(typed, {"site.latitude": 9.0})
    assert (moved.weather.monthly_ghi_kwh_m2_day, moved.site.elevation_m) == ((5,) * 12, 600)
    assert moved.weather.monthly_temp_c != typed.weather.monthly_temp_c
    assert "still that of 13.2° S, 31.4° E" in said(moved)
    assert "still that of" not in said(with_values(moved, {"weather.borrowed": None}))


def test_the_estimate_is_called_rough_while_any_of_it_is_in_use():
    sun = zambia().weather.monthly_ghi_kwh_m2_day
    assert "weather is a rough" in said(zambia({SUN: [5.01] * 11 + [sun[11]]}))
    assert "temperature is a rough" in said(zambia({SUN: [5.01] * 12}))
    assert "rough" not in said(zambia({SUN: [5.01] * 12, TEMP: [30] * 12}))


def test_the_warning_of_borrowed_weather_stays_while_any_borrowed_value_does(timbila):
    moved = with_values(timbila, THERE)
    assert moved.grid.distance_km is None
    own = {SUN: [5.01] * 12, TEMP: [30] * 12, WIND: [1] * 12}
    for key, values in own.items():
        one_left = with_values(moved, own | {key: [*values[:11], keys.value_of(timbila, key)[11]]})
        assert "still that of Timbila" in said(from_toml(to_toml(one_left)))
    assert "still that of" not in said(with_values(moved, own))
    by_hand = to_toml(timbila).replace("latitude = -3.39", "latitude = -13.2").replace("5.19,", "5.0,")
    assert "still that of Timbila" in said(from_toml(by_hand))


def test_a_file_that_names_no_place_is_asked_about_after_a_move(tmp_path):
    (tmp_path / "w.csv").write_text(year_csv(ghi_w_m2=lambda times: 600 * (abs(times.hour - 11.5) < 4), temp_c=25))
    (tmp_path / "p.toml").write_text(to_toml(zambia({"weather.file": "w.csv"})))
    project = mgcore.load_project(tmp_path / "p.toml")
    assert "rough" not in said(project)
    assert "still that of 13.2° S" in said(with_values(project, {"site.latitude": -3}))


def test_new_wind_speeds_are_asked_for_their_height(timbila):
    typed = with_values(timbila, {WIND: [5] * 12})
    unknown = "The height at which the wind speeds were measured was not given"
    assert unknown in said(typed)
    assert unknown not in said(with_values(typed, {"weather.wind_height_m": 10}))
    assert unknown not in said(with_values(timbila, {WIND: [5] * 12, "weather.wind_height_m": 10}))
    assert zambia({WIND: [5] * 12}).allows("wind")


def test_an_upgrade_brings_todays_defaults_and_keeps_what_was_chosen(timbila, command, tmp_path):
    chosen = {"battery.cost_per_kwh": 222, "finance.discount_rate": 0.15, "grid.distance_km": 40}
    moved = mgcore.upgrade(with_values(timbila, THERE | chosen))
    assert (moved.format_version, moved.battery.type, moved.battery.cost_per_kwh) == (3, "lfp", 222)
    assert moved.finance.real_rate == approx(1.15 / 1.057 - 1, abs=1e-6)
    assert (moved.grid.distance_km, moved.network.villages, moved.load.customers) == (40, (), timbila.load.customers)
    assert (moved.load.first_year_share, moved.dispatch, moved.pv.link) == (0.6, zambia().dispatch, zambia().pv.link)
    assert moved.site == zambia().site
    assert moved.weather.monthly_ghi_kwh_m2_day == zambia().weather.monthly_ghi_kwh_m2_day
    assert from_toml(to_toml(moved)) == moved == mgcore.upgrade(moved)
    lodwar = mgcore.upgrade(mgcore.load_project("lodwar"))
    assert (lodwar.pv.cost_per_kw, len(lodwar.network.villages), lodwar.finance.real_rate) == (2500, 3, 0.1)
    changes = command.json("upgrade", "timbila", "--out", tmp_path / "t.toml")["changes"]
    assert {"key": "finance.years", "input": "Project life", "before": "25 years", "now": "20 years"} in changes
    assert command.json("size", "timbila", "--upgrade")["npc"] == command.json("size", tmp_path / "t.toml")["npc"]


def test_a_design_that_is_beaten_on_cost_and_emissions_is_told_so(timbila, command):
    chosen = mgcore.size(timbila)
    rival = cheaper_and_cleaner(timbila, chosen)
    again = mgcore.simulate(with_values(timbila, rival.design.as_settings()))
    assert again.feasible and again.lcoe < chosen.lcoe and again.co2_kg <= chosen.co2_kg
    warning = command.json("size", "timbila")["warnings"][0]
    assert "Another design costs less" in warning and "Its CO₂ emissions are about the same" in warning
    assert command.json("size", "village")["beaten_by"] is None


def test_the_doubts_are_the_assumed_values_with_their_effect():
    project = zambia()
    money = mgcore.funding(project)
    found = {doubt.key: doubt for doubt in doubts(project, money.design, False)}
    assert next(iter(found)) == "load.scale"
    assert "battery.cost_per_kwh" not in found  # it has a source
    assert found["funding.staff_per_year"].grant_change == approx(0.25 * 2400 * (1 - 1.08**-20) / 0.08)
    given = with_values(project, {"funding.staff_per_year": 3000})
    assert "funding.staff_per_year" not in [doubt.key for doubt in doubts(given, money.design, True)]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--latitude 1 --homes 5", "Give the place once"),
        ("--latitude 91 --longitude 3 --homes 5", "from -90 to 90"),
        ("--latitude nan --longitude 3 --homes 5", "from -90 to 90"),
        ("--place 9,8 --homes -5", "number of homes"),
        ("--place 9,8 --homes 0", "no customers"),
        ("--place 9,8 --homes 5 --currency shells", "no exchange rate for shells"),
    ],
)
def test_the_command_explains_bad_input_and_writes_nothing(flags, message, tmp_path, capsys):
    from mgcore.cli import main

    assert main(["new", "--name", "A", "--out", str(tmp_path / "a.toml"), *flags.split()]) == 2
    assert message in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []

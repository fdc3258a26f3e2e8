import pytest

import mgcore
from mgcore import with_values
from tests.support import zambia


def test_a_stranger_lands_on_the_whole_project_and_its_doubts(stranger):
    money = mgcore.funding(mgcore.load_project("village"))
    assert stranger.metric("Grant needed").value == f"{round(money.grant_needed, -3):,.0f}"
    assert "Sunlight: a rough estimate" in stranger.wait().text
    assert " 0.38 to 0.85 " in stranger.text
    assert "Poles and wires: 150" in stranger.text
    assert "Poles and wires: " not in stranger.enter("funding.distribution_per_connection", 250.0).text


def test_the_form_names_what_is_missing_and_keeps_what_was_typed(stranger):
    design = "Design with a rough offline estimate"
    assert "The place is empty" in stranger.open("new_village").click(design).text
    assert "in the open sea" in stranger.enter("new:place", "-13.2, -31.4").text
    assert "Give the number of homes" in stranger.enter("new:place", "-13.2, 31.4").click(design).text
    stranger.enter("new:homes", 100).enter("new:household_high", 120)
    assert "add up to 120" in stranger.click(design).text
    stranger.enter("new:household_high", 20).enter("new:kwh:household_low", 0.2).enter("new:diesel", 33.0).click(design)
    made = stranger.project
    assert (made.load.customers.household_high, made.load.customers.household_low) == (20, 80)
    assert (made.finance.currency, made.generator.fuel_price, made.load.daily_kwh.household_low) == ("ZMW", 33, 0.2)


@pytest.mark.slow
def test_a_town_is_found_by_name_and_rivals_wait_for_a_choice(stranger):
    design = "Design with a rough offline estimate"
    stranger.open("new_village").enter("new:homes", 80).enter("new:place", "Kasama")
    assert [option.partition(":")[0] for option in stranger.app.radio[0].options] == [
        "Kasama, Northern Province, Zambia",
        "Kasama, Ibaraki, Japan",
    ]
    assert "Choose one of the places" in stranger.click(design).text
    assert "Diesel price (JPY per litre)" in [
        box.label for box in stranger.enter("new:match:Kasama", 1).app.number_input
    ]
    text = stranger.enter("new:place", "Kasama, Zambie").text
    assert "position of the town Kasama, Northern Province, Zambia (GeoNames, CC BY 4.0)" in text
    assert "20.1 ZMW for one US dollar (HM Revenue & Customs, November 2026)" in text
    assert "The coordinates are approximate" in stranger.click(design).text
    assert (stranger.project.site.latitude, stranger.project.finance.currency) == (-10.213, "ZMW")
    assert "November 2026" in stranger.open("assumptions").text
    stranger.open("site_and_load").click("These coordinates are right for the village")
    assert "The coordinates are approximate" not in stranger.text


def test_the_form_says_when_an_address_has_only_a_view(stranger):
    assert "has no pin" in stranger.open("new_village").enter("new:place", "google.com/maps/@-13.2,31.4,9z").text


@pytest.mark.slow
def test_the_form_doubts_an_official_rate_and_asks_for_one_that_it_lacks(stranger):
    assert "may be far from the market" in stranger.open("new_village").enter("new:place", "Nyala, Sudan").text
    assert "Give how many SSP buy one US dollar" in stranger.enter("new:place", "Yambio, South Sudan").text
    assert "Give how many SSP" not in stranger.enter("new:rate", 4500.0).text


@pytest.mark.slow
def test_converting_to_the_same_currency_keeps_the_users_rate(stranger):
    stranger.load(zambia({"finance.currency": "ZMW", "finance.exchange_rate": 27})).open("assumptions")
    assert "in ZMW already" in stranger.enter("to-currency", "zmw").click("Convert every amount").text
    assert stranger.project.finance.exchange_rate == 27


@pytest.mark.slow
def test_a_new_currency_converts_everything_and_can_be_undone(visitor):
    before = visitor.enter("what-if:battery.cost_per_kwh", 310.0).project
    visitor.open("assumptions").enter("to-currency", "zmw").enter("to-rate", 27.0).click("Convert every amount")
    assert visitor.project.battery.cost_per_kwh == 8370
    assert "1 USD is 27 ZMW" in visitor.text
    assert visitor.click("Undo").project == before
    assert "no exchange rate for Shells" in visitor.enter("to-currency", "Shells").click("Convert every amount").text


@pytest.mark.slow
def test_moving_an_example_asks_about_its_weather(visitor):
    visitor.open("site_and_load").enter("site.latitude", -13.2).enter("site.longitude", 31.4)
    assert "still that of Timbila" in visitor.text
    visitor.click("Use a rough estimate")
    assert "still that of" not in visitor.text
    assert visitor.project.weather.monthly_ghi_kwh_m2_day == zambia().weather.monthly_ghi_kwh_m2_day
    assert "rough offline estimate" in visitor.open("funding").text


@pytest.mark.slow
def test_the_pages_ask_for_what_nobody_gave(stranger):
    assert "The distance to the grid is not given" in stranger.open("breakeven").text
    assert "At 30 km from the grid" in stranger.enter("grid.distance_km", 30.0).text
    assert "Are there other villages nearby?" in stranger.open("network").text
    assert (
        "It is best to link Centre"
        in stranger.click("Or open an example from a research paper: three villages near Lodwar").text
    )


@pytest.mark.slow
def test_a_beaten_design_offers_the_better_one(visitor, timbila):
    assert "Another design costs less" in visitor.text
    visitor.click("Use that design").open("sizing")
    assert float(visitor.metric("Cost of generation").value) < round(mgcore.size(timbila).lcoe, 3)
    visitor.open("overview").load(with_values(timbila, {"sizing.weights": {"cost": 1}}))
    assert "Another design costs less" not in visitor.text


@pytest.mark.slow
def test_one_click_moves_to_todays_rules_and_one_goes_back(visitor, timbila):
    assert visitor.click("Update the defaults").project == mgcore.upgrade(timbila)
    assert visitor.click("Back to the previous project").project == timbila


@pytest.mark.slow
def test_sizing_shows_the_life_and_any_years_hours(stranger):
    stranger.load(zambia({"design": {"pv_kw": 20, "battery_kwh": 50, "generator_kw": 2}}))
    text, worst = stranger.open("sizing").text, mgcore.simulate(stranger.project).hourly_year
    assert f"The worst year is year {worst}," in text
    assert "The battery is replaced in year" in text
    assert "Settings for the battery inverter" in text
    assert "In year 5 the generator runs" in stranger.enter("year", 5).text
    assert " of year 7, " in stranger.open("dispatch").enter("day_ahead.year", 7).text


@pytest.mark.slow
def test_losses_and_existing_equipment_reach_the_design(stranger):
    before = stranger.open("sizing").metric("Capital cost").value
    assert stranger.open("site_and_load").enter("funding.distribution_losses", 20.0).open("sizing")
    assert stranger.metric("Capital cost").value == f"{round(mgcore.size(stranger.project).capital, -2):,.0f}" != before
    assert "The payback period is" in stranger.open("assumptions").enter("existing.generator_kw", 16.0).text

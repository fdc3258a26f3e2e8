import pytest

import mgcore
from mgcore import words
from tests.support import quick, steady, zambia


@pytest.mark.slow
def test_the_growth_plan_opens_on_its_answer_and_goes_out_of_date(visitor):
    assert "after year 5" in visitor.open("growth").text
    assert "The study covers 10 years, but the project's life in years is" in visitor.text
    assert "out of date" in visitor.enter("plan.upgrade_years", [3]).text
    assert "after year 5" in visitor.text
    assert "after year 3" in visitor.click("Make the plan").text
    assert "comes too late" in visitor.enter("plan.years", 2).text


@pytest.mark.slow
def test_the_generators_page(visitor):
    assert "With this choice, the lifetime cost (NPC) of the project's design" in visitor.open("gensets").text
    assert "if the cost of pollution is included" in visitor.text
    assert "not a design to buy" in visitor.tab("genset", "The research paper's eight configurations").text
    too_much = steady(5000, {"gensets.listed": True, "design.generator_kw": 9})
    visitor.load(too_much).click("Choose the generators")
    assert "cannot meet the project's limits with any of the generators on offer" in visitor.text


def test_the_network_page_follows_its_inputs_and_draws_the_map(visitor):
    visitor.click("Lodwar, Kenya: three villages (example)").open("network")
    assert "It is best to link Centre, East and West with" in visitor.text
    assert "The demand can grow by" in visitor.text
    assert "nothing to gain: Centre keeps" not in visitor.text
    assert "It is best to build a separate plant in each village" in visitor.enter("network.distance_km", 3.0).text
    assert "Saving from linking all the villages" in visitor.tab("network", "Distance and cable size").text


@pytest.mark.slow
def test_an_adopted_result_is_funded_and_reported_and_the_other_pages_say_so(visitor):
    visitor.click("Lodwar, Kenya: three villages (example)").open("network").click("Use this design")
    assert "3 villages, with a plant in Centre and 0.8 km of cable" in visitor.open("funding").text
    assert "The report is ready for this design: 3 villages" in visitor.open("report").text
    assert "The design is from “Linked villages”: 3 villages" in visitor.open("overview").text
    money = mgcore.funding(visitor.project)
    assert visitor.metric("Whole project").value == words.rounded(money.capital)
    assert visitor.metric("Solar PV").value == words.amount(money.design.pv_kw, "kW")
    assert "uses the design from “Linked villages”" in visitor.open("sizing").text
    assert "3 villages" not in visitor.click("Fund the design from Sizing instead").open("funding").text


@pytest.mark.slow
def test_the_user_picks_the_future_that_is_funded(visitor):
    visitor.load(quick(zambia())).open("growth").click("Use this design")
    assert "in the scenario “As planned”" in visitor.open("funding").text
    assert "in the scenario “High”" in visitor.enter("funding.future", "High").text


@pytest.mark.slow
def test_the_dashboard_opens_on_the_design_that_commands_take(visitor):
    project = zambia({"design": {"pv_kw": 7, "battery_kwh": 30, "generator_kw": 12}})
    assert f"Your design has {mgcore.funding(project).design.describe()}" in visitor.load(project).open("sizing").text

import pytest

import mgcore
from mgcore import words


@pytest.mark.slow
def test_a_technology_is_adopted_with_its_products(visitor):
    assert "Solar PV + Li-ion + Diesel engine wins" in visitor.open("technology").text
    visitor.enter("compare.batteries", ["lead-acid"]).enter("compare.systems", ["pv+battery"])
    (row,) = mgcore.compare(visitor.project).rows
    assert "This is now" not in visitor.text
    visitor.click("Use this design").open("overview")
    assert visitor.project.battery.type == "lead-acid"
    assert f"Your design has {row.result.design.describe()}." in visitor.text
    assert visitor.open("sizing").metric("Cost of generation").value == words.number(row.result.lcoe)
    assert "a generator of 16.7 kW" in visitor.open("overview").click("Show the best design instead").text


@pytest.mark.slow
def test_a_product_of_ones_own_joins_the_comparison(visitor):
    visitor.open("assumptions").app.get_by_key("new-name:battery").set_value("Cheap *LFP*")
    visitor.app.get_by_key("add:battery").click()
    visitor.run().enter("battery.cost_per_kwh", 100.0).enter("battery.type", "li-ion")
    assert visitor.project.battery.cost_per_kwh == 300
    assert "Solar PV + Cheap *LFP*" in visitor.open("technology").text.split(" wins")[0]


@pytest.mark.slow
def test_the_pareto_marks_show_their_designs(visitor):
    assert "per tonne." in visitor.open("pareto").text
    assert "CO₂ emissions 0 t/year" in visitor.enter("pareto:mark", "cleanest").text
    assert "must be a list of 2 to 5" in visitor.enter("pareto.objectives", ["cost"]).text
    assert "There is no trade-off" in visitor.enter("pareto.objectives", ["cost", "unmet"]).text


@pytest.mark.slow
def test_a_sweeps_design_is_adopted_with_its_input(visitor):
    visitor.open("sensitivity").enter("sweep:key", "design.generator_kw")
    assert "As “Generator size” goes from 0 kW to 20 kW" in visitor.text
    next(box for box in visitor.app.selectbox if box.label.startswith("Show the design for")).set_value(2)
    assert "a generator of 4 kW" in visitor.run().click("Use this design").open("overview").text


@pytest.mark.slow
def test_the_map_waits_for_its_button_and_says_when_it_is_out_of_date(visitor):
    visitor.open("sensitivity").tab("sensitivity", "Two inputs").enter("map:count", 2)
    assert "wins in" not in visitor.text
    assert "of the 4 cases" in visitor.click("Draw the map").text
    next(radio for radio in visitor.app.radio if radio.label == "Colour by").set_value(False)  # the cost of generation
    assert "out of date" not in visitor.run().text
    assert "out of date" in visitor.enter("map:count", 3).text


def test_break_even_follows_its_inputs(visitor):
    assert "At 111 km from the grid, the mini-grid is cheaper" in visitor.open("breakeven").text
    assert "extending the grid is cheaper" in visitor.enter("grid.distance_km", 0.1).text
    assert "The mini-grid is cheaper at any distance" in visitor.enter("grid.price_per_kwh", 0.5).text


@pytest.mark.slow
def test_a_compared_solver_can_drive_the_sizing(visitor):
    visitor.open("sizing").enter("solvers.names", ["bee-colony"]).enter("solvers.budget", 200)
    assert "“Bee colony” finds the best designs" in visitor.click("Compare the methods").text
    assert visitor.click("Size with this method from now on: Bee colony").project.sizing.solver == "bee-colony"
    assert "out of date" not in visitor.text

import pytest
from pytest import approx

from tests.support import year_csv


def test_customers_meters_are_added_up_and_scaled(visitor):
    visitor.open("site_and_load").enter("load.source", "file")
    visitor.upload("Demand file", ("meters.csv", year_csv(a_kw=1, b_kw=3).encode()))
    visitor.app.checkbox(key="answer:load:column:all").check()
    visitor.run().click("Read the file").enter("load.planned_customers", 10)
    assert sum(visitor.project.load.series.load_kw) == approx(4 * 8760)
    assert "480 kWh per day" in visitor.text.replace("\xa0", " ")


@pytest.mark.slow
def test_the_months_of_a_season_are_picked(visitor):
    table = "Hour,Dry season (kW),Wet season (kW)\n" + "".join(f"{hour},2,1\n" for hour in range(24))
    visitor.open("site_and_load").enter("load.source", "file").upload("Demand file", ("s.csv", table.encode()))
    visitor.app.multiselect(key="answer:load:seasons:Dry season (kW)").set_value(["Jan"])
    visitor.run().click("Read the file")
    assert sum(visitor.project.load.series.load_kw) == approx(8760 + 744)

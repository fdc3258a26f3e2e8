"""Sizing's tabs on bad years and breakdowns, and several files of weather on the page."""

import pytest

from tests.studies.test_weather_years import made_up_year
from tests.support import zambia


@pytest.mark.slow
def test_a_remedy_is_adopted_with_one_click_and_reaches_the_budget(visitor):
    visitor.load(zambia({"generator.enabled": False})).open("sizing").tab("sizing", "Breakdowns")
    assert "Weakest components: battery and battery inverter." in visitor.text
    before = visitor.metric("Expected uptime").value
    visitor.app.button(key="remedy:spare_converter").click()
    assert visitor.run().project.reliability.spares == ("converter",)
    assert visitor.metric("Expected uptime").value > before
    tables = [table.value for table in visitor.open("funding").app.dataframe]
    assert any("Spare battery inverter" in table.iloc[:, 0].tolist() for table in tables)


@pytest.mark.slow
def test_several_files_are_given_together_and_each_year_is_shown(visitor):
    visitor.load(zambia()).open("site_and_load").enter("weather.source", "file").enter("several:weather", True)
    visitor.upload("Weather files", *((f"{year}.csv", made_up_year(year, year - 1300)) for year in (2018, 2019)))
    assert "In use: 2018.csv and 1 more file" in visitor.text
    assert "2 years are too few to estimate P90" in visitor.open("sizing").tab("sizing", "Bad years").text
    assert ["2018", "2019"] in [table.value.iloc[:, 0].tolist() for table in visitor.app.dataframe]

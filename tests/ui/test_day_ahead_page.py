import datetime as dt


def test_the_day_its_rules_and_a_forecast_steer_the_schedule(visitor):
    assert "the best schedule runs the generator" in visitor.open("dispatch").text
    assert "On 9 Feb" in visitor.enter("day_ahead.day", dt.date(2018, 2, 9)).text
    dark = "hour,pv_kw,load_kw\n" + "".join(f"{hour},0,30\n" for hour in range(24))
    visitor.upload("forecast", ("tomorrow.csv", dark.encode()))
    assert "These values come from your forecast: demand and output of all the PV" in visitor.text
    assert "No schedule keeps the unmet demand within 0 kWh" in visitor.enter("day_ahead.max_unmet", 0.0).text
    assert "of unmet demand, " in visitor.text
    assert "of unmet demand, " not in visitor.click("Remove the forecast").text


def test_the_slow_studies_run_on_request_and_go_out_of_date(visitor):
    visitor.open("dispatch").enter("day_ahead.day", dt.date(2018, 2, 9)).enter("day_ahead.replan_h", 24)
    assert "The hardest case is" in visitor.click("Run the stress cases").text
    assert "With load following, the week that starts on 9 Feb" in visitor.click("Run the week").text
    assert "Planning with imperfect forecasts" in visitor.text
    assert "out of date" in visitor.enter("day_ahead.min_run_h", 2).text

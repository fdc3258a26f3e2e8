import datetime as dt


def test_the_day_its_rules_and_a_forecast_steer_the_schedule(visitor):
    assert "run the generator" in visitor.open("dispatch").text
    assert "On 9 Feb" in visitor.enter("day_ahead.day", dt.date(2018, 2, 9)).text
    dark = "hour,pv_kw,load_kw\n" + "".join(f"{hour},0,30\n" for hour in range(24))
    visitor.upload("forecast", ("tomorrow.csv", dark.encode()))
    assert "From your forecast: demand and output of all the PV" in visitor.text
    assert "No schedule keeps unmet demand within 0 kWh" in visitor.enter("day_ahead.max_unmet", 0.0).text
    assert "sheds" not in visitor.click("Remove the forecast").text


def test_the_slow_studies_run_on_request_and_go_out_of_date(visitor):
    visitor.open("dispatch").enter("day_ahead.day", dt.date(2018, 2, 9)).enter("day_ahead.replan_h", 24)
    assert "The hardest case is" in visitor.click("Run the stress cases").text
    assert "with load following. Planning on" in visitor.click("Run the week").text
    assert "out of date" in visitor.enter("day_ahead.min_run_h", 2).text

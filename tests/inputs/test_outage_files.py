"""Logs of a weak grid, in the forms that people keep."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from mgcore import InputError, inspect_file
from mgcore.project.reading import ReadOptions
from mgcore.readers.tables.asking import AmbiguousError
from mgcore.readers.tables.series import read_file_as
from tests.support import shared

DAYS = pd.date_range("2024-03-13", periods=21)
TIMES = pd.date_range("2024-03-13", periods=21 * 144, freq="10min")
IS_CUT = (TIMES.hour >= 18) & (TIMES.hour * 60 + TIMES.minute < 20 * 60 + 30)
A_DAY = [1] * 18 + [0, 0, 0.5] + [1] * 3


def read(text, **options):
    return read_file_as("utility", "log.csv", text.encode(), options=ReadOptions(**options))


def daily(heading, *rows):
    return "\n".join([heading, *(day.strftime(row) for day in DAYS for row in rows)]) + "\n"


def series(heading, on, off, kept=slice(None)):
    return pd.DataFrame({"time": TIMES, heading: np.where(IS_CUT, off, on)})[kept].to_csv(index=False)


FORMS = {
    "start and end": daily("start,end", "%Y-%m-%d 18:00,%Y-%m-%d 20:30"),
    "a logbook": daily("Clinic's logbook\nDate,Power off,Power restored,Remarks", "%d/%m/%Y,6:00 pm,8:30 pm,storm"),
    "off and on": daily("Date,Time off,Time on", "%d %b %Y,18:00,20:30") + "Total,,52.5 hours\n",
    "French": daily("Date;Début;Fin", "%d/%m/%Y;18h00;20h30"),
    "hours": daily("Outage start,Duration (h)", "%Y-%m-%d 18:00,2.5"),
    "minutes": daily("Date,Start,Duration (min)", "%Y-%m-%d,18:00,150"),
    "a length as a clock": daily("Start,Duration", "%Y-%m-%d 18:00,2:30"),
    "a spreadsheet's days": "start,end\n" + "".join(f"{day}.75,{day}.8541667\n" for day in range(45364, 45385)),
    "spells of power": daily("Date,Power on,Power off", "%Y-%m-%d,00:00,18:00", ",20:30,24:00"),
    "events": daily("time,event", "%Y-%m-%d 18:00,Power OFF", "%Y-%m-%d 20:30,Power ON"),
    "ones and zeros": series("grid", 1, 0),
    "ones for cuts": series("outage", 0, 1),
    "words": series("status", "on", "off"),
    "yes and no": series("grid available", "yes", "no"),
    "voltage": series("Voltage (V)", 228.5, 95),
    "a logger that stops in a cut": series("voltage", 231, 0, ~IS_CUT),
}


@pytest.mark.parametrize("text", FORMS.values(), ids=FORMS)
def test_three_weeks_in_any_form_fill_the_year_and_say_so(text):
    reading = read(text)
    assert reading.values["series"]["share_on"] == approx(A_DAY * 365)
    assert reading.figures == approx({"hours_a_day": 21.5, "cuts_a_year": 365})
    assert any("covers only 21 days" in note for note in reading.warnings)


def test_a_real_year_of_load_shedding():
    figures = inspect_file(shared("data/supply/load_shedding_2023.csv"), "outages").figures
    assert figures == approx({"hours_a_day": (8760 - 1993.5) / 365, "cuts_a_year": 766})


def test_overlapping_cuts_count_once():
    reading = read(daily("start,end", "%Y-%m-%d 19:00,%Y-%m-%d 20:30", "%Y-%m-%d 18:00,%Y-%m-%d 20:00"))
    assert reading.figures == approx({"hours_a_day": 21.5, "cuts_a_year": 365})
    assert any("overlap" in note and "21" in note for note in reading.warnings)


def test_times_under_one_date_may_pass_midnight():
    reading = read(daily("date,from,to", "%Y-%m-%d,23:00,01:00"))
    assert reading.values["series"]["share_on"] == approx(([0] + [1] * 22 + [0]) * 365)
    assert any("pass midnight: 21" in note for note in reading.warnings)


def test_a_log_keeps_its_place_in_the_calendar_and_a_long_one_gives_its_last_year():
    text = "start,end\n2021-06-01 10:00,2021-06-01 11:00\n"
    text += "2022-02-03 05:00,2022-02-03 06:00\n2022-12-31 22:00,2022-12-31 23:00\n"
    assert np.flatnonzero(np.equal(read(text).values["series"]["share_on"], 0)).tolist() == [33 * 24 + 5, 8758]
    assert read(text, year=2021).values["series"]["share_on"][151 * 24 + 10] == 0


def test_a_long_gap_in_a_series_is_asked_about():
    text = series("grid", 1, 0, (TIMES.day < 20) | (TIMES.day > 23))
    with pytest.raises(AmbiguousError, match="no readings for 96 hours"):
        read(text)
    assert read(text, gaps="fill").figures["hours_a_day"] == approx(21.5)
    assert read(text, gaps="zero").figures["hours_a_day"] == approx(21.5 * 17 / 21)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FORMS["start and end"].replace("03-15 20:30", "03-15 17:30"), "Line 4 ends before it starts"),
        (FORMS["start and end"].replace("2024-03-15 20:30", ""), 'Line 4 has nothing under "end"'),
        (FORMS["start and end"].replace("2024-03-15 20:30", "later"), "Line 4.* not a date and time"),
        (FORMS["start and end"].replace("2024-03-15 20:30", "2124-03-15 20:30"), "span 100 years"),
        (daily("start,duration", "%Y-%m-%d 18:00,2"), 'What is the unit of "duration"'),
        (daily("date,hours of grid", "%Y-%m-%d,8"), "hours per day with grid power"),
        ("start,end\n18:00,20:00\n06:00,07:00\n", "no column has their dates"),
        (series("grid", 5, 0), "values above 1"),
        (series("status", "on", "maybe"), '"maybe". Write "on" or "off"'),
    ],
    ids=range(9),
)
def test_a_fault_is_named(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_log_of_two_days_is_refused():
    assert "only 2 of the 7 days" in read("\n".join(FORMS["start and end"].splitlines()[:3])).refusal

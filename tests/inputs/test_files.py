import csv
import io
import re
import zipfile

import numpy as np
import pandas as pd
import pvlib
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import mgcore
from mgcore.hours import by_day
from mgcore.inputs.checks import input_warnings
from mgcore.inputs.weather import hourly_weather
from mgcore.inputs.year import build_year
from mgcore.models.sun import daylight_centre_h
from mgcore.project.reading import ReadOptions
from mgcore.readers.opening import open_uploads
from mgcore.readers.tables.asking import AmbiguousError
from mgcore.readers.tables.series import changes_for, read_file_as
from tests.support import project_with, year_csv

LOAD_KW = 1000.25 + np.arange(8760) / 2
CLEAN = year_csv(load_kw=LOAD_KW)


def with_file(table, content, site=None, **options):
    project = project_with(site or {})
    data = content.encode() if isinstance(content, str) else content
    reading = read_file_as(table, "site.csv", data, project.site, ReadOptions(**options))
    return mgcore.with_values(project, changes_for(project, table, "site.csv", reading))


def load_from(content, site=None, **options):
    return build_year(with_file("load", content, site, **options)).load_kw


def note_on(content, **options):
    return with_file("load", content, **options).load.series.note


def log(start, end, step, value=1.0, heading="load_kw", pattern="%Y-%m-%d %H:%M"):
    times = pd.date_range(start, end, freq=step, inclusive="left")
    values = value(times) if callable(value) else value
    return pd.DataFrame({"time": times.strftime(pattern), heading: values}).to_csv(index=False)


def workbook(**sheets):
    buffer = io.BytesIO()
    with pd.ExcelWriter(buffer, engine="openpyxl") as book:
        for name, text in sheets.items():
            pd.read_csv(io.StringIO(text), parse_dates=["time"]).to_excel(
                book, sheet_name=name, index=False, startrow=2
            )
    return buffer.getvalue()


def dated(pattern):
    table = pd.read_csv(io.StringIO(CLEAN), parse_dates=["time"])
    return table.to_csv(index=False, date_format=pattern)


WAYS_OF_SAVING = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "code page and title": f"Données, année 2018\n\n{CLEAN}".encode("cp1252"),
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "decimal commas": "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
    "tabs": CLEAN.replace(",", "\t"),
    "thousands": re.sub(r",(\d)(\d{3}\.\d+)", r',"\1,\2"', CLEAN),
    "units, blank rows and footer": CLEAN.replace("load_kw\n", "Load (kW)\n-,kW\n\n") + ",\nTotal,5\n",
    "trailing commas": CLEAN.replace("\n", ",,\n"),
    "day first": dated("%d/%m/%Y %H:%M"),
    "month first": dated("%m/%d/%Y %I:%M %p"),
    "two-digit years": dated("%d.%m.%y %H:%M:%S"),
    "month names": dated("%a %d-%b-%Y %I %p"),
    "no time at midnight": CLEAN.replace(" 00:00", ""),
    "date and time apart": dated("%d/%m/%Y %H:%M").replace(" ", ",").replace("time", "Date,Time"),
    "date in parts": dated("%Y %m %d %H").replace(" ", ",").replace("time", "YEAR,MONTH,DAY,HOUR"),
    "spreadsheet day numbers": "time,load_kw\n"
    + "".join(f"{43101 + h / 24:.6f},{kw}\n" for h, kw in enumerate(LOAD_KW)),
    "capitals": CLEAN.upper(),
    "spaces": CLEAN.replace(",", "   "),
    "units in the cells": re.sub(r"(\d)\n", r"\1 kW\n", CLEAN),
    "points for thousands": re.sub(r",(\d)(\d{3})\.", r";\1.\2,", CLEAN).replace("time,", "time;"),
    "bare values": "Load (kW)\n" + "\n".join(map(str, LOAD_KW)),
    "bare values with decimal commas": "kW\n" + "\n".join(map(str, LOAD_KW)).replace(".", ","),
    "workbook": workbook(Demand=CLEAN),
    "newest first": "\n".join([CLEAN.splitlines()[0], *CLEAN.splitlines()[:0:-1]]),
}


@pytest.mark.parametrize("way", WAYS_OF_SAVING)
def test_every_way_of_saving_reads_the_same(way):
    assert (load_from(WAYS_OF_SAVING[way]) == LOAD_KW).all()


@pytest.mark.slow
@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(
    st.integers(0, 1000),
    st.sampled_from(
        [(",", ".", ""), (",", ".", ","), (";", ",", "."), (";", ",", " "), ("\t", ",", ""), ("|", ".", "'")]
    ),
    st.sampled_from(["%Y-%m-%dT%H:%M:%S", "%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M %p", "%d.%m.%y %H:%M", "%b %d, %Y %H:%M"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sets(st.sampled_from(["sep", "title", "units", "blanks", "footer", "trailing", "capitals"])),
)
def test_a_table_saved_in_any_mix_of_ways_reads_back(seed, marks, pattern, encoding, newline, habits):
    (delimiter, decimal, thousands), spare = marks, ["", ""] * ("trailing" in habits)
    values = np.random.default_rng(seed).uniform(0, 3000, 14 * 24).round(2)
    times = pd.date_range("2018-01-01", periods=len(values), freq="h").strftime(pattern)
    rows = [["Zählerstände, Dorf 2018"], []] * ("title" in habits)
    rows += [["Time", "Load"], ["", "kW"]] if "units" in habits else [["Time", "Load (kW)"]]
    for at, (time, value) in enumerate(zip(times, values, strict=True)):
        rows += [[time, f"{value:,.2f}".translate({44: thousands, 46: decimal})]] + [[]] * (
            "blanks" in habits and at % 50 == 0
        )
    rows += [[], ["Total", "12"], ["Exported by meter 7"]] * ("footer" in habits)
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=newline).writerows(row + spare for row in rows)
    saved = f"sep={delimiter}{newline}" * ("sep" in habits) + text.getvalue()
    assert (
        load_from((saved.upper() if "capitals" in habits else saved).encode(encoding))[: len(values)] == values
    ).all()


@pytest.mark.parametrize(
    ("step", "heading", "value"),
    [
        ("1min", "Power (W)", 6000),
        ("7min", "P [MW]", 0.006),
        ("15min", "Energy (kWh)", 1.5),
        ("30min", "load_Wh", 3000),
    ],
)
def test_steps_and_units(step, heading, value):
    assert load_from(log("2023-03-01", "2023-03-29", step, value, heading)) == approx(6)


def test_a_running_total_is_differenced():
    content = log("2023-03-01", "2023-03-04", "15min", lambda times: 500 + 1.5 * np.arange(len(times)), "Energy (kWh)")
    assert load_from(content) == approx(6)
    assert "running total" in note_on(content)


@pytest.mark.parametrize("hours", [24, 8760, 8784])
def test_bare_values(hours):
    content = "\n".join(str(1 + hour % 24) for hour in range(hours))
    assert (by_day(load_from(content)) == np.arange(1, 25)).all()
    assert "Assumed: kW" in note_on(content)


def test_the_peak_within_the_hour_is_kept():
    series = with_file("load", log("2023-03-01", "2023-03-03", "5min", lambda t: 1 + 12 * (t.minute == 5))).load.series
    assert (max(series.load_kw), series.peak_kw) == approx((2, 13))
    assert "only 2 of the year's days" in series.note


def test_gaps_and_repeats_are_repaired_and_reported():
    lines = CLEAN.splitlines(keepends=True)
    content = "".join([*lines[:3], *lines[5:100], lines[99], *lines[100:2000], *lines[2048:]]).replace("1010.25", "NaN")
    load = load_from(content)
    assert load[:1990] == approx(LOAD_KW[:1990])  # a straight line, so filling from neighbours is exact
    assert load[1999] == LOAD_KW[1999 - 24]
    for repair in ("neighbours: 3", "nearby days: 48", "averaged: 1, the first in line 99"):
        assert repair in note_on(content)


@pytest.mark.parametrize(("zone", "offset_h"), [("Europe/Berlin", 1), ("Australia/Sydney", 10)])
@pytest.mark.parametrize("pattern", ["%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M%z"])
def test_daylight_saving_is_undone(zone, offset_h, pattern):
    standard = pd.date_range("2023-01-01", periods=8760, freq="h", tz=f"Etc/GMT-{offset_h}")
    table = pd.DataFrame({"time": standard.tz_convert(zone).strftime(pattern), "load_kw": LOAD_KW})
    assert (load_from(table.to_csv(index=False), {"site.utc_offset_h": offset_h}) == LOAD_KW).all()


def test_the_year_of_a_longer_file_is_chosen():
    content = log("2021-01-01", "2023-02-01", "h", lambda times: times.year - 2020)
    assert set(load_from(content, year=2021)) == {1}
    assert set(load_from(content)) == {2}
    assert "Assumed: 2022. Change it with --year" in note_on(content)


def test_columns_for_years_are_not_summed():
    content = ";1;2;3\n" + "".join(f"{hour};1000,5;2000,5;3000,5\n" for hour in range(1, 8761))
    assert load_from(content) == approx(1.0005)
    assert load_from(content, year=3) == approx(3.0005)


AMBIGUOUS = {
    "unit": (year_csv(value=4000), "W", 4),
    "column": (year_csv(north_kw=1, south_kw=2), "south_kw", 2),
    "decimal": (year_csv(load_kw="1,234"), "point", 1234),
    "step_min": ("load_kw\n" + "3\n" * 200, 15, 3),
    "sheet": (workbook(A=log("2023-03-01", "2023-03-02", "h", 1), B=log("2023-03-01", "2023-03-02", "h", 2)), "B", 2),
}


@pytest.mark.parametrize("option", AMBIGUOUS)
def test_an_ambiguous_file_names_the_flag_that_settles_it(option):
    content, answer, load_kw = AMBIGUOUS[option]
    with pytest.raises(AmbiguousError, match=f"--{option.replace('_', '-')} "):
        load_from(content)
    assert load_from(content, **{option: answer}) == approx(load_kw)


def test_the_order_of_day_and_month_is_never_guessed_silently():
    content = log("2023-02-01", "2023-02-10", "h", pattern="%d/%m/%Y %H:%M")
    assert "Assumed: day-first. Change it with --date-order" in note_on(content)
    with pytest.raises(AmbiguousError):
        read_file_as("load", "site.csv", content.encode(), always_ask=True)


def packed(size):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(size))
    return buffer.getvalue()


BAD_FILES = {
    "The file is empty": "",
    "not a text file": b"\x89PNG\0\0\0\x08" * 9,
    "not an .xlsx workbook": b"PK\x03\x04\0\0\0\x08" * 9,
    "unpacks to more than the limit": lambda: packed(160 * 2**20),
    "larger than the limit of 500 MB": lambda: bytes(501 * 2**20),
    "over the limit of 3,000,000": lambda: b"1\n" * 3_100_000,
    "no rows of values": "time,load_kw",
    'Line 3: "load_kw" is "abc"': CLEAN.replace("1000.75", "abc"),
    'Line 3: "load_kw" is "-400"': CLEAN.replace("1000.75", "-400"),
    "Line 2 has more values": CLEAN.replace(".", ","),
    "Line 900 has more values": CLEAN.replace("1449.25", "1449,25"),
    'Line 4: "2018-13-01 02:00" is not a date': CLEAN.replace("2018-01-01 02:00", "2018-13-01 02:00"),
    "Check the date in line 4": CLEAN[:5000].replace("2018-01-01 02:00", "2081-01-01 02:00").rpartition("\n")[0],
    "Line 500 opens a quotation mark": CLEAN.replace("1249.25", '"1249.25'),
    "has totals for days or months": log("2023-01-01", "2024-01-01", "D"),
    "No day has a value for 10:00": log("2023-01-01", "2023-01-01 10:00", "h"),
    "zero or empty in every row": year_csv(load_kw=0),
}


@pytest.mark.parametrize("message", BAD_FILES)
def test_a_bad_file_is_refused_with_its_cause(message):
    with pytest.raises(mgcore.InputError, match=f"^site.csv: .*{re.escape(message)}"):
        load_from(content() if callable(content := BAD_FILES[message]) else content)


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(st.integers(0, 400), st.integers(0, 30), st.binary(max_size=12))
def test_damaged_bytes_are_read_or_refused_but_never_crash(start, length, junk):
    data = CLEAN.encode()
    try:
        load = load_from(data[:start] + junk + data[start + length :])
    except mgcore.InputError as error:
        assert str(error).startswith("site.csv: ")
    else:
        assert (load[30:-30] == LOAD_KW[30:-30]).all()


@pytest.mark.parametrize(("zone", "spike"), [("", "2020-03-01 01:00"), ("Z", "2020-02-29 22:00")])
def test_a_spike_on_1_march_of_a_leap_year_stays_there(zone, spike):
    load = load_from(year_csv(2020, zone, load_kw=lambda times: 1 + 9 * (times == spike)), {"site.utc_offset_h": 3})
    assert load.argmax() == (31 + 28) * 24 + 1
    assert load.max() == 10


def test_times_that_end_their_hour_are_recognised_and_reported():
    shifted = CLEAN.replace("2018-01-01 00:00,1000.25\n", "") + "2019-01-01 00:00,7\n"
    result = mgcore.simulate(with_file("load", shifted))
    assert result.hourly["load_kw"].iloc[[0, -1]].tolist() == [1000.75, 7]
    assert any("end of its interval" in warning for warning in result.warnings)


def clear_sky_csv(latitude, longitude, zone="Z"):
    def ghi(times):
        middle = (times + pd.Timedelta("30min")).tz_localize("UTC")
        zenith = pvlib.solarposition.get_solarposition(middle, latitude, longitude)["zenith"].to_numpy()
        return 900 * np.cos(np.radians(zenith)).clip(0)

    return year_csv(zone=zone, ghi_w_m2=ghi, temp_c=20, wind_m_s=3)


@pytest.mark.parametrize(("latitude", "longitude", "offset_h"), [(-18, 178.4, 12), (27.7, 85.3, 5.75), (-12, -77, -5)])
def test_utc_weather_has_no_sun_at_local_midnight(latitude, longitude, offset_h):
    site = {"site.latitude": latitude, "site.longitude": longitude, "site.utc_offset_h": offset_h}
    content = clear_sky_csv(latitude, longitude)
    # The order in which the user uploads the file and sets the time zone must not matter.
    for project in (with_file("weather", content, site), mgcore.with_values(with_file("weather", content), site)):
        ghi = hourly_weather(project.site, project.weather).ghi_w_m2
        assert not by_day(ghi)[:, [22, 23, 0, 1]].any()
        assert daylight_centre_h(ghi) == approx(12 + offset_h - longitude / 15, abs=0.05)
        assert input_warnings(project) == ()


def test_utc_times_without_their_z_are_asked_about():
    text, site = clear_sky_csv(3.12, 35.62, zone=""), {"site.utc_offset_h": 3}
    with pytest.raises(AmbiguousError, match=r"3\.0 hours earlier.*if the file's clock were UTC\."):
        with_file("weather", text, site)
    assert input_warnings(with_file("weather", text, site, file_utc_offset=0)) == ()


def test_a_stored_project_of_format_1_opens_on_a_doubtful_file_and_says_the_doubt():
    text = "format_version = 1\n[site]\nlatitude = 3.2\nlongitude = 35.62\nutc_offset_h = 3\n"
    text += '[weather]\nfile = "w.csv"\n[load]\nfile = "l.csv"'
    files = {
        "p.toml": text,
        "w.csv": clear_sky_csv(3.12, 35.62, zone=""),
        "l.csv": year_csv(load_kw=[9000] + [1] * 8759),
    }
    project = open_uploads({name: content.encode() for name, content in files.items()})
    assert "3.0 hours earlier" in project.weather.series.note
    assert "51 % of all the file's energy. It was kept" in project.load.series.note.replace("\xa0", " ")
    with pytest.raises(AmbiguousError, match="Is that real"):
        load_from(files["l.csv"])


def test_missing_weather_columns_are_assumed_and_said_so():
    notes = " ".join(mgcore.simulate(with_file("weather", year_csv(ghi_w_m2=100))).notes)
    assert "25 °C is assumed" in notes
    assert "wind turbines produce nothing" in notes


def test_sunlight_in_kilowatts_is_refused():
    with pytest.raises(mgcore.InputError, match="not in W/m²"):
        with_file("weather", year_csv(ghi_w_m2=0.8))


def test_an_uploaded_project_cannot_read_a_path(tmp_path):
    (tmp_path / "private.csv").write_text(CLEAN)
    project = f"format_version = 1\n[load]\nfile = '{tmp_path / 'private.csv'}'".encode()
    with pytest.raises(mgcore.InputError, match="cannot open a file by its path"):
        open_uploads({"project.toml": project})
    with pytest.raises(mgcore.InputError, match="has not been read"):
        mgcore.simulate(project_with({"load.file": str(tmp_path / "private.csv")}))
    opened = open_uploads({"project.toml": project, "private.csv": year_csv(load_kw=2).encode()})
    assert set(build_year(opened).load_kw) == {2}

"""Records of a river's flow, as gauges and people keep them."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import mgcore
from mgcore import InputError
from mgcore.project import from_toml
from tests.support import shared

DATES = pd.date_range("2021-01-01", "2021-12-31")


@pytest.fixture
def read(tmp_path):
    def reading(text, **options):
        (file := tmp_path / "river.csv").write_text(text, "utf-8")
        return mgcore.inspect_file(file, "river", **options)

    return reading


def table(heading, values=2, dates=DATES, form="%Y-%m-%d", mark=","):
    rows = zip(dates.strftime(form), np.broadcast_to(values, len(dates)), strict=True)
    return f"date{mark}{heading}\n" + "".join(f"{date}{mark}{value}\n" for date, value in rows)


def flows_of(reading):
    return np.array(reading.values["series"]["flow_l_s"])


def test_huancane(command):
    file = shared("data/supply/river_huancane.csv")
    answer = command.json("inspect", str(file), "--as", "river")
    assert (answer["mean_flow_l_s"], answer["median_flow_l_s"]) == approx((17_230, 5600), rel=0.01)
    assert answer["low_flow_l_s"] == approx(1400, abs=50)
    project = mgcore.load_project("village", {"hydro.file": str(file), "hydro.head_m": 20})
    assert project.allows("hydro")
    assert from_toml(mgcore.to_toml(project)) == project


@pytest.mark.parametrize(
    ("heading", "flow_l_s"),
    [
        ("Flow (L/s)", 2),
        ("Q m³/s", 2000),
        ("discharge_cumecs", 2000),
        ("Débit (l/s)", 2),
        ("Vazão (m3/h)", 2 / 3.6),
        ("Caudal (litros por segundo)", 2),
        ("Discharge (cubic feet per second)", 56.634),
        ("flow_cfs", 56.634),
        ("Flow (ML/day)", 23.148),
        ("Flow [l/min]", 1 / 30),
        ("Flow (m3 s-1)", 2000),
    ],
)
def test_units(read, heading, flow_l_s):
    assert flows_of(read(table(heading))) == approx(flow_l_s, rel=1e-4)


def test_a_unit_above_the_table_and_a_decimal_comma(read):
    text = "# Station: Upper ford\n# Unit of measure: m³/s\n" + table("Value", "0,25", form="%d/%m/%Y", mark=";")
    assert flows_of(read(text)) == approx(250)


def test_a_level_beside_the_flow_is_passed_over(read):
    assert flows_of(read(table("Stage (m),Discharge (m3/s)", "1.4,0.3"))) == approx(300)


def test_the_year_with_the_lowest_dry_season_is_used_though_it_has_the_most_water(read):
    dates = pd.date_range("2019-01-01", "2021-12-31")
    text = table("flow (L/s)", np.where(dates.year == 2020, np.where(dates.month > 8, 10, 900), 100), dates)
    assert (flows_of(read(text)).min(), read(text).figures["year_used"]) == (10, 2020)
    assert flows_of(read(text, year=2021)) == approx(100)


def test_a_water_year_a_gap_hours_and_months(read):
    dates = pd.date_range("2020-10-01", "2021-09-30")
    assert flows_of(read(table("flow (L/s)", dates.month, dates)))[[0, 180, 364]].tolist() == [1, 6, 12]
    gap = read(table("flow (L/s)", [10, "", -999, 40, *[0] * 361]))
    assert flows_of(gap)[:5].tolist() == [10, 20, 30, 40, 0]
    assert "straight line: 2" in gap.warnings[0]
    hours = pd.date_range("2021-01-01", periods=8760, freq="h")
    assert flows_of(read(table("flow (L/s)", hours.hour, hours, "%Y-%m-%d %H:%M"))) == approx(11.5)
    months = read("month,flow (L/s)\n" + "".join(f"{month},{10 * month}\n" for month in range(1, 13)))
    assert flows_of(months)[[30, 31, 364]].tolist() == [10, 20, 120]
    assert "hide dry spells" in months.warnings[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (table("flow"), 'What is the unit of "flow"'),
        (table("flow (L/s/km2)"), "What is the unit"),
        (table("flow (1000 m3/day)"), "What is the unit"),
        (table("Water level (m)"), "rating curve"),
        (table("Upper (L/s),Lower (L/s)", "1,2"), "Which column"),
        (table("flow (L/s)", [5, -3, *[5] * 363]), "Line 3"),
        (table("flow (L/s)") + "2021-03-01,9\n", "Line 367 gives a second flow"),
    ],
    ids=range(7),
)
def test_what_is_unclear_or_wrong_is_named(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_a_wet_season_alone_cannot_stand_for_the_year(read):
    assert "only 200 days" in read(table("flow (L/s)", 2, DATES[:200])).refusal

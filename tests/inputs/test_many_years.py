"""Files of several years, and several files, from the disk to the browser's storage."""

import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import mgcore
from mgcore import InputError, with_values
from mgcore.inputs.river import river_years
from mgcore.inputs.weather import weather_years
from mgcore.project import from_toml
from mgcore.project.browser_storage import Work, pack, unpack
from mgcore.project.years import paired
from mgcore.readers.opening import open_uploads
from tests.studies.test_weather_years import made_up_year, with_data
from tests.support import ROOT, shared, year_csv, zambia

BROWSER_CHARACTERS = 5_000_000  # what localStorage holds


def years_in_use(project):
    return {year.year: year for year in weather_years(project.site, project.weather)}


def one_file(first, last, noise=0):
    times, rng = pd.date_range(f"{first}-01-01", f"{last}-12-31 23:00", freq="h"), np.random.default_rng(0)
    sun = np.maximum(0, np.sin(np.pi * (times.hour - 5.5) / 12)) * (700 + times.year - first)
    columns = {"ghi_w_m2": sun, "temp_c": 25 + 0 * sun, "wind_m_s": 5 + 0 * sun}
    columns = {name: each * (1 + noise * rng.uniform(-1, 1, len(times))) for name, each in columns.items()}
    return pd.DataFrame({"time": times, **columns}).round(dict.fromkeys(columns, 2))


def read(table, settings=None):
    return with_data(zambia(), "weather", {"w.csv": table.to_csv(index=False).encode()}, settings)


def test_both_real_files_give_each_years_sum_and_the_gap_of_the_one_year(command):
    found = command.json("inspect", shared("data/supply/monterey_2000_2009.csv"), "--as", "weather")
    published = dict(enumerate([1672, 1656, 1649, 1711, 1724, 1631, 1598, 1726, 1697, 1673], 2000))
    for year in found["years"]:  # a leap year is scaled to 365 days
        assert year["ghi_kwh_m2"] * (366 / 365 if year["year"] % 4 == 0 else 1) == approx(
            published[year["year"]], abs=0.51
        )
    found = command.json("inspect", shared("data/supply/pvgis_2007_2016.csv"), "--as", "weather")
    yields = {year["year"]: year["pv_kwh_per_kw"] for year in found["years"]}
    assert [*yields] == [*range(2007, 2017)]
    assert (min(yields.values()), max(yields.values())) == approx((975.9, 1176.4), abs=0.05)
    assert np.mean([*yields.values()]) == approx(1091.2, abs=0.15)
    light = [year["poa_kwh_m2"] for year in found["years"]]
    assert (found["year_used"], found["year_used_gap"]) == (2016, approx(light[-1] / np.mean(light) - 1))
    assert "format 1 or 2 uses only year 2016. That year has 9.5 % less sunlight" in " ".join(found["warnings"])


@pytest.mark.parametrize("version", [1, 2])
def test_the_released_formats_use_their_one_year(version):
    project = from_toml(f"format_version = {version}\nsite = {{latitude = -13.2, longitude = 31.4}}")
    project = with_data(project, "weather", {"w.csv": one_file(2017, 2019).to_csv(index=False).encode()})
    assert ([*years_in_use(project)], project.weather.series.other_years) == ([2019], None)
    assert "Only year 2019 is used" in project.weather.series.note


@pytest.mark.slow
def test_thirty_years_are_saved_reopened_and_kept_by_the_browser_and_one_more_is_refused():
    table = one_file(1990, 2020, noise=0.2)
    with pytest.raises(InputError, match=r"w\.csv: There are 31 whole years, and a project can use 30 at most"):
        read(table)
    project = read(table[table["time"] >= "1991"])
    given = table[table["time"].dt.year == 2001]
    assert years_in_use(project)[2001].ghi_w_m2.tolist() == given["ghi_w_m2"].tolist()
    assert open_uploads({"p.toml": mgcore.to_toml(project).encode()}) == project
    record = json.dumps(
        pack(work := Work(project, project, {"Dear fuel": with_values(project, {"generator.fuel_price": 3})}))
    )
    assert len(record) < BROWSER_CHARACTERS / 2
    assert unpack(json.loads(record)) == (work, [])


def test_a_year_with_too_many_gaps_is_left_out_and_named():
    table = one_file(2016, 2019)
    project = read(table[(table["time"] < "2017-03") | (table["time"] >= "2017-09")])
    assert [*years_in_use(project)] == [2016, 2018, 2019]
    assert "too many missing readings are left out: 2017" in project.weather.series.note
    assert "29 February was dropped. This applies to the year 2016." in project.weather.series.note


def test_a_spreadsheets_day_numbers_beside_a_clock_keep_their_years():
    table = one_file(2019, 2020)
    times = table.pop("time")
    table.insert(0, "YYYY-MM-DD", (times - pd.Timestamp("1899-12-30")).dt.days)
    table.insert(1, "HH:MM", times.dt.strftime("%H:%M"))
    years = years_in_use(read(table))
    assert [*years] == [2019, 2020]
    assert years[2019].ghi_w_m2.tolist() == table["ghi_w_m2"][:8760].tolist()


def test_several_files_are_one_record_in_any_order(tmp_path):
    for year in (2017, 2018, 2019):
        (tmp_path / f"{year}.csv").write_bytes(made_up_year(year, year - 1300))
    place = "format_version = 3\nsite = {latitude = -13.2, longitude = 31.4}\n"
    (tmp_path / "p.toml").write_text(place + 'weather.file = ["2019.csv", "2017.csv", "2018.csv"]')
    project = mgcore.load_project(tmp_path / "p.toml")
    peaks = {year: weather.ghi_w_m2.max() for year, weather in years_in_use(project).items()}
    assert peaks == approx({year: (year - 1300) * np.cos(np.pi / 24) for year in (2017, 2018, 2019)}, abs=0.01)
    assert project.weather.series.name == "2019.csv and 2 more files"
    assert open_uploads({path.name: path.read_bytes() for path in tmp_path.iterdir()}) == project
    assert from_toml(mgcore.to_toml(project)) == project


@pytest.mark.parametrize(
    ("second", "message"),
    [
        (lambda: made_up_year(2017, 600), r"a\.csv and b\.csv both hold the year 2017"),
        (
            lambda: year_csv(2018, wind_m_s=5).encode(),
            r"b\.csv has wind_m_s\. Files of several years must have the same",
        ),
        (lambda: made_up_year(2018, 600)[:200_000].rpartition(b"\n")[0], r"b\.csv: .* covers only \d+ days"),
    ],
)
def test_files_that_do_not_go_together_are_refused_by_name(second, message):
    with pytest.raises(InputError, match=message):
        with_data(zambia(), "weather", {"a.csv": made_up_year(2017, 700), "b.csv": second()})


def test_a_file_of_wind_alone_joins_every_year():
    project = read(one_file(2017, 2019).drop(columns="wind_m_s"))
    years = years_in_use(with_data(project, "weather", {"mast.csv": year_csv(2022, wind_m_s=6).encode()}))
    assert {year: weather.wind_m_s.mean() for year, weather in years.items()} == {2017: 6, 2018: 6, 2019: 6}
    assert years[2017].ghi_w_m2.tolist() == years_in_use(project)[2017].ghi_w_m2.tolist()


def test_years_are_paired_by_number_and_then_poor_with_poor():
    assert paired([2003, 2001, 2002], [2002, 2003]) == [(0, 1), (1, 0), (2, 0)]
    assert paired([1, 2], [2010, 2011, 2012, 2013]) == [(0, 0), (0, 1), (1, 2), (1, 3)]


@pytest.mark.parametrize("damage", [lambda text: text[:-30], lambda text: "AAAA" + text[4:], lambda _: "?"])
def test_a_damaged_year_is_refused(damage):
    project = read(one_file(2018, 2019))
    text, packed = mgcore.to_toml(project), project.weather.series.other_years[0].ghi_w_m2
    with pytest.raises(InputError, match=r"Row 1 of weather\.series\.other_years: The column ghi_w_m2 is damaged"):
        from_toml(text.replace(packed, damage(packed)))


def test_a_stored_river_of_three_years_opens_whole():
    project = mgcore.load_project(ROOT / "tests/fixtures/river_years_3.toml")
    flows = {year: set(river.series.flow_l_s) for year, river in river_years(project).items()}
    assert flows == {2002: {10.25}, 2001: {30.5}, 2003: {40}}


def test_the_real_river_keeps_its_six_years():
    data = shared("data/supply/river_huancane.csv").read_bytes()
    project = with_data(zambia({"hydro.head_m": 5}), "hydro", {"river.csv": data})
    rivers = river_years(project)
    assert sorted(rivers) == [*range(2010, 2016)]
    gauged = pd.read_csv(shared("data/supply/river_huancane.csv"), parse_dates=[0], index_col=0).iloc[:, -1]
    for year in (2011, 2013):
        known = gauged[str(year)].notna().to_numpy()
        assert np.array(rivers[year].series.flow_l_s)[known] == approx(1000 * gauged[str(year)].to_numpy()[known])

"""Real files, against answers that were worked out without mgcore, and other files of the same families."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import mgcore
from mgcore import InputError
from mgcore.inputs.checks import input_warnings
from mgcore.inputs.weather import hourly_weather
from mgcore.inputs.year import build_year
from mgcore.models.sun import daylight_centre_h
from mgcore.readers.tables.series import read_file_as
from tests.support import SHARED, shared

_LISTING = SHARED / "data/samples/expected.json"
EXPECTED = json.loads(_LISTING.read_text(encoding="utf-8"))["files"] if _LISTING.exists() else {"absent": {}}
LACKING = {"nasa_power/daily_gabes_tunisia_2020_2024.csv": "no sunlight"}
RENAMED = {"lat": "latitude", "lon": "longitude", "ghi_rebuilt_from_dni_dhi_kwh_m2": "annual_ghi_kwh_m2"}
RENAMED |= {"annual_kwh_per_kwp": "annual_pv_kwh_per_kw", "site_standard_utc_offset_h": "utc_offset_h"}


def sample(name):
    return shared(f"data/samples/{name}")


def on(weather, **more):
    return mgcore.load_project("timbila", {"site": None, "weather.file": str(sample(weather)), **more})


@pytest.mark.parametrize("name", EXPECTED)
def test_every_sample_gives_its_answers(name, command):
    path, expected = sample(name), {RENAMED.get(key, key): value for key, value in EXPECTED[name].items()}
    if name in LACKING:
        with pytest.raises(InputError, match=LACKING[name]):
            mgcore.inspect_file(path, "weather")
        return
    found = command.json("inspect", path, "--as", {"tidal": "current"}.get(expected["kind"], expected["kind"]))
    if "annual_kwh_per_kw" in expected:
        expected[f"annual_{path.name.split('_')[0]}_kwh_per_kw"] = expected["annual_kwh_per_kw"]
    if "total_ghi_kwh_m2" in expected:
        expected["annual_ghi_kwh_m2"] = expected["total_ghi_kwh_m2"] * 8760 / expected["rows"]
        assert "covers only 33 days" in found["warnings"][0]
    compared = expected.keys() & found.keys()
    assert len(compared) >= 2
    for key in compared:
        assert found[key] == (
            approx(expected[key], abs=0.3) if "centroid" in key else approx(expected[key], rel=0.005)
        ), key
    assert "Daylight" not in " ".join(found["warnings"])


@pytest.mark.parametrize(
    "name",
    [name for name, facts in EXPECTED.items() if facts.get("rows") == 8760 and "irradiance_centroid_local_h" in facts]
    or ["absent"],
)
def test_the_projects_year_has_the_files_sun_at_the_right_hours(name):
    project, expected = on(name), EXPECTED[name]
    weather = hourly_weather(project.site, project.weather)
    light = next(
        series
        for series in (weather.ghi_w_m2, weather.poa_w_m2, weather.pv_per_kw)
        if series is not None and series.any()
    )
    assert daylight_centre_h(light) == approx(expected["irradiance_centroid_local_h"], abs=0.1)
    assert weather.ghi_w_m2.sum() / 1000 == approx(
        expected.get("annual_ghi_kwh_m2", weather.ghi_w_m2.sum() / 1000), rel=0.001
    )
    assert input_warnings(project) == ()
    assert mgcore.project.from_toml(mgcore.to_toml(project)) == project


def test_output_files_are_used_for_each_kw_and_can_be_joined():
    year = build_year(
        on("ninja/pv_netherlands.csv", **{"weather.second_file": str(sample("ninja/wind_netherlands.csv"))})
    )
    assert (year.pv_per_kw.sum(), year.wind_per_kw.sum()) == approx((1153.8, 2175.8), rel=1e-4)


def test_light_on_the_panels_is_not_tilted_again(tmp_path):
    text = sample("pvgis/timeseries_cyprus_2023_with_P_10MWp.csv").read_text().replace("time,P,", "time,Q,")
    (tmp_path / "poa.csv").write_text(text)
    plain = {"weather.file": str(tmp_path / "poa.csv"), "pv.temperature_coefficient": 0, "pv.system_losses": 0}
    for tilt in (0, 60):
        assert build_year(mgcore.load_project("timbila", plain | {"pv.tilt_deg": tilt})).pv_per_kw.sum() == approx(
            2154, rel=1e-4
        )


def test_monthly_means_feed_the_synthetic_year():
    project = on("nasa_power/monthly_bontang_indonesia_2015_2025.csv")
    assert (project.weather.source, project.weather.wind_height_m, project.site.utc_offset_h) == ("monthly", 10, 8)
    assert hourly_weather(project.site, project.weather).ghi_w_m2.sum() / 1000 == approx(1766.7, rel=0.001)


def test_el_espino_is_sized_on_the_weather_of_chad(command, tmp_path):
    files = sample("pvgis/tmy_chad_17.084_23.748.epw"), sample("measured/el_espino_bolivia.csv")
    text = "format_version = 1\r\n[weather]\r\nfile = '{}'\r\n[load]\r\nfile = '{}'\r\n".format(*files)
    (tmp_path / "p.toml").write_bytes(text.encode("utf-8-sig"))
    result = command.json("size", tmp_path / "p.toml")
    assert result["demand_kwh"] == approx(84429.23 * 365 / 366, rel=0.001)
    assert result["feasible"]
    assert result["lcoe"] < result["baseline_lcoe"]


@pytest.mark.parametrize("name", ["723170TYA.CSV", "703165TY.csv"])
def test_tmy3_agrees_with_pvlib(name):
    path = Path(pvlib.__file__).parent / "data" / name
    table, about = pvlib.iotools.read_tmy3(path)
    reading = mgcore.inspect_file(path, "weather")
    series = reading.values["series"]
    assert (reading.format, series["utc_offset_h"], series["latitude"]) == ("TMY3", about["TZ"], about["latitude"])
    assert (series["ghi_w_m2"], series["wind_m_s"]) == (table["ghi"].tolist(), table["wind_speed"].tolist())


def test_an_ordinary_epw_is_local_and_ends_its_hours(tmp_path):
    path = tmp_path / "a.epw"
    path.write_text(
        sample("pvgis/tmy_chad_17.084_23.748.epw").read_text().replace("unknown,-,unknown,ECMWF/ERA", "Fada,-,TCD,TMYx")
    )
    series = mgcore.inspect_file(path, "weather").values["series"]
    assert (series["utc_offset_h"], series["ghi_w_m2"]) == (1, pvlib.iotools.read_epw(path)[0]["ghi"].tolist())


def service_file(family):
    """A year at longitude 30° whose sun is centred on 10:00 UTC, in a service's layout."""
    step = pd.Timedelta("30min" if family == "Solcast" else "1h")
    start = pd.date_range("2023-01-01", "2024-01-01", freq=step, inclusive="left")
    middle = start + step / 2
    ghi = (1000 * np.cos((middle.hour + middle.minute / 60 - 10) * np.pi / 12).to_numpy().clip(0)).round(1)
    if family == "Solcast":
        table = {"air_temp": 20, "clearsky_ghi": 999, "ghi": ghi, "wind_speed_10m": 5, "period": "PT30M"}
        return pd.DataFrame(table | {"period_end": (start + step).strftime("%Y-%m-%dT%H:%M:%S+00:00")}).to_csv(
            index=False
        )
    hourly = {
        "time": (start + 3 * step).strftime("%Y-%m-%dT%H:%M"),
        "temperature_2m": 68,
        "shortwave_radiation": ghi,
        "wind_speed_10m": 18,
    }
    units = {"temperature_2m": "°F", "shortwave_radiation": "W/m²", "wind_speed_10m": "km/h"}
    if family.endswith("JSON"):
        about = {"latitude": 0, "longitude": 30, "elevation": 5, "utc_offset_seconds": 7200, "hourly_units": units}
        return json.dumps(about | {"hourly": pd.DataFrame(hourly).to_dict("list")})
    table = pd.DataFrame(hourly).rename(columns={name: f"{name} ({unit})" for name, unit in units.items()})
    return "latitude,longitude,elevation,utc_offset_seconds,timezone\n0,30,5,7200,CAT\n\n" + table.to_csv(index=False)


@pytest.mark.parametrize("family", ["Solcast", "Open-Meteo", "Open-Meteo JSON"])
def test_other_services(family):
    reading = read_file_as("weather", "w", service_file(family).encode(), utc_offset_h=2)
    wanted = {
        "annual_ghi_kwh_m2": 8760 / np.pi,
        "irradiance_centroid_local_h": 12,
        "mean_temp_c": 20,
        "mean_wind_m_s": 5,
    }
    assert {key: reading.figures[key] for key in wanted} == approx(wanted, rel=0.005)
    assert (reading.format, reading.refusal) == (family.split()[0], "")


def test_a_climatology_table():
    head = (
        "-BEGIN HEADER-\nNASA/POWER Climatologies\nALLSKY_SFC_SW_DWN  Irradiance (MJ/m^2/day)\nWS2M  Wind "
        "(m/s)\n-END HEADER-\n"
    )
    rows = (
        "PARAMETER,JAN,FEB,MAR,APR,MAY,JUN,JUL,AUG,SEP,OCT,NOV,DEC,ANN\nWS2M"
        + ",3" * 13
        + "\nALLSKY_SFC_SW_DWN"
        + ",18" * 13
    )
    values = read_file_as("weather", "w", (head + rows).encode()).values
    assert values == {"monthly_ghi_kwh_m2_day": [5] * 12, "monthly_wind_m_s": [3] * 12, "wind_height_m": 2}


@pytest.mark.slow
@settings(max_examples=120, derandomize=True, deadline=None, database=None)
@given(
    st.sampled_from(sorted(EXPECTED)),
    st.integers(0, 2500),
    st.integers(0, 40),
    st.binary(max_size=6) | st.text('0123456789,;.:-"\n', max_size=8).map(str.encode),
)
def test_damaged_samples_are_read_or_refused_but_never_crash(name, start, length, junk):
    data, kind = sample(name).read_bytes()[:40_000], EXPECTED[name]["kind"]
    try:
        reading = read_file_as({"tidal": "current"}.get(kind, kind), "w", data[:start] + junk + data[start + length :])
    except InputError as error:
        assert str(error).startswith("w: ")
    else:
        assert reading.figures


@pytest.mark.parametrize(
    "name", ["nsrdb/himawari_kuala_lumpur_2020_utc.csv", "pvgis/tmy_italy_45_8.epw", "ninja/wind_netherlands.csv"]
)
def test_a_title_above_a_services_file_changes_nothing(name):
    data = sample(name).read_bytes()
    assert read_file_as("weather", "w", b"Our site\n\n" + data).values == read_file_as("weather", "w", data).values

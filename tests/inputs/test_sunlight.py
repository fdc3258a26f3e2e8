"""Direct and diffuse light, a plant's output, and files of several years."""

import numpy as np
import pandas as pd
import pvlib
import pytest
from pytest import approx

import mgcore
from mgcore.readers.tables.asking import AmbiguousError
from tests.inputs.logs import ANNUAL_KWH_M2, DAY_W_M2, csv, times, weather

T = times(30)
SUN = DAY_W_M2[T.hour]
HOUR = pd.Timedelta("1h")


@pytest.mark.parametrize(
    ("beam", "diffuse"),
    [
        ("BHI", "DHI"),
        ("Beam horizontal irradiance (W/m2)", "Diffuse horizontal irradiance (W/m2)"),
        ("Beam irradiance on horizontal plane", "Diffuse irradiance on horizontal plane"),
        ("BeamHor", "DiffHor"),
        ("Rayonnement direct horizontal", "Rayonnement diffus"),
        ("Radiação direta horizontal", "Radiação difusa"),
        ("Irradiancia horizontal directa", "Irradiancia difusa"),
    ],
)
def test_beam_on_the_horizontal_is_added_as_it_is(beam, diffuse):
    text = csv({"time": T, diffuse: 0.3 * SUN, beam: 0.7 * SUN}, ";")
    assert weather(text, None).figures["annual_ghi_kwh_m2"] == approx(ANNUAL_KWH_M2)
    with pytest.raises(mgcore.InputError, match="only a part of the sunlight"):
        weather(csv({"time": T, beam: 0.7 * SUN}), column=beam)


@pytest.mark.parametrize("heading", ["Beam irradiance (W/m2)", "Direct", "Radiação direta"])
def test_the_low_sun_tells_what_an_unnamed_beam_is(heading):
    middles = (T - HOUR / 2).tz_localize("UTC")
    height = np.cos(np.radians(pvlib.solarposition.get_solarposition(middles, 0, 15)["zenith"].to_numpy())).clip(0)
    normal, diffuse = 700.0 * (height > 0), 200 * height
    annual_kwh_m2 = 900 * height.mean() * 8.76
    for beam, assumed in ((normal, False), (normal * height, True)):
        reading = weather(csv({"time": T, heading: beam, "Diffuse": diffuse}))
        assert reading.figures["annual_ghi_kwh_m2"] == approx(annual_kwh_m2, rel=0.005)
        assert ("Assumed: horizontal" in " ".join(reading.warnings)) == assumed
    early = csv({"time": T, "DNI": np.roll(normal, -3), "DHI": np.roll(diffuse, -3)})
    with pytest.raises(AmbiguousError, match="were UTC-2"):
        weather(early)
    assert weather(early, file_utc_offset=-2).figures["annual_ghi_kwh_m2"] == approx(annual_kwh_m2, rel=0.005)


def test_open_meteos_direct_radiation_is_horizontal():
    above = "latitude,longitude,elevation,utc_offset_seconds\n0,15,5,0\n\n"
    table = {"time": T + HOUR, "direct_radiation (W/m²)": 0.7 * SUN, "diffuse_radiation (W/m²)": 0.3 * SUN}
    assert weather(above + csv(table)).figures["annual_ghi_kwh_m2"] == approx(ANNUAL_KWH_M2)


BY_UTC = np.roll(SUN, -1)
OUTPUTS = {
    "as downloaded": {"time": T, "local_time": T + HOUR, "electricity": BY_UTC / 1000},
    "with raw data": {
        "time": T,
        "electricity": BY_UTC / 1000,
        "irradiance_direct": BY_UTC / 900,
        "irradiance_diffuse": BY_UTC / 5000,
    },
    "the older layout": {
        "time": T,
        "output": BY_UTC / 1000,
        "direct": BY_UTC / 900,
        "diffuse": BY_UTC / 5000,
        "temperature": 24,
    },
    "a column added": {"time": T, "local_time": T + HOUR, "electricity": BY_UTC / 1000, "checked by": "Ana"},
    "two columns": {"time": T, "electricity": BY_UTC / 1000},
}


@pytest.mark.parametrize("layout", OUTPUTS)
def test_ninjas_output_without_its_header(layout):
    table = pd.DataFrame(OUTPUTS[layout])
    reading = weather(csv(table, ";"))
    found = [
        reading.figures[key] for key in ("annual_pv_kwh_per_kw", "irradiance_centroid_local_h", "annual_ghi_kwh_m2")
    ]
    assert found == [approx(2263), approx(12), None]
    assert "Assumed: 1. Change it with --plant-kw" in " ".join(reading.warnings)
    larger = csv(table.assign(**{name: 40 * table[name] for name in ("output", "electricity") if name in table}))
    with pytest.raises(AmbiguousError, match=r"reaches 36 kW.*--plant-kw"):
        weather(larger)
    assert weather(larger, plant_kw=40).figures["annual_pv_kwh_per_kw"] == approx(2263)


def test_output_that_goes_on_at_night_is_the_winds():
    figures = weather(csv({"time": T, "electricity": np.resize([0, 0.2, 0.4, 0.8, 0.1], len(T))})).figures
    assert (figures["annual_wind_kwh_per_kw"], figures["annual_pv_kwh_per_kw"]) == (approx(0.3 * 8760), None)


@pytest.mark.parametrize(
    ("heading", "scale", "told"),
    [
        ("Production PV (kWh)", 0.005, {}),
        ("Geração solar (W)", 10, {}),
        ("X", 10, {"map": ["X=pv:W"]}),
        ("Inv (W)", 10, {"column": "Inv"}),
    ],
)
def test_the_output_of_ones_own_plant(heading, scale, told):
    when = times(30, "30min")
    text = csv({"Data": when, heading: scale * DAY_W_M2[when.hour]})
    with pytest.raises(AmbiguousError, match="--plant-kw"):
        weather(text, **told)
    assert weather(text, plant_kw=10, **told).figures["annual_pv_kwh_per_kw"] == approx(2263)


def test_each_whole_years_sunlight_is_given_and_the_one_used_is_named(command, tmp_path):
    when = pd.date_range("2019-11-01", "2022-12-31 23:00", freq="h")
    scale = np.array([1, 1, 0.9, 0.8])[when.year - 2019]
    (tmp_path / "w.csv").write_text(csv({"time": when, "ghi": scale * DAY_W_M2[when.hour]}))
    found = command.json("inspect", tmp_path / "w.csv", "--as", "weather", "--year", 2021)
    wanted = {2020: 2263, 2021: 2036.7, 2022: 1810.4}
    assert found["years"] == [{"year": year, "ghi_kwh_m2": approx(light)} for year, light in wanted.items()]
    assert (found["year_used"], found["year_used_ghi_kwh_m2"]) == (2021, approx(2036.7))
    assert "Only year 2021 is used for the design. It has 2,037 kWh/m²" in " ".join(found["warnings"])


def test_years_with_no_dates_are_counted_and_not_taken_for_half_hours():
    text = csv({"ghi_w_m2": np.append(np.tile(DAY_W_M2, 365), np.tile(0.8 * DAY_W_M2, 365))})
    with pytest.raises(AmbiguousError, match="repeat every 24 rows"):
        weather(text)
    assert [year[:2] for year in weather(text, step_min=60).years] == [(1, approx(2263)), (2, approx(1810.4))]
    for first in (1, 2018):
        assert sum(weather(text, step_min=60, year=first).values["series"]["ghi_w_m2"]) == approx(2_263_000)


def test_years_of_daily_and_monthly_tables():
    days = pd.date_range("2021-01-01", "2023-03-01")
    daily = csv({"date": days, "GHI (kWh/m2/day)": days.year - 2016})
    months = "JAN,FEB,MAR,APR,MAY,JUN,JUL,AUG,SEP,OCT,NOV,DEC"
    monthly = f"PARAMETER,YEAR,{months}\nGHI,2021{',5' * 12}\nGHI,2022{',6' * 12}\n"
    for text in (daily, monthly):
        assert [year[:2] for year in weather(text, unit="kWh/m2/day").years] == [
            (2021, approx(1825)),
            (2022, approx(2190)),
        ]


def test_sunlight_with_many_gaps_is_asked_about():
    when = times(365, first="2023-01-01")
    text = csv(
        {"time": when, "ghi": np.where(np.isin(when.hour, (11, 12)) & (when.day > 10), np.nan, DAY_W_M2[when.hour])}
    )
    with pytest.raises(AmbiguousError, match=r"19.% of the energy"):  # 1,800 of 6,200 Wh, on 245 days
        weather(text)
    assert weather(text, gaps="fill").figures["annual_ghi_kwh_m2"] == approx(ANNUAL_KWH_M2)

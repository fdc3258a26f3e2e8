"""Vendors' layouts, made up from their public descriptions, and the files that once were misread."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import mgcore
from mgcore.inputs.year import build_year
from mgcore.readers.tables.asking import AmbiguousError
from tests.inputs.test_files import with_file
from tests.inputs.test_shapes import AIR_C, LOAD_KW, MONTHS, SUN_W_M2, TIMES, assert_same, read

STAMPS, HOUR = TIMES.strftime("%Y-%m-%d %H:%M:%S"), pd.Timedelta("1h")


def csv(table, above="", **options):
    return above + pd.DataFrame(table).to_csv(index=False, header=not above, **options)


METERS = {
    "Victron VRM": lambda: csv(
        {"t": STAMPS, "a": 9.0, "b": LOAD_KW / 4, "c": 0.75 * LOAD_KW},
        "timestamp,PV to battery,PV to consumers,Battery to consumers\nAfrica/Ndjamena (+01:00),kWh,kWh,kWh\n",
    ),
    "SMA": lambda: csv(
        {"t": TIMES.strftime("%d.%m.%Y %H:%M:%S"), "e": np.append(0, LOAD_KW.cumsum())[:-1]},
        "sep=;\nVersion CSV1|Tool SE|Linebreaks CR/LF|Delimiter semicolon|Decimalpoint comma|Precision 3\n\n"
        ";SN: 1\n;SI 8.0H\n;1\n;Consumption\n;Counter\ndd.MM.yyyy HH:mm:ss;kWh\n",
        sep=";",
        decimal=",",
    ),
    "SparkMeter": lambda: csv(
        {"heartbeat_start": TIMES - HOUR, "heartbeat_end": TIMES, "serial": "SM5R", "kilowatt_hours": LOAD_KW}
        | {"voltage_avg": 231.0, "true_power_avg": 1000 * LOAD_KW}
    ),
    "SteamaCo": lambda: csv({"timestamp": (TIMES - HOUR).strftime("%Y-%m-%dT%H:%M:%SZ"), "usage": LOAD_KW}),
}
STATIONS = {
    "ERA5": lambda: csv({"valid_time": TIMES, "ssrd": 3600 * SUN_W_M2, "t2m": AIR_C + 273.15}),
    "SoDa": lambda: csv(
        {"p": (TIMES - HOUR).strftime("%Y-%m-%dT%H:%M:%S.0/") + TIMES.strftime("%Y-%m-%dT%H:%M:%S.0")}
        | {"clear": 1.2 * SUN_W_M2, "ghi": SUN_W_M2},
        "# Title: CAMS Radiation Service\n# Latitude (positive North): 9\n# Longitude (positive East): 15\n"
        "# Observation period;Clear sky GHI;GHI\n",
        sep=";",
    ),
    "Solargis": lambda: csv(
        {"d": TIMES.strftime("%d.%m.%Y"), "t": TIMES.strftime("%H:30"), "g": SUN_W_M2, "a": AIR_C},
        "#SOLARGIS time series\n#Latitude: 9\n#Longitude: 15\n#Time zone: UTC+1\n#Data:\nDate;Time;GHI;TEMP\n",
        sep=";",
    ),
    "Meteonorm": lambda: csv(
        {"m": TIMES.month, "dm": TIMES.day, "h": TIMES.hour + 1, "G_Gh": SUN_W_M2, "Ta": AIR_C}, sep="\t"
    ),
}


@pytest.mark.parametrize("name", METERS)
def test_a_vendors_meter(name):
    assert read("load", METERS[name]()).format == name
    site = {"site.latitude": 9, "site.longitude": 15, "site.utc_offset_h": 1}
    assert_same(build_year(with_file("load", METERS[name](), site)).load_kw, LOAD_KW)


@pytest.mark.parametrize("name", STATIONS)
def test_a_vendors_weather(name):
    reading = read("weather", STATIONS[name]())
    assert reading.format == name
    assert reading.figures["annual_ghi_kwh_m2"] == approx(SUN_W_M2.sum() / 1000, rel=0.005)
    assert reading.figures["irradiance_centroid_local_h"] == approx(12, abs=0.1)


@pytest.mark.parametrize("language", MONTHS)
def test_bills_scale_the_day_that_the_user_chooses(language):
    bills = csv({"": MONTHS[language].split(), "kWh": [744, 1344] + [100] * 10})
    with pytest.raises(AmbiguousError, match="typical day"):
        read("load", bills)
    load_kw = read("load", bills, day_shape="flat").values["series"]["load_kw"]
    assert (load_kw[0], load_kw[800], sum(load_kw)) == approx((1, 2, 3088))


def test_customers_are_counted_and_scaled_to_the_planned_village():
    project = with_file("load", csv({"time": STAMPS} | {f"House {n} (W)": 50 * n for n in (1, 3, 5, 7)}), sum=True)
    assert project.load.series.customers == 4
    planned = mgcore.with_values(project, {"load.planned_customers": 100})
    assert build_year(planned).load_kw == approx(np.full(8760, 100 * 0.2))


def test_a_total_or_gas_is_never_added_in():
    houses = {"time": STAMPS, "A (kW)": 1, "B (kW)": 2, "C (kW)": 4}
    for total in ("Total (kW)", "D (kW)"):
        with pytest.raises(AmbiguousError, match="total"):
            read("load", csv(houses | {total: 7}), sum=True)
    reading = read("load", csv(houses | {"Gas (kW)": 5}), sum=True)
    assert reading.figures["annual_kwh"] == approx(7 * 8760)
    assert 'left out, because they do not measure demand: "Gas (kW)"' in reading.warnings[0]


def test_columns_may_be_told():
    text = csv({"k1": STAMPS, "k2": 3.6 * SUN_W_M2, "ghi": 5, "k3": 1.8 * AIR_C + 32})
    series = read("weather", text, map=["k2=sunlight:kJ/m2", "4=temperature:F"]).values["series"]
    assert_same(series["ghi_w_m2"], SUN_W_M2)
    assert_same(series["temp_c"], AIR_C)
    with pytest.raises(mgcore.InputError, match="Did you mean sunlight"):
        read("weather", text, map=["k2=sunlite"])


def test_impossible_sunlight_is_asked_about():
    with pytest.raises(AmbiguousError, match="not possible at latitude 9"):
        read("weather", csv({"time": STAMPS, "ghi_w_m2": SUN_W_M2 / 10}))


def test_pvwatts_gives_its_longitude_and_the_height_of_its_grids_wind():
    above = 'PVWatts: Hourly PV Performance Data\nLocation:,"Lat, Lon: 39.73, -105.18"\n'
    above += "Month,Day,Hour,Plane of Array Irradiance (W/m^2),Wind Speed (m/s)\n"
    text = csv({"m": TIMES.month, "d": TIMES.day, "h": TIMES.hour, "p": SUN_W_M2, "w": 3}, above)
    figures = mgcore.readers.tables.series.read_file_as("weather", "p.csv", text.encode()).figures
    assert (figures["latitude"], figures["longitude"], figures["wind_height_m"]) == (39.73, -105.18, 2)


@pytest.mark.parametrize("times", [TIMES - HOUR, TIMES + HOUR, TIMES - HOUR / 2])
def test_a_whole_year_across_midnight_lacks_nothing(times):
    assert not [note for note in read("load", csv({"time": times, "load_kw": LOAD_KW})).warnings if "missing" in note]


def test_364_days_lack_one_day_and_keep_their_seasons():
    reading = read("load", csv({"time": STAMPS[:-24], "load_kw": LOAD_KW[:-24]}))
    assert "no seasons" not in " ".join(reading.warnings)
    assert_same(reading.values["series"]["load_kw"], LOAD_KW)


def test_bills_are_not_taken_for_twelve_days():
    bills = csv({"date": [f"01/{month:02d}/2023" for month in range(1, 13)], "kWh": [900, 700] * 6})
    with pytest.raises(AmbiguousError, match="day or the month first"):
        read("load", bills, day_shape="flat")
    assert read("load", bills, day_shape="flat", date_order="day-first").figures["annual_kwh"] == approx(9600)


def test_a_spaced_unit_and_hours_with_a_point():
    seasons = csv({"hour": np.arange(24.0), "Dry (K W)": 2, "Wet (K W)": 1})
    assert read("load", seasons, seasons="Dry=1", sum=True).figures["annual_kwh"] == approx(8760 + 744)

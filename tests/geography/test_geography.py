import json

import numpy as np
import pytest
from pytest import approx

import mgcore
from mgcore import InputError
from mgcore.geography import climate, countries
from mgcore.geography.coordinates import distance_km
from mgcore.hours import DAYS_IN_MONTH
from tests.support import position_of, shared


@pytest.mark.parametrize(
    "text",
    [
        "-13.2, 31.4",
        "-13.2,31.4",
        "\ufeff(−13.2 31.4)\r\n",
        "-13.2\t31.4",
        "-13,2; 31,4",
        "-13,2, 31,4",
        "13.2° S, 31.4° E",
        "13.2S31.4E",
        "S 13.2 E 31.4",
        "31.4 E 13.2 S",
        "13°12′S 31°24′E",
        "13°12'00.0\"S 31°24'00.0\"E",
        "13 12 S 31 24 E",
        "S13° 12.000' E031° 24.000'",
        "13º12' sul, 31º24' leste",
        "-13°12', 31°24'",
        "lon: 31.4, lat: -13.2",
        "Latitude -13.2 Longitude 31.4",
        "geo:-13.2,31.4?z=10",
        "https://www.google.com/maps/@-13.2,31.4,15z",
        "https://www.google.com/maps/place/X/@-13.5,31.1,9z/data=!3m1!8m2!3d-13.2!4d31.4",
        "https://www.google.com/maps/place/13%C2%B012'00.0%22S+31%C2%B024'00.0%22E/@-13.5,31.1,9z",
        "maps.google.com/?q=-13.2%2C31.4",
        "https://www.openstreetmap.org/#map=12/-13.2000/31.4000",
        "https://www.openstreetmap.org/?mlat=-13.2&mlon=31.4#map=5/-10/30",
        "https://www.bing.com/maps?cp=-13.2~31.4&lvl=11",
        "https://maps.apple.com/?ll=-13.2,31.4",
    ],
)
def test_a_place_is_read_as_people_have_it(text):
    assert position_of(text) == (-13.2, 31.4)


def test_o_is_west():
    assert position_of("14°30'N 17°15'O") == (14.5, -17.25)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" ", "empty"),
        ("Qqxzzv", "no listed town has this name"),
        ("-13.2", "cannot be read"),
        ("13 12 31 24", "more than one place"),
        ("13.2 S, 31.4 N", "cannot be read"),
        ("-13.2 N, 31.4 E", "cannot be read"),
        ("13°72'S 31°24'E", "cannot be read"),
        ("131.4, 13.2", "latitude lies from -90 to 90"),
        ("13.2, 231.4", "longitude lies from -180 to 180"),
        ("https://maps.app.goo.gl/abc123", "short link"),
    ],
)
def test_what_is_no_one_place_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        position_of(text)


def test_a_degree_is_111_km_across_the_date_line_too():
    assert distance_km(0, 179.5, 0, -179.5) == approx(2 * np.pi * 6371 / 360)


def test_a_lost_minus_sign_changes_the_country():
    assert (countries.country_name(-13.2, 31.4), countries.currency_at(-13.2, 31.4)) == ("Zambia", "ZMW")
    assert countries.country_name(13.2, 31.4) == "Sudan"


def test_sunlight_above_the_atmosphere():
    # Duffie and Beckman, Table 1.10.1: 37.8 MJ/m² a day on the equator in March, and 41.7 at 40° N in June.
    assert 3.6 * climate.outer_kwh_m2_day([0, 40])[[0, 1], [2, 5]] == approx([37.8, 41.7], rel=0.01)


def test_the_estimate_is_near_the_real_files_and_not_too_sunny(measured):
    files = json.loads(shared("data/samples/expected.json").read_text("utf-8"))["files"].values()
    real = [
        (f["lat"], f["lon"], f.get("annual_ghi_kwh_m2") or f.get("ghi_rebuilt_from_dni_dhi_kwh_m2"))
        for f in files
        if "lat" in f
    ]
    real.append((-3.39, 37.72, sum(measured.weather.series.ghi_w_m2) / 1000))
    misses = [
        climate.estimate(north, east).ghi_kwh_m2_day @ DAYS_IN_MONTH / kwh - 1 for north, east, kwh in real if kwh
    ]
    assert len(misses) == 10
    assert np.abs(misses).mean() <= 0.1
    assert np.mean(misses) <= 0


def test_the_estimate_is_small():
    assert climate.TABLE.stat().st_size < 2e6


@pytest.mark.parametrize(("place", "alone"), [((-8.52, 179.2), True), ((80, 20), False)], ids=["Funafuti", "Svalbard"])
def test_a_small_island_and_the_far_north_get_a_design(place, alone):
    result = mgcore.size(mgcore.new_project("Far", *place, 40))
    assert result.feasible
    assert "rough offline estimate" in result.notes[0]
    assert ("from the latitude alone" in result.notes[0]) == alone


def test_the_open_sea_is_refused_with_the_likely_place():
    with pytest.raises(InputError, match=r"13.2° S, 31.4° W is in the open sea.*13.2° S, 31.4° E is in Zambia"):
        mgcore.new_project("Lost", -13.2, -31.4, 40)

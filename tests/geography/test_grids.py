"""Plus codes and UTM."""

import pytest
from pytest import approx

from mgcore import InputError
from mgcore.geography import plus_codes
from mgcore.geography.places import find
from tests.support import position_of


# By hand: 76.8° from the pole is 3 × 20 + 16 + 16 / 20, and 211.4° from 180° W is 10 × 20 + 11 + 8 / 20.
@pytest.mark.parametrize(
    ("text", "centre"),
    [
        ("5GRHRC22+22", (-13.2 + 1 / 16_000, 31.4 + 1 / 16_000)),
        ("5grhrc22+22 Village, Zambia", (-13.2 + 1 / 16_000, 31.4 + 1 / 16_000)),
        ("5GRHRC22+", (-13.2 + 1 / 800, 31.4 + 1 / 800)),
        ("5GRHRC00+", (-13.175, 31.425)),
        ("9C3W9QCJ+2VX", (51.3701125, -1.217765625)),  # from the specification's test data
        ("RC22+22 Petauke, Zambia", (-14.2 + 1 / 16_000, 31.4 + 1 / 16_000)),  # Petauke is at -14.24, 31.32
        ("Petauke RC22+22, Zambie", (-14.2 + 1 / 16_000, 31.4 + 1 / 16_000)),
    ],
)
def test_a_plus_code_gives_its_centre(text, centre):
    assert position_of(text) == approx(centre, abs=1e-6)


@pytest.mark.parametrize(
    ("short", "near", "full"),
    [  # from the specification's test data
        ("2GGG+GG", (46.976, 8.526), "8FVC2GGG+GG"),
        ("XGGG+GG", (47.026, 8.526), "8FRCXGGG+GG"),
        ("GXGG+GG", (46.526, 8.026), "8FR9GXGG+GG"),
        ("G2GG+GG", (46.526, 7.976), "8FRCG2GG+GG"),
        ("2222+22", (89.6, 0), "CFX22222+22"),
        ("XXXXXX+XX", (-81, 0), "2CXXXXXX+XX"),
    ],
)
def test_a_short_code_is_the_repeat_nearest_to_its_town(short, near, full):
    assert plus_codes.centre_near(short, *near) == approx(plus_codes.centre(full))


def test_a_short_code_near_rival_towns_is_a_question():
    places, question = find("RC22+22 Kasama")
    assert question
    assert [place.town.country_code for place in places] == ["ZM", "JP"]


@pytest.mark.parametrize(
    "text",
    [
        "36L 326600 8540200",
        "36l 0326600 8540200",
        "36L326600 8540200",
        "36 L 326600E 8540200N",
        "36L 326600mE 8540200mN",
        "36 L 326600.00 m E 8540200.00 m S",
        "36L,326600,8540200",
        "36L\t326600,25\t8540200,25",
        "36L 326,600 8,540,200",
        "36L 326 600 8 540 200",
        "36L 326.600,00 8.540.200,00",
        "36L 8540200 326600",
        "36S 326600 8540200",
        "UTM 36 South: 326600, 8540200",
        "WGS 84 / UTM zone 36S 326600 8540200",
        "Zona 36 Sul E=326600 N=8540200",
        "N 8540200 E 326600 zone 36L",
        "X: 326600 Y: 8540200 (fuseau 36 sud)",
        "Easting 326600, Northing 8540200, Zone 36L",
        "326600 8540200 36L",
        "EPSG:32736 326600 8540200",
        "36 326600 8540200",  # in the north it would be in the Barents Sea
        "36 E 326600 N 8540200",
    ],
)
def test_utm_is_read_as_people_write_it(text):
    assert position_of(text) == approx((-13.2, 31.4), abs=2e-4)


# On a zone's middle meridian the northing is 0.9996 of the arc, which on WGS 84 is 1,105,855 m to 10° and
# 3,985,543 m to 36°.
@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("32P 500000 1105413", (10, 9)),
        ("32N 500000 1105413", (10, 9)),
        ("35S 500000 8894587", (-10, 27)),
        ("38S 500000 3983948", (36, 45)),  # band S, in Iraq; south of the equator it would be open sea
    ],
)
def test_s_is_a_band_or_the_south_as_only_one_is_on_land(text, place):
    assert position_of(text) == approx(place, abs=1e-4)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("18S 560000 4400000", r"(?s)north or south.*United States.*Chile"),
        ("34 500000 7000000", r"(?s)north or south.*Finland.*South Africa"),
        ("326600 8540200", "no zone"),
        ("36K 326600 8540200", "not in band K"),
        ("61L 326600 8540200", "For UTM"),
        ("36L 3266000 8540200", "For UTM"),
        ("Arc 1950 36L 326600 8540200", "other coordinate system or datum"),
        ("RC22+22", "needs a listed town"),
        ("22+22 Petauke", "too short"),
        ("5GRHRC22+2", "not a valid plus code"),
        ("XXRHRC22+22", "not a valid plus code"),
    ],
)
def test_a_doubtful_grid_reference_is_never_guessed(text, message):
    with pytest.raises(InputError, match=message):
        position_of(text)

import json
import random
import re
import subprocess
import sys
import time

import pytest
from pytest import approx

import mgcore
from mgcore import InputError
from mgcore.cli import main
from mgcore.geography import borders, gazetteer, places
from mgcore.inputs.checks import position_note
from mgcore.project import keys
from mgcore.resources import ROOT
from tests.support import position_of


@pytest.mark.parametrize(
    "text",
    [
        "Kasama, Zambia",
        "kasama zambia",
        " KASAMA (Zâmbia) ",
        "Kasama, Zambie",
        "Kasama, ZM",
        "Kasama ZMB",
        "Zambia, Kasama",
        "Kasama, Northern, Zambia",
        "Kasama, Northern Province",
        "Kazama, Zambia",
        "Касама, Замбия",
    ],
)
def test_kasama_is_found(text):
    assert position_of(text) == approx((-10.21, 31.18), abs=0.005)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Bouake, Ivory Coast", "Bouaké"),
        ("Bouaké, Côte d’Ivoire", "Bouaké"),
        ("Ndjamena, Tchad", "N'Djamena"),
        ("mbuji mayi RDC", "Mbuji-Mayi"),
        ("St Louis, Sénégal", "Saint-Louis"),
        ("Tombouctou", "Timbuktu"),
        ("Lichinga, Moçambique", "Lichinga"),
        ("Điện Biên Phủ, Viet Nam", "Dien Bien Phu"),
        ("Basse Santa Su, The Gambia", "Basse Santa Su"),
        ("Iquitos, Perú", "Iquitos"),
        ("Djibouti", "Djibouti"),
    ],
)
def test_spellings_and_languages(text, name):
    assert places.locate(text).town.name == name


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Kasamma, Zambia", "Kasama"),
        ("Kasama, Zambai", "Kasama"),
        ("Kasama, Kenya", "Kasama"),
        ("Chilubula village, near Kasama, Zambia", "Kasama"),
        ("Kapiri, Zambia", "Kapiri Mposhi"),
        ("Ouagadogou", "Ouagadougou"),
    ],
)
def test_a_near_miss_is_offered_but_never_taken(text, name):
    assert places.find(text).places[0].town.name == name
    with pytest.raises(InputError, match="Do you mean"):
        position_of(text)


@pytest.mark.parametrize("text", ["Zambia", "Mali"])
def test_a_country_is_not_taken_for_a_town_elsewhere(text):
    with pytest.raises(InputError, match="is a country"):
        position_of(text)


@pytest.mark.slow
def test_each_rival_has_a_text_that_means_it_alone():
    rivals = places.find("Santa Rosa, Peru").places
    assert len(rivals) > len({rival.town.region for rival in rivals}) > 1
    assert [places.locate(places.text_for(rival)) for rival in rivals] == list(rivals)


def test_coordinates_after_a_name_are_the_villages_own():
    assert places.locate("Kasama (-10.4, 31.3)")[:3] == (-10.4, 31.3, "given")


def test_the_command_lists_rivals_and_takes_one_of_its_own_lines(tmp_path, capsys):
    file = tmp_path / "k.toml"
    command = ["new", "--name", "K", "--homes", "50", "--currency", "ZMW", "--out", str(file), "--json", "--place"]
    assert (main([*command, "Kasama"]), file.exists()) == (2, False)
    zambia, japan = re.findall(r'(?m)^  "(.*)":', capsys.readouterr().err)
    assert japan.endswith("Japan")
    assert main([*command, zambia]) == 0
    said = " ".join(json.loads(capsys.readouterr().out)["warnings"])
    assert re.search(r"coordinates are approximate: .*town Kasama, .*Zambia \(GeoNames, CC BY 4.0\)", said)
    assert "November 2026" in said
    project = mgcore.load_project(file)
    assert re.match("assumed: .*Kasama.*GeoNames", keys.source_of(project, "site.longitude"))
    assert position_note(mgcore.with_values(project, {"site.latitude": -10.4, "site.longitude": 31.3})) == ""


def test_the_command_says_when_an_address_has_only_a_view(tmp_path, capsys):
    place = "google.com/maps/@-13.2,31.4,9z"
    assert main(["new", "--name", "V", "--homes", "50", "--out", str(tmp_path / "v.toml"), "--place", place]) == 0
    assert "middle of a map's view" in capsys.readouterr().err


def test_the_tables_are_small():
    assert gazetteer.TABLE.stat().st_size + borders.TABLE.stat().st_size < 4e6


@pytest.mark.slow
def test_the_tables_are_opened_only_when_a_place_is_asked_about():
    script = """
import sys
opened = []
sys.addaudithook(lambda event, about: event == "open" and opened.append(str(about[0])))
def tables():
    print(sorted({name for name in ("borders.json", "towns.npz") for path in opened if name in path}))
import mgcore, mgcore.cli.commands, mgcore.ui.sidebar, mgcore.ui.inputs.new_village
from mgcore.geography import countries, places
mgcore.load_project("village")
place = places.locate("-13.2, 31.4")
tables()
countries.country_name(place.latitude, place.longitude)
tables()
places.locate("Kasama, Zambia")
tables()
"""
    run = subprocess.run([sys.executable, "-B", "-c", script], cwd=ROOT, capture_output=True, text=True, check=True)
    assert run.stdout.splitlines() == ["[]", "['borders.json']", "['borders.json', 'towns.npz']"]


SEEDS = [
    "Kasama, Northern Province, Zambia (-10.213, 31.181)",
    "RC22+22 Petauke, Zambia",
    "5GRHRC00+",
    "UTM 36S 326,600 mE 8540200.5 mN",
    "13°12′00″S 31°24′E",
    "https://www.google.com/maps/dir/A/-13.2,31.4/@-15.4,28.3,9z/data=!2m2!1d28.3!2d-15.4!3d-13.2!4d31.4",
    "https://yandex.ru/maps/?ll=28.3,-15.4&pt=31.4,-13.2&text=5GRHRC22%2B22",
    "bing.com/maps?cp=-15.4~28.3&sp=point.-13.2_31.4&mlat=1&mlon=2",
    "geo:0,0?q=-13.2,31.4(A)",
]
ODD = [*"0 9,.+-|/(%@&=°'\n\x00ſİßK٣²½𝟗\ud800北", "1e999", "nan", "the", "EPSG"]


@pytest.mark.slow
@pytest.mark.parametrize("count", [150, 800])
def test_mangled_text_gives_a_place_or_a_message_and_soon(count):
    chance = random.Random(count)
    for _ in range(count):
        text = chance.choice(SEEDS)
        for _ in range(chance.randint(1, 3)):
            start, end = sorted(chance.choices(range(len(text) + 1), k=2))
            piece = chance.choice([chance.choice(ODD), chance.choice(SEEDS)[start:end], text[start:end][:9] * 300, ""])
            text = text[:start] + piece + text[chance.choice([start, end]) :]
        began_s = time.process_time()
        try:
            latitude, longitude = position_of(text)
            assert abs(latitude) <= 90 and abs(longitude) <= 180, ascii(text)
        except InputError as error:
            assert len(str(error)) < 4000, ascii(text)
        assert time.process_time() - began_s < 10, ascii(text)

"""Made-up files of the kinds that planners have, against the answers that came with them."""

import html
import json
import re

import pytest
from pytest import approx

import mgcore
from mgcore.readers.tables.asking import AmbiguousError
from tests.support import SHARED, shared, zambia

_LISTING = SHARED / "data/awkward/expected.json"
EXPECTED = json.loads(_LISTING.read_text(encoding="utf-8")) if _LISTING.exists() else {"absent": {}}
RENAMED = {"lat": "latitude", "lon": "longitude", "site_standard_utc_offset_h": "utc_offset_h", "sites": "count"}
ANSWERS = {"hour_by_season.csv": ["--seasons", "Dry=1-6"]}


@pytest.mark.parametrize("name", EXPECTED)
def test_every_awkward_file_gives_its_answers(name, command):
    path, expected = (
        shared(f"data/awkward/{name}"),
        {RENAMED.get(key, key): each for key, each in EXPECTED[name].items()},
    )
    found = command.json("inspect", path, "--as", expected.pop("kind"), *expected.pop("flags"), *ANSWERS.get(name, []))
    for key in expected.keys() - {"note", "read_by_4ad2ccd_as"} - ({"latitude", "longitude"} - found.keys()):
        tolerance = {"abs": 0.3} if "centroid" in key else {"rel": 0.005}
        assert found[key] == (None if expected[key] is None else approx(expected[key], **tolerance)), key
    assert "Daylight" not in " ".join(found["warnings"])
    if name.startswith("open_meteo"):
        assert "missing" not in " ".join(found["warnings"])


@pytest.mark.parametrize(
    ("name", "place", "option", "choice"),
    [
        ("hour_by_season.csv", (), "seasons", "Dry"),
        ("utc_unlabelled.csv", (9, -75), "file_utc_offset", 0),
        ("long_two_meters.csv", (), "pick", "M-2"),
        ("two_tariff_registers.csv", (), "column", "Import T2 kWh"),
        ("pvgis_p_without_header.csv", (9, 15), "plant_kw", None),
    ],
)
def test_without_its_flags_a_file_asks(name, place, option, choice):
    with pytest.raises(AmbiguousError) as asked:
        mgcore.inspect_file(shared(f"data/awkward/{name}"), EXPECTED[name]["kind"], *place)
    assert asked.value.option == option
    assert choice in (*asked.value.choices, None)


@pytest.mark.slow
def test_a_design_runs_on_a_file_whose_wind_covers_part_of_the_year(tmp_path):
    (tmp_path / "p.toml").write_text(mgcore.to_toml(zambia({"site.latitude": 9, "site.longitude": 15})), "utf-8")
    project = mgcore.load_project(
        tmp_path / "p.toml", {"weather.file": str(shared("data/awkward/part_year_of_wind.csv"))}
    )
    unused = re.compile(r'"windspeed" covers only \d+ days of the year\. That column was not used')
    assert any(unused.search(note) for note in mgcore.size(project).notes)
    assert unused.search(html.unescape(mgcore.report_html(project)))

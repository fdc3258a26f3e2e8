"""Whatever is exported is read back as the same village."""

import numpy as np
import pytest
from pytest import approx
from shapely import LineString, Point

import mgcore
from tests.layout.maps import with_terrain
from tests.layout.villages import degrees, scattered, village
from tests.released import FIXTURES
from tests.support import slow_after

FORMATS = ("geojson", "kml", "csv", "toml")


def any_village(seed):
    rng = np.random.default_rng(seed)
    middle = {
        "north": round(rng.uniform(-50, 50), 3),
        "east": 180 if seed % 7 == 3 else round(rng.uniform(-179, 179), 3),
    }
    count = int(rng.choice([1, 2, 9, 40, 120])) if seed > 3 else 40
    places = scattered(count, spread_m := rng.uniform(15, 250), seed)
    places[-1] = places[0] if rng.random() < 0.3 else places[-1]  # two at one spot
    kinds = "s" + "".join(rng.choice([*"hsmpecx"], count - 1, p=[0.7, *[0.05] * 6]))
    settings = {"layout.connect_all": bool(rng.random() < 0.4), "load.scale": 10 ** rng.uniform(0, 1.5)}
    settings |= {"site.latitude": middle["north"], "site.longitude": middle["east"]}
    if rng.random() < 0.5:
        north, east = degrees(places[0] + 35, **middle)
        settings |= {"layout.plant_latitude": float(north), "layout.plant_longitude": float(east)}
    project = village(places, kinds, settings, **middle)
    if seed % 2:
        roads = [LineString(rng.normal(0, spread_m, (4, 2))) for _ in range(2)]
        moat = Point(places[0].real + 150, places[0].imag).buffer(60, 3)
        obstacles = [moat.difference(moat.buffer(-30)), LineString([(-3000, 400), (3000, 450)])]
        project = with_terrain(project, roads, obstacles, [LineString([(0, 400), (0, 450)])], **middle)
    return project


def customers(found):
    return sorted((each["latitude"], each["longitude"], each["kind"], each["status"]) for each in found["buildings"])


@pytest.mark.parametrize("seed", slow_after(2, range(40)))
def test_any_layout_is_read_back_with_the_same_customers_kinds_and_cost(seed, command, tmp_path):
    project = any_village(seed)
    bare = dict.fromkeys(f"layout.{name}" for name in ("buildings", "terrain", "plant_latitude", "plant_longitude"))
    (whole := tmp_path / "whole.toml").write_text(mgcore.to_toml(project), "utf-8")
    (empty := tmp_path / "empty.toml").write_text(mgcore.to_toml(mgcore.with_values(project, bare)), "utf-8")
    for suffix in FORMATS:
        first = command.json("layout", whole, "--out", out := tmp_path / f"layout.{suffix}")
        again = command.json("layout", *([out] if suffix == "toml" else [empty, "--buildings", out]))
        assert customers(again) == customers(first), suffix
        assert again["cost"] == approx(first["cost"], rel=1e-9), suffix
        assert not any("unclear" in warning for warning in again["warnings"])


def test_made_up_buildings_stay_so(command, tmp_path):
    command.json("layout", "village", "--out", out := tmp_path / "layout.kml")
    assert mgcore.with_buildings(mgcore.load_project("village"), out).layout.buildings.synthetic


@pytest.mark.parametrize("suffix", ["geojson", "kml"])
def test_an_export_of_the_last_release_has_only_its_customers(suffix):
    found = mgcore.with_buildings(mgcore.load_project("village"), FIXTURES / f"layout_2.{suffix}")
    assert sorted(found.layout.buildings.kinds) == sorted("hhhsmpecx")


def test_a_schedule_of_the_last_release_lists_poles_and_no_buildings():
    with pytest.raises(mgcore.InputError, match=r"no buildings.*poles"):
        mgcore.with_buildings(mgcore.load_project("village"), FIXTURES / "layout_2.csv")

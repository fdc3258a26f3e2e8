"""Lines along roads and round obstacles. Each is checked from the coordinates alone."""

import re

import numpy as np
import pytest
import shapely
from pytest import approx
from shapely import LineString, Point, box

import mgcore
from benchmarks.layout import with_made_up_roads
from mgcore.engine.results import plain
from mgcore.inputs.village import shapes_of
from mgcore.project.link import from_link, to_link
from mgcore.reports.layout import remarks
from tests.layout.maps import geojson, with_terrain
from tests.layout.villages import checked_cost, degrees, scattered, village
from tests.support import shared, slow_after

ALL = {"layout.connect_all": True}
TWO_HAMLETS = np.append(scattered(20, 25) - 250, scattered(12, 25, 1) + 250)
RIVER = LineString([(0, -3000), (10, 0), (0, 3000)])


def drawn(project):
    """The study, with its lines, its drops and the project's terrain as shapes in metres."""
    checked_cost(plain(study := mgcore.layout(project)), project.layout)
    poles, scale = [(pole["longitude"], pole["latitude"]) for pole in study.poles], 111_000
    scale *= np.array([np.cos(np.radians(poles[0][1])), 1])
    lines = [[poles[line["from"]], poles[line["to"]]] for line in study.lines]
    served = [each for each in study.buildings if each["pole"] is not None]
    drops = [[poles[each["pole"]], (each["longitude"], each["latitude"])] for each in served]
    shapes = {"line": shapely.MultiLineString(lines), "drop": shapely.MultiLineString(drops)}
    for role in ("road", "bridge", "obstacle"):
        shapes[role] = shapely.union_all([shape for each, shape in shapes_of(project.layout.terrain) if each == role])
    return study, {name: shapely.transform(shape, lambda xy: (xy - poles[0]) * scale) for name, shape in shapes.items()}


def crosses(shapes):
    closed = shapes["obstacle"].difference(shapes["bridge"].buffer(12))
    return closed.intersects(shapes["line"]) or closed.intersects(shapes["drop"])


def along_roads(shapes):
    return shapes["line"].intersection(shapes["road"].buffer(10)).length / shapes["line"].length


@pytest.mark.slow
@pytest.mark.parametrize("settings", [{}, ALL])
def test_banakas_lines_follow_made_up_roads_and_cross_no_obstacle(settings):
    project = mgcore.with_buildings(mgcore.load_project("village"), shared("data/villages/banaka_nigeria.csv"))
    project = with_made_up_roads(mgcore.with_values(project, settings))
    study, shapes = drawn(project)
    assert along_roads(shapes) > 0.7
    assert study.beside_roads_m / study.line_m == approx(along_roads(shapes), abs=0.01)
    assert not crosses(shapes)
    added = re.search(r"add ([\d,]+)\sUSD", remarks(project, study))[1].replace(",", "")
    assert float(added) == approx(study.cost - study.straight_cost, rel=0.01)


def test_a_line_takes_a_road_round_a_corner_unless_roads_are_ignored():
    # The road is 600 m. The straight way is 424 m, which counts as three times that.
    project = with_terrain(village([0, 300 + 300j], "", ALL), [LineString([(0, 0), (300, 0), (300, 300)])])
    study, shapes = drawn(project)
    assert (study.line_m + study.drop_m, along_roads(shapes)) == (approx(600, abs=15), approx(1, abs=0.03))
    ignored = mgcore.layout(mgcore.with_values(project, {"layout.off_road_factor": 1}))
    assert ignored.line_m + ignored.drop_m == approx(424, abs=15)
    assert study.straight_cost == approx(ignored.cost)


def test_a_line_goes_the_short_way_round_a_lake():
    # From 200 m before the lake's middle to its corner 100 m aside and 50 m before, along it, and the same again.
    study, shapes = drawn(with_terrain(village([-200, 200], "", ALL), obstacles=[box(-50, -100, 50, 400)]))
    assert not crosses(shapes)
    assert study.line_m + study.drop_m == approx(2 * np.hypot(150, 100) + 100, rel=0.05)


def test_a_river_is_crossed_only_at_a_bridge():
    study, shapes = drawn(with_terrain(village(TWO_HAMLETS, "", ALL), obstacles=[RIVER]))
    assert (study.connections, study.count("beyond reach"), crosses(shapes)) == (20, 12, False)
    assert "cut off by one, are not connected: 12" in study.warnings[0]
    bridge = LineString([(-20, 300), (30, 300)])
    study, shapes = drawn(project := with_terrain(village(TWO_HAMLETS, "", ALL), obstacles=[RIVER], bridges=[bridge]))
    assert (study.connections, crosses(shapes)) == (32, False)
    assert with_terrain(project, [LineString([(-250, 0), (-50, 0)])]).layout.terrain.kinds == "brw"


def test_the_plants_side_of_a_river_is_served():
    north, east = map(float, degrees(150))
    project = village(TWO_HAMLETS, "", ALL | {"layout.plant_latitude": north, "layout.plant_longitude": east})
    assert drawn(with_terrain(project, obstacles=[RIVER]))[0].connections == 12
    with pytest.raises(mgcore.InputError, match="inside an obstacle"):
        mgcore.layout(with_terrain(project, obstacles=[Point(150, 0).buffer(20)]))


def test_an_obstacle_that_is_in_nobodys_way_changes_nothing():
    project = village(scattered(40, 50))
    study = mgcore.layout(with_terrain(project, obstacles=[box(400, 0, 450, 50)]))
    assert (study.lines, study.straight_cost) == (mgcore.layout(project).lines, study.cost)


@pytest.mark.parametrize("seed", slow_after(3, range(80)))
def test_no_layout_crosses_an_obstacle_or_breaks_a_limit(seed):
    rng = np.random.default_rng(seed)
    spread_m, terms = rng.uniform(40, 400), {"load.scale": 10 ** rng.uniform(0, 2), "layout.connect_all": seed % 2 > 0}
    roads = [LineString(rng.normal(0, spread_m, (4, 2))) for _ in range(rng.integers(4))]
    obstacles = [Point(rng.normal(0, spread_m, 2)).buffer(rng.uniform(2, spread_m / 3), 2) for _ in range(4)]
    obstacles += [LineString(rng.normal(0, spread_m, (3, 2)))]
    study, shapes = drawn(with_terrain(village(scattered(70, spread_m, seed), "mmpsec", terms), roads, obstacles))
    assert study.connections > 0
    assert not crosses(shapes)


@pytest.mark.slow
def test_a_second_file_gives_the_roads_and_they_reach_funding_and_the_link(command, tmp_path):
    project = village(TWO_HAMLETS, "", ALL)
    (saved := tmp_path / "village.toml").write_text(mgcore.to_toml(project), "utf-8")
    shapes = [(LineString([(-250, 0), (0, 200), (250, 0)]), {}), (box(-40, -200, 40, 120), {})]
    (roads := tmp_path / "sketch.geojson").write_bytes(geojson(shapes))
    found, routed = command.json("layout", saved, "--roads", roads), mgcore.with_roads(project, roads)
    assert routed.layout.terrain.kinds == "ar"
    assert found["cost"] > found["straight_cost"] == approx(mgcore.layout(project).cost)
    budget = mgcore.funding(routed).capital_by_item
    assert budget["Poles and wires"] + budget["Meters"] == approx(found["cost"])
    assert from_link(to_link(routed)).layout == routed.layout


def test_roads_of_another_place_are_refused():
    with pytest.raises(mgcore.InputError, match="no road or obstacle within 1 km"):
        with_terrain(village(TWO_HAMLETS), [LineString([(9000, 0), (9500, 0)])])

import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import mgcore
from mgcore import with_values
from mgcore.engine.results import plain
from mgcore.project.pareto import AIMS
from mgcore.studies.pareto.study import step_cost, stepping_stones
from mgcore.studies.pareto.trends import fitted
from tests.support import slow_after


@pytest.fixture(scope="module")
def front(generated):
    return mgcore.pareto(generated)


def staircase(points):
    points = points[np.lexsort(points.T[::-1])]
    return points[np.append(True, np.diff(np.minimum.accumulate(points[:, 1])) < 0)]


def hypervolume(points, corner):
    steps = staircase(points[(points <= corner).all(axis=1)])
    return np.diff(steps[:, 0], append=corner[0]) @ (corner[1] - steps[:, 1])


@pytest.mark.slow
def test_the_front_has_the_hypervolume_of_a_dense_grid(generated, front):
    axes = {"pv_kw": 0.255 * np.arange(0, 401, 4), "wind_kw": 3.5 * np.arange(31), "battery_kwh": np.arange(0, 401, 4)}
    grid = mgcore.evaluate(generated, pd.MultiIndex.from_product(axes.values(), names=list(axes)).to_frame(index=False))
    theirs = staircase(grid.loc[grid["feasible"], ["lcoe", "emissions_kg"]].to_numpy())
    ours = np.array([[point.lcoe, point.emissions_kg] for point in front.points])
    corner = theirs.max(axis=0)  # the nearest reference point, so no empty margin flatters the ratio
    assert hypervolume(ours, corner) >= 0.99 * hypervolume(theirs, corner)
    assert len(ours) == 200


@pytest.mark.slow
def test_the_cheapest_point_on_measured_data(measured):
    assert mgcore.pareto(measured).marks["cheapest"].lcoe == approx(0.1833, rel=0.005)


def test_the_marks(generated, front):
    assert front.marks["cheapest"].lcoe == min(point.lcoe for point in front.points)
    assert front.marks["cleanest"].emissions_kg == min(point.emissions_kg for point in front.points)
    assert front.marks["weights"].design == mgcore.size(generated).design
    # The knee is the point farthest from the line between the ends.
    points = np.array([[point.lcoe, point.emissions_kg] for point in front.points])
    chord, offsets = points[-1] - points[0], points - points[0]
    assert front.marks["knee"] is front.points[np.abs(chord[0] * offsets[:, 1] - chord[1] * offsets[:, 0]).argmax()]


@pytest.mark.parametrize(
    "aims", slow_after(1, [["cost", "unmet"], ["emissions", "dumped"], ["cost", "unmet", "dumped"], list(AIMS)])
)
def test_points_are_feasible_and_none_dominates_another(timbila, aims):
    project = with_values(timbila, {"pareto": {"objectives": aims, "points": 60}, "sizing.generator_kw": [0, 20]})
    points = mgcore.pareto(project).points
    assert 1 < len(points) <= 60
    assert max(point.unmet_fraction for point in points) <= 0.01 + 1e-9
    values = np.array([[point.terms[aim] for aim in aims] for point in points])
    assert not any((one <= other).all() for one, other in itertools.permutations(values, 2))


@pytest.mark.slow
def test_the_same_seed_gives_the_same_front_in_another_process(generated_path, front, fresh_process):
    assert fresh_process("pareto", generated_path)["points"] == plain(front.points)


def test_with_every_size_fixed_the_front_is_one_point(timbila):
    fixed = {f"sizing.{key}": [35, 35] for key in ("pv_kw", "wind_kw", "battery_kwh")}
    assert [point.design.pv_kw for point in mgcore.pareto(with_values(timbila, fixed)).points] == [35]


def test_the_cost_of_a_step_by_hand(front):
    start = replace(front.points[0], annual_cost=1000, co2_kg=5000, unmet_fraction=0.010)
    step = step_cost(start, replace(start, annual_cost=1300, co2_kg=3000, unmet_fraction=0.005))
    assert (step.cost_per_tonne_co2, step.cost_per_reliability_point) == approx((150, 600))
    assert np.isnan(step_cost(start, replace(start, annual_cost=1300)).cost_per_tonne_co2)
    assert (np.diff([stone.co2_kg for stone in stepping_stones(front, "co2_kg")]) < 0).all()


@pytest.mark.parametrize(
    ("curve", "form", "coefficients"),
    [
        (lambda x: 3 - 2 * x, "line", (3, -2)),
        (lambda x: 5 - 4 * x + x**2, "parabola", (5, -4, 1)),
        (lambda x: 2 / x**2, "power", (2, -2)),
    ],
)
def test_a_trend_finds_the_curve_that_made_the_points(curve, form, coefficients):
    x = np.linspace(0.5, 4, 12)
    assert fitted(x, curve(x)) == (form, approx(coefficients), approx(1))


def test_r_squared_by_hand():
    # The line through these is 0.2 + 1.2 x, and a parabola adds nothing. It misses by 0.2, 0.6, 0.6 and 0.2.
    assert fitted(np.arange(4.0), np.array([0.0, 2, 2, 4])) == ("line", approx((0.2, 1.2)), approx(1 - 0.8 / 8))


@pytest.mark.slow
def test_emissions_and_the_fossil_share_rise_together_nearly_in_a_line_as_in_nairs_fig_8(timbila):
    front = mgcore.pareto(mgcore.with_values(timbila, {"pareto.objectives": ["cost", "emissions", "fossil"]}))
    (trend,) = (trend for trend in front.trends if (trend.x, trend.y) == ("fossil", "emissions"))
    assert len(front.trends) == 6
    assert trend.r_squared > 0.95
    assert trend.at(0.1) > trend.at(0.01)

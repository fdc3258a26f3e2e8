import numpy as np
import pytest
from pytest import approx

import mgcore
from mgcore.project.choices import SOLVERS
from mgcore.solvers import solver_named
from mgcore.solvers.search import Search, spend
from tests.support import slow_after, slow_except


def run(name, dimensions, seed):
    counted = []

    def bowl(points):
        assert ((points >= 0) & (points <= 1)).all()
        counted.append(len(points))
        return ((points - 0.3) ** 2).sum(axis=1)

    search = Search(bowl, dimensions, 1500)
    spend(solver_named(name), search, np.random.default_rng(seed))
    assert sum(counted) == search.evaluations == 1500
    return search


@pytest.mark.parametrize("dimensions", slow_except([3], [1, 3]))
@pytest.mark.parametrize("name", SOLVERS)
def test_each_finds_a_bowl_on_exactly_its_budget_and_repeats_by_seed(name, dimensions):
    search = run(name, dimensions, 1)
    assert search.best_point == approx([0.3] * dimensions, abs=0.02)
    assert (run(name, dimensions, 1).best_point == search.best_point).all()


@pytest.mark.parametrize("name", slow_after(2, SOLVERS))
def test_each_can_drive_the_sizing(measured, name):
    assert mgcore.size(measured, name).objective == approx(0.12415, rel=0.005)


def test_the_comparison_summarises_runs_on_one_budget(generated):
    race = mgcore.compare_solvers(mgcore.with_values(generated, {"solvers": {"budget": 200, "repeats": 2}}))
    assert {row.solver for row in race.rows} == set(SOLVERS)
    for row in race.rows:
        assert row.evaluations == 200
        assert row.objective == approx((row.best + row.worst) / 2)
        assert row.deviation == approx((row.worst - row.best) / 2**0.5)
        assert row.overall == approx(row.objective * row.seconds)
        assert row.result.objective == approx(row.best)

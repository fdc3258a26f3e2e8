"""The search on a few years, and every study on a project whose years differ."""

import itertools

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import mgcore
from mgcore import with_values
from tests.support import zambia


@pytest.mark.slow
@pytest.mark.parametrize("generator", [True, False])
def test_the_search_comes_near_a_dense_grids_best_on_20_seeds(generator):
    project = zambia({"generator.enabled": generator})
    axes = {  # whole units, from well under the best to well over it
        "pv_kw": 0.55 * np.arange(30, 80),
        "battery_kwh": 5.12 * np.arange(9, 20),
        "generator_kw": [0, 4, 8, 12] if generator else [0],
        "converter_kw": [9.6, 12, 14.4],
    }
    grid = mgcore.evaluate(project, pd.DataFrame(itertools.product(*axes.values()), columns=list(axes)))
    best = grid.loc[grid["lcoe"][grid["feasible"]].idxmin()]
    assert all(axes[key][0] < best[key] < axes[key][-1] for key in ("pv_kw", "battery_kwh", "converter_kw"))
    for seed in range(20):
        found = mgcore.size(with_values(project, {"sizing.seed": seed}))
        assert found.feasible
        assert found.lcoe <= 1.003 * best["lcoe"]


@pytest.mark.slow
def test_the_way_of_running_is_chosen_and_can_be_entered():
    project = zambia({"generator.fuel_price": 0.6}, homes=400)
    best = mgcore.size(project)
    following = mgcore.size(with_values(project, {"dispatch.strategy": "load-following"}))
    assert best.dispatch["strategy"] == "cycle-charging"
    assert best.lcoe < following.lcoe
    entered = best.design.as_settings() | {f"dispatch.{key}": value for key, value in best.dispatch.items()}
    assert not with_values(project, entered).dispatch.choose
    assert mgcore.simulate(with_values(project, entered)).npc == approx(best.npc)


@pytest.mark.slow
def test_every_design_that_a_study_shows_is_run_on_every_year():
    solvers = {"names": ["particle-swarm"], "budget": 600, "repeats": 1}
    project = zambia({"load.growth_rate": 0.03, "pareto.points": 10, "solvers": solvers, "sensitivity.demand_years": 2})
    shown = [*mgcore.pareto(project).points, *(row.result for row in mgcore.compare(project).rows[:2])]
    shown += [mgcore.size_for_many_years(project).result]
    assert all(result.worst_unmet_fraction <= 0.01 for result in shown)
    for result in (*shown, mgcore.compare_solvers(project).rows[0].result):
        assert mgcore.simulate(with_values(project, result.design.as_settings())).npc == approx(result.npc)


def test_funding_and_break_even_follow_each_years_energy():
    project = zambia({"load.growth_rate": 0.03})
    best, money, grid = mgcore.size(project), mgcore.funding(project), mgcore.breakeven(project)
    served_kwh, terms = np.array([year["served_kwh"] for year in best.by_year]), project.funding
    assert money.years["Revenue"][1:].to_numpy() == approx(0.95 * served_kwh * terms.collected * terms.tariff)
    assert money.years["Fuel"][1:].to_numpy() == approx(-best.cash_flow["Fuel"][1:].to_numpy())
    discount = 1.08 ** -np.arange(1, 21)
    assert grid.grid_energy_cost == approx(project.grid.price_per_kwh * (served_kwh @ discount) / discount.sum())

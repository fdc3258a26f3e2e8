import numpy as np
import pytest
from pytest import approx

import mgcore
from mgcore import with_values
from mgcore.studies.breakeven import distance_km
from mgcore.studies.sensitivity.sweep import PRESETS, even_values
from mgcore.studies.sensitivity.two_way import NO_DESIGN, kind_of
from tests.support import COST_ONLY, slow_after, steady

# With nothing but fuel to pay for, a kWh costs 0.3 L at the fuel's price.
FUEL_ONLY = {
    **{f"generator.{key}": 0 for key in ("cost_per_kw", "om_per_hour", "start_cost", "stop_cost", "fuel_intercept")},
    **{"generator.fuel_slope": 0.3, "generator.fuel_price": 1, "generator.min_load": 0},
    **{"design.converter_kw": 0, "design.generator_kw": 100, "sizing.use_own_design": True},
}


@pytest.mark.parametrize("preset", slow_after(1, ["fuel-price", "battery-price"]))
def test_the_best_cost_never_falls_as_a_price_rises(generated, preset):
    key, low, high = PRESETS[preset]
    sweep = mgcore.sensitivity(with_values(generated, COST_ONLY), key, even_values(low, high, 25))
    lcoes = np.array([case.result.lcoe for case in sweep.cases])
    assert (lcoes >= 0.999 * np.maximum.accumulate(lcoes)).all()
    assert lcoes[-1] > 1.1 * lcoes[0]


def test_a_held_design_changes_only_in_cost(measured):
    held = mgcore.simulate(measured).design
    cheap, dear = (case.result for case in mgcore.sensitivity(measured, "generator.fuel_price", [1, 2], held).cases)
    assert cheap.design == dear.design == held
    assert dear.lcoe - cheap.lcoe == approx(4643.87 / 74_085.5, rel=1e-5)


def test_a_value_with_no_feasible_design_does_not_stop_the_sweep(timbila):
    project = with_values(timbila, {"battery.enabled": False, "sizing.generator_kw": [0, 30]})
    none, some = mgcore.sensitivity(project, "design.generator_kw", [0, 20]).cases
    assert none.result is None
    assert "sizing.max_unmet" in none.reason
    assert some.result.design.generator_kw == 20


def test_a_weight_is_swept_with_the_others_equal(measured):
    even, only = mgcore.sensitivity(measured, "sizing.weights.cost", [0.2, 1], others_equal=True).cases
    assert even.result.objective == approx(0.12415, rel=1e-3)
    assert only.result.lcoe == approx(0.1833, rel=1e-3)


def test_the_tornado_by_hand():
    project = steady(10, FUEL_ONLY)
    widest, *others = mgcore.tornado(project, mgcore.simulate(project).design).swings
    assert (widest.key, widest.lcoes) == ("generator.fuel_price", approx([0.24, 0.36]))
    assert [swing.lcoes for swing in others] == [approx([0.3, 0.3])] * len(others)


def test_the_map_finds_where_each_kind_of_system_wins(timbila):
    project = with_values(timbila, COST_ONLY)
    study = mgcore.two_way_map(project, "generator.fuel_price", [0, 9], "pv.cost_per_kw", [600, 20_000])
    kinds = [kind_of(case) for case in study.cases]
    assert (kinds[1], kinds[2]) == ("Solar PV + Battery", "Generator")
    assert NO_DESIGN not in kinds


def test_monte_carlo_percentiles_match_the_log_normal():
    study = mgcore.monte_carlo(steady(10, FUEL_ONLY))
    sigma = np.sqrt(np.log(1 + 0.25**2))
    expected = 0.3 * np.exp(sigma * np.array([-1.28155, 0, 1.28155]) - sigma**2 / 2)
    assert study.percentiles.loc["lcoe"].tolist() == approx(expected, rel=0.005)
    assert study.draws["load.scale"].std() == approx(0.2, rel=0.03)
    assert study.draws.equals(mgcore.monte_carlo(steady(10, FUEL_ONLY)).draws)


def test_with_no_doubt_every_future_is_the_design_itself(measured):
    certain = {f"sensitivity.{name}_spread": 0 for name in ("fuel_price", "demand", "sun", "wind")}
    project = with_values(measured, certain | {"sensitivity.draws": 20, "sizing.use_own_design": True})
    assert mgcore.monte_carlo(project).percentiles.loc["lcoe"].round(6).tolist() == [0.227074] * 3


def test_break_even_from_the_papers_inputs():
    assert round(distance_km(17_097, 74_085.5, 0.125, 157_470, 0.0582), 3) == 0.855


def test_break_even_by_hand():
    # 87,600 kWh at 0.30 against 0.10; a km costs 10,000 over 20 years at a real rate of 0, and 376 of upkeep.
    grid = {"price_per_kwh": 0.1, "line_cost_per_km": 10_000, "line_upkeep_per_km": 376}
    project = steady(10, FUEL_ONLY | {"grid": grid, "finance": {"years": 20, "inflation_rate": 0.09}})
    study = mgcore.breakeven(project)
    assert study.distance_km == approx(20)
    assert study.grid_cost(20) == approx(study.microgrid_cost)
    assert mgcore.breakeven(with_values(project, {"grid.price_per_kwh": 0.4})).distance_km == approx(-10)

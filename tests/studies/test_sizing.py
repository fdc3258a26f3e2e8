import itertools
import json
import math
import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import mgcore
from mgcore import with_values
from mgcore.project import keys
from mgcore.project.choices import WEIGHT_PRESETS
from mgcore.studies.sizing.study import forget
from tests.support import COST_ONLY, steady, zambia

SIZES = {"pv": "pv_kw", "wind": "wind_kw", "battery": "battery_kwh", "generator": "generator_kw"}


@pytest.mark.parametrize("present", list(itertools.product([True, False], repeat=4)))
def test_every_mix_of_parts_is_finite_and_off_equals_size_zero(timbila, present):
    absent = [part for part, there in zip(SIZES, present, strict=True) if not there]
    zero = mgcore.simulate(with_values(timbila, {f"design.{SIZES[part]}": 0 for part in absent}))
    off = mgcore.simulate(with_values(timbila, {f"{part}.enabled": False for part in absent}))
    data = json.loads(json.dumps(zero.to_dict(), allow_nan=False))
    assert data == off.to_dict()
    assert np.isfinite(zero.hourly).all(axis=None)
    undefined = {name for name, value in data.items() if value is None}
    assert undefined == (set() if any(present) else {"lcoe", "objective"})
    if not any(present):
        assert (zero.unmet_fraction, zero.dumped_fraction, zero.terms["fossil"]) == (1, 0, 0)
        assert "not defined" in zero.warnings[0]


def test_a_part_switched_off_sizes_like_one_ruled_out(timbila):
    off, ruled_out = ({"battery.enabled": False}, {"sizing.battery_kwh": [0, 0]})
    assert mgcore.size(with_values(timbila, off)).to_dict() == mgcore.size(with_values(timbila, ruled_out)).to_dict()


def test_living_off_the_first_charge_is_flagged_and_never_chosen():
    no_generation = {f"{part}.enabled": False for part in ("pv", "wind", "generator")}
    huge = {"design.battery_kwh": 20_000, "sizing.battery_kwh": [0, 30_000], "battery.self_discharge_per_month": 0}
    project = steady(1, no_generation | huge | {"battery.cost_per_kwh": 0.001})
    result = mgcore.simulate(project)
    assert result.unmet_fraction == 0
    assert "first charge, not the design" in result.warnings[0]
    with pytest.raises(mgcore.NoFeasibleDesignError, match="first charge"):
        mgcore.size(project)
    chosen = mgcore.size(with_values(project, {"pv.enabled": True}))
    assert chosen.made_kwh["pv"] > 0.98 * 8760


def test_an_impossible_limit_names_remedies_that_work():
    only_pv = {f"{part}.enabled": False for part in ("wind", "battery", "generator")}
    project = steady([5] * 5 + [1] * 15 + [5] * 4, only_pv | {"sizing.max_unmet": 0})
    with pytest.raises(mgcore.NoFeasibleDesignError) as caught:
        mgcore.size(project)
    message = str(caught.value)
    assert "within 0 % (sizing.max_unmet)" in message
    assert re.search(r"Allow a battery of [\d.]+ kWh \(battery\.enabled\)", message)
    assert re.search(r"Allow a generator of [\d.]+ kW \(generator\.enabled\)", message)
    looser = float(message.rstrip(".").rsplit(" ", 1)[1])
    for remedy in ({"battery.enabled": True}, {"generator.enabled": True}, {"sizing.max_unmet": looser}):
        assert mgcore.size(with_values(project, remedy)).feasible


def test_the_limit_on_unmet_demand_binds(timbila):
    project = with_values(timbila, COST_ONLY | {"generator.enabled": False, "sizing.max_unmet": 0.005})
    assert 0.004 < mgcore.size(project).unmet_fraction <= 0.005 + 1e-9


@pytest.mark.parametrize(("bounds", "advice"), [([0, 40], "Raise the upper"), ([150, 200], "Reduce the lower")])
def test_a_best_design_on_its_bound_says_which_to_move(timbila, bounds, advice):
    assert f"{advice} bound of sizing.pv_kw" in mgcore.size(with_values(timbila, {"sizing.pv_kw": bounds})).warnings[0]


@pytest.mark.parametrize("scale", [0.01, 400])
def test_default_bounds_scale_with_the_demand(timbila, scale):
    # With no cost for each machine, and no whole units, the problem is the same at every scale.
    free = {f"generator.{key}": 0 for key in ("om_per_hour", "start_cost", "stop_cost")}
    base = with_values(timbila, free | {"sizing.whole_units": False})
    scaled = mgcore.size(with_values(base, {"load.scale": scale}))
    assert scaled.objective == approx(mgcore.size(base).objective, rel=1e-3)
    assert scaled.warnings == scaled.notes


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("price", [1500, 1e9])
def test_allowing_a_further_technology_is_never_worse(timbila, seed, price):
    project = with_values(timbila, {"wind.cost_per_kw": price, "sizing.seed": seed})
    assert mgcore.size(project).objective <= mgcore.size(with_values(project, {"wind.enabled": False})).objective


def test_whole_units_and_continuous_sizes(timbila):
    large = {"wind.unit_kw": 100, "wind.swept_area_m2": 400, "wind.cost_per_kw": 400, "load.scale": 12}
    whole = mgcore.size(with_values(timbila, large)).design
    assert whole.wind_kw > 0
    assert whole.wind_kw % 100 == 0
    assert whole.pv_kw / 0.255 == approx(round(whole.pv_kw / 0.255))
    assert mgcore.size(with_values(timbila, large | {"sizing.whole_units": False})).design.wind_kw % 100 != 0
    with pytest.raises(mgcore.InputError, match="No whole number of units of 100 kW"):
        mgcore.size(with_values(timbila, large | {"sizing.wind_kw": [110, 190]}))


def test_any_size_can_be_fixed_or_searched(generated):
    fixed = mgcore.size(with_values(generated, {"sizing.pv_kw": [60, 60]})).design
    assert (fixed.pv_kw, fixed.generator_kw, fixed.converter_kw) == (60, 16, 15.1)
    searched = mgcore.size(with_values(generated, {"sizing.generator_kw": [0, 30]}))
    assert searched.design.generator_kw < 16
    assert searched.objective < 0.12415


def test_with_every_size_fixed_sizing_is_simulation(measured):
    fixed = {"sizing.pv_kw": [51, 51], "sizing.wind_kw": [14, 14], "sizing.battery_kwh": [140, 140]}
    assert mgcore.size(with_values(measured, fixed)).objective == approx(0.160151, abs=1e-6)


def test_each_preset_wins_at_its_own_aim(timbila):
    small_generator = with_values(timbila, {"design.generator_kw": 3})
    best = {
        name: mgcore.size(with_values(small_generator, {"sizing.weights": w})) for name, w in WEIGHT_PRESETS.items()
    }
    for preset, figure in (("Cheapest", "lcoe"), ("Cleanest", "co2_kg"), ("Most reliable", "unmet_fraction")):
        assert getattr(best[preset], figure) < getattr(best["Balanced"], figure)


def test_convergence_only_improves_and_ends_on_the_answer(timbila):
    best = mgcore.size(timbila)
    assert best.convergence["objective"].is_monotonic_decreasing
    assert best.convergence["objective"].iloc[-1] == approx(best.objective)


def test_evaluate_fills_missing_sizes_and_keeps_the_index(timbila):
    rows = mgcore.evaluate(timbila, pd.DataFrame({"generator_kw": [20, 0]}, index=["big", "none"]))
    alone = mgcore.simulate(with_values(timbila, {"design.generator_kw": 0}))
    assert rows["pv_kw"].to_dict() == {"big": 51, "none": 51}
    assert rows.loc["none", "npc"] == approx(alone.npc)
    assert rows.loc["none", "warnings"] == alone.warnings
    assert rows["feasible"].tolist() == [True, False]
    assert mgcore.evaluate(timbila, pd.DataFrame({"pv_kw": []})).empty


@pytest.mark.parametrize(
    ("designs", "message"),
    [({"pv": [1]}, "Did you mean pv_kw"), ({"pv_kw": [1, -1]}, "Row 1 has -1"), ({"pv_kw": [math.nan]}, "Row 0")],
)
def test_evaluate_refuses_bad_designs(timbila, designs, message):
    with pytest.raises(mgcore.InputError, match=message):
        mgcore.evaluate(timbila, pd.DataFrame(designs))


PRICES = ("battery.cost_per_kwh", "pv.cost_per_kw", "generator.fuel_price")


def repriced(project, seed):
    factors = np.exp(np.random.default_rng(seed).uniform(-0.7, 0.7, 4))
    changes = {key: factor * keys.value_of(project, key) for key, factor in zip(PRICES, factors, strict=False)}
    return with_values(project, changes | {"finance.discount_rate": 0.08 * factors[3]})


def test_an_answer_depends_on_nothing_that_was_asked_before():
    cases = [repriced(zambia(), seed) for seed in range(6)]
    in_turn = [mgcore.size(case).to_dict() for case in cases]
    for case, answer in reversed([*zip(cases, in_turn, strict=True)]):
        forget()
        assert mgcore.size(case).to_dict() == answer


@pytest.mark.slow
def test_at_any_prices_the_best_design_is_that_of_a_dense_grid():
    axes = {
        "pv_kw": [0.55 * count for count in range(24, 72)],
        "battery_kwh": [5.12 * count for count in range(7, 20)],
        "generator_kw": [0, 4, 8, 12, 16],
        "converter_kw": [12],
    }
    grid = pd.DataFrame(itertools.product(*axes.values()), columns=list(axes))
    cases = [repriced(zambia({"sizing.backup": backup}), seed) for seed in range(5) for backup in ("full", "any")]
    # The engine keeps the runs of a part of the grid for the next prices. It has no room for the whole grid.
    parts = [[mgcore.evaluate(case, part) for case in cases] for _, part in grid.groupby("battery_kwh")]
    for case, tables in zip(cases, zip(*parts, strict=True), strict=True):
        assert mgcore.size(case).lcoe < 1.003 * pd.concat(tables).query("feasible")["lcoe"].min()


def test_a_search_that_doubts_its_turbines_at_first_still_buys_those_that_pay(timbila, monkeypatch):
    for price in (500, 800, 1100):
        project = with_values(timbila, {"wind.cost_per_kw": price})
        quick = mgcore.size(project)
        with monkeypatch.context() as patch:
            patch.setattr("mgcore.studies.sizing.study.FIRST_LOOK", 10**9)
            assert quick.objective == approx(mgcore.size(project).objective, rel=2e-4)

"""The rules of an hour: cases worked by hand, and what must hold for any project."""

import numpy as np
import pytest
from pytest import approx

import mgcore
from mgcore.engine.evaluator import Evaluator
from mgcore.engine.kernel import TOTALS
from mgcore.project.parts import PARTS
from tests.support import slow_after, steady

SIMPLE_BATTERY = {
    "battery.round_trip_efficiency": 0.81,
    "battery.self_discharge_per_month": 0,
    "battery.fade_per_cycle": 0,
    "battery.c_rate": 1,
    "design.battery_kwh": 10,
    "design.generator_kw": 20,
    "design.converter_kw": 5,
}


def test_load_following_by_hand():
    hourly = mgcore.simulate(steady(4.05, SIMPLE_BATTERY)).hourly
    # Hour 0: 4.05 kW takes 4.5 kW DC and 5 kWh of the 9 stored.
    assert hourly.loc[0, ["discharge_kw", "generator_kw", "soc"]].tolist() == approx([4.5, 0, 0.4])
    # Hour 1: 3 kWh above the floor give 2.43 kW, too little. The generator's minimum of 6 kW leaves
    # 1.95 kW over, which is 1.755 kW DC and 1.5795 kWh stored.
    assert hourly.loc[1, ["discharge_kw", "generator_kw", "charge_kw", "soc"]].tolist() == approx(
        [0, 6, 1.755, 0.55795]
    )


def test_cycle_charging_by_hand():
    hourly = mgcore.simulate(steady(4.05, SIMPLE_BATTERY | {"dispatch.strategy": "cycle-charging"})).hourly
    # Hour 1: room for 5 kWh would take 6.17 kW AC, but the converter passes 5.
    assert hourly.loc[1, ["generator_kw", "charge_kw", "dumped_kw", "soc"]].tolist() == approx([9.05, 4.5, 0, 0.805])


def test_a_generator_that_may_not_charge_dumps_its_excess():
    hourly = mgcore.simulate(steady(4.05, SIMPLE_BATTERY | {"dispatch.generator_charges_battery": False})).hourly
    assert hourly.loc[1, ["charge_kw", "dumped_kw", "soc"]].tolist() == approx([0, 1.755, 0.4])


def test_full_battery_and_generator_minimum_above_the_load():
    hourly = mgcore.simulate(steady(2, SIMPLE_BATTERY | {"design.converter_kw": 1})).hourly
    assert hourly.loc[0, ["generator_kw", "dumped_kw"]].tolist() == approx([6, 0.9 * 4])
    assert (hourly[["charge_kw", "discharge_kw"]] < 1e-12).all(axis=None)


def test_self_discharge_over_a_month():
    idle = steady(1, {"design.battery_kwh": 10, "design.converter_kw": 0})
    assert mgcore.simulate(idle).hourly["soc"][729] == approx(0.9 * (1 - 0.075))


def random_project(base, rng):
    def maybe(high):
        return rng.uniform(0, high) * (rng.random() < 0.8)

    return mgcore.with_values(
        base,
        {
            "design.pv_kw": maybe(120),
            "design.wind_kw": maybe(60),
            "design.tidal_kw": maybe(30),
            "design.battery_kwh": maybe(400),
            "design.generator_kw": maybe(40),
            "design.converter_kw": maybe(25),
            "current.spring_peak_m_s": 3,
            "battery.soc_min": rng.uniform(0, 0.5),
            "battery.soc_max": rng.uniform(0.6, 1),
            "battery.c_rate": rng.uniform(0.02, 1),
            "battery.round_trip_efficiency": rng.uniform(0.6, 1),
            "battery.self_discharge_per_month": maybe(0.3),
            "battery.fade_per_cycle": maybe(0.002),
            "converter.inverter_efficiency": rng.uniform(0.7, 1),
            "converter.rectifier_efficiency": rng.uniform(0.7, 1),
            "generator.min_load": maybe(1),
            "dispatch.strategy": rng.choice(["load-following", "cycle-charging"]),
            "dispatch.generator_charges_battery": rng.random() < 0.7,
        },
    )


@pytest.mark.parametrize("seed", slow_after(20, range(60)))
def test_buses_balance_limits_hold_and_batch_agrees_with_trace(timbila, seed):
    project = random_project(timbila, np.random.default_rng(seed))
    result = mgcore.simulate(project)
    battery, converter, size, tiny = project.battery, project.converter, result.design, 1e-8
    load, res, made, charge, discharge, dumped, unmet, soc = result.hourly.to_numpy().T[:8]
    assert result.hourly.to_numpy().min() >= 0

    # What the AC bus lacks is inverted, and what it has over is rectified; the DC bus must match.
    inverted, excess = np.maximum(0, load - unmet - made), np.maximum(0, made - load + unmet)
    dc_in = res + discharge + converter.rectifier_efficiency * excess
    assert dc_in == approx(inverted / converter.inverter_efficiency + charge + dumped, abs=tiny)
    assert inverted.max() <= size.converter_kw + tiny
    assert (charge <= res + converter.rectifier_efficiency * size.converter_kw + tiny).all()
    assert (made[unmet > tiny] >= size.generator_kw - tiny).all()
    assert made.max() <= size.generator_kw
    assert (made[made > 0] >= project.generator.min_load * size.generator_kw - tiny).all()
    assert np.minimum(charge, discharge).max() <= tiny
    assert max(charge.max(), discharge.max()) <= battery.c_rate * size.battery_kwh + tiny
    if not project.dispatch.generator_charges_battery:
        assert (charge <= res + tiny).all()

    one_way, stored = battery.round_trip_efficiency**0.5, soc * size.battery_kwh
    before = np.append(battery.soc_max * size.battery_kwh, stored[:-1])
    kept = (1 - battery.self_discharge_per_month) ** (1 / 730)
    assert stored == approx(before * kept + charge * one_way - discharge / one_way, abs=tiny)
    cycles = discharge.cumsum() / one_way / (size.battery_kwh * (battery.soc_max - battery.soc_min) or 1)
    health = np.maximum(0, 1 - battery.fade_per_cycle * np.append(0, cycles[:-1]))
    assert (soc >= battery.soc_min * health - tiny)[discharge > tiny].all()
    assert (soc <= battery.soc_max * health + tiny)[charge > tiny].all()

    # The figures come from the batch loop, and the hours from the trace.
    assert result.generator_kwh == approx(made.sum())
    assert result.generator_hours == (made > 0).sum()
    assert result.generator_starts == (np.diff((made > 0) * 1, prepend=0) == 1).sum()
    assert result.battery_cycles == approx(cycles[-1])
    assert result.unmet_fraction == approx(unmet.sum() / load.sum())
    assert result.dumped_fraction * (res + converter.rectifier_efficiency * made).sum() == approx(dumped.sum())
    assert sum(result.made_kwh.values()) == approx(sum(result.used_kwh.values()), abs=1e-6)


@pytest.mark.parametrize("count", [1, 15, 17, 300])
@pytest.mark.parametrize("strategy", ["load-following", "cycle-charging"])
def test_a_design_runs_the_same_to_the_last_bit_anywhere_in_a_batch(timbila, count, strategy):
    evaluator = Evaluator(mgcore.with_values(timbila, {"dispatch.strategy": strategy}))
    sizes = np.random.default_rng(count).uniform(0, 100, (len(PARTS), count))
    alone, together = [evaluator.run(sizes[:, [index]]) for index in range(count)], evaluator.run(sizes)
    for name in TOTALS:
        assert together.yearly[name].ravel().tolist() == [each.yearly[name].item() for each in alone]
    assert together.figures["objective"] == approx([each.figures["objective"].item() for each in alone], rel=1e-13)


def test_editing_the_hourly_table_changes_no_later_answer():
    village = mgcore.load_project("village")
    edited = mgcore.size(village).hourly
    before = edited.copy()
    edited.iloc[:, :] = 0
    assert not edited.to_numpy().any() and mgcore.size(village).hourly.equals(before)

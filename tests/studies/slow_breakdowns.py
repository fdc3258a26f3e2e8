"""Breakdowns, hour by hour, with nothing from the product but the year's demand and PV output.

Each of many years has its own battery, and each machine throws a die in every hour. Nothing has losses, and the
generator follows the load.
"""

import numpy as np


def slow_years(load_kw, pv_per_kw, sizes, machines, years, seed):
    """`machines` has the units, failures a year and days out of each cause. It gives a row for each figure, by year."""
    rng, pv_kw, battery_kwh, converter_kw, generator_kw = np.random.default_rng(seed), *sizes
    fails, mends, names = [], [], []
    for name, (units, failures_a_year, days_out) in machines.items():
        fails += [failures_a_year / 8760] * units
        mends += [1 / (24 * days_out)] * units
        names += [name] * units
    fails, mends, names = np.array(fails)[:, None], np.array(mends)[:, None], np.array(names)
    working = rng.random((len(names), years)) < mends / (fails + mends)
    stored, before, dark_h = np.full(years, float(battery_kwh)), np.zeros(years), np.zeros(years)
    hours_off, interruptions, unserved_kwh, longest_h = np.zeros((4, years))
    for load, sun in zip(load_kw, pv_per_kw, strict=True):
        die = rng.random(working.shape)
        working = np.where(working, die >= fails, die < mends)
        left = {name: working[names == name].mean(axis=0) for name in machines}
        can_burn = generator_kw * left["generator"] * left["fuel"]
        has_battery = left["battery"] * (left["converter"] > 0)
        made = sun * pv_kw * left["pv"] * ((has_battery > 0) | (can_burn > 0))  # something must hold the frequency
        inverted = np.minimum(np.minimum(load, converter_kw * left["converter"]), made + has_battery * stored)
        stored = np.clip(stored + has_battery * (made - inverted), 0, battery_kwh)
        unserved = np.maximum(0, load - inverted - can_burn)
        share = unserved / load
        hours_off, unserved_kwh = hours_off + share, unserved_kwh + unserved
        interruptions, before = interruptions + np.maximum(0, share - before), share
        dark_h = (dark_h + 1) * (share > 0.5)
        longest_h = np.maximum(longest_h, dark_h)
    return hours_off, interruptions, unserved_kwh, longest_h

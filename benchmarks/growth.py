"""The growth plan's speed, memory and agreement between seeds: `python -m benchmarks.growth`."""

import resource
import sys

import numpy as np

import mgcore
from benchmarks.timing import Clock, benchmark_project, seconds
from mgcore.studies.growth.tree import PLAN_PARTS, Tree
from mgcore.studies.sizing.study import forget


def main() -> bool:
    clock, wajir = Clock(benchmark_project()), mgcore.load_project("wajir")
    tree, plans = Tree(wajir), 256
    largest = {"pv": 400, "battery": 1000, "generator": 60, "converter": 130, "battery_converter": 150, "tank": 5000}
    highs = np.array([[largest.get(part.name, 0)] for part in PLAN_PARTS])
    sizes = np.random.default_rng(0).random((2, len(highs), plans)) * highs
    ticks = clock.ticks(lambda: tree.run([(future, sizes) for future in tree.futures]), 5)
    clock.report("simulated years, two vintages", 30 * plans / ticks, "x Microgrids.py", at_least=200)
    studies: list = []
    taken = [
        seconds(lambda seed=seed: studies.append(mgcore.plan(mgcore.with_values(wajir, {"sizing.seed": seed}))))
        / clock.tick_s()
        for seed in range(1, 6)
    ]
    costs = [study.methods[0].expected_npc for study in studies]
    clock.report("the whole wajir comparison, slowest of five", max(taken), "ticks", at_most=700)
    village = mgcore.load_project("village")
    clock.report("a new village's plan", clock.ticks(lambda: (forget(), mgcore.plan(village)), 3), "ticks", at_most=700)
    clock.report("spread of five seeds", 100 * (max(costs) / min(costs) - 1), "%", at_most=1)
    clock.report("peak memory", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, "MB", at_most=1000)
    return clock.missed


if __name__ == "__main__":
    sys.exit(main())

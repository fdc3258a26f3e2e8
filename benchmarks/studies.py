"""The speed of the studies around a design: `python -m benchmarks.studies [PROJECT]`."""

import sys
from functools import partial
from statistics import median

import mgcore
from benchmarks.timing import Clock, benchmark_project
from mgcore.project.pareto import AIMS
from mgcore.studies.sensitivity.sweep import PRESETS, even_values


def main() -> bool:
    clock = Clock(project := benchmark_project())
    for aims in (("cost", "emissions"), tuple(AIMS)):
        work = partial(mgcore.pareto, mgcore.with_values(project, {"pareto": {"objectives": aims, "points": 200}}))
        clock.report(f"200-point front, {len(aims)} objectives", clock.ticks(work, 3), "ticks", at_most=250)
    for name in ("fuel-price", "battery-price", "generator-size"):
        key, low, high = PRESETS[name]
        work = partial(mgcore.sensitivity, project, key, even_values(low, high, 11))
        clock.report(f"sweep, {name}", clock.ticks(work, 3) / 11, "ticks a value", at_most=10)
    design = mgcore.simulate(project).design
    days = {day: clock.ticks(partial(mgcore.dispatch, project, day, design), 1) for day in range(3, 366, 9)}
    clock.report(f"day-ahead schedule, median of {len(days)} days", median(days.values()), "ticks", at_most=100)
    print(f"  the slowest day took {max(days.values()):.0f} ticks")
    return clock.missed


if __name__ == "__main__":
    sys.exit(main())

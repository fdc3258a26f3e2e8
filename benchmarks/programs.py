"""The speed of the generator and network studies: `python -m benchmarks.programs`."""

import sys
from functools import partial

import mgcore
from benchmarks.timing import Clock, benchmark_project
from mgcore.studies.gensets.study import best_fleet


def main() -> bool:
    clock = Clock(benchmark_project())
    for level in ("high", "medium", "low"):
        work = partial(mgcore.gensets, mgcore.load_project("mpigamiti", {"gensets.demand": level}))
        clock.report(f"eight configurations, {level} demand", clock.ticks(work, 1), "ticks", at_most=4000)
    village = mgcore.load_project("village")
    clock.report("the fleet for a new village", clock.ticks(partial(best_fleet, village), 3), "ticks", at_most=100)
    lodwar = mgcore.load_project("lodwar")
    clock.report("three villages", clock.ticks(partial(mgcore.network, lodwar), 3), "ticks", at_most=500)
    clock.report(
        "the 90-cell map, at three PV prices",
        clock.ticks(partial(mgcore.network_map, lodwar), 3),
        "ticks",
        at_most=4000,
    )
    return clock.missed


if __name__ == "__main__":
    sys.exit(main())

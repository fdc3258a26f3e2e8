"""The village layout's speed and memory, on real villages: `python -m benchmarks.layout`."""

import resource
import sys
from functools import partial

import numpy as np

import mgcore
from benchmarks.timing import Clock, benchmark_project, seconds
from mgcore.resources import ROOT

VILLAGES = ROOT.parent / "shared/data/villages"


def real(name: str) -> mgcore.Project:
    return mgcore.with_buildings(mgcore.load_project("village"), VILLAGES / name, far="move")


def middle_tenth(project: mgcore.Project) -> mgcore.Project:
    held = project.layout.buildings
    north, east = np.array(held.latitude), np.array(held.longitude)
    kept = np.argsort(np.hypot(north - np.median(north), east - np.median(east)))[: len(north) // 10]
    fewer = {"latitude": north[kept].tolist(), "longitude": east[kept].tolist(), "kinds": "h" * len(kept)}
    return mgcore.with_values(project, {"layout.buildings": fewer})


def main() -> bool:
    if not VILLAGES.exists():
        print("This needs the villages in ../shared/data.")
        return False
    clock, large = Clock(benchmark_project()), real("namunge_tanzania.csv")
    mgcore.layout(mgcore.with_values(mgcore.load_project("village"), {"load.scale": 10}))  # compiles
    ticks = [
        seconds(partial(mgcore.layout, project)) / clock.tick_s()
        for project in (real("banaka_nigeria.geojson"), large, middle_tenth(large))
    ]
    clock.report("435 buildings", ticks[0], "ticks", at_most=200)
    clock.report("2,507 buildings", ticks[1], "ticks", at_most=1500)
    clock.report("the same against a tenth of them", ticks[1] / ticks[2], "times", at_most=15)
    clock.report(
        "the whole process's peak", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, "MB", at_most=600
    )
    return clock.missed


if __name__ == "__main__":
    sys.exit(main())

"""Sizing on many years of weather: `python -m benchmarks.weather_years`. It needs the real files."""

import itertools
import statistics
import sys
import tempfile
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import mgcore
from benchmarks.serving import ROOT
from benchmarks.timing import Clock, benchmark_project
from mgcore.project import keys
from mgcore.readers.opening import with_files
from mgcore.studies.sizing.study import forget

SUPPLY = ROOT.parent / "shared/data/supply"
SITES = {
    "Monterey": (36.6, -121.85, SUPPLY / "monterey_2000_2009.csv"),
    "Lake Constance": (47.658, 9.169, SUPPLY / "pvgis_2007_2016.csv"),
}
# A northern winter needs more PV and battery than the usual search ranges allow.
NO_GENERATOR = {
    "generator.enabled": False,
    "wind.enabled": False,
    "sizing.pv_kw": [0, 900],
    "sizing.battery_kwh": [0, 900],
}
KINDS = {"full backup": {}, "any generator": {"sizing.backup": "any"}, "no generator": NO_GENERATOR}
PRICES = ("battery.cost_per_kwh", "pv.cost_per_kw", "generator.fuel_price")
MOVES = (0.95, 1.1, 0.8, 1.25)


def village(latitude: float, longitude: float, file: Path, settings: dict) -> mgcore.Project:
    made = mgcore.new_project("Made up", latitude, longitude, 200, usual_mix=True, settings=settings)
    return with_files(mgcore.with_values(made, {"weather.file": str(file)}), lambda *_: file.read_bytes())


def _made_up_years(folder: str, count: int) -> Path:
    """Monterey's ten years, and then the same again with their days moved, so that no two are alike."""
    hours = pd.read_csv(SITES["Monterey"][2])
    real = hours.iloc[:, 2].to_numpy(float)
    times = pd.date_range("1990-01-01", f"{1989 + count}-12-31 23:00", freq="h")
    sunlight = np.concatenate([np.roll(real, 24 * 5 * again) for again in range(4)])[: len(times)]
    pd.DataFrame({"time": times, "ghi_w_m2": sunlight}).to_csv(path := Path(folder) / f"{count}.csv", index=False)
    return path


def _peak_bytes(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _afresh(project: mgcore.Project) -> Callable[[], object]:
    return lambda: (forget(), mgcore.size(project))


def main() -> bool:
    clock = Clock(benchmark_project())
    for (site, place), (kind, settings) in itertools.product(SITES.items(), KINDS.items()):
        project = village(*place, settings)
        clock.report(f"{site}, {kind}", clock.ticks(_afresh(project), 5), "ticks", at_most=45)
        prices = [{key: move * keys.value_of(project, key)} for key, move in itertools.product(PRICES, MOVES)]
        prices = prices if project.allows("generator") else prices[: -len(MOVES)]
        moved = [clock.ticks_of(lambda p=project, c=each: mgcore.size(mgcore.with_values(p, c))) for each in prices]
        clock.report(f"  a new price (slowest {max(moved):.1f})", statistics.mean(moved), "ticks", at_most=3)
    for kind in ("full backup", "any generator"):
        # Each is a place that was never asked for, so its weather is drawn too.
        north = [-13.2 + step / 10 + len(kind) / 1000 for step in range(9)]
        new = [mgcore.new_project("Made up", each, 31.4, 200, usual_mix=True, settings=KINDS[kind]) for each in north]
        first = statistics.median(clock.ticks_of(_afresh(project)) for project in new)
        clock.report(f"a new village, offline, {kind}, with its weather", first, "ticks", at_most=20)
        clock.report("  its sizing alone", clock.ticks(_afresh(new[0])), "ticks", at_most=20)
    with tempfile.TemporaryDirectory() as folder:
        files = [_made_up_years(folder, count) for count in (10, 30)]
        for kind in ("full backup", "no generator"):
            places = itertools.count()

            def whole(file: Path, kind: str = kind, places: itertools.count = places) -> Callable[[], object]:
                return lambda: _afresh(village(36.6 + next(places) / 1e4, -121.85, file, KINDS[kind]))()

            ten, thirty = (clock.ticks(whole(file), 3) for file in files)
            clock.report(f"thirty years against ten, read and sized, {kind}", thirty / ten, "times", at_most=3.3)
            ten, thirty = (_peak_bytes(whole(file)) for file in files)
            clock.report(f"  their peak memory ({thirty / 2**20:.0f} MB)", thirty / ten, "times", at_most=3.3)
    return clock.missed


if __name__ == "__main__":
    sys.exit(main())

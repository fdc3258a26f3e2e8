"""Times in ticks. A tick is one Microgrids.py simulation of a year, measured in the same run."""

import statistics
import sys
import time
from collections.abc import Callable
from typing import NamedTuple

import microgrids

import mgcore
from benchmarks.reference import twin_of
from benchmarks.serving import ROOT
from mgcore.inputs.year import build_year

_MEASURED = ROOT.parent / "shared/cases/timbila_measured.toml"


def benchmark_project() -> mgcore.Project:
    """The project named on the command line, or measured Timbila, or else the bundled example."""
    return mgcore.load_project(sys.argv[1] if sys.argv[1:] else _MEASURED if _MEASURED.exists() else "timbila")


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def reported(what: str, value: float, unit: str, at_least: float = 0, at_most: float = 0) -> bool:
    """Print a figure beside its target, and say whether it meets it."""
    met = value >= at_least if at_least else value <= at_most
    target = f"at least {at_least:,}" if at_least else f"at most {at_most:,}"
    print(f"{what:<52}{value:>10,.1f} {unit:<20}{target:<16}{'ok' if met else 'MISSED'}")
    return met


class Figure(NamedTuple):
    what: str
    value: float
    unit: str
    at_most: float


def worst_of(count: int, run: Callable[[], list[Figure]]) -> bool:
    """Report the worst of each figure over so many runs, and say whether all meet their targets."""
    runs = [run() for _ in range(count)]
    met = []
    for figures in zip(*runs, strict=True):
        what, value, unit, at_most = max(figures, key=lambda figure: figure.value)
        met.append(reported(what, value, unit, at_most=at_most))
        print(f"  each run: {', '.join(f'{figure.value:,.1f}' for figure in figures)}")
    return all(met)


class Clock:
    def __init__(self, project: mgcore.Project) -> None:
        self.project = project
        self._twin = twin_of(project, build_year(project), mgcore.simulate(project).design)
        self.missed = False
        print(f"{project.name}: a tick is {1000 * self.tick_s():.1f} ms")

    def tick_s(self) -> float:
        return statistics.median(seconds(lambda: microgrids.simulate(self._twin)) for _ in range(5))

    def ticks_of(self, work: Callable[[], object]) -> float:
        return seconds(work) / self.tick_s()

    def ticks(self, work: Callable[[], object], repeats: int = 9) -> float:
        """The median of warm runs. The tick is measured beside each, so that a busy spell slows both."""
        work()
        return statistics.median(self.ticks_of(work) for _ in range(repeats))

    def report(self, what: str, value: float, unit: str, at_least: float = 0, at_most: float = 0) -> None:
        self.missed |= not reported(what, value, unit, at_least, at_most)

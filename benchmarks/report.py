"""The speed of the PDF, from a project that nothing is kept of: `python -m benchmarks.report`."""

import sys
from itertools import count

import mgcore
from benchmarks.timing import Clock, benchmark_project


def main() -> bool:
    clock, seeds = Clock(project := benchmark_project()), count(2)
    for name, base in (("measured Timbila", project), ("a new village", mgcore.load_project("village"))):

        def work(base: mgcore.Project = base) -> None:
            mgcore.report_pdf(mgcore.with_values(base, {"load.scale": 1 + next(seeds) / 100}))

        clock.report(f"the PDF with its sizings, {name}", clock.ticks(work, 5), "ticks", at_most=200)
    return clock.missed


if __name__ == "__main__":
    sys.exit(main())

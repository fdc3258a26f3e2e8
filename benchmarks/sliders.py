"""Sizing after a slider jumps anywhere on its track: `python -m benchmarks.sliders`."""

import sys
from functools import partial
from statistics import mean

import numpy as np

import mgcore
from benchmarks.timing import Clock, Figure, seconds, worst_of
from benchmarks.villages import HARDER, PRICES, anywhere, village
from mgcore.studies.sizing.study import forget

VILLAGES, JUMPS = 50, 3


def ticks_after_jumps(clock: Clock, project: mgcore.Project, keys: tuple[str, ...], seed: int) -> list[float]:
    """Each jump starts from the one before. At first, only the project itself has been sized."""
    forget()
    mgcore.size(moved := project)
    rng, taken_s = np.random.default_rng(seed), []
    for _ in range(JUMPS):
        moved = mgcore.with_values(moved, anywhere(project, rng, keys[rng.integers(len(keys))]))
        taken_s.append(seconds(partial(mgcore.size, moved)))
    return [*np.divide(taken_s, clock.tick_s())]


def run(clock: Clock) -> list[Figure]:
    figures = []
    for what, keys in (("demand", ("load.scale",)), ("a price", PRICES)):
        ticks = [each for number in range(VILLAGES) for each in ticks_after_jumps(clock, village(number), keys, number)]
        print(f"  {what}: the slowest of {len(ticks)} takes {max(ticks):.1f} ticks")
        figures.append(Figure(f"sizing after {what} jumps, on average", mean(ticks), "ticks", 4))
    return figures


def main() -> bool:
    clock = Clock(mgcore.load_project("timbila"))
    met = worst_of(3, partial(run, clock))
    for kind, settings in HARDER.items():
        demand, price = (
            mean(
                each
                for number in range(4)
                for each in ticks_after_jumps(clock, village(number, settings), keys, number)
            )
            for keys in (("load.scale",), PRICES)
        )
        print(f"With {kind}: {demand:.1f} ticks after demand jumps, and {price:.1f} after a price does")
    return not met


if __name__ == "__main__":
    sys.exit(main())

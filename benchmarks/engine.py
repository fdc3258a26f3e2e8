"""The engine's speed: `python -m benchmarks.engine [PROJECT]`."""

import sys
from collections.abc import Callable, Iterator
from functools import partial
from statistics import median

import numpy as np
import pandas as pd

import mgcore
from benchmarks.timing import Clock, benchmark_project
from mgcore.project import keys
from mgcore.studies.sizing.study import forget

DESIGNS = 4096


def _afresh(study: Callable[..., object], *arguments: object) -> None:
    forget()
    study(*arguments)


def _with_every_rule(project: mgcore.Project) -> dict[str, mgcore.Project]:
    ways = {"load following": {"strategy": "load-following"}}
    levels = {"strategy": "cycle-charging", "set_point": 0.8, "start_below": 0.3}
    return {
        name: mgcore.with_values(mgcore.upgrade(project), {f"dispatch.{key}": value for key, value in way.items()})
        for name, way in (ways | {"start and stop levels": levels}).items()
    }


def _after_a_sizing(project: mgcore.Project) -> Iterator[mgcore.Project]:
    """The project with one price changed, when only the project itself has been sized."""
    for key in ("generator.fuel_price", "battery.cost_per_kwh", "pv.cost_per_kw", "finance.discount_rate"):
        for factor in (0.7, 0.8, 0.9, 1.1, 1.2, 1.3):
            _afresh(mgcore.size, project)
            yield mgcore.with_values(project, {key: factor * keys.value_of(project, key)})


def main() -> bool:
    clock = Clock(project := benchmark_project())
    sizes = np.random.default_rng(1).uniform(0, [102, 105, 400], (DESIGNS, 3))
    designs = pd.DataFrame(sizes, columns=["pv_kw", "wind_kw", "battery_kwh"])
    for strategy in ("load-following", "cycle-charging"):
        work = partial(mgcore.evaluate, mgcore.with_values(project, {"dispatch.strategy": strategy}), designs)
        clock.report(f"evaluate, {DESIGNS:,} designs, {strategy}", DESIGNS / clock.ticks(work), "x Microgrids.py", 2000)
    clock.report("size", clock.ticks(partial(_afresh, mgcore.size, project)), "ticks", at_most=3)
    scores = [mgcore.size(mgcore.with_values(project, {"sizing.seed": seed})).objective for seed in range(20)]
    clock.report(
        "  spread of its score over 20 seeds", 1e6 * (max(scores) / min(scores) - 1), "parts in a million", at_most=100
    )
    for name, case in _with_every_rule(project).items():
        designs = pd.DataFrame(sizes[:256], columns=designs.columns)
        years = len(designs) * case.finance.years / clock.ticks(partial(_afresh, mgcore.evaluate, case, designs))
        clock.report(f"evaluate every year, {name}", years, "x Microgrids.py", 1000)
    village = mgcore.load_project("village")
    for name, case in (("a new village", village), ("upgraded", mgcore.upgrade(project))):
        clock.report(
            f"size for the whole life, {name}", clock.ticks(partial(_afresh, mgcore.size, case)), "ticks", at_most=20
        )
    moves = [clock.ticks_of(partial(mgcore.size, moved)) for moved in _after_a_sizing(village)]
    clock.report(f"size again after a price changes, median of {len(moves)}", median(moves), "ticks", at_most=2)
    print(f"  the slowest took {max(moves):.1f} ticks")
    return clock.missed


if __name__ == "__main__":
    sys.exit(main())

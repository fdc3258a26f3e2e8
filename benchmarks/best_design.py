"""Sizing against a long search, with every slider at a random place: `python -m benchmarks.best_design [SEED ...]`."""

import sys

import numpy as np

import mgcore
from benchmarks.long_search import least_score
from benchmarks.timing import reported
from benchmarks.villages import twenty_villages, with_every_slider_moved

SEEDS = range(105, 110)


def dearer_percent(project: mgcore.Project) -> float:
    best = mgcore.size(project)
    return 100 * (best.objective / least_score(project, best.design.array()) - 1)


def main() -> bool:
    seeds, gaps = [*map(int, sys.argv[1:])] or SEEDS, []
    for kind, project in twenty_villages():
        gaps.append([dearer_percent(with_every_slider_moved(project, seed)) for seed in seeds])
        print(f"{project.name}, {kind}: {', '.join(f'{gap:.2f}' for gap in gaps[-1])} % dearer", flush=True)
    print(f"Of {np.size(gaps)} cases, {np.greater(gaps, 0.3).sum()} are over 0.3 % dearer")
    in_general = reported("dearer, in 19 cases of 20", 10 * np.quantile(gaps, 0.95), "parts in 1,000", at_most=3)
    return not (reported("  and at worst", 10 * np.max(gaps), "parts in 1,000", at_most=10) and in_general)


if __name__ == "__main__":
    sys.exit(main())

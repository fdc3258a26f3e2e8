"""What it costs to start from a search at round prices: `python -m benchmarks.repricing`."""

import sys

import numpy as np

import mgcore
from benchmarks.timing import reported
from mgcore.engine.evaluator import Evaluator
from mgcore.project import keys
from mgcore.studies.sizing.study import best_sizes

PRICES = ("battery.cost_per_kwh", "pv.cost_per_kw", "generator.fuel_price", "wind.cost_per_kw")
CASES = 30


def villages() -> list[mgcore.Project]:
    def made(homes: int, settings: dict | None = None) -> mgcore.Project:
        return mgcore.new_project("Made up", -13.2, 31.4, homes, usual_mix=True, settings=settings)

    return [
        mgcore.load_project("village"),
        made(30),
        made(2500),
        made(600, {"weather.monthly_wind_m_s": [7] * 12}),
        mgcore.upgrade(mgcore.load_project("timbila")),
        made(200, {"existing": {"pv_kw": 4, "battery_kwh": 10, "generator_kw": 12}}),
    ]


def dearer_percent(project: mgcore.Project) -> float:
    """Against a whole search at the project's own prices."""
    afresh = Evaluator(project)
    afresh.is_plain = False
    return 100 * (mgcore.size(project).objective / best_sizes(afresh).score - 1)


def main() -> bool:
    rng, gaps = np.random.default_rng(0), []
    for project in villages():
        for _ in range(CASES):
            changes = {key: keys.value_of(project, key) * np.exp(rng.uniform(-0.45, 0.45)) for key in PRICES}
            changes["finance.discount_rate"] = rng.uniform(0.045, 0.115)
            gaps.append(dearer_percent(mgcore.with_values(project, changes)))
    print(f"Of {len(gaps)} cases, {sum(gap > 0.3 for gap in gaps)} are over 0.3 % dearer; the worst {max(gaps):.1f} %")
    return not reported("dearer, on average", 10 * np.mean(gaps), "parts in 1,000", at_most=1)


if __name__ == "__main__":
    sys.exit(main())

"""How does the schedule stand up to a bad day? (Nair, Tables 10 to 12)"""

from dataclasses import replace

import numpy as np

from mgcore import words
from mgcore.engine.results import Sizes
from mgcore.hours import Array
from mgcore.language import msg
from mgcore.progress import track
from mgcore.project import Project
from mgcore.project.parts import GENERATOR, SOURCES
from mgcore.studies.case import run_case
from mgcore.studies.day_ahead.day import DayPlan, day_of, plan_for
from mgcore.studies.day_ahead.horizon import Horizon

SHOCK = 0.1
PEAKIER = 0.3
CURTAILED = 0.1


def stress_cases(project: Project, day: int | None = None, design: Sizes | None = None) -> dict[str, DayPlan]:
    """Each case's best schedule, by name. All begin with the same charge."""
    cases = horizons(day_of(project, day, design))
    return {name: plan_for(horizon) for name, horizon in track(cases.items(), msg("Scheduling each case"))}


def horizons(usual: Horizon) -> dict[str, Horizon]:
    def changed(load_kw: Array = usual.load_kw, failing: tuple[str, ...] = ()) -> Horizon:
        factors = [SHOCK if name in failing else 1 for name in SOURCES]
        return replace(usual, series=np.column_stack([load_kw, usual.series[:, 1:] * factors]))

    shifted_kw = _shifted(usual.load_kw, usual.renewable_kw, usual.project.day_ahead.shifted_load)
    return {
        msg("The day as forecast"): usual,
        msg("Sun at 10 %"): changed(failing=("pv",)),
        msg("Wind at 10 %"): changed(failing=("wind",)),
        msg("Sun and wind at 10 %"): changed(failing=("pv", "wind")),
        msg("Peakier demand (±30 %)"): changed(_peakier(usual.load_kw)),
        msg("Demand shifted"): changed(shifted_kw),
        msg("Demand shifted and cut by 10 %"): changed((1 - CURTAILED) * shifted_kw),
    } | _other_generator(usual)


def _peakier(load_kw: Array) -> Array:
    """The highest hour rises by 30 %, the lowest falls by as much, and the others in proportion."""
    if not np.ptp(load_kw):
        return load_kw
    return load_kw * np.interp(load_kw, (load_kw.min(), load_kw.mean(), load_kw.max()), (1 - PEAKIER, 1, 1 + PEAKIER))


def _shifted(load_kw: Array, renewable_kw: Array, share: float) -> Array:
    if not renewable_kw.any():
        return load_kw
    return (1 - share) * load_kw + share * load_kw.sum() * renewable_kw / renewable_kw.sum()


def _other_generator(usual: Horizon) -> dict[str, Horizon]:
    """The same plant with another generator, and then the plant that sizing would build around it."""
    rating_kw = usual.project.day_ahead.other_generator_kw
    if rating_kw is None:
        rating_kw = (usual.sizes[GENERATOR] or usual.baseline_kw) / 2
    sizes, size = usual.sizes.copy(), words.amount(rating_kw, "kW")
    sizes[GENERATOR] = rating_kw
    cases = {msg("{size} generator", context="stress case", size=size): replace(usual, sizes=sizes)}
    if resized := run_case(usual.project, {"design.generator_kw": rating_kw, "generator.enabled": True}).result:
        start_soc = usual.start_soc or usual.rules.soc_min
        name = msg("{size} generator, all resized", context="stress case", size=size)
        cases[name] = replace(usual, sizes=resized.design.array(), start_soc=start_soc)
    return cases

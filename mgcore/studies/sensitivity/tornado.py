"""Which input matters most?"""

import math
from dataclasses import dataclass

from mgcore.engine.results import Sizes
from mgcore.engine.simulation import Simulation
from mgcore.errors import InputError
from mgcore.inputs.utility import has_grid
from mgcore.language import msg
from mgcore.progress import track
from mgcore.project import Project, keys
from mgcore.project.parts import SOURCES
from mgcore.studies.case import Case, run_case

MAIN_INPUTS = (
    "load.scale",
    "generator.fuel_price",
    "generator.cost_per_kw",
    "pv.cost_per_kw",
    "pv.output_scale",
    "wind.cost_per_kw",
    "wind.speed_scale",
    *(f"{name}.cost_per_kw" for name in SOURCES if name not in ("pv", "wind")),
    "hydro.fixed_cost",
    "hydro.flow_scale",
    "utility.price_per_kwh",
    "utility.hours_a_day",
    "battery.cost_per_kwh",
    "battery.life_years",
    "finance.discount_rate",
    "finance.inflation_rate",
)


@dataclass(frozen=True)
class Swing:
    key: str
    down: Case
    up: Case

    @property
    def lcoes(self) -> list[float]:
        return [case.result.lcoe if case.result else math.nan for case in (self.down, self.up)]


@dataclass(frozen=True)
class Tornado:
    base: Simulation
    swings: list[Swing]  # the widest first
    held: Sizes | None


def _counts(project: Project, key: str) -> bool:
    table = key.partition(".")[0]
    if table == "utility":
        return has_grid(project) and keys.counts(project, key)
    return table in ("load", "finance") or project.allows(table)


def tornado(project: Project, held: Sizes | None = None) -> Tornado:
    """Move each main input down and up by `sensitivity.swing`; size again, or run the `held` sizes."""
    base = run_case(project, {}, held)
    if not base.result or not math.isfinite(centre := base.result.lcoe):
        raise InputError(base.reason or msg("This design serves no demand, so it has no cost of generation to vary."))
    swings, swing = [], project.sensitivity.swing
    in_play = [key for key in MAIN_INPUTS if _counts(project, key)]
    if project.finance.rate_is_real:
        in_play.remove("finance.inflation_rate")
    for key in track(in_play, msg("Changing each input")):
        spec, value = keys.spec_of(key), keys.value_of(project, key)
        ends = (spec.nearest(value * factor) for factor in (1 - swing, 1 + swing))
        swings.append(Swing(key, *(run_case(project, {key: end}, held) for end in ends)))

    def width(item: Swing) -> float:
        lcoes = [centre, *filter(math.isfinite, item.lcoes)]
        return max(lcoes) - min(lcoes)

    return Tornado(base.result, sorted(swings, key=width, reverse=True), held)

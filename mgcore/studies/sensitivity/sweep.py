"""How does the answer move with one input? (Nair, section 7 and appendix C)"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from mgcore.engine.evaluator import OBJECTIVES, Evaluator
from mgcore.engine.results import Sizes
from mgcore.errors import InputError
from mgcore.language import msg
from mgcore.progress import track
from mgcore.project import Project, keys
from mgcore.project.exchange import at_rate, is_money
from mgcore.project.fields import FRACTION
from mgcore.studies.case import Case, check_values, run_case

MAX_VALUES = 50


class Preset(NamedTuple):
    key: str
    low: float
    high: float


# The paper's own ranges. Its fuel prices are 0.2 to 12 dollars a US gallon.
PRESETS = {
    "fuel-price": Preset("generator.fuel_price", 0.053, 3.17),
    "battery-price": Preset("battery.cost_per_kwh", 50, 300),
    "generator-size": Preset("design.generator_kw", 0, 20),
    "interest": Preset("finance.discount_rate", 0, 0.2),
    "inflation": Preset("finance.inflation_rate", 0, 0.15),
    **{f"weight-{aim}": Preset(f"sizing.weights.{aim}", 0, 1) for aim in OBJECTIVES},
}


@dataclass(frozen=True)
class Sweep:
    key: str
    values: tuple[float, ...]
    cases: list[Case]
    held: Sizes | None


def preset_for(project: Project, name: str) -> Preset:
    """In the project's currency."""
    key, low, high = PRESETS[name]
    rate = project.finance.exchange_rate if is_money(keys.spec_of(key)) else 1
    return Preset(key, at_rate(low, rate), at_rate(high, rate))


def even_values(low: float, high: float, count: int) -> tuple[float, ...]:
    """Evenly spaced, and free of float noise such as 0.30000000000000004."""
    return tuple(float(f"{low + (high - low) * step / max(1, count - 1):.10g}") for step in range(count))


def sensitivity(
    project: Project, key: str, values: Iterable[float], held: Sizes | None = None, others_equal: bool = False
) -> Sweep:
    """Size the project at each value of `key`, or run the `held` sizes at each.

    With `others_equal`, a weight takes each value and the other four share what is left of 1.
    """
    values = tuple(values)
    check_values(key, values, MAX_VALUES)
    if others_equal and not (key.startswith("sizing.weights.") and max(values) <= 1):
        raise InputError(
            msg("To keep the other weights equal, vary one of the weights (sizing.weights), with values from 0 to 1.")
        )
    Evaluator(project)  # a fault of the project itself is an error, not a row
    cases = []
    for value in track(values, msg("Trying each value")):
        others = {f"sizing.weights.{aim}": (1 - value) / 4 for aim in OBJECTIVES} if others_equal else {}
        cases.append(run_case(project, others | {key: value}, held))
    return Sweep(key, values, cases, held)


def usual_range(project: Project, key: str) -> tuple[float, float]:
    """The paper's range for this input if the project's value lies in it, else one around that value."""
    spec, value = keys.spec_of(key), keys.value_of(project, key)
    if key.endswith(("generator_kw", "converter_kw")) and value is None:
        with suppress(InputError):
            value = Evaluator(project).peak_kw
    for preset in (preset_for(project, name) for name in PRESETS):
        if preset.key == key and (key.startswith("sizing.") or preset.low <= (value or 0) <= preset.high):
            return float(f"{preset.low:.3g}"), float(f"{preset.high:.3g}")
    if not value:
        return spec.low, min(spec.high, 1 if spec.unit == FRACTION else 100)
    low, high = sorted((0 if key.startswith("design.") else value / 2, 1.5 * value))
    return spec.nearest(float(f"{low:.3g}")), spec.nearest(float(f"{high:.3g}"))

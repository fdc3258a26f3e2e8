"""The curves that Nair fits between pairs of aims on the Pareto front (his Figs. 8 and 9)."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from mgcore.engine.results import Result
from mgcore.hours import Array

AIM_FIGURES = {
    "cost": "lcoe",
    "emissions": "emissions_ratio",
    "unmet": "unmet_fraction",
    "dumped": "dumped_fraction",
    "fossil": "fossil_fraction",
}
FEWEST_POINTS = 5
_CLEARLY_BETTER = 0.01  # in R², for a curve to be chosen over a line


@dataclass(frozen=True)
class Trend:
    """Between the aims' AIM_FIGURES. A line or parabola has its coefficients from the constant up; a power is a·xᵇ."""

    x: str
    y: str
    form: str  # "line", "parabola" or "power"
    coefficients: tuple[float, ...]
    r_squared: float

    def at(self, x: Array) -> Array:
        return _curve(self.form, self.coefficients, x)


def _curve(form: str, coefficients: Sequence[float], x: Array) -> Array:
    return (
        coefficients[0] * x ** coefficients[1] if form == "power" else np.polyval(coefficients[::-1], x).astype(float)
    )


def fitted(x: Array, y: Array) -> tuple[str, tuple[float, ...], float]:
    """The form that fits best by least squares, its coefficients and its R². A power is fitted on logarithms."""

    def least_squares(x: Array, y: Array, degree: int) -> list[float]:
        return np.linalg.lstsq(np.vander(x, degree + 1, increasing=True), y, rcond=None)[0].tolist()

    forms = {"line": least_squares(x, y, 1), "parabola": least_squares(x, y, 2)}
    if min(x.min(), y.min()) > 1e-9 and abs((logs := least_squares(np.log(x), np.log(y), 1))[1]) < 20:
        forms["power"] = [float(np.exp(logs[0])), logs[1]]
    fits = {form: 1 - float(np.mean((y - _curve(form, each, x)) ** 2) / y.var()) for form, each in forms.items()}
    form = max(fits, key=lambda form: fits[form] + _CLEARLY_BETTER * (form == "line"))
    return form, tuple(forms[form]), fits[form]


def trends_of(points: Sequence[Result], aims: Sequence[str]) -> tuple[Trend, ...]:
    values = {aim: np.array([getattr(point, AIM_FIGURES[aim]) for point in points]) for aim in aims}
    pairs = permutations([aim for aim in aims if np.ptp(values[aim]) > 0] if len(points) >= FEWEST_POINTS else [], 2)
    return tuple(Trend(x, y, *fitted(values[x], values[y])) for x, y in pairs)

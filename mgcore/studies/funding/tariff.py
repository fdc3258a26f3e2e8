"""The tariff that pays for the project, where demand follows the tariff and the plant follows demand."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from scipy.optimize import brentq

from mgcore.inputs.elasticity import reference_tariff, use_factor
from mgcore.project import Project
from mgcore.project.funding import GROUPS
from mgcore.studies.funding.model import Model

HIGHEST_RATIO = 5  # assumed: to the tariff at which demand is known. No evidence says what customers buy beyond it
_CLOSE = 1e-3  # as a share of the capital: a surplus this small is within what a search can tell apart
_MOST_SIZINGS = 6
ModelAt = Callable[[float], Model]


def highest_tariff(project: Project) -> float:
    """The highest tariff that is tried in the search for one that pays."""
    return max(project.funding.tariff, HIGHEST_RATIO * (reference_tariff(project) or 0))


def estimated_at(model: Model, tariff: float, resized: bool) -> Model:
    """The model at another tariff, with sales and fuel in proportion to demand. If `resized`, the plant is too."""
    project, plant, terms = model.inputs, model.plant, model.terms
    factor = use_factor(project, tariff) / use_factor(project, terms.tariff)
    unmoved = [group for group in GROUPS if group == "anchor" or getattr(terms, group).tariff is not None]
    kinds = {
        name: kind
        if kind.group in unmoved and project.load.source == "village"
        else kind._replace(kwh_a_year=factor * kind.kwh_a_year)
        for name, kind in model.customers.kinds.items()
    }
    demand = sum(kind.kwh_a_year for kind in kinds.values()) / model.customers.total_kwh_a_year
    size = demand if resized else 1
    plant = replace(
        plant,
        first_cost={goods: size * cost for goods, cost in plant.first_cost.items()},
        replacements={goods: size * costs for goods, costs in plant.replacements.items()},
        upkeep=size * plant.upkeep,
        salvage=size * plant.salvage,
        fuel=demand * plant.fuel,
        grid_bills=demand * plant.grid_bills,
        sold_kwh=(demand if resized else min(1, demand)) * plant.sold_kwh,
    )
    varied = project.model_copy(update={"funding": terms.model_copy(update={"tariff": tariff})})
    return Model(varied, plant, replace(model.customers, kinds=kinds))


def _break_even(model_at: ModelAt, grant: float, highest: float, margin: float = 0) -> float:
    def surplus(tariff: float) -> float:
        return model_at(tariff).surplus(tariff, grant) - margin

    if surplus(highest) < 0:
        return math.nan
    return 0.0 if surplus(0) >= 0 else float(brentq(surplus, 0, highest, rtol=1e-12))


def tariff_needed(model: Model, grant: float, model_at: ModelAt, resized: bool) -> float:
    """The tariff at which this grant is just enough. NaN if there is none up to `highest_tariff`.

    `model_at` runs the whole project at a tariff. Where that means a new sizing, estimates choose the tariffs to try.
    """
    if not model.for_each_tariff.any():
        return math.nan
    if abs(model.surplus(model.terms.tariff, grant)) < 1e-9 * model.capital:
        return model.terms.tariff
    highest, close, paying = highest_tariff(model.inputs), _CLOSE * model.capital, list[float]()
    if not resized:
        return _break_even(model_at, grant, highest)
    for tries in range(_MOST_SIZINGS):
        margin = close / 2 * (1 if paying else 2**tries)  # whole units make steps, which a wider margin gets over
        if math.isnan(tariff := _break_even(partial(estimated_at, model, resized=True), grant, highest, margin)):
            break
        if (surplus := (model := model_at(tariff)).surplus(tariff, grant)) >= 0:
            paying.append(tariff)
            if surplus <= 2 * close or not tariff:
                break
    return min(paying, default=math.nan)

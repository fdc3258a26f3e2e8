"""The Pareto front, in sentences and tables."""

import math
from itertools import pairwise

import pandas as pd

from mgcore import words
from mgcore.engine.results import Result
from mgcore.language import advice, joined, msg, say, tr
from mgcore.project import Project
from mgcore.project.pareto import AIMS
from mgcore.reports import tables
from mgcore.reports.labels import FIGURES
from mgcore.reports.tables import side_by_side
from mgcore.studies.pareto.study import Front, step_cost, stepping_stones
from mgcore.studies.pareto.trends import AIM_FIGURES

STEPS = {"co2_kg": msg("What it costs to emit less"), "unmet_fraction": msg("What it costs to be more reliable")}
MARKS = {
    "cheapest": msg("Cheapest"),
    "knee": msg("Best compromise"),
    "cleanest": msg("Cleanest"),
    "weights": msg("Best for the chosen weights"),
}


def _extra_cost(project: Project, start: Result, end: Result) -> tuple[bool, str]:
    """Whether `end` costs at least as much per year as `start`, and the difference in words."""
    extra = step_cost(start, end).extra_cost_per_year
    return extra >= 0, words.money(abs(extra), project.finance.currency)


def _gains(project: Project, start: Result, end: Result) -> str:
    """What a step between two designs gains. It follows a sentence on what the step costs."""
    step, currency = step_cost(start, end), project.finance.currency
    co2, per_tonne = words.amount(step.co2_saved_t, "t"), words.money(step.cost_per_tonne_co2, currency)
    points, per_point = (
        words.short(step.reliability_gained_points, 2),
        words.money(step.cost_per_reliability_point, currency),
    )
    is_cleaner, is_more_reliable = (
        math.isfinite(step.cost_per_tonne_co2),
        math.isfinite(step.cost_per_reliability_point),
    )
    if is_cleaner and is_more_reliable:
        return tr(
            "This saves {co2} of CO₂ per year and meets {points} percentage points more of the demand. "
            "The difference in cost equals {tonne_cost} per tonne, or {point_cost} per point.",
            co2=co2,
            points=points,
            tonne_cost=per_tonne,
            point_cost=per_point,
        )
    if is_cleaner:
        return tr("This saves {co2} of CO₂ per year, at {cost} per tonne.", co2=co2, cost=per_tonne)
    if is_more_reliable:
        return tr(
            "This meets {points} percentage points more of the demand, at {cost} per point.",
            points=points,
            cost=per_point,
        )
    if end.dumped_fraction < start.dumped_fraction:
        before, after = words.percent(start.dumped_fraction), words.percent(end.dumped_fraction)
        return tr("This reduces excess energy from {before} to {after}.", before=before, after=after)
    return tr("This neither reduces CO₂ emissions nor improves reliability.")


def step_verdict(project: Project, cheapest: Result, picked: Result) -> str:
    """Sentences on what moving from the cheapest design to the picked one costs and gains."""
    is_dearer, cost = _extra_cost(project, cheapest, picked)
    if is_dearer:
        step = tr("Moving from the cheapest design to this one costs {cost} more per year.", cost=cost)
    else:
        step = tr("Moving from the cheapest design to this one costs {cost} less per year.", cost=cost)
    return f"{step} {_gains(project, cheapest, picked)}"


def front_verdict(project: Project, study: Front) -> str:
    cheapest, knee = study.marks["cheapest"], study.marks["knee"]
    if len(study.points) == 1:
        return tr(
            "There is no trade-off between these objectives: {objectives}. One design is the best in all of them, "
            "with a cost of generation (LCOE) of {price}. A further objective may give a trade-off.",
            objectives=words.listing([words.lower_first(AIMS[aim]) for aim in study.objectives]),
            price=words.price(knee.lcoe, project.finance.currency),
        )
    price = words.price(cheapest.lcoe, project.finance.currency)
    opening = tr("The cheapest design on this front has a cost of generation (LCOE) of {price}.", price=price)
    other = study.points[-1] if knee is cheapest else knee
    is_dearer, cost = _extra_cost(project, cheapest, other)
    if knee is cheapest and is_dearer:
        step = tr("Moving to the other end of the front costs {cost} more per year.", cost=cost)
    elif knee is cheapest:
        step = tr("Moving to the other end of the front costs {cost} less per year.", cost=cost)
    elif is_dearer:
        step = tr("Moving to the best compromise costs {cost} more per year.", cost=cost)
    else:
        step = tr("Moving to the best compromise costs {cost} less per year.", cost=cost)
    return f"{opening} {step} {_gains(project, cheapest, other)}"


def front_hints(study: Front) -> list[str]:
    """A warning for each objective that does not vary along the front."""
    remedy = {
        "unmet": advice(
            "To see a trade-off with reliability, let the search choose the generator's size, "
            "or raise the limit on unmet demand."
        )
    }
    constant = study.constant if len(study.points) > 1 else [aim for aim in study.constant if aim in remedy]
    return [
        joined(
            msg("“{objective}” is the same for every design on this front.", objective=AIMS[aim]), remedy.get(aim, "")
        )
        for aim in constant
    ]


def front_points(project: Project, front: Front) -> pd.DataFrame:
    figures = (*(AIM_FIGURES[aim] for aim in front.objectives), *tables.HEADLINE)
    return tables.results(project, front.points, tuple(dict.fromkeys(figures)))


def front_marks(project: Project, front: Front) -> pd.DataFrame:
    return side_by_side(
        {tr("Design"): [*map(say, MARKS.values())]}, tables.results(project, [front.marks[name] for name in MARKS])
    )


def front_trends(project: Project, front: Front) -> pd.DataFrame:
    """The trend for each pair of objectives, in the units that the charts show."""
    rows = []
    for trend in front.trends:
        if front.objectives.index(trend.y) < front.objectives.index(trend.x):
            x, y = (FIGURES[AIM_FIGURES[aim]] for aim in (trend.x, trend.y))
            first, *others = trend.coefficients
            terms = [(first, 0), *zip(others, (1, 2), strict=False)] if trend.form != "power" else [(first, others[0])]
            curve = " ".join(
                f"{'−' if factor < 0 else '+'} {words.short(abs(y.scale * factor / x.scale**power))}"
                + {0.0: "", 1.0: " x", 2.0: " x²"}.get(power, f" x^{words.short(power)}")
                for factor, power in terms
            )
            rows.append((y.heading(project), x.heading(project), f"y = {curve.removeprefix('+ ')}", trend.r_squared))
    return pd.DataFrame(rows, columns=["y", "x", tr("Trend"), "R²"])


def front_steps(project: Project, front: Front, gain: str) -> pd.DataFrame:
    """What each further step in `gain` costs: "co2_kg" or "unmet_fraction"."""
    currency = project.finance.currency
    rows = []
    for start, end in pairwise(stepping_stones(front, gain)):
        step = step_cost(start, end)
        if gain == "co2_kg":
            bought = {
                words.heading(tr("CO₂ saved"), "t/year"): step.co2_saved_t,
                words.heading(tr("Cost per tonne"), currency): step.cost_per_tonne_co2,
            }
        else:
            bought = {
                tr("Reliability gained (percentage points)"): step.reliability_gained_points,
                words.heading(tr("Cost per point"), f"{currency}/year"): step.cost_per_reliability_point,
            }
        energy = tr("{before} to {after}", before=words.number(start.lcoe), after=words.number(end.lcoe))
        extra = {
            words.heading(tr("Cost of generation"), f"{currency}/kWh"): energy,
            words.heading(tr("Extra cost"), f"{currency}/year"): step.extra_cost_per_year,
        }
        rows.append(extra | bought)
    return pd.DataFrame(rows)

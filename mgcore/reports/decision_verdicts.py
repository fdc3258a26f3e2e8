"""The answers of the studies around a design, each in a plain sentence or two."""

import math
from collections import Counter

from mgcore import words
from mgcore.engine.evaluator import OBJECTIVES
from mgcore.engine.results import Result
from mgcore.project import Project
from mgcore.project.choices import SOLVERS
from mgcore.project.questions import AIMS
from mgcore.reports.labels import FIGURES, figure_of, input_figure
from mgcore.studies.breakeven import BreakEven
from mgcore.studies.compare import Comparison
from mgcore.studies.many_years import ManyYears
from mgcore.studies.monte_carlo import MonteCarlo
from mgcore.studies.pareto import Front, step_cost
from mgcore.studies.solver_race import SolverRace
from mgcore.studies.sweep import Sweep
from mgcore.studies.tornado import Tornado
from mgcore.studies.trends import AIM_FIGURES
from mgcore.studies.two_way import NO_DESIGN, TwoWayMap, kind_of

_ADVANTAGES = {
    "cost": "its energy is cheaper",
    "emissions": "it pollutes less",
    "unmet": "it leaves less demand unmet",
    "dumped": "it wastes less energy",
    "fossil": "less of its energy comes from fuel",
}


def _price(value: float, project: Project) -> str:
    return words.price(value, project.finance.currency)


def comparison(project: Project, study: Comparison) -> str:
    winner, *others = study.distinct
    if not others:
        return f"{winner.label} is the only design among these options, at {_price(winner.result.lcoe, project)}."
    first, second = winner.result, others[0].result
    lead = {aim: getattr(project.sizing.weights, aim) * (second.terms[aim] - first.terms[aim]) for aim in OBJECTIVES}
    aim = max(lead, key=lead.__getitem__)
    if second.objective - first.objective <= 1e-9:
        return f"{winner.label} ties with {others[0].label} on your aims."
    name = AIM_FIGURES[aim]
    ours, theirs = (FIGURES[name].text(figure_of(result, name), project) for result in (first, second))
    yardstick = f" of what {winner.result.baseline.fuel_name} alone emits" if aim == "emissions" else ""
    return (
        f"{winner.label} wins. It beats the runner-up, {others[0].label}, "
        f"mainly because {_ADVANTAGES[aim]}: {ours} against {theirs}{yardstick}."
    )


def step(project: Project, start: Result, end: Result) -> str:
    """What going from one design to another costs and buys, to follow 'It'."""
    cost, currency = step_cost(start, end), project.finance.currency
    gains = []
    if math.isfinite(cost.cost_per_tonne_co2):
        each = words.amount(cost.cost_per_tonne_co2, currency)
        gains.append(f"saves {words.amount(cost.co2_saved_t, 't')} of CO₂ a year, at {each} a tonne")
    if math.isfinite(cost.cost_per_reliability_point):
        each = words.amount(cost.cost_per_reliability_point, currency)
        gains.append(
            f"meets {words.short(cost.reliability_gained_points, 2)} points more of the demand, at {each} a point"
        )
    extra = cost.extra_cost_per_year
    money = f"costs {words.amount(abs(extra), currency)} a year {'more' if extra >= 0 else 'less'}"
    if not gains and end.dumped_fraction < start.dumped_fraction:
        gains.append(
            f"cuts wasted energy from {words.percent(start.dumped_fraction)} to {words.percent(end.dumped_fraction)}"
        )
    return f"{money} and {', or '.join(gains)}" if gains else f"{money}, and gains nothing in CO₂ or reliability"


def front(project: Project, study: Front) -> str:
    cheapest, knee = study.marks["cheapest"], study.marks["knee"]
    aims = words.listing([AIMS[aim].lower() for aim in study.objectives])
    if len(study.points) == 1:
        return (
            f"There is no trade-off between {aims}: one design is best in each, at {_price(knee.lcoe, project)}. "
            "Add another aim to see a front."
        )
    opening = f"The cheapest design on this front gives energy at {_price(cheapest.lcoe, project)}."
    name, other = ("knee", knee) if knee is not cheapest else ("far end", study.points[-1])
    return f"{opening} Moving to the {name} {step(project, cheapest, other)}."


def front_hints(study: Front) -> list[str]:
    remedy = {
        "unmet": " To trade reliability, let the generator's size be searched, or raise the limit on unmet demand."
    }
    constant = study.constant if len(study.points) > 1 else [aim for aim in study.constant if aim in remedy]
    return [f"{AIMS[aim]} is the same for every design on this front.{remedy.get(aim, '')}" for aim in constant]


def sweep(project: Project, study: Sweep) -> str:
    figure = input_figure(study.key)
    costed = sorted(
        (value, case.result.lcoe)
        for value, case in zip(study.values, study.cases, strict=True)
        if case.result and math.isfinite(case.result.lcoe)
    )
    if not costed:
        return f"{NO_DESIGN} at any of these values."
    (low, first), (high, last) = costed[0], costed[-1]
    sentence = (
        f"As {words.lower_first(figure.label)} goes from {figure.text(low, project)} to {figure.text(high, project)}, "
        f"the cost of energy goes from {words.number(first)} to {_price(last, project)}"
        f"{', with the design kept as it is' if study.held else ''}."
    )
    failed = sum(not (case.result and case.result.feasible) for case in study.cases)
    fault = "the design breaks the limits" if study.held else NO_DESIGN.lower()
    return f"{sentence} At {failed} of the {len(study.cases)} values {fault}." if failed else sentence


def tornado(project: Project, study: Tornado) -> str:
    widest = study.swings[0]
    lcoes = [study.base.lcoe, *filter(math.isfinite, widest.lcoes)]
    return (
        f"{input_figure(widest.key).label} matters most: {words.percent(project.sensitivity.swing, 0)} either way "
        f"puts the cost of energy between {words.number(min(lcoes))} and {_price(max(lcoes), project)}."
    )


def two_way(study: TwoWayMap) -> str:
    counts = Counter(kind_of(case) for case in study.cases if case.result).most_common()
    if not counts:
        return f"{NO_DESIGN} anywhere on this map."
    (kind, count), *others = counts
    rest = "".join(f"; {name} in {times}" for name, times in others[:2])
    return f"{kind} wins in {count} of the {len(study.cases)} cases{rest}."


def monte_carlo(project: Project, study: MonteCarlo) -> str:
    low, middle, high = study.percentiles.loc["lcoe"]
    share = study.over_limit_fraction
    return (
        f"In eight futures out of ten, this design's energy costs between {words.number(low)} and "
        f"{_price(high, project)}, with {words.number(middle)} in the middle. Unmet demand passes your limit in "
        f"{words.percent(share, 0) if share else 'none'} of them."
    )


def breakeven(project: Project, study: BreakEven) -> str:
    crossing = f"beyond {words.amount(study.distance_km, 'km')}"
    if study.site_distance_km is None:
        even = f"The costs would be even at {words.amount(study.distance_km, 'km')}." * (study.distance_km > 0)
        return f"How far is the grid? Without that distance there is no verdict. {even}".strip()
    if study.distance_km <= 0:
        return "The microgrid is cheaper at any distance: its energy costs no more than the grid's alone."
    saving = study.grid_cost(study.site_distance_km) - study.microgrid_cost
    return (
        f"At {words.amount(study.site_distance_km, 'km')} from the grid, "
        f"{'the microgrid' if saving >= 0 else 'extending the grid'} is cheaper, by "
        f"{words.amount(abs(saving), project.finance.currency)} a year. The microgrid wins {crossing}."
    )


def solver_race(race: SolverRace) -> str:
    best = race.rows[0]
    close = [row for row in race.rows if row.objective <= best.objective + 1e-3 * abs(best.objective)]
    quickest = min(close, key=lambda row: row.seconds)
    if len(close) == 1:
        return f"{SOLVERS[best.solver]} finds the best designs, in {words.amount(best.seconds, 's', 2)} a run."
    return (
        f"{len(close)} of the {len(race.rows)} methods come within 0.1 % of the best mean score. "
        f"{SOLVERS[quickest.solver]} is the quickest of them, at {words.amount(quickest.seconds, 's', 2)} a run."
    )


def many_years(project: Project, study: ManyYears) -> str:
    low, high = (words.number(cost) for cost in study.years["lcoe"].agg(["min", "max"]))
    failures = study.one_year_failures
    alone = f"breaks a limit in {failures} of them" if failures else "also keeps the limits in all of them"
    return (
        f"For {len(study.years)} drawn years of demand, build {study.result.design.describe()}. Its energy costs "
        f"{low} to {high} {project.finance.currency}/kWh. The design for one year {alone}."
    )

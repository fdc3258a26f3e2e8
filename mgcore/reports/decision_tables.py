"""The studies around a design, as tables with plain headings."""

from itertools import pairwise, product

import pandas as pd

from mgcore import words
from mgcore.project import Project
from mgcore.project.choices import SOLVERS
from mgcore.project.parts import PART_BY_NAME
from mgcore.reports import tables
from mgcore.reports.labels import FIGURES, FLOWS, input_figure
from mgcore.studies.breakeven import BreakEven
from mgcore.studies.case import Case
from mgcore.studies.compare import Comparison, Option
from mgcore.studies.many_years import ManyYears
from mgcore.studies.monte_carlo import MonteCarlo
from mgcore.studies.pareto import Front, step_cost, stepping_stones
from mgcore.studies.solver_race import SolverRace
from mgcore.studies.sweep import Sweep
from mgcore.studies.tornado import Tornado
from mgcore.studies.trends import AIM_FIGURES
from mgcore.studies.two_way import NO_DESIGN, TwoWayMap, kind_of

STEPS = {"co2_kg": "What it costs to emit less", "unmet_fraction": "What it costs to be more reliable"}
MARKS = {"cheapest": "Cheapest", "knee": "Knee", "cleanest": "Cleanest", "weights": "Your weights' choice"}


def _beside(first: dict[str, list], rest: pd.DataFrame) -> pd.DataFrame:
    return pd.concat([pd.DataFrame(first), rest], axis=1)


def option_name(option: Option) -> str:
    unused = words.listing([PART_BY_NAME[part].noun for part in option.unused], "or")
    return f"{option.label}: no {unused} chosen" if unused else option.label


def ranking(project: Project, comparison: Comparison) -> pd.DataFrame:
    names = [f"{rank}. {option_name(row)}" for rank, row in enumerate(comparison.rows, 1)]
    return _beside({"Option": names}, tables.results(project, [row.result for row in comparison.rows]))


def yearly_costs(comparison: Comparison) -> pd.DataFrame:
    table = pd.DataFrame({row.label: row.result.annual_cost_by_part for row in comparison.distinct}).T
    table = table.loc[:, table.any()].rename(columns=FLOWS)
    return table.assign(Total=table.sum(axis=1)).rename_axis("Option").reset_index()


def reliability(comparison: Comparison) -> pd.DataFrame:
    rows = [
        {
            "Option": row.label,
            "Hours with a shortfall (%)": 100 * row.result.reliability.shortfall_hours_fraction,
            "Longest shortfall (h)": row.result.reliability.longest_outage_h,
            "Energy not served (kWh/year)": row.result.reliability.unserved_kwh,
            "Energy index of reliability (%)": 100 * row.result.reliability.energy_index,
        }
        for row in comparison.distinct
    ]
    return pd.DataFrame(rows)


def front_points(project: Project, front: Front) -> pd.DataFrame:
    figures = (*(AIM_FIGURES[aim] for aim in front.objectives), *tables.HEADLINE)
    return tables.results(project, front.points, tuple(dict.fromkeys(figures)))


def front_marks(project: Project, front: Front) -> pd.DataFrame:
    return _beside({"Design": list(MARKS.values())}, tables.results(project, [front.marks[name] for name in MARKS]))


def front_trends(project: Project, front: Front) -> pd.DataFrame:
    """Each pair once, in the units that the charts show."""
    rows = []
    for trend in front.trends:
        if front.objectives.index(trend.y) < front.objectives.index(trend.x):
            x, y = (FIGURES[AIM_FIGURES[aim]] for aim in (trend.x, trend.y))
            first, *others = trend.coefficients
            terms = [(first, 0), *zip(others, (1, 2), strict=False)] if trend.form != "power" else [(first, others[0])]
            curve = " ".join(
                f"{y.scale * factor / x.scale**power:+.3g}"
                + {0.0: "", 1.0: " x", 2.0: " x²"}.get(power, f" x^{power:.3g}")
                for factor, power in terms
            )
            rows.append((y.heading(project), x.heading(project), f"y = {curve.removeprefix('+')}", trend.r_squared))
    return pd.DataFrame(rows, columns=["y", "x", "Trend", "R²"])


def front_steps(project: Project, front: Front, gain: str) -> pd.DataFrame:
    """What each further step in `gain` costs: "co2_kg" or "unmet_fraction"."""
    currency = project.finance.currency
    rows = []
    for start, end in pairwise(stepping_stones(front, gain)):
        step = step_cost(start, end)
        if gain == "co2_kg":
            bought = {"CO₂ saved (t/year)": step.co2_saved_t, f"Each tonne ({currency})": step.cost_per_tonne_co2}
        else:
            bought = {
                "Reliability gained (points)": step.reliability_gained_points,
                f"Each point ({currency}/year)": step.cost_per_reliability_point,
            }
        energy = f"{words.number(start.lcoe)} to {words.number(end.lcoe)}"
        extra = {f"Cost of energy ({currency}/kWh)": energy, f"Extra cost ({currency}/year)": step.extra_cost_per_year}
        rows.append(extra | bought)
    return pd.DataFrame(rows)


def _remark(case: Case) -> str:
    if not case.result:
        return f"{NO_DESIGN}. {case.reason}"
    return " ".join(warning for warning in case.result.warnings if warning not in case.result.notes)


def _input_column(project: Project, key: str, values: list[float]) -> dict[str, list]:
    figure = input_figure(key)
    return {figure.heading(project): [float(figure.scale * value) for value in values]}


def sweep(project: Project, study: Sweep) -> pd.DataFrame:
    results = tables.results(project, [case.result for case in study.cases])
    table = _beside(_input_column(project, study.key, list(study.values)), results)
    remarks = [_remark(case) for case in study.cases]
    return table.assign(Remark=remarks) if any(remarks) else table


def tornado(project: Project, study: Tornado) -> pd.DataFrame:
    unit = FIGURES["lcoe"].unit_in(project)
    rows = []
    for swing in study.swings:
        figure = input_figure(swing.key)
        ends = [figure.text(case.settings[swing.key], project) for case in (swing.down, swing.up)]
        rows.append((figure.label, *ends, *swing.lcoes))
    return pd.DataFrame(
        rows, columns=["Input", "Lower", "Higher", f"Cost if lower ({unit})", f"Cost if higher ({unit})"]
    )


def two_way(project: Project, study: TwoWayMap) -> pd.DataFrame:
    ys, xs = zip(*product(study.y_values, study.x_values), strict=True)
    inputs = _input_column(project, study.x_key, list(xs)) | _input_column(project, study.y_key, list(ys))
    kinds = {"Winning system": [kind_of(case) for case in study.cases]}
    return _beside(inputs | kinds, tables.results(project, [case.result for case in study.cases]))


def percentiles(project: Project, study: MonteCarlo) -> pd.DataFrame:
    rows = {FIGURES[name].heading(project): FIGURES[name].scale * row for name, row in study.percentiles.iterrows()}
    names = {"P10": "Low (P10)", "P50": "Middle (P50)", "P90": "High (P90)"}
    return pd.DataFrame(rows).T.round(4).rename(columns=names).rename_axis("Figure").reset_index()


def solver_race(race: SolverRace) -> pd.DataFrame:
    rows = [
        {
            "Method": SOLVERS[row.solver],
            **{
                name: words.number(score, 6)
                for name, score in (("Mean score", row.objective), ("Best", row.best), ("Worst", row.worst))
            },
            "Deviation": words.number(row.deviation, 2),
            "Seconds": row.seconds,
            "Score × seconds": row.overall,
            "Designs tried": row.evaluations,
            "Runs within limits": f"{row.feasible_runs} of {race.repeats}",
        }
        for row in race.rows
    ]
    return pd.DataFrame(rows)


def breakeven(project: Project, study: BreakEven) -> pd.DataFrame:
    yearly = f"{project.finance.currency}/year"
    rows = [
        ("Break-even distance", words.amount(max(0, study.distance_km), "km")),
        ("Microgrid", words.amount(study.microgrid_cost, yearly)),
        ("The same energy from the grid", words.amount(study.grid_energy_cost, yearly)),
        ("Each km of line", words.amount(study.line_cost_per_km, yearly)),
    ]
    return pd.DataFrame(rows, columns=["Figure", "Value"])


def many_years(project: Project, study: ManyYears) -> pd.DataFrame:
    table = study.years.rename(columns={"demand_kwh": "Demand (kWh)", "peak_kw": "Peak (kW)"})
    for name in study.years.columns.intersection(list(FIGURES)):
        table[FIGURES[name].heading(project)] = FIGURES[name].scale * table.pop(name)
    return table.rename_axis("Year").reset_index()

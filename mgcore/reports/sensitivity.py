"""The sensitivity studies, in sentences and tables."""

import math
from collections import Counter
from itertools import product

import pandas as pd

from mgcore import words
from mgcore.language import say, tr, tr_n
from mgcore.project import Project
from mgcore.reports import tables
from mgcore.reports.labels import FIGURES, input_figure
from mgcore.reports.tables import side_by_side
from mgcore.reports.verdicts import cost_of_energy
from mgcore.studies.case import Case
from mgcore.studies.sensitivity.many_years import ManyYears
from mgcore.studies.sensitivity.monte_carlo import MonteCarlo
from mgcore.studies.sensitivity.sweep import Sweep
from mgcore.studies.sensitivity.tornado import Tornado
from mgcore.studies.sensitivity.two_way import NO_DESIGN, TwoWayMap, kind_of


def sweep_verdict(project: Project, study: Sweep) -> str:
    figure = input_figure(study.key)
    costed = sorted(
        (value, case.result.lcoe)
        for value, case in zip(study.values, study.cases, strict=True)
        if case.result and math.isfinite(case.result.lcoe)
    )
    if not costed:
        return tr("No design meets the limits at any of these values.")
    (low, first), (high, last) = costed[0], costed[-1]
    said = [
        tr(
            "As “{input}” goes from {low} to {high}, the cost of generation goes from {first} to {last}.",
            input=figure.label,
            low=figure.text(low, project),
            high=figure.text(high, project),
            first=words.number(first),
            last=cost_of_energy(last, project),
        )
    ]
    if study.held:
        said.append(tr("The design is kept as it is."))
    failed, total = sum(not (case.result and case.result.feasible) for case in study.cases), len(study.cases)
    if failed and study.held:
        said.append(tr("At {count} of the {total} values the design breaks the limits.", count=failed, total=total))
    elif failed:
        said.append(tr("At {count} of the {total} values no design meets the limits.", count=failed, total=total))
    return " ".join(said)


def tornado_verdict(project: Project, study: Tornado) -> str:
    widest = study.swings[0]
    lcoes = [study.base.lcoe, *filter(math.isfinite, widest.lcoes)]
    return tr(
        "“{input}” matters most: if this input is {share} lower or higher, the cost of generation is between {low} "
        "and {high}.",
        input=input_figure(widest.key).label,
        share=words.percent(project.sensitivity.swing, 0),
        low=words.number(min(lcoes)),
        high=cost_of_energy(max(lcoes), project),
    )


def two_way_verdict(study: TwoWayMap) -> str:
    counts = Counter(kind_of(case) for case in study.cases if case.result).most_common()
    if not counts:
        return tr("No design meets the limits anywhere on this map.")
    (kind, count), *others = counts
    said = [tr("“{system}” wins in {count} of the {total} cases.", system=kind, count=count, total=len(study.cases))]
    said += [
        tr_n("“{system}” wins in {n} case.", "“{system}” wins in {n} cases.", times, system=name)
        for name, times in others[:2]
    ]
    return " ".join(said)


def monte_carlo_verdict(project: Project, study: MonteCarlo) -> str:
    low, middle, high = study.percentiles.loc["lcoe"]
    costs = tr(
        "In eight futures out of ten, this design's cost of generation is between {low} and {high}. "
        "The median is {median}.",
        low=words.number(low),
        high=cost_of_energy(high, project),
        median=words.number(middle),
    )
    if share := study.over_limit_fraction:
        unmet = tr("Unmet demand is above the limit in {share} of all futures.", share=words.percent(share, 0))
    else:
        unmet = tr("Unmet demand is within the limit in all futures.")
    return f"{costs} {unmet}"


def many_years_verdict(project: Project, study: ManyYears) -> str:
    low, high = study.years["lcoe"].agg(["min", "max"])
    design = tr(
        "For {count} synthetic years of demand, build {equipment}. The cost of generation is {low} to {high}.",
        count=len(study.years),
        equipment=study.result.design.describe(),
        low=words.number(low),
        high=cost_of_energy(high, project),
    )
    if failures := study.one_year_failures:
        alone = tr("A design that is sized for one year breaks a limit in {count} of these years.", count=failures)
    else:
        alone = tr("A design that is sized for one year also meets the limits in all of these years.")
    return f"{design} {alone}"


def _remark(case: Case) -> str:
    if not case.result:
        return f"{say(NO_DESIGN)}. {say(case.reason)}"
    return " ".join(say(warning) for warning in case.result.warnings if warning not in case.result.notes)


def _input_column(project: Project, key: str, values: list[float]) -> dict[str, list]:
    figure = input_figure(key)
    return {figure.heading(project): [float(figure.scale * value) for value in values]}


def sweep_table(project: Project, study: Sweep) -> pd.DataFrame:
    results = tables.results(project, [case.result for case in study.cases])
    table = side_by_side(_input_column(project, study.key, list(study.values)), results)
    remarks = [_remark(case) for case in study.cases]
    return table.assign(**{tr("Remark"): remarks}) if any(remarks) else table


def tornado_table(project: Project, study: Tornado) -> pd.DataFrame:
    unit = FIGURES["lcoe"].unit_in(project)
    rows = []
    for swing in study.swings:
        figure = input_figure(swing.key)
        ends = [figure.text(case.settings[swing.key], project) for case in (swing.down, swing.up)]
        rows.append((say(figure.label), *ends, *swing.lcoes))
    costs = [words.heading(label, unit) for label in (tr("Cost if lower"), tr("Cost if higher"))]
    return pd.DataFrame(rows, columns=[tr("Input"), tr("Lower value"), tr("Higher value"), *costs])


def two_way_table(project: Project, study: TwoWayMap) -> pd.DataFrame:
    ys, xs = zip(*product(study.y_values, study.x_values), strict=True)
    inputs = _input_column(project, study.x_key, list(xs)) | _input_column(project, study.y_key, list(ys))
    kinds = {tr("Winning system"): [say(kind_of(case)) for case in study.cases]}
    return side_by_side(inputs | kinds, tables.results(project, [case.result for case in study.cases]))


def percentiles_table(project: Project, study: MonteCarlo) -> pd.DataFrame:
    rows = {FIGURES[name].heading(project): FIGURES[name].scale * row for name, row in study.percentiles.iterrows()}
    names = {"P10": tr("Low (P10)"), "P50": tr("Median (P50)"), "P90": tr("High (P90)")}
    return pd.DataFrame(rows).T.round(4).rename(columns=names).rename_axis(tr("Figure")).reset_index()


def many_years_table(project: Project, study: ManyYears) -> pd.DataFrame:
    table = study.years.rename(columns={"demand_kwh": tr("Demand (kWh)"), "peak_kw": tr("Peak (kW)")})
    for name in study.years.columns.intersection(list(FIGURES)):
        table[FIGURES[name].heading(project)] = FIGURES[name].scale * table.pop(name)
    return table.rename_axis(tr("Year")).reset_index()

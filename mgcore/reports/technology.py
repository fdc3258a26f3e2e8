"""Technology selection, in sentences and tables."""

import pandas as pd

from mgcore import words
from mgcore.engine.evaluator import OBJECTIVES
from mgcore.language import joined, msg, say, tr, worded
from mgcore.project import Project
from mgcore.project.parts import PART_BY_NAME
from mgcore.reports import tables
from mgcore.reports.labels import FIGURES, FLOWS, figure_of
from mgcore.reports.tables import side_by_side
from mgcore.reports.verdicts import cost_of_energy
from mgcore.studies.pareto.trends import AIM_FIGURES
from mgcore.studies.technology import Comparison, Option


def comparison_verdict(project: Project, study: Comparison) -> str:
    beside_grid = [tr("Every option may also use the grid.")] * bool(study.rows[0].result.utility)
    return " ".join([_winner(project, study), *beside_grid])


def _winner(project: Project, study: Comparison) -> str:
    winner, *others = study.distinct
    if not others:
        price = cost_of_energy(winner.result.lcoe, project)
        return tr("{option} is the only design among these options, at {price}.", option=winner.label, price=price)
    first, second = winner.result, others[0].result
    lead = {aim: getattr(project.sizing.weights, aim) * (second.terms[aim] - first.terms[aim]) for aim in OBJECTIVES}
    aim = max(lead, key=lead.__getitem__)
    if second.objective - first.objective <= 1e-9:
        return tr(
            "{option} and {other} have the same score on the project's objectives.",
            option=winner.label,
            other=others[0].label,
        )
    name = AIM_FIGURES[aim]
    ours, theirs = (FIGURES[name].text(figure_of(result, name), project) for result in (first, second))
    values = {"other": others[0].label, "ours": ours, "theirs": theirs}
    reasons = {
        "cost": tr(
            "It beats the next option, {other}, mainly because its energy is cheaper: {ours} against {theirs}.",
            **values,
        ),
        "emissions": tr(
            "It beats the next option, {other}, mainly because it pollutes less: {ours} against {theirs} "
            "of the emissions of “{baseline}”.",
            baseline=tables.alone_label(first),
            **values,
        ),
        "unmet": tr(
            "It beats the next option, {other}, mainly because it has less unmet demand: {ours} against {theirs}.",
            **values,
        ),
        "dumped": tr(
            "It beats the next option, {other}, mainly because it has less excess energy: {ours} against {theirs}.",
            **values,
        ),
        "fossil": tr(
            "It beats the next option, {other}, mainly because less of its energy comes from fuel: "
            "{ours} against {theirs}.",
            **values,
        ),
    }
    return " ".join([tr("{option} wins.", option=winner.label), reasons[aim]])


def option_name(option: Option) -> str:
    if unused := [words.lower_first(say(PART_BY_NAME[part].label)) for part in option.unused]:
        return tr("{option} (not used: {components})", option=option.label, components=words.listing(unused))
    return worded(option.label)


def left_out(comparison: Comparison) -> list[str]:
    """A warning for each option that has no design within the limits."""
    return [
        joined(msg("The option “{option}” is left out.", option=label), reason)
        for label, reason in comparison.infeasible.items()
    ]


def ranking_table(project: Project, comparison: Comparison) -> pd.DataFrame:
    names = [f"{rank}. {option_name(row)}" for rank, row in enumerate(comparison.rows, 1)]
    return side_by_side({tr("Option"): names}, tables.results(project, [row.result for row in comparison.rows]))


def yearly_costs_table(comparison: Comparison) -> pd.DataFrame:
    table = pd.DataFrame({worded(row.label): row.result.annual_cost_by_part for row in comparison.distinct}).T
    table = table.loc[:, table.any()].rename(columns=lambda name: say(FLOWS.get(name) or name))
    return table.assign(**{tr("Total"): table.sum(axis=1)}).rename_axis(tr("Option")).reset_index()


def reliability_table(comparison: Comparison) -> pd.DataFrame:
    rows = [
        {
            tr("Option"): worded(row.label),
            words.heading(tr("Hours with a shortfall"), "%"): 100 * row.result.reliability.shortfall_hours_fraction,
            words.heading(tr("Longest shortfall"), "h"): row.result.reliability.longest_outage_h,
            words.heading(tr("Unmet demand"), "kWh/year"): row.result.reliability.unserved_kwh,
            words.heading(tr("Energy index of reliability"), "%"): 100 * row.result.reliability.energy_index,
        }
        for row in comparison.distinct
    ]
    return pd.DataFrame(rows)

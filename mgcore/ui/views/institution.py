"""What the Overview and Funding show for one institution."""

from collections.abc import Callable

import streamlit as st

from mgcore import words
from mgcore.charts.utility import saving_so_far
from mgcore.language import msg, tr
from mgcore.project import Project
from mgcore.reports import funding
from mgcore.reports import institution as report
from mgcore.reports.reliability import WITHOUT_BREAKDOWNS
from mgcore.reports.utility import hours
from mgcore.studies.funding.institution import InstitutionStudy, Saving
from mgcore.studies.utility import Supplies
from mgcore.ui.session import answers, state
from mgcore.ui.views import utility as utility_view
from mgcore.ui.widgets import cards, forms, headline, show
from mgcore.ui.widgets.cards import Card

Answer = tuple[Saving, Supplies]
SAVING_TITLE = msg("Saving so far, minus the cost of all equipment")


def figures(project: Project, now: Answer, before: Answer | None = None) -> None:
    saving, supplies = now
    cost_now = saving.costs_as_now.drop(columns="Equipment").iloc[1].sum()
    cost, hours_now = words.rounded(cost_now), hours(supplies.as_now.hours_of_power)
    if supplies.is_there:
        cost_note, hours_note = tr("Running costs now: {cost}", cost=cost), tr("Now: {hours}", hours=hours_now)
    else:
        cost_note = tr("Running costs with a generator: {cost}", cost=cost)
        hours_note = tr("With a generator: {hours}", hours=hours_now)
    details: list[tuple[str, str, Callable[[Answer], float], Callable[[float], str], bool | None]] = [
        (
            tr("Whole project"),
            tr("The capital cost (CAPEX) covers the equipment and the rest of the budget."),
            lambda each: each[0].capital,
            words.rounded,
            False,
        ),
        (
            cost_note,
            report.SAVING_NOTE,
            lambda each: each[0].yearly_saving,
            words.rounded,
            True,
        ),
        (tr("Including replacements"), report.SAVING_NOTE, lambda each: each[0].payback_years, funding.payback, False),
        (
            hours_note,
            WITHOUT_BREAKDOWNS,
            lambda each: each[1].this_design.hours_of_power,
            hours,
            True,
        ),
        (
            tr("Paid from the saving") if saving.yearly_saving > saving.battery_fund_per_year > 0 else "",
            report.FUND_NOTE,
            lambda each: each[0].battery_fund_per_year,
            words.rounded,
            None,
        ),
    ]
    cards.row(
        headline.changed(Card(label, value, note, help=tip), of(now), of(before) if before else None, write, better)
        for (label, value), (note, tip, of, write, better) in zip(
            report.figures(project, *now).items(), details, strict=True
        )
    )


def _budget_form() -> None:
    with st.expander(tr("Other capital costs, import duty and VAT"), icon=":material/tune:"):
        forms.fields(
            *(f"funding.{name}" for name in ("site_cost", "development_share", "logistics_share", "contingency")),
            columns=4,
        )
        for levy, label in (
            ("duty", tr("Import duty, as a share of the price")),
            ("vat", tr("VAT, as a share of the price plus import duty")),
        ):
            st.markdown(f"**{label}**")
            forms.fields(*forms.keys_in(f"funding.{levy}", without=("network",)), columns=5)


def funding_page(project: Project) -> None:
    with st.container():
        found = answers.current_funding(project)
        if study := found[1] if found and isinstance(found[1], InstitutionStudy) else None:
            show.verdict(report.headline(project, study))
            figures(project, (study, study.supplies))
            system = tr("The system has {equipment}.", equipment=study.design.describe())
            st.markdown(show.escape(f"{system} {report.about_the_fund(project, study)}"))
            show.warnings(study.warnings, study.notes)
    st.markdown(f"**{tr('What the site has now')}**")
    forms.fields("existing.generator_kw", "existing.fuel_a_month", "generator.fuel_price")
    _budget_form()
    if study:
        _detail(state.project(), study)


def _detail(project: Project, study: InstitutionStudy) -> None:
    costs, years = st.columns(2, gap="large")
    with costs:
        show.table(tr("Running costs (OPEX)"), report.running_costs(project, study), report.SAVING_NOTE)
        show.table(tr("Budget"), report.uses(project, study))
    with years:
        table = report.by_year(study)
        show.chart(SAVING_TITLE, saving_so_far(table, project.finance.currency, 360), table)
    utility_view.comparison(project, study.supplies)
    show.table(
        tr("If the assumptions are wrong"), report.downsides(project, study, study.downsides), report.DOWNSIDES_NOTE
    )
    show.table(tr("Bill of quantities"), funding.bill_of_quantities(project, study))

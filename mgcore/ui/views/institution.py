"""What the Overview and Funding show for one institution."""

from collections.abc import Callable

import streamlit as st

from mgcore import words
from mgcore.charts.utility import saving_so_far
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
SAVING_TITLE = "The saving so far, less all that is bought"


def figures(project: Project, now: Answer, before: Answer | None = None) -> None:
    saving, supplies = now
    cost_now = saving.costs_as_now.drop(columns="Equipment").iloc[1].sum()
    as_now = "Now" if supplies.is_there else "With a generator"
    details: list[tuple[str, str, Callable[[Answer], float], Callable[[float], str], bool | None]] = [
        (
            "To build, in all",
            "The equipment, and the rest of the budget (CAPEX).",
            lambda each: each[0].capital,
            words.rounded,
            False,
        ),
        (
            f"{as_now} it costs {words.rounded(cost_now)}",
            report.SAVING_NOTE,
            lambda each: each[0].yearly_saving,
            words.rounded,
            True,
        ),
        ("With replacements", report.SAVING_NOTE, lambda each: each[0].payback_years, funding.payback, False),
        (
            f"{as_now}: {hours(supplies.as_now.hours_of_power)}",
            WITHOUT_BREAKDOWNS,
            lambda each: each[1].this_design.hours_of_power,
            hours,
            True,
        ),
        (
            "From the saving" * (saving.yearly_saving > saving.battery_fund_per_year > 0),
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
    with st.expander("The rest of the budget, duty and VAT", icon=":material/tune:"):
        forms.fields(
            *(f"funding.{name}" for name in ("site_cost", "development_share", "logistics_share", "contingency")),
            columns=4,
        )
        for levy, label in (("duty", "Import duty, on the price"), ("vat", "VAT, on the price and its duty")):
            st.markdown(f"**{label}**")
            forms.fields(*forms.keys_in(f"funding.{levy}", without=("network",)), columns=5)


def funding_page(project: Project) -> None:
    with st.container():
        found = answers.current_funding(project)
        if study := found[1] if found and isinstance(found[1], InstitutionStudy) else None:
            show.verdict(report.headline(project, study))
            figures(project, (study, study.supplies))
            st.markdown(
                show.escape(f"The system has {study.design.describe()}. {report.about_the_fund(project, study)}")
            )
            show.warnings(study.warnings, study.notes)
    st.markdown("**What the site has now**")
    forms.fields("existing.generator_kw", "existing.fuel_a_month", "generator.fuel_price")
    _budget_form()
    if study:
        _detail(state.project(), study)


def _detail(project: Project, study: InstitutionStudy) -> None:
    costs, years = st.columns(2, gap="large")
    with costs:
        show.table("Running costs", report.running_costs(project, study), report.SAVING_NOTE)
        show.table("Budget", report.uses(project, study))
    with years:
        table = report.by_year(study)
        show.chart(SAVING_TITLE, saving_so_far(table, project.finance.currency, 360), table)
    utility_view.comparison(project, study.supplies)
    show.table("If things turn out otherwise", report.downsides(project, study, study.downsides), report.DOWNSIDES_NOTE)
    show.table("Bill of quantities", funding.bill_of_quantities(project, study))

"""The parts of the funding page."""

import streamlit as st

from mgcore.charts import funding as charts
from mgcore.project import Project
from mgcore.project.funding import DESIGN_FROM
from mgcore.reports import funded
from mgcore.reports import funding as report
from mgcore.studies.funding import FundingStudy
from mgcore.ui import forms, frame, show, state

_FIRST = ("tariff", "grant_share", "grant_per_connection", "connections")
_GUESSES = ("connections", "distribution_per_connection", "meter_per_connection", "distribution_losses")


def headline(project: Project, study: FundingStudy) -> None:
    show.verdict(report.verdict(project, study))
    st.markdown(
        show.escape(f"That is for {funded.subject(project, study.funded)}. {report.with_the_grant(project, study)}")
    )
    show.cards(report.impact(project, study))
    show.warnings(study.warnings, study.notes)


def what_is_funded(project: Project) -> None:
    if (source := project.funding.design_from) == "sizing":
        return
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        if source == "plan":
            names, key = [branch.name for branch in project.plan.branches], "funding.future"
            chosen = forms.bound(
                key,
                project.funding.future if project.funding.future in names else None,
                lambda name: state.edit({key: name}),
            )
            st.selectbox("Budget for the future", names, None, placeholder="The usual one", width=240, **chosen)
        frame.link("growth" if source == "plan" else source, f"The design is from {DESIGN_FROM[source]}")
        frame.back_to_sizing()


def inputs() -> None:
    replaced = _GUESSES if state.project().layout.is_real else ()
    forms.fields(*(f"funding.{name}" for name in _FIRST if name not in replaced), columns=4)
    frame.link("layout", "The wires are from the village layout" if replaced else "The wires are a guess: lay them out")
    with st.expander("Loan, wires, staff and other costs", icon=":material/tune:"):
        forms.fields(*forms.keys_in("funding", without=(*_FIRST, *replaced, "design_from", "future")))


def detail(project: Project, study: FundingStudy) -> None:
    figures, cash, bills, worse = st.tabs(
        ["Key figures", "Cash flow", "What customers pay", "If things go worse"], key="funding-tabs"
    )
    with figures:
        left, right = st.columns([3, 2], gap="medium")
        with left:
            show.table(
                "Tariffs and returns",
                report.key_figures(project, study),
                "At the affordable tariff, with the planned grant. Before tax.",
            )
        with right:
            show.table("The budget", report.capital(project, study), "And who pays for it.")
        if study.design_from != "sizing":
            show.table("What is bought, and when", funded.purchases(project, study.funded.account))
    with cash:
        left, right = st.columns([2, 1], gap="medium")
        with left:
            figure = charts.cash_flow(study.years, project.finance.currency)
            show.chart(
                "Cash flow", figure, report.cash_flow(study), "In today's money, with the grant and before the loan."
            )
        if study.loan:
            with right:
                show.chart(
                    "Debt service cover",
                    charts.debt_cover(study.years),
                    note="Below 1, that year's cash cannot pay the loan.",
                )
        show.table("Year by year", report.cash_flow(study))
    with bills:
        show.table(
            "Monthly bills", report.bills(project, study), "At the affordable tariff, and at the cost-reflective one."
        )
    with worse:
        show.table(
            "Downside cases",
            report.downsides(project, study),
            "The equipment, the tariff and the grant stay as planned.",
        )

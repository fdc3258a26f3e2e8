"""The funding page's answer, and its detail."""

import streamlit as st

from mgcore import words
from mgcore.charts import funding as charts
from mgcore.charts import one_line
from mgcore.language import joined, msg, say, tr, worded
from mgcore.project import Project
from mgcore.project.funding import DESIGN_FROM
from mgcore.reports import funded
from mgcore.reports import funding as report
from mgcore.reports.names import shown_name
from mgcore.studies.funding.study import FundingStudy
from mgcore.studies.funding.use_range import UseCase, use_range
from mgcore.ui import frame
from mgcore.ui.session import background, state
from mgcore.ui.widgets import cards, forms, show


def headline(project: Project, study: FundingStudy) -> None:
    show.verdict(report.verdict(project, study))
    cards.plain(report.request(project, study))


def remarks(project: Project, study: FundingStudy) -> None:
    sentences = (report.with_the_grant, report.how_the_grant_is_paid)
    said = " ".join(sentence(project, study) for sentence in sentences)
    subject = tr("The budget is for this equipment: {equipment}.", equipment=funded.subject(project, study.funded))
    st.markdown(show.escape(f"{subject} {said}"))


def trade_off(project: Project, study: FundingStudy) -> None:
    currency, curve = project.finance.currency, report.grant_against_tariff(study)
    figure = charts.grant_against_tariff(curve, (project.funding.tariff, study.grant), study.capital, currency)
    show.chart(
        tr("The higher the tariff, the smaller the grant"), figure, curve, report.about_that_curve(project, study)
    )


def at_other_use(project: Project, study: FundingStudy) -> None:
    def draw(cases: list[UseCase]) -> None:
        if cases:
            show.table(
                tr("If customers use less or more energy"), report.use_range(project, cases, study), report.USE_RANGE
            )

    background.when_ready(draw, msg("Sizing the plant for low and high use"), use_range, study)


def solve_buttons(project: Project, study: FundingStudy) -> None:
    """Offer to close the funding gap with either the grant or the tariff."""
    currency, tariff = project.finance.currency, study.tariff_with_grant
    if project.funding.request_grant_needed:
        return
    if study.grant_needed >= 0:
        label = show.escape(tr("Request the grant needed: {grant}", grant=words.money(study.grant_needed, currency)))
        st.button(
            label, "request-needed", on_click=state.edit, args=({"funding.request_grant_needed": True},), type="primary"
        )
    if tariff >= 0 and abs(tariff - project.funding.tariff) > 1e-6 * tariff:
        label = show.escape(tr("Charge the tariff needed: {tariff}", tariff=words.price(tariff, currency)))
        st.button(label, "charge-needed", on_click=state.edit, args=({"funding.tariff": tariff},))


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
            st.selectbox(
                tr("Scenario to budget for"),
                names,
                None,
                shown_name,
                placeholder=tr("The usual scenario"),
                width=240,
                **chosen,
            )
        label = tr("The design comes from the study “{study}”", study=say(DESIGN_FROM[source]))
        frame.link("growth" if source == "plan" else source, label)
        frame.back_to_sizing()


def detail(project: Project, study: FundingStudy) -> None:
    names = [tr("Returns"), tr("Budget"), tr("Cash flow"), tr("What customers pay"), tr("Downside cases")]
    figures, budget, cash, bills, worse = st.tabs(names, key="funding-tabs")
    with figures:
        left, right = st.columns(2, gap="medium")
        with left:
            basis = tr("These figures are after tax, with the present tariff and grant.")
            note = f"{basis} {report.about_the_largest_loan(project, study)}"
            show.table(tr("Key figures"), report.key_figures(project, study), note)
        with right:
            show.table(tr("Returns"), report.returns(study), report.why_returns_differ(project, study))
            cards.plain(report.impact(project, study))
    with budget:
        _budget(project, study)
    with cash:
        _cash(project, study)
    with bills:
        show.table(tr("Monthly bills"), report.bills(project, study), report.indexation(project))
    with worse:
        note = joined(msg("The equipment, the tariff, the grant and the loan stay as planned."), report.NO_GAIN)
        show.table(tr("Downside cases"), report.downsides(project, study), note)


def _budget(project: Project, study: FundingStudy) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        show.table(tr("Uses of funds"), report.uses(project, study))
    with right:
        show.table(tr("Sources of funds"), report.sources(project, study))
    show.table(tr("Bill of quantities"), report.bill_of_quantities(project, study))
    if study.design_from != "sizing":
        show.table(tr("What is bought, and when"), funded.purchases(project, study.funded.account))
    st.markdown(f"**{show.escape(one_line.title(study))}**")
    st.image(
        one_line.one_line(study), worded(one_line.NOTE), width=760, alt=tr("The plant's components and their ratings")
    )


def _cash(project: Project, study: FundingStudy) -> None:
    left, right = st.columns([2, 1], gap="medium") if study.loan else (st.container(), None)
    with left:
        figure = charts.cash_flow(report.net_of_grant(study), project.finance.currency)
        show.chart(
            tr("Cash flow"),
            figure,
            report.cash_flow(study),
            joined(msg("Amounts are in today's money."), report.NET_OF_GRANT),
        )
    if right:
        with right:
            figure = charts.debt_cover(study.years, project.funding.least_cover)
            show.chart(tr("Debt service cover (DSCR)"), figure, note=tr("The dashed line is the lender's minimum."))
    show.table(tr("Year by year"), report.cash_flow(study).loc[:, lambda table: table.any()])

"""The part of the Overview that a slider redraws."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mgcore.charts import costs, operation
from mgcore.charts.style import with_fixed_margins
from mgcore.errors import InputError
from mgcore.reports import life, tables, verdicts
from mgcore.reports.labels import FLOWS
from mgcore.studies.funding.study import outline
from mgcore.ui import answers, frame, headline, keeper, reliance_view, show, state, what_if


@st.fragment
@frame.apologising()
def design_and_sliders(beside: DeltaGenerator) -> None:
    """All the work comes before any drawing, so that the browser lays the page out once and leaves the cores free.

    The comparison with the sector goes into `beside`.
    """
    project, pinned = state.project(), state.visit().pinned
    own, result, before, fault = project.stands_for_own_design, None, None, None
    try:
        result = answers.design_or_error(project)
        before = answers.design_or_none(pinned) if pinned != project else None
    except InputError as error:
        fault = error
    money, money_before = (
        answers.quietly(outline, state.for_search(case, "funding"), design.design) if design else None
        for case, design in ((project, result), (pinned, before))
    )
    if result:
        split, average = tables.lcoe_against_baseline(result), operation.average_day(result.hourly)
        kwh = with_fixed_margins(costs.cost_of_energy(split, project.finance.currency, height=290), 85, 42)
        day = with_fixed_margins(operation.day_of_power(average, height=290), 55, 25)

    keeper.keep()
    with st.container():
        if result:
            show.verdict(verdicts.design_verdict(project, result, is_best=not own), "overview")
            headline.whole_project(project, result, money, before, money_before)
            show.warnings(result.warnings, (*result.notes, *verdicts.aim_notes(project)))
            reliance_view.offer_a_better_design(project, result)
        else:
            st.error(show.escape(str(fault)), icon=":material/error:")
        if own:
            st.button("Show the best design instead", on_click=state.use_own_design, args=(False,))
    with beside:
        if result and money:
            reliance_view.sector(project, result, money)
        else:
            st.empty()
    sliders, detail = st.columns([1, 3], gap="large")
    with sliders.container(gap="xsmall"):
        st.markdown("**What if?** " + ("Your sizes are kept." if own else "The design follows."))
        what_if.sliders()
    if result:
        with detail:
            headline.sizes(project, result, before)
            left, right = st.columns(2, gap="medium")
            with left:
                show.chart("What a kWh costs", kwh, split.rename(columns=FLOWS).reset_index())
            with right:
                show.chart(
                    "An average day" + f" in year {result.hourly_year}" * life.years_differ(result),
                    day,
                    average.reset_index(),
                    key="chart:average-day",
                )

"""Tomorrow's schedule for generator and battery."""

import streamlit as st

from mgcore.language import msg, tr
from mgcore.reports import day_ahead as report
from mgcore.studies.day_ahead.day import dispatch
from mgcore.studies.scope import left_out_notes
from mgcore.ui import frame
from mgcore.ui.session import answers, state
from mgcore.ui.views import day_ahead as day_ahead_view
from mgcore.ui.widgets import show

project = frame.start_page("dispatch")
with st.container():
    result = answers.current_design()
    with st.spinner(tr("Scheduling the day…")):
        question = state.for_search(project, "day_ahead")
        plan = answers.attempt(dispatch, question, None, result.design) if result else None
    if result and plan:
        show.verdict(report.verdict(project, plan))
        design = msg("The schedule is for this design: {design}.", design=result.design.describe())
        show.warnings(plan.warnings, (design, *result.notes, *left_out_notes(project, "dispatch")))
        st.caption(
            tr("Load following is the usual rule: the generator runs only when the battery cannot meet the demand.")
        )
day_ahead_view.controls(project, plan)

if plan:
    schedule, stress, week = st.tabs(
        [tr("Schedule"), tr("A bad day"), tr("What forecasts are worth")], key="dispatch-tabs"
    )
    with schedule:
        day_ahead_view.schedule(project, plan)
    with stress:
        day_ahead_view.stress(project, plan)
    with week:
        day_ahead_view.week(project, plan)

"""Tomorrow's schedule for generator and battery."""

import streamlit as st

from mgcore.reports import dispatch as report
from mgcore.studies.beside import left_out_notes
from mgcore.studies.day_ahead.day import dispatch
from mgcore.ui import answers, dispatch_view, frame, show, state

project = frame.start_page("dispatch")
with st.container():
    result = answers.current_design()
    with st.spinner("Scheduling the day…"):
        question = state.for_search(project, "day_ahead")
        plan = answers.attempt(dispatch, question, None, result.design) if result else None
    if result and plan:
        show.verdict(report.verdict(project, plan))
        show.warnings(
            plan.warnings, (f"For {result.design.describe()}.", *result.notes, *left_out_notes(project, "dispatch"))
        )
dispatch_view.controls(project, plan)

if plan:
    schedule, stress, week = st.tabs(["Schedule", "A bad day", "What forecasts are worth"], key="dispatch-tabs")
    with schedule:
        dispatch_view.schedule(project, plan)
    with stress:
        dispatch_view.stress(project, plan)
    with week:
        dispatch_view.week(project, plan)

"""Size and rank combinations of technology."""

import streamlit as st

from mgcore.reports import verdicts
from mgcore.reports.technology import comparison_verdict
from mgcore.studies.technology import compare
from mgcore.ui import frame
from mgcore.ui.session import answers, state
from mgcore.ui.views import technology as technology_view
from mgcore.ui.widgets import show

project = frame.start_page("technology")
with st.container():
    study = answers.attempt(compare, state.for_search(project, "compare"))
    if study:
        show.verdict(comparison_verdict(project, study))
        show.warnings((), (*study.rows[0].result.notes, verdicts.aim_note(project)))

technology_view.choices(project)
if study:
    technology_view.detail(project, study)

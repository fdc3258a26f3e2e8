"""The tariff, grant and loan that pay for the whole project."""

import streamlit as st

from mgcore.ui import answers, frame, funding_view

project = frame.start_page("funding")
with st.container():
    _, study = answers.current_funding() or (None, None)
    if study:
        funding_view.headline(study.funded.project, study)
    funding_view.what_is_funded(project)

funding_view.inputs()
if study:
    funding_view.detail(study.funded.project, study)
frame.link("report", "Next: make the report")

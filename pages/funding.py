"""The tariff, grant and loan that pay for the whole project."""

import streamlit as st

from mgcore.language import tr
from mgcore.ui import frame
from mgcore.ui.inputs import funding as funding_forms
from mgcore.ui.session import answers
from mgcore.ui.views import funding as funding_view
from mgcore.ui.views import institution as institution_view
from mgcore.ui.views import options as options_view
from mgcore.ui.widgets import show

project = frame.start_page("funding")
if project.is_institution:
    institution_view.funding_page(project)
    frame.link("report", tr("Next: make the report"))
    st.stop()
with st.container():
    _, study = answers.current_funding(project) or (None, None)
    if study:
        funding_view.headline(study.funded.project, study)
    funding_view.what_is_funded(project)

inputs, chart = st.columns([1, 2], gap="large")
with inputs:
    funding_forms.request()
    if study:
        funding_view.solve_buttons(study.funded.project, study)
if study:
    with chart:
        funding_view.trade_off(study.funded.project, study)
with st.container():
    if study:
        funding_view.remarks(study.funded.project, study)
        show.warnings(study.warnings, study.notes)
with st.container():
    if study:
        options_view.close_the_gap(project)
st.header(tr("Details"), anchor=False)
with st.container():
    if study:
        funding_view.at_other_use(study.funded.project, study)
funding_forms.further_terms()
if study:
    funding_view.detail(study.funded.project, study)
frame.link("report", tr("Next: make the report"))

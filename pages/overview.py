"""The landing page: the project's design, and sliders that ask "what if?"."""

import streamlit as st

from mgcore.language import tr
from mgcore.reports import institution
from mgcore.reports.names import shown_name
from mgcore.studies.funding.funded import STUDIES
from mgcore.ui import frame
from mgcore.ui.session import answers, state
from mgcore.ui.views import due_diligence as due_diligence_view
from mgcore.ui.views import options as options_view
from mgcore.ui.views import overview
from mgcore.ui.widgets import show

project = frame.start_page("overview", heading=lambda project: shown_name(project.name), keeps_itself=True)
with st.spinner(tr("Finding the best design. This is slow the first time after installation…")):
    answers.design_or_none(project)
    if (source := project.funding.design_from) in STUDIES:
        answers.attempt(STUDIES[source], *answers.question_for(source), quietly=True, heavy=True)
top, lower_grant = st.container(), st.container()
st.header(tr("Before you rely on this"), anchor=False)
assumed, sector = st.columns(2, gap="large")
beside = sector.empty()
with top:
    overview.design_and_sliders(beside)
with assumed:
    if project.is_institution:
        st.markdown(show.escape(institution.about_the_demand(project)))
        st.markdown(
            tr("The design is much more certain with local prices, and with a meter log or an appliance survey.")
        )
    else:
        due_diligence_view.doubts_list(state.visit().pinned)
with lower_grant:
    if not project.is_institution and answers.design_or_none(state.visit().pinned):
        options_view.best_three(state.visit().pinned)

with st.container(horizontal=True, gap="medium"):
    frame.link("funding", tr("Next: get it funded"))
    frame.link("site_and_load", tr("Refine the demand and weather"))
    frame.link("sizing", tr("Set your objectives and see the details"))

"""The landing page: the project's design, and sliders that ask "what if?"."""

import streamlit as st

from mgcore.ui import answers, frame, overview, state

project = frame.start_page("overview", heading=state.project().name)
with st.spinner("Finding the best design. The first time after an install is slow…"):
    answers.design_or_none(project)
overview.design_and_sliders()

st.markdown("**Make it your own.** mgcore finds the best off-grid power system for any village.")
with st.container(horizontal=True, gap="medium"):
    frame.link("site_and_load", "Describe your village")
    frame.link("assumptions", "Enter local prices")
    frame.link("sizing", "Set your aims and see the detail")
    frame.link("funding", "Get it funded")

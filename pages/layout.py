"""Poles, cables and voltage, from where the buildings are."""

import streamlit as st

from mgcore.language import tr
from mgcore.studies.layout import layout
from mgcore.ui import frame
from mgcore.ui.inputs import maps
from mgcore.ui.session import answers, state
from mgcore.ui.views import layout as layout_view

project = frame.start_page("layout")
if maps.is_under_review():
    maps.review()
    st.stop()
answer = st.container()
if not (project.layout.buildings or project.layout.make_up_buildings):
    with answer:
        layout_view.ask_for_buildings()
    st.stop()
with st.expander(tr("Your own buildings, roads and obstacles"), icon=":material/upload:"):
    buildings, roads = st.columns(2, gap="medium")
    with buildings:
        maps.buildings_box()
    with roads:
        maps.roads_box()
below = st.container()
layout_view.inputs()
with answer:
    if study := answers.attempt(layout, state.for_search(project, "layout")):
        layout_view.headline(project, study)
if study:
    with below:
        layout_view.the_map(project, study)
        layout_view.detail(project, study)

"""Describe the village: its demand, its place and its weather."""

import streamlit as st

from mgcore.language import tr
from mgcore.reports import verdicts
from mgcore.studies.site import describe_site
from mgcore.ui import frame
from mgcore.ui.inputs import river as river_forms
from mgcore.ui.inputs import site as site_forms
from mgcore.ui.inputs import utility as utility_forms
from mgcore.ui.session import answers
from mgcore.ui.views import site as site_view
from mgcore.ui.widgets import show

project = frame.start_page("site_and_load")
with st.container():
    summary = answers.attempt(describe_site, project)
    if summary:
        show.verdict(verdicts.site_verdict(summary.year, summary.brief_peak_kw))
        show.warnings(summary.warnings, summary.notes)
    site_forms.ask_about_borrowed_weather()

names = [tr("Demand"), tr("Location"), tr("Weather"), tr("Grid"), tr("River"), tr("Tide")]
demand, location, weather, grid, river, tide = st.tabs(names, key="site-tabs", on_change="rerun")
with demand:
    site_forms.demand()
    site_forms.demand_over_time()
with location:
    site_forms.location()
with weather:
    site_forms.weather()
with grid:
    utility_forms.grid()
with river:
    river_forms.river(bool(river.open))
with tide:
    site_forms.tide()

if summary:
    st.header(tr("Demand and weather through the year"), anchor=False)
    site_view.year_charts(summary)
frame.link("assumptions", tr("Next: enter local prices"))

"""The report for a funder, the workbook, and cases side by side."""

import streamlit as st

from mgcore.language import tr
from mgcore.ui import frame
from mgcore.ui.views import cases as cases_view
from mgcore.ui.views import report as report_view

project = frame.start_page("report")
report_view.proposal(project)
st.header(tr("Compare cases"), anchor=False)
cases_view.cases()

"""The report for a funder, the workbook, and cases side by side."""

import streamlit as st

from mgcore.ui import cases_view, frame, report_view

project = frame.start_page("report")
report_view.proposal(project)
st.subheader("Compare cases", anchor=False)
cases_view.cases()

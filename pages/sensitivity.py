"""How the answer moves when the inputs do."""

import streamlit as st

from mgcore.inputs.checks import data_notes
from mgcore.ui import frame
from mgcore.ui.views import sensitivity as sensitivity_view
from mgcore.ui.widgets import show

VIEWS = {
    "One input": sensitivity_view.one_input,
    "What matters most": sensitivity_view.main_inputs,
    "Two inputs": sensitivity_view.two_inputs,
    "Many futures": sensitivity_view.many_futures,
    "Many years of demand": sensitivity_view.many_years,
}

project = frame.start_page("sensitivity")
for tab, view in zip(st.tabs(list(VIEWS), key="sensitivity-tabs", on_change="rerun"), VIEWS.values(), strict=True):
    if tab.open:
        with tab:
            view(project)
show.warnings((), data_notes(project))

"""How the answer moves when the inputs do."""

import streamlit as st

from mgcore.inputs.checks import data_notes
from mgcore.language import tr
from mgcore.ui import frame
from mgcore.ui.views import sensitivity as sensitivity_view
from mgcore.ui.widgets import show

views = {
    tr("One input"): sensitivity_view.one_input,
    tr("What matters most"): sensitivity_view.main_inputs,
    tr("Two inputs"): sensitivity_view.two_inputs,
    tr("Many futures"): sensitivity_view.many_futures,
    tr("Many years of demand"): sensitivity_view.many_years,
}

project = frame.start_page("sensitivity")
for tab, view in zip(st.tabs(list(views), key="sensitivity-tabs", on_change="rerun"), views.values(), strict=True):
    if tab.open:
        with tab:
            view(project)
show.warnings((), data_notes(project))

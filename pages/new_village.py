"""From a place and a count of homes to a project of one's own."""

import streamlit as st

from mgcore.language import tr
from mgcore.ui import frame
from mgcore.ui.inputs import new_village

frame.start_page("new_village")
st.markdown(
    tr(
        "Give the place. Then give the number of homes in the village, or the energy that one hospital, school or "
        "farm uses now. mgcore finds the cheapest system, and the funding that it needs."
    )
)
new_village.form()

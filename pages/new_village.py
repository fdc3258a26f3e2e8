"""From a place and a count of homes to a project of one's own."""

import streamlit as st

from mgcore.ui import frame
from mgcore.ui.inputs import new_village

frame.start_page("new_village")
st.markdown(
    "Give the place and the number of homes. mgcore finds the cheapest system, its tariff and the grant it needs."
)
new_village.form()

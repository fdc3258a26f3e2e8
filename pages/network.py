"""One plant and cables, or a plant in each village."""

import streamlit as st

from mgcore.language import tr
from mgcore.studies.network.study import network
from mgcore.ui import frame
from mgcore.ui.session import answers
from mgcore.ui.views import network as network_view

project = frame.start_page("network")
if not project.network.villages:
    network_view.ask_for_villages()
    st.stop()
answer = st.container()
network_view.inputs()
with answer:
    question = answers.question_for("network")
    # A few villages are solved in a moment, so they follow the inputs.
    if len(project.network.villages) <= network_view.FEW_VILLAGES:
        study = answers.attempt(network, *question)
    else:
        study = answers.on_request(tr("Choose the network"), network, *question, at_first=True)
    if study:
        network_view.headline(answers.asked_of(network), study)
if study:
    network_view.detail(answers.asked_of(network), study)

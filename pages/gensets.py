"""Which generators to buy, and which fuel to burn."""

import streamlit as st

from mgcore.language import tr
from mgcore.studies.gensets.study import best_fleet
from mgcore.ui import frame
from mgcore.ui.session import answers
from mgcore.ui.views import gensets as gensets_view

project = frame.start_page("gensets")
answer = st.container()
gensets_view.inputs(project)
with answer:
    if study := answers.on_request(
        tr("Choose the generators"), best_fleet, *answers.question_for("gensets"), at_first=True
    ):
        gensets_view.headline(answers.asked_of(best_fleet), study)
if study:
    gensets_view.detail(answers.asked_of(best_fleet), study)

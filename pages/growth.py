"""What to build now, and what to add when the growth is known."""

import streamlit as st

from mgcore.language import tr
from mgcore.studies.growth.plan import plan
from mgcore.ui import frame
from mgcore.ui.session import answers
from mgcore.ui.views import growth as growth_view

project = frame.start_page("growth")
answer = st.container()
growth_view.inputs(project)
with answer:
    if study := answers.on_request(tr("Make the plan"), plan, *answers.question_for("plan"), at_first=True):
        growth_view.headline(answers.asked_of(plan), study)
if study:
    growth_view.detail(answers.asked_of(plan), study)

"""The trade-offs between objectives."""

import streamlit as st

from mgcore.reports.pareto import front_hints, front_verdict
from mgcore.studies.pareto.study import pareto
from mgcore.ui import frame
from mgcore.ui.session import answers, state
from mgcore.ui.views import pareto as pareto_view
from mgcore.ui.widgets import adopt, forms, show

project = frame.start_page("pareto")
with st.container():
    front = answers.attempt(pareto, state.for_search(project, "pareto"))
    if front:
        show.verdict(front_verdict(project, front))
        show.warnings(front_hints(front), front.points[0].notes)

aims, count = st.columns([3, 1])
with aims:
    forms.ticks("pareto.objectives")
with count:
    forms.field("pareto.points")

if front and len(front.points) == 1:
    adopt.offer(front.points[0], "pareto")
elif front:
    pareto_view.pick_a_point(project, front)
    pareto_view.other_views(project, front)

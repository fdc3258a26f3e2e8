"""The river's form, and what the design makes of it."""

from typing import Any

import pandas as pd
import streamlit as st

from mgcore import words
from mgcore.charts import river as charts
from mgcore.language import say, tr
from mgcore.reports.river import verdict
from mgcore.studies.river import describe_river
from mgcore.ui.inputs import files
from mgcore.ui.session import answers, state
from mgcore.ui.widgets import forms, show

_FLOW = "hydro.monthly_flow_l_s"


def river(is_open: bool) -> None:
    """The design is looked for only while this tab `is_open`."""
    forms.field("hydro.enabled")
    if not state.project().hydro.enabled:
        st.caption(
            tr(
                "Use this for a village near a river or stream that runs downhill. "
                "You need the height that the water falls (the head), and the flow."
            )
        )
        return
    answer = st.container()
    flows, plant = st.columns([2, 3], gap="large")
    with flows:
        if from_file := forms.source("hydro") == "file":
            files.upload("hydro")
        else:
            forms.number_table(
                tr("Flow by month"), words.months(), {_FLOW: state.entered(_FLOW) or [None] * 12}, _edit_months
            )
    with plant:
        forms.fields("hydro.head_m", "hydro.residual_l_s", "hydro.fixed_cost", "hydro.cost_per_kw", columns=2)
        with st.expander(tr("The intake, the pipe and the turbine")):
            names = ("flow_scale", "pipe_loss", "turbine", "efficiency", "min_flow_share")
            forms.fields(*(f"hydro.{name}" for name in names), columns=2)
        if from_file:
            files.in_use("hydro")
    if is_open and state.project().allows("hydro"):
        with answer:
            _answer()


def _edit_months(changes: dict[str, Any]) -> None:
    state.edit({_FLOW: None} if all(flow is None for flow in changes[_FLOW]) else changes)


def _answer() -> None:
    result = answers.current_design()
    summary = describe_river(state.project(), result.design.hydro_kw if result else 0)
    st.markdown(f"**{show.escape(verdict(summary))}**")
    duration, months = st.columns(2, gap="medium")
    with duration:
        show.chart(
            tr("Flow-duration curve"), charts.flow_duration(summary), summary.duration_curve().rename(columns=say)
        )
    with months:
        table = pd.DataFrame({tr("Month"): words.months(), tr("River flow (L/s)"): summary.by_month(summary.flow_l_s)})
        show.chart(tr("Flow by month"), charts.months(summary), table)

"""The form for a weak grid, and a picture of its cuts."""

import streamlit as st

from mgcore.charts import utility as charts
from mgcore.hours import by_day
from mgcore.inputs.utility import availability
from mgcore.language import tr
from mgcore.reports.utility import grid_verdict
from mgcore.ui.inputs import files
from mgcore.ui.session import state
from mgcore.ui.widgets import forms, show

_CHANCE = "utility.chance_by_hour"


def _fields(*names: str, columns: int = 3) -> None:
    forms.fields(*(f"utility.{name}" for name in names), columns=columns)


def grid() -> None:
    forms.field("utility.enabled")
    if not state.project().utility.enabled:
        st.caption(
            tr(
                "Use this if the national grid reaches the site, even for a few hours per day, or will reach it in "
                "a known year."
            )
        )
        return
    project = state.project()
    found, source = availability(project), forms.source("utility")
    entries, picture = st.columns([2, 3], gap="large")
    with entries:
        if source == "file":
            files.upload("utility")
            files.in_use("utility")
        elif source == "chance":
            forms.field("utility.cuts_a_day")
            usual = by_day(found.share_on).mean(axis=0).round(2).tolist()
            forms.number_table(
                tr("From", context="time"),
                [f"{hour:02d}:00" for hour in range(24)],
                {_CHANCE: state.entered(_CHANCE) or usual},
            )
        else:
            _fields("hours_a_day", "cuts_a_day", columns=1)
        forms.field("utility.price_per_kwh")
    with picture:
        st.markdown(f"**{show.escape(grid_verdict(project))}**")
        title = (
            tr("The year's power cuts") if project.utility.source == "file" else tr("The year's power cuts (synthetic)")
        )
        show.chart(title, charts.cuts(found.share_on), note=charts.CUTS_NOTE)
    with st.expander(tr("Other charges, prices by time of day, and selling")):
        _fields("monthly_charge", "demand_charge", "export_price_per_kwh")
        _fields("peak_price_per_kwh", "peak_from_h", "peak_until_h")
        _fields("off_peak_price_per_kwh", "off_peak_from_h", "off_peak_until_h")
    with st.expander(tr("The link to the grid, and how the plant uses it")):
        _fields("connection_cost", "max_kw", "from_year", "mode", "kept_share", "co2_kg_per_kwh", "seed")

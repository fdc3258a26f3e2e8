"""The appliance survey."""

import streamlit as st

from mgcore import words
from mgcore.inputs.demand import surveyed
from mgcore.language import tr
from mgcore.project import bundled, keys
from mgcore.project.names import homes_of
from mgcore.ui.session import state
from mgcore.ui.views import site as site_view
from mgcore.ui.widgets import forms, numbers, rows


def _add_homes(tier: str, homes: int) -> None:
    added = [row | {"user": homes_of(tier), "users": homes} for row in bundled.tiers()[tier]]
    state.edit({"load.survey": [*map(dict, state.entered("load.survey")), *added]})


def _tier_label(tier: str) -> str:
    return tr("Tier {number}", number=tier.split()[-1])


def survey() -> None:
    project = state.project()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        note = tr(
            "The World Bank's access tiers range from lights only to a fully equipped home. "
            "The energy and the appliances of each tier are assumed."
        )
        tier = st.selectbox(
            tr("Start from an access tier"), list(bundled.tiers()), 1, _tier_label, help=note, width=220
        )
        homes = numbers.number(tr("Homes"), 1, 5000, 100, key="survey:homes", width=140)
        st.button(tr("Add these homes"), on_click=_add_homes, args=(tier, homes))
    rows.edit_rows("load.survey")
    left, right = st.columns(2, gap="medium")
    with left:
        total_kwh = sum(row.daily_kwh for row in project.load.survey)
        st.info(
            tr(
                "The table adds up to {energy} per day. Surveys tend to overstate demand, because people name "
                "appliances that they only hope to own. To allow for that, lower “{field}”.",
                energy=words.amount(total_kwh, "kWh"),
                field=keys.spec_of("load.scale").label,
            )
        )
        forms.fields("load.scale", "load.seed", columns=2)
    if (year := surveyed(project.load)) and year.peak_kw:
        with right:
            site_view.average_day(year.by_user_kw, project.load.scale)

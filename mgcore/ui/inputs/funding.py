"""The funding page's inputs: two in view, and the rest behind one fold."""

import streamlit as st

from mgcore.inputs.demand import metered_customers
from mgcore.language import say, tr
from mgcore.project.funding import GRANT_KEYS, GROUPS
from mgcore.ui import frame
from mgcore.ui.session import state
from mgcore.ui.widgets import forms

_FROM_LAYOUT = ("connections", "distribution_per_connection", "meter_per_connection", "distribution_losses")
_HOME_SYSTEMS = ("home_systems", "home_system_price")
_TARIFFS = ("monthly_charge", "connection_fee", "tariff_indexation", "collected")
_GRANT = ("paid_on_results", "grant_delay_months", "bridge_rate")
_LOAN = ("loan_share", "loan_rate", "loan_years", "grace_years", "least_cover", "required_return")
_LOAN_SWITCHES = ("replacement_reserve", "hard_currency_loan", "hard_currency_rise")
_TAX = ("income_tax", "depreciation_years", "levies_steer_design")
_ELSEWHERE = ("tariff", "request_grant_needed", *GRANT_KEYS, "design_from", "future", "grant_limit_per_connection")


def _fields(*names: str, columns: int = 3) -> None:
    forms.fields(*(f"funding.{name}" for name in names), columns=columns)


def _is_uncounted() -> bool:
    """Whether nothing counts the customers, as with a plant's log. The field for the count is then kept in view."""
    project = state.project()
    return project.load.source in ("profile", "file") and not (
        metered_customers(project.load) or project.layout.is_real
    )


def request() -> None:
    if _is_uncounted():
        forms.field("funding.connections")
    forms.field("funding.tariff")
    forms.field("funding.request_grant_needed")
    if not state.project().funding.request_grant_needed:
        _fields(*GRANT_KEYS, columns=1)


def further_terms() -> None:
    layout = state.project().layout
    replaced = (*_FROM_LAYOUT, *_HOME_SYSTEMS * layout.budget_home_systems) if layout.is_real else ()
    in_view = ["connections"] * _is_uncounted()
    rest = forms.keys_in(
        "funding", (*in_view, *_TARIFFS, *_GRANT, *_LOAN, *_LOAN_SWITCHES, *_TAX, *_ELSEWHERE, *replaced)
    )
    worse = [key for key in rest if ".downside_" in key or ".grid_" in key]
    with st.expander(tr("More terms: charges, loan, tax, other costs and downside cases"), icon=":material/tune:"):
        names = [
            tr("Charges"),
            tr("Timing of the grant"),
            tr("Loan and owner"),
            tr("Tax and duty"),
            tr("Other costs"),
            tr("Downside cases"),
        ]
        charges, grant, loan, tax, costs, downsides = st.tabs(names, key="terms-tabs")
        with charges:
            _fields(*_TARIFFS, columns=4)
            for group, label in GROUPS.items():
                st.markdown(f"**{say(label)}**")
                forms.fields(*forms.keys_in(f"funding.{group}"))
        with grant:
            _fields(*_GRANT)
        with loan:
            _fields(*_LOAN, *_LOAN_SWITCHES)
        with tax:
            st.markdown(
                tr("No country's tax rates are built in. Ask a local adviser, because solar equipment is often exempt.")
            )
            _fields(*_TAX)
            for levy, label in (
                ("duty", tr("Import duty, as a share of the price")),
                ("vat", tr("VAT, as a share of the price plus import duty")),
            ):
                st.markdown(f"**{label}**")
                forms.fields(*forms.keys_in(f"funding.{levy}"), columns=6)
        with costs:
            forms.fields(*(key for key in rest if key not in worse))
        with downsides:
            forms.fields(*worse)
    if replaced:
        frame.link("layout", tr("The cost of the wires comes from the village layout"))
    else:
        frame.link("layout", tr("The cost of the wires is assumed: make a village layout to calculate it"))

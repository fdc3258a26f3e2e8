"""Choose a currency, and take the project to it."""

from typing import Any

import streamlit as st

from mgcore import words
from mgcore.errors import InputError
from mgcore.geography import countries
from mgcore.inputs.new_village import suggested_rate
from mgcore.project import keys, with_values
from mgcore.project.currency import in_currency
from mgcore.project.fields import ASSUMED
from mgcore.ui.session import state
from mgcore.ui.widgets import forms, show

_RATE = "finance.exchange_rate"


def as_code(typed: str | None) -> str:
    typed = (typed or "").strip()
    return typed.upper() if countries.known_rate(typed) else typed


def currency_box(label: str, key: str, **options: Any) -> str:
    longest = int(keys.spec_of("finance.currency").high)
    return as_code(st.text_input(label, max_chars=longest, key=key, help="A code such as ZMW.", **options))


def rate_box(currency: str, key: str, **options: Any) -> float | None:
    """The typed rate, or else the bundled one."""
    known, spec = countries.known_rate(currency), keys.spec_of(_RATE)
    typed = st.number_input(
        show.escape(f"{currency or 'Units'} for one US dollar"),
        spec.low,
        spec.high,
        None,
        format="%g",
        key=key,
        placeholder="" if known is None else "1" if currency == "USD" else f"{known:g}, assumed",
        help=f"If left empty, the rate of {countries.rates_source()}.",
        disabled=currency == "USD",
        **options,
    )
    return known if typed is None or currency == "USD" else typed


def _convert(currency: str, typed_rate: float | None, names: tuple[str, str]) -> None:
    before = state.project()
    try:
        if not currency:
            raise InputError("Give the new currency, such as ZMW.")
        rate = 1 if currency == "USD" else typed_rate or suggested_rate(currency)
        after = in_currency(before, currency, rate)
        sources = {key: source for key, source in after.sources.items() if key != _RATE}
        assumed = {} if typed_rate or currency == "USD" else {_RATE: f"{ASSUMED}: {countries.rates_source()}"}
        state.change_currency(with_values(after, {"sources": sources | assumed}))
    except InputError as error:
        state.tell(f"{error} The project is unchanged.", "error")
    else:
        st.session_state.update({names[0]: "", names[1]: None})


def currency() -> None:
    project, visit = state.project(), state.visit()
    now, names = project.finance.currency, ("to-currency", "to-rate")
    with st.container(border=True):
        new, rate, go = st.columns(3, vertical_alignment="bottom")
        with new:
            wanted = currency_box(show.escape(f"Change the currency from {now} to"), names[0])
        with rate:
            rate_box(wanted, names[1])
        go.button(
            "Convert every amount",
            on_click=lambda: _convert(as_code(st.session_state[names[0]]), st.session_state[names[1]], names),
        )
        if visit.before_converting:
            old = visit.before_converting[0].finance
            factor = words.short(project.finance.exchange_rate / old.exchange_rate, 4)
            with st.container(horizontal=True, vertical_alignment="center"):
                st.success(
                    show.escape(f"Every amount, typed or bundled, is converted: 1 {old.currency} is {factor} {now}.")
                )
                st.button("Undo", on_click=state.undo_conversion, icon=":material/undo:")
    with st.expander("Correct the exchange rate or the currency's name, and keep the prices that you typed"):
        forms.fields(_RATE, "finance.currency")

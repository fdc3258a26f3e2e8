"""Choose a currency, and take the project to it."""

from typing import Any

import streamlit as st

from mgcore import words
from mgcore.errors import InputError
from mgcore.geography import rates
from mgcore.inputs.plausible import RATE_KEY, about_rate, assumed_rate
from mgcore.language import joined, msg, tr
from mgcore.project import keys, with_values
from mgcore.project.currency import in_currency
from mgcore.project.fields import ASSUMED
from mgcore.studies.new_village import suggested_rate
from mgcore.ui.session import state
from mgcore.ui.widgets import forms, numbers, show


def as_code(typed: str | None) -> str:
    typed = (typed or "").strip()
    return typed.upper() if rates.is_a_code(typed) else typed


def currency_box(label: str, key: str, **options: Any) -> str:
    longest = int(keys.spec_of("finance.currency").high)
    return as_code(st.text_input(label, max_chars=longest, key=key, help=tr("A code such as ZMW."), **options))


def rate_box(currency: str, key: str, **options: Any) -> float | None:
    """The typed rate, or else the bundled one."""
    known, spec = rates.bundled_rate(currency), keys.spec_of(RATE_KEY)
    suggested = known.per_dollar if known else None
    hint = "" if suggested is None else tr("{value}, assumed", value=suggested)
    typed = numbers.number(
        show.escape(tr("{currency} for one US dollar", currency=currency) if currency else tr("Exchange rate")),
        spec.low,
        spec.high,
        None,
        key=key,
        placeholder="1" if hint and currency == "USD" else hint,
        help=tr("This rate converts the default prices, which are in US dollars. A rate that you type is always used."),
        disabled=currency == "USD",
        **options,
    )
    return suggested if typed is None or currency == "USD" else typed


def about_an_empty_rate(currency: str) -> None:
    """Say which rate an empty box stands for, or ask for one."""
    if currency in ("", "USD"):
        return
    if known := rates.bundled_rate(currency):
        _say_assumed(currency, known)
    else:
        request = tr(
            "mgcore has no exchange rate for {currency}. Give how many {currency} buy one US dollar, or use USD.",
            currency=currency,
        )
        st.info(show.escape(request), icon=":material/currency_exchange:")


def _say_assumed(currency: str, rate: rates.Rate) -> None:
    if rate.may_be_far_off:
        st.warning(show.escape(about_rate(currency, rate)), icon=":material/warning:")
    else:
        st.caption(show.escape(about_rate(currency, rate)))


def _convert(currency: str, typed_rate: float | None, names: tuple[str, str]) -> None:
    before = state.project()
    try:
        if not currency:
            raise InputError(msg("Give the new currency, such as ZMW."))
        if currency == before.finance.currency and not typed_rate:  # a bundled rate must not replace the user's
            raise InputError(
                msg(
                    "The project is in {currency} already. To convert it at another rate, give that rate.",
                    currency=currency,
                )
            )
        rate, assumed = 1 if currency == "USD" else typed_rate, {}
        if not rate:
            rate, source, _ = suggested_rate(currency)
            assumed = {RATE_KEY: f"{ASSUMED}: {source}"}
        after = in_currency(before, currency, rate)
        sources = {key: source for key, source in after.sources.items() if key != RATE_KEY}
        state.change_currency(with_values(after, {"sources": sources | assumed}))
    except InputError as error:
        state.tell(joined(str(error), msg("The project is unchanged.")), "error")
    else:
        st.session_state.update({names[0]: "", names[1]: None})


def currency() -> None:
    project, visit = state.project(), state.visit()
    now, names = project.finance.currency, ("to-currency", "to-rate")
    with st.container(border=True):
        new, rate, go = st.columns(3, vertical_alignment="bottom")
        with new:
            wanted = currency_box(show.escape(tr("New currency (now {currency})", currency=now)), names[0])
        with rate:
            rate_box(wanted, names[1])
        go.button(
            tr("Convert every amount"),
            on_click=lambda: _convert(as_code(st.session_state[names[0]]), st.session_state[names[1]], names),
        )
        if wanted and wanted != now:
            if st.session_state[names[1]] is None:
                about_an_empty_rate(wanted)
        elif assumed := assumed_rate(project):
            _say_assumed(now, assumed)
        if visit.before_converting:
            old = visit.before_converting[0].finance
            factor = words.short(project.finance.exchange_rate / old.exchange_rate, 4)
            with st.container(horizontal=True, vertical_alignment="center"):
                done = tr(
                    "Your own amounts and the default ones are converted: 1 {old} is {rate} {new}.",
                    old=old.currency,
                    rate=factor,
                    new=now,
                )
                st.success(show.escape(done))
                st.button(tr("Undo"), on_click=state.undo_conversion, icon=":material/undo:")
    with st.expander(tr("Correct the exchange rate or the currency's name, and keep the prices that you typed")):
        forms.fields(RATE_KEY, "finance.currency")

"""The Overview's sliders, and the reference case that they are measured from."""

import math

import streamlit as st

from mgcore import words
from mgcore.language import msg, tr
from mgcore.project import keys
from mgcore.project.options import keys_in
from mgcore.ui.session import state
from mgcore.ui.widgets import forms, numbers
from mgcore.ui.widgets.show import escape

SLIDERS = {
    "funding.tariff": msg("Tariff"),
    "funding.distribution_per_connection": msg("Cost of wires per connection"),
    "load.scale": msg("Demand"),
    "generator.fuel_price": msg("Fuel price"),
    "battery.cost_per_kwh": msg("Battery price"),
    "pv.cost_per_kw": msg("PV price"),
    "finance.discount_rate": msg("Discount rate"),
}

# A village layout prices its own wires.
_WITH_A_LAYOUT = {
    "funding.distribution_per_connection": ("layout.connection_cost", msg("Cost of the meter per connection"))
}
_WITH_A_GRID = {"utility.hours_a_day": msg("Grid hours per day"), "utility.price_per_kwh": msg("Grid price")}


def _span(key: str, pinned: float, now: float) -> tuple[float, float, float]:
    """Lowest, highest and step, around the pinned value so that they suit any currency."""
    if key == "finance.discount_rate":
        low, high, step = 0.0, 25.0, 0.5
    elif key == "utility.hours_a_day":
        low, high, step = 0.0, 24.0, 1.0
    else:
        middle = pinned or float(
            forms.to_shown(key, keys.value_of(keys.default_project(*state.project().defaults), key)) or 1
        )
        step = 10.0 ** math.floor(math.log10(middle / 20))
        low, high = step * math.ceil(middle / 4 / step), step * math.ceil(3 * middle / step)
    ends = (low, high, step * math.floor(min(now, pinned) / step), step * math.ceil(max(now, pinned) / step))
    return round(min(ends), 12), round(max(ends), 12), step


def sliders() -> None:
    visit = state.visit()
    instead = _WITH_A_LAYOUT if visit.project.layout.is_real else {}
    shown = dict(instead.get(key, (key, label)) for key, label in SLIDERS.items())
    if visit.project.is_institution:
        shown = {key: label for key, label in shown.items() if not key.startswith(("funding.", "layout."))}
    if visit.project.utility.enabled:
        shown |= {key: label for key, label in _WITH_A_GRID.items() if keys.counts(visit.project, key)}
    for key, label in shown.items():
        now, pinned = (forms.to_shown(key, keys.value_of(case, key)) or 0.0 for case in (visit.project, visit.pinned))
        low, high, step = _span(key, pinned, now)
        real = key == "finance.discount_rate" and visit.project.finance.rate_is_real
        unit = keys.unit_of(visit.project, key).removesuffix("/connection")

        def commit(shown: float, key: str = key) -> None:
            state.edit({key: forms.from_shown(key, shown)}, what_if=True)

        numbers.slider(
            escape(tr("Discount rate (%, after inflation)") if real else words.heading(label, unit)),
            low,
            high,
            step,
            help=forms.help_of(key),
            **forms.bound(f"what-if:{key}", now, commit),
        )
    moved = {key: keys.value_of(visit.pinned, key) for key in shown}
    moved = {key: value for key, value in moved.items() if value != keys.value_of(visit.project, key)}
    with st.container(horizontal=True, gap="small"):
        st.button(
            tr("Set as reference case"),
            on_click=_pin,
            icon=":material/push_pin:",
            help=tr("Arrows then show how the results differ from this case, whichever page you change the inputs on."),
        )
        st.button(
            tr("Reset"),
            on_click=_reset,
            args=(moved,),
            disabled=not moved,
            help=tr("Return the sliders to the values of the reference case."),
        )
    if visit.project != visit.pinned:
        st.caption(tr("Arrows show the change from the reference case."))


def _pin() -> None:
    visit = state.visit()
    visit.pinned, visit.pinned_by_hand = visit.project, True


def _reset(values: dict[str, float]) -> None:
    """An option whose input a slider had moved becomes a condition again."""
    applied = state.visit().pinned.applied
    records = {f"applied.{name}": earlier for name, earlier in applied if values.keys() & set(keys_in(earlier))}
    state.edit({**values, **records}, what_if=True)

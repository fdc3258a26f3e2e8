"""The part of the form for a new project that describes one institution."""

from typing import Any

import streamlit as st

from mgcore import words
from mgcore.errors import InputError
from mgcore.language import msg, say, tr
from mgcore.project import keys
from mgcore.project.institution import KINDS
from mgcore.project.schema import FORMAT_VERSION
from mgcore.ui.widgets import numbers, show

KEPT: dict[str, Any] = {"persist_state": "session"}  # a look at another page loses no entry
_KNOWN = {"diesel_l_a_month": msg("Diesel used"), "monthly_bill": msg("Grid bill"), "daily_kwh": msg("kWh per day")}


def entry(name: str) -> Any:
    return st.session_state.get(f"new:{name}")


def amount_box(label: str, name: str, most: float | None = None, **look: Any) -> None:
    numbers.number(show.escape(label), 0.0, most, None, key=f"new:{name}", **KEPT, **look)


def fields() -> None:
    kind, known = st.columns([2, 3], vertical_alignment="bottom")
    kind.selectbox(
        tr("Kind of institution"), list(KINDS), format_func=lambda name: say(KINDS[name]), key="new:kind", **KEPT
    )
    st.session_state.setdefault("new:known", next(iter(_KNOWN)))
    options = {"format_func": lambda name: say(_KNOWN[name]), "required": True, "key": "new:known", **KEPT}
    known.segmented_control(tr("What do you know?"), list(_KNOWN), **options)
    first, second, third = st.columns(3, vertical_alignment="bottom")
    by_diesel, currency = entry("known") == "diesel_l_a_month", entry("currency") or "USD"
    with first:
        labels = {
            "diesel_l_a_month": tr("Litres of diesel per month"),
            "monthly_bill": words.heading(tr("Monthly bill"), currency),
            "daily_kwh": tr("kWh per day, with power at all hours"),
        }
        amount_box(labels[entry("known")], entry("known"))
    with second:
        tip = tr("Give the size of the existing generator, from its nameplate. 10 kVA is 8 kW.")
        amount_box(
            tr("Generator size (kVA)"),
            "generator_kva",
            help=tip,
            placeholder="" if by_diesel else tr("If there is one"),
        )
    with third:
        if by_diesel:
            tip = tr("This makes the estimate of the demand much better.")
            amount_box(tr("Generator hours per day"), "generator_hours", 24.0, help=tip, placeholder=tr("If you know"))
        elif entry("known") == "monthly_bill":
            amount_box(
                words.heading(tr("Grid price"), f"{currency}/kWh"), "grid_price", placeholder=tr("Assumed if empty")
            )


def entered() -> tuple[dict[str, Any], dict[str, Any]]:
    """The arguments of `new_institution` that these fields give, and the settings."""
    if not entry(known := entry("known")):
        raise InputError(
            {
                "diesel_l_a_month": msg("Give the litres of diesel per month, or choose something else that you know."),
                "monthly_bill": msg("Give the monthly bill, or choose something else that you know."),
                "daily_kwh": msg("Give the kWh per day, or choose something else that you know."),
            }[known]
        )
    kw_per_kva = keys.default_project(FORMAT_VERSION).generator.power_factor
    arguments = {
        "kind": entry("kind"),
        known: entry(known),
        "generator_kw": kw_per_kva * (entry("generator_kva") or 0) or None,
    }
    arguments["generator_hours_a_day"] = entry("generator_hours") if known == "diesel_l_a_month" else None
    return arguments, {"utility.price_per_kwh": entry("grid_price") if known == "monthly_bill" else None}

"""A design's headline figures, with their change from another design."""

import math
from collections.abc import Callable
from functools import partial

import streamlit as st

from mgcore import words
from mgcore.engine.simulation import Simulation
from mgcore.project import Project
from mgcore.project.parts import PARTS
from mgcore.reports.labels import FIGURES
from mgcore.reports.tables import alone_label, units_bought
from mgcore.studies.funding.budget import Outline
from mgcore.ui.show import escape


def _change(now: float, before: float | None, write: Callable[[float], str]) -> str | None:
    if before is None or not math.isfinite(now - before) or abs(now - before) <= 2e-4 * max(abs(now), 1e-3):
        return None
    return ("+" if now > before else "-") + escape(write(abs(now - before)))


def _points(fraction: float) -> str:
    return f"{words.short(100 * fraction, 2)} points"


def _tonnes(kg: float) -> str:
    return words.amount(kg / 1000, "t")


def figures(project: Project, result: Simulation, other: Simulation | None = None, brief: bool = False) -> None:
    currency, alone = project.finance.currency, alone_label(result)
    baseline = result.baseline
    # Label, value, how it is written, how a change is written, whether more is better, help.
    cards: list[tuple[str, Callable[[Simulation], float], Callable, Callable, bool, str]] = [
        (
            f"Cost of energy ({currency}/kWh)",
            lambda design: design.lcoe,
            words.number,
            partial(words.short, digits=2),
            False,
            f"{FIGURES['lcoe'].help} {alone}: {words.price(baseline.lcoe, currency)}.",
        ),
        (
            f"Capital cost ({currency})",
            lambda design: design.capital,
            words.short,
            words.short,
            False,
            f"{FIGURES['capital'].help} {alone}: {words.amount(baseline.capital, currency)}.",
        ),
        (
            "Renewable share",
            lambda design: design.renewable_fraction,
            words.percent,
            _points,
            True,
            FIGURES["renewable_fraction"].help,
        ),
        (
            "Demand met",
            lambda design: 1 - design.worst_unmet_fraction,
            words.percent,
            _points,
            True,
            "Reliability: the share of demand that is served in the worst year. Breakdowns are not modelled.",
        ),
        (
            "CO₂ avoided a year",
            lambda design: design.co2_avoided_kg,
            _tonnes,
            _tonnes,
            True,
            f"From fuel not burnt. {alone} emits {_tonnes(baseline.co2_kg)} a year.",
        ),
    ]
    with st.container(horizontal=True, key="headline-brief" if brief else "headline", gap="xsmall"):
        for label, value_of, write, write_change, more_is_better, tip in (*cards[:2], cards[3]) if brief else cards:
            st.metric(
                escape(label),
                write(value_of(result)),
                _change(value_of(result), value_of(other) if other else None, write_change),
                delta_color="normal" if more_is_better else "inverse",
                help=escape(tip),
                border=not brief,
                height="content" if brief else "stretch",
            )


def sizes(project: Project, result: Simulation, other: Simulation | None = None) -> None:
    with st.container(horizontal=True, key="sizes"):
        for part in PARTS:
            size = getattr(result.design, part.size_key)
            if not project.has_resource(part.name) or (part.name == "tidal" and not project.allows("tidal")):
                continue
            write = partial(words.amount, unit=part.unit)
            st.metric(
                part.label,
                write(size) if size else "none",
                _change(size, getattr(other.design, part.size_key) if other else None, write),
                delta_color="off",
                help=escape(units_bought(project, part.name, size)) if size else None,
            )
        share = FIGURES["renewable_fraction"]
        change = _change(result.renewable_fraction, other.renewable_fraction if other else None, _points)
        st.metric(share.label, words.percent(result.renewable_fraction), change, help=share.help)


def whole_project(
    project: Project,
    result: Simulation,
    money: Outline | None,
    other: Simulation | None,
    other_money: Outline | None,
) -> None:
    """The whole project's figures, beside those of generation alone."""
    currency = project.finance.currency
    tariff = words.price(project.funding.tariff, currency)
    cards = {
        "capital": (f"Capital ({currency})", words.short, "With wires, meters, development and logistics."),
        "cost_reflective_tariff": (
            f"Tariff needed ({currency}/kWh)",
            words.number,
            "The price at which the whole project pays for itself, with no grant.",
        ),
        "grant_needed": (f"Grant needed ({currency})", words.short, f"If customers pay {tariff}."),
    }
    whole, alone = st.columns(2)
    if money:
        with whole.container(border=True, gap="xxsmall", height="stretch"):
            covers = ", and covers running losses too" * (money.grant_needed > money.capital)
            st.markdown(f"**The whole project.** {escape(f'The grant is for a tariff of {tariff}{covers}.')}")
            with st.container(horizontal=True, key="headline-whole", gap="xsmall"):
                for name, (label, write, tip) in cards.items():
                    value, was = getattr(money, name), getattr(other_money, name, None)
                    change = _change(value, was, partial(words.short, digits=2))
                    st.metric(escape(label), write(value), change, delta_color="inverse", help=escape(tip))
    with alone.container(border=True, gap="xxsmall", height="stretch"):
        st.markdown("**Generation alone**, without wires, meters or staff.")
        figures(project, result, other, brief=True)

"""Headline figures. A row of them is one piece of HTML, which a browser redraws far sooner than a widget for each."""

import html
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import streamlit as st

from mgcore.language import worded

_MOST_IN_LARGE_TYPE = 11  # characters; a billion would run into its neighbour


class Card(NamedTuple):
    label: str
    value: str
    note: str = ""  # gives way to `change`
    change: str = ""  # with its sign
    is_better: bool | None = None
    help: str = ""


def escape(text: str) -> str:
    return html.escape(worded(text))


def _card(card: Card) -> str:
    mood = {True: " better", False: " worse", None: ""}[card.is_better]
    arrow = "▲" if card.change.startswith("+") else "▼"
    below = f'<dd class="change{mood}"><span aria-hidden="true">{arrow} </span>{escape(card.change)}</dd>'
    return (
        f'<div class="card" title="{escape(card.help)}"><dt>{escape(card.label)}</dt>'
        f'<dd class="value">{escape(card.value)}</dd>'
        + (below if card.change else f'<dd class="note">{escape(card.note)}</dd>' * bool(card.note))
        + "</div>"
    )


def _row(cards: Iterable[Card], look: str = "") -> str:
    cards = list(cards)
    look += " long" * any(len(worded(card.value)) > _MOST_IN_LARGE_TYPE for card in cards)
    return f'<dl class="cards {look}">{"".join(map(_card, cards))}</dl>'


def row(cards: Iterable[Card], boxed: bool = True) -> None:
    st.html(_row(cards, "boxed" * boxed))


def plain(figures: Mapping[str, str]) -> None:
    row(Card(*figure) for figure in figures.items())

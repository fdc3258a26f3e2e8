"""Make any design that a study shows the project's own, with one click."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from mgcore import words
from mgcore.engine.results import Result
from mgcore.language import say, tr
from mgcore.project import keys
from mgcore.project.parts import PARTS
from mgcore.reports.labels import FIGURES
from mgcore.ui import frame
from mgcore.ui.session import state
from mgcore.ui.widgets import show


def offer(result: Result, name: str, settings: Mapping[str, Any] | None = None, remark: str = "") -> None:
    """`settings` are the other inputs that the design was found with; they are adopted with it."""
    project = state.project()
    used = [part.name for part in PARTS if getattr(result.design, part.size_key) and part.name != "converter"]
    changes = {**result.design.as_settings(), **(settings or {}), **{f"{part}.enabled": True for part in used}}
    in_use = project.stands_for_own_design and all(keys.value_of(project, key) == new for key, new in changes.items())
    figures = [
        f"{say(FIGURES[figure].label)} {FIGURES[figure].text(getattr(result, figure), project)}"
        for figure in ("lcoe", "capital", "renewable_fraction", "unmet_fraction", "co2_kg")
    ]
    with st.container(border=True, gap="xsmall", key=f"offer-{name}"):
        st.markdown(f"**{show.escape(words.sentence_case(result.design.describe()))}**")
        st.markdown(" · ".join(show.escape(figure).replace(" ", "\u00a0") for figure in figures))
        if remark:
            st.caption(show.escape(remark))
        show.warnings([warning for warning in result.warnings if warning not in result.notes])
        if in_use:
            frame.link("overview", tr("This is now the project's design. See it on the Overview"))
        else:
            st.button(
                tr("Use this design"),
                f"adopt:{name}",
                on_click=state.use_own_design,
                args=(True, changes),
                type="primary",
            )


def offer_study(source: str, differs: bool) -> None:
    """Let Funding and the report budget for what a further study recommends, if that `differs` from the design."""
    if state.project().funding.design_from == source:
        with st.container(horizontal=True, vertical_alignment="center"):
            frame.link("funding", tr("The Overview, Funding and the report show this design"))
            frame.back_to_sizing()
    elif differs:
        note = tr("The Overview, Funding and the report will then show this design.")
        changes = {"funding.design_from": source}
        st.button(tr("Use this design"), f"adopt:{source}", note, state.edit, (changes,), type="primary")

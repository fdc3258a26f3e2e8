"""Before you rely on this: the assumed values that matter most, and the project beside the sector."""

import html
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import streamlit as st

from mgcore.engine.results import Result, Sizes
from mgcore.errors import InputError
from mgcore.inputs.village import with_wires_built
from mgcore.language import msg, tr, worded
from mgcore.project import Project, keys
from mgcore.reports import due_diligence as report
from mgcore.studies.due_diligence import DEMAND, SUN, Doubt, doubts
from mgcore.studies.funding.budget import Outline
from mgcore.studies.funding.funded import funded
from mgcore.studies.funding.study import model_for
from mgcore.studies.sizing.dominance import cheaper_and_cleaner
from mgcore.ui import frame
from mgcore.ui.session import answers, background, state
from mgcore.ui.widgets import forms, show

_TABS = {DEMAND: msg("Demand"), SUN: msg("Weather")}


def _doubts(project: Project, design: Sizes, adopted: Any) -> list[Doubt] | None:
    """`adopted` is the answer of the study whose design is funded, unless that is Sizing. None for bad input."""
    with suppress(InputError):
        if adopted is None:
            return doubts(project, design, project.stands_for_own_design)
        chosen = funded(with_wires_built(project), None, adopted)
        held = project.model_copy(update={"finance": chosen.project.finance})
        return doubts(held, chosen.rerun, True, model_for(chosen).customers)
    return None


def doubts_list(project: Project) -> None:
    """List the doubts of the reference case, so that a slider need not rank them again."""
    if not (result := answers.design_or_none(project)):
        return
    with suppress(InputError), st.container():
        adopted = None if project.funding.design_from == "sizing" else answers.funded_answer(project)
        draw = partial(_list, project, state.visit().edits)
        background.when_ready(
            draw, msg("Finding the assumed values that matter most"), _doubts, project, result.design, adopted
        )
    if any(keys.source_of(project, key) != keys.USER_VALUE for key in ("pv.cost_per_kw", "battery.cost_per_kwh")):
        frame.link("assumptions", tr("Equipment prices are published figures, not quotations"))


def _list(project: Project, edits: int, found: list[Doubt] | None) -> None:
    if state.visit().edits != edits:  # one of the fields below, which would redraw only this list
        st.rerun()
    for doubt in report.first(found or []):
        with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute", wrap=False):
            st.markdown(
                f"**{show.escape(report.subject(project, doubt))}**  \n{show.escape(report.effect(project, doubt))}",
                width="stretch",
            )
            if doubt.key in _TABS:
                if st.button(tr("Change", context="button"), f"rely:{doubt.key}", icon=":material/arrow_forward:"):
                    st.session_state["site-tabs"] = worded(_TABS[doubt.key])
                    frame.go_to("site_and_load")
            else:
                with st.popover(tr("Change", context="button"), key=f"rely:{doubt.key}"):
                    forms.field(doubt.key)
    if found == []:
        st.markdown(tr("None of the main values is assumed. You entered each one, or it has a source."))


def sector(project: Project, money: Outline) -> None:
    def row(tag: str, cells: Sequence[str], is_far: bool = False) -> str:
        *texts, last = (html.escape(worded(cell)) for cell in cells)
        texts.append(f"<b>{last}</b>" if is_far else last)
        return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"

    far = report.far_from_the_sector(project, money)
    rows = [
        row("th", report.SECTOR_HEADINGS),
        *(row("td", *each) for each in zip(report.sector_rows(project, money), far, strict=True)),
    ]
    st.html(f'<table class="figures">{"".join(rows)}</table><p>{html.escape(report.sector_sources())}</p>')


def offer_a_better_design(project: Project, result: Result) -> None:
    """Where the weights chose a design that another beats on both cost and emissions."""
    if project.stands_for_own_design or project.sizing.weights.preset == "Cheapest":
        return
    if rival := answers.quietly(cheaper_and_cleaner, state.for_search(project), result):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.info(show.escape(report.beaten(project, result, rival)))
            st.button(tr("Use that design"), on_click=state.use_own_design, args=(True, rival.design.as_settings()))

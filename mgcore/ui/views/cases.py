"""Named cases, compared side by side."""

import streamlit as st

from mgcore import words
from mgcore.language import msg, tr
from mgcore.project.browser_storage import MOST_CASE_NAME, MOST_CASES
from mgcore.reports import cases as report
from mgcore.studies.funding.request import funding
from mgcore.ui.session import answers, state
from mgcore.ui.widgets import show


def _keep() -> None:
    kept, name = state.visit().cases, st.session_state["case-name"].strip()
    numbered = (tr("Case {number}", number=number) for number in range(1, MOST_CASES + 2))
    name = name or next(free for free in numbered if free not in kept)
    if name in kept:
        st.session_state["case-refused"] = msg(
            'There is already a case called "{name}". Remove it, or choose another name.', name=name
        )
    elif len(kept) >= MOST_CASES:
        st.session_state["case-refused"] = msg("You can keep {most} cases. Remove one first.", most=MOST_CASES)
    else:
        kept[name] = state.project()


def cases() -> None:
    kept = state.visit().cases
    with (
        st.form("keep-case", clear_on_submit=True, border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        label = tr("A name for the project as it is now")
        st.text_input(label, max_chars=MOST_CASE_NAME, key="case-name", placeholder=tr("Higher fuel price"), width=340)
        st.form_submit_button(tr("Keep this case"), on_click=_keep)
    if refusal := st.session_state.pop("case-refused", ""):
        st.error(show.escape(refusal))
    if not kept:
        st.caption(
            tr("Keep a case, change some inputs on any page, and keep another case. This browser stores the cases.")
        )
        return
    outcomes = {}
    for name, case in kept.items():
        result = answers.design_or_none(case)
        money = (
            answers.attempt(funding, state.for_search(case, "funding"), result.design, quietly=True) if result else None
        )
        outcomes[name] = (case, result, money)
    other = [name for name, case in kept.items() if case.funding.design_from != "sizing"]
    note = tr(
        "Each case is shown with the design from the Sizing page. "
        "These cases are set to fund the design from another study: {cases}.",
        cases=words.listing(other),
    )
    show.table(tr("Results"), report.results(outcomes), note if other else "")
    if len(differences := report.differences(kept)):
        show.table(tr("Inputs that differ"), differences)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox(tr("Case"), list(kept), width=340)
        st.button(tr("Open it"), on_click=state.open_project, args=(kept[name],))
        st.button(tr("Remove it"), on_click=kept.__delitem__, args=(name,))

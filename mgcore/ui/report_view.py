"""The report and the workbook, with the studies that this visitor ran."""

from dataclasses import replace
from typing import Any

import streamlit as st

from mgcore import words
from mgcore.documents.contents import STUDIES, Contents
from mgcore.engine.results import Result, Sizes
from mgcore.project import Project
from mgcore.reports import funded
from mgcore.studies.gensets.study import best_fleet
from mgcore.studies.network.study import villages_are_assumed
from mgcore.ui import answers, show, state


def _studies_run(project: Project, design: Sizes) -> tuple[dict[str, Any], list[str]]:
    """The answers that still hold for this project and design, and the titles of those that do not."""
    fresh, stale = {}, []
    for study, (arguments, answer) in state.visit().ran.items():
        name = "gensets" if study is best_fleet else study.__name__
        if (about := STUDIES.get(name)) and not (about.table == "network" and villages_are_assumed(project)):
            designs = [
                given.design if isinstance(given, Result) else given
                for given in arguments
                if isinstance(given, Result | Sizes)
            ]
            if arguments[0] in (state.for_search(project, about.table), state.for_search(project)) and set(designs) <= {
                design
            }:
                fresh[name] = answer
            else:
                stale.append(about.title)
    return fresh, stale


def _html(contents: Contents) -> str:
    from mgcore.documents.page import html_of  # slow to import

    return html_of(contents)


def _workbook(contents: Contents) -> bytes:
    from mgcore.documents.workbook import workbook_of

    return workbook_of(contents)


def downloads(project: Project) -> None:
    if not (found := answers.current_funding()):
        return
    result, money = found
    fresh, stale = _studies_run(project, result.design)
    contents = Contents(state.as_shown(project), result, not project.stands_for_own_design, money, {})
    show.verdict(
        f"The report is ready, for {funded.subject(project, money.funded)}. Its first page is a summary for a funder."
    )
    show.warnings((), money.notes)
    if fresh:
        titles = {name: about.title for name, about in STUDIES.items() if name in fresh}
        chosen = st.pills(
            "Studies to include",
            list(titles),
            format_func=titles.__getitem__,
            selection_mode="multi",
            default=list(titles),
            wrap=True,
        )
        contents = replace(contents, studies={name: fresh[name] for name in chosen})
    else:
        st.caption("Any study that you open, such as Technology selection or Growth plan, can be added to it here.")
    if stale:
        st.info(f"Left out, because inputs have changed since: {words.listing(stale)}. Open those pages again.")
    stem = show.file_stem(project.name)
    with st.container(horizontal=True):
        show.download("Download the report", lambda: _html(contents), f"{stem}.html", type="primary")
        show.download("Download the workbook", lambda: _workbook(contents), f"{stem}.xlsx", type="secondary")
    st.caption(
        "The report opens in any browser, offline, and prints to A4 or to PDF. The workbook has the inputs, "
        "results, cash flow and every hour."
    )

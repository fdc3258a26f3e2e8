"""The proposal, its preview and its files, with the studies that this visitor ticks."""

from typing import Any

import streamlit as st

from mgcore import words
from mgcore.documents.contents import STUDIES, Contents, InstitutionContents, contents_for, with_a_request
from mgcore.engine.results import Result, Sizes
from mgcore.engine.simulation import Simulation
from mgcore.inputs.checks import weather_doubts
from mgcore.language import LANGUAGES, current, say, tr
from mgcore.project import Project
from mgcore.readers.logo import MOST_MB, with_logo
from mgcore.reports import funded, institution
from mgcore.reports.funding import the_request
from mgcore.studies.gensets.study import best_fleet
from mgcore.studies.network.study import villages_are_assumed
from mgcore.ui import frame
from mgcore.ui.session import answers, state
from mgcore.ui.widgets import forms, show, uploads

Studies = tuple[tuple[str, Any], ...]  # each one's name and answer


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


def _contents(project: Project, result: Simulation, money: Any, studies: Studies) -> Contents | InstitutionContents:
    """Kept apart from the pages, so that another language does not run the studies again."""
    return contents_for(project, result, money, dict(studies))


# The documents' libraries are slow to import.
def _typeset(contents: Contents | InstitutionContents, language: str) -> tuple[bytes, list[bytes], tuple[str, ...]]:
    from mgcore.documents.pdf import typeset

    made = typeset(contents, language)
    return made.pdf, made.pictures(), made.warnings


def _html(contents: Contents | InstitutionContents, language: str) -> str:
    from mgcore.documents.html import html_of

    return html_of(contents, language)


def _workbook(contents: Contents | InstitutionContents, language: str) -> bytes:
    from mgcore.documents.workbook import workbook_of

    return workbook_of(contents, language)


def _language() -> str:
    """The documents' language. The key makes it start again at the dashboard's language when that changes."""
    codes = list(LANGUAGES)
    return st.selectbox(
        tr("Language of the documents"),
        codes,
        codes.index(current()),
        lambda code: LANGUAGES[code].name,
        key=f"report-language-{current()}",
        width=240,
    )


def _who_asks(project: Project) -> None:
    title = tr("The applicant: your organisation, a paragraph and a logo")
    with st.expander(title, icon=":material/edit:", key="who-asks"):
        forms.fields("proposal.organisation", "proposal.contact", columns=2)
        forms.field("proposal.paragraph")
        uploads.one(
            tr("Logo, as PNG or JPEG"),
            "logo",
            lambda _, content: state.edit({"proposal.logo": with_logo(state.project(), content).proposal.logo}),
            max_upload_size=MOST_MB,
        )
        if project.proposal.logo:
            st.button(tr("Remove the logo"), on_click=state.replace_values, args=({"proposal.logo": None},))


def _ticked(project: Project, design: Sizes) -> Studies:
    fresh, stale = _studies_run(project, design)
    titles = {
        name: say(about.title)
        for name, about in STUDIES.items()
        if name in fresh and name != project.funding.design_from
    }
    chosen: list[str] = []
    if titles:
        options: dict[str, Any] = {"format_func": titles.__getitem__, "selection_mode": "multi", "wrap": True}
        chosen = st.pills(tr("Further studies to add"), list(titles), **options)
    else:
        st.caption(tr("Any study that you open, such as Technology selection or Growth plan, can be added here."))
    if stale:
        st.info(
            tr(
                "These studies are left out, because inputs have changed since they ran: {studies}. "
                "Open their pages again.",
                studies=words.listing(stale),
            )
        )
    return tuple((name, fresh[name]) for name in chosen)


def proposal(project: Project) -> None:
    asking = with_a_request(project)
    if not (found := answers.current_funding(asking)):
        return
    result, money = found
    show.verdict(
        institution.the_request(asking, money, money.supplies) if project.is_institution else the_request(asking, money)
    )
    with st.container():
        design = funded.subject(project, money.funded)
        st.markdown(show.escape(tr("The report is ready for this design: {design}.", design=design)))
        if asking is not project:
            st.info(
                tr(
                    "No grant is set on the Funding page, so the report asks for the grant needed. "
                    "It leaves out any loan that is only assumed."
                )
            )
        if doubts := weather_doubts(project):
            st.warning(
                show.escape(" ".join([*map(say, doubts), tr("The first page of the report says this too.")])),
                icon=":material/warning:",
            )
            if st.button(tr("Get this site's own weather first"), icon=":material/arrow_forward:"):
                st.session_state["site-tabs"] = tr("Weather")
                frame.go_to("site_and_load")
        show.warnings((), [note for note in money.notes if note not in doubts])
    language, buttons = _language(), st.container()
    _who_asks(project)
    studies = _ticked(project, result.design)
    with buttons, st.spinner(tr("Preparing the pages…")):
        contents = answers.attempt(_contents, state.as_shown(asking), result, money, studies)
        made = answers.attempt(_typeset, contents, language) if contents else None
    if not contents or not made:
        return
    (pdf, pages, lost), stem = made, show.file_stem(project.name)
    with buttons:
        show.warnings(lost)
        with st.container(horizontal=True):
            show.download(tr("Download the PDF"), lambda: pdf, f"{stem}.pdf", type="primary")
            show.download(
                tr("Download the workbook"), lambda: _workbook(contents, language), f"{stem}.xlsx", type="secondary"
            )
            show.download(
                tr("Download the report as HTML"), lambda: _html(contents, language), f"{stem}.html", type="secondary"
            )
        if project.is_institution:
            st.caption(
                tr("In the workbook an analyst can change the prices of fuel and of the grid, and check every formula.")
            )
        else:
            st.caption(tr("In the workbook an analyst can change the tariff or the loan, and check every formula."))
    with st.container(horizontal=True, height=760):
        for number, page in enumerate(pages, 1):
            st.image(page, width=460, alt=tr("Page {number} of the PDF", number=number))

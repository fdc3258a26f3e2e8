"""The project in the sidebar: save it, share it, open another."""

from urllib.parse import urlsplit

import pandas as pd
import streamlit as st

from mgcore import words
from mgcore.errors import InputError
from mgcore.language import say, tr
from mgcore.project import Project, bundled, keys
from mgcore.project.link import to_link
from mgcore.project.schema import FORMAT_VERSION
from mgcore.project.upgrade import upgrade
from mgcore.readers.opening import open_uploads
from mgcore.reports.names import shown_name
from mgcore.reports.projects import changes
from mgcore.ui.session import autosave, language, state
from mgcore.ui.widgets import about, show, uploads


def _share(project: Project) -> None:
    try:
        link = to_link(state.as_shown(project))
    except InputError as error:
        st.info(show.escape(say(str(error))))
        return
    address = f"{st.context.url or ''}?{state.LINK_PARAMETER}={link}{language.in_a_link()}"
    texts = {
        "button": tr("Copy the link"),
        "done": tr("The link is copied. Paste it into a message."),
        "refused": tr("This browser does not allow it. Select the link below, and copy it."),
    }
    show.script("copy", "<div><b role='status'></b> <button hidden></button></div>")(data=texts | {"text": address})
    st.write(
        tr(
            "Anyone who opens this link gets the project as it is now. "
            "The link holds the whole project, and the server keeps nothing."
        )
    )
    if project.proposal.logo:
        st.info(tr("The link leaves out your logo. The project's file has it."))
    st.code(address, None, height=110, wrap_lines=True)
    if urlsplit(st.context.url or "").hostname in ("localhost", "127.0.0.1"):
        st.caption(
            tr(
                "This address works on this computer only. To share it with others, "
                "replace the text before the question mark with the address of a public mgcore server."
            )
        )


def _what_changed(table: pd.DataFrame) -> None:
    st.write(tr("To undo this, choose “Back to the previous project” in the sidebar."))
    show.table(tr("What changed"), table)


def _upgrade() -> None:
    moved = upgrade(project := state.project())
    state.open_project(moved, own=True)
    st.session_state["upgraded"] = changes(project, moved).iloc[:, 1:]  # without the keys


def project_panel() -> None:
    visit = state.visit()
    project = visit.project
    st.text(shown_name(project.name))
    with st.container(horizontal=True, gap="xsmall", key="project-actions"):
        show.save_button()
        if st.button(tr("Copy link"), icon=":material/link:"):
            st.dialog(tr("Share this project"))(_share)(project)
    with st.expander(tr("Open a project"), icon=":material/folder_open:"):
        st.markdown(f"**{tr('Recent projects on this computer')}**")
        autosave.recent_projects()
        _open_file("open")
        examples = sorted(bundled.examples(), key=lambda name: name != state.FIRST_EXAMPLE)
        for name in examples:
            if name == examples[1]:
                st.markdown(f"**{tr('Cases from the research papers')}**")
            label = show.escape(say(bundled.example_name(name)))
            st.button(label, f"example:{name}", on_click=open_example, args=(name,), type="tertiary")
    if project.format_version < FORMAT_VERSION:
        note = tr(
            "This project uses the defaults of an earlier release. "
            "Your own values will stay, and you will see what changes."
        )
        st.button(tr("Update the defaults"), on_click=_upgrade, icon=":material/update:", type="tertiary", help=note)
    if "upgraded" in st.session_state:
        st.dialog(tr("The project now uses the current defaults"), width="large")(_what_changed)(
            st.session_state.pop("upgraded")
        )
    if visit.before_opening:
        st.button(
            tr("Back to the previous project"), on_click=state.undo_opening, icon=":material/undo:", type="tertiary"
        )
    if refused := [keys.spec_of(key).label for key in visit.drafts if not key.endswith(".source")]:
        st.warning(
            show.escape(
                tr("These entries are not used until you correct them: {fields}.", fields=words.listing(refused))
            )
        )
    with st.container(horizontal=True, vertical_alignment="center"):
        language.switch()
        about.glossary_button()
    about.translation_note()


def open_example(name: str) -> None:
    state.open_project(state.example(name))


def _open_file(name: str) -> None:
    uploads.several(
        tr("Project file"),
        name,
        lambda files: state.open_project(open_uploads(files), own=True),
        help=tr("Choose a .toml file. If it names weather or demand files, add those too."),
    )

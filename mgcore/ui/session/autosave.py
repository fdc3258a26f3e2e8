"""The browser keeps the visitor's work, so that the server need not. `data/browser/keeper.js` is the other half."""

import re
import uuid
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import streamlit as st

from mgcore.errors import InputError
from mgcore.language import current, joined, msg, say, tr
from mgcore.project import browser_storage
from mgcore.ui.session import state
from mgcore.ui.widgets import show

_SAFARI_FORGETS = msg(
    "Safari deletes the work that it keeps here if you do not visit this site for a week. "
    "Other browsers on an iPhone or iPad may do the same. Use “Save project” to keep your work in a file."
)


@dataclass
class _Line:
    """What this session and its browser have told each other."""

    name: str = field(default_factory=lambda: uuid.uuid4().hex)
    answered: bool = False
    turn: int = 0
    sent: set[str] = field(default_factory=set)  # the pieces that the browser has
    refused: bool = False
    must_be_warned: bool = field(default_factory=lambda: _is_safari())  # that Safari forgets


def _line() -> _Line:
    return st.session_state.setdefault("keeper", _Line())


def _mount(key: str, **data: Any) -> None:
    mount = show.script("keeper", "<div class='kept'></div>")
    mount(key=key, data=data, on_message_change=partial(_hear, key))


def _hear(key: str) -> None:
    line, message = _line(), st.session_state.get(key, {}).get("message")
    if not isinstance(message, dict):
        return
    line.refused = bool(message.get("refused", line.refused))
    if message.get("lacking"):
        line.sent = set()
    if "first" in message and not line.answered:
        _restore(message["first"], at_first=True)
        line.answered = True
    _restore(message.get("open"), at_first=False)


def _restore(handed: Any, at_first: bool) -> None:
    if not isinstance(handed, dict):
        return
    try:
        work, faults = browser_storage.unpack(handed.get("record"))
    except InputError as error:
        instead = msg("An example is shown instead.") if at_first else msg("The open project is unchanged.")
        state.tell(joined(msg("The project that this browser kept cannot be opened."), str(error), instead), "error")
        return
    listed = handed["record"].get("listed") is True
    state.open_project(work.project, own=listed, cases=work.cases)
    visit = state.visit()
    visit.pinned, visit.restored, visit.opened = work.pinned, str(handed.get("token"))[:40], work
    if at_first:
        visit.before_opening = None
    for fault in faults:
        state.tell(fault, "error")
    if at_first and listed:
        state.tell(msg("Restored from this browser: {name}.", name=work.project.name), "toast")


def wait_for_the_browser() -> None:
    """A new session draws nothing until the browser has said what it kept. A link, or no browser, needs no wait."""
    line, slot = _line(), st.empty()  # emptying the slot is what stops the browser from answering again
    if line.answered or state.LINK_PARAMETER in st.query_params or not st.context.url:
        line.answered = True
        return
    with slot.container():
        _mount("keeper-ask", job="ask")
        st.caption(tr("Looking for work that this browser has kept…"))
        st.button(tr("Continue without it"), on_click=setattr, args=(line, "answered", True), type="tertiary")
    st.stop()


@st.fragment
def keep() -> None:
    """Hand the work as it now is to the browser, and say so if the browser refuses it."""
    line, visit = _line(), state.visit()
    work = browser_storage.Work(visit.project, visit.pinned, dict(visit.cases))
    visit.own |= work != visit.opened
    if visit.own:  # a reload must now bring back the work, not the link that it began from
        st.query_params.pop(state.LINK_PARAMETER, None)
    record = browser_storage.pack(work)
    unsent = {name: piece for name, piece in record["pieces"].items() if name not in line.sent}
    line.sent, line.turn = set(record["pieces"]), line.turn + 1
    about = {"slot": visit.slot, "restored": visit.restored, "listed": visit.own, "refused": line.refused}
    _mount("keeper-keep", job="keep", session=line.name, turn=line.turn, record=record | {"pieces": unsent}, **about)
    if line.refused:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(
                tr(
                    "This browser will not keep your work: its storage is full or switched off. "
                    "Save the file before you close the tab."
                ),
                icon=":material/warning:",
            )
            show.save_button("unkept")
    elif visit.own and line.must_be_warned:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(say(_SAFARI_FORGETS), icon=":material/warning:")
            show.save_button("safari")
            st.button(tr("Hide this"), on_click=setattr, args=(line, "must_be_warned", False), type="tertiary")


def _is_safari() -> bool:
    """Or another browser on its engine, as on an iPhone. Chrome names that engine too, but adds its own."""
    agent = st.context.headers.get("User-Agent", "")
    return "AppleWebKit" in agent and not re.search("Chrome/|Chromium/|Android", agent)


def recent_projects() -> None:
    """The browser draws this list itself, so the server learns of no project that is not opened."""
    texts = {
        "noName": tr("No name"),
        "damaged": tr("Damaged"),
        "forget": tr("Forget on this computer"),
        "confirm": tr('Forget "{name}" on this computer? You will lose it, unless you have saved its file.', name="{}"),
        "openNow": tr("Open now", context="state of a project"),
        "showAll": tr("Show all {count}", count="{}"),
        "keepAgain": tr("Keep it again"),
        "notKept": tr("The open project is not being kept."),
        "none": tr("None yet. What you change is kept in this browser."),
    }
    _mount("keeper-list", job="list", texts=texts, language=current())
    st.caption(say(_SAFARI_FORGETS))

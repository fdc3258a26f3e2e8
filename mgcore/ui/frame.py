"""What surrounds every page: navigation, styling, and an apology if it fails."""

import gc
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from functools import cache
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from mgcore.language import joined, msg, say, tr, worded
from mgcore.project import Project
from mgcore.project.funding import DESIGN_FROM, LEVIES_LEFT_OUT
from mgcore.resources import ROOT
from mgcore.ui import sidebar
from mgcore.ui.server import warm_up
from mgcore.ui.session import admission, autosave, callbacks, language, state
from mgcore.ui.session.turns import TURNS, WHOLE_PAGE_WAITS_S
from mgcore.ui.widgets import show

# Script and title. They have no Material icons, because Streamlit would fetch each from the internet to use in the
# browser's tab.
SECTIONS = {
    msg("From village to report"): {
        "new_village": msg("New village"),
        "overview": msg("Overview"),
        "funding": msg("Funding"),
        "report": msg("Report and cases"),
    },
    msg("Design in depth"): {
        "site_and_load": msg("Site and load"),
        "technology": msg("Technology selection"),
        "sizing": msg("Sizing"),
        "pareto": msg("Pareto front"),
        "sensitivity": msg("Sensitivity"),
        "breakeven": msg("Break-even distance"),
        "dispatch": msg("Day-ahead dispatch"),
    },
    msg("Refine and extend"): {
        "assumptions": msg("Prices and equipment"),
        "layout": msg("Village layout"),
        "growth": msg("Growth plan"),
        "gensets": msg("Generators and fuels"),
        "network": msg("Linked villages"),
        "portfolio": msg("Portfolio"),
    },
}
PAGES = {name: title for pages in SECTIONS.values() for name, title in pages.items()}
_FOR_A_VILLAGE = ("layout", "growth", "gensets", "network", "portfolio")
_SHOW_SIZINGS_DESIGN = (
    "assumptions",
    "sizing",
    "technology",
    "pareto",
    "sensitivity",
    "breakeven",
    "dispatch",
    "portfolio",
)
_SHOW_A_DESIGN = ("overview", *_SHOW_SIZINGS_DESIGN, *_FOR_A_VILLAGE)


def _not_in_the_menu() -> tuple[str, ...]:
    """Their addresses still work."""
    visit = st.session_state.get("visit")
    if not (visit and visit.project.is_institution):
        return ()
    return (*_FOR_A_VILLAGE, *["breakeven"] * visit.project.utility.enabled)


def _page(name: str, hidden: bool = False) -> Any:
    script = ROOT / "pages" / f"{name}.py"
    return st.Page(
        script, title=say(PAGES[name]), default=name == "overview", visibility="hidden" if hidden else "visible"
    )


def navigation() -> Any:
    st.session_state["navigated"] = True
    st.session_state["menu"] = hidden = _not_in_the_menu()
    menu = {say(section): [_page(name, name in hidden) for name in pages] for section, pages in SECTIONS.items()}
    return st.navigation(menu, expanded=True)


@contextmanager
def apologising() -> Iterator[None]:
    try:
        yield
    except Exception:
        logging.getLogger("mgcore").exception("A page failed")
        st.error(say(joined(state.APOLOGY, msg("Your project is not damaged. Save it below, or go to another page."))))
        show.save_button(key="rescue")


def run_page() -> None:
    page = navigation()
    with apologising(), TURNS.turn(WHOLE_PAGE_WAITS_S) if not page.url_path else nullcontext():  # the Overview
        page.run()
    st.session_state["drawn"] = True
    _spare_the_collector()


def has_drawn_a_page() -> bool:
    run = get_script_run_ctx()
    return "drawn" in st.session_state or bool(run and run.fragment_ids_this_run)


@cache
def _spare_the_collector() -> None:
    """The libraries' million objects never die, yet each full collection would stop every visitor to look at them."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(5000, 10, 50)


def link(name: str, label: str) -> None:
    st.page_link(_page(name), label=worded(label), icon=":material/arrow_forward:")


def go_to(name: str) -> None:
    st.switch_page(_page(name))


def back_to_sizing() -> None:
    st.button(tr("Fund the design from Sizing instead"), on_click=state.edit, args=({"funding.design_from": "sizing"},))


def start_page(name: str, heading: Callable[[Project], str] | None = None, keeps_itself: bool = False) -> Project:
    """Every page begins with this, and gets the visitor's project.

    A page whose fragment edits the project calls `autosave.keep` there, and says that it `keeps_itself`.
    """
    title = say(PAGES[name])
    st.set_page_config(f"{title} · mgcore", "☀️", layout="wide")
    if "navigated" not in st.session_state:  # a cold server runs a deep-linked page without app.py
        navigation()
        # Come back through app.py now, or the widgets change identity and the first click is lost.
        st.switch_page(_page(name), query_params=st.query_params.to_dict())
    callbacks.let_them_finish()
    show.style()
    language.tell_the_browser()
    admission.let_in()
    autosave.wait_for_the_browser()
    warm_up.wait_for_the_sizing()
    if st.session_state.get("menu", ()) != _not_in_the_menu():  # a link or the browser has only now given the project
        st.session_state["menu"] = _not_in_the_menu()
        st.rerun()
    with st.sidebar, st.container(gap="xsmall"):
        sidebar.project_panel()
    with st.container(horizontal=True, horizontal_alignment="distribute", vertical_alignment="center"):
        st.title(show.escape(heading(state.project()) if heading else title), anchor=False, width="content")
        if name == "overview" and st.button(
            tr("New village or institution"), icon=":material/add_location_alt:", type="primary"
        ):
            go_to("new_village")
    if not keeps_itself:
        autosave.keep()
    with st.container():
        for kind, text in st.session_state.pop("messages", []):
            getattr(st, kind)(show.escape(say(text)))
        if state.project().funding.leaves_levies_out_of_design and name in _SHOW_A_DESIGN:
            st.caption(say(LEVIES_LEFT_OUT))
        if (source := state.project().funding.design_from) != "sizing" and name in _SHOW_SIZINGS_DESIGN:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.info(
                    tr(
                        "The project uses the design from “{page}”. This page shows the design from Sizing.",
                        page=DESIGN_FROM[source],
                    )
                )
                back_to_sizing()
    if state.project().is_institution and name in _FOR_A_VILLAGE:
        st.info(tr("This page is for a village, but the project is one institution."))
        link("overview", tr("Back to the overview"))
        st.stop()
    return state.project()

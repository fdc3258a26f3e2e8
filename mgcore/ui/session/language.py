"""Each visitor's language. `data/browser/language.js` is the other half, and remembers their choice."""

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from mgcore.language import ENGLISH, LANGUAGES, choice, tr
from mgcore.language.catalogues import code_of
from mgcore.ui.widgets import show

PARAMETER = "lang"
_CODE, _FROM = "language", "language-from"


def _of_the_visitor() -> str | None:
    """The language in the link, or else the first of the browser's languages that we have."""
    if get_script_run_ctx(suppress_warning=True) is None:
        return None
    if _CODE not in st.session_state:
        linked = code_of(st.query_params.get(PARAMETER))
        accepted = map(code_of, [st.context.locale, *st.context.headers.get("Accept-Language", "").split(",")])
        st.session_state[_CODE] = linked or next(filter(None, accepted), ENGLISH)
        st.session_state[_FROM] = "link" if linked else "browser"
    return st.session_state[_CODE]


choice.find_with(_of_the_visitor)


def _use(code: str, origin: str) -> None:
    st.session_state.update({_CODE: code, _FROM: origin})
    choice.switch_to(code)


def _switched() -> None:
    _use(st.session_state["language-switch"], "switch")
    st.query_params.pop(PARAMETER, None)  # or a reload would bring the link's language back


def _remembered() -> None:
    code = code_of(st.session_state.get("language-script", {}).get("remembered"))
    if code and st.session_state.get(_FROM) == "browser":
        _use(code, "memory")


def tell_the_browser() -> None:
    """It marks the page's language for screen readers, and answers with a choice that it remembers."""
    data = {"menu": tr("Menu"), "code": choice.current(), "from": st.session_state.get(_FROM)}
    show.script("language", "<span></span>")(key="language-script", data=data, on_remembered_change=_remembered)


def switch() -> None:
    st.session_state["language-switch"] = choice.current()
    st.selectbox(
        tr("Language"),
        list(LANGUAGES),
        format_func=lambda code: LANGUAGES[code].name,
        key="language-switch",
        on_change=_switched,
        label_visibility="collapsed",
    )


def in_a_link() -> str:
    """The end of a shared address. It is empty for English that nobody chose, so the reader gets their own language."""
    code = choice.current()
    return "" if code == ENGLISH and st.session_state.get(_FROM) == "browser" else f"&{PARAMETER}={code}"

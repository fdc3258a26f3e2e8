"""Tie a widget to a value that is kept elsewhere."""

from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from mgcore.ui.session import state

_UNSET = object()


def _in_browser(key: str) -> bool:
    """Whether the browser sent a value for this widget when it asked for this run."""
    run = get_script_run_ctx()
    return run is not None and any(sent.id.split("-", 2)[-1] == key for sent in run.session_state.get_widget_states())


def key_of(name: str, session: Any = st.session_state) -> str:
    """The key of the widget that now stands for `name`."""
    count = f"replaced:{name}"
    return f"{name}#{session[count]}" if count in session else name


def in_widget(name: str, default: Any = None) -> Any:
    return st.session_state.get(key_of(name), default)


def bound(name: str, value: Any, commit: Callable[[Any], None]) -> dict[str, Any]:
    """Widget options that show `value`, and pass what the user enters to `commit`."""
    session, held = st.session_state, in_widget(name, _UNSET)
    is_own_edit = session.pop(f"entered:{name}", None) is state.project()
    # Until it has drawn a new value, the browser sends the old one with every request, and that looks like an edit.
    # So a value that came from elsewhere gets a new widget. After its own edit, a widget stays and keeps the focus.
    if held is not _UNSET and held != value and not is_own_edit:
        session[f"replaced:{name}"] = session.get(f"replaced:{name}", 0) + 1
    key = key_of(name)
    # Streamlit sends a value only in the run that sets it. A widget that appears later, as on a slow line, would start
    # at zero and commit that. Setting it in every run would instead undo an edit that is on its way.
    if held != value or not _in_browser(key):
        session[key] = value

    def on_change() -> None:
        if key == key_of(name):
            commit(session[key])
            session[f"entered:{name}"] = state.project()

    return {"key": key, "on_change": on_change}

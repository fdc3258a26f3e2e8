"""Tie a widget to a value that is kept elsewhere."""

from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

_UNSET = object()


def _in_browser(name: str) -> bool:
    """Whether the browser sent a value for this widget when it asked for this run."""
    run = get_script_run_ctx()
    return run is not None and any(sent.id.split("-", 2)[-1] == name for sent in run.session_state.get_widget_states())


def bound(name: str, value: Any, commit: Callable[[Any], None]) -> dict[str, Any]:
    """Widget options that show `value`, and pass what the user enters to `commit`."""
    # Streamlit sends a value only in the run that sets it. A widget that appears later, as on a slow line, would start
    # at zero and commit that. Setting it in every run would instead undo an edit that is on its way.
    if st.session_state.get(name, _UNSET) != value or not _in_browser(name):
        st.session_state[name] = value
    return {"key": name, "on_change": lambda: commit(st.session_state[name])}

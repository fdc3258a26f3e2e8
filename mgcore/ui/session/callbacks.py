"""Let each widget's callback run to its end.

A new request stops the run before it, even in the middle of a callback. Streamlit has already noted the widget's new
value, so it never calls that callback again, and an uploaded file or an edit would be lost without a message.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from threading import Lock
from typing import Any
from weakref import WeakValueDictionary

from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.scriptrunner_utils.script_requests import ScriptRequest, ScriptRequestType
from streamlit.runtime.state import SafeSessionState

_locks: WeakValueDictionary[str, Lock] = WeakValueDictionary()  # by session
_guard = Lock()


def _all_but_a_stop(next_request: Callable[[], ScriptRequest | None]) -> ScriptRequest | None:
    """Streamlit keeps a request to stop, so the run still stops after its callbacks."""
    request = next_request()
    return None if request and request.type == ScriptRequestType.STOP else request


def uninterrupted(call_callbacks: Callable[..., None]) -> Callable[..., None]:
    """The visitor's next run waits for the callbacks, so that it draws what they changed."""

    def call(session: SafeSessionState, *arguments: Any, **options: Any) -> None:
        if not ((run := get_script_run_ctx()) and hasattr(run.script_requests, "on_scriptrunner_yield")):
            return call_callbacks(session, *arguments, **options)
        with _guard:
            lock = _locks.setdefault(run.session_id, Lock())
        requests: Any = run.script_requests
        with lock:
            _ = "visit" in session  # any reading ends a run that was stopped while it waited: its values are old
            requests.on_scriptrunner_yield = partial(_all_but_a_stop, requests.on_scriptrunner_yield)
            try:
                call_callbacks(session, *arguments, **options)
            finally:
                del requests.on_scriptrunner_yield

    return call


def let_them_finish() -> None:
    """Apply `uninterrupted` to every run of this server."""
    session: Any = SafeSessionState
    with _guard, suppress(AttributeError):
        if session.on_script_will_rerun.__module__ != __name__:
            session.on_script_will_rerun = uninterrupted(session.on_script_will_rerun)

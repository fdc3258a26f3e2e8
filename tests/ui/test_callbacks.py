"""A request that comes while a widget's callback runs."""

from threading import Event, Thread, current_thread
from types import SimpleNamespace

from streamlit.runtime.scriptrunner_utils.script_requests import ScriptRequests
from streamlit.testing.v1 import AppTest

from mgcore.ui.session import callbacks


def test_a_callback_ends_though_its_run_is_stopped():
    def script():
        import streamlit as st
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        from mgcore.ui.session import callbacks

        def commit():
            get_script_run_ctx().script_requests.request_stop()  # as the next request does
            st.session_state["committed"] = st.session_state["homes"]

        callbacks.let_them_finish()
        st.session_state["drawn"] = st.number_input("Homes", value=80, key="homes", on_change=commit)

    app = AppTest.from_function(script, default_timeout=60).run()
    app.number_input[0].set_value(120).run()
    assert (app.session_state["committed"], app.session_state["drawn"]) == (120, 80)


def test_only_the_same_visitors_next_run_waits_for_a_callback(monkeypatch):
    here = current_thread()
    runs = {name: SimpleNamespace(session_id=name, script_requests=ScriptRequests()) for name in ("one", "other")}
    monkeypatch.setattr(callbacks, "get_script_run_ctx", lambda: runs["other" if current_thread() is here else "one"])
    began, may_end, ended = Event(), Event(), []

    def slow(_):
        began.set()
        may_end.wait(60)
        ended.append("first")

    first = Thread(target=callbacks.uninterrupted(slow), args=({},))
    second = Thread(target=callbacks.uninterrupted(lambda _: ended.append("second")), args=({},))
    first.start()
    began.wait(60)
    second.start()
    second.join(0.2)
    callbacks.uninterrupted(lambda _: ended.append("another visitor"))({})
    may_end.set()
    first.join()
    second.join()
    assert ended == ["another visitor", "first", "second"]

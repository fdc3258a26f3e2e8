"""Studies that follow a page's answer. They run on a thread of their own, so that no page or slider waits for them."""

import time
from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from threading import Lock
from typing import Any, TypeVar

import streamlit as st
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.scriptrunner_utils import script_run_context

from mgcore import progress
from mgcore.errors import InputError
from mgcore.language import say
from mgcore.ui import frame
from mgcore.ui.session import admission, answers
from mgcore.ui.session.turns import TURNS
from mgcore.ui.widgets.show import escape, plain

T = TypeVar("T")
# A page asks less often when many studies are ahead of its own, since each asking is a run of a script.
_ASK_EVERY_S, _FOR_EACH_AHEAD_S, _ASK_AT_LEAST_EVERY_S = 1, 1, 30
_PATIENCE_S = 4  # beyond a page's next asking. After that the study is unwanted
_FORGOTTEN_AFTER_S = 120


class _Unwanted(Exception):
    """Ends a study that no page waits for."""


@dataclass
class _Job:
    wanted_until_s: float
    future: Future = field(init=False)


_worker = ThreadPoolExecutor(1, "mgcore-background")
_jobs: dict[Hashable, _Job] = {}
_lock = Lock()


def _run(job: _Job, study: Callable[..., Any], arguments: tuple[Hashable, ...]) -> Any:
    def check(*_: Any) -> None:
        TURNS.wait_for_a_pause()
        if time.monotonic() > job.wanted_until_s:
            raise _Unwanted

    check()
    with progress.checked_by(check):
        return answers.outside_the_queue(study, arguments, check)


def _ask(study: Callable[..., Any], arguments: tuple[Hashable, ...], again_in_s: float) -> Future:
    """Start a study, or keep it going. Visitors who ask the same share one run."""
    until_s = time.monotonic() + again_in_s + _PATIENCE_S
    with _lock:
        for key in [key for key, job in _jobs.items() if job.wanted_until_s < time.monotonic() - _FORGOTTEN_AFTER_S]:
            del _jobs[key]
        job = _jobs.get((study, arguments))
        if job is None or (job.future.done() and not _has_ended(job.future)):
            job = _jobs[study, arguments] = _Job(until_s)
            job.future = _worker.submit(_run, job, study, arguments)
        job.wanted_until_s = max(job.wanted_until_s, until_s)
        return job.future


def _has_ended(future: Future) -> bool:
    return future.done() and not isinstance(future.exception(), _Unwanted)


def _interval_s() -> float:
    with _lock:
        waiting = sum(not job.future.done() for job in _jobs.values())
    return min(_ASK_AT_LEAST_EVERY_S, _ASK_EVERY_S + _FOR_EACH_AHEAD_S * max(0, waiting - 2))


def _set_timer(every_s: float | None) -> None:
    """Change or end the running fragment's timer. A rerun of the page would, but it closes dialogs and downloads."""
    run, stop, start = get_script_run_ctx(), ForwardMsg(), ForwardMsg()
    if not (run and run.fragment_ids_this_run):
        return
    try:
        fragment = script_run_context.ThreadState.get().fragment_id or ""
        stop.stop_auto_rerun.fragment_ids.append(fragment)
        run.enqueue(stop)
        if every_s:
            start.auto_rerun.fragment_id, start.auto_rerun.interval = fragment, every_s
            run.enqueue(start)
    except AttributeError:  # Streamlit does not document these
        st.rerun()


def when_ready(
    draw: Callable[[T], None], doing: str, study: Callable[..., T], *arguments: Hashable, in_a_crowd: str = ""
) -> None:
    """Draw a study's answer now, or else say what it is `doing` and draw the answer in that place when it comes.

    A widget that `draw` makes may be in a fragment, so one that edits the project must rerun the page. A study with
    a note for `in_a_crowd` is given up for that note while the server is crowded.
    """
    if answers.is_kept(study, *arguments):
        draw(answers.kept_or_run(study, *arguments))
        return
    if in_a_crowd and admission.is_crowded():
        st.caption(say(in_a_crowd))
        return

    every_s = _interval_s()

    @st.fragment(run_every=every_s)
    @frame.apologising()
    def wait() -> None:
        nonlocal every_s
        if in_a_crowd and admission.is_crowded() and not answers.is_kept(study, *arguments):
            _set_timer(None)
            st.caption(say(in_a_crowd))
            return
        if not every_s / 1.5 <= (due_s := _interval_s()) <= 1.5 * every_s:
            _set_timer(every_s := due_s)
        # A visit's first page asks only by its timer. Until then, the browser needs the cores to draw the charts.
        future = _ask(study, arguments, every_s) if frame.has_drawn_a_page() else None
        if not (future and _has_ended(future)):
            st.caption(f":material/hourglass_top: {escape(doing)}…")
            return
        _set_timer(None)
        try:
            answer = future.result()
        except InputError as error:
            st.info(plain(str(error)))
        else:
            draw(answer)

    wait()

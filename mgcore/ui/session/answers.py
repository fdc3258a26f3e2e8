"""Call studies for a page: cached, with bad input turned into a message."""

import math
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable
from contextlib import ExitStack
from threading import Lock
from typing import Any, TypeVar

import streamlit as st

from mgcore.engine.results import Sizes
from mgcore.engine.simulation import Simulation
from mgcore.errors import InputError
from mgcore.language import ENGLISH, current, speaking, tr, worded
from mgcore.progress import Listener, reported_to
from mgcore.project import Project
from mgcore.studies.funding.funded import STUDIES
from mgcore.studies.funding.request import funding
from mgcore.studies.simulate import simulate
from mgcore.studies.sizing.study import size
from mgcore.ui.session import queue, state
from mgcore.ui.widgets.show import plain, progress_bar

T = TypeVar("T")


MOST_KEPT = 96
QUICK_S = 8
_BEAT_S = 0.2

# Shared by all visitors, and keyed on the project's whole content. Pages must not change an answer.
_kept: OrderedDict[Hashable, Any] = OrderedDict()
_lock = Lock()
_UNKNOWN = object()  # None is an answer too


def _recall(key: Hashable) -> Any:
    with _lock:
        if key in _kept:
            _kept.move_to_end(key)
        return _kept.get(key, _UNKNOWN)


def _answer(study: Callable[..., Any], arguments: tuple[Hashable, ...], queue_after_s: float, show: Listener) -> Any:
    key = (study, arguments)
    if (answer := _recall(key)) is not _UNKNOWN:
        return answer
    show = speaking(current())(show)
    with ExitStack() as held, speaking(ENGLISH):  # visitors of every language share the answer
        queue_at_s = time.monotonic() + queue_after_s

        def take_turn() -> None:
            nonlocal queue_at_s
            if time.monotonic() >= queue_at_s:
                queue_at_s = math.inf
                with reported_to(show):
                    held.enter_context(queue.turn())

        def listen(doing: str, done: float) -> None:
            take_turn()
            show(doing, done)

        take_turn()
        if (answer := _recall(key)) is _UNKNOWN:  # whoever was ahead may have asked the same
            with reported_to(listen):
                answer = study(*arguments)
        with _lock:
            _kept[key] = answer
            if len(_kept) > MOST_KEPT:
                _kept.popitem(last=False)
    return answer


def attempt(study: Callable[..., T], *arguments: Hashable, quietly: bool = False, heavy: bool = False) -> T | None:
    """The study's answer, or None after showing why there is none. One that turns out slow joins the queue."""
    slot, last_s = st.empty(), 0.0

    def show_progress(doing: str, done: float) -> None:
        # Streamlit can stop a run only when it draws something, so this is also what lets a visitor leave.
        nonlocal last_s
        if time.monotonic() - last_s > _BEAT_S:
            last_s = time.monotonic()
            progress_bar(slot, doing, done)

    try:
        answer = _answer(study, arguments, 0 if heavy else QUICK_S, show_progress)
    except InputError as error:
        if not quietly:
            slot.error(plain(str(error)), icon=":material/error:")
        return None
    slot.empty()
    state.visit().ran[study] = (arguments, answer)
    return answer


def on_request(label: str, study: Callable[..., T], *arguments: Hashable, at_first: bool = False) -> T | None:
    """For a slow study: a button runs it, and its last answer stays, marked when it is out of date.

    With `at_first`, a visitor who has no answer yet need not press the button.
    """
    visit, controls, name = state.visit(), st.empty(), study.__name__
    wanted = st.session_state.pop(f"asked:{name}", False) or is_kept(study, *arguments)
    if wanted or (at_first and study not in visit.ran and name not in visit.stopped):
        controls.button(tr("Stop"), f"stop:{name}", on_click=visit.stopped.add, args=(name,), icon=":material/stop:")
        attempt(study, *arguments, heavy=True)
    asked, answer = visit.ran.get(study, (None, None))
    if asked == arguments:
        controls.empty()
        return answer
    with controls.container(horizontal=True, vertical_alignment="center"):
        st.button(
            worded(label),
            f"run:{name}",
            type="primary",
            on_click=st.session_state.update,
            args=({f"asked:{name}": True},),
        )
        if answer is not None:
            st.warning(tr("This result is out of date, because inputs have changed."))
    return answer


def asked_of(study: Callable[..., Any]) -> Project:
    """The project behind a study's last answer, which may be older than the visitor's."""
    return state.visit().ran[study][0][0]


def quietly(study: Callable[..., T], *arguments: Hashable) -> T | None:
    """A quick study's answer, or None where there is none. It draws nothing."""
    try:
        return kept_or_run(study, *arguments)
    except InputError:
        return None


def kept_or_run(study: Callable[..., T], *arguments: Hashable) -> T:
    """A study's answer. It draws nothing, and bad input raises InputError."""
    return _answer(study, arguments, QUICK_S, lambda *_: None)


def outside_the_queue(study: Callable[..., T], arguments: tuple[Hashable, ...], listener: Listener) -> T:
    """For the background's one thread, which pauses often and so must hold no place that a visitor waits for."""
    return _answer(study, arguments, math.inf, listener)


def is_kept(study: Callable[..., Any], *arguments: Hashable) -> bool:
    return _recall((study, arguments)) is not _UNKNOWN


def design_or_error(project: Project) -> Simulation:
    """The design that the dashboard shows for a project: the user's own, or else the best. It draws nothing."""
    study, question = (simulate, project) if project.stands_for_own_design else (size, state.for_search(project))
    return kept_or_run(study, question)


def design_or_none(project: Project) -> Simulation | None:
    try:
        return design_or_error(project)
    except InputError:
        return None


def question_for(table: str, project: Project | None = None) -> tuple[Project, Sizes | None]:
    """The arguments of a study that is set beside a project's design, by default the visitor's."""
    result = design_or_none(project := project or state.project())
    return state.for_search(project, table), result.design if result else None


def funded_answer(project: Project) -> Any:
    """The answer of the study whose design is funded: Sizing's, or one that is adopted. It draws nothing."""
    source = project.funding.design_from
    return (
        kept_or_run(STUDIES[source], *question_for(source, project)) if source in STUDIES else design_or_error(project)
    )


def current_funding(project: Project) -> tuple[Simulation, Any] | None:
    """The project's design, and the budget of the one that is funded; or None, after showing why there is none."""
    source, answer = project.funding.design_from, None
    if not (result := current_design()):
        return None
    if source in STUDIES and not (answer := attempt(STUDIES[source], *question_for(source), heavy=True)):
        return None
    money = attempt(funding, state.for_funding(project), result.design, answer)
    return (result, money) if money else None


def current_design() -> Simulation | None:
    """Or None, after showing why there is none."""
    try:
        with st.spinner(tr("Finding the best design…")):
            return design_or_error(state.project())
    except InputError as error:
        st.error(plain(str(error)), icon=":material/error:")
        return None

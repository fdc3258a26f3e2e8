"""Heavy studies take turns, so that other visitors' sliders still answer."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Condition, Event, Lock

from mgcore import progress
from mgcore.errors import InputError
from mgcore.language import joined, msg, msg_n
from mgcore.ui.session.limits import HEAVY_STUDIES

AT_ONCE = HEAVY_STUDIES
MOST_WAITING = 20
_QUICK_MOVE_S, _MOST_WAIT_S = 0.08, 2

_line: list[object] = []
_moved = Condition()


@contextmanager
def turn() -> Iterator[None]:
    """First come, first served. Whoever leaves the page gives up their place."""
    ticket = object()
    with _moved:
        if len(_line) >= AT_ONCE + MOST_WAITING:
            raise InputError(
                msg(
                    "The server is busy: {count} long studies are waiting. Try again in a few minutes.",
                    count=MOST_WAITING,
                )
            )
        _line.append(ticket)
    try:
        while (ahead := _line.index(ticket)) >= AT_ONCE:
            waiting = msg_n(
                "Waiting, with {n} study ahead of yours.", "Waiting, with {n} studies ahead of yours.", ahead
            )
            limit = msg_n(
                "This server runs {n} long calculation at a time",
                "This server runs {n} long calculations at a time",
                AT_ONCE,
            )
            progress.report(joined(waiting, limit), 0)
            with _moved:
                _moved.wait(0.25)
        yield
    finally:
        with _moved:
            _line.remove(ticket)
            _moved.notify_all()


class Moves:
    """Slider moves go one at a time, in order. Python runs one thread at a time anyway, and taking turns within
    a move makes each cost twice as much. One that turns out slow lets the next begin.
    """

    def __init__(self) -> None:
        self._lock, self._last = Lock(), Event()
        self._last.set()

    @contextmanager
    def turn(self) -> Iterator[Callable[[], None]]:
        """Gives a function to call now and then during the move."""
        with self._lock:
            ahead, self._last = self._last, (done := Event())
        try:
            ahead.wait(_MOST_WAIT_S)
            slow_at_s = time.monotonic() + _QUICK_MOVE_S
            yield lambda: done.set() if time.monotonic() > slow_at_s else None
        finally:
            done.set()

    def wait_for_a_pause(self) -> None:
        """For work in the background, which would otherwise halve the speed of every slider."""
        give_up_s = time.monotonic() + _MOST_WAIT_S
        while not self._last.is_set() and time.monotonic() < give_up_s:
            self._last.wait(give_up_s - time.monotonic())


MOVES = Moves()

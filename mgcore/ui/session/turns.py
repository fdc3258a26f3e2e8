"""Runs of the Overview go one at a time. Python runs one thread at a time anyway, and taking turns within a run makes
each cost twice as much. One that turns out slow lets the next begin.
"""

import heapq
import itertools
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Event, Lock

SLOW_S = 0.3
WHOLE_PAGE_WAITS_S = 1  # for sliders that move after it came: somebody who has just arrived expects to wait a little
_MOST_PAUSE_S = 2
_IN_A_TURN = ContextVar("in_a_turn", default=False)


class Turns:
    def __init__(self) -> None:
        self._lock, self._count = Lock(), itertools.count()
        self._line: list[tuple[float, int, Event]] = []  # a heap, by the time at which each is due
        self._holder: Event | None = None
        self._since_s = 0.0
        self._is_free = Event()
        self._is_free.set()

    def _pass_on(self, ended: Event | None = None) -> None:
        """To the first in line, unless a run that is not yet slow has the turn."""
        with self._lock:
            if self._holder not in (None, ended) and time.monotonic() < self._since_s + SLOW_S:
                return
            self._holder, self._since_s = heapq.heappop(self._line)[2] if self._line else None, time.monotonic()
            if self._holder:
                self._is_free.clear()
            (self._holder or self._is_free).set()

    @contextmanager
    def turn(self, after_s: float = 0) -> Iterator[None]:
        """It is placed in the line as if it came so much later. A part of a run shares the turn of the whole."""
        if _IN_A_TURN.get():
            yield
            return
        with self._lock:
            heapq.heappush(self._line, (time.monotonic() + after_s, next(self._count), mine := Event()))
        self._pass_on()
        while not mine.wait(SLOW_S / 2):
            self._pass_on()
        token = _IN_A_TURN.set(True)
        try:
            yield
        finally:
            _IN_A_TURN.reset(token)
            self._pass_on(mine)

    def wait_for_a_pause(self) -> None:
        """For work in the background, which would otherwise halve the speed of every slider."""
        if not self._is_free.wait(_MOST_PAUSE_S):
            self._pass_on()


TURNS = Turns()

"""Runs of the Overview take turns. Python runs one thread at a time anyway, and switching freely between runs makes
each cost twice as much. A run lends its turn while it is in a long kernel, and one that turns out slow loses it.
"""

import heapq
import itertools
import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from threading import Event, Lock

from mgcore import threads

SLOW_S = 0.3
WHOLE_PAGE_WAITS_S = 1  # for sliders that move after it came: somebody who has just arrived expects to wait a little
_MOST_PAUSE_S = 2
_AT_ONCE = -math.inf  # when a run is due that has lent its turn


class Turns:
    def __init__(self) -> None:
        self._lock, self._count = Lock(), itertools.count()
        self._line: list[tuple[float, int, Event]] = []  # a heap, by the time at which each is due
        self._holder: Event | None = None
        self._lenders: dict[Event, float] = {}  # since when each has been in its kernel
        self._since_s = 0.0
        self._is_free = Event()
        self._is_free.set()

    def _pass_on(self, ended: Event | None = None) -> None:
        """To the first in line, unless a run that is not yet slow has the turn. A new run needs a free core too."""
        with self._lock:
            slow_before_s = time.monotonic() - SLOW_S
            if self._holder not in (None, ended) and self._since_s > slow_before_s:
                return
            has_a_core = sum(since_s > slow_before_s for since_s in self._lenders.values()) < threads.CORES
            may_go = self._line and (has_a_core or self._line[0][0] == _AT_ONCE)
            self._holder, self._since_s = heapq.heappop(self._line)[2] if may_go else None, time.monotonic()
            if self._holder:
                self._is_free.clear()
                self._holder.set()
            elif not self._lenders:
                self._is_free.set()

    def _wait_in_line(self, mine: Event, due_s: float) -> None:
        with self._lock:
            mine.clear()
            self._lenders.pop(mine, None)
            heapq.heappush(self._line, (due_s, next(self._count), mine))
        self._pass_on()
        while not mine.wait(SLOW_S / 2):
            self._pass_on()

    @contextmanager
    def turn(self, after_s: float = 0) -> Iterator[None]:
        """It is placed in the line as if it came so much later. A part of a run shares the turn of the whole."""
        if threads.has_a_turn():
            yield
            return
        self._wait_in_line(mine := Event(), time.monotonic() + after_s)
        try:
            with threads.during(threads.Turn(self._has_others, partial(self._lent_by, mine))):
                yield
        finally:
            self._pass_on(mine)

    def _has_others(self) -> bool:
        """Whether a run waits for a turn, or will soon want its own back."""
        return bool(self._line or self._lenders)

    @contextmanager
    def _lent_by(self, mine: Event) -> Iterator[None]:
        with self._lock:
            self._lenders[mine] = time.monotonic()
        self._pass_on(mine)
        try:
            yield
        finally:
            self._wait_in_line(mine, _AT_ONCE)

    def wait_for_a_pause(self) -> None:
        """For work in the background, which would otherwise halve the speed of every slider."""
        if not self._is_free.wait(_MOST_PAUSE_S):
            self._pass_on()


TURNS = Turns()

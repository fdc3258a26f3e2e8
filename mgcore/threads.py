"""Spread work over the cores."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import NamedTuple, TypeVar

from mgcore import progress

T = TypeVar("T")
R = TypeVar("R")

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
_PIECES_FOR_A_CORE = 32

# numba's own parallel layer aborts when two visitors call it at once; a plain pool is safe.
_POOL = ThreadPoolExecutor(CORES, thread_name_prefix="mgcore")


class Turn(NamedTuple):
    """The use of the interpreter, for which others may be waiting."""

    is_wanted: Callable[[], bool]
    lent: Callable[[], AbstractContextManager[None]]


_TURN: ContextVar[Turn | None] = ContextVar("turn", default=None)


@contextmanager
def during(turn: Turn) -> Iterator[None]:
    token = _TURN.set(turn)
    try:
        yield
    finally:
        _TURN.reset(token)


def has_a_turn() -> bool:
    return _TURN.get() is not None


def free_cores() -> int:
    """While others wait for a turn, they make better use of the other cores."""
    return 1 if (turn := _TURN.get()) and turn.is_wanted() else CORES


def giving_way() -> AbstractContextManager[None]:
    """For a kernel that takes some milliseconds. It needs no interpreter, so whoever waits for that may have it."""
    return turn.lent() if (turn := _TURN.get()) and turn.is_wanted() else nullcontext()


def in_threads(work: Callable[[int, int], None], count: int, block: int) -> None:
    """Call `work(start, stop)` over `count` items in whole blocks. A core that is free takes the next piece."""
    progress.checkpoint()
    blocks = -(-count // block)
    piece = block * max(1, blocks // (_PIECES_FOR_A_CORE * CORES))
    starts = iter(range(0, count, piece))

    def take_pieces() -> None:
        for start in starts:
            work(start, min(count, start + piece))

    helpers = [_POOL.submit(take_pieces) for _ in range(min(free_cores(), blocks) - 1)]
    take_pieces()
    for helper in helpers:
        if not helper.cancel():  # it never began if the pool is busy with someone else's study
            helper.result()


def each_in_threads(work: Callable[[T], R], items: Sequence[T], doing: str) -> list[R]:
    """For a few long jobs that release the interpreter, as HiGHS does. Progress is reported while they run."""
    pool = ThreadPoolExecutor(CORES)
    futures = [pool.submit(work, item) for item in items]
    try:
        while waiting := wait(futures, 0.2).not_done:
            progress.report(doing, 1 - len(waiting) / len(futures))
        return [future.result() for future in futures]
    finally:
        pool.shutdown(wait=False, cancel_futures=True)

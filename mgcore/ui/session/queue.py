"""Heavy studies take turns, so that other visitors' sliders still answer."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Condition

from mgcore import progress
from mgcore.errors import InputError
from mgcore.language import joined, msg, msg_n
from mgcore.ui.session.limits import HEAVY_STUDIES

AT_ONCE = HEAVY_STUDIES
MOST_WAITING = 20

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

"""Long studies say how far they are. Whoever runs one chooses where that is shown."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")
Listener = Callable[[str, float], None]  # what is being done, and the share that is finished

_LISTENER: ContextVar[Listener | None] = ContextVar("listener", default=None)
_CHECK: ContextVar[Callable[[], None] | None] = ContextVar("check", default=None)


@contextmanager
def reported_to(listener: Listener) -> Iterator[None]:
    token = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(token)


def report(doing: str, done: float) -> None:
    if listener := _LISTENER.get():
        listener(doing, done)


def track(items: Collection[T], doing: str) -> Iterator[T]:
    for done, item in enumerate(items):
        report(doing, done / len(items))
        yield item


@contextmanager
def checked_by(check: Callable[[], None]) -> Iterator[None]:
    """`check` may raise, to end a search that nobody wants any more."""
    token = _CHECK.set(check)
    try:
        yield
    finally:
        _CHECK.reset(token)


def checkpoint() -> None:
    if check := _CHECK.get():
        check()

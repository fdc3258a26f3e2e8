"""Keep the latest results of a function, with room for as many villages as this process serves."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from functools import wraps
from threading import Lock
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])

_villages = 64
_UNKNOWN = object()  # None is a result too


def make_room(villages: int) -> None:
    """A server needs room for all its visitors. With less, each would push out the one whose turn is next."""
    global _villages
    _villages = max(_villages, villages)


def limit_room(villages: int) -> None:
    """For a process that never comes back to a village."""
    global _villages
    _villages = min(_villages, villages)


def recalled(for_a_village: float) -> Callable[[F], F]:
    """Like `functools.lru_cache`, with so many results for each village. The arguments are given by place."""

    def decorate(function: F) -> F:
        kept: OrderedDict[tuple[Hashable, ...], Any] = OrderedDict()
        lock = Lock()

        @wraps(function)
        def recalling(*arguments: Hashable) -> Any:
            with lock:
                result = kept.pop(arguments, _UNKNOWN)
                if result is not _UNKNOWN:
                    kept[arguments] = result
                    return result
            result = function(*arguments)
            with lock:
                kept[arguments] = result
                while len(kept) > for_a_village * _villages:
                    kept.popitem(last=False)
            return result

        return cast(F, recalling)

    return decorate

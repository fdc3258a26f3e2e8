"""Which language is in use. Each thread has its own, and it is English unless someone asks for another."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from mgcore.language.catalogues import ENGLISH, LANGUAGES

_CODE: ContextVar[str | None] = ContextVar("language", default=None)
_finders: list[Callable[[], str | None]] = []


def current() -> str:
    """The code of the language in use, such as "fr"."""
    code = _CODE.get()
    if code is None and _finders and (code := _finders[0]()):
        _CODE.set(code)
    return code or ENGLISH


@contextmanager
def speaking(code: str) -> Iterator[None]:
    """Word everything inside in this language."""
    token = _CODE.set(code)
    try:
        yield
    finally:
        _CODE.reset(token)


def switch_to(code: str) -> None:
    """Use this language for the rest of the thread's work."""
    _CODE.set(code)


def find_with(finder: Callable[[], str | None]) -> None:
    """A thread that has no language yet asks `finder`. The dashboard's callbacks start on such threads."""
    _finders[:] = [finder]


def local_digits(english: str) -> str:
    """A number that is written as '1,234.5', with the marks of the language in use."""
    code = current()
    if code == ENGLISH:
        return english
    return english.translate({44: LANGUAGES[code].thousands_mark, 46: LANGUAGES[code].decimal_mark})

"""Get the first page ready while the first visitor's browser is still loading its scripts."""

import asyncio
import logging
import sys
import time
from importlib import import_module
from threading import Event, Thread

from starlette.types import ASGIApp, Receive, Scope, Send

from mgcore.importing import import_part_of_pvlib, uncollected

LONGEST_SIZING_S = 2  # beyond this it must be compiling, and the page can say so
_FIRST_PAGE = ("mgcore.ui.views.overview", "mgcore.ui.views.options", "plotly.io")
_imported, _sized = Event(), Event()


def begin() -> None:
    Thread(target=_warm_up, name="mgcore-warm-up", daemon=True).start()


def _warm_up() -> None:
    usual_s = sys.getswitchinterval()
    sys.setswitchinterval(0.0005)  # or each script that the browser asks for waits for this thread, many times over
    try:
        with uncollected():
            import_part_of_pvlib()
            for name in _FIRST_PAGE:
                import_module(name)
            from mgcore.ui.session import answers, state
        _imported.set()
        answers.design_or_none(state.example(state.FIRST_EXAMPLE))
    except Exception:
        logging.getLogger("mgcore").exception("The first page could not be prepared")
    finally:
        sys.setswitchinterval(usual_s)
        _imported.set()
        _sized.set()


class HoldVisitors:
    """No page runs during the warm-up. Two threads that import one library can each find it half made."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "websocket":
            while not _imported.is_set():
                await asyncio.sleep(0.02)
            until_s = time.monotonic() + LONGEST_SIZING_S
            while not _sized.is_set() and time.monotonic() < until_s:
                await asyncio.sleep(0.02)
        await self._app(scope, receive, send)

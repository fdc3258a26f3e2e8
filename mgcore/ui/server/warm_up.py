"""Get the first page ready while the first visitor's browser is still loading its scripts."""

import asyncio
import logging
import sys
from importlib import import_module
from threading import Event, Lock, Thread

from starlette.types import ASGIApp, Receive, Scope, Send
from streamlit import delta_generator

from mgcore.importing import first_imports

LONGEST_SIZING_S = 2  # beyond this it must be compiling, and the page can say so
_FIRST_PAGE = ("mgcore.ui.views.overview", "mgcore.ui.views.options", "plotly.io")
_imported, _sizing = Event(), Lock()


def begin() -> None:
    # Or its first element makes Streamlit look up the file of every module, to learn whether it is run at a prompt.
    delta_generator._use_warning_has_been_displayed = True
    Thread(target=_warm_up, name="mgcore-warm-up", daemon=True).start()


def wait_for_the_sizing() -> None:
    """Or the first visitor would do the same work beside it."""
    if _sizing.acquire(timeout=LONGEST_SIZING_S):
        _sizing.release()


def _warm_up() -> None:
    usual_s = sys.getswitchinterval()
    sys.setswitchinterval(0.0005)  # or each script that the browser asks for waits for this thread, many times over
    try:
        with first_imports():
            for name in _FIRST_PAGE:
                import_module(name)
            from mgcore.ui.session import answers, state
        with _sizing:
            _imported.set()
            answers.design_or_none(state.example(state.FIRST_EXAMPLE))
    except Exception:
        logging.getLogger("mgcore").exception("The first page could not be prepared")
    finally:
        sys.setswitchinterval(usual_s)
        _imported.set()


class HoldVisitors:
    """No page runs until the imports are done. Two threads that import one library can each find it half made."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "websocket":
            while not _imported.is_set():
                await asyncio.sleep(0.02)
        await self._app(scope, receive, send)

"""What our own server adds to Streamlit's. Nothing here may be slow to import, since the browser waits for it."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import streamlit as st
from starlette.middleware import Middleware
from streamlit import cli_util
from streamlit.web.server.server_util import get_url

from mgcore.ui.server import warm_up
from mgcore.ui.server.compression import CompressedScripts

MIDDLEWARE = [Middleware(warm_up.HoldVisitors), Middleware(CompressedScripts)]


@asynccontextmanager
async def lifespan(_app: st.App) -> AsyncIterator[None]:
    if not st.get_option("server.headless"):  # Streamlit opens a browser only for a plain script
        cli_util.open_browser(get_url(st.get_option("browser.serverAddress")))
    warm_up.begin()
    yield

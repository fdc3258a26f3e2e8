"""Start the dashboard's server."""

import os
import runpy
import signal
import sys

from mgcore.errors import InputError
from mgcore.language import msg
from mgcore.resources import ROOT


def run_dashboard(port: int | None, address: str, no_browser: bool) -> int:
    if port is not None and not 1 <= port <= 65535:
        raise InputError(msg("--port must be from 1 to 65535. It is {port}.", port=port))
    command = ["streamlit", "run", str(ROOT / "server.py"), f"--server.address={address}"]
    if address not in ("0.0.0.0", "::") and "STREAMLIT_BROWSER_SERVER_ADDRESS" not in os.environ:
        command.append(f"--browser.serverAddress={address}")
    if port is not None:
        command.append(f"--server.port={port}")
    if no_browser:
        command.append("--server.headless=true")
    for stop in (signal.SIGINT, signal.SIGTERM):  # the server passes these on once it has closed; that is no failure
        signal.signal(stop, lambda *_: sys.exit(0))
    sys.argv, sys.dont_write_bytecode = command, True  # the app writes nothing into its own folder
    runpy.run_module("streamlit", run_name="__main__")
    return 0

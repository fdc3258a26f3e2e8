"""A real server and a real Chromium, for the benchmarks and the browser tests."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from playwright.sync_api import Browser, BrowserType, Page, sync_playwright

ROOT = Path(__file__).resolve().parent.parent
OURS = (sys.executable, "-B", "-m", "mgcore")
TUNED = (sys.executable, "-B", "-m", "streamlit", "run", "benchmarks/bare_page.py")
BARE = (*TUNED, "--runner.postScriptGC=true")  # Streamlit's own default, which our settings turn off
_QUIET = [
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


def find_chromium() -> str | None:
    """Set MGCORE_CHROMIUM where the browser is not on the PATH."""
    names = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
    return os.environ.get("MGCORE_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until_healthy(url: str, server: subprocess.Popen) -> None:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + 120
    while server.poll() is None and time.monotonic() < deadline:
        with suppress(OSError):
            return direct.open(f"{url}_stcore/health", timeout=5).close()
        time.sleep(0.05)
    raise RuntimeError("The server did not start.")


@contextmanager
def dashboard(
    command: Sequence[str] = OURS, folder: Path = ROOT, path: str = "", port: int = 0
) -> Iterator[tuple[str, int]]:
    """A fresh server on loopback: its address and its process id."""
    port = port or free_port()
    url = f"http://127.0.0.1:{port}/{path}".rstrip("/") + "/"
    options = ["app", "--port", str(port), "--address", "127.0.0.1", "--no-browser"]
    if "streamlit" in command:
        options = [f"--server.port={port}", "--server.address=127.0.0.1", "--server.headless=true"]
    settings = os.environ | {"STREAMLIT_SERVER_BASE_URL_PATH": path}
    with subprocess.Popen([*command, *options], cwd=folder, env=settings, stdout=subprocess.DEVNULL) as server:
        try:
            wait_until_healthy(url, server)
            yield url, server.pid
        finally:
            server.kill()


def launch(kind: BrowserType, *flags: str) -> Browser:
    return kind.launch(executable_path=find_chromium(), args=[*_QUIET, *flags])


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield launch(playwright.chromium, "--enable-unsafe-swiftshader")


def settle(page: Page) -> None:
    """Wait until the page has stopped running."""
    page.wait_for_timeout(400)
    page.wait_for_selector("[data-testid=stApp][data-test-script-state=notRunning]", timeout=180_000)


def wait_for_a_chart(page: Page) -> None:
    """It looks at every frame. A locator looks only twice a second, which is too rough for timing."""
    page.wait_for_function("() => document.querySelector('.js-plotly-plot .barlayer .point')", timeout=120_000)


def go_to(page: Page, title: str) -> None:
    page.get_by_test_id("stSidebarNav").get_by_text(title, exact=True).click()
    settle(page)

"""How long a command and a restart take, and what a first visit fetches: `python -m benchmarks.start`."""

import subprocess
import sys
import time
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from playwright.sync_api import Browser, Page

from benchmarks.serving import BARE, OURS, ROOT, chromium, dashboard, settle, wait_for_a_chart
from benchmarks.timing import reported, seconds

RUNS, PAIRS = 3, 3  # a run is the median of some pairs, each timed side by side
NEW_VILLAGE = ["--name", "New", "--latitude", "-13.2", "--longitude", "31.4", "--homes", "300", "--usual-mix"]


def command_s(*words: str) -> float:
    return seconds(partial(subprocess.run, words, cwd=ROOT, check=True, capture_output=True))


def restart_s(browser: Browser, command: Sequence[str]) -> float:
    """From starting the server to the first chart, in a browser that has kept nothing."""
    with browser.new_context(viewport={"width": 1366, "height": 900}) as context:
        page, began = context.new_page(), time.perf_counter()
        with dashboard(command) as (url, _):
            page.goto(url)
            wait_for_a_chart(page)
            return time.perf_counter() - began


def first_visit_mb(page: Page, url: str) -> float:
    """All that the Overview fetches, with the headers. The WebSocket's messages are counted before compression."""
    sizes: list[int] = []
    network = page.context.new_cdp_session(page)
    network.on("Network.loadingFinished", lambda event: sizes.append(event["encodedDataLength"]))
    network.send("Network.enable")
    page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: sizes.append(len(frame))))
    page.goto(url)
    wait_for_a_chart(page)
    page.get_by_text("Calculating the effect of each option").wait_for(state="detached", timeout=120_000)
    settle(page)
    return sum(sizes) / 1e6


def worst_run(what: str, pairs_s: Sequence[tuple[float, float]], at_most: float) -> bool:
    runs = [[median(each) for each in zip(*pairs_s[run * PAIRS :][:PAIRS], strict=True)] for run in range(RUNS)]
    ours_s, theirs_s = max(runs, key=lambda run: run[0] / run[1])
    return reported(f"{what}, {ours_s:.2f} s against {theirs_s:.2f} s", ours_s / theirs_s, "times", at_most=at_most)


def main() -> bool:
    met, repeats = [], range(RUNS * PAIRS)
    command_s(*OURS, "prepare")
    with TemporaryDirectory() as folder:
        command_s(*OURS, "new", *NEW_VILLAGE, "--out", new := str(Path(folder, "new.toml")))
        for what, project in (("size village", "village"), ("size a new village", new)):
            ours, theirs = (*OURS, "size", project), (sys.executable, "-c", "import numba, pandas")
            met.append(worst_run(what, [(command_s(*ours), command_s(*theirs)) for _ in repeats], 2.2))
    with chromium() as browser:
        fetched_mb = []
        with dashboard() as (url, _):
            for _ in range(RUNS):
                with browser.new_context(viewport={"width": 1366, "height": 900}) as context:
                    fetched_mb.append(first_visit_mb(context.new_page(), url))
        met.append(reported("a first visit", max(fetched_mb), "MB", at_most=3))
        met.append(worst_run("restart", [(restart_s(browser, OURS), restart_s(browser, BARE)) for _ in repeats], 1.5))
    return not all(met)


if __name__ == "__main__":
    sys.exit(main())

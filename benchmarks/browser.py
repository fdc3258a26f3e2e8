"""The dashboard beside a bare Streamlit page, in Chromium: `python -m benchmarks.browser`."""

import re
import sys
import time
from collections.abc import Sequence
from statistics import median

from playwright.sync_api import Browser, Page

from benchmarks.serving import chromium, dashboard, settle
from benchmarks.timing import reported

STREAMLIT = (sys.executable, "-B", "-m", "streamlit", "run")
OURS, TUNED = (*STREAMLIT, "app.py"), (*STREAMLIT, "benchmarks/bare_page.py")
BARE = (*TUNED, "--runner.postScriptGC=true")  # Streamlit's own default, which our settings turn off
ROUNDS, MOVES = 3, 12

# From the key press until the run has ended, a chart has been drawn again, and the next frame is up.
_WATCH = """() => { window.settled = new Promise(done => {
    const app = document.querySelector('[data-testid=stApp]');
    const drawn = () => [...document.querySelectorAll('.js-plotly-plot .barlayer')].map(bars => bars.innerHTML).join();
    const before = drawn();
    document.addEventListener('keydown', () => {
        const began = performance.now();
        const look = () => app.dataset.testScriptState === 'notRunning' && drawn() && drawn() !== before
            ? requestAnimationFrame(() => done(performance.now() - began)) : setTimeout(look, 5);
        look();
    }, {once: true, capture: true});
}); }"""


def slider_s(page: Page, label: str = "Battery price|Value") -> float:
    """The battery's price, on the Overview. Each move is to a new value, so no answer is cached."""
    page.evaluate(_WATCH)
    page.get_by_role("slider", name=re.compile(label)).press("ArrowRight")
    taken_ms = page.evaluate("window.settled")
    settle(page)
    return taken_ms / 1000


def visit(browser: Browser, command: Sequence[str]) -> tuple[float, float]:
    """Seconds from starting the server to the first chart, and for a slider to settle."""
    with browser.new_context(viewport={"width": 1366, "height": 900}) as context:
        page, began = context.new_page(), time.perf_counter()
        with dashboard(command) as (url, _):
            page.goto(url)
            page.locator(".js-plotly-plot .barlayer .point").first.wait_for(timeout=120_000)
            start_s = time.perf_counter() - began
            page.get_by_text("Calculating the effect of each option").wait_for(state="detached", timeout=120_000)
            page.wait_for_timeout(1500)
            return start_s, median(slider_s(page) for _ in range(MOVES))


def main() -> bool:
    with chromium() as browser:
        visit(browser, OURS)  # compiles the kernel, if this is its first start
        rounds = [(*visit(browser, BARE), *visit(browser, OURS), visit(browser, TUNED)[1]) for _ in range(ROUNDS)]
    bare_start, bare_slider, start, slider, tuned_slider = map(median, zip(*rounds, strict=True))
    quick = reported(f"slider, {slider:.2f} s against {bare_slider:.2f} s", slider / bare_slider, "times", at_most=1.7)
    tuned = f"  against it with our server settings, {tuned_slider:.2f} s"
    quick &= reported(tuned, slider / tuned_slider, "times", at_most=2.2)
    return not (
        reported(f"restart, {start:.1f} s against {bare_start:.1f} s", start / bare_start, "times", at_most=3) and quick
    )


if __name__ == "__main__":
    sys.exit(main())

"""The dashboard beside a bare Streamlit page, in Chromium: `python -m benchmarks.browser`."""

import re
import sys
from collections.abc import Sequence
from statistics import median

from playwright.sync_api import Browser, Page

from benchmarks.serving import BARE, OURS, TUNED, chromium, dashboard, settle, wait_for_a_chart
from benchmarks.timing import reported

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


def visit_s(browser: Browser, command: Sequence[str]) -> float:
    """Seconds for a slider to settle."""
    with browser.new_context(viewport={"width": 1366, "height": 900}) as context, dashboard(command) as (url, _):
        page = context.new_page()
        page.goto(url)
        wait_for_a_chart(page)
        page.get_by_text("Calculating the effect of each option").wait_for(state="detached", timeout=120_000)
        page.wait_for_timeout(1500)
        return median(slider_s(page) for _ in range(MOVES))


def main() -> bool:
    with chromium() as browser:
        visit_s(browser, OURS)  # compiles the kernel, if this is its first start
        rounds = [[visit_s(browser, command) for command in (BARE, OURS, TUNED)] for _ in range(ROUNDS)]
    bare_slider, slider, tuned_slider = map(median, zip(*rounds, strict=True))
    quick = reported(f"slider, {slider:.2f} s against {bare_slider:.2f} s", slider / bare_slider, "times", at_most=1.7)
    tuned = f"  against it with our server settings, {tuned_slider:.2f} s"
    quick &= reported(tuned, slider / tuned_slider, "times", at_most=2.2)
    return not quick


if __name__ == "__main__":
    sys.exit(main())

"""A slider move in English and in French, against the last commit with one language: `python -m benchmarks.languages`.

The servers run side by side and take turns, so that a busy spell slows both.
"""

import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from statistics import median

from benchmarks.against_release import unpack_release
from benchmarks.browser import OURS, slider_s
from benchmarks.serving import chromium, dashboard
from benchmarks.timing import reported
from mgcore.language import speaking, tr

ONE_LANGUAGE = "dd8e604"
MOVES, WARM_UP = 100, 5


def main() -> bool:
    with tempfile.TemporaryDirectory() as before, chromium() as browser, ExitStack() as held:
        if not unpack_release(Path(before), ONE_LANGUAGE):
            sys.exit("This benchmark needs the repository's history.")
        pages = {}
        for name, code in (("before", "en"), ("English", "en"), ("French", "fr")):
            url, _ = held.enter_context(dashboard(OURS, Path(before)) if name == "before" else dashboard(OURS))
            page = browser.new_page(viewport={"width": 1366, "height": 900})
            page.goto(f"{url}?lang={code}")
            page.locator(".js-plotly-plot .barlayer .point").first.wait_for(timeout=180_000)
            page.get_by_text("hourglass_top").wait_for(state="detached", timeout=180_000)
            with speaking(code):
                pages[name] = page, tr("Battery price")
        rounds = [[slider_s(*each) for each in pages.values()] for _ in range(WARM_UP + MOVES)][WARM_UP:]
    met = True
    for at, name in enumerate(("English", "French"), 1):
        what = f"{name}, {median(row[at] for row in rounds):.3f} s against {median(row[0] for row in rounds):.3f} s"
        met &= reported(what, 100 * median(row[at] / row[0] for row in rounds), "% of the time", at_most=105)
    return not met


if __name__ == "__main__":
    sys.exit(main())

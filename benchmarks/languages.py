"""A slider move in English and in French, against the last commit with one language: `python -m benchmarks.languages`.

The servers run side by side and take turns, so that a busy spell slows both.
"""

import sys
import tempfile
from contextlib import ExitStack
from itertools import cycle, islice, permutations
from pathlib import Path
from statistics import median

from benchmarks.against_release import unpack_release
from benchmarks.browser import slider_s
from benchmarks.serving import chromium, dashboard
from benchmarks.timing import reported
from mgcore.language import speaking, tr

ONE_LANGUAGE = "dd8e604"
MOVES, WARM_UP = 54, 6  # the slider has no more steps


def main() -> bool:
    with tempfile.TemporaryDirectory() as before, chromium() as browser, ExitStack() as held:
        if not unpack_release(Path(before), ONE_LANGUAGE):
            sys.exit("This benchmark needs the repository's history.")
        pages = {}
        for name, code in (("before", "en"), ("English", "en"), ("French", "fr")):
            url, _ = held.enter_context(dashboard(folder=Path(before)) if name == "before" else dashboard())
            page = browser.new_page(viewport={"width": 1366, "height": 900})
            page.goto(f"{url}?lang={code}")
            page.locator(".js-plotly-plot .barlayer .point").first.wait_for(timeout=180_000)
            page.get_by_text("hourglass_top").first.wait_for(state="detached", timeout=180_000)
            with speaking(code):
                pages[name] = page, tr("Battery price")
        orders = islice(cycle(permutations(pages)), WARM_UP + MOVES)  # whoever follows another move is slower
        rounds = [{name: slider_s(*pages[name]) for name in order} for order in orders][WARM_UP:]
    met = True
    for name in ("English", "French"):
        now_s, before_s = (median(row[each] for row in rounds) for each in (name, "before"))
        share = median(row[name] / row["before"] for row in rounds)
        met &= reported(f"{name}, {now_s:.3f} s against {before_s:.3f} s", 100 * share, "% of the time", at_most=105)
    return not met


if __name__ == "__main__":
    sys.exit(main())

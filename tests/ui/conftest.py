import concurrent.futures
import html
import re
import time
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import pytest
from streamlit.components.v2 import manifest_scanner
from streamlit.testing.v1 import AppTest

import mgcore
from mgcore.ui.session import background
from mgcore.ui.session.bound import key_of
from mgcore.ui.session.state import APOLOGY, FIRST_EXAMPLE, Visit
from tests.support import ROOT, quick

SLOW_PAGES = ("growth", "gensets")


class Visitor:
    """One visit to the dashboard, which fails the test on any exception."""

    def __init__(self, script="app.py", link=None, example="timbila"):
        """With no `example`, it lands where a stranger does."""
        self._tabs, self.expects_failure = {}, False
        self.app = AppTest.from_file(str(ROOT / script), default_timeout=120)
        if link:
            self.app.query_params["p"] = link
        elif Path(script).stem in SLOW_PAGES:
            self.app.session_state["visit"] = Visit(*[quick(mgcore.load_project(example or FIRST_EXAMPLE))] * 2)
        elif example:
            self.app.session_state["visit"] = Visit(*[mgcore.load_project(example)] * 2)
        self.run()

    def run(self):
        for key, label in self._tabs.items():
            self.app.session_state[key] = label
        self.app.run()
        assert not self.app.exception
        assert (APOLOGY in self.text) == self.expects_failure
        return self

    def wait(self):
        """Until the studies in the background are done, as a browser's timer would."""
        while ":material/hourglass_top:" in self.text:
            time.sleep(0.3)
            self.run()
        return self

    def open(self, page):
        if page in SLOW_PAGES:
            self.load(quick(self.project))
        self._tabs = {}
        self.app.switch_page(f"pages/{page}.py")
        return self.run()

    def tab(self, page, label):
        """For tabs that run only when they are open."""
        self._tabs[f"{page}-tabs"] = label
        return self.run()

    def every_view(self, page):
        yield self.open(page).app
        if page in ("sensitivity", "pareto"):
            for label in [tab.label for tab in self.app.tabs][1:]:
                yield self.tab(page, label).app
        if page == "sizing":
            for label in ("Bad years", "Breakdowns"):
                yield self.tab(page, label).app
        if page == "gensets":
            yield self.tab("genset", "The research paper's eight configurations").app

    def load(self, project):
        visit = self.app.session_state["visit"]
        visit.project = visit.pinned = project
        return self.run()

    def field(self, name):
        return self.app.get_by_key(key_of(name, self.app.session_state))

    def enter(self, name, value):
        self.field(name).set_value(value)
        return self.run()

    def upload(self, label, *files):
        (box,) = [box for box in self.app.file_uploader if label in box.label]
        files = [(name, content, "text/plain") for name, content in files]
        box.set_value(files if box.accept_multiple_files else files[0])
        return self.run()

    def click(self, label):
        next(button for button in self.app.button if button.label == label).click()
        return self.run()

    def metric(self, label):
        cards = re.findall(
            r'<dt>(.*?)</dt><dd class="value">(.*?)</dd>(?:<dd class="change.*?</span>(.*?)</dd>)?', self.html
        )
        value, delta = next(rest for name, *rest in cards if html.unescape(name).startswith(label))
        return SimpleNamespace(value=html.unescape(value), delta=delta.replace("−", "-"))

    @property
    def html(self):
        return " ".join(piece.proto.body for piece in self.app.get("html") if "<style>" not in piece.proto.body)

    @property
    def project(self):
        return self.app.session_state["visit"].project

    @property
    def text(self):
        kinds = ("markdown", "caption", "warning", "error", "info", "success")
        shown = " ".join(element.value for kind in kinds for element in getattr(self.app, kind))
        shown += html.unescape(re.sub("<[^>]*>", " ", self.html))
        return shown.replace("\\", "").replace("\u00a0", " ")


@pytest.fixture(scope="session", autouse=True)
def one_scan_for_components():
    """A server reads every installed package's metadata once. AppTest would do so for each visitor."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(manifest_scanner, "scan_component_manifests", cache(manifest_scanner.scan_component_manifests))
        yield


@pytest.fixture(autouse=True)
def no_study_outlives_its_test():
    """One in the background would meet the next test's patches, and keep their failure for later visitors."""
    yield
    jobs = list(background._jobs.values())
    background._jobs.clear()
    for job in jobs:
        job.wanted_until_s = 0
    concurrent.futures.wait([job.future for job in jobs])


@pytest.fixture
def visitor():
    return Visitor()


@pytest.fixture
def stranger():
    return Visitor(example=None)


@pytest.fixture
def deep_link():
    return lambda page: Visitor(f"pages/{page}.py", example=None)

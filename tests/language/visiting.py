"""Go through a page in one language: every tab, and every study that waits for its button."""

import time

from streamlit.testing.v1 import AppTest
from streamlit.testing.v1.element_tree import Block

from mgcore.language import say, speaking
from mgcore.ui.session.state import APOLOGY, Visit
from tests.language.reading import texts_on
from tests.support import ROOT


class Reader:
    """A visitor whose link names a language."""

    def __init__(self, code, project, page):
        self.code, self._tabs = code, {}
        self.app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=300)
        self.app.session_state["visit"] = Visit(project, project)
        self.app.switch_page(f"pages/{page}.py")
        self.app.query_params["lang"] = code
        self.run()

    def run(self):
        for key, label in self._tabs.items():
            self.app.session_state[key] = label
        with speaking(self.code):  # AppTest words a widget's options again, on this thread
            self.app.run()
            assert not self.app.exception
            assert not any(say(APOLOGY) in text for text in self.texts)
        return self

    @property
    def texts(self):
        return list(texts_on(self.app._tree))

    def _finish(self):
        for button in [button for button in self.app.button if (button.key or "").startswith("run:")]:
            button.click()
            self.run()
        while any(":material/hourglass_top:" in text for text in self.texts):
            time.sleep(0.3)
            self.run()
        return self.texts

    def everything(self):
        texts = self._finish()
        for key, labels in list(_tabs_that_wait(self.app._tree)):
            for label in labels[1:]:
                self._tabs = {key: label}
                texts += self.run()._finish()
        return list(dict.fromkeys(texts))


def _tabs_that_wait(node):
    """The key and the labels of each row of tabs that draws only the open one."""
    if isinstance(node, Block):
        if node.type == "tab_container" and (name := node.proto.tab_container.id):
            yield name.split("-", 2)[-1], [tab.label for tab in node.children.values()]
        for child in node.children.values():
            yield from _tabs_that_wait(child)

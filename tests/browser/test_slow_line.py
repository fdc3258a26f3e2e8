"""On a slow line, the fields in the browser are behind the project on the server."""

import re
import time
from contextlib import contextmanager

from playwright.sync_api import expect

import mgcore
from benchmarks.serving import settle
from tests.browser.steps import TIMBILA, downloaded, type_into, upload_the_measured_case, verdict


class Line:
    """The page's connection to the server, on which the answers can be held back."""

    def __init__(self, page):
        self._page, self._held = page, None
        page.route_web_socket(re.compile("_stcore/stream"), self._connect)

    def _connect(self, socket):
        self._socket = socket
        socket.connect_to_server().on_message(self._pass_on)

    def _pass_on(self, message):
        if self._held is None:
            self._socket.send(message)
        else:
            self._held.append(message)

    def wait_for_a_held_answer(self, part):
        deadline_s = time.monotonic() + 90
        while not any(part in answer for answer in self._held):
            assert time.monotonic() < deadline_s
            self._page.wait_for_timeout(100)

    @contextmanager
    def stalled(self):
        self._held = []
        yield
        while self._held:
            self._socket.send(self._held.pop(0))
        self._held = None


def test_fields_that_appear_late_leave_the_project_alone(browser, page, url, tmp_path):
    """Streamlit fetches each kind of field's script on first use, so fields can appear after the first click."""
    with browser.new_context() as context:
        quick = context.new_page()
        quick.goto(f"{url}assumptions{TIMBILA}")
        type_into(quick, "Discount rate (%)", "12.3")
        expected = downloaded(quick, "Save project", tmp_path / "quick").read_text("utf-8")

    held = []
    page.route(re.compile(r"/(NumberInput|Selectbox|Checkbox)\.[^/]*js$"), lambda route: held.append(route))
    page.goto(f"{url}assumptions{TIMBILA}")
    expect(page.get_by_role("button", name="Copy link")).to_be_visible()
    settle(page)
    page.get_by_role("button", name="Copy link").click()  # any second run will do
    expect(page.get_by_role("dialog").locator("code")).to_be_visible()
    settle(page)
    page.keyboard.press("Escape")
    expect(page.get_by_test_id("stNumberInputField")).to_have_count(0)
    for route in held:
        route.continue_()
    type_into(page, "Discount rate (%)", "12.3")
    assert downloaded(page, "Save project", tmp_path / "slow").read_text("utf-8") == expected


def test_a_click_before_the_sliders_are_drawn_again_does_not_undo_reset(page, url, timbila, tmp_path):
    line = Line(page)
    page.goto(url + TIMBILA)
    slider, reset = (
        page.get_by_role("slider", name="Battery price"),
        page.get_by_role("button", name="Reset", exact=True),
    )
    slider.press("End")
    expect(reset).to_be_enabled()
    settle(page)
    with line.stalled():
        reset.click()
        line.wait_for_a_held_answer(b"what-if:battery.cost_per_kwh")
        page.get_by_role("button", name="Copy link").click()  # this request still carries the slider's old value
        page.wait_for_timeout(400)
    link = page.get_by_role("dialog").locator("code").inner_text()
    assert mgcore.from_link(link.partition("?p=")[2]).battery == timbila.battery

    page.keyboard.press("Escape")
    settle(page)
    slider.press("End")  # the same value again is a new move
    expect(reset).to_be_enabled()
    assert mgcore.load_project(downloaded(page, "Save project", tmp_path)).battery.cost_per_kwh == 900


def test_a_file_on_its_way_outlasts_the_moves_of_other_visitors(browser, page, url, timbila, tmp_path):
    line = Line(page)
    page.goto(url + TIMBILA)
    expect(verdict(page)).to_be_visible()
    settle(page)
    with browser.new_context() as context, page.expect_download() as waiting:
        context.set_default_timeout(90_000)
        other = context.new_page()
        other.goto(url + TIMBILA)
        expect(verdict(other)).to_be_visible()
        settle(other)
        with line.stalled():
            page.get_by_role("button", name="Save project").click()
            line.wait_for_a_held_answer(b"/media/")  # the address of the file
            for key in ("End", "Home", "End"):
                before = verdict(other).text_content()
                other.get_by_role("slider", name="Battery price").press(key)
                expect(verdict(other)).not_to_have_text(before)
                settle(other)
    waiting.value.save_as(tmp_path / "saved.toml")
    assert mgcore.load_project(tmp_path / "saved.toml").battery == timbila.battery


def test_requests_that_come_while_a_file_is_read_do_not_lose_it(page, url, measured_path):
    """Each click sends such a request. Here the browser repeats one, so that a copy comes at the right moment."""
    page.add_init_script(
        """const send = WebSocket.prototype.send;
        WebSocket.prototype.send = function (request) {
          const text = new TextDecoder().decode(request);
          if (window.repeats || !(text.includes("upload:open") && text.includes("timbila_load.csv"))) {
            return send.call(this, request);
          }
          window.repeats = Array.from({ length: 10 }, (_, n) => setTimeout(() => send.call(this, request), 20 * n));
        };"""
    )
    page.goto(url + TIMBILA)
    page.get_by_text("Open a project").click()
    settle(page)
    upload_the_measured_case(page, measured_path)
    expect(page.get_by_test_id("stMain")).to_contain_text(re.compile(r"Your design has 51\skW"))
    assert page.evaluate("window.repeats.length") == 10

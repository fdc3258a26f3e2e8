"""A newcomer's own village, with no internet, and nothing lost."""

import re
import socket

import pytest
from playwright.sync_api import expect

import mgcore
from benchmarks.serving import dashboard, free_port, go_to, settle
from tests.browser.steps import TIMBILA, downloaded, type_into, verdict
from tests.support import year_csv

SAFARI = (
    "Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15 (KHTML, like Gecko) "
    "Version/17.4 Safari/605.1.15"
)
KEPT = "Object.keys(localStorage).filter(key => key.startsWith('mgcore.project.'))"


def title(page):
    return page.get_by_role("heading", level=1)


def named(page, name):
    expect(verdict(page)).to_be_visible()
    go_to(page, "Site and load")
    page.get_by_role("tab", name="Location").click()
    type_into(page, "Project name", name)
    go_to(page, "Overview")
    expect(title(page)).to_have_text(name)


def kept_names(page):
    return sorted(page.evaluate(f"{KEPT}.map(key => JSON.parse(localStorage[key]).name)"))


@pytest.fixture
def no_weather_service(monkeypatch):
    """The port is held and refuses every call. One that was only free could be given to a server."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("MGCORE_PVGIS_URL", f"http://127.0.0.1:{held.getsockname()[1]}/")
        yield


@pytest.mark.usefixtures("no_weather_service")
def test_from_the_first_screen_to_a_design_in_five_fields_and_two_clicks(page, tmp_path):
    with dashboard() as (url, _):
        page.goto(url)
        start = page.get_by_test_id("stMain").get_by_role("button", name="New village")
        expect(start).to_be_in_viewport()
        start.click()
        type_into(page, "Name", "Luangwa")
        type_into(page, "Place", "13.2° S, 31.4° E")
        expect(page.locator(".js-plotly-plot")).to_contain_text("Zambia")
        expect(page.get_by_test_id("stMain").locator("input:visible:not([type=checkbox])")).to_have_count(8)
        for label, value in (("Homes", "120"), ("Shops", "4"), ("Diesel price (ZMW per litre)", "33")):
            type_into(page, label, value)
        page.get_by_role("button", name="Download the weather and design").click()
        expect(title(page)).to_have_text("Luangwa")
        expect(page.get_by_text("PVGIS cannot be reached")).to_be_visible()
        file = downloaded(page, "Save project", tmp_path)
        saved = mgcore.load_project(file)
        expect(page.get_by_test_id("stMain")).to_contain_text(
            re.compile(mgcore.size(saved).design.describe().replace(" ", r"\s"))
        )
    assert not re.search("Timbila|Lodwar|TAHMO|Kenya,|distance_km", file.read_text("utf-8"))
    assert (saved.site.latitude, saved.site.utc_offset_h, saved.generator.fuel_price) == (-13.2, 2, 33)


def test_a_reload_and_a_restart_bring_back_the_project_its_series_and_its_cases(page, tmp_path):
    port = free_port()
    with dashboard(port=port) as (url, _):
        page.goto(f"{url}site_and_load")
        page.get_by_text("A meter log or other file").click()
        meter = {"name": "meter.csv", "mimeType": "text/csv", "buffer": year_csv(load_kw=3).encode()}
        page.get_by_test_id("stMain").locator("input[type=file]").first.set_input_files(meter)
        expect(page.get_by_text("In use: meter.csv")).to_be_visible()
        go_to(page, "Report and cases")
        type_into(page, "A name for the project as it is now", "Metered")
        expect(page.get_by_role("button", name="Open it")).to_be_visible()
        go_to(page, "Overview")
        page.get_by_role("slider", name="Battery price").press("End")
        expect(page.get_by_role("button", name="Reset", exact=True)).to_be_enabled()
        settle(page)
        answer, before = verdict(page).inner_text(), downloaded(page, "Save project", tmp_path / "a").read_bytes()
        page.reload()
        expect(verdict(page)).to_have_text(answer)
        expect(page.get_by_role("button", name="Reset", exact=True)).to_be_enabled()
        assert downloaded(page, "Save project", tmp_path / "b").read_bytes() == before
    app = page.get_by_test_id("stApp")
    expect(app).not_to_have_attribute("data-test-connection-state", "CONNECTED")
    with dashboard(port=port):
        expect(app).to_have_attribute("data-test-connection-state", "CONNECTED")
        go_to(page, "Report and cases")
        expect(page.get_by_role("button", name="Open it")).to_be_visible()
        assert downloaded(page, "Save project", tmp_path / "c").read_bytes() == before
        assert len(kept_names(page)) == 1


def test_tabs_links_and_examples_overwrite_nothing_and_a_second_visitor_sees_nothing(browser, page, url):
    page.goto(url)
    named(page, "First")
    second = page.context.new_page()
    second.goto(url)
    expect(title(second)).to_have_text("First")
    named(second, "Second")
    for tab, name in ((page, "First"), (second, "Second")):
        tab.reload()
        expect(title(tab)).to_have_text(name)
    second.goto(url + TIMBILA)
    expect(title(second)).to_contain_text("Timbila")
    named(second, "From a link")
    second.reload()
    expect(title(second)).to_have_text("From a link")
    second.get_by_text("Open a project").click()
    second.get_by_role("button", name="Wajir").click()
    expect(title(second)).to_contain_text("Wajir")
    assert kept_names(second) == ["First", "From a link", "Second"]
    second.get_by_role("button", name="Second", exact=True).click()
    expect(title(second)).to_have_text("Second")

    with browser.new_context() as elsewhere:
        other = elsewhere.new_page()
        other.goto(url)
        expect(title(other)).to_contain_text("near Lodwar")
        assert kept_names(other) == []

    second.on("dialog", lambda dialog: dialog.accept())
    second.get_by_role("listitem").filter(has_text="Second").get_by_text("Forget on this computer").click()
    expect(second.get_by_text("is not being kept")).to_be_visible()
    assert kept_names(second) == ["First", "From a link"]
    page.wait_for_function(f"{KEPT}.length === 2", polling=100)  # the browser tells other tabs a moment later
    assert kept_names(page) == ["First", "From a link"]
    assert second.evaluate("sessionStorage.getItem('mgcore.tab')") is None


@pytest.mark.parametrize("damage", ["text.slice(0, 500)", "text.replaceAll('eJ', 'xx')"])
def test_damaged_storage_is_explained_and_left_alone(page, url, damage):
    page.goto(url)
    named(page, "Mine")
    page.evaluate("sessionStorage.clear()")
    page.evaluate(f"{KEPT}.forEach(key => {{ const text = localStorage[key]; localStorage[key] = {damage} }})")
    stored = page.evaluate(f"{KEPT}.map(key => localStorage[key])")
    page.reload()
    expect(page.get_by_text("cannot be opened. The saved data is damaged")).to_be_visible()
    expect(verdict(page)).to_contain_text("The whole project costs")
    assert page.evaluate(f"{KEPT}.map(key => localStorage[key])") == stored


def test_full_storage_is_reported_and_the_file_offered(page, url, tmp_path):
    page.goto(url)
    expect(verdict(page)).to_contain_text("The whole project costs")
    page.evaluate("""() => { for (let size = 1 << 22; size > 8; size >>= 1)
        try { localStorage['filler' + size] = 'x'.repeat(size) } catch {} }""")
    page.get_by_role("slider", name="Demand").press("End")
    expect(page.get_by_text("This browser will not keep your work")).to_be_visible()
    assert mgcore.load_project(downloaded(page.get_by_test_id("stMain"), "Save project", tmp_path)).load.scale == 3


def test_safaris_week_is_explained_and_the_file_offered(browser, page, url, tmp_path):
    week = "if you do not visit this site for a week"
    page.goto(url)
    named(page, "In Chrome")
    expect(page.get_by_test_id("stMain").get_by_text(week)).to_have_count(0)
    page.get_by_text("Open a project").click()
    expect(page.get_by_test_id("stSidebar").get_by_text(week)).to_be_visible()

    with browser.new_context(user_agent=SAFARI, viewport=page.viewport_size) as safari:
        page = safari.new_page()
        main = page.get_by_test_id("stMain")
        page.goto(url)
        named(page, "In Safari")
        expect(main.get_by_text(week)).to_be_visible()
        assert mgcore.load_project(downloaded(main, "Save project", tmp_path)).name == "In Safari"
        main.get_by_role("button", name="Hide this").click()
        expect(main.get_by_text(week)).to_have_count(0)


def test_copy_link_copies(page, url):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.goto(url + TIMBILA)
    page.get_by_role("button", name="Copy link").click()
    expect(page.get_by_text("The link is copied")).to_be_visible()
    assert mgcore.from_link(page.evaluate("navigator.clipboard.readText()").partition("?p=")[2]).site.latitude == -3.39

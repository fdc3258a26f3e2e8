"""Visitors whose browsers speak French and Portuguese."""

import re
from contextlib import contextmanager

from playwright.sync_api import expect

import mgcore
from benchmarks.serving import go_to, settle
from mgcore.language import speaking, tr
from mgcore.reports.funding import headline
from tests.browser.steps import TIMBILA, choose, downloaded, verdict


@contextmanager
def visitor(browser, locale):
    with browser.new_context(locale=locale, viewport={"width": 1366, "height": 900}) as context:
        context.set_default_timeout(90_000)
        yield context.new_page()


def answer(code, project):
    with speaking(code):
        return headline(project, mgcore.funding(project))


def test_two_visitors_move_a_slider_at_once_each_in_their_own_language(browser, url, timbila, tmp_path):
    dearer = mgcore.with_values(timbila, {"battery.cost_per_kwh": 900})
    at_a_high_rate = mgcore.with_values(dearer, {"finance.discount_rate": 0.245})
    with visitor(browser, "fr-CD") as french, visitor(browser, "pt-MZ") as portuguese:
        pages = {"fr": french, "pt": portuguese}
        for page in pages.values():
            page.goto(url + TIMBILA, wait_until="commit")
        for code, page in pages.items():
            expect(verdict(page)).to_have_text(answer(code, timbila))
            expect(page.locator("html")).to_have_attribute("lang", code)
        for code, page in pages.items():
            with speaking(code):
                page.get_by_role("slider", name=tr("Battery price")).press("End")
        for code, page in pages.items():
            expect(verdict(page)).to_have_text(answer(code, dearer))
        with speaking("fr"):
            rate = french.get_by_role("slider", name=tr("Discount rate"))
            rate.press("End")
            settle(french)
            rate.press("ArrowLeft")
            expect(verdict(french)).to_have_text(answer("fr", at_a_high_rate))
            expect(french.get_by_test_id("stSliderThumbValue").last).to_have_text("24,5")
            assert mgcore.load_project(downloaded(french, tr("Save project"), tmp_path)).battery.cost_per_kwh == 900
        table = downloaded(french.get_by_test_id("stMain").locator("[class*=st-key-download]").first, "CSV", tmp_path)
        assert re.search(r";\d+,\d+", table.read_text("utf-8-sig"))


def test_the_switch_is_remembered_and_travels_in_a_link(browser, url, timbila):
    with visitor(browser, "de-DE") as page, visitor(browser, "fr-FR") as colleague:
        page.goto(url + TIMBILA)
        expect(verdict(page)).to_have_text(answer("en", timbila))
        choose(page.locator(".st-key-language-switch").get_by_role("combobox"), "Español")
        settle(page)
        expect(verdict(page)).to_have_text(answer("es", timbila))
        page.reload()
        expect(verdict(page)).to_have_text(answer("es", timbila))
        with speaking("es"):
            page.get_by_role("button", name=tr("Copy link")).click()
        link = page.get_by_role("dialog").locator("code").inner_text()
        colleague.goto(link)
        expect(verdict(colleague)).to_have_text(answer("es", timbila))


def test_a_decimal_comma_is_typed_in_a_french_page_of_an_english_browser(browser, url, tmp_path):
    with visitor(browser, "en-GB") as page, speaking("fr"):
        page.goto(f"{url}{TIMBILA}&lang=fr")
        go_to(page, tr("Prices and equipment"))
        box = page.locator("[class*=st-key-typed-finance-discount_rate] input")
        for typed in ("7,25", "1.500"):
            box.fill(typed)
            box.press("Enter")
            settle(page)
        expect(page.get_by_test_id("stAlertContentError")).to_contain_text("1500")
        expect(box).to_have_value("1.500")
        assert mgcore.load_project(downloaded(page, tr("Save project"), tmp_path)).finance.discount_rate == 0.0725

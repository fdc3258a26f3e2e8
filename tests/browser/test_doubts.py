import pytest
from playwright.sync_api import expect

import mgcore
from tests.support import zambia

pytestmark = pytest.mark.slow


def test_a_doubted_value_that_arrived_after_the_page_changes_its_headline(page, url):
    page.goto(f"{url}?p={mgcore.to_link(zambia(homes=137))}")
    page.locator(".st-key-rely-funding-tariff").get_by_role("button").first.click()
    field = page.get_by_test_id("stPopoverBody").locator("input")
    field.fill("12.5")
    field.press("Enter")
    expect(page.locator(".st-key-verdict-overview")).to_contain_text("At a tariff of 12.5")

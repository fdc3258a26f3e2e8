"""From the form to a request within a funder's limit."""

import re

import pypdf
from playwright.sync_api import expect

from benchmarks.serving import settle
from tests.browser.steps import downloaded, type_into, verdict


def test_a_village_in_benin_gets_a_pdf_within_600_dollars_a_connection_in_six_clicks(page, url, tmp_path):
    page.goto(f"{url}new_village")
    type_into(page, "Place", "7.02, 2.38")
    type_into(page, "Homes", "350")
    page.get_by_role("button", name="Design with a rough offline estimate").click()
    expect(verdict(page)).to_contain_text(re.compile(r"The whole project costs \d+ million XOF"))
    page.get_by_text("Next: fit the request").click()
    settle(page)
    page.get_by_text("592 USD: Universal Energy Facility").click()
    page.get_by_role("button", name="Apply the package").click()
    page.get_by_text("Make the report with these conditions").click()
    first_page = " ".join(
        pypdf.PdfReader(downloaded(page, "Download the PDF", tmp_path)).pages[0].extract_text().split()
    )
    assert int(re.search(r"\((\d+) USD\) per connection, within the funder", first_page)[1]) <= 592
    assert "These conditions are assumed, and are not yet facts." in first_page

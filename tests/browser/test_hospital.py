"""A hospital with a weak grid and a diesel bill, from the first screen to its PDF."""

import re
import shutil
import subprocess

from playwright.sync_api import expect

import mgcore
from benchmarks.serving import go_to, settle
from mgcore import words
from tests.browser.steps import downloaded, metric, type_into, verdict
from tests.support import unavailable

FIELDS = {
    "Name": "Gwagwalada Hospital",
    "Place": "8.94, 7.08",
    "Litres of diesel per month": "900",
    "Generator size (kVA)": "20",
    "Hours of grid power per day": "8",
    "Diesel price (NGN per litre)": "1250",
}


def test_one_choice_and_six_fields_lead_to_a_proposal(page, url, tmp_path):
    if not shutil.which("pdftotext"):
        unavailable("pdftotext")
    page.goto(url)
    page.get_by_test_id("stMain").get_by_role("button", name="New village").click()
    page.get_by_text("One institution", exact=True).click()
    settle(page)
    for label, value in FIELDS.items():
        type_into(page, label, value)
    page.get_by_role("button", name="Design with a rough offline estimate").click()
    expect(verdict(page)).to_contain_text("The payback period is")
    study = mgcore.funding(mgcore.load_project(downloaded(page, "Save project", tmp_path)))
    expect(metric(page, "Capital cost, CAPEX (NGN)")).to_contain_text(words.rounded(study.capital))
    menu = page.get_by_test_id("stSidebarNav")
    expect(menu.get_by_text("Village layout")).to_have_count(0)
    go_to(page, "Funding")
    expect(metric(page, "Saving per year (NGN)")).to_contain_text(words.rounded(study.yearly_saving))
    page.reload()
    expect(metric(page, "Payback period")).to_be_visible()
    expect(menu.get_by_text("Village layout")).to_have_count(0)
    go_to(page, "Report and cases")
    pdf = downloaded(page, "Download the PDF", tmp_path)
    first = " ".join(subprocess.run(["pdftotext", "-l", "1", pdf, "-"], capture_output=True, text=True).stdout.split())
    assert f"Gwagwalada Hospital asks for {words.rounded(study.capital)} NGN" in first
    assert "900 L of fuel (diesel) per month" in first
    assert re.search(r"New batteries need [\d,.]+( million)? NGN to be set aside each year", first)
    assert "These figures are a model's estimates" in first

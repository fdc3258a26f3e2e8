import io
import re

import openpyxl
import pandas as pd
import pypdf
from playwright.sync_api import expect

from benchmarks.serving import go_to, settle
from tests.browser.steps import TIMBILA, downloaded, type_into, verdict


def test_a_link_and_a_file_give_the_same_case_in_a_fresh_browser(browser, page, url, tmp_path):
    page.goto(f"{url}assumptions{TIMBILA}")
    type_into(page, "Discount rate (%)", "12.3")
    go_to(page, "Overview")
    answer = verdict(page).inner_text()
    saved = downloaded(page, "Save project", tmp_path)
    page.get_by_role("button", name="Copy link").click()
    link = page.get_by_role("dialog").locator("code").inner_text()
    for way in ("link", "file"):
        with browser.new_context() as context:
            other = context.new_page()
            other.goto(link if way == "link" else url)
            if way == "file":
                expect(verdict(other)).not_to_have_text(answer)
                other.get_by_text("Open a project").click()
                other.get_by_test_id("stSidebar").locator("input[type=file]").set_input_files(saved)
            expect(verdict(other)).to_have_text(answer)
            settle(other)
            assert downloaded(other, "Save project", tmp_path / way).read_bytes() == saved.read_bytes()


def test_the_report_prints_with_its_summary_on_one_page(page, url, tmp_path):
    page.goto(f"{url}funding{TIMBILA}")
    expect(verdict(page)).to_contain_text("The whole project costs")
    answer = " ".join(verdict(page).inner_text().split())
    go_to(page, "Report and cases")
    page.get_by_text("The applicant: your organisation").click()
    type_into(page, "Applicant", "Taita Light")
    expect(page.get_by_role("img", name="Page 1 of the PDF")).to_be_visible()
    first_page = pypdf.PdfReader(downloaded(page, "Download the PDF", tmp_path)).pages[0].extract_text()
    assert "Taita Light asks for a grant of" in first_page
    assert (
        "Cash flow"
        in openpyxl.load_workbook(downloaded(page, "Download the workbook", tmp_path), read_only=True).sheetnames
    )
    page.set_content(downloaded(page, "Download the report", tmp_path).read_text(encoding="utf-8"))
    assert answer in page.inner_text("body")
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    pages = pypdf.PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True))).pages
    assert page.evaluate("[...document.fonts].map(font => font.status)") == ["loaded", "loaded"]  # its own
    assert round(pages[0].mediabox.width) in (594, 595, 596)
    assert "the source of every input" in " ".join(pages[0].extract_text().split())
    assert "Village" in pages[1].extract_text()


def test_the_template_goes_round_and_is_mapped_offline(page, url, tmp_path):
    page.goto(f"{url}portfolio{TIMBILA}")
    template = downloaded(page, re.compile("Template$"), tmp_path)
    page.get_by_test_id("stMain").locator("input[type=file]").set_input_files(template)
    expect(page.get_by_text("made-up villages")).to_have_count(0)
    expect(verdict(page)).to_contain_text("Of 3 sites")
    expect(page.get_by_role("figure", name="Map of the sites").locator("path.point")).to_have_count(3)
    assert pd.read_csv(downloaded(page, "Download every figure", tmp_path))["lcoe_rank"].tolist() == [1, 2, 3]

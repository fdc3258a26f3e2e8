import re

import pandas as pd
from playwright.sync_api import expect

import mgcore
from benchmarks.serving import go_to, settle
from tests.browser.steps import TIMBILA, choose, verdict
from tests.support import year_csv

DATES = pd.date_range("2024-03-01", periods=60).strftime("%Y-%m-%d")


def test_a_good_file_an_ambiguous_one_and_a_bad_one(page, url):
    def upload(name, text):
        box = page.get_by_test_id("stFileUploader").filter(has_text="Demand file").locator("input")
        box.set_input_files({"name": name, "mimeType": "text/csv", "buffer": text.encode()})
        settle(page)

    page.goto(f"{url}site_and_load{TIMBILA}")
    page.get_by_text("A meter log or other file").click()
    upload("good.csv", year_csv(load_kw=2))
    expect(verdict(page)).to_contain_text("needs 48 kWh per day")
    expect(page.get_by_text("1 Jan 2018 to 31 Dec 2018")).to_be_visible()

    upload("unsure.csv", year_csv(value=4000))
    expect(page.get_by_text('"value" has no unit')).to_be_visible()
    expect(page.get_by_test_id("stCode")).to_contain_text("2018-01-01 00:00,4000")
    expect(verdict(page)).to_contain_text("needs 48 kWh per day")
    page.get_by_text("W", exact=True).click()
    page.get_by_role("button", name="Read the file").click()
    expect(verdict(page)).to_contain_text("needs 96 kWh per day")

    upload("bad.csv", year_csv(load_kw=2).replace("03:00,2", "03:00,two", 1))
    expect(page.get_by_text('Line 5: "load_kw" is "two"')).to_be_visible()
    expect(verdict(page)).to_contain_text("needs 96 kWh per day")


def test_a_surveys_table_is_edited_in_place(page, url):
    page.goto(f"{url}site_and_load{TIMBILA}")
    page.get_by_text("An appliance survey").click()
    page.get_by_role("button", name="Add these homes").click()
    expect(page.get_by_text("adds up to 20.2 kWh")).to_be_visible()
    settle(page)
    page.locator("[data-testid=stDataFrame] .dvn-scroller").first.click(position={"x": 90, "y": 50})
    for key in ("ArrowRight", "Enter"):
        page.wait_for_timeout(300)
        page.keyboard.press(key)
    page.locator("#portal input").fill("200")
    page.wait_for_timeout(300)
    page.keyboard.press("Enter")
    expect(page.get_by_text("adds up to 28.2 kWh")).to_be_visible()  # 100 more homes, with 80 Wh of lamps each


def test_a_file_that_nothing_recognises_is_mapped_and_sized_on(page, url):
    rows = "".join(f"{day};{hour};{228 + hour % 4};{500 + 1500 * (hour > 17)}\n" for day in DATES for hour in range(24))
    page.goto(f"{url}site_and_load{TIMBILA}")
    page.get_by_text("A meter log or other file").click()
    box = page.get_by_test_id("stFileUploader").filter(has_text="Demand file").locator("input")
    box.set_input_files({"name": "logger.csv", "mimeType": "text/csv", "buffer": f"siku;saa;k7;k9\n{rows}".encode()})
    settle(page)
    expect(page.get_by_text("project is unchanged")).to_be_visible()
    page.get_by_text("Say what each column is").click()
    for column, role in {"Column 2, saa": "Hour", "Column 4, k9": "Demand, in Wh"}.items():
        choose(page.get_by_role("combobox", name=column), role)
    page.get_by_role("button", name="Read it this way").click()
    expect(verdict(page)).to_contain_text("needs 21 kWh per day")  # 18 hours of 0.5 kW and 6 of 2
    go_to(page, "Sizing")
    timbilas_kw = mgcore.size(mgcore.load_project("timbila")).design.pv_kw
    assert 1 < float(re.search(r"([\d.]+)\skW of (?:solar|PV)", verdict(page).inner_text())[1]) < timbilas_kw / 3

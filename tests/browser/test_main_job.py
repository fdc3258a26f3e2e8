import re

import pandas as pd
from playwright.sync_api import expect
from pytest import approx

import mgcore
from benchmarks.serving import dashboard, go_to, settle
from tests.browser.steps import TIMBILA, downloaded, metric, type_into, upload_the_measured_case, verdict
from tests.support import shared


def test_from_a_cold_deep_link_to_a_design_on_measured_data(page, tmp_path):
    with dashboard() as (url, _):
        page.goto(f"{url}sizing{TIMBILA}")
        expect(verdict(page)).to_contain_text("Build")
        expect(page.get_by_role("heading", level=1)).to_have_text("Sizing")

        go_to(page, "Overview")
        battery = metric(page, "Battery").locator(".value")
        before = battery.inner_text()
        page.get_by_role("slider", name="Battery price").press("End")
        expect(battery).not_to_have_text(before)
        assert float(battery.inner_text().split()[0]) < float(before.split()[0])
        expect(metric(page, "Battery").locator(".change")).to_contain_text("−")
        page.get_by_role("button", name="Reset", exact=True).click()
        expect(battery).to_have_text(before)

        go_to(page, "Site and load")
        for tab, name in (("Demand", "timbila_load.csv"), ("Weather", "timbila_weather_2018.csv")):
            page.get_by_role("tab", name=tab).click()
            panel = page.get_by_role("tabpanel", name=tab)
            panel.get_by_text(re.compile("^A (meter log|file or download)")).first.click()
            panel.locator("input[type=file]").set_input_files(shared(f"data/{name}"))
            expect(panel).to_contain_text(f"In use: {name}")
        expect(verdict(page)).to_contain_text(re.compile(r"The peak is 15\skW"))

        go_to(page, "Sizing")
        saved = mgcore.load_project(downloaded(page, "Save project", tmp_path))
        best = mgcore.size(saved)
        assert best.notes == ()
        assert best.lcoe == approx(0.1976, rel=0.05)  # the measured case, but with tilted panels
        expect(verdict(page)).to_contain_text(f"{best.lcoe:.3f} USD/kWh")
        expect(page.get_by_text("synthetic")).to_have_count(0)
        expect(page.get_by_text("Notes on the data")).to_have_count(0)
        hours = pd.read_csv(downloaded(page, "Download the year", tmp_path))
        assert hours["load_kw"].sum() == approx(74_085.5)


def test_the_measured_case_opens_with_its_files(page, url, measured_path):
    page.goto(url)
    page.get_by_text("Open a project").click()
    upload_the_measured_case(page, measured_path)
    expect(page.get_by_test_id("stMain")).to_contain_text(re.compile(r"Your design has 51\skW"))
    page.get_by_role("button", name="Show the best design instead").click()
    settle(page)
    go_to(page, "Sizing")
    expect(verdict(page)).to_contain_text(re.compile(r"72\.2\skW of solar PV, a battery of 212\skWh.*0\.198 USD"))


def test_monthly_means_are_edited_in_their_table(page, url, tmp_path):
    page.goto(f"{url}site_and_load{TIMBILA}")
    page.get_by_role("tab", name="Weather").click()
    settle(page)
    grid = page.get_by_role("tabpanel", name="Weather").get_by_test_id("stDataFrame")
    for value in ("99", "4.5"):
        grid.dblclick(position={"x": 150, "y": 50})
        page.locator("#portal input").fill(value)
        page.keyboard.press("Enter")
        settle(page)
        expect(page.get_by_text("each from 0 to 12")).to_have_count(1 if value == "99" else 0)
    saved = mgcore.load_project(downloaded(page, "Save project", tmp_path))
    assert saved.weather.monthly_ghi_kwh_m2_day[:2] == (4.5, 5.87)


def test_typed_wind_speeds_are_asked_for_their_height(page, url, tmp_path):
    page.goto(f"{url}site_and_load{TIMBILA}")
    page.get_by_role("tab", name="Weather").click()
    settle(page)
    grid = page.get_by_role("tabpanel", name="Weather").get_by_test_id("stDataFrame")
    grid.dblclick(position={"x": grid.bounding_box()["width"] - 40, "y": 50})
    page.locator("#portal input").fill("5.5")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="They were measured at 10 m").click()
    expect(page.get_by_text("At what height")).to_have_count(0)
    saved = mgcore.load_project(downloaded(page, "Save project", tmp_path)).weather
    assert (saved.monthly_wind_m_s[0], saved.wind_height_m) == (5.5, 10)


def test_typed_text_stays_text(page, url):
    name = "**A** <b>b</b> $x$ :red[c] :smile: [d](e) www.f.example g@h.example"
    page.goto(f"{url}site_and_load{TIMBILA}")
    page.get_by_role("tab", name="Location").click()
    type_into(page, "Project name", name)
    go_to(page, "Prices and equipment")
    page.get_by_text("Correct the exchange rate").click()
    type_into(page, "Currency", "<i>$*k*$")
    go_to(page, "Overview")
    heading = page.get_by_role("heading", level=1)
    assert heading.inner_text().replace("\u2060", "").strip() == name
    assert heading.locator("a, b, strong, .katex").count() == 0
    expect(verdict(page)).to_contain_text("<i>$*k*$/kWh")
    expect(page.locator(".xtitle").first).to_have_text("Present value (<i>$*k*$)")

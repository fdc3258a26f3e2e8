"""Ten files of weather, from the upload box through a reload to the tabs on bad years and breakdowns."""

from playwright.sync_api import expect

import mgcore
from benchmarks.serving import go_to, settle
from tests.browser.steps import downloaded, metric
from tests.studies.test_weather_years import made_up_year


def test_ten_files_outlast_a_reload_and_a_remedy_is_adopted(page, url, tmp_path):
    files = [tmp_path / f"{year}.csv" for year in range(2011, 2021)]
    for file in files:
        file.write_bytes(made_up_year(int(file.stem), 30 * (int(file.stem) - 1990)))
    page.goto(url)
    go_to(page, "Site and load")
    page.get_by_role("tab", name="Weather").click()
    page.get_by_text("A file or download").click()
    page.get_by_text("I have several files, one for each year").click()
    page.get_by_test_id("stMain").locator("input[type=file][multiple]").set_input_files(files)
    expect(page.get_by_text("10 whole years, from 2011 to 2020")).to_be_visible()
    settle(page)
    page.reload()
    go_to(page, "Sizing")
    page.get_by_role("tab", name="Bad years").click()
    expect(page.get_by_text("each of the 10 years of weather")).to_be_visible()
    page.get_by_role("tab", name="Breakdowns").click()
    expect(metric(page, "Expected uptime")).to_be_visible()
    remedy = page.get_by_text("Two battery inverters of")
    expect(remedy.first).to_be_visible()
    page.locator("[class*=st-key-remedy-two_converters] button").click()
    expect(remedy).to_have_count(0)
    saved = mgcore.load_project(downloaded(page, "Save project", tmp_path))
    assert (saved.reliability.converter_units, len(saved.weather.series.other_years)) == (2, 9)

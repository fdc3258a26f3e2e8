import pandas as pd
from playwright.sync_api import expect
from shapely import LineString

from benchmarks.serving import go_to, settle
from tests.browser.steps import choose, downloaded, verdict
from tests.layout.maps import geojson, kml, pins
from tests.support import shared


def costs_in(page, table, items, folder):
    title = page.get_by_test_id("stHorizontalBlock").filter(has=page.get_by_text(table, exact=True)).last
    rows = pd.read_csv(downloaded(title, "CSV", folder), index_col=0)
    return rows.loc[items].filter(like="USD").iloc[:, 0].sum()


def cost_shown(page, folder):
    """The table's exact total, which the verdict rounds."""
    cost = costs_in(page, "Quantities", ["Total"], folder)
    expect(verdict(page)).to_contain_text(f"for {float(f'{cost:.3g}'):,.0f} USD")
    return cost


def test_buildings_are_uploaded_and_edited_and_their_cost_reaches_funding(page, url, tmp_path):
    page.goto(f"{url}layout")
    expect(verdict(page)).to_contain_text("synthetic buildings")
    page.get_by_text("Your own buildings").click()
    box = page.get_by_test_id("stFileUploader").filter(has_text="File of buildings").locator("input")
    box.set_input_files(shared("data/villages/banaka_nigeria.geojson"))
    page.get_by_role("button", name="Move the project to the buildings").click()
    page.get_by_role("button", name="Lay out the village").click()
    expect(verdict(page)).to_contain_text("435 buildings")
    settle(page)
    before = cost_shown(page, tmp_path)
    answer = verdict(page).inner_text()

    served = page.locator(".scatterlayer .trace").filter(has=page.locator(".point:nth-child(300)")).last
    (building := served.locator(".point").first).scroll_into_view_if_needed()
    building.hover(force=True)
    expect(page.locator(".hovertext")).to_be_visible()
    building.click(force=True)
    expect(page.get_by_text("Mark the 1 selected")).to_be_visible()
    page.get_by_role("button", name="Mill", exact=True).click()
    expect(verdict(page)).not_to_have_text(answer)
    page.get_by_role("button", name="Set the customers from the buildings").click()
    settle(page)
    assert (after := cost_shown(page, tmp_path)) > before  # a mill needs four wires

    go_to(page, "Funding")
    page.get_by_text("Notes on the data").click()
    expect(page.get_by_text("connections and losses come from the village layout")).to_be_visible()
    page.get_by_role("tab", name="Budget").click()
    assert abs(costs_in(page, "Uses of funds", ["Poles and wires", "Meters"], tmp_path) - after) <= 1.5


def give(page, label, name, data):
    box = page.get_by_test_id("stFileUploader").filter(has_text=label).locator("input")
    box.set_input_files({"name": name, "mimeType": "application/octet-stream", "buffer": data})
    expect(verdict(page)).to_contain_text("Check that the map was read correctly")
    settle(page)


def test_a_map_is_checked_and_corrected_before_it_is_laid_out_along_its_roads(page, url):
    page.goto(f"{url}layout")
    page.get_by_text("Your own buildings").click()
    folders = {"Houses": pins("12345678"), "Poles": pins("123", 30), "Waypoints": pins("12", 60)}
    give(page, "File of buildings", "survey.kml", kml(folders))
    expect(verdict(page)).to_contain_text("Customers: 8.")
    expect(page.get_by_role("button", name="Lay out the village")).to_have_count(0)
    choose(page.get_by_test_id("stSelectbox").filter(has_text="Waypoints").get_by_role("combobox"), "Shop")
    settle(page)
    page.get_by_role("button", name="Move the project to the buildings").click()
    page.get_by_role("button", name="Lay out the village").click()
    expect(verdict(page)).to_contain_text("10 buildings")
    page.get_by_text("Your own buildings").click()
    give(page, "File of roads", "sketch.geojson", geojson([(LineString([(0, 20), (200, 20)]), {})]))
    page.get_by_role("button", name="Lay out the village").click()
    expect(page.get_by_text("of the line runs along a road")).to_contain_text("the cost of straight lines")

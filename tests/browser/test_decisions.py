import re

from playwright.sync_api import expect

import mgcore
from benchmarks.serving import dashboard, go_to, settle
from mgcore.project.pareto import AIMS
from tests.browser.steps import TIMBILA, downloaded, metric, type_into, verdict, wait_for_progress
from tests.support import zambia


def test_a_large_front_shows_its_progress(page, url):
    """This front takes seconds. An example's front can be ready before the browser has drawn the bar."""
    project = zambia({"pareto.objectives": list(AIMS), "pareto.points": 1000})
    page.goto(f"{url}pareto?p={mgcore.to_link(project)}")
    wait_for_progress(page)
    expect(page.locator(".st-key-offer-pareto")).to_be_visible()
    expect(page.get_by_test_id("stProgress")).to_have_count(0)


def test_a_point_picked_on_the_front_is_found_on_the_overview(page, url):
    page.goto(f"{url}pareto{TIMBILA}")
    offer = page.locator(".st-key-offer-pareto")
    expect(offer).to_contain_text("The best compromise is")
    settle(page)
    knee = offer.locator("strong").inner_text()

    dot = page.locator(".scatterlayer .trace").first.locator("path.point").nth(40).bounding_box()
    page.mouse.move(dot["x"] + dot["width"] / 2, dot["y"] + dot["height"] / 2, steps=3)
    expect(page.locator(".hoverlayer .hovertext")).to_be_visible()  # Plotly selects what is hovered
    page.mouse.down()
    page.mouse.up()
    expect(offer.locator("strong")).not_to_have_text(knee)
    picked = offer.locator("strong").inner_text()
    cost = re.search(r"generation\s([\d.]+)", offer.inner_text())[1]
    offer.get_by_role("button", name="Use this design").click()
    expect(offer).to_contain_text("This is now the project's design")

    go_to(page, "Overview")
    expect(page.get_by_test_id("stMain")).to_contain_text(f"Your design has {picked}.")
    go_to(page, "Sizing")
    expect(metric(page, "Cost of generation (USD/kWh)")).to_contain_text(cost)


def test_a_schedule_follows_its_rules_and_prints(page, url, tmp_path):
    page.goto(f"{url}dispatch{TIMBILA}")
    expect(verdict(page)).to_contain_text("runs the generator")
    assert "the generator at" in downloaded(page, "A sheet to print", tmp_path).read_text(encoding="utf-8")
    page.get_by_text("Rules for the day").click()
    type_into(page, "End of the quiet hours (o'clock)", "24")
    expect(verdict(page)).to_contain_text("leaves the generator off")
    expect(page.get_by_text("The schedule that comes closest")).to_be_visible()


def test_the_first_click_after_a_cold_deep_link_counts(page):
    with dashboard() as (cold, _):
        page.goto(f"{cold}dispatch{TIMBILA}")
        page.get_by_role("tab", name="A bad day").click(timeout=60_000)
        settle(page)
        page.get_by_role("button", name="Run the stress cases").click()
        expect(page.get_by_text("The hardest case is")).to_be_visible()

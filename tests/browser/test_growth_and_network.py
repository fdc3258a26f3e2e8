import re

from playwright.sync_api import expect

import mgcore
from benchmarks.serving import settle
from tests.browser.steps import TIMBILA, type_into, verdict, wait_for_progress


def test_a_growth_plan_can_be_stopped_and_run(page, url, timbila):
    long_plan = mgcore.with_values(timbila, {"plan.effort": 5})  # it must not end before the click
    page.goto(f"{url}growth?p={mgcore.to_link(long_plan)}")
    wait_for_progress(page)
    page.get_by_role("button", name="Stop").last.click()
    expect(page.get_by_role("button", name="Make the plan")).to_be_visible()
    expect(verdict(page)).to_have_count(0)
    page.get_by_text("Growth scenarios, upgrade years").click()
    page.get_by_role("tab", name="Search settings").click()
    type_into(page, "Search effort (times)", "0.1")
    page.get_by_role("button", name="Make the plan").click()
    expect(verdict(page)).to_contain_text("becomes too small too soon")


def test_generators_are_chosen_with_progress_shown(page, url):
    page.goto(f"{url}gensets{TIMBILA}")
    expect(verdict(page)).to_contain_text(re.compile(r"the lifetime cost \(NPC\) .* would fall by"))
    page.get_by_role("tab", name="eight configurations").click()
    wait_for_progress(page)
    expect(page.get_by_role("figure", name="Cost per kWh")).to_contain_text("With PV and a repurposed")


def test_the_map_says_what_rules_each_cell_out(page, url):
    page.goto(f"{url}network{TIMBILA}")
    page.get_by_text("Open a project").click()
    page.get_by_role("button", name="three villages").click()
    expect(verdict(page)).to_contain_text("It is best to link Centre, East and West")
    settle(page)
    page.get_by_role("tab", name="Distance and cable size").click()
    cells = page.get_by_role("figure", name="Saving from linking all the villages")
    expect(cells).to_contain_text("cost")
    limited = cells.get_by_text("voltage", exact=True).count()
    page.get_by_text("Apply the voltage limit").click()
    expect(cells.get_by_text("voltage", exact=True)).not_to_have_count(limited)

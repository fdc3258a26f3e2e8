from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import mgcore
from benchmarks.serving import go_to, settle
from mgcore.ui.frame import PAGES
from tests.browser.steps import verdict
from tests.support import quick, zambia

# In Streamlit's own menu and file box.
NOT_OURS = {"list", "listitem", "presentation-role-conflict"}


def test_axe_finds_nothing_of_ours_on_any_page(page, url):
    page.goto(f"{url}?p={mgcore.to_link(quick(zambia({'layout.make_up_buildings': True})))}")
    expect(verdict(page)).to_be_visible()
    for title in PAGES.values():
        go_to(page, title)
        expect(page).to_have_title(f"{title} · mgcore")
        page.wait_for_timeout(1500)  # what fades in has too little contrast until it has
        settle(page)
        found = {each["id"]: each["nodes"][0]["html"] for each in Axe().run(page).response["violations"]}
        assert {rule: where for rule, where in found.items() if rule not in NOT_OURS} == {}, title

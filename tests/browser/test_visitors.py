"""Strangers share one server."""

import re
import sys
from contextlib import ExitStack

from playwright.sync_api import expect

import mgcore
from benchmarks.serving import dashboard, settle
from mgcore.reports.funding import headline
from tests.browser.steps import downloaded, verdict

RUNNING = re.compile("Sizing for the demand of year|Planning")


def test_ten_visitors_each_get_their_own_answer_while_plans_take_turns(browser, timbila, tmp_path, monkeypatch):
    monkeypatch.setenv("MGCORE_HEAVY_STUDIES", "1")
    projects = [
        mgcore.with_values(timbila, {"name": f"Village {letter}", "load.scale": 1 + at / 4, "plan.effort": 5})
        for at, letter in enumerate("ABCDEFGHIJ")
    ]
    with dashboard() as (url, _), ExitStack() as contexts:
        pages = [contexts.enter_context(browser.new_context()).new_page() for _ in projects]
        for page, project in zip(pages, projects, strict=True):
            page.set_default_timeout(120_000)
            page.goto(f"{url}?p={mgcore.to_link(project)}", wait_until="commit")
        for page, project in zip(pages, projects, strict=True):
            alone = headline(project, mgcore.funding(project))
            expect(verdict(page)).to_have_text(alone, timeout=180_000)
            assert [each.name for each in projects if each.name in page.content()] == [project.name]

        first, second, third = pages[:3]
        for page, doing in ((first, RUNNING), (second, "Waiting, with 1 study ahead of yours")):
            page.get_by_test_id("stSidebarNav").get_by_text("Growth plan").click()
            expect(page.get_by_test_id("stProgress")).to_contain_text(doing)

        third.get_by_role("slider", name="Battery price").press("End")
        dearer = mgcore.with_values(projects[2], {"battery.cost_per_kwh": 900})
        expect(verdict(third)).to_have_text(headline(dearer, mgcore.funding(dearer)))
        assert mgcore.load_project(downloaded(third, "Save project", tmp_path)).battery.cost_per_kwh == 900
        expect(second.get_by_test_id("stProgress")).to_contain_text("Waiting")  # so the first plan is still running

        first.get_by_test_id("stSidebarNav").get_by_text("Overview").click()
        expect(second.get_by_test_id("stProgress")).to_contain_text(RUNNING)
        expect(verdict(first)).to_have_text(headline(projects[0], mgcore.funding(projects[0])))

        first.get_by_test_id("stSidebarNav").get_by_text("Growth plan").click()
        expect(first.get_by_test_id("stProgress")).to_contain_text("Waiting")
        second.close()
        expect(first.get_by_test_id("stProgress")).to_contain_text(RUNNING)


def test_a_page_that_fails_apologises_and_offers_the_project(browser, timbila):
    broken = "import mgcore.ui.widgets.forms as f, streamlit.web.cli as c, sys; f.ticks = None; c.main(sys.argv[2:])"
    with (
        dashboard([sys.executable, "-c", broken, "streamlit", "run", "app.py"]) as (url, _),
        browser.new_context() as context,
    ):
        page = context.new_page()
        page.goto(f"{url}pareto?p={mgcore.to_link(timbila)}")
        main = page.get_by_test_id("stMain")
        expect(main).to_contain_text("Sorry, something went wrong")
        assert not re.search(r"Traceback|\.py|NoneType", page.inner_text("body"))
        with page.expect_download() as saved:
            main.get_by_role("button", name="Save project").click()
        assert mgcore.load_project(saved.value.path()).site == timbila.site


def test_a_slider_that_moves_on_ends_with_the_answer_for_where_it_stopped(page, url):
    page.goto(url)
    demand = page.get_by_role("slider", name="Demand")
    expect(page.get_by_text("Sunlight: a rough estimate")).to_be_visible()
    for _ in range(6):  # each needs a new search, and the next comes before that is done
        demand.press("PageUp")
        page.wait_for_timeout(260)
    settle(page)
    scale = float(demand.get_attribute("aria-valuenow") or demand.input_value()) / 100
    project = mgcore.with_values(mgcore.load_project("village"), {"load.scale": scale})
    assert scale > 1
    expect(verdict(page)).to_have_text(headline(project, mgcore.funding(project)))

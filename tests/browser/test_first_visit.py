"""What a newcomer's browser has to fetch."""

import re
import sys

from playwright.sync_api import expect

from benchmarks.serving import dashboard, settle, wait_for_a_chart
from benchmarks.start import first_visit_mb
from tests.browser.steps import verdict


def test_a_first_visit_fetches_at_most_3_mb(page, url):
    assert 1 < first_visit_mb(page, url) <= 3


def test_a_page_with_no_chart_loads_no_chart_library(page, url):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(f"{url}new_village")
    expect(page.get_by_label("Homes", exact=True)).to_be_visible()
    settle(page)
    assert any("static/js" in address for address in asked)
    assert [address for address in asked if re.search("Plotly|Vega|DeckGl", address)] == []


def test_the_app_runs_without_our_server_as_on_community_cloud(page):
    with dashboard((sys.executable, "-B", "-m", "streamlit", "run", "app.py")) as (url, _):
        page.goto(url)
        wait_for_a_chart(page)
        expect(verdict(page)).to_contain_text("grant")

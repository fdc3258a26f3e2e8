"""Old computers and remote desktops have no WebGL."""

import io

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

import mgcore
from benchmarks.serving import launch, settle
from mgcore.project.pareto import AIMS

NOTE = "This chart needs WebGL"


@pytest.fixture
def browser(browser, request):
    with launch(browser.browser_type, request.param) as launched:
        yield launched


def open_front(page, url, timbila):
    project = mgcore.with_values(timbila, {"pareto.objectives": list(AIMS)[:3], "pareto.points": 40})
    page.goto(f"{url}pareto?p={mgcore.to_link(project)}")
    expect(page.locator(".st-key-offer-pareto")).to_be_visible()
    settle(page)


def tab(page, name):
    page.get_by_role("tab", name=name).click()
    settle(page)
    return page.get_by_role("tabpanel", name=name)


@pytest.mark.parametrize("browser", ["--disable-3d-apis"], indirect=True)
def test_every_pair_of_objectives_is_drawn_and_the_other_views_explain_themselves(page, url, timbila):
    open_front(page, url, timbila)
    assert page.evaluate("document.createElement('canvas').getContext('webgl')") is None
    pairs = tab(page, "Every pair of objectives").locator(".cartesianlayer .scatterlayer")
    expect(pairs).to_have_count(3)
    for pair in pairs.all():
        pixels = np.asarray(Image.open(io.BytesIO(pair.screenshot())).convert("RGB"))
        assert (np.ptp(pixels, axis=2) > 50).sum() > 100  # only the dots have a colour
    for view in ("Parallel coordinates", "Sizes in 3D"):
        expect(tab(page, view).get_by_text(NOTE)).to_be_visible()


@pytest.mark.parametrize("browser", ["--enable-unsafe-swiftshader"], indirect=True)
def test_a_browser_with_webgl_is_not_told_that_it_has_none(page, url, timbila):
    open_front(page, url, timbila)
    for view in ("Parallel coordinates", "Sizes in 3D"):
        expect((panel := tab(page, view)).locator("canvas").first).to_be_visible()
        expect(panel.get_by_text(NOTE)).to_be_hidden()

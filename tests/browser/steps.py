"""What a visitor does and sees, for the browser tests."""

import mgcore
from benchmarks.serving import settle
from tests.support import shared

TIMBILA = f"?p={mgcore.to_link(mgcore.load_project('timbila'))}"  # after a page's address
_AT_REST = "() => [...document.querySelectorAll('details')].every(section => !section.getAnimations().length)"


def verdict(page):
    return page.locator("[class*=st-key-verdict]").first


def metric(page, label):
    return page.locator(".card").filter(has=page.get_by_text(label, exact=True))


def type_into(page, label, value):
    box = page.get_by_label(label, exact=True).locator("visible=true")
    box.fill(value)
    box.press("Enter")
    settle(page)


def choose(box, option):
    """Any scrolling closes an open list, and a section scrolls while it unfolds. So the page must rest first."""
    page = box.page
    page.wait_for_function(_AT_REST)
    box.scroll_into_view_if_needed()
    settle(page)
    box.click()
    page.keyboard.type(option)  # a long list draws only the options in view
    page.get_by_role("option", name=option, exact=True).click()


def wait_for_progress(page):
    """It looks at every frame. A locator may look only once a second, and miss a short study."""
    page.wait_for_function("() => document.querySelector('[data-testid=stProgress]')?.checkVisibility()")


def upload_the_measured_case(page, measured_path):
    files = [measured_path, shared("data/timbila_load.csv"), shared("data/timbila_weather_2018.csv")]
    page.get_by_test_id("stSidebar").locator("input[type=file]").set_input_files(files)


def downloaded(page, label, folder):
    """`page` may also be a part of one."""
    with getattr(page, "page", page).expect_download() as waiting:
        page.get_by_role("button", name=label).click()
    path = folder / waiting.value.suggested_filename
    waiting.value.save_as(path)
    return path

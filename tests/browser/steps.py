"""What a visitor does and sees, for the browser tests."""

import mgcore
from benchmarks.serving import settle

TIMBILA = f"?p={mgcore.to_link(mgcore.load_project('timbila'))}"  # after a page's address


def verdict(page):
    return page.locator("[class*=st-key-verdict]").first


def metric(page, label):
    return page.locator(".card").filter(has=page.get_by_text(label, exact=True))


def type_into(page, label, value):
    box = page.get_by_label(label, exact=True).locator("visible=true")
    box.fill(value)
    box.press("Enter")
    settle(page)


def downloaded(page, label, folder):
    """`page` may also be a part of one."""
    with getattr(page, "page", page).expect_download() as waiting:
        page.get_by_role("button", name=label).click()
    path = folder / waiting.value.suggested_filename
    waiting.value.save_as(path)
    return path

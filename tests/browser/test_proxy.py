"""The manual's nginx settings, on loopback and under a sub-path."""

import re
import shutil
import subprocess

import pytest
from playwright.sync_api import expect

from benchmarks.serving import dashboard, free_port, go_to, wait_until_healthy
from tests.browser.steps import downloaded, verdict
from tests.support import ROOT, unavailable, year_csv


@pytest.fixture
def proxied(tmp_path):
    if not (nginx := shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")):
        unavailable("nginx")
    location = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/hosting.md").read_text("utf-8"), re.DOTALL)[1]
    with dashboard(path="mgcore") as (inner, _):
        port, location = free_port(), location.replace("http://127.0.0.1:8501", inner.removesuffix("/mgcore/"))
        spools = "".join(f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
        (tmp_path / "nginx.conf").write_text(
            "daemon off; master_process off; pid nginx.pid; error_log stderr; events {}"
            f"http {{ access_log off; {spools} server {{ listen 127.0.0.1:{port}; {location} }} }}"
        )
        with subprocess.Popen([nginx, "-e", "stderr", "-p", tmp_path, "-c", "nginx.conf"]) as proxy:
            try:
                wait_until_healthy(url := f"http://127.0.0.1:{port}/mgcore/", proxy)
                yield url
            finally:
                proxy.terminate()


def test_pages_links_uploads_and_downloads_pass_the_proxy(proxied, page, tmp_path):
    with page.expect_response(re.compile(r"PlotlyChart.*\.js$"), timeout=120_000) as script:
        page.goto(f"{proxied}sizing")
    assert script.value.headers["content-encoding"] == "gzip"
    expect(verdict(page)).to_contain_text("Build")
    go_to(page, "Overview")
    answer = verdict(page).inner_text()
    page.get_by_role("slider", name="Battery price").press("End")
    expect(verdict(page)).not_to_have_text(answer)
    answer = verdict(page).inner_text()
    page.get_by_role("button", name="Copy link").click()
    link = page.get_by_role("dialog").locator("code").inner_text()
    assert re.match(rf"{proxied}?\?p=", link)
    page.goto(link)
    expect(verdict(page)).to_have_text(answer)

    go_to(page, "Site and load")
    page.get_by_text("A meter log or other file").click()
    log = year_csv(load_kw=2, remark="x" * 200).encode()  # over nginx's usual limit of 1 MB
    box = page.get_by_role("tabpanel", name="Demand").locator("input[type=file]")
    box.set_input_files({"name": "meter.csv", "mimeType": "text/csv", "buffer": log})
    expect(verdict(page)).to_contain_text(re.compile(r"needs 48\skWh per day"))
    assert "meter.csv" in downloaded(page, "Save project", tmp_path).read_text("utf-8")

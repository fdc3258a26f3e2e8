"""What our own server adds to Streamlit's."""

import asyncio
import gzip
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from pathlib import Path

import pytest
import requests
import streamlit as st
from starlette.responses import Response

from benchmarks.serving import dashboard
from mgcore.ui.server import compression, warm_up
from tests.support import ROOT

STATIC = Path(st.__file__).parent / "static"
SCRIPT = next(STATIC.glob("static/js/Slider.*.js"))
ADDRESS = SCRIPT.relative_to(STATIC).as_posix()


@pytest.mark.parametrize(
    ("header", "accepted"),
    [
        ("gzip, deflate", True),
        ("br;q=1.0, GZIP ; q=0.5", True),
        ("*", True),
        ("", False),
        ("identity", False),
        ("br, zstd", False),
        ("gzip;q=0, *", False),
        ("gzip; q=0.000", False),
    ],
)
def test_a_browser_gets_gzip_only_if_it_accepts_it(header, accepted):
    assert compression.accepts_gzip(header) is accepted


def test_a_room_that_asks_at_once_has_a_script_compressed_once_and_off_the_event_loop(monkeypatch):
    workers, bodies, compress = [], [], compression._compressed
    monkeypatch.setattr(
        compression, "_compressed", lambda file: workers.append(threading.get_ident()) or compress(file)
    )
    server = compression.CompressedScripts(lambda *call: Response()(*call))
    scope = {"type": "http", "method": "GET", "path": f"/{ADDRESS}", "headers": [(b"accept-encoding", b"gzip")]}

    async def send(message):
        bodies.extend([message["body"]] if "body" in message else [])

    async def room():
        await asyncio.gather(*(server(scope, None, send) for _ in range(20)))

    with ThreadPoolExecutor(1) as loop:  # Playwright may have a loop running in this thread
        loop_thread = loop.submit(threading.get_ident).result()
        loop.submit(asyncio.run, room()).result()
    assert len(workers) == 1
    assert workers != [loop_thread]
    assert [gzip.decompress(body) for body in bodies] == [SCRIPT.read_bytes()] * 20


def test_visitors_get_in_though_the_warm_up_fails(monkeypatch, caplog):
    monkeypatch.setattr(warm_up, "_FIRST_PAGE", ("mgcore.not_there",))
    monkeypatch.setattr(warm_up, "first_imports", nullcontext)
    monkeypatch.setattr(warm_up, "_imported", threading.Event())
    warm_up._warm_up()
    assert warm_up._imported.is_set()
    assert "could not be prepared" in caplog.text


@pytest.mark.slow
def test_the_server_starts_without_the_libraries_that_pages_need():
    script = "import sys, server; print(*{'numba', 'pandas', 'pydantic', 'scipy'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-B", "-c", script], cwd=ROOT).strip() == b""


@pytest.mark.slow
@pytest.mark.parametrize("path", ["", "tools/mgcore"])
def test_scripts_are_compressed_and_keep_their_headers(path):
    with dashboard(path=path) as (url, _), requests.Session() as web:
        web.trust_env = False
        plain = web.get(url + ADDRESS, headers={"Accept-Encoding": "identity"})
        packed = web.get(url + ADDRESS, headers={"Accept-Encoding": "gzip"})
        again = web.get(url + ADDRESS, headers={"Accept-Encoding": "gzip", "If-None-Match": packed.headers["etag"]})
        part = web.get(url + ADDRESS, headers={"Accept-Encoding": "gzip", "Range": "bytes=0-9"})
    assert packed.content == plain.content == SCRIPT.read_bytes()
    assert [answer.headers.get("content-encoding") for answer in (plain, packed, part)] == [None, "gzip", None]
    assert int(packed.headers["content-length"]) < len(plain.content) / 2
    assert "immutable" in packed.headers["cache-control"]
    for name in ("cache-control", "content-type", "last-modified", "vary"):
        assert packed.headers[name] == plain.headers[name]
    assert packed.headers["vary"] == "Accept-Encoding"
    assert (again.status_code, again.content) == (304, b"")
    assert (part.status_code, part.content) == (206, plain.content[:10])

"""Send Streamlit's scripts compressed. It sends them as they are, which is nearly four times as many bytes."""

import asyncio
import gzip
import re
from importlib.util import source_hash
from pathlib import Path

import streamlit as st
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from mgcore.cache_folder import keep, recall

_FOLDER = Path(st.__file__).parent / "static"
_REFUSAL = re.compile(r"q=0(\.0*)?")


def accepts_gzip(accept_encoding: str) -> bool:
    """Every browser does. They offer the better codings only over HTTPS."""
    offers = dict(offer.partition(";")[::2] for offer in "".join(accept_encoding.lower().split()).split(","))
    return not _REFUSAL.fullmatch(offers.get("gzip", offers.get("*", "q=0")))


def _compressed(file: Path) -> bytes:
    plain = file.read_bytes()
    name, mark = f"scripts/{file.name}", source_hash(plain)
    if (packed := recall(name, mark)) is None:
        keep(name, mark, packed := gzip.compress(plain, 6, mtime=0))
    return packed


class CompressedScripts:
    """Streamlit still answers each request, with its own checks and headers. Only the body is ours."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        base = st.get_option("server.baseUrlPath").strip("/")
        self._files = {
            f"{base and '/'}{base}/{file.relative_to(_FOLDER).as_posix()}": file
            for file in _FOLDER.glob("static/*/*")
            if file.suffix in (".js", ".css")
        }
        self._bodies: dict[Path, asyncio.Future[bytes]] = {}

    async def _body(self, file: Path) -> bytes:
        """Made once, however many ask at the same moment, and even if the first of them leaves."""
        if file not in self._bodies:
            self._bodies[file] = asyncio.ensure_future(asyncio.to_thread(_compressed, file))
        return await asyncio.shield(self._bodies[file])

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or not (file := self._files.get(scope["path"])):
            return await self._app(scope, receive, send)
        asked, body = Headers(scope=scope), b""
        compress = scope["method"] == "GET" and "range" not in asked and accepts_gzip(asked.get("accept-encoding", ""))

        async def send_ours(message: Message) -> None:
            nonlocal body
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.add_vary_header("Accept-Encoding")
                if compress and "etag" in headers:  # the same content, but not the same bytes
                    headers["etag"] = f"W/{headers['etag']}"
                if compress and message["status"] == 200:
                    body = await self._body(file)
                    headers.update({"content-encoding": "gzip", "content-length": str(len(body))})
                    del headers["accept-ranges"]
            elif body:
                message = {"type": "http.response.body", "body": body}
            await send(message)

        await self._app({**scope, "method": "HEAD"} if compress else scope, receive, send_ours)

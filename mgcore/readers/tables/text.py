"""Bytes to text, however the file was saved."""

import codecs
import gzip
import io
import zlib

from mgcore.errors import InputError
from mgcore.language import msg

MAX_FILE_MB = 500  # the dashboard takes less: .streamlit/config.toml
MAX_FILE_BYTES = MAX_FILE_MB * 2**20
MAX_GZIP_MB = 50  # unpacked: what the dashboard takes, so that packing a file does not lift that limit


def unpacked(data: bytes) -> bytes:
    """What a gzipped file holds. Any other data is returned unchanged."""
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        inside = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_GZIP_MB * 2**20 + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError(msg("This .gz file is damaged or incomplete. Download or copy it again.")) from None
    if len(inside) > MAX_GZIP_MB * 2**20:
        raise InputError(
            msg(
                "This .gz file unpacks to more than the limit of {limit} MB. Unpack it, and keep the part you need.",
                limit=MAX_GZIP_MB,
            )
        )
    return inside


def decode(data: bytes, words_matter: bool = False) -> str:
    """Text with plain line endings, from UTF-8, UTF-16, UTF-32 or a Windows code page.

    Nothing says which code page a file has, so one is accepted only where its letters do not matter.
    """
    if len(data) > MAX_FILE_BYTES:
        raise InputError(msg("The file is larger than the limit of {limit} MB.", limit=MAX_FILE_MB))
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError as error:
        if words_matter:
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(
                msg("Line {line} of the file is not UTF-8 text. Save the file as UTF-8.", line=line)
            ) from None
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError(msg("This is not a text file. Save it as CSV."))
    if not text.strip():
        raise InputError(msg("The file is empty."))
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _encoding(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    head = data[:200]
    if head[1::2].count(0) > len(head) // 3:
        return "utf-16-le"
    if head[::2].count(0) > len(head) // 3:
        return "utf-16-be"
    return "utf-8-sig"

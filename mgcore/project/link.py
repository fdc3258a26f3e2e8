"""A project as text for a URL: a version, a dot, and its TOML, compressed and in base64."""

import base64
import zlib
from functools import cache

from mgcore import words
from mgcore.errors import InputError
from mgcore.project.edit import with_values
from mgcore.project.schema import Project
from mgcore.project.toml_file import SERIES_TABLES, from_toml, require_no_paths, to_short_toml
from mgcore.resources import DATA

MAX_LINK_CHARACTERS = 6000  # servers commonly refuse an address of over 8,000
MAX_UNPACKED_BYTES = 300_000
_VERSION = "1"


@cache
def _dictionary() -> bytes:
    """Text that most projects share, so that a link need not carry it. Links in use depend on every byte of it."""
    return (DATA / f"link_dictionary_{_VERSION}.txt").read_text(encoding="utf-8").encode()


def to_link(project: Project) -> str:
    if uploaded := [name for name in SERIES_TABLES if getattr(project, name).source == "file"]:
        raise InputError(
            f"This project's {words.listing(uploaded)} came from a file, which is too large for a link. "
            "Save the project and send that file instead."
        )
    unused = {f"{name}.series": None for name in SERIES_TABLES if getattr(project, name).series}
    unused |= {"proposal.logo": None} if project.proposal.logo else {}  # it would fill any link
    packer = zlib.compressobj(9, zdict=_dictionary())
    packed = packer.compress(to_short_toml(with_values(project, unused)).encode()) + packer.flush()
    link = f"{_VERSION}.{base64.urlsafe_b64encode(packed).decode().rstrip('=')}"
    if len(link) > MAX_LINK_CHARACTERS:
        raise InputError("This project is too large for a link. Save the project and send that file instead.")
    return link


def from_link(link: str) -> Project:
    if len(link) > MAX_LINK_CHARACTERS:
        raise InputError(f"The link is longer than the limit of {MAX_LINK_CHARACTERS:,} characters.")
    version, _, text = link.partition(".")
    if version.isdecimal() and len(version) < 4 and int(version) > int(_VERSION):
        raise InputError("The link was made by a newer mgcore than this one.")
    unpacker = zlib.decompressobj(zdict=_dictionary())
    try:
        toml = unpacker.decompress(base64.urlsafe_b64decode(text + "=="), MAX_UNPACKED_BYTES).decode()
    except (ValueError, zlib.error):
        toml = ""
    if len(toml.encode()) >= MAX_UNPACKED_BYTES:
        raise InputError("The link unpacks to more than a project can hold.")
    if version != _VERSION or not unpacker.eof or not toml:
        raise InputError("The link is damaged or cut short. Ask for it again, and copy all of it.")
    return require_no_paths(from_toml(toml), "The link")

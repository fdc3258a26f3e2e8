"""A project as text for a URL: a version, a dot, and its TOML, compressed and in base64."""

import base64
import zlib
from functools import cache

from mgcore import words
from mgcore.errors import InputError
from mgcore.language import msg
from mgcore.project.edit import with_values
from mgcore.project.schema import Project
from mgcore.project.toml_file import SERIES_TABLES, from_toml, require_no_paths, to_short_toml
from mgcore.resources import DATA

MAX_LINK_CHARACTERS = 6000  # servers commonly refuse an address of over 8,000
MAX_UNPACKED_BYTES = 300_000
_VERSION = "1"
_DATA_IN = {
    "weather": msg("weather"),
    "load": msg("demand"),
    "current": msg("tidal current"),
    "hydro": msg("river flow"),
    "utility": msg("power cuts"),
}


@cache
def _dictionary() -> bytes:
    """Text that most projects share, so that a link need not carry it. Links in use depend on every byte of it."""
    return (DATA / f"link_dictionary_{_VERSION}.txt").read_text(encoding="utf-8").encode()


def to_link(project: Project) -> str:
    if uploaded := [_DATA_IN[name] for name in SERIES_TABLES if getattr(project, name).source == "file"]:
        raise InputError(
            msg(
                "This project has data from a file ({data}), which is too large for a link. "
                "Save the project and send that file instead.",
                data=words.listing(uploaded),
            )
        )
    unused = {f"{name}.series": None for name in SERIES_TABLES if getattr(project, name).series}
    unused |= {"proposal.logo": None} if project.proposal.logo else {}  # it would fill any link
    packer = zlib.compressobj(9, zdict=_dictionary())
    packed = packer.compress(to_short_toml(with_values(project, unused)).encode()) + packer.flush()
    link = f"{_VERSION}.{base64.urlsafe_b64encode(packed).decode().rstrip('=')}"
    if len(link) > MAX_LINK_CHARACTERS:
        raise InputError(msg("This project is too large for a link. Save the project and send that file instead."))
    return link


def from_link(link: str) -> Project:
    if len(link) > MAX_LINK_CHARACTERS:
        raise InputError(
            msg("The link is longer than the limit of {limit} characters.", limit=words.fixed(MAX_LINK_CHARACTERS))
        )
    version, _, text = link.partition(".")
    if version.isdecimal() and len(version) < 4 and int(version) > int(_VERSION):
        raise InputError(msg("The link was made by a newer version of mgcore than this one."))
    unpacker = zlib.decompressobj(zdict=_dictionary())
    try:
        toml = unpacker.decompress(base64.urlsafe_b64decode(text + "=="), MAX_UNPACKED_BYTES).decode()
    except (ValueError, zlib.error):
        toml = ""
    if len(toml.encode()) >= MAX_UNPACKED_BYTES:
        raise InputError(msg("The link holds more data than a project can hold."))
    if version != _VERSION or not unpacker.eof or not toml:
        raise InputError(msg("The link is damaged or cut short. Ask for it again, and copy all of it."))
    return require_no_paths(from_toml(toml))

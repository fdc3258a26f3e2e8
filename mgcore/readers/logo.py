"""An organisation's logo, checked and made small enough to live in the project file."""

import base64
import io
import warnings
from pathlib import Path

from PIL import Image, ImageOps

from mgcore.errors import InputError
from mgcore.language import msg
from mgcore.project import Project, with_values

MOST_MB = 2
MOST_PIXELS = 25_000_000
_STORED_PX = (480, 200)


def with_logo(project: Project, file: str | Path | bytes) -> Project:
    """From a PNG or JPEG file's path or content."""
    if isinstance(file, bytes):
        return with_values(project, {"proposal.logo": _as_png(file)})
    try:
        with Path(file).open("rb") as opened:
            return with_logo(project, opened.read(MOST_MB * 10**6 + 1))
    except OSError as error:
        raise InputError(msg('The logo "{file}" cannot be read: {reason}.', file=file, reason=error.strerror)) from None


def stored_logo(project: Project) -> str:
    """A PNG in base64, or nothing. It is read again, since a project file may come from anyone."""
    try:
        return _as_png(base64.b64decode(logo, validate=True)) if (logo := project.proposal.logo) else ""
    except (ValueError, InputError):
        raise InputError(
            msg("The logo in this project (proposal.logo) is damaged. Remove it, or add it again.")
        ) from None


def _as_png(content: bytes) -> str:
    if len(content) > MOST_MB * 10**6:
        raise InputError(msg("The logo is over the limit of {size} MB. Save a smaller copy.", size=MOST_MB))
    too_large = InputError(
        msg("The logo has over {millions} million pixels. Save a smaller copy.", millions=MOST_PIXELS // 10**6)
    )
    try:
        with warnings.catch_warnings(action="ignore"):
            opened = Image.open(io.BytesIO(content), formats=["PNG", "JPEG"])
        if opened.width * opened.height > MOST_PIXELS:
            raise too_large
        upright = ImageOps.exif_transpose(opened)
        deep = upright.mode.startswith("I")  # 16 bits of grey, which `convert` would clip to white
        image = (upright.point(lambda grey: grey / 257) if deep else upright).convert("RGBA")
    except Image.DecompressionBombError:
        raise too_large from None
    except InputError:
        raise
    except (OSError, ValueError, SyntaxError):
        raise InputError(msg("The logo is not a PNG or JPEG image, or it is damaged.")) from None
    image.thumbnail(_STORED_PX)
    image.info.clear()
    image.save(png := io.BytesIO(), "PNG", optimize=True)
    return base64.b64encode(png.getvalue()).decode()

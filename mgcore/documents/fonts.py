"""The report carries its own letters, so that its pages break alike on every computer."""

import base64
import io
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

import matplotlib
import typst
from fontTools import subset
from fontTools.ttLib import TTFont, TTLibError

_FILES = [Path(matplotlib.get_data_path()) / f"fonts/ttf/DejaVuSans{weight}.ttf" for weight in ("", "-Bold")]
# Latin with its accents, and the signs that results use. The reader's own fonts draw any other script.
_CHARACTERS = [*range(0x20, 0x180), *range(0x2010, 0x203B), *map(ord, "₂₅€−≤≥")]


@cache
def embedded(bold: bool) -> str:
    """The address of a cut-down DejaVu Sans, which Matplotlib ships and the report's charts use too."""
    options = subset.Options(hinting=False, layout_features=["kern"], name_IDs=["*"], drop_tables=["FFTM", "MATH"])
    with subset.load_font(_FILES[bold], options) as font:
        cutter = subset.Subsetter(options)
        cutter.populate(unicodes=_CHARACTERS)
        cutter.subset(font)
        font.flavor = "woff"
        font.save(content := io.BytesIO())
    return f"data:font/woff;base64,{base64.b64encode(content.getvalue()).decode()}"


@lru_cache(maxsize=8)
def _letters(path: str, index: int = 0) -> frozenset[int]:
    try:
        with TTFont(path, fontNumber=index, lazy=True) as font:
            return frozenset(font.getBestCmap() or ())
    except (OSError, TTLibError):
        return frozenset()


@cache
def _book(with_the_computers: bool) -> typst.Fonts:
    return typst.Fonts(with_the_computers, False, [_FILES[0].parent])


def book_for(characters: set[str]) -> tuple[typst.Fonts, list[str], set[str]]:
    """The fonts to set these characters in, their families in order, and the characters that none of them has."""
    unseen = {letter for letter in characters if unicodedata.category(letter) == "Cf" or "\ufe00" <= letter <= "\ufe0f"}
    lacking, families = set(map(ord, characters - unseen)) - _letters(str(_FILES[0])), ["DejaVu Sans"]
    book = _book(bool(lacking))
    for font in sorted(book.fonts(), key=lambda font: ("Sans" not in font.family, abs(font.weight - 400), font.family)):
        # Last Resort has a box for every character.
        if lacking and font.path and "Last" not in font.family and (found := lacking & _letters(font.path, font.index)):
            families.append(font.family)
            lacking -= found
    return book, families, set(map(chr, lacking))

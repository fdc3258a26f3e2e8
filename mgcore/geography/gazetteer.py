"""The table of towns, which `tools/derive_towns.py` derives from GeoNames. It is opened at the first search."""

import io
import json
import lzma
import re
from collections.abc import Collection
from difflib import SequenceMatcher
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mgcore.geography.spelling import plain
from mgcore.language import LANGUAGES
from mgcore.resources import DATA

TABLE = DATA / "towns.npz.xz"
STEPS_PER_DEG = 1000
_SHORTLIST = 400
_ALIKE = 0.75  # one wrong letter in four


class Town(NamedTuple):
    name: str
    region: str  # its province or state, if GeoNames has one
    country_code: str
    latitude: float
    longitude: float
    people: int  # 0 if unknown


def _numbers(planes: NDArray) -> NDArray:
    return planes.T.copy().view("<i4").ravel()


def _positions(text: bytes, mark: str) -> NDArray:
    return np.flatnonzero(np.frombuffer(text, np.uint8) == ord(mark)).astype(np.int32)


def _with_shown_names(codes_by_name: dict[str, list[str]]) -> dict[str, list[str]]:
    """Add each country's name as the pages show it in each language, so that what is shown can be typed."""
    from babel import Locale

    codes = {code for each in codes_by_name.values() for code in each}
    shown = (Locale.parse(language.locale).territories for language in LANGUAGES.values())
    return {plain(names[code]): [code] for names in shown for code in codes if code in names} | codes_by_name


class Gazetteer:
    """Names stay in one run of bytes, a line for each town: as separate strings they would fill far more memory."""

    def __init__(self) -> None:
        with np.load(io.BytesIO(lzma.decompress(TABLE.read_bytes()))) as table:
            about, spaced = json.loads(table["about"].tobytes()), table["spellings"].tobytes()
            own = (line[1 : line.index("|", 1)] for line in spaced.decode().split("\n")[:-1])
            names = table["names"].tobytes().decode().split("\n")
            self._names = [name or words.title() for name, words in zip(names, own, strict=True)]
            self._region, self._people = _numbers(table["region"]), _numbers(table["people"])
            self._north, self._east = _numbers(table["north_change"]).cumsum(), _numbers(table["east"])
        self._regions: list[list[str]] = about["regions"]
        self.country_codes = _with_shown_names(about["countries"])  # by each plain name
        self._text = spaced.replace(b" ", b"")
        self._line_ends, self._bars = _positions(self._text, "\n"), _positions(self._text, "|")

    def _town_at(self, position: int) -> Town:
        row = int(np.searchsorted(self._line_ends, position))
        country_code, region = self._regions[self._region[row]]
        latitude = (int(self._north[row]) - 90 * STEPS_PER_DEG) / STEPS_PER_DEG
        longitude = (int(self._east[row]) - 180 * STEPS_PER_DEG) / STEPS_PER_DEG
        return Town(self._names[row], region, country_code, latitude, longitude, int(self._people[row]))

    def called(self, plain_name: str) -> list[Town]:
        """Every town that has this among its names."""
        pattern = re.escape(f"|{plain_name}|".encode())
        return [self._town_at(found.start()) for found in re.finditer(pattern, self._text)]

    def like(self, plain_name: str, country_codes: Collection[str] = ()) -> list[Town]:
        """Towns with a name that is nearly this, or begins with it. The most alike come first."""
        wanted, text = f"|{plain_name}|".encode(), np.frombuffer(self._text, np.uint8)
        # Shared pairs of letters give a shortlist quickly, which difflib then ranks.
        pairs = np.zeros((256, 256), bool)
        pairs[list(wanted[:-1]), list(wanted[1:])] = True
        shared = np.add.reduceat(pairs[text[:-1], text[1:]].view(np.uint8), self._bars[:-1], dtype=np.uint8)
        score = np.minimum(shared, len(wanted) - 1) / (np.diff(self._bars) + len(wanted))
        if country_codes:
            inside = np.array([code in country_codes for code, _ in self._regions])[self._region]
            score *= inside[np.searchsorted(self._line_ends, self._bars[:-1])]
        alike: dict[Town, float] = {}
        for at in np.argpartition(-score, _SHORTLIST)[:_SHORTLIST]:
            name = self._text[self._bars[at] + 1 : self._bars[at + 1]].decode()
            ratio = SequenceMatcher(None, name, plain_name).ratio()
            if score[at] and (ratio >= _ALIKE or (len(plain_name) > 3 and name.startswith(plain_name))):
                town = self._town_at(self._bars[at])
                alike[town] = max(ratio, alike.get(town, 0))
        return sorted(alike, key=lambda town: (-alike[town], -town.people, town))


@cache
def gazetteer() -> Gazetteer:
    return Gazetteer()

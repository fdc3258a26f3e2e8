"""Several years of a file: how a project stores them, and how the years of two files are paired.

One year is stored as plain numbers. The others are packed, so that thirty years fit in a browser's storage.
"""

import base64
import zlib
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from mgcore.hours import HOURS, Array
from mgcore.language import msg
from mgcore.project import fields as f

MOST_YEARS = 30
# The decimals that are kept of each column. Stored projects depend on them.
_DECIMALS = {"ghi_w_m2": 2, "poa_w_m2": 2, "pv_per_kw": 6, "temp_c": 2, "wind_m_s": 3, "wind_per_kw": 6, "flow_l_s": 4}
_BYTES = 8  # for each value


class FileYear(NamedTuple):
    year: int | None
    utc_offset_h: float | None  # of its values, or None for the site's own clock
    values: dict[str, Array]


def packed_field(label: str) -> Any:
    return f.text(f"{label}, packed", 1, 2 * _BYTES * HOURS, blank="not in the file")


class PackedYear(f.Table):
    year: int = f.integer("Year", "", 0, 2200)
    utc_offset_h: float | None = f.number(
        "Time zone of the values", "hours from UTC", -14, 16, blank="the site's time zone"
    )

    def checked_against(self, series: type[f.Table]) -> Self:
        """Refuse a column that the series would refuse as plain numbers."""
        for name in names_in(dict(self)):
            spec, values = f.spec_in(series, name), _unpacked(name, getattr(self, name))
            if not spec or len(values) != spec.length or values.min() < spec.low or values.max() > spec.high:
                raise f.ConflictError(
                    msg("The column {column} is damaged or cut short. Read the file again.", column=name)
                )
        return self


def names_in(year: Mapping[str, Any]) -> list[str]:
    """The columns that a series or a packed year has."""
    return [name for name in _DECIMALS if year.get(name) is not None]


def _packed(name: str, values: Array) -> str:
    """Whole numbers, with the first byte of each before any second byte, which compresses far better."""
    whole = np.round(values * 10 ** _DECIMALS[name]).astype("<i8")
    return base64.b64encode(zlib.compress(whole.view(np.uint8).reshape(-1, _BYTES).T.tobytes())).decode()


def _unpacked(name: str, text: str) -> Array:
    """It has no values if the text is damaged."""
    unpacker = zlib.decompressobj()
    try:
        planes = np.frombuffer(unpacker.decompress(base64.b64decode(text), _BYTES * HOURS + 1), np.uint8)
        whole = planes.reshape(_BYTES, -1).T.copy().view("<i8").ravel()
    except (ValueError, zlib.error):
        return np.zeros(0)
    return whole / 10 ** _DECIMALS[name] if unpacker.eof else np.zeros(0)


def years_in(series: Mapping[str, Any], every_year: bool = True) -> list[FileYear]:
    """The years of a series, which is given by its keys. Its own year is the last, and the rest are in order."""
    names, others = names_in(series), map(dict, (series.get("other_years") or ()) if every_year else ())
    return [
        *(
            FileYear(other["year"], other.get("utc_offset_h"), {name: _unpacked(name, other[name]) for name in names})
            for other in others
        ),
        FileYear(series.get("year"), series.get("utc_offset_h"), {name: np.array(series[name]) for name in names}),
    ]


def as_series(years: Sequence[FileYear]) -> dict[str, Any]:
    """The keys of a series that holds these years. The last becomes its own."""

    def keys(year: FileYear, values: dict[str, Any]) -> dict[str, Any]:
        about = {"year": year.year, "utc_offset_h": year.utc_offset_h}
        return {name: value for name, value in about.items() if value is not None} | values

    *others, own = years
    rows = [
        keys(other, {name: _packed(name, values) for name, values in other.values.items()})
        for other in sorted(others, key=lambda other: other.year or 0)
    ]
    # Beside packed years it is rounded as they are, so that it cannot matter which year is the last.
    rounded = {name: _unpacked(name, _packed(name, values)) for name, values in own.values.items() if others}
    plain = keys(own, {name: values.tolist() for name, values in (own.values | rounded).items()})
    return plain | ({"other_years": rows} if rows else {})


def paired(first: Sequence[int | None], second: Sequence[int | None]) -> list[tuple[int, int]]:
    """Places in two lists of years, each given from its poorest year to its richest. Every year is used.

    Years with the same number go together. Of the rest, poor goes with poor, which is the cautious choice.
    """
    if len(second) > len(first):
        return [(at, other) for other, at in paired(second, first)]
    same = {at: second.index(year) for at, year in enumerate(first) if year is not None and year in second}
    alone = [at for at in range(len(first)) if at not in same]
    unused = [at for at in range(len(second)) if at not in same.values()] or list(range(len(second)))
    by_rank = {at: unused[rank * len(unused) // len(alone)] for rank, at in enumerate(alone)}
    return sorted((same | by_rank).items())

"""Two formats that are no tables: NEM12's records and TMY2's fixed widths. Each is laid out as one."""

import re

import pandas as pd

from mgcore.errors import InputError
from mgcore.language import msg
from mgcore.readers.tables.sheet import Sheet

_TMY2_HEAD = re.compile(r" ?\d{5} .{22} .{2} +(-?\d+) ([NS]) +(\d+) +(\d+) ([EW]) +(\d+) +(\d+) +(-?\d+)\s*")
_NEM12_CHANNELS = {"B": "export", "K": "reactive", "Q": "reactive"}


def fixed_sheet(text: str) -> Sheet | None:
    start = text[:2000].lstrip("\n")
    if re.search(r'(?m)^"?200"?([,;\t]).*\n"?300"?\1"?\d{8}"?\1', start):
        return _nem12(text)
    return _tmy2(text, head) if (head := _TMY2_HEAD.fullmatch(start.partition("\n")[0])) else None


def _sheet(headings: list[str], rows: list[tuple], above: str) -> Sheet:
    if not rows:
        raise InputError(msg("There are no rows of values."))
    cells = pd.DataFrame(rows).set_index(0).rename_axis(None).set_axis(range(len(headings)), axis=1)
    return Sheet(headings, cells.astype("string[pyarrow]"), [[above], headings])


def _nem12(text: str) -> Sheet:
    """A 200 record names a channel, its unit and its step. Each 300 record under it is a day."""
    rows, channel, unit, step_min = [], "", "", 0
    for line, record in enumerate(text.replace('"', "").split("\n"), 1):
        cells = [cell.strip() for cell in re.split("[,;\t]", record)]
        if cells[0] == "200":
            if len(cells) < 9 or cells[8].lstrip("0") not in ("1", "5", "10", "15", "30", "60"):
                raise InputError(
                    msg(
                        "Line {line}: a NEM12 200 record must give its interval, in minutes, as its ninth value.",
                        line=line,
                    )
                )
            channel = f"{cells[1]} {cells[4]} {_NEM12_CHANNELS.get(cells[4][:1].upper(), '')}".strip()
            unit, step_min = cells[7], int(cells[8])
        elif cells[0] == "300" and step_min:
            if len(cells) < 2 + 1440 // step_min:
                raise InputError(
                    msg("Line {line} has fewer than the day's {count} values.", line=line, count=1440 // step_min)
                )
            day, values = cells[1], cells[2 : 2 + 1440 // step_min]
            null = cells[2 + len(values) :][:1] == ["N"]
            rows += [
                (
                    line,
                    f"{day[:4]}-{day[4:6]}-{day[6:]} {minute // 60}:{minute % 60:02d}",
                    channel,
                    unit,
                    value * (not null),
                )
                for minute, value in zip(range(0, 1440, step_min), values, strict=True)
            ]
    return _sheet(["start", "meter", "unit", "demand"], rows, "NEM12")


def _tmy2(text: str, head: re.Match[str]) -> Sheet:
    """Temperature and wind are in tenths."""
    north = (int(head[3]) + int(head[4]) / 60) * (1 if head[2] == "N" else -1)
    east = (int(head[6]) + int(head[7]) / 60) * (1 if head[5] == "E" else -1)
    rows = [
        (
            line,
            row[3:5],
            row[5:7],
            row[7:9],
            row[17:21],
            *(f"{part.strip()}e-1" * bool(part.strip("9 ")) for part in (row[67:71], row[95:98])),
        )
        for line, row in enumerate(text.split("\n"), 1)
        if row[1:9].isdecimal()
    ]
    about = f"TMY2, time zone UTC{int(head[1]):+d}, Latitude {north:.4f} Longitude {east:.4f} Elevation (m) {head[8]}"
    return _sheet(["month", "day", "hour ending", "ghi (Wh/m2)", "temp (C)", "wind at 10 m (m/s)"], rows, about)

"""A portfolio's output file. Each site is appended as it finishes, so that a run that is cut off can go on."""

import csv
import io
import math
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from mgcore.errors import InputError
from mgcore.language import msg
from mgcore.project.parts import SIZE_KEYS
from mgcore.spreadsheet import as_typed, inert
from mgcore.studies.portfolio.site import COLUMNS, FIGURES, Outcome

RANKS = {"lcoe_rank": "lcoe", "grant_rank": "grant_needed", "breakeven_rank": "breakeven_km"}
_FIRST_SIZES = 6
HEADER = (*COLUMNS[:3], *RANKS, *COLUMNS[3:])
_NUMBERS = ("latitude", "longitude", *FIGURES)


def _line(outcome: Outcome, names: Sequence[str] = HEADER) -> str:
    cells = (outcome.get(name) for name in names)
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(
        "" if pd.isna(cell) else inert(" ".join(cell.split())) if isinstance(cell, str) else cell for cell in cells
    )
    return text.getvalue()


class ResultsFile:
    def __init__(self, path: Path) -> None:
        self.path = path

    def finished(self) -> dict[str, Outcome]:
        """By id. A last line that was cut short has no id that any site has."""
        with self._explained():
            lines = (
                self.path.read_text(encoding="utf-8-sig", errors="replace").splitlines() if self.path.exists() else []
            )
        if lines and lines[0].startswith(",".join(name for name in HEADER if name not in SIZE_KEYS[_FIRST_SIZES:])):
            return {}  # it was written before a part was added, so every site is done again
        if lines and not f"{','.join(HEADER)},".startswith(lines[0][: len(",".join(HEADER)) + 1]):
            raise InputError(
                msg(
                    'The file "{path}" exists, and does not hold the results of a portfolio. '
                    "Choose another name, or delete the file.",
                    path=self.path,
                )
            )
        outcomes = {}
        for cells in (next(csv.reader([line])) for line in lines[1:]):
            if len(cells) >= len(HEADER):
                row = dict(zip(HEADER, cells, strict=False))
                try:
                    outcomes[row["id"]] = {
                        name: float(row[name] or math.nan) if name in _NUMBERS else as_typed(row[name])
                        for name in COLUMNS
                    }
                except ValueError:
                    continue  # edited by hand: that site is done again
        return outcomes

    def rewrite(self, outcomes: list[Outcome]) -> None:
        """Replace the whole file in one step, so that a run that is cut off leaves the old one."""
        draft = self.path.with_name(f"{self.path.name}.part")
        names = [*dict.fromkeys([*HEADER, *(outcomes[0] if outcomes else ())])]  # and any that are carried through
        text = "".join(_line(row, names) for row in (dict(zip(names, names, strict=True)), *outcomes))
        with self._explained():
            draft.write_text(text, encoding="utf-8" if text.isascii() else "utf-8-sig", newline="")
            draft.replace(self.path)

    def append(self, outcome: Outcome) -> None:
        with self._explained(), self.path.open("a", encoding="utf-8", newline="") as file:
            file.write(_line(outcome))
            file.flush()
            os.fsync(file.fileno())

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(
                msg('The file "{path}" cannot be used: {reason}.', path=self.path, reason=error.strerror)
            ) from None

"""What a command has to say, and how it looks in a terminal."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from mgcore import words
from mgcore.errors import InputError
from mgcore.inputs.checks import data_notes, input_warnings
from mgcore.language import msg, worded
from mgcore.project import Project


@dataclass(frozen=True)
class Answer:
    data: Any  # strict JSON values
    blocks: Sequence[str | pd.DataFrame]
    warnings: Sequence[str] = ()

    def text(self) -> str:
        return "\n\n".join(
            worded(block) if isinstance(block, str) else _table(block) for block in self.blocks if len(block)
        )


def _table(table: pd.DataFrame) -> str:
    """Words to the left and numbers to the right."""
    columns = []
    for heading, values in table.items():
        numeric = pd.api.types.is_numeric_dtype(values)
        cells = [words.cell(heading), *(words.cell(value) for value in values)]
        width = max(map(len, cells))
        columns.append([cell.rjust(width) if numeric else cell.ljust(width) for cell in cells])
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))


def write_file(path: str, content: bytes) -> None:
    try:
        Path(path).write_bytes(content)
    except OSError as error:
        raise InputError(msg('"{path}" cannot be written: {reason}.', path=path, reason=error.strerror)) from None


def answer_of(project: Project, data: dict, *blocks: str | pd.DataFrame, warnings: tuple[str, ...] = ()) -> Answer:
    everything = list(dict.fromkeys((*warnings, *input_warnings(project), *data_notes(project))))
    return Answer(data | {"warnings": everything}, blocks, everything)

"""The pieces that a report is made of. They are plain data, which the PDF and the HTML each set in their own way.

Messages are worded here, in the language in use.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from mgcore import words
from mgcore.language import worded

Block = dict[str, Any]


def heading(title: str) -> Block:
    return {"kind": "heading", "text": worded(title)}


def text(*sentences: str, style: str = "plain") -> Block:
    """`style` may also be "lead", "note", "warning", or "typed" for a user's own, which may run from right to left."""
    return {"kind": "text", "text": " ".join(map(worded, filter(None, sentences))), "style": style}


def bullets(title: str, items: Iterable[str]) -> Block:
    return {"kind": "bullets", "title": worded(title), "points": [worded(item) for item in items if item]}


def cards(figures: Mapping[str, str]) -> Block:
    return {"kind": "cards", "cards": [[worded(label), worded(value)] for label, value in figures.items()]}


def facts(answers: Mapping[str, str]) -> Block:
    return {"kind": "facts", "facts": [[worded(topic), worded(answer)] for topic, answer in answers.items() if answer]}


def table(title: str, rows: pd.DataFrame, note: str = "", total: bool = False) -> Block:
    """With `total`, the last row stands out."""
    cells = [
        [words.fixed(value) if type(value) is int else words.cell(value) for value in row]
        for row in rows.itertuples(index=False, name=None)
    ]
    if total:
        cells[-1] = [cell.replace("–", "") for cell in cells[-1]]
    return {
        "kind": "table",
        "title": worded(title),
        "headings": [words.cell(name).strip() for name in rows.columns],
        "numeric": [bool(pd.api.types.is_numeric_dtype(kind)) for kind in rows.dtypes],
        "rows": cells,
        "note": worded(note),
        "total": total,
    }


def picture(title: str, svg: str, note: str = "") -> Block:
    return {"kind": "picture", "title": worded(title), "svg": svg, "note": worded(note)}


def beside(left: Sequence[Block], right: Sequence[Block], share: float = 0.5) -> Block:
    """Two columns. `share` is the part of the width that the left one takes."""
    return {"kind": "beside", "left": filled(left), "right": filled(right), "share": share}


def filled(blocks: Iterable[Block]) -> list[Block]:
    """The blocks, without those that have nothing to show."""
    return [block for block in blocks if all(block.get(part, True) for part in ("text", "points", "rows"))]

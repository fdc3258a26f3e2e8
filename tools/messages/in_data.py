"""The messages that no call marks: the declarations of inputs, and the text of the data files."""

import re
from collections.abc import Iterator

from mgcore.project import keys
from mgcore.project.fields import FRACTION, Spec
from tools.messages.found import Found


def _of_input(key: str, spec: Spec) -> Iterator[Found]:
    for text in (spec.label, spec.help, spec.blank, spec.source, *spec.choices.values()):
        if text:
            yield Found(text[:], "mgcore/project", note=key)
    for piece in spec.unit.split("/"):
        if spec.unit != FRACTION and re.search(r"\b[a-z]{4}|day|\w \w", re.sub(r"{\w+}", "", piece)):
            yield Found(piece, "mgcore/project", "unit", note=key)
    if spec.kind == "rows":
        for name, column in keys.columns_of(key).items():
            yield from _of_input(f"{key}.{name}", column)


def declared() -> Iterator[Found]:
    for key, spec in keys.specs().items():
        yield from _of_input(key, spec)

"""Projects as a browser keeps them: packed in pieces, so that a long series is sent and stored once."""

import base64
import hashlib
import zlib
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import tomli_w

from mgcore.errors import InputError
from mgcore.language import joined, msg
from mgcore.project.keys import default_project
from mgcore.project.schema import STUDY_TABLES, Project
from mgcore.project.series import Series
from mgcore.project.toml_file import MAX_PROJECT_MB, SERIES_TABLES, from_toml, require_no_paths, to_short_toml
from mgcore.recall import recalled

VERSION = 1
MOST_CASES = 8
MOST_CASE_NAME = 40
_STEADY = {*STUDY_TABLES, "layout"}  # most of the text, which no slider moves
_MOST_PIECES = 2 + len(SERIES_TABLES)  # of one project, as `_pieces` cuts it
_DAMAGED = msg("The saved data is damaged or cut short.")


class Work(NamedTuple):
    project: Project
    pinned: Project
    cases: dict[str, Project]


def _packed(text: str) -> tuple[str, str]:
    packed = base64.b64encode(zlib.compress(text.encode())).decode()
    return hashlib.sha256(packed.encode()).hexdigest()[:16], packed


@lru_cache(maxsize=64)
def _series_piece(table: str, series: Series) -> tuple[str, str]:
    return _packed(tomli_w.dumps({table: {"series": series.model_dump(exclude_none=True)}}, indent=0))


@recalled(for_a_village=2)
def _steady_piece(holder: Project) -> tuple[str, str]:
    return _packed(to_short_toml(holder, _STEADY))


@recalled(for_a_village=4)
def _pieces(project: Project) -> dict[str, str]:
    """By their names. Joined in this order, they are the project's file."""
    tables = {name: getattr(project, name) for name in SERIES_TABLES}
    head = project.model_copy(
        update={name: table.model_copy(update={"series": None}) for name, table in tables.items()}
    )
    series = [_series_piece(name, table.series) for name, table in tables.items() if table.series]
    steady = {name: getattr(project, name) for name in _STEADY}
    moving = _packed(to_short_toml(head, Project.model_fields.keys() - _STEADY))
    return dict([moving, _steady_piece(default_project().model_copy(update=steady)), *series])


def pack(work: Work) -> dict[str, Any]:
    projects = [_pieces(project) for project in (work.project, work.pinned, *work.cases.values())]
    project, pinned, *cases = map(list, projects)
    return {
        "version": VERSION,
        "name": work.project.name,
        "project": project,
        "pinned": pinned,
        "cases": [list(case) for case in zip(work.cases, cases, strict=True)],
        "pieces": {name: piece for pieces in projects for name, piece in pieces.items()},
    }


def _project(names: Any, pieces: Mapping[str, Any]) -> Project:
    if not (isinstance(names, list) and 1 <= len(names) <= _MOST_PIECES):
        raise InputError(_DAMAGED)
    text, room = "", MAX_PROJECT_MB * 2**20
    for name in names:
        unpacker = zlib.decompressobj()
        try:
            text += unpacker.decompress(base64.b64decode(pieces[name]), room + 1).decode() + "\n"
        except (KeyError, TypeError, ValueError, zlib.error):
            raise InputError(_DAMAGED) from None
        if len(text) > room:
            raise InputError(msg("The saved data is larger than the limit of {size} MB.", size=MAX_PROJECT_MB))
        if not unpacker.eof:
            raise InputError(_DAMAGED)
    return require_no_paths(from_toml(text))


def unpack(record: Any) -> tuple[Work, list[str]]:
    """The work in a browser's record, checked like any upload, and a sentence for each case that had to be left out."""
    if not (isinstance(record, dict) and isinstance(pieces := record.get("pieces"), dict)):
        raise InputError(_DAMAGED)
    if record.get("version") != VERSION:
        raise InputError(msg("The data was saved by another version of mgcore."))
    project, cases, faults = _project(record.get("project"), pieces), {}, []
    try:
        pinned = _project(record.get("pinned"), pieces)
    except InputError:
        pinned = project
    listed = record.get("cases")
    for case in listed[:MOST_CASES] if isinstance(listed, list) else [None]:
        name, names = case if isinstance(case, list) and len(case) == 2 else ("", None)
        name = str(name)[:MOST_CASE_NAME]
        try:
            cases[name] = _project(names, pieces)
        except InputError as error:
            faults.append(joined(msg('The case "{name}" could not be restored.', name=name), str(error)))
    return Work(project, pinned, cases), faults

"""Turn raw tables into a project, or into a message that names the key and what it allows."""

from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from mgcore.errors import InputError, suggestion
from mgcore.language import joined, msg, msg_n
from mgcore.project.fields import ConflictError
from mgcore.project.keys import columns_of, specs, unknown_key_message
from mgcore.project.schema import FORMAT_VERSION, Project

_MOST_MESSAGES = 5


def validate(tables: dict[str, Any]) -> Project:
    version = tables.get("format_version")
    if version is None:
        raise InputError(
            msg("format_version is missing. Begin the file with format_version = {newest}.", newest=FORMAT_VERSION)
        )
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(
            msg(
                "format_version is {version}, but this mgcore reads up to {newest}. Update mgcore.",
                version=version,
                newest=FORMAT_VERSION,
            )
        )
    try:
        return Project.model_validate(tables)
    except ValidationError as error:
        messages = dict.fromkeys(_explain(detail) for detail in error.errors()[:_MOST_MESSAGES])
        raise InputError(joined(*messages)) from None


def _explain(detail: ErrorDetails) -> str:
    cause = detail.get("ctx", {}).get("error")
    path = [str(step) for step in detail["loc"] if isinstance(step, str)]
    key = ".".join(path)
    for depth, step in enumerate(detail["loc"]):
        listed = ".".join(path[:depth])
        if isinstance(step, int) and listed in specs() and specs()[listed].kind == "rows":
            problem = _explain_row(detail, listed, path[depth:])
            return msg("Row {row} of {key}: {problem}", row=step + 1, key=listed, problem=problem)
    # An entry of the project's own catalogue has the keys of the part's table.
    own_entry = path[:1] == ["catalogue"] and len(path) > 2
    declared = ".".join([path[1], *path[3:]]) if own_entry else key
    if isinstance(cause, ConflictError) or detail["type"] == "extra_forbidden":
        problem = str(cause) if isinstance(cause, ConflictError) else unknown_key_message(declared)
        return msg("In {key}: {problem}", key=".".join(path[:3]), problem=problem) if own_entry else problem
    if declared in specs():
        found = msg("It is incomplete.") if detail["type"] == "missing" else _what_it_has(detail["input"])
        return joined(specs()[declared].requirement(key), found)
    if path[:1] == ["sources"] and len(path) > 1:
        return joined(msg("{key} must be text.", key=key), _what_it_has(detail["input"]))
    return joined(msg("{key} must be a table of keys.", key=key), _what_it_has(detail["input"]))


def _explain_row(detail: ErrorDetails, listed: str, path: list[str]) -> str:
    columns, cause = columns_of(listed), detail.get("ctx", {}).get("error")
    if not path:
        return str(cause) if cause else msg("The row must be a table of keys.")
    if path[0] not in columns:
        return joined(msg("Unknown key {key}.", key=path[0]), suggestion(path[0], columns))
    found = msg("It is empty.") if detail["type"] == "missing" else _what_it_has(detail["input"])
    return joined(columns[path[0]].requirement(path[0]), found)


def _what_it_has(value: Any) -> str:
    """A sentence that describes the refused value."""
    if isinstance(value, dict):
        return msg("It has a table.")
    if isinstance(value, str):
        return msg('It has the text "{text}".', text=value[:40])
    if not isinstance(value, list | tuple):
        return msg("It has {value}.", value=str(value).lower()[:40])
    if len(value) <= 2 or isinstance(value[0], str):
        return msg("It has {value}.", value=str(list(value))[:60])
    return msg_n("It has {n} value.", "It has {n} values.", len(value))

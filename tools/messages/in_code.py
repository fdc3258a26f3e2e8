"""The messages in the source, and the ways in which the source misuses them."""

import ast
from collections.abc import Iterator
from pathlib import Path

from mgcore.language.messages import ADVICE
from mgcore.resources import ROOT
from tools.messages.found import Found, names_in

_FORMS = {"tr": 1, "msg": 1, "advice": 1, "tr_n": 2, "msg_n": 2}
_AT_ONCE = ("tr", "tr_n", "say", "worded")
# Only these word text at once. What the others make is cached, and shared by visitors of every language.
_SHOWING = ("pages/", *(f"mgcore/{name}" for name in ("reports/", "charts/", "documents/", "ui/", "cli/", "words.py")))


def source_files() -> list[Path]:
    files = [*(ROOT / "mgcore").rglob("*.py"), *(ROOT / "pages").glob("*.py")]
    return sorted(path for path in files if path.parent.name != "language" or path.name == "typed.py")


def _calls(node: ast.AST, is_kept: bool) -> Iterator[tuple[ast.Call, str, bool]]:
    """Each call by name, and whether its result is kept: made on import, or inside a cached function."""
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
        yield node, node.func.id, is_kept
    if isinstance(node, ast.FunctionDef | ast.Lambda):
        yield from _calls(node.args, is_kept)
        is_cached = any("cache" in ast.unparse(each) for each in getattr(node, "decorator_list", ()))
        for child in node.body if isinstance(node.body, list) else [node.body]:
            yield from _calls(child, is_cached)
    else:
        for child in ast.iter_child_nodes(node):
            yield from _calls(child, is_kept)


def _literal(node: ast.AST) -> str:
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else ""


def read(path: Path) -> tuple[list[Found], list[str]]:
    """A file's messages, and its faults."""
    place, found, faults = path.relative_to(ROOT).as_posix(), [], []
    for call, name, is_kept in _calls(ast.parse(path.read_text("utf-8")), not place.startswith("pages/")):
        where = f"{place}:{call.lineno}"
        if name in _AT_ONCE and (is_kept or not place.startswith(_SHOWING)):
            faults.append(f"{where}: every visitor would get the same language from {name}. Use msg.")
        if name not in _FORMS:
            continue
        forms = [_literal(each) for each in call.args[: _FORMS[name]]]
        if len(forms) < _FORMS[name] or not all(forms):
            faults.append(f"{where}: {name} needs its message as a plain literal.")
            continue
        given = {each.arg: each.value for each in call.keywords}
        context = ADVICE if name == "advice" else _literal(given.pop("context", call))
        count = {"n"} if forms[1:] else set()
        wanted = set().union(*map(names_in, forms)) | count
        if None not in given and wanted != {*given, *count}:
            faults.append(f"{where}: the message has the values {sorted(wanted)}, but is given {sorted(given)}.")
        if any(form != form.strip() for form in forms):
            faults.append(f"{where}: a message must not begin or end with a space.")
        found.append(Found(forms[0], place, context, forms[1] if forms[1:] else ""))
    return found, faults

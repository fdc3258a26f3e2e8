"""What the manual shows can be run, and what it points to exists."""

import ast
import re
import shlex
import sys
from importlib.metadata import packages_distributions

import pytest

import mgcore
from mgcore.cli.commands import COMMANDS
from tests.support import ROOT, slow_except

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
LONG_TO_RUN = ("funding.md", "institution.md", "options.md", "river.md")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize(
    "page", slow_except([page for page in PAGES if page.name not in LONG_TO_RUN], PAGES), ids=lambda page: page.name
)
def test_a_pages_links_and_examples_work(page, command, tmp_path, monkeypatch):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        assert (there := page.parent / (target or page.name)).exists()
        assert not anchor or f"# {anchor.replace('-', ' ')}\n" in there.read_text("utf-8").lower()
    monkeypatch.chdir(tmp_path)
    for table in blocks(page, "csv"):
        (tmp_path / "sites.csv").write_text(table)
    for text in blocks(page, "toml"):
        (tmp_path / "project.toml").write_text(text if "format_version" in text else f"format_version = 1\n{text}")
        assert mgcore.load_project("project.toml").format_version == int(
            re.findall(r"format_version = (\d)|$", text)[0] or 1
        )
    for line in re.findall(r"^mgcore (?!app)(.*)", "".join(blocks(page, "sh")), re.MULTILINE):
        assert command.run(*shlex.split(line, comments=True))[0]
    for script in blocks(page, "python"):
        exec(script, {})


def test_every_command_and_function_is_in_the_manual():
    text = (ROOT / "docs/scripting.md").read_text("utf-8")
    assert [name for name in (*COMMANDS, "new") if f"`mgcore {name} " not in text] == []
    assert [name for name in mgcore.__all__ if not re.search(rf"[`.]{name}\b", text)] == []


def test_every_library_that_the_product_imports_is_a_requirement():
    imported = set()
    for path in (*ROOT.glob("mgcore/**/*.py"), *ROOT.glob("pages/*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                imported.add((getattr(node, "module", None) or node.names[0].name).partition(".")[0])
    others = {*sys.stdlib_module_names, "mgcore", "pydantic_core", "distributed"}  # the last is an extra
    owners = packages_distributions()
    needed = {owners[name][0].lower().replace("_", "-") for name in imported - others}
    assert needed <= set(re.findall(r"^[\w-]+", (ROOT / "requirements.txt").read_text(), re.MULTILINE))

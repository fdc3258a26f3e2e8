"""The product works away from its checkout, from a wheel and from a git URL."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
from playwright.sync_api import expect
from pytest import approx

import mgcore
from benchmarks.serving import dashboard, go_to
from mgcore.cli.commands import COMMANDS
from mgcore.reports.portfolio import template
from mgcore.ui.frame import PAGES
from mgcore.ui.session.state import APOLOGY
from tests.browser.steps import verdict
from tests.support import ROOT, quick, unavailable, year_csv

SMALL = {"solvers.budget": 100, "solvers.repeats": 1, "sensitivity.demand_years": 2}
FLAGS = {
    "sensitivity": "project.toml --vary load.scale --values 1,2",
    "report": "project.toml --out report.pdf",
    "portfolio": "sites.csv --project project.toml --out ranked.csv",
    "new": "--name A --latitude -13.2 --longitude 31.4 --homes 9 --currency ZMW --out new.toml",
    "upgrade": "project.toml --out upgraded.toml",
    "inspect": "meter.csv --as load",
    "layout": "project.toml --set layout.make_up_buildings=true",
}


def run(*command, cwd):
    done = subprocess.run([str(word) for word in command], cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def install(target, home):
    """A new environment, which borrows only this one's dependencies: its Python, its command and its package."""
    venv.create(home, symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", vars={"base": home, "platbase": home})
    python = Path(paths["scripts"], Path(sys.executable).name)
    run(sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", "--no-compile", target, cwd=home)
    Path(paths["purelib"], "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    assert str(home) in run(python, "-B", "-c", "import mgcore; print(mgcore.__file__)", cwd=home)
    return python, str(Path(paths["scripts"], "mgcore")), Path(paths["purelib"], "mgcore")


def files_in(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def installs(tmp_path_factory):
    if not shutil.which("git"):
        unavailable("git")
    folder = tmp_path_factory.mktemp("installs")
    source = folder / "source"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".git", ".venv", "__pycache__", ".*_cache"))
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
    for step in (("init",), ("add", "."), (*identity, "commit", "-m", "Snapshot")):
        run("git", *step, cwd=source)
    run(sys.executable, "-m", "build", "--outdir", folder / "dist", cwd=source)
    targets = {"wheel": next((folder / "dist").glob("*.whl")), "git": f"git+{source.as_uri()}"}
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("PYTHONPATH", raising=False)
        patch.setenv("NUMBA_CACHE_DIR", str(folder / "compiled"))
        made = {way: install(target, folder / way) for way, target in targets.items()}
        shutil.rmtree(source, ignore_errors=True)
        yield made


def test_a_git_url_installs_the_same_files_as_the_wheel(installs, tmp_path):
    assert files_in(installs["git"][2]) == files_in(installs["wheel"][2])
    assert "portfolio" in run(installs["git"][1], "--help", cwd=tmp_path)


def test_every_page_works_and_nothing_is_written_beside_the_app(installs, tmp_path, page, timbila):
    python, _, package = installs["wheel"]
    before = files_in(package)
    with dashboard([python, "-B", "-m", "mgcore"], tmp_path) as (url, _):
        page.goto(f"{url}?p={mgcore.to_link(quick(timbila))}")
        expect(page.get_by_text("Where all the money goes")).to_be_visible()
        expect(page.get_by_role("heading", level=1)).to_have_css("color", "rgb(34, 48, 60)")  # the theme came along
        for title in (title for title in PAGES.values() if title != "Overview"):
            go_to(page, title)
            expect(page.get_by_role("heading", level=1)).to_have_text(title)
            expect(page.get_by_label("Homes", exact=True) if title == "New village" else verdict(page)).to_be_visible()
            expect(page.get_by_text(APOLOGY)).to_have_count(0)
    assert list(tmp_path.iterdir()) == []
    assert files_in(package) == before


def test_every_command_works(installs, tmp_path, timbila):
    python, command, _ = installs["wheel"]
    assert json.loads(run(command, "simulate", "timbila", "--json", cwd=tmp_path))["npc"] == approx(
        mgcore.simulate(timbila).npc
    )
    (tmp_path / "project.toml").write_text(mgcore.to_toml(mgcore.with_values(quick(timbila), SMALL)), "utf-8")
    (tmp_path / "sites.csv").write_bytes(template())
    (tmp_path / "meter.csv").write_text(year_csv(load_kw=2))
    lines = [f"{name} {FLAGS.get(name, 'project.toml')} --json" for name in (*COMMANDS, "inspect", "new")]
    script = f"from mgcore.cli import main\nfor line in {lines}: assert main(line.split()) == 0, line"
    answers = [json.loads(line) for line in run(python, "-c", script, cwd=tmp_path).splitlines()]
    assert len(answers) == len(lines)
    assert all(answers)

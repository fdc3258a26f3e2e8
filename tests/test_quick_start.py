"""What is kept, left out or done early so that mgcore starts quickly. None of it may change an answer."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest
from pvlib import pvsystem, temperature

import run
from mgcore import cache_folder, importing
from mgcore.cli import main, prepare
from mgcore.models.pv import in_plane_output
from tests.support import ROOT


def python(script, *arguments):
    return subprocess.run([sys.executable, "-B", "-c", script, *arguments], cwd=ROOT, capture_output=True, text=True)


@pytest.fixture
def kept_in(tmp_path, monkeypatch):
    monkeypatch.setattr(cache_folder, "cache_folder", lambda: tmp_path / "kept")
    return tmp_path / "kept"


def test_bytecode_is_kept_outside_and_follows_the_source(tmp_path, kept_in):
    def value():
        found = {}
        exec(importing._KeptOutside("made_up", str(source)).get_code("made_up"), found)
        return found["value"]

    (source := tmp_path / "made_up.py").write_text("value = 1")
    assert (value(), value()) == (1, 1)
    source.write_text("value = 2")
    assert value() == 2
    (kept,) = kept_in.glob("*/*")
    kept.write_bytes(kept.read_bytes()[:-20])
    assert value() == 2
    assert sorted(tmp_path.iterdir()) == [kept_in, source]


def test_a_cache_that_cannot_be_written_is_no_fault(kept_in):
    kept_in.write_text("a file, in the folder's place")
    cache_folder.keep("some/thing", b"mark", b"content")
    assert cache_folder.recall("some/thing", b"mark") is None


def test_pv_output_is_pvlibs_to_the_last_bit():
    light, air_c, wind = np.random.default_rng(0).uniform(0, [[1100], [40], [9]], (3, 1000))
    rack = temperature.TEMPERATURE_MODEL_PARAMETERS["sapm"]["open_rack_glass_polymer"]
    theirs = pvsystem.pvwatts_dc(0.97 * light, temperature.sapm_cell(light, air_c, wind, **rack), 1.0, -0.0037)
    assert np.array_equal(in_plane_output(light, 0.97 * light, air_c, wind, 0.0037, 0), theirs)


@pytest.mark.slow
def test_sizing_imports_only_what_it_needs_and_gives_the_same_answer(command):
    expected = command.json("size", "village")  # this also compiles
    ran = python("import sys, mgcore.cli; mgcore.cli.main(); print(*sys.modules)", "size", "village", "--json")
    answer, modules = ran.stdout.splitlines()
    unwanted = {"h5py", "highspy", "matplotlib", "plotly", "pymoo", "pyproj", "requests", "shapely", "streamlit"}
    unwanted |= {"numba.np.polynomial", "pvlib.pvsystem", "mgcore.wires", "mgcore.studies.funding"}
    assert unwanted & {*modules.split()} == set()
    assert json.loads(answer) == expected


@pytest.mark.slow
def test_what_was_left_out_comes_when_it_is_asked_for():
    script = (
        "from mgcore.importing import first_imports\n"
        "with first_imports(): import numpy\n"
        "numpy.testing.assert_equal(1, 1)\n"
        "from mgcore.geography.climate import elevation_m; print(elevation_m(-1.29, 36.82))"
    )
    assert float(python(script).stdout) == pytest.approx(1700, abs=150)  # Nairobi


@pytest.mark.slow
def test_after_prepare_the_first_example_compiles_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    assert "3 of 3 done" in python("import mgcore.cli; mgcore.cli.main()", "prepare").stderr
    kernels = {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.nb?")}
    for line in ("size village", "funding village", "options village", "size timbila"):
        assert python("import mgcore.cli; exit(mgcore.cli.main())", *line.split()).returncode == 0
    assert kernels == {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.nb?")} != {}


def test_prepare_says_so_if_nothing_can_be_kept(monkeypatch, capsys):
    monkeypatch.setattr(prepare, "cache_folder", lambda: None)
    assert main(["prepare"]) == 2
    assert "NUMBA_CACHE_DIR" in capsys.readouterr().err


class Installed:
    """run.py in a folder of its own. It records the commands, and does not run them."""

    def __init__(self, folder, monkeypatch):
        self.kernel, self.prepare_fails = folder / "mgcore/kernel.py", False
        self.kernel.parent.mkdir()
        self.kernel.touch()
        for name, value in (("ROOT", folder), ("ENVIRONMENT", folder), ("install", lambda target: None)):
            monkeypatch.setattr(run, name, value)
        monkeypatch.setattr(subprocess, "call", self._call)

    def _call(self, words, cwd):
        self.ran.append(" ".join(words[3:]))
        return self.prepare_fails and "prepare" in words

    def start(self, *arguments):
        self.ran = []
        assert run.main([*arguments]) == 0
        return self.ran


def test_run_compiles_once_and_again_when_the_code_changes(tmp_path, monkeypatch):
    installed = Installed(tmp_path, monkeypatch)
    assert installed.start() == ["mgcore prepare", "mgcore app"]
    assert installed.start() == ["mgcore app"]
    assert installed.start("test") == ["mgcore prepare --all", "pytest"]
    assert installed.start("test") == ["pytest"]
    os.utime(installed.kernel, (1, 1))
    assert installed.start() == ["mgcore prepare", "mgcore app"]


def test_a_failure_to_compile_does_not_block_the_start(tmp_path, monkeypatch, capsys):
    installed = Installed(tmp_path, monkeypatch)
    installed.prepare_fails = True
    assert installed.start() == installed.start() == ["mgcore prepare", "mgcore app"]
    assert "can still start" in capsys.readouterr().out

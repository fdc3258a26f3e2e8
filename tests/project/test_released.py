"""Formats 1 and 2 keep their figures. The fixtures hold what their releases gave."""

import json
import os
import re
import subprocess
import sys

import pytest
from pytest import approx

import mgcore
from benchmarks.against_release import unpack_release
from mgcore.studies.day_ahead.search import TOLERANCE
from tests.released import (
    FIXTURES,
    PROJECTS,
    STUDIES,
    WITHOUT_A_MENDED_FAULT,
    figures_to_compare,
    record_of,
    second_record_of,
)

QUICK = ("simulate", "size", "funding")
SCHEDULED = re.compile(r"(?<!following.)\bobjective$|\b(optimal|hourly)\.|\.(forecast|perfect)\b")
SOLVERS_SLACK = {"dispatch": TOLERANCE, "stress_cases": TOLERANCE, "forecast_week": 0.01}  # a week is many schedules
RELEASED = json.loads((FIXTURES / "figures_1.json").read_text())


@pytest.mark.parametrize("name", RELEASED)
def test_format_1_gives_the_figures_that_it_gave(name):
    if name.startswith("link"):
        project = mgcore.from_link((FIXTURES / name).with_suffix(".txt").read_text().strip())
    else:
        project = mgcore.load_project(FIXTURES / name if name.endswith(".toml") else name)
    # The release funded these examples' placeholder sizes, which must now be asked for.
    project = mgcore.with_values(
        project, {"sizing.use_own_design": True} if name in ("timbila", "wasini", "link_1.toml") else {}
    )
    for study, released in RELEASED[name].items():
        answer = getattr(mgcore, study)(project)
        now = vars(answer) | (vars(answer.design) if study == "size" else {})
        assert {key: now[key] for key in released} == approx(released, rel=1e-6)


def differences(now, released, study):
    """A solver's schedule must be as good, since an input's last bit decides among near ties. All else is equal."""
    found = {}
    for path, then in released.items():
        if study in SOLVERS_SLACK and SCHEDULED.search(path):
            holds = not path.endswith("objective") or now[path] <= then * (1 + SOLVERS_SLACK[study]) + 1e-9
        else:
            holds = now.get(path) == approx(then, rel=1e-9, abs=1e-7)
        found |= {} if holds else {path: (now.get(path), then)}
    return found


@pytest.fixture(scope="module")
def last_release(tmp_path_factory):
    """Its source, from the repository's history."""
    if not unpack_release(folder := tmp_path_factory.mktemp("release")):
        pytest.skip("The record cannot decide this, and the release is not in the history to be asked.")
    return folder


def figures_on_this_computer(release, name, study):
    script = f"import json, released as r; print(json.dumps(r.figures_to_compare({name!r}, {study!r})))"
    paths = {"PYTHONPATH": os.pathsep.join([str(release), str(FIXTURES.parent)]), "NUMBA_CACHE_DIR": str(release)}
    check = f"; assert r.mgcore.__file__.startswith({str(release)!r})"
    return json.loads(
        subprocess.check_output([sys.executable, "-c", script + check], cwd=release, env=os.environ | paths)
    )


@pytest.mark.parametrize(
    "study", [pytest.param(name, marks=[pytest.mark.slow] * (name not in QUICK)) for name in STUDIES]
)
@pytest.mark.parametrize("name", PROJECTS)
def test_every_study_gives_the_figures_of_the_last_release(name, study, request):
    now, first = figures_to_compare(name, study), json.loads(record_of(name).read_text())[study]
    assert bool(now) == bool(first)
    records = [] if (name, study) in WITHOUT_A_MENDED_FAULT else [first]
    if (second := second_record_of(name, study)).exists():
        records.append(json.loads(second.read_text()))
    if all(differences(now, record, study) for record in records):
        # This processor may round in yet another way. So the release itself is run here.
        released = figures_on_this_computer(request.getfixturevalue("last_release"), name, study)
        assert differences(now, released, study) == {}

"""Format 1 keeps its figures. The fixture holds what its release printed."""

import json

import pytest
from pytest import approx

import mgcore
from tests.support import ROOT

FIXTURES = ROOT / "tests/fixtures"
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
    for study, figures in RELEASED[name].items():
        answer = getattr(mgcore, study)(project)
        now = vars(answer) | (vars(answer.design) if study == "size" else {})
        assert {key: now[key] for key in figures} == approx(figures, rel=1e-6)

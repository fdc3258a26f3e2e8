"""The same seed gives the same answer, and pyswarms leaves no trace."""

import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import mgcore
from tests.support import ROOT

IN_A_FRESH_PROCESS = """
import json, logging, numpy, mgcore
handler = logging.NullHandler()
logging.root.addHandler(handler)
numpy.random.seed(7)
best = mgcore.size(mgcore.load_project("timbila"))
assert logging.root.handlers == [handler] and logging.root.level == logging.WARNING
assert numpy.random.random() == numpy.random.RandomState(7).random()
print(json.dumps(best.to_dict()))
"""


@pytest.mark.slow
def test_another_process_gets_the_same_design_and_is_left_clean(timbila, tmp_path):
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    done = subprocess.run(
        [sys.executable, "-c", IN_A_FRESH_PROCESS], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.stderr == ""
    assert json.loads(done.stdout) == mgcore.size(timbila).to_dict()
    assert list(tmp_path.iterdir()) == []


def test_visitors_at_once_get_what_they_get_alone(timbila):
    projects = [mgcore.with_values(timbila, {"sizing.seed": n, "load.scale": 1 + n / 4}) for n in range(8)]
    with ThreadPoolExecutor(8) as pool:
        together = [result.to_dict() for result in pool.map(mgcore.size, projects)]
    assert together == [mgcore.size(project).to_dict() for project in projects]

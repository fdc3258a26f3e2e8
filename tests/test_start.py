import subprocess
import sys
import tomllib

import pytest

import run
from tests.support import ROOT


@pytest.mark.parametrize(
    ("complaint", "cause"),
    [
        ("Retrying after NewConnectionError\nERROR: No matching distribution found for babel", "could not be reached"),
        ("ERROR: Failed building wheel for llvmlite", "no ready-made build"),
        ("ERROR: No matching distribution found for numba>=0.61", "no ready-made build"),
        ("OSError: [Errno 28] No space left on device", "disk is full"),
        ("Something new", "pip's message is above"),
    ],
)
def test_a_failed_install_names_its_cause(complaint, cause):
    assert cause in run.cause_of(complaint)


def test_a_headless_server_on_every_address_does_not_look_up_its_own():
    script = (
        "from streamlit import config, net_util; from streamlit.web import bootstrap\n"
        "net_util.get_external_ip = net_util.get_internal_ip = lambda: exit('looked up')\n"
        "config.get_config_options(True, {'server.address': '0.0.0.0', 'server.headless': True})\n"
        "bootstrap._print_url(False)"
    )
    ran = subprocess.run([sys.executable, "-B", "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert (ran.returncode, ran.stderr, "localhost" in ran.stdout) == (0, "", True)
    assert tomllib.loads((ROOT / ".streamlit/config.toml").read_text())["browser"]["gatherUsageStats"] is False

import gc
import json
import logging
import subprocess
import sys
from collections import Counter
from logging.handlers import BufferingHandler

import pytest

import mgcore
from mgcore.cli import main
from tests.support import ROOT, shared, write_generated_case


@pytest.fixture(scope="session")
def measured_path():
    return shared("cases/timbila_measured.toml")


@pytest.fixture(scope="session")
def measured(measured_path):
    return mgcore.load_project(measured_path)


@pytest.fixture(scope="session")
def generated_path(tmp_path_factory):
    return write_generated_case(tmp_path_factory.mktemp("case"))


@pytest.fixture(scope="session")
def generated(generated_path):
    return mgcore.load_project(generated_path)


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """What is imported and collected never dies, so the garbage collector is spared looking at it."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.set_threshold(20_000)
        gc.enable()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent.name == "browser" or item.path.stem in ("test_workbook", "test_against_sam"):
            item.add_marker("slow")


def pytest_unconfigure(config):
    """One last line, on what was skipped and why."""
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    if reporter and (skipped := reporter.stats.get("skipped")):
        reasons = Counter(report.longrepr[2].removeprefix("Skipped: ").partition(": ")[0] for report in skipped)
        reporter.write_line("Skipped: " + "; ".join(f"{count} for want of {why}" for why, count in reasons.items()))


@pytest.fixture(autouse=True)
def nothing_that_streamlit_deprecates():
    """Streamlit logs its deprecations, so pytest's filters never see them."""
    logger, handler = logging.getLogger("streamlit.deprecation_util"), BufferingHandler(sys.maxsize)
    logger.addHandler(handler)
    yield
    logger.removeHandler(handler)
    assert [record.getMessage() for record in handler.buffer] == []


@pytest.fixture(scope="session")
def timbila():
    return mgcore.load_project("timbila")


class Command:
    """Runs `mgcore ...` in this process, and expects it to succeed."""

    def __init__(self, capsys):
        self._capsys = capsys

    def run(self, *arguments):
        code = main([str(argument) for argument in arguments])
        out, err = self._capsys.readouterr()
        assert code == 0, err
        return out, err

    def json(self, *arguments):
        return json.loads(self.run(*arguments, "--json")[0], parse_constant=pytest.fail)


@pytest.fixture
def command(capsys):
    return Command(capsys)


@pytest.fixture
def fresh_process():
    """The JSON of `mgcore ...`, run in a process of its own."""

    def run(*arguments):
        words = [sys.executable, "-m", "mgcore", *map(str, arguments), "--json"]
        return json.loads(subprocess.run(words, cwd=ROOT, capture_output=True, check=True).stdout)

    return run

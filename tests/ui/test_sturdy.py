import base64
import zlib
from contextlib import ExitStack

import pytest

import mgcore
from mgcore import InputError
from mgcore.progress import reported_to
from mgcore.readers.opening import open_uploads
from mgcore.ui.session import queue


def fail(*_):
    raise RuntimeError("/srv/secret/file.py")


@pytest.mark.parametrize("broken", ["widgets.headline.sizes", "session.state.with_values"])
def test_a_failure_shows_an_apology_and_keeps_the_project(visitor, monkeypatch, broken):
    visitor.enter("what-if:load.scale", 150.0).open("site_and_load")
    with monkeypatch.context() as patch:
        patch.setattr(f"mgcore.ui.{broken}", fail)
        patch.setattr(visitor, "expects_failure", True)
        shown = visitor.open("overview") if broken == "widgets.headline.sizes" else visitor.enter("load.scale", 70.0)
        assert "Sorry, something went wrong" in shown.text
        assert "secret" not in shown.text
    assert visitor.project.load.scale == 1.5


def test_a_full_queue_refuses_and_one_who_leaves_frees_a_place(monkeypatch):
    def leave(doing, _):
        raise KeyboardInterrupt(doing)

    monkeypatch.setattr(queue, "AT_ONCE", 1)
    with ExitStack() as running:
        running.enter_context(queue.turn())
        monkeypatch.setattr(queue, "MOST_WAITING", 1)
        for _ in range(2):
            with (
                pytest.raises(KeyboardInterrupt, match="Waiting, with 1 study ahead of yours"),
                reported_to(leave),
                queue.turn(),
            ):
                pass
        monkeypatch.setattr(queue, "MOST_WAITING", 0)
        with pytest.raises(InputError, match="The server is busy"), queue.turn():
            pass


def _rows(count, row):
    return "[" + ", ".join(row.replace("#", str(at)) for at in range(count)) + "]"


@pytest.mark.parametrize(
    ("line", "limit"),
    [
        ("pareto.points = 1001", "1,000"),
        ("solvers.budget = 10001", "10,000"),
        ("solvers.repeats = 21", "20"),
        ("sensitivity.draws = 5001", "5,000"),
        ("sensitivity.demand_years = 21", "20"),
        ("finance.years = 101", "100"),
        ("plan.effort = 6", "5"),
        ("plan.years = 31", "30"),
        ("plan.branches = " + _rows(8, "{name = '#', growth = 0, probability = 0.125}"), "7"),
        ("network.villages = " + _rows(21, "{name = '#'}"), "20"),
        ("gensets.sizes = " + _rows(4, "{rating_kw = 1#, available = 4}"), "14"),
        ("gensets.time_limit_s = 61", "60"),
        ("load.survey = [{user = 'a', users = 60000, name = 'b', number = 2, power_w = 1, hours = 1}]", "100,000"),
    ],
    ids=lambda value: value.partition(" ")[0],
)
def test_work_is_limited_from_a_link_and_from_a_file(line, limit):
    text = f"format_version = 1\n{line}".encode()
    with pytest.raises(InputError, match=f"(to|the limit is) {limit}"):
        open_uploads({"project.toml": text})
    with pytest.raises(InputError, match=f"(to|the limit is) {limit}"):
        mgcore.from_link(f"1.{base64.urlsafe_b64encode(zlib.compress(text)).decode()}")


def test_a_huge_project_file_is_refused_unread():
    with pytest.raises(InputError, match="limit of 5 MB"):
        open_uploads({"project.toml": b"x" * 6_000_000})

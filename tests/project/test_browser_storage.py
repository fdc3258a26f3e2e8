"""What comes back from a browser is a stranger's upload."""

import base64
import json
import zlib

import pytest

from mgcore import InputError, with_values
from mgcore.project.browser_storage import Work, pack, unpack
from tests.support import zambia


def test_work_comes_back_whole_and_a_series_is_kept_once(generated):
    work = Work(generated, with_values(generated, {"load.scale": 2}), {"Zambia": zambia(), "Same": generated})
    record = json.loads(json.dumps(pack(work)))
    assert unpack(record) == (work, [])
    assert len(record["pieces"]) == 3 + 2 + 2  # three projects differ, and two in their studies' tables; weather, load


def test_a_project_with_all_three_files_comes_back(generated):
    tidal = with_values(generated, {"current.series": {"speed_m_s": [1.5] * 8760}})
    work = Work(tidal, tidal, {})
    assert unpack(pack(work)) == (work, [])


def holding(text):
    return {"project": ["a"], "pieces": {"a": base64.b64encode(zlib.compress(text.encode())).decode()}}


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        ({"pieces": None}, "damaged"),
        ({"project": [["a"]]}, "damaged"),
        ({"project": ["a"], "pieces": {"a": "eJw"}}, "damaged"),
        ({"project": ["a"], "pieces": {"a": 5}}, "damaged"),
        ({"version": 9}, "another version"),
        (holding("#" * 6_000_000), "limit of 5 MB"),
        (holding("format_version = 1\nload.file = 'meter.csv'"), "does not read files by path"),
        (holding("format_version = 1\npareto.points = 99999"), "from 10 to 1,000"),
    ],
)
def test_a_bad_record_is_explained(damage, message):
    with pytest.raises(InputError, match=message):
        unpack(pack(Work(zambia(), zambia(), {})) | damage)


def test_a_bad_case_does_not_cost_the_project():
    record = pack(Work(zambia(), zambia(), {"Good": zambia()}))
    work, faults = unpack(record | {"cases": [*record["cases"], ["Bad", ["gone"]], 7]})
    assert (work.project, list(work.cases)) == (zambia(), ["Good"])
    assert faults[0].startswith('The case "Bad" could not be restored')

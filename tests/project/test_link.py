import base64
import tomllib
import zlib

import pytest

import mgcore
from mgcore import InputError
from mgcore.project import bundled
from tests.support import ROOT


@pytest.mark.parametrize("name", bundled.examples())
def test_a_link_gives_back_the_project(name):
    project = mgcore.with_values(mgcore.load_project(name), {"name": "Ñandú & <co> 村", "finance.discount_rate": 0.123})
    assert mgcore.from_link(mgcore.to_link(project)) == project


@pytest.mark.parametrize("path", sorted((ROOT / "tests/fixtures").glob("link_*.txt")), ids=lambda path: path.stem)
def test_every_released_link_opens_whole(path):
    opened = tomllib.loads(mgcore.to_toml(mgcore.from_link(path.read_text().strip())))

    def same(stored, now):
        """A link does not hold a default's citation, so a corrected one takes its place."""
        return stored == now or stored in bundled.corrected_sources()

    def holds(stored, now):
        if isinstance(stored, dict):
            return all(holds(value, now[key]) for key, value in stored.items())
        return (
            all(map(holds, stored, now)) and len(stored) == len(now) if isinstance(stored, list) else same(stored, now)
        )

    assert holds(tomllib.loads(path.with_suffix(".toml").read_text(encoding="utf-8")), opened)


def packed(text):
    return "1." + base64.urlsafe_b64encode(zlib.compress(text.encode())).decode()


def test_bad_links_are_explained(timbila, generated):
    good = mgcore.to_link(timbila)
    links = {
        "damaged": [good[:-9], good[:30] + "AAAA" + good[34:], "", "1.", "1.é", "hello"],
        "longer than the limit": ["1." + "A" * 7000],
        "more data than a project can hold": [packed("#" * 2_000_000)],
        "newer version of mgcore": ["2" + good[1:]],
        "does not read files by path": [packed("format_version = 1\n[load]\nfile = 'x.csv'")],
        "pareto.points .* from 10 to 1,000": [packed("format_version = 1\n[pareto]\npoints = 99999")],
    }
    for message, bad in links.items():
        for link in bad:
            with pytest.raises(InputError, match=message):
                mgcore.from_link(link)
    with pytest.raises(InputError, match="send that file instead"):
        mgcore.to_link(generated)

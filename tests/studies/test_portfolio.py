import socket
import subprocess
import sys
import time
from contextlib import ExitStack

import pandas as pd
import psutil
import pytest
from pytest import approx

import mgcore
from benchmarks.portfolio import sites_csv
from mgcore import InputError
from mgcore.readers.tables.sites import read_sites
from mgcore.reports.portfolio import template, verdict
from mgcore.studies.portfolio import run
from tests.support import ROOT, year_csv, zambia

CLEAN = "name,latitude,longitude,generator.fuel_price,mill,wind.enabled\nKoné,-3.5,37.25,1.25,2,no\n=B1,2.5,36,,,\n"
WAYS = {
    "semicolons": "sep=;\n" + CLEAN.replace(",", ";").replace(".25", ",25").replace(".5", ",5"),
    "title and footer": f"Our sites\n\n{CLEAN}\nTotal,,,,2\n".replace("\n", ",,\r\n"),
    "headings": CLEAN.replace("name,latitude,longitude", "Name,Lat (deg),LONGITUDE"),
    "utf-16 and tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "code page": CLEAN.encode("cp1252"),
}


@pytest.mark.parametrize("way", WAYS)
def test_the_table_is_read_however_it_was_saved(way):
    first, second = read_sites("s", WAYS[way] if isinstance(WAYS[way], bytes) else WAYS[way].encode())
    assert first.settings == {
        "name": "Koné",
        "site.latitude": -3.5,
        "site.longitude": 37.25,
        "generator.fuel_price": 1.25,
        "load.customers.mill": 2,
        "wind.enabled": False,
    }
    assert (len(second.settings), second.error) == (3, "")


def test_faults_of_the_whole_table():
    with pytest.raises(InputError, match="No row names"):
        read_sites("s", b"a,b\n1,2")
    with pytest.raises(InputError, match="Save the file as UTF-8"):
        read_sites("s", CLEAN.replace("Koné", "Село").encode("cp1251"))
    with pytest.raises(InputError, match="over the limit of 1"):
        read_sites("s", CLEAN.encode(), 1)


def test_other_headings_and_plain_counts_are_read_and_further_columns_carried(tmp_path):
    text = "Village;Lat;Long;Population;District;generator.fuel_prise\nA;-13,2;31,4;500;=Mambwe;2\n"
    (tmp_path / "s.csv").write_text(text, encoding="utf-8")
    (row,) = mgcore.portfolio(
        tmp_path / "s.csv", zambia({"funding.people_per_home": 5}), tmp_path / "o.csv"
    ).itertuples()
    assert (row.name, row.latitude, row.connections, row.District) == ("A", -13.2, 100, "=Mambwe")
    assert row.weather == "A rough estimate for its place"
    assert "Did you mean generator.fuel_price?" in row.warnings
    assert ",=Mambwe" not in (tmp_path / "o.csv").read_text(encoding="utf-8")


def test_sites_are_sized_as_alone_and_bad_rows_stop_nothing(tmp_path, timbila, command):
    (tmp_path / "s.csv").write_text(CLEAN + "Pole,95,0,,,\nTypo,1,36,cheap,,\nLost,,36,,,\n", encoding="utf-8")
    rows = command.json("portfolio", tmp_path / "s.csv", "--project", "timbila", "--out", tmp_path / "out.csv")["rows"]
    own = {
        "site.latitude": -3.5,
        "site.longitude": 37.25,
        "generator.fuel_price": 1.25,
        "load.customers.mill": 2,
        "wind.enabled": False,
    }
    alone = mgcore.with_values(timbila, own | {"sizing.use_own_design": False})
    found = next(row for row in rows if row["name"] == "Koné")
    expected = (mgcore.size(alone).lcoe, mgcore.funding(alone).grant_needed, mgcore.breakeven(alone).distance_km)
    assert (found["lcoe"], found["grant_needed"], found["breakeven_km"]) == approx(expected)
    assert found["weather"] == "Borrowed from Timbila, Kenya (example)"
    assert [row["lcoe_rank"] for row in rows] == [1, 2, None, None, None]
    assert [row["error"][:22] for row in rows[2:4]] == ["Line 4: site.latitude ", "Line 5: generator.fuel"]
    assert rows[4]["error"] == "Line 6: The row has no latitude."
    assert "'=B1" in pd.read_csv(tmp_path / "out.csv")["name"].tolist()


def test_the_template_works_and_a_changed_row_alone_is_done_again(tmp_path, timbila, monkeypatch):
    sites, out, sized, size_site = tmp_path / "s.csv", tmp_path / "out.csv", [], run.size_site
    monkeypatch.setattr(run, "size_site", lambda job: sized.append(job.row.name) or size_site(job))
    sites.write_bytes(template())
    first = mgcore.portfolio(sites, timbila, out)
    assert sorted(first["weather"].str[:7]) == ["A rough", "Its own", "Its own"]
    pd.testing.assert_frame_equal(mgcore.portfolio(sites, timbila, out), first)
    out.write_bytes(out.read_bytes()[:-25])  # cut off in the middle of a line
    sites.write_bytes(template().replace(b"no weather", b"none"))
    assert len(mgcore.portfolio(sites, timbila, out)) == 3
    assert 4 <= len(sized) <= 5
    with pytest.raises(InputError, match="does not hold the results of a portfolio"):
        mgcore.portfolio(sites, timbila, sites)


@pytest.fixture(scope="module")
def job(tmp_path_factory):
    """Forty sites, one of them with a weather file that only the client can see, and their table from this process."""
    folder = tmp_path_factory.mktemp("client")
    (folder / "chad.csv").write_text(year_csv(ghi_w_m2=lambda times: 700 * (abs(times.hour - 11) < 4), temp_c=25))
    lines = sites_csv(39).splitlines()
    (folder / "s.csv").write_text("\n".join([f"{lines[0]},weather.file", *lines[1:], "Fada,17.08,23.75,50,1,chad.csv"]))
    mgcore.portfolio(folder / "s.csv", mgcore.load_project("timbila"), folder / "local.csv")
    assert "Its own: chad.csv" in (folder / "local.csv").read_text(encoding="utf-8")
    return folder


def start(stack, folder, *words):
    process = subprocess.Popen(
        [sys.executable, "-m", *map(str, words)], cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    stack.callback(process.wait)
    stack.callback(process.kill)
    return process


def wait_for_rows(process, path, count):
    while not path.exists() or path.read_bytes().count(b"\n") <= count:
        assert process.poll() is None
        time.sleep(0.02)


@pytest.mark.slow
def test_a_killed_run_resumes_without_redoing_or_losing_any(job, timbila, monkeypatch):
    with ExitStack() as stack:
        client = start(
            stack, ROOT, "mgcore", "portfolio", job / "s.csv", "--project", "timbila", "--out", job / "cut.csv"
        )
        wait_for_rows(client, job / "cut.csv", 15)
        workers = psutil.Process(client.pid).children()
    _, left = psutil.wait_procs(workers, 5)
    assert workers
    assert all(worker.status() == psutil.STATUS_ZOMBIE for worker in left)
    kept, sized, size_site = (job / "cut.csv").read_bytes().count(b"\n") - 1, [], run.size_site
    monkeypatch.setattr(run, "size_site", lambda each: sized.append(each) or size_site(each))
    mgcore.portfolio(job / "s.csv", timbila, job / "cut.csv")
    assert 0 < len(sized) == 40 - kept
    assert (job / "cut.csv").read_bytes() == (job / "local.csv").read_bytes()


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_table_though_a_worker_is_ended(job, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    address, private = (
        f"tcp://127.0.0.1:{port}",
        ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"),
    )
    with ExitStack() as stack:
        start(stack, tmp_path, "distributed.cli.dask_scheduler", "--port", port, *private)
        workers = [
            start(stack, tmp_path, "distributed.cli.dask_worker", address, "--nthreads", 1, "--no-nanny", *private)
            for _ in range(2)
        ]
        client = start(
            stack,
            job,
            "mgcore",
            "portfolio",
            "s.csv",
            "--project",
            "timbila",
            "--out",
            "dask.csv",
            "--scheduler",
            address,
        )
        wait_for_rows(client, job / "dask.csv", 12)
        workers[0].kill()
        assert client.wait(240) == 0
    assert (job / "dask.csv").read_bytes() == (job / "local.csv").read_bytes()


def test_the_verdict_explains_a_grant_that_is_more_than_the_capital():
    sites = pd.DataFrame({"name": ["A", "B"], "lcoe": [0.2, 0.3], "project_capital": 100, "grant_needed": [100, 150]})
    project = mgcore.load_project("timbila")
    needed = "At the affordable tariff, the total grant needed is"
    assert f"{needed} 250 USD. At 1 site, sales do not cover" in verdict(project, sites)
    assert verdict(project, sites[:1]).endswith(f"{needed} 100 USD.")

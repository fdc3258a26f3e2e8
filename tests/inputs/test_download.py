"""Against a server on loopback that replays the samples. The requests are those of each service's manual."""

import json
import socket
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlsplit

import pandas as pd
import pytest
from pytest import approx

import mgcore
from mgcore import InputError
from mgcore.progress import reported_to
from mgcore.project.site import Site
from mgcore.project.years import years_in
from mgcore.readers.download import download_weather
from tests.support import shared
from tests.ui.conftest import Visitor

ITALY = Site(latitude=45, longitude=8)


def pvgis_reply():
    return shared("data/samples/pvgis/tmy_italy_45_8.json").read_bytes()


def nasa_reply():
    table = pd.read_csv(shared("data/samples/nasa_power/hourly_utc_brussels_2025.csv"), skiprows=14)
    table.index = [f"{row.YEAR}{row.MO:02d}{row.DY:02d}{row.HR:02d}" for row in table.itertuples()]
    units = {"ALLSKY_SFC_SW_DWN": "Wh/m^2", "T2M": "C", "WS10M": "m/s"}
    reply = {
        "geometry": {"coordinates": [4.35, 50.85, 36.8]},
        "properties": {"parameter": table[list(units)].to_dict()},
        "header": {"fill_value": -999, "time_standard": "UTC"},
        "parameters": {name: {"units": unit} for name, unit in units.items()},
        "times": {},
    }
    return json.dumps(reply).encode()


@pytest.fixture
def service(monkeypatch):
    class Replay(BaseHTTPRequestHandler):
        def do_GET(self):
            address = urlsplit(self.path)
            server.asked.append((address.path, dict(parse_qsl(address.query))))
            time.sleep(server.delay_s)
            status, body, *headers = server.first.pop(0) if server.first else server.reply(server.asked[-1][1])
            self.send_response(status)
            for header in headers:
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), Replay)
    server.asked, server.status, server.delay_s = [], 200, 0
    server.body, server.first, server.reply = b"", [], lambda _: (server.status, server.body)
    monkeypatch.setattr("mgcore.readers.services.RETRY_AFTER_S", (0, 0))
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("MGCORE_PVGIS_URL", f"http://127.0.0.1:{server.server_port}/api/v5_3/")
    monkeypatch.setenv("MGCORE_NASA_URL", f"http://127.0.0.1:{server.server_port}/api/temporal/hourly/point")
    yield server
    server.shutdown()


def test_pvgis_is_asked_once(service):
    service.body = pvgis_reply()
    figures = download_weather(ITALY).figures
    assert (figures["annual_ghi_kwh_m2"], figures["irradiance_centroid_local_h"]) == approx((1435.9, 12.51), rel=0.002)
    download_weather(ITALY)
    assert service.asked == [("/api/v5_3/tmy", {"lat": "45.0", "lon": "8.0", "outputformat": "json"})]


def test_nasa(service):
    service.body = nasa_reply()
    figures = download_weather(Site(latitude=50.85, longitude=4.35), "nasa").figures
    assert (figures["annual_ghi_kwh_m2"], figures["irradiance_centroid_local_h"]) == approx((1204.1, 12.66), rel=0.002)
    query = service.asked[0][1]
    assert (query["time-standard"], query["community"], query["parameters"]) == (
        "utc",
        "re",
        "ALLSKY_SFC_SW_DWN,T2M,WS10M",
    )
    assert (query["start"][4:], query["end"][4:], query["latitude"]) == ("0101", "1231", "50.85")


@pytest.mark.parametrize("name", ["pvgis", "nasa"])
@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"status": 400, "body": b'{"message": "Location over the sea"}'}, "refused.*over the sea"),
        ({"status": 503, "body": b"<html>"}, "refused|not weather data"),
        ({"body": b"{}"}, "not weather data"),
        ({"delay_s": 1.5}, "did not answer within"),
    ],
)
def test_a_failure_is_explained(service, name, fault, message):
    vars(service).update(fault)
    with pytest.raises(InputError, match=message):
        download_weather(ITALY, name, timeout_s=0.5 if "delay_s" in fault else 30)


@pytest.mark.parametrize("body", [b"<html>", b'{"message": "Site is overloaded"}'])
def test_a_busy_service_is_asked_again(service, body):
    service.first, service.body = [(529, body)], pvgis_reply()
    assert "PVGIS © European Union" in " ".join(download_weather(ITALY).warnings)
    assert len(service.asked) == 2


@pytest.mark.parametrize("body", [b"<html><h1>503</h1></html>", b"", b'{"message": "Service Unavailable"}'])
@pytest.mark.parametrize(("name", "reply"), [("nasa", nasa_reply), ("pvgis", pvgis_reply)])
def test_a_gateways_error_page_is_tried_again(service, name, reply, body):
    service.first, service.body = [(503, body)] * 2, reply()
    assert download_weather(ITALY, name).figures["annual_ghi_kwh_m2"] == approx(
        1204.1 if name == "nasa" else 1435.9, rel=0.002
    )
    assert len(service.asked) == 3


def test_nasas_unfinished_year_gives_way_to_the_one_before(service):
    whole = json.loads(nasa_reply())
    series = whole["properties"]["parameter"]
    series["WS10M"][next(iter(series["WS10M"]))] = -0.04
    service.body = json.dumps(whole).encode()
    series["ALLSKY_SFC_SW_DWN"] |= dict.fromkeys(list(series["T2M"])[5000:], -999)
    service.first = [(200, json.dumps(whole).encode())]
    reading = download_weather(Site(latitude=50.85, longitude=4.35), "nasa")
    latest, before = (int(query["start"][:4]) for _, query in service.asked)
    assert before == latest - 1
    assert reading.figures["annual_ghi_kwh_m2"] == approx(1204.1, rel=0.002)
    assert min(reading.values["series"]["wind_m_s"]) == 0
    assert "Langley Research Center" in " ".join(reading.warnings)


ZAMBIA = Site(latitude=-13.2, longitude=30, utc_offset_h=2)


def one_year(query, known_hours=None):
    """A made-up year in the form of the service that is asked. Its sun is 500 W/m² plus the year's last digits."""
    year = int(query.get("startyear") or query["start"][:4])
    times = pd.date_range(f"{year}-01-01", f"{year}-12-31 23:00", freq="h")
    ghi = ((times.hour >= 8) & (times.hour < 12)) * (500.0 + year % 100)
    if "startyear" in query:
        hours = pd.DataFrame({"time": times.strftime("%Y%m%d:%H10"), "G(i)": ghi, "T2m": 20.0, "WS10m": 3.0})
        inputs = {
            "location": {"latitude": -13.2, "longitude": 30},
            "mounting_system": {"fixed": {"slope": {"value": 0}}},
        }
        return 200, json.dumps({"inputs": inputs, "outputs": {"hourly": hours.to_dict("records")}}).encode()
    ghi[known_hours or len(ghi) :] = -999
    table = pd.DataFrame({"ALLSKY_SFC_SW_DWN": ghi, "T2M": 20.0, "WS10M": 3.0}, times.strftime("%Y%m%d%H"))
    reply = {
        "geometry": {"coordinates": [30, -13.2, 500]},
        "properties": {"parameter": table.to_dict()},
        "header": {"time_standard": "UTC"},
        "parameters": {name: {"units": unit} for name, unit in zip(table, ("Wh/m^2", "C", "m/s"), strict=True)},
    }
    return 200, json.dumps(reply).encode()


def years_got(reading):
    """Each year must be the one that it is called."""
    years = years_in(reading.values["series"])
    assert [year.values["ghi_w_m2"].max() for year in years] == [500 + year.year % 100 for year in years]
    return [year.year for year in years]


def test_pvgis_gives_ten_years_one_at_a_time_with_progress_and_an_earlier_one_for_a_missing_year(service):
    missing = (400, b'{"message": "startyear: Incorrect value.", "status": 400}')
    service.reply, told = lambda query: missing if query["startyear"] == "2020" else one_year(query), []
    with reported_to(lambda _, done: told.append(done)):
        reading = download_weather(ZAMBIA, every_year=True)
    assert years_got(reading) == [*range(2013, 2020), 2021, 2022, 2023]
    assert "gave incomplete data are left out: 2020" in " ".join(reading.warnings)
    assert (told[0], told[-1], sorted(told)) == (0, 0.9, told)
    assert {(path, query["angle"], query["startyear"] == query["endyear"]) for path, query in service.asked} == {
        ("/api/v5_3/seriescalc", "0", True)
    }


@pytest.mark.slow
def test_nasa_gives_ten_years_through_a_run_of_999_a_422_and_a_429(service, monkeypatch):
    waits_s = []
    monkeypatch.setattr("mgcore.readers.services.time", SimpleNamespace(sleep=waits_s.append))

    def reply(query):
        faults = {
            2: (422, b'{"messages": ["Please provide a correct start date."]}'),
            4: (429, b"", ("Retry-After", "7")),
        }
        return faults.get(len(service.asked)) or one_year(query, known_hours=6000 * (len(service.asked) == 1))

    service.reply = reply
    reading, last = download_weather(ZAMBIA, "nasa", every_year=True), int(service.asked[0][1]["start"][:4])
    assert years_got(reading) == [*range(last - 11, last - 1)]
    assert (waits_s, len(service.asked)) == ([7], 13)


@pytest.mark.slow
@pytest.mark.parametrize("says_its_length", [True, False])
@pytest.mark.parametrize("name", ["pvgis", "nasa"])
def test_a_line_that_drops_half_way_keeps_what_came_and_goes_on_from_there(service, name, says_its_length):
    def dropping(query):
        status, body = one_year(query)
        length = [("Content-Length", str(len(body)))] * says_its_length
        return status, body if len(service.asked) <= 5 else body[: len(body) // 2], *length

    service.reply = dropping
    half = download_weather(ZAMBIA, name, every_year=True)
    assert "The download stopped after 5 of 10 years, and those are kept" in " ".join(half.warnings)
    service.reply, service.asked = one_year, []
    assert years_got(download_weather(ZAMBIA, name, every_year=True))[5:] == years_got(half)
    assert len(service.asked) == 5


@pytest.mark.slow
def test_a_new_village_is_designed_on_the_ten_years_that_it_downloads(service, command, tmp_path):
    service.reply, place = one_year, ("--latitude", -13.2, "--longitude", 30, "--homes", 50)
    command.run("new", "--name", "Ten", *place, "--out", tmp_path / "p.toml", "--download")
    assert mgcore.load_project(tmp_path / "p.toml").weather.series.name == "PVGIS, 2014 to 2023"
    years = command.json("reliability", tmp_path / "p.toml")["weather_years"]
    assert {year["year"]: year["ghi_kwh_m2"] for year in years} == approx(
        {year: 4 * 0.365 * (year - 1500) for year in range(2014, 2024)}
    )


def test_at_sea_nothing_is_sent(service):
    with pytest.raises(InputError, match="is at sea"):
        download_weather(Site(latitude=0, longitude=-30))
    assert service.asked == []


@pytest.mark.slow
def test_the_button_keeps_the_weather_offline_and_replaces_it_online(service, monkeypatch, timbila):
    service.body = pvgis_reply()
    visitor = Visitor().open("site_and_load").enter("weather.source", "file")
    with socket.socket() as unheard, monkeypatch.context() as offline:
        unheard.bind(("127.0.0.1", 0))
        offline.setenv("MGCORE_PVGIS_URL", f"http://127.0.0.1:{unheard.getsockname()[1]}/")
        assert "PVGIS cannot be reached" in visitor.click("Download the weather").text
    assert visitor.project == timbila
    assert "In use: PVGIS, a typical year" in visitor.click("Download the weather").text


def test_a_new_project_uses_the_network_only_when_asked_and_survives_a_failure(service, command, tmp_path):
    def made(name, latitude, *flags):
        place = ("--latitude", latitude, "--longitude", 8, "--homes", 50)
        _, notes = command.run("new", "--name", name, *place, "--out", tmp_path / name, *flags)
        return mgcore.load_project(tmp_path / name), notes

    assert made("quiet", 45)[0].weather.source == "monthly"
    assert service.asked == []
    project, notes = made("failed", 45.1, "--download")
    assert project.weather.estimate
    assert "not downloaded, so a rough offline estimate is used" in notes
    service.body = pvgis_reply()
    project, notes = made("downloaded", 45, "--download")
    assert sum(project.weather.series.ghi_w_m2) / 1000 == approx(1435.9, rel=0.002)
    assert "rough" not in notes
    assert "so its typical year is used" in notes  # this server has no single years
    assert not project.allows("wind")

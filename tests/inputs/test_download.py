"""Against a server on loopback that replays the samples. The requests are those of each service's manual."""

import json
import socket
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pandas as pd
import pytest
from pytest import approx

import mgcore
from mgcore import InputError
from mgcore.project.site import Site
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
            status, body = server.first.pop(0) if server.first else (server.status, server.body)
            self.send_response(status)
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), Replay)
    server.asked, server.status, server.delay_s = [], 200, 0
    server.body, server.first = b"", []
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


def test_at_sea_nothing_is_sent(service):
    with pytest.raises(InputError, match="is at sea"):
        download_weather(Site(latitude=0, longitude=-30))
    assert service.asked == []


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
    assert not project.allows("wind")

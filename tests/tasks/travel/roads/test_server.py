import json
import socket
import subprocess
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from importlib.resources import files
from itertools import pairwise, product

import httpx
import numpy as np
import pytest

from schemas.errors import InputError
from tasks.travel import require_travel, trace
from tasks.travel.roads import server
from tasks.travel.roads.access import NO_WAY, TOO_FAR
from tasks.travel.roads.cache import cache_folder
from tasks.travel.roads.graph import Graph
from tasks.travel.roads.truck import Truck
from tests.tasks.travel.roads.maps import (
    OsmMap,
    about,
    bin_at,
    length_m,
    lon_lat,
    needs_engine,
    network_of,
    road_job,
    stretch,
)

SPOTS = np.random.default_rng(4).integers(0, 1150, (130, 2)).tolist()
SITES = [bin_at(x, y, kerbside=x % 4 == 0) for x, y in SPOTS] + [bin_at(-3000, 0)]
TABLE = json.dumps({"code": "Ok", "durations": [[0]], "distances": [[0]], "destinations": [{"distance": 0}]})


@pytest.fixture(autouse=True)
def _short_pauses(monkeypatch):
    monkeypatch.setattr(server, "FIRST_PAUSE_S", 0.001)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def osrm_routed(osm, *limits, port=None):
    job, port = road_job(osm, []), port or free_port()
    base = Graph.of(job.config.travel, Truck.of(job.vehicles[0]), cache_folder("out")).build()
    command = [files("osrm") / "bin" / "osrm-routed", base, "--ip", "127.0.0.1", "--port", str(port), *limits]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert any("running and waiting" in line for line in process.stdout)
            threading.Thread(target=process.stdout.read, daemon=True).start()
            yield {"osrm_url": f"http://127.0.0.1:{port}"}
        finally:
            process.kill()


@contextmanager
def scripted_server(*replies):
    """Gives each reply (status, body, headers) in turn and then repeats the last. None is silence.

    A function makes the reply from the request's path.
    """
    asked, done = [], threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self)
            if (reply := replies[min(len(asked), len(replies)) - 1]) is None:
                done.wait()
                return
            reply = reply(self.path) if callable(reply) else reply
            self.send_response(reply[0])
            for header in reply[2:]:
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(reply[1].encode())

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as listener:
        threading.Thread(target=listener.serve_forever, args=(0.01,)).start()
        try:
            yield f"http://127.0.0.1:{listener.server_port}", asked
        finally:
            done.set()
            listener.shutdown()


def check(url):
    require_travel(road_job({"osrm_url": url}, SITES[:1]))


@needs_engine
@pytest.mark.slow
@pytest.mark.parametrize(
    "limits",
    [(), ("--max-table-size=10", "--max-viaroute-size=4"), ("--max-header-size=1024",), ("--default-radius=50",)],
    ids=str,
)
def test_a_real_server_gives_the_embedded_engines_legs_whatever_its_limits(grid, limits):
    expected, path = network_of(road_job(grid, SITES)), list(range(125))
    with osrm_routed(grid, *limits) as travel:
        job = road_job(travel, SITES)
        network, line = network_of(job), trace(job, job.vehicles[0], path)
    assert network.unreachable == expected.unreachable == {130: TOO_FAR}
    np.testing.assert_allclose(network.km, expected.km, atol=0.002)
    np.testing.assert_allclose(network.minutes, expected.minutes, atol=0.01)
    assert length_m(line) == pytest.approx(network.km[path[:-1], path[1:]].sum() * 1000, rel=0.01)


@needs_engine
@pytest.mark.slow
def test_a_real_server_gives_the_embedded_engines_legs_between_stretches(grid):
    sites = [stretch((0, 0), (207, 0)), stretch((207, 207), (0, 207)), stretch((40, 40), (150, 150)), SITES[0]]
    expected = network_of(road_job(grid, sites))
    with osrm_routed(grid) as travel:
        network = network_of(road_job(travel, sites))
    assert (network.unreachable, sorted(network.unreachable)) == (expected.unreachable, [1, 2, 8])
    np.testing.assert_allclose(network.km, expected.km, atol=0.002)


@needs_engine
@pytest.mark.slow
def test_a_site_on_another_network_is_unreachable(tmp_path):
    twins = OsmMap()
    twins.way((0, 0), (500, 0))
    twins.way((0, 900), (500, 900))
    with osrm_routed(twins.write(tmp_path / "twins.osm")) as travel:
        assert network_of(road_job(travel, [bin_at(100, 0), bin_at(100, 900)])).unreachable == {1: NO_WAY}


@needs_engine
@pytest.mark.slow
def test_legs_are_measured_again_when_the_server_has_another_map(tmp_path):
    port = free_port()
    for corners, expected_m in [([], 300), ([(0, 400)], 900)]:
        town = OsmMap()
        town.way((0, 0), *corners, (300, 0))
        with osrm_routed(town.write(tmp_path / "town.osm"), port=port) as travel:
            station = {"id": "tip", "lon": bin_at(300, 0).lon, "lat": bin_at(300, 0).lat}
            assert network_of(road_job(travel, [bin_at(0, 0)], stations=[station])).km[0, 1] * 1000 == about(expected_m)


def losing_a_leg(url, origin, destination, services):
    """Passes on a real server's answers, less this one leg."""

    def is_lost(one, other):
        return np.allclose([one["location"], other["location"]], [origin, destination], rtol=0, atol=2e-5)

    def reply(path):
        response = httpx.get(url + path, trust_env=False)
        answer = response.json()
        if "route" in services and any(is_lost(*ends) for ends in pairwise(answer.get("waypoints", ()))):
            return 400, '{"code": "NoRoute", "message": "No route found between points"}'
        if "table" in services and "distances" in answer:
            for (row, one), (column, other) in product(enumerate(answer["sources"]), enumerate(answer["destinations"])):
                if is_lost(one, other):
                    answer["distances"][row][column] = answer["durations"][row][column] = None
        return response.status_code, json.dumps(answer)

    return reply


@needs_engine
@pytest.mark.slow
@pytest.mark.parametrize(
    ("sites_x", "lost_x", "services", "expected_m"),
    [
        ((100, 300, 450), (100, 300), ["table"], 200),
        ((100, 300, 450), (100, 300), ["table", "route"], 400),  # past the depot
        ((100, 300, 450), (100, 0), ["table", "route"], 500),  # past the next site
        ((100, 300, 450), (100, 300), ["route"], 200),
        ((100,), (100, 0), ["table"], 100),
    ],
)
def test_a_null_cell_costs_at_most_a_detour_on_that_leg(tmp_path, sites_x, lost_x, services, expected_m):
    town, places_x = OsmMap(), [*sites_x, 0, 0]
    town.way((-50, 0), (500, 0))
    path = [places_x.index(x) for x in lost_x]
    with osrm_routed(town.write(tmp_path / "street.osm")) as real:
        reply = losing_a_leg(real["osrm_url"], *(lon_lat(x, 0) for x in lost_x), services)
        with scripted_server(reply) as (url, _):
            job = road_job({"osrm_url": url}, [bin_at(x, 0) for x in sites_x])
            network, line = network_of(job), trace(job, job.vehicles[0], path)
    expected = np.abs(np.subtract.outer(places_x, places_x))
    expected[np.outer(np.equal(places_x, lost_x[0]), np.equal(places_x, lost_x[1]))] = expected_m
    assert network.unreachable == {}
    assert network.km * 1000 == about(expected)
    assert length_m(line) == about(expected_m)


def test_a_busy_server_is_asked_again_after_the_pause_that_it_names(monkeypatch):
    pauses = []
    monkeypatch.setattr(time, "sleep", pauses.append)
    with scripted_server((503, ""), (429, "", ("Retry-After", "7")), (200, TABLE)) as (url, asked):
        check(url)
    assert (len(asked), pauses) == (3, [0.001, 7])


@pytest.mark.parametrize(
    ("reply", "requests", "message"),
    [
        ((502, ""), 4, r"failed 4 times \(HTTP 502 Bad Gateway\)"),
        ((400, '{"code": "InvalidOptions", "message": "no such thing"}'), 1, "InvalidOptions: no such thing"),
        ((400, '{"code": "TooBig"}'), 1, "raise its limits"),
        ((414, "<html>"), 1, "raise its limits"),
        ((200, "<html>Welcome</html>"), 1, "not as OSRM does"),
        ((401, ""), 1, "HTTP 401"),
        ((200, '{"code": "Ok", "durations": [[0]]}'), 1, "gives no distances"),
        ((200, TABLE.replace('"distance": 0', '"name": ""')), 1, "update it to OSRM 5.21"),
    ],
)
def test_a_failure_is_reported_and_only_a_passing_one_retried(reply, requests, message):
    with scripted_server(reply) as (url, asked), pytest.raises(InputError, match=message):
        check(url)
    assert len(asked) == requests


def test_a_silent_server_times_out(monkeypatch):
    monkeypatch.setattr(server, "TIMEOUT", httpx.Timeout(0.05))
    with scripted_server(None) as (url, _), pytest.raises(InputError, match="timed out"):
        check(url)


def test_a_server_that_is_down_is_named():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(InputError, match=f"{url} failed 4 times"):
            check(url)


def test_path_key_and_password_reach_the_server_but_no_message():
    with scripted_server((403, "")) as (url, asked), pytest.raises(InputError) as caught:
        check(url.replace("//", "//city:secret@") + "/osrm/?key=secret")
    assert asked[0].path.startswith("/osrm/table/v1/driving/9.000000,50.000000;")
    assert "?key=secret&" in asked[0].path
    assert asked[0].headers["Authorization"].startswith("Basic ")
    assert "secret" not in str(caught.value)


@pytest.mark.parametrize("url", ["127.0.0.1:5000", "ftp://127.0.0.1", "http://", "http://127.0.0.1:port"])
def test_what_is_no_web_address_is_refused_with_the_config(url):
    with pytest.raises(InputError, match=r"travel\.osrm_url"):
        road_job({"osrm_url": url}, [])

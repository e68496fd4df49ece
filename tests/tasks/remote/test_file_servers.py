"""Inputs and outputs on real SFTP, FTP and SMB servers."""

import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import fsspec
import pyarrow.parquet as pq
import pytest

from schemas.errors import InputError
from tasks.publish import OutputError, is_published, locks, refresh_views, require_output, withdraw_day
from tasks.publish.store import open_store
from tasks.travel import measure_travel
from tests.builders import DAY, flat_job, site
from tests.files import PLACES, SITES, City, places, weights
from tests.servers import PASSWORD, ftp_server, sftp_server, smb_server
from tests.tasks.publish.town import publish, run_ids, town_config, town_day

pytestmark = pytest.mark.slow

SERVERS = {
    "sftp": sftp_server,
    "plain sftp": partial(sftp_server, replaces=False),
    "ftp": ftp_server,
    "plain ftp": partial(ftp_server, replaces=False),
    "smb": smb_server,
}


@pytest.fixture(autouse=True)
def _no_keys_of_the_users(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.delenv("SSH_AUTH_SOCK", raising=False)


@pytest.fixture(scope="module", params=SERVERS)
def server(request, tmp_path_factory):
    (folder := tmp_path_factory.mktemp("server") / "files").mkdir()
    with SERVERS[request.param](folder) as url:
        yield url, folder


def test_a_day_is_published_replaced_and_withdrawn(server, caplog):
    url, folder = server
    config, out = town_config(f"{url}/plans/süd 1"), folder / "plans/süd 1"
    require_output(config, town_day(config))
    publish(config, "first")
    day = publish(config, "second", districts=("01",))
    refresh_views(config)
    assert (run_ids(config), is_published(config, day)) == ({"01": {"second"}, "Süd": {"first"}}, True)
    assert pq.read_table(out / f"costs/{DAY}.parquet")["tonnes"].to_pylist() == [6, 4]
    assert "not up to date" not in caplog.text
    assert PASSWORD not in (out / "views.sql").read_text()
    assert withdraw_day(config, DAY)
    assert not (out / f"costs/{DAY}.parquet").exists()


def test_a_missing_file_is_none_and_a_large_or_empty_one_is_whole(server):
    contents = {"a/large": bytes(range(256)) * 12_000, "a/empty": b""}
    with open_store(town_config(f"{server[0]}/files")) as store:
        for path, content in contents.items():
            store.write(path, content)
        store.remove("a/none")
        assert store.read_many([*contents, "a/none", "b/c/none"]) == [*contents.values(), None, None]
        assert (store.names_in("a"), store.names_in("b/c")) == (["empty", "large"], [])
        with pytest.raises(FileNotFoundError):
            store.move("a/none", "a/large")
        assert store.read("a/large") == contents["a/large"]


def test_writers_take_turns_while_their_leases_are_renewed(server, monkeypatch):
    monkeypatch.setattr(locks, "HEARTBEAT_S", 0.01)

    def count_up(_):
        with open_store(town_config(f"{server[0]}/turns")) as store, locks.locked(store, "day"):
            marks = store.read("marks") or b""
            time.sleep(0.1)
            store.write("marks", marks + b"x")

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(count_up, range(3)))
    assert (server[1] / "turns/marks").read_bytes() == b"xxx"


def test_a_file_can_be_read_while_it_is_written_again(server):
    with open_store(town_config(f"{server[0]}/race")) as store, ThreadPoolExecutor(1) as pool:
        store.write("lease", b"held")
        writes = pool.map(store.write, ["lease"] * 60, [b"held"] * 60)
        seen = {store.read("lease") for _ in range(60)}
        list(writes)
    assert seen <= {b"held", b""}


def test_inputs_are_read_and_a_new_file_is_seen(server):
    url, city = f"{server[0]}/in", City(server[1] / "in")
    city.write("w/2026-03-02.csv", "site_id,tonnes\n12,1\n")
    city.settings |= {"sites": {"path": f"{url}/sites.csv"}, "tonnages": {"path": f"{url}/w/20??-*.csv"}}
    assert places(city.read()) == PLACES
    city.write("w/2026-03-03 #2.CSV", "site_id,tonnes\n12,2\n")
    assert weights(city.read()) == [("2026-03-02", "12", 1), ("2026-03-03", "12", 2)]
    assert weights(city.tonnages(None, f"{url}/w")) == weights(city.read())
    city.write("m.csv", "from_id,to_id,km,minutes\nyard,a,1,1\na,tip,2,2\ntip,a,3,3\ntip,yard,4,4\n")
    job = flat_job([site("a", 1, 1)], travel={"matrix": f"{url}/m.csv"})
    assert measure_travel(job)["truck"].km[0, 1] == 2


def test_a_wrong_password_is_named_and_not_shown(server, tmp_path):
    if server[0].startswith("smb"):
        pytest.importorskip("smbclient").reset_connection_cache()
    url = server[0].replace(PASSWORD, "guessed")
    job, config = flat_job([site("a", 1, 1)], travel={"matrix": f"{url}/m.csv"}), town_config(f"{url}/out")
    for use in (
        lambda: require_output(config, town_day(config)),
        lambda: City(tmp_path).sites(None, f"{url}/sites.csv"),
        lambda: measure_travel(job),
    ):
        with pytest.raises(InputError, match=r"login|530") as raised:
            use()
        assert "guessed" not in str(raised.value)


@pytest.mark.parametrize(("rights", "use"), [("el", "read"), ("er", "names_in")])
def test_what_ftp_forbids_is_not_taken_for_missing(tmp_path, rights, use):
    (tmp_path / "costs").write_text(SITES)
    with ftp_server(tmp_path, rights=rights) as url, pytest.raises(InputError, match="550"):  # noqa: SIM117
        with open_store(town_config(url)) as store:
            getattr(store, use)("costs")


@pytest.mark.parametrize("start", [sftp_server, ftp_server])
def test_a_server_that_hangs_up_is_a_fault_to_retry_and_no_missing_file(tmp_path, start):
    with start(tmp_path) as url, pytest.raises(OutputError, match="run again"), open_store(town_config(url)) as store:  # noqa: PT012
        connection = store.filesystem.ftp.sock
        connection.shutdown(2)
        store.read("costs")


def test_an_sftp_server_with_another_key_than_the_known_one_is_refused(tmp_path):
    import asyncssh

    key = asyncssh.generate_private_key("ssh-ed25519").export_public_key().decode()
    with sftp_server(tmp_path) as url:
        (tmp_path / ".ssh").mkdir()
        (tmp_path / ".ssh/known_hosts").write_text(f"[127.0.0.1]:{url.rpartition(':')[2]} {key}")
        with pytest.raises(InputError, match="known_hosts"):
            publish(town_config(f"{url}/out"), "first")


def test_the_password_may_come_from_the_environment(server, monkeypatch):
    protocol, settings = server[0].partition(":")[0], {}
    fsspec.config.set_conf_env(settings, {f"FSSPEC_{protocol.upper()}_PASSWORD": PASSWORD})
    monkeypatch.setitem(fsspec.config.conf, protocol, settings[protocol])
    with open_store(town_config(server[0].replace(f":{PASSWORD}", ""))) as store:
        store.write("note", b"in")
    assert (server[1] / "note").read_bytes() == b"in"

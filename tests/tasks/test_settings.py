import datetime as dt
import re

import pytest

from schemas.errors import InputError
from tasks.settings import load_config

DEPOT = '[[depots]]\nid = "yard"\nlon = 4\nlat = 52\n'
TRUCK = DEPOT + '[[vehicles]]\nid = "crane"\ndepot = "yard"\ncapacity_t = 10\n'


def written(folder, text, encoding="utf-8"):
    (folder / "wasteroute.toml").write_bytes(text.encode(encoding))
    return folder


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('timzone = "UTC"', "unknown key timzone; did you mean timezone?"),
        (TRUCK + "shift_hours = 8", "unknown key vehicles[1].shift_hours; did you mean shift_h?"),
        (TRUCK + "break = { minute = 30 }", "did you mean minutes?"),
        ("[streams.glass]\ndensity = 0.3", "did you mean density_t_per_m3?"),
        (TRUCK + 'shift_start = "6 am"', "vehicles[1].shift_start: '6 am' is no clock time"),
        (TRUCK + "shift_h = -1", "vehicles[1].shift_h is -1, but should be greater than 0"),
        (TRUCK + "tare_t = nan", "vehicles[1].tare_t is nan"),
        (TRUCK + 'stations = ["oven"]', "names 'oven', which is not among the [[stations]]"),
        (TRUCK.replace("capacity_t = 10", ""), "vehicles[1].capacity_t is missing"),
        (DEPOT + DEPOT, "has the id 'yard' 2 times"),
        ('[depots]\nid = "yard"', "depots should be a list"),
        ('timezone = "Amsterdam"', "is no time zone"),
        ("timezone = Amsterdam", "is not valid TOML: Invalid value (at line 1"),
    ],
)
def test_a_fault_names_its_key_and_its_mend(tmp_path, text, message):
    with pytest.raises(InputError, match=re.escape(message)) as raised:
        load_config(written(tmp_path, text))
    assert "wasteroute.toml" in str(raised.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_config_saved_on_windows_is_read(tmp_path, encoding):
    text = ('currency = "€"\n' + TRUCK + 'shift_start = "5:30"').replace("\n", "\r\n")
    config = load_config(written(tmp_path, text, encoding))
    assert (config.currency, config.vehicles[0].shift_start) == ("€", dt.time(5, 30))


def test_paths_are_beside_the_config_but_the_output_flag_is_where_the_user_stands(tmp_path, monkeypatch):
    (city := tmp_path / "city").mkdir()
    monkeypatch.chdir(tmp_path)
    written(city, '[sites]\npath = "sites.csv"\n[solver]\nseed = 7')
    assert load_config("city").output == str(city / "out")
    config = load_config("city", output="plans", seed=0)
    assert (config.sites.path, config.output, config.solver.seed) == (
        str(city / "sites.csv"),
        str(tmp_path / "plans"),
        0,
    )

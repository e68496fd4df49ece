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
        (TRUCK + 'latest_start = "05:00"', "latest_start 05:00 is before shift_start 06:00"),
        (TRUCK + 'latest_start = "late"', "vehicles[1].latest_start: 'late' is no clock time"),
        (TRUCK + "overtime = { hours = -1 }", "vehicles[1].overtime.hours is -1, but should be greater than or"),
        (TRUCK + "overtime = { hours = 17 }", "shift_h and overtime.hours add up to 25 h"),
        (TRUCK + "overtime = { hours = 1, cost_per_hour = 9 }", "did you mean cost_per_h?"),
        (TRUCK + "max_km = 0", "vehicles[1].max_km is 0, but should be greater than 0"),
        (TRUCK + "battery = { usable_kwh = 9, efficiency = 80 }", "battery.efficiency is 80, but should be less than"),
        (TRUCK + "battery = { usable_kw = 9 }", "did you mean usable_kwh?"),
        (TRUCK + "battery = 250", "vehicles[1].battery is 250, but should be a table with the keys usable_kwh, "),
        (TRUCK + "compartments = {}", "compartments is empty"),
        (TRUCK + "compartments = { glass = 0 }", "vehicles[1].compartments.glass is 0, but should be greater than 0"),
        (TRUCK + "compartments = { glass = 4000 }", "holds 4000 t, which is more than capacity_t = 10"),
        (TRUCK + 'compartments = { glass = 4 }\nstreams = ["paper"]', "'paper', which has no compartment"),
        ("[energy]\nco2_t_per_kwh = 0.3", "write 300 g a kWh as 0.0003"),
        (TRUCK + 'end_depot = "moon"', "'moon'"),
        (TRUCK + "count = 1\nmin_count = 2", "min_count = 2 is more than count = 1"),
        (TRUCK + "min_count = 1.5", "vehicles[1].min_count is 1.5"),
        (TRUCK + 'break = { minutes = 9, earliest = "9:00", latest = "9:30", at = ["moon"] }', "'moon'"),
        (TRUCK + '[[stations]]\nid = "s"\nlon = 0\nlat = 0\nopen = "6:00|9:00"', "as many times, not 2 and 0"),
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


TYPED = 'currency = "€"\n[[depots]]\nid = "O\'Hare\xa0“2”" # it\'s "new\nlon = -4.5\nlat = 52\n'
TYPED += '[sites]\npath = "a b.csv"\ncolumns = { lon = "x", lat = "y" }\n'
PASTED = {
    "no-break spaces": (" = ", "\xa0=\u202f"),
    "an indent of wide spaces": ("\nl", "\n\u3000\u2003l"),
    "invisible marks": ("\n[", "\n\u200b\ufeff\u200e["),
    "curly quotes": ('"x", lat = "y"', "“x”, lat = “y”"),
    "German quotes": ('"a b.csv"', "„a b.csv“"),
    "French quotes": ('"a b.csv"', "«a b.csv»"),
    "curly single quotes": ('"a b.csv"', "‘a b.csv’"),
    "one curly quote of each two": ('"x", lat = "y"', '"x”, lat = "y”'),
    "a minus sign": ("-4.5", "−4.5"),
    "a dash": ("-4.5", "–4.5"),
    "full-width signs": (', lat = "y"', "，lat ＝ “y”"),
    "a code fence": (TYPED, f"```toml\n{TYPED}```\n"),
    "old line ends": ("\n", "\r"),
}


@pytest.mark.parametrize("change", PASTED)
def test_a_pasted_config_is_read_as_it_was_typed(tmp_path, change):
    typed = load_config(written(tmp_path, TYPED))
    assert PASTED[change][0] in TYPED
    assert load_config(written(tmp_path, TYPED.replace(*PASTED[change]))) == typed
    assert (typed.depots[0].id, typed.depots[0].lon) == ("O'Hare\xa0“2”", -4.5)


def test_an_apostrophe_does_not_end_a_curly_quote(tmp_path):
    assert load_config(written(tmp_path, DEPOT.replace('"yard"', "‘King’s Road’"))).depots[0].id == "King’s Road"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('output = "C:\\Users\\plans"', "between single quotes"),
        ("[travel]\ndetour = 1,3\n", "in 'detour = 1,3'; write a number with a decimal point"),
        ("timezone = Europe/Paris", "put text and clock times between double quotes"),
        ("• timezone = 'UTC'", "U+2022 BULLET"),
        ("a = [1,\n2,\n3", "left open"),
        ("a = " + "[" * 50_000, "limit of nesting"),
        ("a = " + "1" * 5000, "not valid TOML"),
        ("#" * 6_000_000, "limit of 5 MB"),
        (f'timezone = "{"x" * 100_000}"', "is no time zone"),
    ],
    ids=lambda value: value[:20],
)
def test_what_is_no_toml_is_shown_briefly_with_its_mend(tmp_path, text, message):
    with pytest.raises(InputError, match=re.escape(message)) as raised:
        load_config(written(tmp_path, text))
    assert len(str(raised.value)) < 1000


def test_a_tilde_that_names_no_user_is_part_of_the_name(tmp_path):
    assert load_config(written(tmp_path, 'output = "~new plans"')).output == str(tmp_path / "~new plans")

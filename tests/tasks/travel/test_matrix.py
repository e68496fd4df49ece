import io
import os
import re
import tomllib
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from upath import UPath

from schemas.errors import InputError
from tasks.cache import digest
from tasks.travel import files, measure_travel, require_travel, travel_digest
from tasks.travel.matrix_file import read_pairs
from tests.builders import flat_job, site, station

HEADER = "from_id,to_id,km,minutes"
NEEDED = [
    "yard,01,1,10",
    "yard,NA,2,20",
    "01,NA,3,30",
    "NA,01,4,40",
    "01,tip,5,50",
    "NA,tip,6,60",
    "tip,01,7,70",
    "tip,NA,8,80",
    "tip,yard,9,90",
]
KM = [[0, 3, 5, np.nan], [4, 0, 6, np.nan], [7, 8, 0, 9], [1, 2, np.nan, 0]]


def matrix_job(location, names=("01", "NA"), columns=None, **config):
    travel = {"matrix": str(location), "columns": columns or {}}
    return flat_job([site(name, 1, 1) for name in names], travel=travel, **config)


def write(path, rows=NEEDED):
    path.write_text("\n".join([HEADER, *rows]) + "\n")
    return path


@pytest.fixture
def file(tmp_path):
    return tmp_path / "matrix.csv"


def km_of(job):
    return measure_travel(job)["truck"].km


def test_legs_keep_their_direction_and_those_that_no_truck_drives_may_lack(file):
    network = measure_travel(matrix_job(write(file)))["truck"]
    np.testing.assert_array_equal(network.km, KM)
    np.testing.assert_array_equal(network.minutes, network.km * 10)


def test_parquet_with_numbers_as_ids_is_read_from_a_url():
    text = "\n".join([HEADER, *NEEDED])
    for name, number in {"01": "101", "NA": "102", "tip": "103"}.items():
        text = text.replace(name, number)
    table = pd.read_csv(io.StringIO(text.replace("yard", "104")))
    UPath("memory://travel/m.parquet").write_bytes(table.to_parquet())
    facilities = {"stations": [station("103")], "depots": [station("104")]}
    vehicles = [{"id": "truck", "depot": "104", "capacity_t": 1}]
    job = matrix_job("memory://travel/m.parquet", ("101", "102"), vehicles=vehicles, **facilities)
    np.testing.assert_array_equal(km_of(job), KM)


def test_a_spreadsheets_export_gives_the_same_legs(file):
    rows = [" " + row.replace(",", ";") + ",0" for row in NEEDED]
    file.write_text("\n".join(["From_ID;To_ID;KM;Minutes", *rows]), encoding="utf-8-sig")
    np.testing.assert_array_equal(km_of(matrix_job(file)), KM)


def test_ids_in_a_plain_file_are_tidied_as_the_registrys_are(file):
    write(file, [row.replace("NA", "12.0").replace("01", "01 ") for row in NEEDED])
    np.testing.assert_array_equal(km_of(matrix_job(file, ("01", "12"))), KM)


def test_the_diagonal_repeats_and_other_districts_do_no_harm(file):
    write(file, [*NEEDED, "01,01,9999,9999", "NA,NA,,", NEEDED[2], "far,away,1,1"])
    np.testing.assert_array_equal(km_of(matrix_job(file)), KM)


@pytest.mark.parametrize("row", NEEDED)
def test_a_missing_pair_is_named_before_solving(file, row):
    origin, destination, *_ = row.split(",")
    with pytest.raises(InputError, match=rf"matrix\.csv lacks .*: '{origin}' to '{destination}'; add"):
        require_travel(matrix_job(write(file, [other for other in NEEDED if other != row])))


def test_a_site_that_the_file_does_not_know_is_named(file):
    with pytest.raises(InputError, match=r"and 2 more \(site 'new' is nowhere in the file\)"):
        require_travel(matrix_job(write(file), ("01", "NA", "new")))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("a,b,-1,5", "row 11: km is -1"),
        ("a,b,1,", "row 11: minutes is blank"),
        ("a,b,inf,1", "row 11.*km"),
        ("a,b,far,1", "row 11.*'far'"),
        (",b,1,1", "row 11: from_id is blank"),
        ("01,NA,3,31", "rows 4 and 11: '01' to 'NA' has two different values"),
    ],
)
def test_a_bad_row_is_named(file, row, message):
    with pytest.raises(InputError, match=rf"matrix\.csv.*{message}"):
        require_travel(matrix_job(write(file, [*NEEDED, row])))


def test_a_file_that_is_absent_empty_or_lacks_a_column_is_named(file):
    with pytest.raises(InputError, match=r"matrix\.csv does not exist; correct \[travel\] matrix"):
        require_travel(matrix_job(file))
    with pytest.raises(InputError, match=r"matrix\.csv"):
        require_travel(matrix_job(write(file, [])))
    file.write_text("from_id,to_id,km\na,b,1\n")
    with pytest.raises(InputError, match="minutes"):
        require_travel(matrix_job(file))


def test_an_id_may_be_shared_only_at_one_place(file):
    write(file, ["yard,01,1,1", "01,yard,2,2"])
    km = km_of(matrix_job(file, ["01"], stations=[station("yard")]))
    assert km.tolist() == [[0, 2, 2], [1, 0, 0], [1, 0, 0]]
    with pytest.raises(InputError, match="a site and a station at different places share the id 'tip'"):
        require_travel(matrix_job(file, ["tip"]))


def test_threads_share_one_reading(file):
    with ThreadPoolExecutor(4) as pool:
        first, *others = pool.map(read_pairs, [str(write(file))] * 8)
    assert all(pairs is first for pairs in others)


@pytest.mark.parametrize("tick_s", [files.COARSEST_TICK_S, 0], ids=["just written", "long there"])
def test_an_edit_in_place_is_seen_and_a_touch_is_not(file, monkeypatch, tick_s):
    monkeypatch.setattr(files, "COARSEST_TICK_S", tick_s)
    job = matrix_job(write(file))
    before, stamp = travel_digest(job), file.stat()
    assert km_of(job)[3, 0] == 1
    while file.stat().st_ctime == stamp.st_ctime:
        file.touch()
    assert travel_digest(job) == before
    write(file, ["yard,01,7,10", *NEEDED[1:]])
    os.utime(file, ns=(stamp.st_atime_ns, stamp.st_mtime_ns))
    assert travel_digest(job) != before
    assert km_of(job)[3, 0] == 7


def write_as(folder, header, per_km=1, per_minute=1, form="csv"):
    """The needed legs, driven at 30 km/h, under other names and in other units."""
    rows = [(a, b, float(km) * per_km, float(km) * 2 * per_minute) for a, b, km, _ in (r.split(",") for r in NEEDED)]
    table, path = pd.DataFrame(rows, columns=header.split(",")), folder / f"legs.{form}"
    writers = {"csv": table.to_csv, "parquet": table.to_parquet, "xlsx": table.to_excel}
    writers[form](path, index=False)
    return path


def assert_true_legs(job):
    network = measure_travel(job)["truck"]
    np.testing.assert_allclose([network.km, network.minutes / 2], [KM, KM])


@pytest.mark.parametrize("form", ["csv", "parquet", "xlsx"])
@pytest.mark.parametrize(
    ("header", "per_km", "per_minute"),
    [
        ("From,To,Distance (km),Time [min]", 1, 1),
        ("origin,destination,distance_m,duration_s", 1000, 60),
        ("OriginID,DestinationID,Total_Miles,Total_Minutes", 1 / 1.609344, 1),
        ("von,nach,Entfernung in km,Fahrzeit (h)", 1, 1 / 60),
    ],
)
def test_columns_are_recognised_with_their_units(tmp_path, form, header, per_km, per_minute):
    assert_true_legs(matrix_job(write_as(tmp_path, header, per_km, per_minute, form)))


@pytest.mark.parametrize("form", ["csv", "parquet"])
@pytest.mark.parametrize(
    ("header", "per_km", "per_minute", "columns"),
    [
        ("from,to,distance,duration", 1000, 60, {}),
        ("from,to,distance,duration", 1, 1, {}),
        ("from_id,to_id,km,time", 1, 60, {}),
        ('a,b,c "road",d', 1, 1, {}),
        ("from stop,to stop,route length,route time", 1000, 1, {}),
        ("a,b,km,minutes", 1, 1, {"from_id": "a"}),
        ("a,b,km,minutes", 1, 1, {"from_id": "misspelt", "to_id": "b"}),
        ("from,to,distance_m,minutes", 1000, 1, {"km": "distance_m"}),
    ],
)
def test_a_column_or_unit_in_doubt_is_asked_about_and_the_hint_works(
    tmp_path, form, header, per_km, per_minute, columns
):
    path = write_as(tmp_path, header, per_km, per_minute, form)
    with pytest.raises(InputError, match="not clear which column") as raised:
        require_travel(matrix_job(path, columns=columns))
    hint = re.search(r"set (columns = .*) in \[travel\]", str(raised.value))[1]
    assert_true_legs(matrix_job(path, **tomllib.loads(hint)))


def test_our_own_names_win_and_the_config_wins_over_them(file):
    file.write_text("\n".join([f"{HEADER},from,distance_m,rush", *(f"{row},x,1,{row[-2:]}0" for row in NEEDED)]))
    np.testing.assert_array_equal(km_of(matrix_job(file)), KM)
    assert measure_travel(matrix_job(file, columns={"seconds": "rush"}))["truck"].minutes[0, 1] == 5


def test_a_square_table_is_told_to_have_a_row_for_each_pair(file):
    file.write_text(",01,NA,tip,yard\n01,0,1,2,3\nNA,1,0,2,3\ntip,1,2,0,3\nyard,1,2,3,0\n")
    with pytest.raises(InputError, match="a row for each pair"):
        require_travel(matrix_job(file))


def test_only_a_mapping_of_the_matrix_changes_the_digest(file):
    job = matrix_job(write(file), columns={"oneway": "left from a street layer"})
    places = [(place.id, float(place.lon), float(place.lat)) for place in job.places]
    assert travel_digest(job) == digest(places, files.content_digest(str(file), "matrix"))
    assert travel_digest(matrix_job(file, columns={"from_id": "to_id", "to_id": "from_id"})) != travel_digest(job)


@pytest.mark.parametrize("form", ["csv", "parquet"])
def test_the_quick_reader_has_a_limit_too(tmp_path, monkeypatch, form):
    monkeypatch.setattr("tasks.travel.matrix_plain.MAX_PAIRS", 8)
    with pytest.raises(InputError, match="limit of 8 rows"):
        require_travel(matrix_job(write_as(tmp_path, HEADER, form=form)))

import datetime as dt
from dataclasses import replace

import duckdb
import geopandas as gpd
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from schemas.errors import InputError
from schemas.tables.forecasts import REPLAYS
from schemas.tables.links import links_of
from schemas.tables.plans import COSTS
from tasks.model.plan import Plan
from tasks.publish import publish_day, published_dates, read_day, update_rows
from tasks.publish.parquet import with_links
from tasks.publish.stored_day import DAY_TABLES
from tests.builders import DAY, truck
from tests.tasks.publish.town import TIP, YARD, days_later, publish, town_config, town_day

DISTRICTS = ["01", "Süd", "a/b", "中山區"]


@pytest.fixture(scope="module")
def output(tmp_path_factory):
    """A day that is planned whole, and one that failed."""
    folder = tmp_path_factory.mktemp("output")
    config = town_config(folder)
    publish(config, "good", dict.fromkeys(DISTRICTS, (1.0, 2.0)), estimated=True)
    day = town_day(config, date=days_later(1), rejects=[("tuesday.csv", 2, "unknown site", "x")])
    publish_day(config, day, [Plan.failed(job, "no solver") for job in day.jobs], "bad")
    return folder


@pytest.mark.parametrize("table", DAY_TABLES, ids=lambda table: table.name)
def test_every_day_has_the_same_types_also_without_rows(output, table):
    first, second = map(pq.read_schema, sorted((output / table.name).iterdir()))
    assert first.equals(second)
    assert pa.schema(list(first)[: len(table.columns)]).equals(table.schema)


def test_an_empty_day_reads_in_one_glob_with_the_others(output):
    assert len(pd.read_parquet(output / "unserved" / f"{DAY}.parquet")) == 0
    assert duckdb.sql(f"SELECT sum(tonnes) FROM '{output}/unserved/*.parquet'").fetchall() == [(10,)]
    assert pd.read_parquet(output / "unserved")["tonnes"].sum() == 10


def test_district_names_stay_as_written(output):
    query = f"SELECT district FROM '{output}/costs/*.parquet' WHERE date = '{DAY}'"
    assert [name for (name,) in duckdb.sql(query).fetchall()] == DISTRICTS
    assert pd.read_parquet(output / "costs")["district"].tolist()[:4] == DISTRICTS
    assert gpd.read_file(output / f"gpkg/{DAY}.gpkg", layer="trips")["district"].tolist()[::2] == DISTRICTS


def test_files_keep_to_what_power_bi_reads(output):
    files = [pq.read_metadata(file) for file in output.glob("*/*.parquet")]
    groups = [file.row_group(n) for file in files for n in range(file.num_row_groups)]
    chunks = [group.column(n) for group in groups for n in range(group.num_columns)]
    assert {chunk.compression for chunk in chunks} == {"SNAPPY"}
    # RLE is how every Parquet file marks its nulls.
    assert {encoding for chunk in chunks for encoding in chunk.encodings} <= {"PLAIN", "PLAIN_DICTIONARY", "RLE"}
    types = {type_ for file in files for type_ in file.schema.to_arrow_schema().types}
    assert {type_ for type_ in types if pa.types.is_temporal(type_)} == {pa.date32(), pa.timestamp("ms", "UTC")}
    assert not any(map(pa.types.is_nested, types))


@pytest.mark.parametrize("table", DAY_TABLES, ids=lambda table: table.name)
def test_each_key_is_unique_and_each_link_finds_its_row(output, table):
    homes = {
        "plan_key": "costs",
        "site_key": "sites",
        "vehicle_type_key": "vehicle_types",
        "facility_key": "facilities",
    }
    rows = pd.read_parquet(output / table.name)
    assert not rows.duplicated(list(table.key)).any()
    for key in (link.key.name for link in links_of(table)):
        home = pd.read_parquet(output / homes[key])[key]
        assert home.is_unique
        assert set() < set(rows[key].dropna()) <= set(home)


def test_a_bar_in_a_name_cannot_make_two_keys_one():
    rows = COSTS.of([{"date": DAY, "district": "a|b", "stream": "c"}, {"date": DAY, "district": "a", "stream": "b|c"}])
    assert with_links(COSTS, rows)["plan_key"].to_pylist() == ["2026-03-02|a\\|b|c", "2026-03-02|a|b\\|c"]


def test_trip_lines_are_geoparquet_and_join_up(output):
    lines = gpd.read_parquet(output / f"trip_lines/{DAY}.parquet")
    assert lines.crs.equals("EPSG:4326", ignore_axis_order=True)
    assert [list(line.coords) for line in lines.geometry[:2]] == [
        [YARD, (4.9, 52.35 + 0.02), TIP],
        [TIP, (4.9 + 0.01, 52.35 + 0.02), TIP, YARD],
    ]
    assert gpd.read_parquet(output / f"trip_lines/{days_later(1)}.parquet").empty


def test_the_registry_and_the_fleet_are_stored_as_plain_values(tmp_path):
    lunch = {"minutes": 30, "earliest": "11:00", "latest": "12:00"}
    config = town_config(tmp_path, vehicles=[truck(districts=["01", "Süd"], **{"break": lunch})])
    day = town_day(config, {"01": (1.0, 1.0)})
    options = {"open": [dt.time(7), None], "close": [dt.time.max, None], "days": [(0, 3), None]}
    sites = day.sites.assign(vehicles=[None, ("small", "electric")], **options)
    publish_day(config, replace(day, sites=sites), [], "first")
    assert read_day(config, "sites", DAY).select([*options, "vehicles"]).to_pydict() == {
        "open": ["07:00:00", None],
        "close": ["24:00:00", None],
        "days": ["Mon|Thu", None],
        "vehicles": [None, "small|electric"],
    }
    [fleet] = read_day(config, "vehicle_types", DAY).to_pylist()
    assert (fleet["districts"], fleet["break_min"], fleet["shift_start"]) == ("01|Süd", 30, "06:00:00")
    assert read_day(config, "facilities", DAY)["tipping_min"].to_pylist() == [None, 10]


def test_rows_outside_the_plan_are_written_when_new_or_changed(tmp_path):
    config, file = town_config(tmp_path), tmp_path / f"replays/{DAY}.parquet"
    update_rows(config, REPLAYS, DAY, lambda rows: rows)
    assert pq.read_table(file).num_rows == 0
    one = REPLAYS.of([{"date": DAY, "trips": 3}])
    for _ in range(2):
        update_rows(config, REPLAYS, DAY, lambda rows: pa.concat_tables([rows, one]))
    written = file.stat().st_ino
    update_rows(config, REPLAYS, DAY, lambda rows: rows)
    assert (file.stat().st_ino, read_day(config, "replays", DAY)["trips"].to_pylist()) == (written, [3, 3])


def test_stray_files_are_no_published_days(tmp_path):
    (tmp_path / "costs").mkdir()
    for name in ("2026-03-02.parquet", "2026-03-03 (copy).parquet", "2026-W10-1.parquet", "notes.txt"):
        (tmp_path / "costs" / name).touch()
    assert published_dates(town_config(tmp_path)) == [DAY]
    with pytest.raises(InputError, match=r"costs/2026-03-02\.parquet is damaged"):
        read_day(town_config(tmp_path), "costs", DAY)

"""`format-1.zip` is what the first release wrote for the town. It is never made again: a new format gets a new file."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import duckdb
import geopandas as gpd
import pandas as pd
import pyarrow.parquet as pq
import pyogrio
import pytest

from schemas.errors import InputError
from schemas.tables.catalogue import TABLES
from schemas.tables.links import stored_columns
from tasks.publish import is_published, read_day, refresh_views, require_output, withdraw_day
from tasks.report import write_dashboard, write_day_reports
from tests.builders import DAY
from tests.tasks.publish.town import days_later, publish, published_files, run_ids, town_config, town_day


@pytest.fixture
def stored(tmp_path):
    shutil.unpack_archive(Path(__file__).with_name("format-1.zip"), tmp_path)
    return town_config(tmp_path)


def test_format_1_opens_whole_and_no_column_has_changed(stored, tmp_path):
    files = sorted(tmp_path.glob("*/*.parquet"))
    assert len(files) == 15
    for file in files:
        written, rows = pq.read_table(file), read_day(stored, file.parent.name, DAY)
        declared = {column.name: column.type for column in stored_columns(TABLES[file.parent.name])}
        assert {field.name: field.type for field in written.schema}.items() <= declared.items()
        assert all(rows[name] == written[name] for name in set(rows.column_names) & set(written.column_names))
    assert read_day(stored, "costs", DAY)["tonnes"].to_pylist() == [6, 4]
    assert len(gpd.read_parquet(tmp_path / "trip_lines")) == 4


def test_format_1_can_be_published_into(stored, tmp_path):
    day = publish(stored, "new", districts=("Süd",))
    publish(stored, "new", date=days_later(1))
    refresh_views(stored)
    assert run_ids(stored) == {"01": {"format-1"}, "Süd": {"new"}}
    assert is_published(stored, day)
    assert pyogrio.read_info(tmp_path / f"gpkg/{DAY}.gpkg", layer="trips")["features"] == 4
    with duckdb.connect(tmp_path / "wasteroute.duckdb", read_only=True) as database:
        assert database.sql("SELECT tonnes FROM by_day").fetchall() == [(10,), (10,)]


def test_a_day_from_before_overtime_and_end_depots_is_read_beside_later_ones(stored, tmp_path):
    publish(stored, "new", date=days_later(1))
    refresh_views(stored)
    write_day_reports(stored, DAY)
    write_dashboard(stored)
    assert "Back at depot yard" in (tmp_path / f"reports/{DAY}/drivers.html").read_text("utf-8")
    with duckdb.connect(tmp_path / "wasteroute.duckdb", read_only=True) as database:
        ends = database.sql("SELECT DISTINCT date, end_depot_id, overtime_h FROM shifts ORDER BY date").fetchall()
        assert ends == [(DAY, None, None), (days_later(1), "yard", 0)]
        assert database.sql("SELECT overtime_h FROM by_day").fetchall() == [(0,), (0,)]
    newest = pq.read_schema(tmp_path / f"shifts/{days_later(1)}.parquet")
    assert pd.read_parquet(tmp_path / "shifts", schema=newest).end_depot_id.count() == 3


def test_a_column_that_is_newer_than_a_file_reads_as_null(stored, tmp_path):
    file = tmp_path / f"costs/{DAY}.parquet"
    pq.write_table(pq.read_table(file).drop("empty_km"), file)
    refresh_views(stored)
    assert read_day(stored, "costs", DAY)["empty_km"].to_pylist() == [None, None]
    with duckdb.connect(tmp_path / "wasteroute.duckdb", read_only=True) as database:
        assert database.sql("SELECT empty_km FROM costs").fetchall() == [(None,), (None,)]


def test_every_file_names_its_format(tmp_path):
    publish(town_config(tmp_path), "first")
    refresh_views(town_config(tmp_path))
    assert {pq.read_metadata(file).metadata[b"wasteroute_format"] for file in tmp_path.glob("*/*.parquet")} == {b"1"}
    with closing(sqlite3.connect(tmp_path / f"gpkg/{DAY}.gpkg")) as geopackage:
        assert dict(geopackage.execute("SELECT * FROM wasteroute"))["wasteroute_format"] == "1"
    with duckdb.connect(tmp_path / "wasteroute.duckdb", read_only=True) as database:
        assert database.sql("SELECT format_version FROM about").fetchall() == [(1,)]


@pytest.mark.parametrize(
    "use",
    [
        lambda config: publish(config, "new"),
        lambda config: is_published(config, town_day(config)),
        lambda config: require_output(config, town_day(config)),
        lambda config: read_day(config, "costs", DAY),
        lambda config: withdraw_day(config, DAY),
    ],
)
def test_a_newer_table_is_refused_and_left_alone(stored, tmp_path, use):
    file = tmp_path / f"costs/{DAY}.parquet"
    pq.write_table(pq.read_table(file).replace_schema_metadata({"wasteroute_format": "2"}), file)
    before = published_files(tmp_path)
    with pytest.raises(InputError, match=r"costs/2026-03-02\.parquet has format 2.*upgrade wasteroute"):
        use(stored)
    assert published_files(tmp_path) == before


def test_a_newer_geopackage_is_refused(stored, tmp_path):
    with closing(sqlite3.connect(tmp_path / f"gpkg/{DAY}.gpkg")) as database:
        database.executescript("UPDATE wasteroute SET value = '2' WHERE key = 'wasteroute_format'")
    with pytest.raises(InputError, match="gpkg has format 2"):
        publish(stored, "new")


def test_no_day_is_added_to_a_newer_output(stored, tmp_path):
    (tmp_path / "views.sql").write_text("-- wasteroute format 2\n")
    with pytest.raises(InputError, match="has format 2"):
        require_output(stored, town_day(stored, date=days_later(1)))
    with pytest.raises(InputError, match="has format 2"):
        refresh_views(stored)

import datetime as dt
import subprocess
import sys
from contextlib import contextmanager

import duckdb
import pyarrow as pa
import pytest

from schemas.tables.forecasts import FORECASTS, REPLAYS
from tasks.publish import read_day, refresh_views, update_rows, withdraw_day
from tests.builders import DAY
from tests.tasks.publish.town import days_later, publish, town_config


def query(output, sql):
    with duckdb.connect(output / "wasteroute.duckdb", read_only=True) as database:
        return database.sql(sql).fetchall()


@contextmanager
def held_open(output, sql):
    """As a BI tool does: in another process, and for writing."""
    script = "import duckdb, sys; c = duckdb.connect(sys.argv[1]); c.execute(sys.argv[2]); print(); input(); c.close()"
    command = [sys.executable, "-uc", script, output / "wasteroute.duckdb", sql]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as tool:
        assert tool.stdout.readline()
        yield
        tool.communicate(b"\n")


def test_ratios_come_from_sums(tmp_path):
    config = town_config(tmp_path)
    publish(config, "first", {"01": (1.0, 2.0, 3.0), "Süd": (4.0,)})
    publish(config, "second", {"01": (10.0,)}, date=days_later(1), estimated=True)
    found = pa.array([8.0])
    update_rows(
        config, FORECASTS, days_later(1), lambda r: r.drop("actual_tonnes").append_column("actual_tonnes", found)
    )
    refresh_views(config)
    # District 01 fills its trucks to 20 % on three trips and to 100 % on one: 40 %, where a mean of days says 60 %.
    assert query(tmp_path, "SELECT district, trips, load_factor, forecast_error FROM by_district") == [
        ("01", 4, 0.4, 0.25),
        ("Süd", 1, 0.4, None),
    ]
    costs = pa.concat_tables(read_day(config, "costs", date) for date in (DAY, days_later(1))).to_pandas()
    total = costs.sum(numeric_only=True)
    [(month, *ratios)] = query(tmp_path, "SELECT month, cost_per_t, co2_t_per_t, shift_use, empty_share FROM by_month")
    assert month == dt.date(2026, 3, 1)
    assert ratios == pytest.approx(
        [total.total_cost / 20, total.co2_t / 20, total.hours / 32, total.empty_km / total.km]
    )
    assert query(tmp_path, "SELECT tonnes FROM by_day") == [(10,), (10,)]
    assert query(tmp_path, "SELECT tonnes FROM by_district_day") == [(6,), (4,), (10,)]
    assert query(tmp_path, "SELECT tonnes FROM by_district_month") == [(16,), (4,)]


def test_odd_characters_in_the_path_are_only_characters(tmp_path):
    output = tmp_path / "district=7" / "O'Neil's [2026] * 中山?; -- %20 {a,b}"
    publish(town_config(output), "mine")
    publish(town_config(output.with_name("O'Neil's [2026] other 中山!; -- %20 {a,b}")), "a neighbour's")
    refresh_views(town_config(output))
    assert query(output, "SELECT district, run_id FROM costs") == [("01", "mine"), ("Süd", "mine")]


def test_views_follow_new_days_new_tables_and_a_move(tmp_path):
    config = town_config(tmp_path / "here")
    publish(config, "first")
    refresh_views(config)
    shape = query(tmp_path / "here", "DESCRIBE replays")
    publish(config, "second", date=days_later(1))
    assert query(tmp_path / "here", "SELECT count(*) FROM by_day") == [(2,)]
    update_rows(config, REPLAYS, DAY, lambda _: REPLAYS.of([{"date": DAY, "overflows": 3}]))
    moved = (tmp_path / "here").rename(tmp_path / "there")
    refresh_views(town_config(moved))
    assert query(moved, "SELECT overflows FROM replays") == [(3,)]
    assert query(moved, "DESCRIBE replays") == shape


def test_views_are_empty_once_the_last_day_is_withdrawn(tmp_path):
    config = town_config(tmp_path)
    publish(config, "first")
    refresh_views(config)
    withdraw_day(config, DAY)
    refresh_views(config)
    assert query(tmp_path, "FROM by_day") == []


def test_a_tool_that_holds_the_file_neither_stops_a_run_nor_loses_its_work(tmp_path, caplog):
    config = town_config(tmp_path)
    refresh_views(config)
    publish(config, "first")
    with held_open(tmp_path, "CREATE VIEW mine AS SELECT sum(tonnes) FROM costs"):
        refresh_views(config)
    assert "unsaved changes" in caplog.text
    with held_open(tmp_path, "FROM costs"):
        refresh_views(config)
        assert query(tmp_path, "FROM mine") == [(10,)]
    assert query(tmp_path, "FROM mine") == [(10,)]


def test_a_damaged_table_file_only_warns(tmp_path, caplog):
    config = town_config(tmp_path)
    publish(config, "first")
    (tmp_path / "stops/2020-01-01.parquet").write_text("not what its name says")
    refresh_views(config)
    assert "2020-01-01.parquet" in caplog.text

import datetime as dt
import itertools
from dataclasses import replace

import duckdb
import geopandas as gpd
import pyarrow.parquet as pq
import pytest

from schemas.tables.catalogue import PLAN_TABLES
from tasks.model.plan import Plan
from tasks.publish import ShrinkError, days, is_published, publish_day, read_day, refresh_views, withdraw_day
from tests.builders import DAY
from tests.tasks.publish.town import (
    history_rows,
    publish,
    published_files,
    run_ids,
    simple_plan,
    town_config,
    town_day,
    with_first_site,
)

# The day ends at 23:00 UTC in Amsterdam's winter.
EVE, LAST_MINUTE, NEXT_DAY = (dt.datetime(2026, 3, *at, tzinfo=dt.UTC) for at in ((1, 21), (2, 22, 59), (2, 23, 1)))


@pytest.fixture
def config(tmp_path):
    return town_config(tmp_path)


@pytest.fixture
def set_clock(monkeypatch):
    """Each commit is a second after the one before."""

    def set_clock(start):
        seconds = itertools.count()
        monkeypatch.setattr(days, "_now", lambda: start + dt.timedelta(seconds=next(seconds)))

    return set_clock


def publish_jobs(config, run_id, day, jobs, **options):
    return publish_day(config, replace(day, jobs=tuple(jobs)), map(simple_plan, jobs), run_id, **options)


def issued(config, view="issued_costs", columns="district, run_id, replaced_at IS NULL"):
    refresh_views(config)
    with duckdb.connect(f"{config.output}/wasteroute.duckdb", read_only=True) as database:
        return database.sql(f"SELECT {columns} FROM {view} ORDER BY ALL").fetchall()


def forget_issued(output):
    """As the first release wrote it."""
    file = output / f"runs/{DAY}.parquet"
    pq.write_table(pq.read_table(file).drop("issued"), file)


def test_a_replaced_plans_rows_move_to_the_history_unchanged(config, tmp_path, set_clock):
    publish(config, "first")
    assert not (tmp_path / "history").exists()
    before = {table.name: pq.read_table(tmp_path / table.name).to_pylist() for table in PLAN_TABLES}
    set_clock(NEXT_DAY)
    publish(config, "second", {"01": (9.0,)}, districts=("01",))
    for name, rows in before.items():
        assert history_rows(tmp_path, name) == [r | {"replaced_at": NEXT_DAY} for r in rows if r["district"] == "01"]
    assert len(gpd.read_parquet(tmp_path / "history/trip_lines")) == 3

    publish(config, "third")
    withdraw_day(config, DAY)
    assert [(row["district"], row["run_id"]) for row in history_rows(tmp_path, "costs")] == [
        ("01", "first"),
        ("01", "second"),
        ("Süd", "first"),
        ("01", "third"),
        ("Süd", "third"),
    ]


def test_a_failed_rerun_moves_nothing(config, tmp_path):
    day = publish(config, "first")
    assert publish_day(config, day, [Plan.failed(job, "out of memory") for job in day.jobs], "second") == []
    assert not (tmp_path / "history").exists()


@pytest.mark.parametrize("folder", ["stops", "history/stops"])
def test_a_damaged_file_is_set_aside_before_it_is_overwritten(config, tmp_path, folder):
    publish(config, "first")
    publish(config, "second")
    (tmp_path / f"{folder}/{DAY}.parquet").write_bytes(b"PAR1 half a file")
    publish(config, "third")
    assert [file.read_bytes() for file in (tmp_path / "history/damaged").iterdir()] == [b"PAR1 half a file"]
    assert len(history_rows(tmp_path, "stops")) == 14


@pytest.mark.parametrize("first_release", [False, True])
@pytest.mark.parametrize(
    ("moment", "estimated", "expected"),
    [(EVE, False, True), (LAST_MINUTE, False, True), (NEXT_DAY, False, False), (NEXT_DAY, True, True)],
)
def test_a_plan_is_issued_if_made_in_time_or_from_a_forecast(
    config, tmp_path, set_clock, moment, estimated, expected, first_release
):
    set_clock(moment)
    publish(config, "first", {"01": (1.0,)}, estimated=estimated)
    assert read_day(config, "runs", DAY)["issued"].to_pylist() == [expected]
    if first_release:
        forget_issued(tmp_path)
    assert issued(config) == [("01", "first", True)] * expected
    set_clock(NEXT_DAY + dt.timedelta(days=1))
    publish(config, "hindsight", {"01": (2.0,)})
    assert [run["issued"] for run in history_rows(tmp_path, "runs")] == [expected]
    assert issued(config) == [("01", "first", False)] * expected


def test_the_views_give_each_districts_last_issued_plan(config, set_clock):
    set_clock(EVE)
    publish(config, "draft")
    publish(config, "night")
    publish(config, "morning", {"01": (5.0, 6.0)}, districts=("01",))
    set_clock(NEXT_DAY)
    for run_id in ("weighed", "corrected"):
        publish(config, run_id, {"01": (7.0,)}, districts=("01",))
    assert issued(config) == [("01", "morning", False), ("Süd", "night", True)]
    stops = issued(config, "issued_stops WHERE kind = 'site'", "location_id, tonnes")
    assert stops == [("01-0", 5), ("01-1", 6), ("Süd-0", 4)]


def test_a_blank_among_the_real_weights_does_not_hide_the_plan_that_was_driven(config):
    publish(config, "night", {"01": (1.0, 2.0)}, estimated=True)
    day = town_day(config, {"01": (3.0, 4.0)})
    for run_id in ("weighed", "again"):
        publish_jobs(config, run_id, day, [with_first_site(day.jobs[0], estimated=True)])
        assert issued(config) == [("01", "night", False)]


@pytest.mark.parametrize(
    ("moment", "expected"),
    [(LAST_MINUTE, [("city", "merged", True)]), (NEXT_DAY, [("01", "night", False), ("Süd", "night", False)])],
)
def test_plans_whose_sites_another_takes_over_are_removed_and_never_count_twice(config, set_clock, moment, expected):
    set_clock(EVE)
    day = publish(config, "night")
    city = replace(day.jobs[0], district="city", sites=day.jobs[0].sites + day.jobs[1].sites)
    set_clock(moment)
    replaced = publish_jobs(config, "merged", day, [city], protect_issued=True)
    assert [(plan.label, plan.removed, plan.reason) for plan in replaced] == [
        (district, True, "its sites are now planned in city") for district in ("01", "Süd")
    ]
    assert run_ids(config) == {"city": {"merged"}}
    assert issued(config) == expected


def test_a_plan_that_failed_takes_over_no_site(config):
    day = publish(config, "first", {"01": (1.0,)})
    day = replace(day, jobs=(replace(day.jobs[0], district="1"),))
    publish_day(config, day, [Plan.failed(day.jobs[0], "out of memory")], "second")
    assert run_ids(config)["01"] == {"first"}


@pytest.mark.parametrize(
    ("before", "after", "standing"),
    [
        pytest.param({"glass": 3, "paper": 3}, {"glass": 3}, ["glass", "paper"], id="one stream's file is gone"),
        pytest.param({"paper": 3}, {"glass": 1}, ["glass", "paper"], id="another stream at one of the sites"),
        pytest.param({"glas": 3}, {"glass": 3}, ["glass"], id="renamed"),
        pytest.param({"mixed": 3}, {"glass": 2, "paper": 1}, ["glass", "paper"], id="the input now names streams"),
    ],
)
def test_a_plan_of_another_stream_goes_only_if_it_is_the_same_waste(config, before, after, standing):
    day = town_day(config, {"01": (1.0, 2.0, 3.0)})
    for run_id, streams in (("first", before), ("second", after)):
        jobs = [replace(day.jobs[0], stream=name, sites=day.jobs[0].sites[:size]) for name, size in streams.items()]
        publish_jobs(config, run_id, day, jobs)
    assert read_day(config, "costs", DAY)["stream"].to_pylist() == standing
    assert is_published(config, replace(day, jobs=tuple(jobs)))


@pytest.mark.parametrize(("estimated", "sites", "is_refused"), [(True, 1, True), (True, 2, False), (False, 1, False)])
def test_an_issued_plan_is_not_replaced_by_one_under_a_third(config, tmp_path, estimated, sites, is_refused):
    publish(config, "first", {"01": (1.0,) * 6}, estimated=estimated)
    before, day = published_files(tmp_path), town_day(config, {"01": (1.0,) * sites})
    if is_refused:
        with pytest.raises(ShrinkError, match="01 from 6 sites to 1"):
            publish_jobs(config, "second", day, day.jobs, protect_issued=True)
    else:
        publish_jobs(config, "second", day, day.jobs, protect_issued=True)
    assert (published_files(tmp_path) == before) == is_refused


def test_sites_that_are_left_unserved_count_as_shrinking(config):
    day = publish(config, "first", {"01": (1.0,) * 6}, estimated=True)
    with pytest.raises(ShrinkError, match="from 6 sites to 0"):
        publish_day(config, day, [Plan(day.jobs[0], ())], "second", protect_issued=True)


def test_a_district_that_is_split_has_not_shrunk(config):
    day = publish(config, "first", {"01": (1.0,) * 6}, estimated=True)
    job = day.jobs[0]
    parts = [replace(job, sites=job.sites[:1]), replace(job, district="02", sites=job.sites[1:])]
    [replaced] = publish_jobs(config, "second", day, parts, protect_issued=True)
    assert (replaced.sites, replaced.new_sites) == (6, 6)

from dataclasses import replace

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from schemas.tables.forecasts import FORECASTS, REPLAYS
from tasks.model.plan import Plan
from tasks.publish import (
    is_published,
    publish_day,
    published_dates,
    read_day,
    stale_jobs,
    update_rows,
    withdraw_day,
)
from tests.builders import DAY, truck
from tests.tasks.publish.town import TONNES, publish, published_files, run_ids, simple_plan, town_config, town_day


@pytest.fixture
def config(tmp_path):
    return town_config(tmp_path)


def column(config, table, name):
    return read_day(config, table, DAY)[name].to_pylist()


def test_publishing_again_adds_no_row(config):
    publish(config, "first")
    publish(config, "second")
    assert run_ids(config) == {"01": {"second"}, "Süd": {"second"}}
    assert column(config, "costs", "tonnes") == [6, 4]
    assert column(config, "stops", "seq") == [0, 1, 2, 3, 4, 5, 0, 1, 2, 3, 0, 1, 2, 3]


def test_a_chosen_district_is_replaced_and_the_rest_kept(config):
    publish(config, "first")
    publish(config, "second", {"01": (9.0,), "Süd": (8.0,)}, districts=("01",))
    assert run_ids(config) == {"01": {"second"}, "Süd": {"first"}}
    assert column(config, "costs", "tonnes") == [9, 4]


def test_a_job_without_a_new_plan_keeps_its_rows(config):
    day = publish(config, "first")
    publish_day(config, day, [simple_plan(day.jobs[1])], "second")
    assert run_ids(config) == {"01": {"first"}, "Süd": {"second"}}
    assert is_published(config, day)


def test_nothing_is_rewritten_when_nothing_changed(config, tmp_path):
    day = publish(config, "first")
    before = (tmp_path / f"stops/{DAY}.parquet").stat().st_ino
    publish_day(config, day, [], "second")
    assert (tmp_path / f"stops/{DAY}.parquet").stat().st_ino == before


def test_a_plan_without_input_stays(config):
    publish(config, "first")
    day = publish(config, "second", {"01": TONNES["01"]})
    assert run_ids(config) == {"01": {"second"}, "Süd": {"first"}}
    assert is_published(config, day)


def test_a_failed_rerun_keeps_the_earlier_plan_and_is_tried_again(config):
    publish(config, "first")
    day = town_day(config, {"01": (5.0,), "Süd": (6.0,)})
    publish_day(config, day, [Plan.failed(day.jobs[0], "out of memory"), simple_plan(day.jobs[1])], "second")
    assert run_ids(config) == {"01": {"first"}, "Süd": {"second"}}
    assert column(config, "costs", "status") == ["planned", "planned"]
    assert stale_jobs(config, day) == [day.jobs[0]]


def test_a_first_failure_is_recorded_and_never_up_to_date(config):
    day = town_day(config)
    publish_day(config, day, [Plan.failed(job, "out of memory") for job in day.jobs], "first")
    assert column(config, "costs", "status") == ["failed", "failed"]
    assert column(config, "runs", "error") == ["out of memory"] * 2
    assert column(config, "unserved", "tonnes") == [1, 2, 3, 4]
    assert stale_jobs(config, day) == list(day.jobs)


def test_withdrawing_the_last_district_removes_the_day(config, tmp_path):
    publish(config, "first")
    assert not withdraw_day(config, DAY, ["Nord"])
    assert withdraw_day(config, DAY, ["01"])
    assert run_ids(config) == {"Süd": {"first"}}
    assert is_published(config, town_day(config, districts=("Süd",)))
    assert withdraw_day(config, DAY, None)
    assert published_dates(config) == []
    assert {path.partition("/")[0] for path in published_files(tmp_path)} == {"history"}


def test_withdrawing_from_an_output_that_does_not_exist_creates_nothing(tmp_path):
    assert not withdraw_day(town_config(tmp_path / "out"), DAY, None)
    assert not (tmp_path / "out").exists()


def test_a_kept_plan_keeps_the_sites_and_trucks_that_it_names(config, tmp_path):
    publish(config, "first")
    renewed = town_config(tmp_path, vehicles=[truck("electric")])
    day = publish(renewed, "second", {"01": (1.0,)}, districts=("01",))
    assert column(config, "sites", "site_id") == ["01-0", "Süd-0"]
    assert column(config, "vehicle_types", "vehicle_type") == ["electric", "truck"]
    assert is_published(renewed, day)
    publish(renewed, "third")
    assert column(config, "vehicle_types", "vehicle_type") == ["electric"]


def test_a_forecast_outlives_the_plan_that_rested_on_it(config):
    publish(config, "night", estimated=True, own_sd_t=0.1)
    day = publish(config, "weighed")
    assert column(config, "forecasts", "run_id") == ["night"] * 4
    assert is_published(config, day)
    publish(config, "again", districts=("Süd",), estimated=True)
    assert column(config, "forecasts", "run_id") == ["night"] * 3 + ["again"]


def test_a_replay_is_left_alone_when_its_day_is_withdrawn(config):
    day = publish(config, "night", estimated=True)
    replayed = FORECASTS.of([{"date": DAY, "district": "Süd", "stream": "mixed", "source": "replay"}])
    update_rows(config, FORECASTS, DAY, lambda rows: pa.concat_tables([rows.slice(0, 3), replayed]))
    update_rows(config, REPLAYS, DAY, lambda _: REPLAYS.of([{"date": DAY, "district": "Süd"}]))
    assert is_published(config, day)
    withdraw_day(config, DAY, None)
    assert column(config, "forecasts", "source") == ["replay"]
    assert column(config, "replays", "district") == ["Süd"]


def test_streams_of_one_district_are_separate_plans(config, tmp_path):
    day = town_day(config, {"01": (1.0,)})
    day = replace(day, jobs=tuple(replace(day.jobs[0], stream=stream) for stream in ("glass", "paper")))
    publish_day(config, day, map(simple_plan, day.jobs), "first")
    publish_day(config, day, [simple_plan(day.jobs[1])], "second")
    assert pq.read_table(tmp_path / "costs")["run_id"].to_pylist() == ["first", "second"]

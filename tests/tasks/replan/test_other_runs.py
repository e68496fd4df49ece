"""A changed plan among the day's other commands, and the names of trucks."""

import datetime as dt
from concurrent.futures import ThreadPoolExecutor

import pytest

from flows.preflight.changes import DayRequest, ReplanRequest
from flows.summary.names import name_warnings
from schemas.errors import InputError
from tasks.prepare.day import prepare_day
from tasks.publish import held_jobs, preview_replacements, read_day, stale_jobs, withdraw_day
from tasks.publish.revisions import changing, publish_revisions
from tests.tasks.publish.town import history_rows
from tests.tasks.replan.street import DAY, Street

SITES = {"s10": 1, "s20": 1, "s30": 1, "e8": {"district": "east"}}
ROUTES = "s10 s20 s30 tip", "e8 tip"


def test_two_replans_at_once_both_take_effect_and_one_beside_a_run_is_refused(tmp_path):
    street = Street(tmp_path, SITES).plan(*ROUTES)

    def drop(site):
        with changing(street.config, DAY):
            street.replan(drop=site)

    with ThreadPoolExecutor(2) as threads:
        list(threads.map(drop, ["s10", "s20"]))
    assert street.unserved() == {"s10": "dropped", "s20": "dropped"}
    assert stale_jobs(street.config, prepare_day(street.config, street.inputs, DAY)) == []

    draft = ReplanRequest(street.day, drop=["s30"]).draft(street.config, street.inputs)
    street.plan(*ROUTES, protect_issued=True)  # the day is past
    with pytest.raises(InputError, match="another command changed the plans"):
        street.commit(draft)
    assert street.unserved() == {}
    assert street.rows("amendments") == street.rows("changes") == []
    assert [row["number"] for row in history_rows(street.config.output, "amendments", DAY)] == [1, 2]
    assert len(history_rows(street.config.output, "changes", DAY)) == 2


@pytest.mark.slow
def test_until_its_day_ends_only_force_replaces_a_changed_plan(tmp_path):
    street = Street(tmp_path, SITES, date=dt.date.today() + dt.timedelta(days=2)).plan(*ROUTES)
    street.replan(drop="s20")
    day = prepare_day(street.config, street.inputs, street.date)
    assert [plan.label for plan in preview_replacements(street.config, day, True, protect=True)] == ["east"]
    street.plan(*ROUTES, protect_issued=True)
    assert street.unserved() == {"s20": "dropped"}
    assert [(job.label, is_current) for job, is_current in held_jobs(street.config, day)] == [("west", True)]
    heavier = Street(tmp_path, SITES | {"s10": 2}, date=street.date)
    assert [it for _, it in held_jobs(heavier.config, prepare_day(heavier.config, heavier.inputs, day.date))] == [False]
    street.plan(*ROUTES)
    assert street.unserved() == {}


@pytest.mark.slow
def test_each_name_goes_to_one_plan_of_the_day(tmp_path):
    street = Street(tmp_path, SITES, [{"names": ["41", "42", "43", "44"]}]).plan(*ROUTES)
    assert street.rows("shifts", "district", "vehicle_id") == [("east", "41"), ("west", "42")]
    street.replan(out="43")  # it is idle, and now no spare
    street.replan(out="41 42")
    assert street.rows("shifts", "district", "vehicle_id") == [("east", "44")]
    assert set(street.unserved().values()) == {"no allowed truck can take more work"}
    assert [plan.label for plan in withdraw_day(street.config, DAY)] == ["east", "west"]
    street.plan("s10 tip", "s20 tip", "s30 tip", "e8=0.5 tip", "e8=0.5 tip")
    assert list(street.routes()) == ["41", "42", "43", "44", "truck-1"]
    assert "5 trucks of type truck go out, but it has only 4 names" in next(name_warnings(street.config, DAY))


@pytest.mark.parametrize("date", [DAY, dt.date(2020, 3, 9)], ids=["weighed", "forecast"])
def test_a_plan_of_the_first_release_can_be_changed(first_release, date):
    day = DayRequest.of(first_release, date, None, None)
    config = day.settings()
    before = read_day(config, "stops", date).to_pylist()
    site = next(stop for stop in reversed(before) if stop["kind"] == "site")
    draft = ReplanRequest(day, drop=[site["location_id"]]).draft(config, day.inputs(config))
    publish_revisions(config, draft.day, draft.seen, draft.revisions, draft.amendments, "changed")

    def of_other_trucks(stops):
        others = (s for s in stops if (s["district"], s["vehicle_id"]) != (site["district"], site["vehicle_id"]))
        return [(s["location_id"], s["arrival"], s["departure"], round(s["total_cost"], 6)) for s in others]

    assert of_other_trucks(read_day(config, "stops", date).to_pylist()) == of_other_trucks(before)
    assert site["location_id"] in read_day(config, "unserved", date)["site_id"].to_pylist()
    assert draft.revisions[0].breaches == ()

from dataclasses import fields

import pytest

from tasks.model.plan import Plan
from tasks.prepare.day import prepare_day
from tasks.publish import publish_day, read_day
from tasks.publish.settle import settle_forecasts
from tasks.replay import Score, publish_replay
from tasks.replay.trials import trial_day
from tests.tasks.forecast.city import BLANK, MONDAY, city, city_config

EARLIER = [(number, name, 1) for number in range(-7, 0) for name in "ab"]
SCORE = Score(*[1] * len(fields(Score)))


def weighed(a_t, b_t):
    return city([*EARLIER, (0, "a", a_t), (0, "b", b_t)], b={"district": "east"})


@pytest.fixture
def config(tmp_path):
    return city_config(tmp_path)


def plan(config, inputs, districts=None):
    day = prepare_day(config, inputs, MONDAY, districts)
    publish_day(config, day, [Plan(job, ()) for job in day.jobs], "night")


def replay(config, run_id, districts=None, scored=2):
    day = trial_day(config, weighed(2, 3), MONDAY, districts)
    publish_replay(config, day, [(trial, SCORE) for trial in day.trials[:scored]], run_id)


def column(config, table, name):
    return read_day(config, table, MONDAY)[name].to_pylist()


def test_actual_tonnes_are_null_until_known_and_follow_a_correction(config):
    plan(config, weighed(BLANK, BLANK))
    for real_t, expected in [((BLANK, BLANK), [None, None]), ((2, BLANK), [2, None]), ((0, 3), [0, 3])]:
        settle_forecasts(config, weighed(*real_t))
        assert column(config, "forecasts", "actual_tonnes") == expected
    assert column(config, "forecasts", "tonnes") == pytest.approx([1, 1], rel=0.01)


def test_a_replay_leaves_real_plans_and_their_forecasts_alone(config, tmp_path):
    plan(config, weighed(BLANK, BLANK), ["centre"])
    files = [path for path in tmp_path.rglob("2026-03-02.*") if path.parent.name != "forecasts"]
    before = [path.read_bytes() for path in files]
    replay(config, "trial")
    assert len(files) > 5
    assert [path.read_bytes() for path in files] == before
    assert column(config, "forecasts", "source") == ["plan", "replay"]
    assert column(config, "forecasts", "run_id") == ["night", "trial"]
    assert column(config, "replays", "district") == ["centre", "east"]


@pytest.mark.parametrize("again", [{"districts": ["centre"]}, {"scored": 1}])
def test_a_district_that_is_not_chosen_or_fails_keeps_its_earlier_replay(config, again):
    replay(config, "first")
    replay(config, "second", **again)
    assert column(config, "replays", "run_id") == column(config, "forecasts", "run_id") == ["second", "first"]
    assert column(config, "forecasts", "actual_tonnes") == [2, 3]

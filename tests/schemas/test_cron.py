"""The times that we announce are those at which Prefect's scheduler starts a run."""

import asyncio
import datetime as dt
import random
from zoneinfo import ZoneInfo

import pytest
from prefect.server.schemas.schedules import CronSchedule
from pydantic import ValidationError

from schemas.config.cron import next_due, plain_cron
from schemas.config.operations import Schedule

ZONE = ZoneInfo("Europe/Amsterdam")
START = dt.datetime(2026, 1, 1, 0, 0, 30, tzinfo=ZONE)


def scheduled_by_prefect(cron, count):
    plain = plain_cron(cron)
    schedule = CronSchedule(cron=plain.text, day_or=plain.day_or, timezone=ZONE.key)
    return [due.isoformat(timespec="minutes") for due in asyncio.run(schedule.get_dates(count, START))]


def announced(cron, count):
    due = START
    return [(due := next_due(cron, due)).isoformat(timespec="minutes") for _ in range(count)]


@pytest.mark.parametrize(
    ("cron", "dates"),
    [
        ("0 22 * * 5L", ["01-30", "02-27", "03-27"]),
        ("0 22 * * 2-2", ["01-06", "01-13", "01-20"]),
        ("0 22 */2 * 1-5", ["01-01", "01-05", "01-07"]),  # odd dates that are weekdays
        ("0 22 3 * 1", ["01-03", "01-05", "01-12"]),  # the third, and Mondays
        ("0 22 L * *", ["01-31", "02-28", "03-31"]),
        ("0 22 * * 7#1,SAT", ["01-03", "01-04", "01-10"]),
    ],
)
def test_a_schedule_means_what_it_does_to_cron(cron, dates):
    assert [due[5:16] for due in scheduled_by_prefect(cron, 3)] == [f"{date}T22:00" for date in dates]


def test_prefect_runs_every_accepted_schedule_at_the_times_announced():
    choices = [
        ["0", "5-5", "10/25", "*/40"],
        ["22", "4-4", "*/12", "20-23/2"],
        ["*", "*", "*/2", "1-31", "2-2", "L", "1,L", "29-31", "5/10"],
        ["*", "*", "2-2", "*/5", "nov-dec"],
        ["*", "0-7", "1-5", "2-2", "*/2", "5L", "1#2", "1#5,3", "sun,7", "5-7", "1L,2#1"],
    ]
    draw, accepted = random.Random(0), 0
    for _ in range(150):
        cron = " ".join(map(draw.choice, choices))
        try:
            Schedule(cron=cron)
        except ValidationError:
            continue
        accepted += 1
        assert scheduled_by_prefect(cron, 8) == announced(cron, 8), cron

    assert accepted > 100


@pytest.mark.parametrize("month", ["3", "10"])
def test_a_night_runs_once_when_the_clocks_change_at_its_hour(month):
    dates = [due[:10] for due in scheduled_by_prefect(f"30 2 * {month} *", 31)]

    assert dates == [f"2026-{month:0>2}-{day:02}" for day in range(1, 32)]


@pytest.mark.parametrize(
    ("cron", "reason"),
    [("0 22 LW * *", "LW"), ("0 22 1 * 5L", "beside a weekday"), ("0 22 30 2 *", "day-of-month"), ("0 22 *", "fields")],
)
def test_a_schedule_that_cannot_run_is_refused(cron, reason):
    with pytest.raises(ValidationError, match=reason):
        Schedule(cron=cron)

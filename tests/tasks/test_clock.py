import datetime as dt

import pytest

from tasks.model.clock import break_span, opening_spans
from tests.builders import DAY, flat_job, site, truck

SPRING, AUTUMN = dt.date(2026, 3, 28), dt.date(2026, 10, 24)


@pytest.mark.parametrize(
    ("date", "opens", "closes", "hours"),
    [
        (DAY, "23:00", "02:00", [1, 4]),
        (DAY, "20:00", "23:00", [0, 1]),
        (DAY, "01:00", "23:00", [0, 1, 3, 25]),
        (DAY, "12:00", "14:00", []),
        (SPRING, "23:00", "04:00", [1, 5]),
        (SPRING, "02:30", "04:00", [4, 5]),
        (AUTUMN, "23:00", "04:00", [1, 7]),
        (AUTUMN, "01:00", "02:30", [3, 4.5, 5, 5.5]),
    ],
)
def test_opening_hours_as_hours_since_a_start_at_22(date, opens, closes, hours):
    place = site("a", 0, 0, open=dt.time.fromisoformat(opens), close=dt.time.fromisoformat(closes))
    job = flat_job([place], [truck(shift_start="22:00")], date=date, timezone="Europe/Amsterdam")
    assert [edge_s / 3600 for span in opening_spans(job, job.vehicles[0], place) for edge_s in span] == hours


@pytest.mark.parametrize(("start", "span"), [("06:00", (18_000, 21_600)), ("11:30", (0, 1800)), ("13:00", None)])
def test_a_shift_that_starts_after_the_window_has_no_break(start, span):
    job = flat_job([], [truck(shift_start=start, **{"break": {"minutes": 30, "earliest": "11:00", "latest": "12:00"}})])
    assert break_span(job, job.vehicles[0]) == span

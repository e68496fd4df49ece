from datetime import time

import pytest

from schemas.errors import InputError
from tasks.solve.capso_limits import require_paper_rules
from tests.builders import flat_job, site, station, truck

BIN = site("bin", 1, 0)
FORECAST = site("bin", 1, 0, estimated=True, own_sd_t=0.2)
LUNCH = {"break": {"minutes": 30, "earliest": "11:00", "latest": "12:00"}}


@pytest.mark.parametrize(
    ("job", "named"),
    [
        (flat_job([BIN], [truck("a"), truck("b")]), r"several vehicle types \(a, b\)"),
        (flat_job([BIN], stations=[station(name) for name in "abcde"]), r"several stations \(a, b, c and 2 more\)"),
        (flat_job([BIN], [truck(**LUNCH)]), "the break of vehicle truck"),
        (flat_job([BIN], [truck(count=2, max_day_t=20, max_stops=9)]), "(?s)count.*max_day_t.*max_stops"),
        (flat_job([site("bin", 1, 0, open=time(9))]), r"times of sites \(bin\)"),
        (flat_job([BIN], stations=[station(close="13:00")]), r"times of stations \(tip\)"),
        (flat_job([FORECAST]), "overflow_risk"),
        (flat_job([BIN], [truck(min_count=1, max_km=90)]), "(?s)min_count.*max_km"),
        (flat_job([BIN], [truck(overtime={"hours": 1}, latest_start="07:00")]), "(?s)overtime.*latest_start"),
        (flat_job([BIN], [truck(end_depot="shed")], depots=[station("yard"), station("shed")]), "end_depot"),
        (flat_job([BIN], [truck(**{"break": LUNCH["break"] | {"at": ["tip"]}})]), "the break"),
        (flat_job([site("bin", 1, 0, open=(time(5), time(9)), close=(time(8), time(20)))]), "times of sites"),
    ],
)
def test_each_rule_beyond_the_paper_is_named(job, named):
    with pytest.raises(InputError, match=named):
        require_paper_rules(job)


@pytest.mark.parametrize(
    "job",
    [
        flat_job([BIN], [truck(cost_per_h=30)], [station(fee_per_t=9, tipping_min=5)], energy={"idle_l_per_h": 3}),
        flat_job([BIN], [truck(), truck("other", districts=["elsewhere"], count=1)]),
        flat_job([BIN], [truck(stations=["a"])], [station("a"), station("b")]),
        flat_job([BIN], [truck(shift_h=4, **LUNCH)], [station(open="05:00", close="22:00")]),
        flat_job([FORECAST], forecast={"overflow_risk": 0.5}),
        flat_job([BIN, site("ward", 2, 0, priority=1)]),  # with as many trucks as needed, no site gives way to another
    ],
)
def test_prices_and_rules_that_bind_nothing_are_no_reason_to_refuse(job):
    assert require_paper_rules(job) is None

import datetime as dt
from pathlib import Path

import numpy as np
import pytest

from schemas.errors import InputError
from tasks.settings import parse_config
from tests.tasks.calendar.village import WEEK, Village, day

MONTH = "cycle_days = 28"


def options(**keys):
    return parse_config({"calendar": keys}, Path()).calendar


def weekly(site, tonnes, *stream, weeks=range(-6, 0)):
    return [(7 * week, site, tonnes, *stream) for week in weeks]


def test_holidays_come_from_a_country_a_region_or_a_list():
    assert options(holidays="nl").day_off(dt.date(2026, 4, 27)) == "a holiday (King's Day)"
    epiphany = dt.date(2026, 1, 6)
    assert [options(holidays=code).is_holiday(epiphany) for code in ("DE", "DE-by")] == [False, True]
    mixed = options(holidays=["NL", "2026-03-03", day(2)], weekdays=["monday", "Tue", "Wed", "Thu"])
    assert [mixed.day_off(day(n)) for n in range(5)] == [None, "a holiday", "a holiday", None, "not a working day"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"holidays": "XX"}, "no holidays are known for 'XX'"),
        ({"holidays": "DE-BAY"}, "did you mean 'BY'"),
        ({"holidays": ["25-12-2026"]}, "no date and no country"),
        ({"weekdays": ["Mon", 2]}, "'2' is no weekday"),
        ({"weekdays": []}, "the list is empty"),
        ({"cycle_days": 0}, "cycle_days is 0"),
    ],
)
def test_a_bad_key_is_named(keys, message):
    with pytest.raises(InputError, match=message):
        options(**keys)


def test_the_registrys_rules_need_no_tonnages(tmp_path):
    sites = [
        {"site_id": "full", "fill_t_per_day": 0.1, "capacity_t": 0.3},
        {"site_id": "gap", "fill_t_per_day": 0.1, "capacity_t": 5, "max_gap_days": 4},
        {"site_id": "twice", "fill_t_per_day": 0, "visits": 2, "days": "Mon|Tue|Thu|Sun"},
        {"site_id": "fast", "fill_t_per_day": 2, "capacity_t": 1},
    ]
    demands = Village(tmp_path, sites, f"{WEEK}holidays = [{day(1)}]").demands()

    assert {name: its.longest_gap_days for name, its in demands.items()} == {"full": 3, "gap": 4, "twice": 7, "fast": 0}
    assert (demands["twice"].visits, demands["twice"].allowed_days) == (2, (0, 3))
    assert demands["full"].allowed_days == (0, 2, 3, 4)


def test_a_faulty_rule_stops_the_calendar_and_not_the_days_plan(tmp_path):
    village = Village(tmp_path, [{"site_id": "a", "visits": "weekly"}, {"site_id": "b"}], lifts=weekly("a", 1))

    assert village.due(-7) == {"a": 1}
    with pytest.raises(InputError, match=r"sites\.csv, row 2: visits is 'weekly'; write a whole number"):
        village.request()


def test_a_site_without_any_rate_is_named(tmp_path):
    with pytest.raises(InputError, match=r"no fill rate is known for 1 site: b\..*no \[tonnages\]"):
        Village(tmp_path, [{"site_id": "a", "fill_t_per_day": 1}, {"site_id": "b"}]).request()


def test_rates_are_learned_from_before_the_cycle_only_and_not_across_a_missing_file(tmp_path):
    weeks = [-8, -7, -6, -5, -3, -2, -1]
    lifts = [*weekly("a", 0.7, weeks=weeks), *weekly("given", 0.7, weeks=weeks), (0, "a", 5), (7, "a", 5)]
    sites = [
        {"site_id": "a", "capacity_t": 1.5},
        {"site_id": "given", "fill_t_per_day": 0.2},
        {"site_id": "new", "valid_from": day(0)},
        {"site_id": "idle"},
    ]
    village = Village(tmp_path, sites, MONTH, lifts)
    demands = village.demands()

    assert [demands[name].fill_t_per_day for name in ("a", "given", "new")] == pytest.approx([0.1, 0.2, 0.1])
    # Without a capacity, a site holds what it has been seen to hold.
    assert [demands[name].longest_gap_days for name in ("a", "given", "new")] == [15, 3, 7]
    assert (demands["idle"].fill_t_per_day, demands["idle"].longest_gap_days) == (0, 28)
    guessed, dormant = village.request().warnings
    assert guessed.endswith("usual in their district: new")
    assert "once a cycle at 0 t: idle" in dormant


def test_varying_weights_get_the_room_that_keeps_overflows_near_the_risk(tmp_path):
    random, names = np.random.default_rng(1), [f"s{number}" for number in range(60)]
    lifts = [(n, name, random.gamma(2, 0.1)) for n in range(-56, 0, 2) for name in names]
    lifts += [(n, "steady", 0.2) for n in range(-56, 0, 2)]
    demands = Village(
        tmp_path, [{"site_id": name, "capacity_t": 1.5} for name in [*names, "steady"]], MONTH, lifts
    ).demands()

    gaps = np.array([demands[name].longest_gap_days for name in names])
    assert gaps.mean() < demands["steady"].longest_gap_days - 1
    assert 0.03 < (random.gamma(gaps, 0.1, (500, len(gaps))) > 1.5).mean() < 0.15


def test_streams_come_from_the_registry_and_the_tonnages(tmp_path):
    sites = [
        {"site_id": "rows", "stream": "Glass", "fill_t_per_day": 0.1, "visits": 1},
        {"site_id": "rows", "stream": "paper", "fill_t_per_day": 0.3, "visits": 2},
        {"site_id": "whole", "fill_t_per_day": 0.4, "visits": 1},
    ]
    village = Village(tmp_path, sites, lifts=[*weekly("whole", 0.1, "glass"), *weekly("whole", 0.3, "paper")])

    found = {name: (round(its.fill_t_per_day, 6), its.visits) for name, its in village.demands().items()}
    assert found == {"rows/glass": (0.1, 1), "rows/paper": (0.3, 2), "whole/glass": (0.1, 1), "whole/paper": (0.3, 1)}
    assert village.request().inputs.rejects.empty
    village.register([sites[0], sites[0] | {"visits": 3}, sites[2]])
    with pytest.raises(InputError, match="row 3: site 'rows' has other rules"):
        village.request()


@pytest.mark.parametrize(
    ("days", "message"),
    [
        ({"a": [0, 5]}, "row 3: 2026-03-07 is a Saturday, which is not among"),
        ({"b": [1]}, "site 'b' has the days Mon"),
        ({"aa": [1]}, "the site 'aa' is not in the registry"),
        ({"a": [0, 1, 365]}, "row 4: the dates run from"),
    ],
)
def test_a_slip_in_a_given_calendar_is_named_by_its_row(tmp_path, days, message):
    village = Village(
        tmp_path, [{"site_id": "a", "fill_t_per_day": 1}, {"site_id": "b", "fill_t_per_day": 1, "days": "Mon"}]
    )
    with pytest.raises(InputError, match=message):
        village.request(lifts_file=village.lifts_file(**days))


def test_a_given_calendar_is_laid_on_a_later_cycle_and_its_holiday_moves_lifts(tmp_path):
    sites = [{"site_id": name, "fill_t_per_day": 0.1, "visits": 1} for name in ("a", "b", "c")]
    village = Village(tmp_path, sites, f"{WEEK}holidays = [{day(14)}, {day(18)}]")
    file = village.lifts_file(a=[0, 3], b=[4])

    kept, close = (village.demands(first=14, lifts_file=file, stay_close=flag) for flag in (False, True))
    assert [(its.allowed_days, its.visits) for its in kept.values()] == [((1, 3), 2), ((1,), 1), ((1, 2, 3), 1)]
    assert [its.last_days for its in close.values()] == [(1, 3), (1,), ()]
    with pytest.raises(InputError, match="the output has no calendar"):
        village.request(stay_close=True)


def test_a_given_calendar_can_bring_the_rates_but_cannot_split_one_of_the_registry(tmp_path):
    village, file = Village(tmp_path, [{"site_id": "a", "fill_t_per_day": 0.1}, {"site_id": "b"}]), tmp_path / "l.csv"
    rows = "Date;Site;Stream;Tonnes\nMon 2026-03-02;a;Mixed;9\nMon 2026-03-02;b;glass;0,4\nThu 2026-03-05;b;Glass;1,0\n"
    file.write_text(rows)
    rates = {name: its.fill_t_per_day for name, its in village.demands(lifts_file=str(file)).items()}
    assert rates == pytest.approx({"a": 0.1, "b/Glass": 0.2})

    file.write_text(f"{rows}Thu 2026-03-05;a;mixd;1\n")
    with pytest.raises(InputError, match="row 5: site 'a' has no stream 'mixd', only mixed"):
        village.request(lifts_file=str(file))

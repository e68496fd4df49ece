import openpyxl
import pandas as pd
import pytest

from schemas.errors import InputError, NoInputError
from tasks.prepare.day import NothingDueError
from tasks.publish.fingerprint import fingerprint
from tests.tasks.calendar.village import WEEK, Village, day

SITES = [
    {"site_id": "a", "fill_t_per_day": 0.1, "capacity_t": 0.5},
    {"site_id": "b", "fill_t_per_day": 0.2, "visits": 1, "district": "north"},
]


@pytest.fixture
def village(tmp_path):
    village = Village(tmp_path, SITES)
    village.tables = village.publish(lifts_file=village.lifts_file(a=[0, 3], b=[0]))
    return village


def days_of(tables):
    lifts = tables["calendar"].sort_values("date")
    return lifts.assign(day=[(date - day(0)).days for date in lifts.date]).groupby("site_id").day.agg(list).to_dict()


def test_the_nights_follow_the_calendar_as_it_repeats(village):
    assert village.tables["calendar"].tonnes.tolist() == pytest.approx([0.4, 0.3, 1.4])
    assert [village.due(n, fill_days=False) for n in (0, 70, 73)] == [{"a": 0.4, "b": 1.4}] * 2 + [{"a": 0.3}]
    assert list(map(fingerprint, village.night(0).jobs)) == [fingerprint(its.plans[0].job) for its in village.planned]
    with pytest.raises(NothingDueError, match="the calendar has no lift"):
        village.night(8)
    with pytest.raises(NoInputError, match="no calendar in the output has begun"):
        village.night(-3)


def test_a_holiday_in_a_repeat_moves_its_lifts_to_the_next_day_that_the_site_admits(village):
    village.configure(f"{WEEK}holidays = [{day(7)}]")
    village.register([SITES[0] | {"days": "Mon|Thu"}, SITES[1], {"site_id": "new"}])

    assert [village.due(n) for n in (8, 10, 14)] == [{"b": 1.6}, {"a": 0.7}, {"a": 0.4, "b": 1.2}]
    assert [text[12:40] for text in village.night(8).warnings] == [
        "the calendar has no lift for",
        "a day off has moved 1 lift t",
    ]


def test_a_night_takes_the_forecasts_weights_for_the_calendars_gap_and_alarms_without_them(tmp_path):
    lifts = [(n, "a", 0.2) for n in range(-28, 0, 2)]
    village = Village(tmp_path, [{"site_id": "a", "capacity_t": 1}], lifts=lifts)
    village.publish(lifts_file=village.lifts_file(a=[0]))
    village.weigh([(n, "a", 0.4) for n in range(-28, 1, 2)])

    (site,) = village.night(7, fill_days=False).jobs[0].sites
    assert (site.tonnes, site.estimated, site.own_sd_t > 0) == (pytest.approx(1.4, rel=0.05), True, True)
    assert village.due(0) == {"a": 0.4}
    with pytest.raises(NoInputError, match="nothing was weighed in the 56 days") as missing:
        village.night(70)
    assert not isinstance(missing.value, NothingDueError)


def test_each_district_follows_its_latest_calendar_and_replaced_ones_are_kept(village):
    village.publish(first=9, districts=["north"], lifts_file=village.lifts_file(b=[1]))
    assert [set(village.due(n)) for n in (7, 14, 15)] == [{"a", "b"}, {"a"}, {"b"}]

    village.publish(first=7, lifts_file=village.lifts_file(a=[2], b=[2]))
    assert set(village.due(16)) == {"a", "b"}
    assert sorted(path.stem for path in village.out.glob("reports/*.html")) == [f"calendar-{day(n)}" for n in (0, 7)]
    (kept,) = village.out.glob(f"history/calendars/{day(9)}/calendar-*.parquet")
    assert pd.read_parquet(kept).date.tolist() == [day(15)]


def test_the_spreadsheet_can_be_edited_and_given_back(village):
    book = openpyxl.load_workbook(village.out / f"reports/calendar-{day(0)}.xlsx")
    book["lifts"]["A3"] = day(1)
    book.save(edited := village.folder / "edited.xlsx")
    assert days_of(village.publish(lifts_file=str(village.out / f"calendar/{day(0)}.parquet"))) == days_of(
        village.tables
    )

    tables = village.publish(lifts_file=str(edited))
    assert days_of(tables) == {"a": [0, 1], "b": [0]}
    assert tables["calendar_sites"].changed_lifts.tolist() == [1, 0]
    assert "for 6 days, so a lift weighs 0.60 t, above its capacity_t of 0.5" in tables["calendar_sites"].shortfall[0]


def test_a_new_calendar_stays_close_to_the_last_only_if_asked(tmp_path):
    village = Village(tmp_path, [{"site_id": name, "fill_t_per_day": 0.1, "visits": 1} for name in "ab"])
    village.publish(lifts_file=village.lifts_file(a=[0], b=[2]))
    village.configure(f"{WEEK}change_cost = 1000")
    assert days_of(village.publish(first=7)) == {"a": [7], "b": [9]}
    village.configure(WEEK)
    assert village.publish(first=14)["calendar"].date.nunique() == 1


def test_past_weeks_show_the_overflows_of_both_calendars(tmp_path):
    lifts = [(n, "a", 0.9 if n == -7 else 0.1) for n in range(-28, 0)]
    village = Village(tmp_path, [{"site_id": "a", "capacity_t": 1}], lifts=lifts)
    sites = village.publish(lifts_file=village.lifts_file(a=[0]))["calendar_sites"]

    assert sites.loc[0, "real_lifts":"tested_overflows"].tolist() == [27, 0, 3, 1]


def test_a_site_that_fills_too_fast_is_named_and_lifted_on_every_working_day(tmp_path):
    tables = Village(tmp_path, [{"site_id": "a", "fill_t_per_day": 0.6, "capacity_t": 1}]).publish()

    assert days_of(tables) == {"a": [0, 1, 2, 3, 4]}
    assert "gap of 3 days" in tables["calendar_sites"].shortfall[0]


def test_a_site_is_planned_only_while_it_is_in_use_and_keeps_its_days_for_the_repeats(tmp_path):
    periods = {"old": {"valid_to": day(2)}, "new": {"valid_from": day(2)}, "both": {}}
    village = Village(tmp_path, [{"site_id": name, "fill_t_per_day": 0.1} | its for name, its in periods.items()])
    tables = village.publish(lifts_file=village.lifts_file(**dict.fromkeys(periods, (0, 3))))

    assert days_of(tables) == {"both": [0, 3], "new": [3, 7], "old": [0]}
    assert [[site.id for site in plan.job.sites] for plan in village.planned[0].plans] == [
        ["both", "old"],
        ["both", "new"],
    ]
    assert set(village.due(7)) == {"both", "new"}


def test_a_damaged_calendar_raises_the_alarm_and_can_be_made_again(village):
    (village.out / f"calendar/{day(0)}.parquet").write_bytes(b"half")
    with pytest.raises(InputError, match="is damaged; restore it"):
        village.night(0)
    assert set(days_of(village.publish())) == {"a", "b"}


@pytest.mark.slow
def test_the_papers_algorithm_routes_the_days_that_are_chosen(tmp_path):
    village, file = Village(tmp_path, SITES[:1]), tmp_path / "wasteroute.toml"
    file.write_text(file.read_text().replace("[solver]", '[solver]\nalgorithm = "capso"'))
    village.publish()

    plans = village.planned[0].plans
    assert [(plan.status, plan.job.config.solver.algorithm) for plan in plans] == [("planned", "capso")] * 2

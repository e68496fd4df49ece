import pytest

from schemas.errors import NoInputError
from tasks.prepare.day import NothingDueError
from tests.tasks.calendar.village import Village, day

SITES = [{"site_id": "daily"}, {"site_id": "mondays"}, {"site_id": "listed", "days": "Mon|Thu"}]
LIFTS = [(n, "daily", 0.5) for n in range(-28, 0)] + [(n, "mondays", 0.7) for n in range(-28, 0, 7)]
LIFTS += [(monday + n, "listed", tonnes) for monday in range(-28, 0, 7) for n, tonnes in ((0, 0.4), (3, 0.3))]


@pytest.fixture
def village(tmp_path):
    return Village(tmp_path, SITES, f"holidays = [{day(0)}]", LIFTS)


def test_no_truck_goes_out_on_a_holiday_and_the_bins_are_heavier_after_it(village):
    with pytest.raises(NothingDueError, match="since it is a holiday"):
        village.night(0, fill_days=False)
    assert village.due(1) == pytest.approx({"daily": 1.0, "mondays": 0.8}, abs=0.06)
    assert village.due(3) == pytest.approx({"daily": 0.5, "listed": 0.7}, abs=0.08)


def test_a_list_for_a_holiday_is_not_driven_but_its_weights_are_history(village):
    village.weigh([*LIFTS, (0, "daily", 0.6)])

    with pytest.raises(NothingDueError) as quiet:
        village.night(0)
    assert "no truck goes out for its 1 row" in quiet.value.day.warnings[-1]
    assert village.due(0, today=day(1)) == {"daily": 0.6}


def test_a_working_day_without_rows_is_still_waited_for(village):
    with pytest.raises(NoInputError, match="no rows for") as late:
        village.night(1, fill_days=False)
    assert not isinstance(late.value, NothingDueError)


def test_a_streets_usual_weight_grows_over_a_holiday_and_gives_a_calendar_its_rate(tmp_path):
    village = Village(tmp_path, [{"site_id": "a"}], f"cycle_days = 14\nholidays = [{day(0)}]\n[kerbside]")
    street = 'lane,centre,"LINESTRING (4.89 52.37, 4.891 52.371)",0.6,Mon'
    (tmp_path / "sites.csv").write_text(f"site_id,district,geometry,tonnes,days\n{street}\n")

    assert [village.due(number) for number in (-7, 7, 14)] == [{"lane": 0.6}, {"lane": 1.2}, {"lane": 0.6}]
    (demand,) = village.demands(first=7).values()
    assert (demand.fill_t_per_day, demand.longest_gap_days) == (pytest.approx(0.6 / 7), 7)

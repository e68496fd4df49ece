import datetime as dt
from dataclasses import replace

import pandas as pd
import pytest

from schemas.errors import InputError, NoInputError
from tasks.prepare.day import load_inputs, prepare_day
from tests.tasks.forecast.city import BLANK, MONDAY, city, city_config, day

CONFIG = city_config()
FORTNIGHT = [(number, name, 1.0) for number in range(-14, 0) for name in "ab"]


def test_given_weights_make_one_job_per_district_and_stream_without_spread():
    inputs = city([(0, "b", 2), (0, "a", 0), (0, "a", 3, "glass"), (0, "c", 4), (1, "a", 9)], c={"district": "01"})
    found = prepare_day(CONFIG, inputs, MONDAY)
    assert [(job.label, [(site.id, site.tonnes) for site in job.sites]) for job in found.jobs] == [
        ("01", [("c", 4)]),
        ("centre/glass", [("a", 3)]),
        ("centre", [("a", 0), ("b", 2)]),
    ]
    assert not any(site.estimated or site.own_sd_t or site.shared_sd_t for job in found.jobs for site in job.sites)
    assert found.notes == ()


def test_the_order_of_rows_changes_nothing():
    inputs = city([(number, name, 1 + number % 3) for number in range(-9, 0) for name in "abc"] + [(0, "b", BLANK)])
    backwards = replace(inputs, sites=inputs.sites[::-1], tonnages=inputs.tonnages[::-1])
    assert prepare_day(CONFIG, backwards, MONDAY).jobs == prepare_day(CONFIG, inputs, MONDAY).jobs


def test_only_blank_weights_are_estimated_also_in_a_backfill():
    found = prepare_day(CONFIG, city([*FORTNIGHT, (0, "a", BLANK), (0, "b", 7)]), MONDAY, fill_days=False)
    a, b = found.jobs[0].sites
    assert (a.estimated, a.tonnes) == (True, pytest.approx(1, rel=0.01))
    assert (b.estimated, b.tonnes, b.own_sd_t, b.shared_sd_t) == (False, 7, 0, 0)
    assert found.notes[0] == "Sites due: 2 from the day's list."
    assert found.notes[1].startswith("Tonnes estimated for 1 of 2 sites, from weights up to 2026-03-01")


def test_the_notes_say_where_the_list_came_from():
    found = prepare_day(CONFIG, city(FORTNIGHT, a={"days": (0,)}), MONDAY, today=MONDAY)
    assert found.notes[0] == "Sites due: 1 from the registry's days, 1 from their recent pattern."
    assert not any("FORECAST" in warning for warning in found.warnings)


def test_a_new_site_without_days_is_named_when_a_forecast_leaves_it_out():
    inputs = city(FORTNIGHT, new={}, listed={"days": (0,)}, elsewhere={"district": "east"})
    found = prepare_day(CONFIG, inputs, MONDAY, ["centre"], today=MONDAY)
    assert [site.id for site in found.jobs[0].sites] == ["a", "b", "listed"]
    [warning] = found.warnings
    assert "leaves out 1 site with no `days` and no recent lift: new." in warning


def test_the_newest_sites_are_named_before_dormant_ones():
    dormant = {f"dormant-{n}": {} for n in range(9)}
    inputs = city(FORTNIGHT, **dormant, c={"valid_from": pd.Timestamp(day(-2))}, last={})
    assert ": c, last, dormant-8, " in prepare_day(CONFIG, inputs, MONDAY, today=MONDAY).warnings[0]


def test_days_that_name_a_weekday_never_worked_are_followed_with_a_warning():
    inputs = city([lift for lift in FORTNIGHT if lift[0] % 7], a={"days": (0,)})
    found = prepare_day(CONFIG, inputs, MONDAY, today=MONDAY)
    assert [site.id for site in found.jobs[0].sites] == ["a"]
    [warning] = found.warnings
    assert "1 site whose `days` name Monday" in warning


def test_a_past_day_after_the_last_rows_is_forecast_with_a_warning():
    found = prepare_day(CONFIG, city(FORTNIGHT), MONDAY, today=day(300))
    assert any("2026-03-02 is past" in warning and "FORECAST" in warning for warning in found.warnings)


@pytest.mark.parametrize(
    ("number", "options"), [(0, {"today": day(1)}), (-20, {"today": day(-30)}), (5, {"fill_days": False})]
)
def test_a_past_gap_a_day_before_all_rows_and_a_backfills_day_are_never_filled(number, options):
    with pytest.raises(NoInputError, match="they cover 2026-02-16 to 2026-03-03"):
        prepare_day(CONFIG, city([*FORTNIGHT, (1, "a", 1)]), day(number), **options)


def test_tomorrow_is_forecast_although_a_later_day_has_its_list():
    assert len(prepare_day(CONFIG, city([*FORTNIGHT, (4, "a", BLANK)]), MONDAY, today=day(-1)).jobs[0].sites) == 2


def test_old_weights_are_refused_unless_the_config_allows_them():
    assert prepare_day(CONFIG, city(FORTNIGHT), day(55)).jobs
    with pytest.raises(NoInputError, match=r"2026-03-01.*max_age_days"):
        prepare_day(CONFIG, city(FORTNIGHT), day(56))
    site = prepare_day(city_config(max_age_days=400), city(FORTNIGHT), day(365)).jobs[0].sites[0]
    assert site.tonnes == pytest.approx(1, rel=0.01)


@pytest.mark.parametrize("lifts", [[(0, "a", BLANK)], [*FORTNIGHT, (0, "a", BLANK, "glass")]])
def test_a_blank_with_nothing_to_go_on_is_bad_input_and_not_a_missing_file(lifts):
    with pytest.raises(InputError, match=r"'a' has a blank weight on 2026-03-02") as refusal:
        prepare_day(CONFIG, city(lifts), MONDAY)
    assert not isinstance(refusal.value, NoInputError)


def test_a_chosen_district_gets_the_job_that_it_has_among_all():
    inputs = city([(n, name, 1 + n % 4 + (name == "b")) for n in range(-40, 0) for name in "ab"], b={"district": "Süd"})
    assert prepare_day(CONFIG, inputs, MONDAY, ["Süd"]).jobs == prepare_day(CONFIG, inputs, MONDAY).jobs[:1]
    with pytest.raises(InputError, match="did you mean 'centre'"):
        prepare_day(CONFIG, inputs, MONDAY, ["center"])


def test_a_district_that_the_days_list_does_not_name_is_not_forecast():
    with pytest.raises(NoInputError, match="in east"):
        prepare_day(CONFIG, city([*FORTNIGHT, (0, "a", 1)], b={"district": "east"}), MONDAY, ["east"], today=day(-1))


def test_a_closed_site_is_not_due():
    inputs = city(FORTNIGHT, b={"valid_to": pd.Timestamp(day(-1))})
    assert [site.id for site in prepare_day(CONFIG, inputs, MONDAY).jobs[0].sites] == ["a"]


def test_a_config_without_a_fleet_and_an_absurd_date_are_refused():
    with pytest.raises(InputError, match=r"\[\[vehicles\]\]"):
        load_inputs(CONFIG.model_copy(update={"vehicles": ()}), MONDAY, MONDAY)
    with pytest.raises(InputError, match="no day to plan"):
        load_inputs(CONFIG, dt.date.min, MONDAY)


def test_an_estimate_too_large_to_solve_is_refused_like_a_weight():
    with pytest.raises(InputError, match="over the limit"):
        prepare_day(CONFIG, city([(-1, "a", 1e7), (0, "a", BLANK)]), MONDAY)

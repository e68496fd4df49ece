import math

import numpy as np
import pytest

from tests.tasks.forecast.city import BLANK, city, due_sites, noisy_lifts

STEADY = [(number, name, tonnes) for number in range(-28, 0) for name, tonnes in (("a", 0.5), ("b", 1), ("c", 2))]


def tonnes_of(inputs, number=0):
    return {name: site.tonnes for name, site in due_sites(inputs, number).items()}


def test_each_site_has_its_own_level():
    assert tonnes_of(city(STEADY)) == pytest.approx({"a": 0.5, "b": 1, "c": 2}, rel=0.02)


def test_a_heavy_weekday_is_learnt():
    inputs = city([(number, name, tonnes * (1 if number % 7 else 2)) for number, name, tonnes in STEADY])
    assert (tonnes_of(inputs)["b"], tonnes_of(inputs, 1)["b"]) == pytest.approx((2, 1), rel=0.06)


def test_a_bin_left_longer_holds_more_where_the_history_says_so():
    random, lifts = np.random.default_rng(1), []
    for index in range(30):
        gaps = random.integers(1, 8, 16)
        last = -6 if index % 2 else -2
        numbers = last - np.cumsum(gaps) + gaps
        lifts += [(n, f"s{index}", 0.1 * gap) for n, gap in zip(numbers, gaps, strict=True)] + [(0, f"s{index}", BLANK)]
    found = tonnes_of(city([*lifts, (-1, "other", 0.4)]))
    assert (found["s0"], found["s1"]) == pytest.approx((0.2, 0.6), rel=0.1)


def test_a_late_file_does_not_make_the_bins_fuller():
    lifts = [(n, f"s{i}", 2 if n % 7 == 0 else 1) for n in range(-35, 0) if n % 7 != 6 for i in range(5)]
    assert tonnes_of(city(lifts), 3)["s0"] == pytest.approx(1, rel=0.05)


def test_a_new_site_gets_its_districts_mean_and_a_new_district_the_citys():
    lifts = [*STEADY, (0, "new", BLANK), (0, "far", BLANK), (0, "c", BLANK)]
    found = due_sites(city(lifts, c={"district": "east"}, new={"district": "east"}, far={"district": "west"}))
    assert (found["new"].tonnes, found["far"].tonnes) == pytest.approx((2, 3.5 / 3), rel=0.03)


def test_streams_are_kept_apart():
    lifts = [*STEADY, *((number, "a", 0.05, "glass") for number in range(-28, 0, 7)), (0, "a", BLANK, "glass")]
    assert tonnes_of(city(lifts)) == pytest.approx({"a": 0.05}, rel=0.02)


def test_a_day_typed_in_kg_is_not_believed():
    lifts = [(number, name, tonnes * (1000 if number == -7 else 1)) for number, name, tonnes in STEADY]
    site = due_sites(city(lifts))["b"]
    assert site.tonnes == pytest.approx(1, rel=0.02)
    assert site.own_sd_t < 0.1


def test_the_estimate_follows_a_rise():
    lifts = [
        (number, name, tonnes * (1.4 if number >= -10 else 1)) for number, name, tonnes in noisy_lifts(1, range(-50, 0))
    ]
    assert sum(tonnes_of(city(lifts)).values()) == pytest.approx(1.4 * 30, rel=0.07)


@pytest.mark.parametrize(
    "history",
    [
        pytest.param([(-1, "a", 1)], id="one weight"),
        pytest.param([(-2, "a", 0), (-1, "a", 0)], id="only zeros"),
        pytest.param([(-3, "a", 0), (-2, "a", 0), (-1, "a", 3), (-1, "b", 0)], id="zeros, then waste"),
        pytest.param([(-9, "b", 1), *((number, "a", BLANK) for number in range(-8, 0))], id="lists without weights"),
        pytest.param([(number, "a", 25) for number in range(-30, 0)], id="heavier than a truck"),
    ],
)
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_any_history_gives_an_estimate_within_its_range(history):
    site = due_sites(city([*history, (0, "a", BLANK)]))["a"]
    heaviest_t = np.nanmax([tonnes for _, _, tonnes in history])
    assert 0 <= site.tonnes <= heaviest_t * 1.05
    assert 0 <= math.hypot(site.own_sd_t, site.shared_sd_t) <= heaviest_t * 2

import pytest

from schemas.errors import InputError
from tasks.prepare.day import prepare_day
from tasks.replay import Skipped, trial_days
from tasks.replay.trials import trial_day
from tests.tasks.forecast.city import BLANK, MONDAY, city, city_config, day, noisy_lifts

CONFIG = city_config()
EARLIER = list(noisy_lifts(1, range(-21, 0), sites=12))
THE_DAY = list(noisy_lifts(2, [0], sites=12))


def blind_job(lifts):
    return trial_day(CONFIG, city(lifts), MONDAY).trials[0].blind


def test_nothing_of_the_day_itself_or_later_leaks_in():
    """The blind job is the very one that the night before had, whatever was weighed since."""
    night_before = prepare_day(CONFIG, city(EARLIER + [(0, name, BLANK) for _, name, _ in THE_DAY]), MONDAY).jobs[0]
    since = [(n, name, 3 * tonnes + 1) for n, name, tonnes in noisy_lifts(3, range(9), sites=12)]
    assert blind_job(EARLIER + THE_DAY) == night_before
    assert blind_job([*EARLIER, *since, (1, "unseen", 5)]) == night_before


def test_the_day_before_does_count():
    changed = [(number, name, tonnes * (1.2 if number == -1 else 1)) for number, name, tonnes in EARLIER]
    assert blind_job(changed + THE_DAY).sites[0].tonnes > blind_job(EARLIER + THE_DAY).sites[0].tonnes


def test_hindsight_is_the_days_real_job():
    inputs = city(EARLIER + THE_DAY)
    assert trial_day(CONFIG, inputs, MONDAY).trials[0].hindsight == prepare_day(CONFIG, inputs, MONDAY).jobs[0]


def test_what_cannot_be_judged_is_left_out_and_said():
    inputs = city([(-1, "a", 1), (0, "a", 1), (0, "b", BLANK), (0, "c", 1, "glass"), (2, "a", BLANK)])
    first, second, third = trial_days(CONFIG, day(-5), day(5), load=lambda *_: inputs)
    assert (first, third) == (Skipped(day(-1), "no recent earlier weights"), Skipped(day(2), "nothing was weighed"))
    assert [site.id for job in second.jobs for site in job.sites] == ["a", "a"]
    assert "2 of the sites left out" in second.warnings[-1]


@pytest.mark.parametrize(
    ("first", "last", "message"), [(1, 0, "swap them"), (3, 9, "they cover"), (-9, 9, "no recent earlier weights")]
)
def test_a_range_with_nothing_to_replay_is_refused(first, last, message):
    with pytest.raises(InputError, match=message):
        list(trial_days(CONFIG, day(first), day(last), load=lambda *_: city(THE_DAY)))

import datetime as dt

from tasks.prepare.day import prepare_day
from tasks.publish.guesses import tell_new_guesses
from tests.files import FLEET, City


def test_a_run_tells_the_guesses_that_differ_from_the_last_runs(tmp_path):
    city = City(tmp_path)
    city.settings |= FLEET
    for day, header in enumerate(["Net (t)", "Net (t)", "Weight (t)", "Net (t)"], 1):
        city.write(f"w/2026-04-0{day}.csv", f"site_id,{header}\n12,1")
    inputs = city.tonnages(None, "w")
    days = [prepare_day(city.config, inputs, dt.date(2026, 4, day)) for day in range(1, 5)]
    assert [tell_new_guesses(city.config, day.guesses) for day in days] == [
        (["Guessed [tonnages] tonnes: Net (t)"], []),
        ([], []),
        ([], ["guessed otherwise than in the last run: [tonnages] tonnes: Weight (t)"]),
        ([], ["guessed otherwise than in the last run: [tonnages] tonnes: Net (t)"]),
    ]

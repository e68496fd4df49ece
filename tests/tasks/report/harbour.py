"""A published day with all that a report can show: a break, a wait, estimates, an unserved site and rejects."""

import datetime as dt
from dataclasses import replace

from tasks.cost import price_solution
from tasks.model.plan import Solution, Unserved
from tasks.publish import publish_day
from tasks.travel import measure_travel
from tests.builders import DAY, truck
from tests.tasks.publish.town import simple_plan, town_config, town_day, with_first_site

TONNES = {"01": (1.0, 2.0, 3.0), "a/b": (4.0, 5.0), "中山區": (6.0,)}
LUNCH = {"minutes": 30, "earliest": "07:00", "latest": "07:30"}
# Each would run, or change its meaning, somewhere that took it for more than text.
AWKWARD_TEXTS = (
    "=1+1",
    "{=1+1}",
    "</script><script>window.ran = 1</script>",
    "<img src=x onerror='window.ran = 1'>",
    "<!-- \"&amp;' {{ 7 * 7 }} ]]>",
    "<r><t>rich</t></r>",
    "https://example.org/",
    "007",
)


def harbour_config(output, **keys):
    return town_config(output, **{"vehicles": [truck(cost_per_h=20, **{"break": LUNCH})]} | keys)


def publish_harbour(config, date=DAY):
    """In `a/b` the first site is estimated and opens at 07:10. The only site of `中山區` is unserved."""
    day = town_day(config, TONNES, date, rejects=[("monday.csv", 7, "unknown site", "X-1")], name="Quay")
    first, second, third = day.jobs
    second = with_first_site(second, estimated=True, open=dt.time(7, 10))
    unserved = price_solution(third, measure_travel(third), Solution((), (Unserved(0, 6.0, "fleet full"),)))
    plans = [simple_plan(first), simple_plan(second), unserved]
    publish_day(config, replace(day, jobs=(first, second, third)), plans, "run-1")


def publish_named(output, text):
    """A day on which everything that a user can name is called `text`. Returns its config."""
    config = town_config(
        output,
        currency=text,
        depots=[{"id": text, "lon": 4.8, "lat": 52.3}],
        stations=[{"id": text, "lon": 4.8, "lat": 52.3}],
        vehicles=[truck(text, depot=text)],
    )
    day = town_day(
        config,
        {text: (1.0, 2.0), "other": (3.0,)},
        rejects=[(text, 2, text, text)],
        name=text,
        notes={f"{text}-1": text},
    )
    served, left = (replace(job, stream=text) for job in day.jobs)
    unserved = price_solution(left, measure_travel(left), Solution((), (Unserved(0, 3.0, text),)))
    publish_day(config, replace(day, jobs=(served, left)), [simple_plan(served), unserved], "run-1")
    return config

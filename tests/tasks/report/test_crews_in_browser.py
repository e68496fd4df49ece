import pytest

from tasks.cost import price_solution
from tasks.model.plan import Route, Solution, Visit
from tasks.prepare.day import load_inputs, prepare_day
from tasks.publish import publish_day
from tasks.settings import load_config
from tasks.travel import measure_travel
from tests.town import MONDAY

pytestmark = pytest.mark.slow


def test_the_map_shows_a_users_rounds_and_the_dashboard_their_stability(town, command, open_page):
    town.configure('[crews]\nrounds = "rounds.csv"')
    rows = [f"north-{n},<i>41,truck," for n in range(4)] + ["north-0,42,truck,Tue"]
    (town.folder / "rounds.csv").write_text("\n".join(["site_id,vehicle_id,vehicle_type,weekday", *rows]))
    config = load_config(town.folder)
    day = prepare_day(config, load_inputs(config, MONDAY, MONDAY), MONDAY, ["north"])
    (job,) = day.jobs
    trips = {"<i>41": (0, 1, 2, 6), "42": (3, 4, 5, 6)}
    routes = tuple(
        Route(job.vehicles[0], tuple(Visit(p, int(p < 6)) for p in its), name) for name, its in trips.items()
    )
    plan = price_solution(job, measure_travel(job), Solution(routes))
    publish_day(config, day, [plan], "run-1")
    assert command("report", town.folder).returncode == 0

    page = open_page(town.out / "reports/index.html")
    assert page.evaluate("Chart.getChart('stability-chart').data.datasets[0].data") == [75]
    spread_h = abs(plan.shifts[0].hours - plan.shifts[1].hours)
    assert page.evaluate("Chart.getChart('spread-chart').data.datasets[0].data") == [round(spread_h, 2)]
    page.click("text=Usual rounds")
    assert page.inner_text("#rounds tbody").split() == ["42", "1", "1", "<i>41", "3", "3"]
    page.select_option("#weekday", label="Other days")
    assert page.inner_text("#rounds tbody").split() == ["<i>41", "4", "4"]

"""Sites that can be served, though not by the obvious route; and the true reason where they cannot."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from tasks.solve import reasons as reason
from tasks.travel.network import Network
from tests.builders import flat_job, site, station, truck
from tests.tasks.solve.planning import planned, reasons, routes


@pytest.mark.parametrize("links", [2, 4])
def test_sites_that_are_in_reach_only_by_way_of_one_another(links):
    job = flat_job([site(f"s{n}", 0, 0) for n in range(links)], [truck(shift_h=1)], travel={"matrix": "given below"})
    km = np.full((links + 2, links + 2), 900.0)
    np.fill_diagonal(km, 0)
    for place in range(links + 2):
        km[place - 1, place] = 7
    plan = planned(job, {"truck": Network(km, km)})
    assert (plan.status, plan.costs.total_cost) == ("planned", pytest.approx(100 + 7 * (links + 2)))


def test_small_trucks_take_what_the_one_large_truck_has_no_time_for():
    """A shift is one trip: 18 t, and then 6 t twice."""
    vehicles = [truck("large", capacity_t=18, count=1, shift_h=1), truck("small", capacity_t=6, count=4, shift_h=1)]
    plan = planned(flat_job([site("market", 25, 0, 30)], vehicles))
    assert (plan.status, plan.costs.total_cost) == ("planned", pytest.approx(3 * 150))


def test_a_break_whose_window_the_clock_skips_starts_right_after_the_gap():
    vehicle = truck(shift_start="23:00", **{"break": {"minutes": 20, "earliest": "02:10", "latest": "02:50"}})
    sites = [site(f"s{n}", 5, 0, work_min=55) for n in range(6)]
    job = flat_job(sites, [vehicle], date=dt.date(2027, 3, 27), timezone="Europe/Vienna")
    (shift,) = planned(job).shifts
    (rest,) = (stop for stop in shift.stops if stop.kind == "break")
    assert f"{(shift.start + dt.timedelta(seconds=rest.start_s)).astimezone(job.config.zone):%H:%M:%S}" == "03:00:00"


def test_a_break_whose_window_lies_within_one_leg_is_named_as_the_reason():
    """The site closes too early for the driver to rest before setting out."""
    vehicle = truck(**{"break": {"minutes": 20, "earliest": "06:40", "latest": "07:00"}})
    farm = site("farm", 80, 0, close=dt.time(7, 30))
    assert reasons(planned(flat_job([farm], [vehicle]))) == {"farm": reason.NO_BREAK}


def test_a_stop_on_the_long_leg_gives_the_break_its_place():
    vehicle = truck(**{"break": {"minutes": 10, "earliest": "06:40", "latest": "07:00"}})
    sites = [site("farm", 80, 0, close=dt.time(7, 30)), site("inn", 50, 0)]
    (route,) = routes(planned(flat_job(sites, [vehicle])))
    assert route.replace("break ", "") == "yard inn farm tip yard"


def test_many_bins_at_one_address_cost_no_more_than_the_address_as_one_site():
    points = np.random.default_rng(1).uniform(-9, 9, (7, 2))
    addresses = [site(f"a{n}", *point, 2, work_min=10) for n, point in enumerate(points)]
    bins = [replace(a, id=f"{a.id}-{n}", tonnes=0.125, work_min=0.625) for a in addresses for n in range(16)]
    whole, apart = (planned(flat_job(sites, stations=[station("tip", 4, 4)])) for sites in (addresses, bins))
    assert apart.costs.total_cost <= whole.costs.total_cost + 1e-6

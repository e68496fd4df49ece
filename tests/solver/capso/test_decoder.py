import numpy as np
import pytest

from solver.capso.decoder import Index, decode, result_of
from tasks.cost import drive
from tasks.cost.rules import find_breaches
from tasks.model.plan import Plan, Route, Visit
from tasks.travel.network import Network
from tests.builders import flat_job, flat_travel, site, station, truck
from tests.solver.capso.districts import District, order_of, random_district


def decoded(job, *order):
    result = result_of(District(job).problem, order_of(*order))
    return [tour.places for tour in result.routes], result.cost


def test_one_light_bin_is_tipped_before_the_way_home():
    job = flat_job([site("a", 3, 0)], stations=[station("tip", 3, 4)])
    assert decoded(job, 0) == ([(0, 1)], pytest.approx(100 + 3 + 4 + 5))


def test_the_truck_tips_only_when_the_next_site_does_not_fit():
    job = flat_job([site("a", 1, 0, 6), site("b", 2, 0, 4), site("c", 3, 0, 5)])
    assert decoded(job, 0, 1, 2) == ([(0, 1, 3, 2, 3)], 100 + 4 + 6)
    assert decoded(job, 0, 2, 1) == ([(0, 3, 2, 1, 3)], 100 + 2 + 6)


def test_a_hundred_bins_of_a_tenth_fit_one_trip():
    job = flat_job([site(f"s{number}", 1, 0, 0.1) for number in range(100)])
    assert decoded(job, *range(100))[0] == [tuple(range(101))]


@pytest.mark.parametrize(("spare_s", "tours"), [(0, [(0, 3, 1, 3, 2, 3)]), (-1, [(0, 3, 1, 3), (2, 3)])])
def test_three_trips_with_lifting_and_tipping_fill_a_shift_to_the_second(spare_s, tours):
    sites = [site(name, 20, 0, 10, work_min=5) for name in "abc"]
    job = flat_job(sites, [truck(shift_h=3 + spare_s / 3600)], [station(tipping_min=15)])
    assert decoded(job, 0, 1, 2) == (tours, pytest.approx(100 * len(tours) + 120))


def test_a_site_that_fits_the_truck_but_not_the_day_goes_to_the_next_truck():
    job = flat_job([site("east", 20, 0), site("west", -20, 0)], [truck(shift_h=1)])
    assert decoded(job, 0, 1) == ([(0, 2), (1, 2)], 200 + 80)


def test_the_light_bin_first_saves_forty_tonne_km():
    energy = {"fuel_price_per_l": 1, "carbon_price_per_t": 0, "rolling_resistance": 1, "useful_mj_per_l": 9.81}
    job = flat_job([site("light", 10, 0, 1), site("heavy", 5, 75**0.5, 5)], energy=energy)
    assert decoded(job, 1, 0)[1] - decoded(job, 0, 1)[1] == pytest.approx(110 - 70)


def test_a_site_within_reach_only_through_another_is_served_after_that_one():
    job = flat_job([site("gate", 1, 0), site("behind", 2, 0)], travel={"matrix": "matrix.csv"})
    km = flat_travel(job)["truck"].km
    minutes = km.copy()
    minutes[2:, 1] = 1000
    problem, steps = District(job, {"truck": Network(km, minutes)}).problem, np.zeros(2, np.int8)
    assert decode(problem, order_of(0, 1), steps) == 104 < decode(problem, order_of(1, 0), steps)
    assert result_of(problem, order_of(1, 0)) == (((0, (0, 2), frozenset()),), 102)


def slow_decode(district, order):
    """Ask the plain evaluator whether each site may join the trip, or else start the next."""
    job, tip = district.job, len(order)

    def breaches(places):
        route = Route(job.vehicles[0], tuple(Visit(place, job.places[place].tonnes) for place in places))
        return {breach.rule for breach in find_breaches(Plan(job, (drive(job, district.travel, route, "t"),)))}

    tours = [(order[0], tip)]
    for place in order[1:]:
        longer = (*tours[-1][:-1], place, tip)
        if "capacity_t" in breaches(longer):
            longer = (*tours[-1], place, tip)
        tours[-1:] = [tours[-1], (place, tip)] if "shift_h" in breaches(longer) else [longer]
    return tours


@pytest.mark.parametrize("seed", range(20))
def test_any_order_decodes_as_the_plain_evaluator_would(seed):
    district, order = random_district(seed, sites=14), np.random.default_rng(seed).permutation(14)
    result = result_of(district.problem, order.astype(Index))
    assert [tour.places for tour in result.routes] == slow_decode(district, order.tolist())
    assert result.cost == pytest.approx(district.checked_cost(result), rel=1e-12)

"""Plans that start from usual rounds. Depot and station lie between an east and a west side."""

from dataclasses import replace

import pytest

from schemas.errors import InputError
from tasks.cost import cost_solution
from tasks.cost.crews import crew_figures
from tasks.model.crews import Crew, Usual
from tasks.model.plan import Route, Start, Visit
from tasks.solve import solve
from tests.builders import flat_job, flat_travel, site, truck

TWO_SITES_EACH = {"max_stops": 2}


def usual(name, x_km, y_km, truck_id, seq=0, pinned=False, regularity=1, **fields):
    return site(name, x_km, y_km, usual=Usual(truck_id, seq, pinned, regularity), **fields)


def planned(sites, crews, vehicles=None, **keys):
    """`crews` maps each round's truck to its type, or lists trucks of the type `truck`."""
    types = crews if isinstance(crews, dict) else dict.fromkeys(crews, "truck")
    job = replace(flat_job(sites, vehicles, crews=keys), crews=tuple(Crew(*pair) for pair in types.items()))
    return cost_solution(job, flat_travel(job), solve(job, flat_travel(job)))


def lifted(plan):
    return {
        shift.vehicle_id: "".join(plan.job.places[stop.place].id for stop in shift.stops if stop.kind == "site")
        for shift in plan.shifts
    }


def shares(plan):
    return {name: "".join(sorted(sites)) for name, sites in lifted(plan).items()}


def reasons(plan):
    return {plan.job.sites[entry.place].id: entry.reason for entry in plan.unserved}


CROSSED = [usual("a", 10, 0, "41"), usual("b", -10, 0, "41"), usual("c", 11, 0, "42"), usual("d", -11, 0, "42")]


@pytest.mark.parametrize(("change_cost", "changed", "cost"), [(21, 0, 284), (19, 2, 244), (0, 2, 244)])
def test_sites_move_only_where_that_pays_and_the_price_is_no_cost(change_cost, changed, cost):
    plan = planned(CROSSED, ["41", "42"], [truck(**TWO_SITES_EACH)], change_cost=change_cost)
    assert set(lifted(plan)) == {"41", "42"}
    assert (crew_figures(plan)["changed_sites"], plan.costs.total_cost) == (changed, pytest.approx(cost))


@pytest.mark.parametrize("rate", [0.001, 1, 1000])
def test_the_default_price_gives_the_same_plan_in_any_currency(rate):
    vehicle = truck(fixed_cost=100 * rate, cost_per_km=rate, **TWO_SITES_EACH)
    assert shares(planned(CROSSED, ["41", "42"], [vehicle])) == {"41": "ab", "42": "cd"}


def test_on_a_light_day_the_truck_with_less_to_do_stays_home():
    sites = [usual("a", 5, 0, "41"), usual("b", 6, 0, "42"), usual("c", 7, 0, "42")]
    assert shares(planned(sites, ["41", "42"])) == {"42": "abc"}


def test_on_a_heavy_day_a_spare_takes_the_least_regular_site():
    sites = [usual("a", 5, 0, "truck-1"), usual("b", 5, 0, "truck-1", regularity=0.25), usual("c", 5, 0, "truck-1")]
    assert shares(planned(sites, ["truck-1"], [truck(**TWO_SITES_EACH)])) == {"truck-1": "ac", "truck-2": "b"}


def test_an_idle_crew_goes_out_before_a_spare():
    sites = [usual(name, 5, 0, "41") for name in "abc"]
    assert set(lifted(planned(sites, ["41", "42"], [truck(**TWO_SITES_EACH)]))) == {"41", "42"}


def test_a_spare_never_has_the_id_of_a_crew_that_stays_home():
    vehicles = [truck(), truck("dear", fixed_cost=1000)]
    assert lifted(planned([usual("a", 5, 0, "truck-1")], {"truck-1": "dear"}, vehicles, change_cost=1)) == {
        "truck-2": "a"
    }


def test_a_round_for_which_no_truck_is_left_is_shared_out():
    sites = [usual("a", 5, 0, "41"), usual("b", 6, 0, "42"), usual("c", 7, 0, "42"), usual("d", 8, 0, "43")]
    vehicles = [truck(count=1), truck("sold", count=0)]
    plan = planned(sites, {"41": "truck", "42": "truck", "43": "sold"}, vehicles, change_cost=1e6)
    assert shares(plan) == {"42": "abcd"}


def test_a_new_site_joins_the_round_that_suits_and_is_no_change():
    sites = [usual("a", 10, 0, "41"), usual("b", -10, 0, "42"), site("c", -9, 0), site("d", 9, 0)]
    plan = planned(sites, ["41", "42"], [truck(**TWO_SITES_EACH)])
    assert shares(plan) == {"41": "ad", "42": "bc"}
    assert (crew_figures(plan)["usual_sites"], crew_figures(plan)["changed_sites"]) == (2, 0)


@pytest.mark.parametrize("order", ["abcd", "dcba", "acbd", "dbca"])
def test_a_round_keeps_its_order_where_that_costs_nothing(order):
    places = {"a": (5, 0), "b": (5, 5), "c": (5, 5), "d": (0, 5)}
    sites = [usual(name, *place, "41", order.index(name)) for name, place in places.items()]
    assert lifted(planned(sites, ["41"])) == {"41": order}


@pytest.mark.parametrize("order", ["abc", "cab", "bca"])
def test_so_do_its_trips(order):
    sites = [usual(name, x_km, 3, "41", order.index(name), tonnes=9) for x_km, name in enumerate("abc")]
    assert lifted(planned(sites, ["41"])) == {"41": order}


def test_but_not_where_it_costs_something():
    sites = [usual("a", 5, 0, "41", 0), usual("b", 5, 5, "41", 2), usual("c", 0, 5, "41", 1)]
    assert planned(sites, ["41"]).costs.total_cost == pytest.approx(120)


def test_a_pin_holds_whatever_it_costs():
    sites = [usual("a", 5, 0, "41", pinned=True), usual("b", 5, 0, "42", pinned=True, tonnes=25)]
    assert shares(planned(sites, ["41", "42"], change_cost=0)) == {"41": "a", "42": "bbb"}


@pytest.mark.parametrize(
    ("small", "fields", "cause"),
    [
        ({"count": 0}, {}, "41 is of type small, which has count = 0"),
        ({"districts": ["north"]}, {}, "41 is of type small, which does not work here"),
        ({}, {"vehicles": ("truck",)}, "41 is of type small, which is not allowed there"),
        ({"capacity_t": 2}, {"tonnes": 3}, "41 is too small for its load"),
        ({"shift_h": 0.1}, {}, "for 41 it is out of reach within a shift"),
        ({"battery": {"usable_kwh": 1}}, {}, "it is out of reach of the battery of 41"),
    ],
)
def test_a_pin_that_cannot_hold_names_its_cause(small, fields, cause):
    sites = [usual("a", 5, 0, "41", pinned=True, **fields), site("b", 6, 0)]
    plan = planned(sites, {"41": "small"}, [truck(), truck("small", **small)])
    assert reasons(plan) == {"a": f"its pinned truck cannot take it: {cause}"}


def test_so_does_one_that_is_crowded_out():
    full = planned([usual(n, 5, 0, "41", pinned=True) for n in "abc"], ["41"], [truck(**TWO_SITES_EACH)])
    assert list(reasons(full).values()) == ["its pinned truck cannot take it: 41 has no room left in its shift"]
    sites = [usual("a", 5, 0, "41", pinned=True), usual("b", 5, 0, "42", pinned=True)]
    (reason,) = reasons(planned(sites, ["41", "42"], [truck(count=1)])).values()
    assert reason.endswith("cannot go out, since type truck has count = 1")


def test_pinned_sites_come_before_the_others_of_a_full_round():
    sites = [usual("a", 5, 0, "41"), usual("b", 5, 0, "41"), usual("c", 9, 0, "41", 1, pinned=True)]
    plan = planned(sites, ["41"], [truck(**TWO_SITES_EACH)], change_cost=1e6)
    assert not plan.unserved
    assert "c" in lifted(plan)["41"]


def test_shifts_are_evened_out_although_that_changes_sites():
    sites = [usual(name, 5, 0, "42" if name == "f" else "41", work_min=60) for name in "abcdef"]
    uneven, even = (planned(sites, ["41", "42"], [truck(max_stops=5)], max_spread_h=hours) for hours in (None, 0.5))
    assert (crew_figures(uneven)["changed_sites"], crew_figures(uneven)["spread_h"]) == (0, pytest.approx(4))
    assert (crew_figures(even)["changed_sites"], crew_figures(even)["spread_h"]) == (2, pytest.approx(0))


def test_fixed_visits_stay_as_they_are_and_on_their_truck():
    job = flat_job([site("a", 9, 0), site("b", 1, 0), site("c", 8, 0), site("d", 2, 0)])
    route = Route(job.vehicles[0], (Visit(0, 1), Visit(1, 1)), "41", fixed_visits=2)
    start = Start((route, Route(job.vehicles[0], (Visit(2, 1), Visit(3, 1)), "42")), change_cost=1)
    (driven,) = lifted(cost_solution(job, flat_travel(job), solve(job, flat_travel(job), start=start))).items()
    assert (driven[0], driven[1][:2]) == ("41", "ab")


def test_capso_says_that_it_cannot_honour_crews():
    job = flat_job([usual("a", 5, 0, "41")], solver={"algorithm": "capso"}, crews={"max_spread_h": 1})
    with pytest.raises(InputError, match=r"(?s)cannot honour.*\[crews\] rounds.*\[crews\] max_spread_h"):
        solve(replace(job, crews=(Crew("41", "truck"),)), flat_travel(job))

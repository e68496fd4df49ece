import math

import pandas as pd
import pytest

from schemas.errors import InputError
from tasks.cost.drive import drive
from tasks.cost.rules import shift_breaches
from tasks.evaluate.tips import place_tips
from tasks.model.plan import Route, Visit
from tests.builders import KWH_A_KM, electric, flat_job, flat_travel, site, station
from tests.districts import electric_district, with_any_stations
from tests.tasks.evaluate.street import breaches, figures, place, truck
from tests.tasks.evaluate.test_tips import names, route_of

SPLIT = {
    "vehicles": [truck(compartments={"rest": 8, "glass": 2})],
    "stations": [place("tip", streams=["rest"]), place("dump", streams=["glass"])],
    "pools": [{"id": "city", "districts": ["north"], "streams": ["rest", "glass"]}],
}


@pytest.mark.parametrize(("usable_kwh", "expected"), [(40, "a b tip"), (31, "a b plug tip"), (19, "a plug b plug tip")])
def test_a_charger_is_placed_only_where_the_battery_needs_one(usable_kwh, expected):
    stations = [station(), station("plug", 15, 1, streams=[], charger_kw=60)]
    job = flat_job([site("a", 15, 0, 0), site("b", 20, 0, 0)], [electric(usable_kwh)], stations, energy=KWH_A_KM)
    route = place_tips(job, flat_travel(job)["electric"], route_of(job, range(2)), job.station_indices)
    assert names(job, route) == expected


def test_no_choice_of_stations_is_cheaper_for_a_battery_or_a_split_body():
    valid = 0
    for job, travel in (electric_district(seed, 3) for seed in range(15)):
        vehicle = job.vehicles[0]

        def cost_if_valid(route, job=job, travel=travel):
            shift = drive(job, travel, route, "truck")
            return math.inf if any(shift_breaches(job, shift)) else shift.costs.total_cost

        def listed(places, job=job, vehicle=vehicle):
            return Route(vehicle, tuple(Visit(index, job.places[index].tonnes) for index in places))

        cheapest = min(cost_if_valid(listed(places)) for places in with_any_stations(job, vehicle, range(3)))
        stations = [index for index in job.station_indices if job.places[index].admits(vehicle)]
        assert cost_if_valid(place_tips(job, travel[vehicle.id], listed(range(3)), stations)) <= cheapest + 1e-6
        valid += math.isfinite(cheapest)
    assert valid >= 4


@pytest.mark.parametrize(
    ("stops", "km", "placed", "found"),
    [
        ("a c b tip dump", 18, 0, []),
        ("a b c", 16, 2, []),
        ("a b c tip", 16, 1, []),
        ("a b dump c tip dump", 26, 0, [("stations", "T1", "dump")]),
    ],
)
def test_a_split_body_tips_each_stream_where_it_is_taken(street, stops, km, placed, found):
    street.weigh(glass={"c": 2}, c=None)
    street.configure(**SPLIT)
    evaluation = street.evaluate(stops)
    assert breaches(evaluation) == found
    assert found or figures(evaluation, "km", "tips_placed") == [(km, placed)]


def test_one_row_lifts_all_that_a_split_body_carries_of_a_site(street):
    street.weigh(glass={"b": 2}, c=None)
    street.configure(**SPLIT)
    evaluation = street.evaluate("a b tip dump")
    assert (breaches(evaluation), figures(evaluation, "sites", "tonnes")) == ([], [(3, 10)])
    with pytest.raises(InputError, match="rest and glass are due at b; add a column site_stream"):
        street.evaluate("b a b tip dump")


def test_a_stream_without_a_compartment_is_a_breach(street):
    street.weigh(glass={"c": 2}, c=None)
    street.configure(**SPLIT | {"vehicles": [truck(compartments={"rest": 8, "paper": 1}), truck("other")]})
    street.write_routes("a b c tip dump")
    pd.read_csv(street.routes).assign(stream="rest+glass").to_csv(street.routes, index=False)
    assert breaches(street.evaluate()) == [("compartments", "T1", "c")]


def test_a_listed_charger_keeps_the_load_on_board_and_a_flat_battery_is_named(street):
    street.weigh(c=None)
    stations = [place("tip"), place("dump", streams=[], charger_kw=50)]
    for usable_kwh, found in ((50, []), (2, [("battery", "T1", "dump"), ("battery", "T1", "tip")])):
        vehicles = [truck(battery={"usable_kwh": usable_kwh}, fixed_cost=900), truck("diesel")]
        street.configure(vehicles=vehicles, stations=stations)
        evaluation = street.evaluate("a b dump tip")
        assert (breaches(evaluation), figures(evaluation, "litres", "tips_placed")) == (found, [(0, 0)])

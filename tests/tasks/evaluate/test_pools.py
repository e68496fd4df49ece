import pandas as pd
import pytest

from schemas.errors import InputError
from tasks.evaluate import store_evaluation
from tasks.publish import read_day
from tasks.settings import load_config
from tests.tasks.evaluate.street import DATE, breaches, figures, place, truck

CITY = {"id": "city"}
BOTH = CITY | {"streams": ["rest", "glass"]}
APART = [place("tip", streams=["rest"]), place("dump", streams=["glass"])]


def with_columns(street, **columns):
    pd.read_csv(street.routes, dtype=str).assign(**columns).to_csv(street.routes, index=False)


@pytest.mark.parametrize("pool", [CITY, BOTH])
def test_a_pooled_stops_file_saves_nothing(street, pool):
    street.weigh(glass={"a": 2, "x": 12})
    street.configure(pools=[pool], stations=APART)
    evaluation = street.evaluate(routes=street.publish())
    assert breaches(evaluation) == []
    assert set(figures(evaluation, "district", "plan_run_id", "saved_total_cost")) == {("city", "nightly", 0)}


def test_the_districts_own_routes_show_what_the_pool_saves(street):
    street.weigh(glass={"a": 2, "x": 2})
    stops = street.publish()
    street.configure(pools=[BOTH], solver={})
    evaluation = street.evaluate(routes=stops)
    assert breaches(evaluation) == []
    assert figures(evaluation, "district", "stream", "vehicles", "saved_vehicles") == [("city", "rest+glass", 4, 3)]


def test_trucks_of_one_name_in_two_districts_stay_two(street):
    street.configure(pools=[CITY])
    street.write_routes("a b c tip", ("01", "truck", "x y"))
    with_columns(street, vehicle_id="7")
    assert breaches(street.evaluate()) == [("capacity_t", "north/7", "c")]


def test_a_border_within_the_pool_binds_only_a_type_with_districts(street):
    street.configure(pools=[CITY], vehicles=[truck(), truck("northern", districts=["north"])])
    assert breaches(street.evaluate("a b c x y")) == []
    assert breaches(street.evaluate(("city", "northern", "a b c x y"))) == [("districts", "T1", None)]


def test_sites_outside_the_pool_or_not_due_are_named(street):
    street.configure(pools=[CITY | {"districts": ["north"]}])
    assert breaches(street.evaluate("a b c idle x")) == [("not_due", "T1", "idle"), ("other_district", "T1", "x")]


def test_tips_are_placed_between_streams_at_a_station_that_takes_the_load(street):
    street.weigh(glass={"x": 1, "y": 1}, c=None, x=None, y=None)
    street.configure(pools=[BOTH], stations=APART)
    street.write_routes(("city", "truck", "a b x y"))
    with_columns(street, stream="rest+glass")
    evaluation = street.evaluate()
    assert (breaches(evaluation), figures(evaluation, "tips_placed", "km")) == ([], [(2, 16)])


@pytest.mark.parametrize(
    ("stops", "rules"), [("a b x y dump", {"mixed_streams", "stations"}), ("a b tip x y tip", {"stations"})]
)
def test_listed_tips_are_checked_for_their_streams(street, stops, rules):
    street.weigh(glass={"x": 1, "y": 1}, c=None, x=None, y=None)
    street.configure(pools=[BOTH], stations=APART)
    street.write_routes(("city", "truck", stops))
    with_columns(street, stream="rest+glass")
    assert {rule for rule, *_ in breaches(street.evaluate())} == rules


def test_a_site_with_two_streams_due_needs_its_stream_named(street):
    street.weigh(glass={"a": 1})
    street.configure(pools=[BOTH])
    street.write_routes("a b")
    with_columns(street, stream="rest+glass")
    with pytest.raises(InputError, match="rest and glass are due at a; add a column site_stream"):
        street.evaluate()


def test_an_evaluation_under_other_pools_is_replaced(street):
    for pools, districts in (([], ["01", "north"]), ([CITY], ["city"]), ([], ["01", "north"])):
        street.configure(pools=pools)
        config = load_config(street.folder)
        store_evaluation(config, street.evaluate("a b c", ("01", "truck", "x y")))
        assert read_day(config, "evaluations", DATE)["district"].to_pylist() == districts

import pytest

from tests.tasks.evaluate.street import breaches, figures, place, truck

WHOLE = "a tip b c tip"


def test_valid_routes_are_priced_beside_the_plan(street):
    evaluation = street.evaluate("yard a b tip yard", "yard c tip yard")
    assert breaches(evaluation) == []
    assert figures(evaluation, "total_cost", "plan_total_cost", "saved_total_cost") == [(220, 114, 106)]
    assert figures(evaluation, "saved_vehicles", "saved_km", "tips_placed", "plan_run_id") == [(1, 6, 0, None)]
    assert evaluation.without_routes == ("01",)


def test_left_out_tips_are_placed(street):
    evaluation = street.evaluate("a b c")
    assert (breaches(evaluation), figures(evaluation, "km", "tips_placed")) == ([], [(14, 2)])


@pytest.mark.parametrize(
    ("stops", "expected", "km"),
    [
        ("a b c tip", ("capacity_t", "T1", "c"), 10),
        ("a b tip", ("missed", None, "c"), 10),
        ("a b tip c a tip", ("repeated", None, "a"), 18),
        ("a b tip c idle tip", ("not_due", "T1", "idle"), 14),
        ("a b tip c x tip", ("other_district", "T1", "x"), 16),
        ("a b tip gone c tip", ("unknown", "T1", "gone"), 14),
        ("a b tip c tip shed", ("depot", "T1", "shed"), 14),
    ],
)
def test_each_breach_is_named_and_the_route_is_still_priced(street, stops, expected, km):
    evaluation = street.evaluate(stops)
    assert (breaches(evaluation), figures(evaluation, "km", "breaches")) == ([expected], [(km, 1)])


@pytest.mark.parametrize(
    ("keys", "rule"),
    [
        ({"districts": ["01"]}, "districts"),
        ({"streams": ["glass"]}, "streams"),
        ({"stations": ["dump"]}, "stations"),
        ({"shift_h": 0.25}, "shift_h"),
        ({"max_stops": 2}, "max_stops"),
        ({"max_day_t": 11}, "max_day_t"),
        ({"count": 0}, "count"),
        ({"max_km": 15.9}, "max_km"),
        ({"min_count": 2}, "min_count"),
        ({"shift_h": 0.2, "overtime": {"hours": 0.05}}, "shift_h"),
        ({"break": {"minutes": 5, "earliest": "06:00", "latest": "06:04", "at": ["tip"]}}, "break"),
    ],
)
def test_a_truck_is_held_to_its_type(street, keys, rule):
    street.configure(stations=[place("tip"), place("dump")], vehicles=[truck(), truck("own", **keys)])
    evaluation = street.evaluate(("north", "own", WHOLE))
    assert ([found[0] for found in breaches(evaluation)], figures(evaluation, "km")) == ([rule], [(16,)])


def test_a_station_that_refuses_the_stream_is_a_breach_and_is_never_chosen(street):
    street.configure(stations=[place("tip", streams=["glass"]), place("dump")])
    evaluation = street.evaluate("a tip b c")
    assert (breaches(evaluation), figures(evaluation, "km")) == ([("stations", "T1", "tip")], [(22,)])


def test_a_site_that_another_districts_truck_lifts_is_one_breach_and_weighs_on_that_truck(street):
    evaluation = street.evaluate("a b tip c x tip", ("01", "truck", "y tip"))
    assert breaches(evaluation) == [("other_district", "T1", "x")]
    assert figures(evaluation, "district", "tonnes") == [("01", 1), ("north", 13)]


def test_a_district_with_nothing_due_has_no_saving(street):
    street.weigh(x=None, y=None)
    evaluation = street.evaluate(("01", "truck", "x"))
    assert breaches(evaluation) == [("not_due", "T1", "x")]
    assert figures(evaluation, "total_cost", "plan_total_cost", "saved_total_cost") == [(112, 0, None)]


def test_a_leg_that_the_matrix_lacks_is_a_breach(street):
    street.measure(without=[("yard", "tip")])
    evaluation = street.evaluate(f"tip {WHOLE}")
    assert (breaches(evaluation), figures(evaluation, "km")) == ([("unreachable", "T1", "tip")], [(19,)])


@pytest.mark.parametrize(
    ("stops", "expected", "tonnes"),
    [
        ("c b a", [], 31),
        ("b a tip c tip a tip a tip", [], 31),
        ("a tip b c tip", [("tonnes", None, "a")], 18),
    ],
)
def test_a_site_heavier_than_the_truck_is_split(street, stops, expected, tonnes):
    street.weigh(a=23)
    evaluation = street.evaluate(stops)
    assert (breaches(evaluation), figures(evaluation, "tonnes")) == (expected, [(tonnes,)])


def test_a_site_is_not_split_where_a_larger_truck_may_come(street):
    street.weigh(a=12)
    street.configure(vehicles=[truck(), truck("large", capacity_t=15)])
    assert breaches(street.evaluate("a b c")) == [("capacity_t", "T1", "a")]


@pytest.mark.parametrize(
    ("stops", "expected"),
    [
        (WHOLE, []),
        (f"yard {WHOLE} shed", []),
        (f"yard {WHOLE} yard", [("depot", "T1", "yard")]),
        (f"shed {WHOLE} shed", [("depot", "T1", "shed")]),
    ],
)
def test_a_day_ends_at_the_end_depot(street, stops, expected):
    street.configure(vehicles=[truck(end_depot="shed")])
    street.measure(without=[("shed", "a"), ("tip", "yard")])  # which no truck drives
    evaluation = street.evaluate(stops)
    assert (breaches(evaluation), figures(evaluation, "km")) == (expected, [(15,)])


def test_overtime_is_priced_and_no_breach(street):
    street.configure(vehicles=[truck(shift_h=0.1, cost_per_h=60, overtime={"hours": 1, "cost_per_h": 120})])
    evaluation = street.evaluate(WHOLE)
    assert (breaches(evaluation), figures(evaluation, "time_cost")) == ([], [(pytest.approx(16 + 2 * 10),)])


@pytest.mark.parametrize(("keys", "minutes"), [({}, 60 + 11), ({"latest_start": "06:30"}, 30 + 11)])
def test_a_truck_leaves_as_late_as_it_may_for_a_second_window(street, keys, minutes):
    station = place("tip", open="05:00|07:00", close="05:30|08:00")
    street.configure(stations=[station], vehicles=[truck(cost_per_h=60, **keys)])
    evaluation = street.evaluate(WHOLE)
    assert (breaches(evaluation), figures(evaluation, "time_cost")) == ([], [(pytest.approx(minutes),)])


def test_tips_are_placed_within_max_km_though_a_further_station_is_cheaper(street):
    stations = [place("tip", fee_per_t=10), place("dump")]
    for keys, km in (({}, 26), ({"max_km": 14}, 14)):
        street.configure(stations=stations, vehicles=[truck(**keys)])
        evaluation = street.evaluate("a b c")
        assert (breaches(evaluation), figures(evaluation, "km")) == ([], [(km,)])

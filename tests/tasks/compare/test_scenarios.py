import pytest

from tasks.compare.changes import cautions, changes, differs_only_in_prices
from tasks.compare.prices import at_prices_of
from tasks.compare.scenarios import load_request
from tasks.settings import parse_config
from tests.town import MONDAY


def over(town, **keys):
    return parse_config({"base": "wasteroute.toml", **keys}, town.folder)


def test_configs_of_one_name_are_told_apart(town):
    (town.folder / "town.toml").write_text('base = "."')
    request = load_request([town.folder, town.folder / "town.toml", town.folder], MONDAY, MONDAY, None, 1)
    assert [name for name, _ in request.scenarios] == ["town/wasteroute", "town/town", "town/wasteroute (2)"]


@pytest.mark.parametrize(
    ("pool", "asked", "planned"),
    [
        ('districts = ["a", "b"]', "a", ("a", "b")),
        ('districts = ["a", "b"]', "city", ("a", "b")),
        ('districts = ["a", "b"]', "c", ("c",)),
        ("", "a", None),
    ],
)
def test_a_district_brings_its_whole_pool_into_every_config(town, pool, asked, planned):
    (town.folder / "pool.toml").write_text(f'base = "."\n[[pools]]\nid = "city"\n{pool}')
    request = load_request([town.folder, town.folder / "pool.toml"], MONDAY, MONDAY, [asked], 1)
    assert request.districts == planned


def test_a_price_is_set_back_unless_it_buys_another_truck(town):
    base = over(town)
    dearer = over(town, vehicles=[{"id": "truck", "fixed_cost": 150}], stations=[{"id": "tip", "fee_per_t": 9}])
    bigger = over(town, vehicles=[{"id": "truck", "fixed_cost": 150, "capacity_t": 8}])
    assert (at_prices_of(base, dearer), at_prices_of(base, bigger)) == (base, bigger)


def test_changes_show_no_folder_or_password(town):
    variant = over(
        town,
        tonnages={"path": "later/*.csv"},
        travel={"osrm_url": "http://me:secret@127.0.0.1:5000"},
        stations=[{"id": "new", "lon": 4.9, "lat": 52.4}],
        schedule={"webhook_url": "http://127.0.0.1/secret"},
    )
    assert changes(over(town), variant) == [
        ("tonnages, path", "tonnages/*.csv", "later/*.csv"),
        ("travel, osrm_url", "not set", "http://me@127.0.0.1:5000"),
        ("stations, new", "not set", "lon: 4.9; lat: 52.4"),
    ]


def test_another_way_to_reckon_gets_a_caution_and_a_price_none(town):
    assert cautions(over(town), over(town, energy={"fuel_price_per_l": 3})) == []
    assert "fuel or CO2" in cautions(over(town), over(town, energy={"co2_t_per_l": 0.001}))[0]


def test_only_prices_and_seed_leave_the_problem_the_same(town):
    assert differs_only_in_prices(over(town), over(town, energy={"fuel_price_per_l": 3}, solver={"seed": 9}))
    assert not differs_only_in_prices(over(town), over(town, solver={"algorithm": "capso-plus"}))

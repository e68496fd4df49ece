import random

import pytest

from schemas.config import Config
from schemas.tables.comparisons import SUMMED_COLUMNS
from tasks.compare.changes import cautions
from tasks.compare.prices import at_prices_of
from tasks.compare.totals import total_rows
from tasks.compare.wording import caution_texts, verdict_text
from tests.builders import electric, flat_job, truck


def rows(config, costs, **figures):
    """One day, with a seed for each cost."""
    return [
        dict.fromkeys((column.name for column in SUMMED_COLUMNS), 0)
        | {"config": config, "is_base": config == "now", "seed": repeat, "repeat": repeat, "currency": "EUR"}
        | {"status": "planned" if cost else "failed", "error": None if cost else "it crashed", "tonnes": 10}
        | {"total_cost": cost, "cost_at_base_prices": cost}
        | figures
        for repeat, cost in enumerate(costs, start=1)
    ]


@pytest.mark.parametrize(
    ("costs", "figures", "verdict", "said"),
    [
        ([900, 905, 895], {}, "cheaper", "100 EUR (10.0 %) less than now for the same work, which is beyond"),
        ([1100, 1105, 1095], {}, "dearer", "noise of 30 EUR"),
        ([975, 980, 970], {}, "within noise", "within the search's own noise of 30 EUR"),
        ([900, 1000, 1000], {}, "within noise", "noise of 120 EUR"),
        ([900, 0, 905], {}, "cheaper", "noise of 25 EUR"),
        ([900, 0, 0], {}, "noise unknown", "may be chance"),
        ([1000, 990, 1010], {}, "same cost", "the same as now"),
        ([500] * 3, {"missed_sites": 1}, "serves less", "1 lift left out"),
        ([500] * 3, {"missed_sites": 2, "extra_sites": 1, "tonnes": 9}, "serves less", "9.00 t against 10.00 t"),
        ([500] * 3, {"missed_sites": 2, "extra_sites": 1, "tonnes": 11}, "does other work", "not like for like"),
        ([1500] * 3, {"extra_sites": 1}, "serves more", "not like for like"),
        ([500] * 3, {"cost_at_base_prices": 1005}, "other prices", "by -505 EUR"),
        ([500] * 3, {"cost_at_base_prices": None, "currency": "GBP"}, "other currency", "Nothing is converted"),
    ],
)
def test_each_verdict(costs, figures, verdict, said):
    base, variant = total_rows(rows("now", [1000, 1010, 990]) + rows("idea", costs, **figures))
    assert variant["verdict"] == verdict
    assert said in verdict_text(variant, base)


@pytest.mark.parametrize(
    ("cost", "figures", "price"),
    [
        (1120, {}, 250),
        (900, {}, None),
        (1120, {"co2_t": 1, "carbon_cost": 100}, None),
        (1120, {"missed_sites": 1}, None),
    ],
)
def test_the_carbon_price_at_which_cleaner_routes_pay(cost, figures, price):
    """Without carbon 1,100 against 900, for 0.8 t less."""
    clean = {"co2_t": 0.2, "carbon_cost": 20, "vehicles": 2, "electric_vehicles": 2} | figures
    base, variant = total_rows(rows("now", [1000] * 2, co2_t=1, carbon_cost=100) + rows("idea", [cost] * 2, **clean))
    assert variant["break_even_carbon_price"] == pytest.approx(price)
    assert ("above a carbon price of 250 EUR a tonne" in verdict_text(variant, base)) == bool(price)


def test_the_price_of_electricity_is_part_of_the_idea_unless_the_base_has_batteries_too():
    energy = {"price_per_kwh": 0.3, "co2_t_per_kwh": 0.0003}
    diesel, cheap = (flat_job([], [vehicle], energy={}).config for vehicle in (truck(), electric(99)))
    dear = flat_job([], [electric(99)], energy=energy).config
    assert (at_prices_of(diesel, dear), cautions(diesel, dear)) == (dear, [])
    assert (at_prices_of(cheap, dear).energy.price_per_kwh, len(cautions(cheap, dear))) == (0, 1)


def test_chance_alone_passes_the_noise_about_once_in_twenty():
    draw = random.Random(1)

    def verdict():
        now, idea = ([draw.gauss(1000, 10) for _ in range(3)] for _ in range(2))
        return total_rows(rows("now", now) + rows("idea", idea))[1]["verdict"]

    assert 0.02 < sum(verdict() in ("cheaper", "dearer") for _ in range(2000)) / 2000 < 0.06


def test_routes_that_the_base_could_drive_for_less_are_luck():
    days = rows("now", [1000, 1001], vehicles=2) + rows("tax", [1200, 1201], cost_at_base_prices=600, vehicles=1)
    base, variant = total_rows(days, only_repriced=["tax"])
    assert (variant["cost_at_base_prices_noise"], variant["vehicles_noise"]) == (400, 1)
    assert "within the search's own noise" in verdict_text(variant, base)


@pytest.mark.parametrize(
    ("costs", "figures", "said"),
    [([600, 601], {"vehicles": 1}, ["one truck"]), ([600, 600], {"vehicles": 1}, []), ([600], {"plans": 1}, ["idea,"])],
)
def test_cautions_say_what_the_noise_cannot(costs, figures, said):
    config = Config(solver={"seconds": 1})
    usual = {"vehicles": 2, "plans": 2}
    base, variant = total_rows(rows("now", [1000, 1000], **usual) + rows("idea", costs, **usual | figures))
    assert all(part in text for part, text in zip(said, caution_texts(variant, base, config, config), strict=True))

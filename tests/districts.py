"""Seeded districts that mix all the rules, and the optimum of a tiny one by brute force."""

import datetime as dt
import math
from functools import cache
from itertools import permutations, product

import numpy as np

from tasks.cost import price_solution
from tasks.cost.rules import find_breaches
from tasks.model.plan import Route, Solution, Visit
from tasks.travel.network import Network
from tests.builders import flat_job, flat_travel, site, station, truck


def random_district(seed, sites):
    """Each rule is present in about half of the districts. Returns a job and its travel."""
    rng = np.random.default_rng(seed)
    start_h = int(rng.choice([6, 22]))

    def maybe(**keys):
        return keys if rng.random() < 0.5 else {}

    def clock(after_h):
        return dt.time(*divmod(int((start_h + after_h) * 60) % 1440, 60))

    def window():
        opens_h = rng.uniform(-1, 2)
        length_h = rng.choice([0.7, 2, 23.3])  # the longest closes and reopens within a shift
        return {"open": clock(opens_h), "close": clock(opens_h + length_h)}

    def point():
        return rng.uniform(-12, 12, 2).round(1).tolist()

    windows, lanes, spread = rng.random(3) < 0.5
    stations = [
        station(f"tip{n}", *point(), tipping_min=10, **maybe(fee_per_t=rng.uniform(0, 3)))
        | (window() if windows and n else {})
        for n in range(rng.integers(1, 3))
    ]
    vehicles = [
        truck(
            f"type{n}",
            depot=f"yard{n}",
            capacity_t=rng.uniform(4, 9),
            fixed_cost=rng.choice([0, 10, 100]),
            cost_per_km=rng.uniform(0.5, 1.5),
            shift_start=clock(n / 2),
            shift_h=rng.uniform(2, 4),
            **maybe(cost_per_h=20),
            **maybe(count=math.ceil(sites / 5)),
            **maybe(max_day_t=rng.uniform(9, 15)),
            **maybe(max_stops=int(rng.integers(3, 9))),
            **maybe(**{"break": {"minutes": 20, "earliest": clock(1), "latest": clock(1.5)}}),
            **(maybe(stations=["tip0"]) if n else {}),
        )
        for n in range(rng.integers(1, 3))
    ]
    places = [
        site(
            f"site{n}",
            *point(),
            tonnes=round(rng.uniform(0, 3.5), 2),
            work_min=rng.uniform(0, 10),
            **(maybe(**window()) if windows else {}),
            **(maybe(vehicles=(vehicles[-1]["id"],)) if lanes else {}),
        )
        for n in range(sites)
    ]
    depots = [dict(zip(("id", "lon", "lat"), (f"yard{n}", *point()), strict=True)) for n in range(2)]
    job = flat_job(places, vehicles, stations, depots=depots, energy={"idle_l_per_h": 2, "carbon_price_per_t": 2000})
    travel = flat_travel(job)
    return job, {name: _hilly(network, rng) for name, network in travel.items()} if spread else travel


def _hilly(network, rng):
    """Uphill is longer and slower, which keeps the triangle inequality but not symmetry."""
    height = rng.uniform(0, 5, len(network.km))
    climb = np.maximum(height[None] - height[:, None], 0)
    return Network(network.km + climb, network.minutes + 2 * climb)


def brute_force_cost(job, travel):
    """The least cost of serving every site, by the plain evaluator alone; infinite if there is no way."""

    @cache
    def one_shift(kind, sites):
        costs = [math.inf]
        for order in permutations(sites):
            for tips in product(*[[None, *job.station_indices]] * (len(order) - 1), job.station_indices):
                places = [place for pair in zip(order, tips, strict=True) for place in pair if place is not None]
                route = Route(job.vehicles[kind], tuple(Visit(p, job.places[p].tonnes) for p in places))
                plan = price_solution(job, travel, Solution((route,)))
                if all(breach.rule == "missed" for breach in find_breaches(plan)):
                    costs.append(plan.costs.total_cost)
        return min(costs)

    def rest(sites, used):
        if not sites:
            return 0
        costs = [math.inf]
        for chosen in product([True, False], repeat=len(sites) - 1):
            together = (sites[0], *(s for s, goes in zip(sites[1:], chosen, strict=True) if goes))
            others = tuple(s for s in sites if s not in together)
            for kind, vehicle in enumerate(job.vehicles):
                if used.count(kind) < (vehicle.count or math.inf):
                    costs.append(one_shift(kind, together) + rest(others, (*used, kind)))
        return min(costs)

    return rest(tuple(range(len(job.sites))), ())

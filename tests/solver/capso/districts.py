"""Districts for CAPSO's tests, and the plain evaluator's price of its results."""

import numpy as np

from solver.capso.decoder import Index
from tasks.cost import cost_solution
from tasks.model.plan import Solution
from tasks.solve.arrays import build_problem
from tasks.solve.lifts import list_lifts
from tasks.solve.start import routes_of
from tasks.travel.network import Network
from tests.builders import flat_job, flat_travel, site, station, truck


class District:
    def __init__(self, job, travel=None):
        self.job, self.travel = job, travel or flat_travel(job)
        self.lifts, _ = list_lifts(job, self.travel)
        self.problem = build_problem(job, self.travel, self.lifts)

    def checked_cost(self, result):
        """Raises if the routes break a rule or miss a site."""
        solution = Solution(routes_of(self.job, self.lifts, result))
        return cost_solution(self.job, self.travel, solution).costs.total_cost


def random_district(seed, sites):
    """Asymmetric legs, several trips and trucks, and every cost that the product knows."""
    random = np.random.default_rng(seed)
    job = flat_job(
        [
            site(f"s{number}", *random.uniform(0, 15, 2), random.uniform(0, 6), work_min=random.uniform(0, 10))
            for number in range(sites)
        ],
        vehicles=[truck(shift_h=2.5, cost_per_h=20)],
        stations=[station("tip", *random.uniform(0, 15, 2).tolist(), tipping_min=10, fee_per_t=3)],
        energy={"idle_l_per_h": 3, "rolling_resistance": 0.2},
    )
    km = flat_travel(job)["truck"].km
    km, minutes = km * random.uniform(1, 1.5, (2, *km.shape))
    return District(job, {"truck": Network(km, minutes)})


def order_of(*sites):
    return np.array(sites, Index)

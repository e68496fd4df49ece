"""What a solution pays besides the cost of its routes. The search sets these, and a solution books them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.native.records import Record, record_type, records
from solver.problem import Problem

PENALTIES = record_type(
    overload_per_t=np.float64,
    overrun_per_s=np.float64,
    missing_truck=np.float64,
    # While shifts are evened out: the spread aimed at, and the length past which a shift is penalised. Else infinite.
    max_spread_s=np.float64,
    even_s=np.float64,
    uneven_per_s=np.float64,
    overload_limit=np.float64,  # this and the next are the ceilings of the first two penalties
    overrun_limit=np.float64,
    unassigned_step=np.float64,  # what a site's price gains for each period that it stays unassigned
    usual_per_t=np.float64,  # this and the next are what driving costs here, the unit of the first two penalties
    usual_per_s=np.float64,
    is_patient=np.bool_,  # with overrun, until late in a run
    adapt=np.bool_,  # if false, they stay so high that no limit is ever passed
    may_spike=np.bool_,  # whether the overrun's penalty may pass its ceiling, to free a plan that is stuck
)


class Prices(NamedTuple):
    penalties: Record  # PENALTIES
    worth: NDArray[np.float64]  # by site: what leaving it out counts for when plans are ranked; a whole number
    unassigned: NDArray[np.float64]  # by site: what leaving it out costs during the search
    truck: NDArray[np.float64]  # by type: the fixed cost, or 0 where the fleet counts as paid for
    min_count: NDArray[np.int64]  # by type


def new_prices(problem: Problem) -> Prices:
    return Prices(
        penalties=records(1, PENALTIES)[0],
        worth=np.zeros(problem.sites),
        unassigned=np.zeros(problem.sites),
        truck=np.zeros(problem.types),
        min_count=np.zeros(problem.types, np.int64),
    )

"""Prices a rival's orders, counts them and keeps the best, so that none can overspend."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.capso.decoder import Index, Order, Steps, decode
from solver.capso.mutations import copy
from solver.native.jit import kernel
from solver.problem import Problem


class Judge(NamedTuple):
    problem: Problem
    km: NDArray[np.float64]
    nearest: NDArray[Index]  # [site or station or depot, rank]: the sites, nearest first
    steps: Steps  # the decoding of the order that was priced last
    best_order: Order
    best_costs: NDArray[np.float64]  # after each number of evaluations, from none to the budget
    spent: NDArray[np.int64]  # one counter


def new_judge(problem: Problem, evaluations: int) -> Judge:
    km = problem.legs["km"][0].copy()
    np.fill_diagonal(km, np.inf)
    nearest = km[:, : problem.sites].argsort(kind="stable").astype(Index)
    steps, order = np.zeros(problem.sites, np.int8), np.zeros(problem.sites, Index)
    return Judge(problem, km, nearest, steps, order, np.full(evaluations + 1, np.inf), np.zeros(1, np.int64))


@kernel
def share_spent(judge: Judge) -> float:
    return judge.spent[0] / (len(judge.best_costs) - 1)


@kernel
def best_cost(judge: Judge) -> float:
    return judge.best_costs[judge.spent[0]]


@kernel
def evaluate(judge: Judge, order: Order) -> float:
    """The order's cost, or infinity once the budget is spent."""
    if share_spent(judge) == 1:
        return np.inf
    cost, best = decode(judge.problem, order, judge.steps), best_cost(judge)
    if cost < best:
        copy(order, judge.best_order)
    judge.spent[0] += 1
    judge.best_costs[judge.spent[0]] = min(cost, best)
    return cost

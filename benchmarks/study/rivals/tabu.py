"""Tabu search from a nearest-neighbour start, on a sample of the neighbourhood."""

import numpy as np

from benchmarks.study.rivals.judge import Judge, best_cost, evaluate, share_spent
from benchmarks.study.rivals.moves import move_beside_neighbour, random_order, sort_by_nearest
from solver.capso.mutations import copy
from solver.capso.pmx import index_positions
from solver.native.rng import Rng

SAMPLE, TENURE = 100, 10


def tabu_search(judge: Judge, rng: Rng) -> None:
    sites = judge.problem.sites
    order = random_order(rng, sites)
    sort_by_nearest(judge, judge.problem.trucks[0].depot, order)
    evaluate(judge, order)
    trial, chosen, position_of = order.copy(), order.copy(), order.copy()
    tabu_until, step = np.zeros(sites, np.int64), 0
    while share_spent(judge) < 1:
        index_positions(order, position_of)
        chosen_cost, moved = np.inf, (0, 0)
        for _ in range(SAMPLE):
            copy(order, trial)
            site, neighbour = move_beside_neighbour(judge, rng, trial, position_of)
            record, cost = best_cost(judge), evaluate(judge, trial)
            is_free = max(tabu_until[site], tabu_until[neighbour]) <= step
            if cost < chosen_cost and (is_free or cost < record):
                copy(trial, chosen)
                chosen_cost, moved = cost, (site, int(np.int64(neighbour)))
        step += 1
        if chosen_cost < np.inf:
            copy(chosen, order)
            tabu_until[moved[0]] = tabu_until[moved[1]] = step + min(TENURE, sites // 4)

"""Cut a smaller problem out of a larger one. Each of its sites stands for a run of the other's sites."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from solver.problem import Problem, Route, ways_of
from solver.travel import add_to_legs_into, legs_among, legs_between, legs_of_pairs

SUMMED = ("tonnes", "work_s", "own_variance_t2", "shared_sd_t", "lifts")

Numbers = NDArray[np.int64]


class Cut:
    """It keeps all stations, depots and vehicle types. A run has the stream and the windows of its first site."""

    def __init__(
        self,
        whole: Problem,
        sites: Numbers,
        starts: Numbers,
        named: Sequence[int] | None = None,
        turned: frozenset[int] = frozenset(),
    ) -> None:
        """`starts` are the positions in `sites` at which a run begins. `named` are the named trucks to keep, or all.

        In a run of several, the `turned` stretches are driven by their twins, and none can be turned round.
        """
        facilities = np.arange(whole.sites, len(whole.places))
        self._whole, self._stops = whole, np.concatenate([sites, facilities])
        self._starts = np.concatenate([starts, len(sites) + np.arange(len(facilities))])
        self._lengths = np.diff(self._starts, append=len(self._stops))
        self.firsts = self._stops[self._starts]
        self.trucks = np.arange(len(whole.trucks)) if named is None else np.array([*range(whole.types), *named])
        self._number_of = np.full(len(whole.places), -1)
        self._number_of[self.firsts] = np.arange(len(self.firsts))
        self.sites = len(starts)
        in_runs = self._stops[np.repeat(self._lengths > 1, self._lengths)]
        self._turned = turned.intersection(in_runs.tolist()) if turned else turned
        self._ways = ways_of(whole, Route(0, tuple(self._stops.tolist()), self._turned)) if turned else self._stops
        self._may_turn = (self._lengths == 1) & (whole.places["twin"][self.firsts] > 0)
        self._twins = whole.places["twin"][self.firsts[self._may_turn]].astype(np.int64)

    def without_inner_legs(self) -> Problem:
        """As if each run lay at its first site."""
        return self._problem()._replace(legs=legs_among(self._whole, np.append(self.firsts, self._twins)))

    def with_inner_legs(self) -> Problem:
        """With a table, in which a run is entered at its first site and left at its last.

        The legs within a run are added to each leg that leads to it, so that any route costs what it stands for.
        """
        whole, stops, starts = self._whole, self._stops, self._starts
        exits, entries = self._ways[starts + self._lengths - 1], self._ways[starts]
        legs = legs_between(whole, np.append(exits, self._twins), np.append(entries, self._twins))
        is_inner = np.ones(len(stops), np.bool_)
        is_inner[starts] = False
        if len(inner := np.flatnonzero(is_inner)):
            runs, tonnes = np.searchsorted(starts, inner) - 1, whole.places["tonnes"][stops]
            before_t = np.cumsum(tonnes) - tonnes
            steps = legs_of_pairs(whole, self._ways[inner - 1], self._ways[inner])
            steps["drag_mj"] += whole.mj_per_t_km * steps["km"] * (before_t[inner] - before_t[starts[runs]])
            add_to_legs_into(legs, runs, steps)
        return self._problem()._replace(legs=legs)

    def inward(self, route: Route) -> Route:
        """A run goes where its first site is."""
        numbers = self._number_of[np.array(route.places, np.int64)]
        turned = (
            number
            for number in self._number_of[list(route.reversed)].tolist()
            if number >= 0 and self._may_turn[number]
        )
        return Route(
            int((self.trucks == route.truck).argmax()), tuple(numbers[numbers >= 0].tolist()), frozenset(turned)
        )

    def outward(self, route: Route) -> Route:
        lengths, starts = (array[list(route.places)] for array in (self._lengths, self._starts))
        positions = np.arange(lengths.sum()) + np.repeat(starts - (np.cumsum(lengths) - lengths), lengths)
        places = tuple(self._stops[positions].tolist())
        turned = self._turned.intersection(places).union(self.firsts[list(route.reversed)].tolist())
        return Route(int(self.trucks[route.truck]), places, turned)

    def _problem(self) -> Problem:
        whole, starts = self._whole, self._starts
        places, trucks, members = whole.places[self.firsts], whole.trucks[self.trucks], whole.places[self._stops]
        for field in SUMMED:
            places[field] = np.add.reduceat(members[field], starts)
        along_t_km = np.add.reduceat(members["tonnes"] * members["along_km"], starts)
        np.divide(along_t_km, places["tonnes"], out=places["along_km"], where=(self._lengths > 1) & (along_t_km > 0))
        places["twin"] = np.where(self._may_turn, len(places) + np.cumsum(self._may_turn) - 1, 0)
        places["priority"] = np.maximum.reduceat(members["priority"], starts)
        of_members = whole.access[np.ix_(self.trucks, self._stops)]
        access, windows = of_members.take(starts, axis=1), whole.windows.take(self.firsts, axis=1)
        access["change_cost"] = np.add.reduceat(of_members["change_cost"], starts, axis=1)
        access["allowed"] = np.logical_and.reduceat(of_members["allowed"], starts, axis=1)
        trucks["depot"] -= whole.sites - self.sites
        return whole._replace(sites=self.sites, places=places, trucks=trucks, access=access, windows=windows)


def open_all_day(problem: Problem) -> NDArray[np.bool_]:
    """By site: whether no truck that may serve it has to mind its windows."""
    types, windows = problem.trucks[: problem.types, None], problem.windows[:, : problem.sites, 0]
    is_open = (windows["open_s"] <= 0) & (windows["close_s"] >= types["latest_start_s"] + types["longest_s"])
    return (is_open | (windows["open_s"] == np.inf) | ~types["timed"]).all(axis=0)


def may_join_runs(problem: Problem) -> NDArray[np.bool_]:
    """By site: whether a valid route stays so with the site inside a run, where no truck can wait or rest."""
    trucks = problem.trucks
    if problem.reserve_sds and trucks["usable_kwh"].any():  # the error of a run's own load would draw no power
        return np.zeros(problem.sites, np.bool_)
    rests = problem.access["rests"][trucks["timed"] & (trucks["break_s"] > 0), : problem.sites].any(axis=0)
    return open_all_day(problem) & ~rests

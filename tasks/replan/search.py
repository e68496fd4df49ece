"""Serve all that can be served, then change few trucks' lists, then save cost.

The solver knows no price for a changed list. So it is given ever more trucks, until they can do the work: those that
the changes touch, one other, two others or the spares, and so on. Then trucks that were not needed are taken out again.
"""

import time
from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np

from solver.params import Effort
from solver.search.budget import WORK_PER_SECOND
from tasks.model.plan import Visit
from tasks.replan.attempts import SPARE_LISTS, Attempts, Outcome
from tasks.replan.situation import Candidate, Situation
from tasks.replan.trucks import node_of
from tasks.solve import compile_solver

ALGORITHM = "capso-plus"  # the only one that goes on from a plan
# Seconds of counted work for each site in a search.
INSERTING, TRYING, POLISHING = 0.00005, 0.0015, 0.005
FEW_SITES = 60  # fewer need less work each
LONGEST_S = 20
USUAL_LIMIT_S = 5  # a time limit above this lengthens the tries too
NEAREST, LEAST_BUSY = 5, 3  # trucks that are each tried alone
SEARCHED_ALONE, PAIRED = 4, 3  # the best of them
MOST_SITES = 1500  # in one search, unless the touched trucks alone have more
MOST_SHRINKS = 6  # that fail


class Search:
    def __init__(
        self, situation: Situation, seconds: float | None = None, on_progress: Callable[[], None] = lambda: None
    ) -> None:
        """Without `seconds` the work is counted, so that the seed fixes the result."""
        compile_solver(ALGORITHM)
        self.started, self._seconds, self._on_progress = time.perf_counter(), seconds, on_progress
        self.situation, self.attempts = situation, Attempts(situation)
        self.best = self.attempts.untouched
        self._touched = [it for it in situation.candidates if it.is_touched]

    def run(self) -> Outcome:
        if not self._is_done:
            self._try([], TRYING)
        if not self._is_done:
            others = self._alone(self._others())
            if not self._is_done:
                self._widen(others)
            self._shrink()
        spares = self.situation.spares if self.best.spares else []
        self._try([*self.best.changed, *spares], POLISHING, self.best, is_last=True)
        return self.best

    @property
    def _is_done(self) -> bool:
        return not self.attempts.wanted(self.best)

    def _alone(self, others: list[Candidate]) -> list[Candidate]:
        """Try the likeliest trucks, each as the only further one. Returns all, the most helpful first."""
        least_busy = sorted(others[NEAREST:], key=self._time_left_s, reverse=True)[:LEAST_BUSY]
        first = [*others[:NEAREST], *least_busy]
        ranks = {it: (self._try([it], INSERTING) or self.attempts.untouched).rank.shortage for it in first}
        likeliest = sorted(first, key=lambda it: (ranks[it], -self._time_left_s(it)))
        for it in likeliest[:SEARCHED_ALONE]:
            if not self._is_done and (outcome := self._try([it], TRYING)):
                ranks[it] = min(ranks[it], outcome.rank.shortage)
        return [*sorted(likeliest, key=ranks.__getitem__), *(it for it in others if it not in ranks)]

    def _widen(self, others: list[Candidate]) -> None:
        spares, count = self.situation.spares, 1
        if 0 < len(on_time := [it for it in spares if not self.attempts.is_late(it.truck)]) < len(spares):
            self._try(on_time, TRYING)
        if spares:
            self._try(spares, TRYING)
        for pair in combinations(others[:PAIRED], 2):
            self._try(pair, TRYING)
        trucks: list[Candidate] = []
        while len(trucks) < len(others) and self.attempts.size(others[:count]) <= MOST_SITES:
            trucks, count = others[:count], max(3, 2 * count)
            if len(trucks) > 2 and (self.best.rank.late_spares or self._may_gain(3)):
                self._try(trucks, TRYING)
            if spares and self._may_gain(SPARE_LISTS + (len(trucks) + 1) // 2):
                self._try([*trucks, *spares], TRYING)
        if not self._is_done:
            self._try([*trucks, *spares], POLISHING, self.best)

    def _may_gain(self, fewest_lists: int) -> bool:
        return not self._is_done or self.best.rank.lists > fewest_lists

    def _shrink(self) -> None:
        """Those trucks first whose lists differ least."""
        needed: set[Candidate] = set()
        while self.best.rank.lists > SPARE_LISTS and len(needed) < MOST_SHRINKS:
            before = self.best
            if not (free := [it for it in before.changed if it not in needed]):
                return
            needless = min(free, key=lambda it: self._difference(it, before))
            spares = self.situation.spares if before.spares else []
            self._try([*(it for it in before.changed if it is not needless), *spares], TRYING, before)
            if self.best is before:
                needed.add(needless)

    def _difference(self, it: Candidate, outcome: Outcome) -> int:
        shifts = outcome.shifts[it.truck.id], it.truck.published
        new, old = ({stop.place for stop in shift.stops} if shift else set() for shift in shifts)
        return len(new ^ old)

    def _try(
        self, further: Sequence[Candidate], per_site_s: float, start: Outcome | None = None, is_last: bool = False
    ) -> Outcome | None:
        trucks = [*self._touched, *further]
        sites = max(self.attempts.size(trucks), 1)
        seconds = min(LONGEST_S, per_site_s * sites * min(1, (sites + 2) / FEW_SITES))
        effort = Effort(self.situation.job.config.solver.seed, on_progress=lambda share: self._on_progress())
        if self._seconds is None:
            effort = effort._replace(work=max(1, round(seconds * WORK_PER_SECOND)))
        else:
            left_s = max(0, self._seconds - (time.perf_counter() - self.started))
            share_s = min(left_s / 6, seconds * max(1, self._seconds / USUAL_LIMIT_S))
            effort = effort._replace(seconds=left_s if is_last else share_s)
        outcome = self.attempts.search(trucks, effort, start)
        if outcome and outcome.rank < self.best.rank:
            self.best = outcome
        return outcome

    def _others(self) -> list[Candidate]:
        """Those that may lift some of what is left out, the nearest first; and then the rest, which can make room."""
        wanted = self.attempts.wanted(self.best)
        others = [it for it in self.situation.candidates if not it.is_touched]
        return sorted(others, key=lambda it: self._minutes_away(it, wanted))

    def _minutes_away(self, it: Candidate, wanted: Sequence[Visit]) -> tuple[bool, float]:
        job, network = self.situation.job, self.situation.travel[it.truck.vehicle.id]
        path = [node_of(job, it.truck), *(visit.place for visit in it.kept if visit.place < len(job.sites))]
        minutes = np.nan_to_num(network.between(path, [visit.place for visit in wanted]).minutes, nan=np.inf)
        return not any(self.attempts.may_lift(it, visit) for visit in wanted), float(minutes.min(axis=0).mean())

    def _time_left_s(self, it: Candidate) -> float:
        shift = self.situation.shifts[it.truck.id]
        return 3600 * (it.truck.vehicle.longest_h - (shift.hours if shift else 0))

"""The search from end to end: build a plan, scout, try other fleets, fly the swarm, and polish."""

import numpy as np

from solver.plus.design import K
from solver.plus.fleets import cut_to, fleets_to_try
from solver.plus.flight import Course, Flights, Landing, rank
from solver.plus.particle import Terms
from solver.plus.snapshot import Snapshot, tours_of
from solver.plus.tally import fleet_of, scale_of, tally


class Campaign:
    def __init__(self, flights: Flights) -> None:
        self.flights, self.problem, self.budget = flights, flights.problem, flights.budget
        self.all_trucks = self.problem.trucks["count"].astype(np.int64)
        (builder,) = flights.launch(1)
        builder.set_terms(Terms(self.all_trucks))
        builder.begin(())
        self.best = builder.best
        self.scale = scale_of(self.problem, tours_of(self.best))

    def run(self) -> Snapshot:
        self.log("built")
        landing = self._fly(tours_of(self.best), [Terms(self.all_trucks, self.scale)], K["scout"], K["s0"], K["s1"])
        self.scale = scale_of(self.problem, landing.tours)
        if not self._is_whole and self._is_near_miss(landing):
            self._fly(landing.tours, [Terms(self.all_trucks, self.scale)], 0.4, K["t0"], K["t1"])
        if self._is_whole:
            self._try_fleets()
            self._fly(tours_of(self.best), self._swarm_terms(), 1 - K["polish"] - self.budget.spent, K["t0"], K["t1"])
            self._fly(tours_of(self.best), [Terms(self.all_trucks)], 1, 2 * K["t1"], K["t1"] / 4)
        else:
            self._fly(tours_of(self.best), [Terms(self.all_trucks)], 1, K["t0"], K["t1"])
        return self.best

    @property
    def _is_whole(self) -> bool:
        return bool(self.best.score.waiting_worth == 0)

    def log(self, *what):
        if K["log"]:
            d = self.flights.particles[0].engine.search.dials
            l = self.flights.particles[0].engine.draft.ledger
            c = self.flights.particles[0].engine.contributions
            print(
                f"{self.budget.spent:.2f}",
                *what,
                rank(self.best),
                fleet_of(self.problem, tours_of(self.best))[:4],
                f"now {l.running_cost:.1f} ol {l.overload_t:.2f} ot {l.overtime_s:.0f} wait {l.waiting_sites} trips {l.trips} prices {d.overload_price / self.scale.per_t:.2f} {d.overtime_price / self.scale.per_s:.2f}",
                (c.work / c.work.sum()).round(2),
                sum(p.moves for p in self.flights.particles),
            )

    def _fly(self, tours, terms, share, hot, cold, good_enough=-np.inf) -> Landing:
        course = Course(share, hot * self.scale.per_site, cold * self.scale.per_site, good_enough)
        landing = self.flights.fly(tours, terms, course)
        self.best = min(self.best, landing.best, key=rank)
        self.log(len(terms), terms[0].quota[:4], rank(landing.best))
        return landing

    def _try_fleets(self) -> None:
        tried: set[bytes] = set()
        while self.budget.spent < K["trials"]:
            tours, before = tours_of(self.best), self.best.score.cost
            tried.add(fleet_of(self.problem, tours).tobytes())
            fleet = next((f for f in fleets_to_try(self.problem, tours) if f.tobytes() not in tried), None)
            if fleet is None:
                return
            tried.add(fleet.tobytes())
            terms = [Terms(fleet, self.scale, paid=True)]
            landing = self._fly(cut_to(self.problem, tours, fleet), terms, K["trial"], K["s0"], K["s1"], before)
            if landing.best.score.waiting_worth > 0 and self._is_near_miss(landing):
                self._fly(landing.tours, terms, 4 * K["trial"], K["s0"], K["s1"], before)

    def _is_near_miss(self, landing: Landing) -> bool:
        """Whether only a little overtime, or a few waiting sites, kept the flight from a whole plan."""
        tallies = [tally(self.problem, tour) for tour in landing.tours]
        limits_s = np.array([self.problem.trucks[tour.truck].shift_s for tour in landing.tours])
        overtime_s = np.maximum([its.standing_s + its.driving_s for its in tallies] - limits_s, 0).sum()
        waiting = 1 - sum(its.sites for its in tallies) / self.problem.sites
        return bool(overtime_s / max(limits_s.sum(), 1) + waiting < K["near"] + 1 / self.problem.sites * (waiting > 0))

    def _swarm_terms(self) -> list[Terms]:
        """Dear trucks are held to the fleet that won the trials: one opened in the heat would never close again."""
        work_per_site = self.budget.work * (1 - self.budget.spent) / self.problem.sites
        size = int(np.clip(work_per_site / (K["swarm"] * self.problem.sites), 1, K["swarm_max"]))
        dear = self.problem.trucks["fixed_cost"] > 3 * K["t0"] * self.scale.per_site
        held = Terms(np.where(dear, fleet_of(self.problem, tours_of(self.best)), self.all_trucks), self.scale, dear)
        return [Terms(self.all_trucks, self.scale) if number % 4 == 3 else held for number in range(size)]

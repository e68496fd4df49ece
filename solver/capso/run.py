"""One run of CAPSO, which can be paused and looked at."""

from solver.capso.decoder import result_of
from solver.capso.flight import fly
from solver.capso.state import Settings, new_swarm
from solver.problem import Problem, Result


class Run:
    """Where it is paused never changes what it finds."""

    def __init__(self, problem: Problem, settings: Settings, seed: int) -> None:
        self._problem, self._settings = problem, settings
        self._swarm = new_swarm(problem.sites, settings, seed)

    def advance_to(self, evaluations: int) -> None:
        """Search on to the end of the first turn that reaches this count, or to the end of the budget."""
        settings = self._settings
        fly(self._problem, self._swarm, settings.local_trials, settings.adaptive, evaluations, settings.evaluations)

    @property
    def evaluations(self) -> int:
        return int(self._swarm.tally[0].evaluations)

    @property
    def best_cost(self) -> float:
        return float(self._swarm.particles["best_cost"].min())

    @property
    def strategy_uses(self) -> list[int]:
        """How often each Strategy has been chosen so far."""
        return self._swarm.uses.tolist()

    def result(self) -> Result:
        return result_of(self._problem, self._swarm.best_orders[self._swarm.tally[0].leader])

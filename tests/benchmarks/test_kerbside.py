import pytest

from benchmarks import solvers
from benchmarks.peers.model import build_model
from benchmarks.peers.start import nearest_neighbour_tours
from benchmarks.sets import load
from tasks.cost import cost_solution
from tasks.model.plan import Solution

# The best round is 1 to 2, 2 to 3 against the way it is listed, a tip at 3, and home by the arc: 100 + 50 + 30 + 7.
AREA = """NAME : square
CAPACITY : 1000
DUMPING_COST : 30
MAX_TRIP : 3600
LIST_REQ_EDGES :
(3,2)  serv_cost 50  trav_cost 20 demand 300
LIST_NOREQ_EDGES :
(2,3)  cost 15
LIST_REQ_ARCS :
(-1,2)  serv_cost 100  trav_cost 10  demand 200
LIST_NOREQ_ARCS :
(3,-1)  cost 7
DEPOT : -1
DUMPING_SITES : 3
"""


@pytest.fixture
def area(tmp_path):
    (folder := tmp_path / "benchmarks/mcarptif").mkdir(parents=True)
    (folder / "square.dat").write_text(AREA)
    (instance,) = load("mcarptif", tmp_path)
    return instance


def test_an_area_is_read_with_its_directions_and_its_quickest_ways(area):
    job, network = area.job, area.travel["truck"]
    assert [(site.entry_id, site.exit_id, site.tonnes) for site in job.sites] == [("3", "2", 0.3), ("-1", "2", 0.2)]
    assert [network.leg(1, node)[1] * 60 for node in (0, job.twins[0], 1)] == pytest.approx([15, 0, 22])


def test_a_peers_first_tours_lift_each_stretch_one_way(area):
    model = build_model(area.job, area.travel)
    plan = cost_solution(area.job, area.travel, Solution(model.routes(nearest_neighbour_tours(model, trucks=1))))
    assert (model.sites, area.score(plan)) == (3, pytest.approx(187))


@pytest.mark.parametrize("solver", ["capso-plus", "pyvrp"])
def test_a_solver_finds_the_best_direction(area, solver):
    if solver == "pyvrp":
        pytest.importorskip("pyvrp")
    solution = solvers.solve(solver, area, 0.05, 1, 1)
    assert area.score(cost_solution(area.job, area.travel, solution)) == pytest.approx(187)

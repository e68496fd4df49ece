"""The five algorithms of the paper's Table 3. Each searches orders of the sites, priced by CAPSO's decoder."""

from benchmarks.study.rivals.ants import ant_system
from benchmarks.study.rivals.genetic import annealed_genetic, hybrid_genetic
from benchmarks.study.rivals.pso import pso
from benchmarks.study.rivals.tabu import tabu_search

RIVALS = {"HGA": hybrid_genetic, "SA+GA": annealed_genetic, "MMAS": ant_system, "TS": tabu_search, "PSO": pso}

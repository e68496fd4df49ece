"""Tiny sets in the public formats."""

import pytest

# Two pairs of sites on the axes, each pair a truckload. Out and back is 20 for the east and 40 for the north.
VRP = """NAME : cross
TYPE : CVRP
DIMENSION : 5
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 5 0
3 10 0
4 0 10
5 0 20
DEMAND_SECTION
1 0
2 5
3 5
4 5
5 5
DEPOT_SECTION
1
-1
EOF
"""
TAILLARD_BEST = """base,customers,factor,m,T,value,status
cross,4,1.05,2,42,60.00,optimal
cross,4,1.05,3,21,,none_known_2012
"""
# On a line, in miles: the depot at 0, stops at 1, 2 and 3, the landfill at 4. The day's cap needs two trucks. One
# drives 8 for stop 11; the other, with 12 and 13, 10: it must tip between them, and waits past lunch for 13.
KIM = """10.0 // capacity
16.0 // per day
500 // stops
3600 // lunch
60 // mph
Stop_ID X(feet) Y(feet) Early Late Service Load "Stop Type"
7 0 0 0800 1700 0 9999.00 0
11\t5280\t0\t0\t2400\t60\t8\t1\t\t
3 21120 0 0000 2400 600 9999.00 2
12 10560 0 0000 0875 60 8.00 1
13 15840 0 1300 2400 60 8.00 1
"""
KIM_BEST = """instance,benjamin2011_miles,benjamin2011_veh,markov2016_miles,markov2016_veh
5,19,2,18,2.0
"""


@pytest.fixture
def data(tmp_path):
    files = {
        "taillard1996/cross.vrp": VRP,
        "taillard1996/bks.csv": TAILLARD_BEST,
        "cvrp-x/cross.vrp": VRP,
        "cvrp-x/cross.sol": "Route #1: 1 2\nRoute #2: 3 4\nCost 60\n",
        "kim2006/5_stop.txt": KIM,
        "kim2006/bks.csv": KIM_BEST,
    }
    for name, text in files.items():
        path = tmp_path / "data/benchmarks" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    return tmp_path / "data"

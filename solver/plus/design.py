"""The parts of the search that an ablation can switch off."""

import json
import os
from typing import NamedTuple

from solver.plus.contribution import FLOOR_SHARES

K = dict(
    t0=0.4,
    t1=0.01,
    s0=0.5,
    s1=0.02,
    scout=0.04,
    trial=0.04,
    trials=0.4,
    swarm=4000,
    swarm_max=8,
    cap=40,
    wait0=10,
    waitstep=1,
    p0=3,
    k0=20,
    k1=10,
    k2=10,
    k3=0.15,
    k4=0.9,
    k5=100,
    k6=1.2,
    k7=0.25,
    k8=1,
    k9=0.3,
    k10=0.02,
    k11=0.5,
    k14=1,
    k15=0.1,
    k12=100,
    k13=0.25,
    cull=0.4,
    cull_end=0.8,
    part=500,
    log=0,
    floor=FLOOR_SHARES,
    contrib=0,
    guide=0,
    near=0.02,
    polish=0.03,
)
K.update(json.loads(os.environ.get("K", "{}")))


class Design(NamedTuple):
    floor_shares: tuple[float, ...] = FLOOR_SHARES
    by_contribution: bool = False
    largest_swarm: int = 8
    fleet_trials: bool = True


AS_SHIPPED = Design()

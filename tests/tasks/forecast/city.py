"""A city held in memory, with whatever history a test gives it."""

import datetime as dt
from pathlib import Path

import numpy as np
import pandas as pd

from tasks.ingest import Inputs
from tasks.prepare.day import prepare_day
from tasks.settings import parse_config
from tests.builders import station, truck

MONDAY = dt.date(2026, 3, 2)
BLANK = float("nan")


def day(number):
    """Days from the Monday that most tests plan."""
    return MONDAY + dt.timedelta(days=int(number))


def city_config(folder=Path(), **forecast):
    document = {
        "sites": {"path": "sites.csv"},
        "tonnages": {"path": "tonnages.csv"},
        "depots": [{"id": "yard", "lon": 0, "lat": 0}],
        "stations": [station(tipping_min=10)],
        "vehicles": [truck()],
        "solver": {"seconds": 0.02},
        "forecast": forecast,
    }
    return parse_config(document, folder)


def city(lifts, **sites):
    """Lifts are (day number, site, tonnes[, stream]). A keyword gives one site's registry columns."""
    rows = [(pd.Timestamp(day(n)), name, *(rest or ["mixed"]), tonnes) for n, name, tonnes, *rest in lifts]
    tonnages = pd.DataFrame(rows, columns=["date", "site_id", "stream", "tonnes"]).astype({"tonnes": float})
    usual = dict.fromkeys(["name", "open", "close", "vehicles", "days"]) | {"district": "centre", "service_min": 1.0}
    usual |= {"priority": 0, "kerbside": False, "valid_from": pd.NaT, "valid_to": pd.NaT}
    names = sorted({*tonnages["site_id"], *sites})
    registry = [
        usual | {"site_id": name, "lon": 0.001 * (index + 1), "lat": 0.001} | sites.get(name, {})
        for index, name in enumerate(names)
    ]
    rejects = pd.DataFrame(columns=["date", "file", "row", "reason", "value"]).astype({"date": "datetime64[s]"})
    return Inputs(pd.DataFrame(registry), tonnages, rejects, tuple(sorted(set(tonnages["date"].dt.date))))


def due_sites(inputs, number=0, **forecast):
    jobs = prepare_day(city_config(**forecast), inputs, day(number), today=day(-1)).jobs
    return {site.id: site for job in jobs for site in job.sites}


def noisy_lifts(seed, days, sites=60, own_sd=0.3, shared_sd=0.0, skewed=False):
    """Daily lifts around each site's own mean, from 0.2 to 0.8 t."""
    random, means_t = np.random.default_rng(seed), np.linspace(0.2, 0.8, sites)
    for number in days:
        own = random.exponential(1, sites) - 1 if skewed else random.normal(0, 1, sites)
        tonnes = np.maximum(means_t * (1 + own_sd * own) * (1 + shared_sd * random.normal()), 0)
        yield from ((number, f"s{index:03}", weight) for index, weight in enumerate(tonnes))

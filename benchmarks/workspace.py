"""An instance as a workspace, so that the command line can plan it and other tools can check a plan of it."""

import datetime as dt
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import tomli_w

from benchmarks.results import Results
from benchmarks.run import Key
from benchmarks.sets import Instance
from tasks.cost import price_solution
from tasks.model.job import Job
from tasks.prepare.day import load_inputs, prepare_day
from tasks.publish import publish_day
from tasks.settings import CONFIG_NAME, load_config
from tasks.travel import measure_travel


def write_workspace(instance: Instance, folder: Path, travel: dict[str, Any] | None = None) -> None:
    """`travel` is that section of the config. Without it, the instance's legs are written as a matrix."""
    job = instance.job
    folder.mkdir(parents=True, exist_ok=True)
    (folder / CONFIG_NAME).write_text(
        tomli_w.dumps(_config(instance) | ({"travel": travel} if travel else {})), encoding="utf-8"
    )
    _sites(job).to_csv(folder / "sites.csv", index=False)
    tonnages = [{"date": job.date, "site_id": site.id, "tonnes": site.tonnes} for site in job.sites]
    pd.DataFrame(tonnages).to_csv(folder / "tonnages.csv", index=False)
    if not travel:
        _matrix(instance).to_parquet(folder / "matrix.parquet", index=False)


def publish_run(folder: Path, date: dt.date, results: Results, key: Key) -> None:
    """Publish the run's routes as they are, valid or not, priced from the workspace's own files."""
    config = load_config(folder)
    day = prepare_day(config, load_inputs(config, date, date), date)
    (job,) = day.jobs
    plan = price_solution(job, measure_travel(job), results.solution(key, job))
    publish_day(config, day, [plan], f"benchmark-{key.solver}-{key.seed}")


def _config(instance: Instance) -> dict[str, Any]:
    job = instance.job
    config = job.config.model_dump(mode="json", by_alias=True, exclude_none=True)

    def those_of_the_job(section: str) -> list[dict[str, Any]]:
        used = {entry.id for entry in getattr(job, section)}
        return [entry for entry in config[section] if entry["id"] in used]

    return {
        "timezone": config["timezone"],
        "sites": {"path": "sites.csv"},
        "tonnages": {"path": "tonnages.csv", "unit": "t"},
        "travel": {"matrix": "matrix.parquet"},
        "energy": config["energy"],
        "solver": {"seconds": instance.seconds},
        **{section: those_of_the_job(section) for section in ("depots", "stations", "vehicles")},
    }


def _sites(job: Job) -> pd.DataFrame:
    sites = pd.DataFrame(
        [(site.id, job.district, site.lon, site.lat, site.work_min, site.open, site.close) for site in job.sites],
        columns=["site_id", "district", "lon", "lat", "service_min", "open", "close"],
    )
    stretches = [
        (its.from_node, its.to_node, its.length_km, "either" if its.either else "forward") if its else (None,) * 4
        for its in (site.stretch for site in job.sites)
    ]
    columns = ["from_node", "to_node", "length_km", "direction"]
    return sites.join(pd.DataFrame(stretches, columns=columns)) if job.has_stretches else sites


def _matrix(instance: Instance) -> pd.DataFrame:
    (network,) = set(instance.travel.values())
    # A station on the depot shares its id.
    from_ids, exits = np.unique([node.exit_id for node in instance.job.nodes], return_index=True)
    to_ids, entries = np.unique([node.entry_id for node in instance.job.nodes], return_index=True)
    km, minutes = network.between(exits, entries)
    origins, destinations = legs = np.nonzero(np.isfinite(km))
    ends = {
        "from_id": pd.Categorical.from_codes(origins, from_ids),
        "to_id": pd.Categorical.from_codes(destinations, to_ids),
    }
    return pd.DataFrame({**ends, "km": km[legs], "minutes": minutes[legs]})

"""The first release's days stay up to date, and a field that is added later counts once it is set."""

import datetime as dt
from dataclasses import dataclass, replace

import pyarrow as pa
import pytest
from pydantic import create_model

from tasks.model.job import Job, Place
from tasks.prepare.day import load_inputs, prepare_day
from tasks.publish import changed_jobs, is_published, stale_jobs
from tasks.publish.fingerprint import fingerprint
from tasks.publish.input_rows import input_rows
from tasks.settings import load_config
from tests.town import MONDAY


def monday(config_path, **solver):
    config = load_config(config_path, **solver)
    return config, prepare_day(config, load_inputs(config, MONDAY, MONDAY), MONDAY)


@pytest.mark.parametrize(("name", "algorithm"), [("wasteroute.toml", "capso-plus"), ("capso.toml", "capso")])
def test_its_days_are_up_to_date(first_release, name, algorithm):
    config, day = monday(first_release / name)
    assert (config.solver.algorithm, len(day.jobs)) == (algorithm, 2)
    assert is_published(config, day)


def test_another_seed_or_model_makes_them_stale_but_leaves_the_problem(first_release, monkeypatch):
    config, day = monday(first_release, seed=2)
    assert (stale_jobs(config, day), changed_jobs(config, day)) == (list(day.jobs), [])
    monkeypatch.setattr("tasks.publish.fingerprint.MODEL_VERSION", 1000)
    config, day = monday(first_release)
    assert (stale_jobs(config, day), changed_jobs(config, day)) == (list(day.jobs), [])


def with_new_key(section, value):
    wider = create_model("Wider", __base__=type(section), new_key=(int, 0))
    return wider.model_construct(**dict(section), new_key=value)


def in_config(job, **sections):
    return replace(job, config=job.config.model_copy(update=sections))


def in_vehicle(job, change):
    return in_config(job, vehicles=tuple(map(change, job.config.vehicles)))


@dataclass(frozen=True)
class WiderPlace(Place):
    new_field: int = 0


@dataclass(frozen=True)
class WiderJob(Job):
    new_field: int = 0


ADDITIONS = {
    "site": lambda job, n: replace(job, sites=tuple(WiderPlace(**vars(site), new_field=n) for site in job.sites)),
    "job": lambda job, n: WiderJob(**vars(replace(job)), new_field=n),
    "section": lambda job, n: replace(job, config=with_new_key(job.config, n)),
    "energy": lambda job, n: in_config(job, energy=with_new_key(job.config.energy, n)),
    "solver": lambda job, n: in_config(job, solver=with_new_key(job.config.solver, n)),
    "vehicle": lambda job, n: in_vehicle(job, lambda vehicle: with_new_key(vehicle, n)),
    "break": lambda job, n: in_vehicle(
        job, lambda vehicle: vehicle.model_copy(update={"break_rule": with_new_key(vehicle.break_rule, n)})
    ),
}


@pytest.mark.parametrize("add", ADDITIONS.values(), ids=ADDITIONS)
def test_a_new_field_counts_only_once_it_is_set(first_release, add):
    config, day = monday(first_release)
    job = day.jobs[0]
    at_default, changed = add(job, 0), add(job, 1)
    assert fingerprint(at_default) == fingerprint(job) != fingerprint(changed)
    assert stale_jobs(config, replace(day, jobs=(at_default, changed))) == [changed]


@pytest.mark.parametrize("table", ["sites", "vehicle_types", "facilities"])
def test_a_column_added_to_a_table_of_inputs_rewrites_no_stored_day(first_release, monkeypatch, table):
    def wider(config, day):
        rows = input_rows(config, day)
        return rows | {table: rows[table].add_column(1, "new_column", pa.repeat(0, len(rows[table])))}

    monkeypatch.setattr("tasks.publish.freshness.input_rows", wider)
    assert is_published(*monday(first_release))


def test_one_window_counts_the_same_as_a_list_of_one(first_release):
    config, day = monday(first_release)

    def opening(opens, closes):
        job = day.jobs[0]
        return replace(job, sites=(replace(job.sites[0], open=opens, close=closes), *job.sites[1:]))

    one = opening((dt.time(7),), (dt.time(11),))
    two = opening((dt.time(7), dt.time(13)), (dt.time(11), dt.time(14)))
    assert fingerprint(one) == fingerprint(day.jobs[0]) != fingerprint(two)
    assert stale_jobs(config, replace(day, jobs=(one, two))) == [two]

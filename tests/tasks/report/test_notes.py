"""A site's notes, from the registry to the sheet."""

import gpxpy
import pandas as pd
import pytest

from tasks.ingest import read_inputs
from tasks.prepare.day import prepare_day
from tasks.publish import is_published, publish_day, stale_jobs
from tasks.publish.fingerprint import fingerprint
from tasks.report import reports_to_commit
from tasks.settings import load_config
from tests.files import City
from tests.tasks.publish.town import simple_plan
from tests.town import MONDAY


def monday(config):
    return prepare_day(config, read_inputs(config, MONDAY, MONDAY), MONDAY)


@pytest.fixture
def city(tmp_path):
    return City(tmp_path)


def test_the_rows_of_one_site_give_it_all_their_notes(city):
    rows = [
        "A,4.85,52.37,",
        'A,4.85,52.37,"Gate\ncode 0417"',
        "A,4.85,52.37,Dog",
        "A,4.85,52.37,Dog",
        "B,4.86,52.37,NULL",
    ]
    sites = city.sites("\n".join(["site_id,lon,lat,Notes", *rows, "C,4.87,52.37,0417"])).sites
    assert sites["notes"].tolist() == ["Gate code 0417; Dog", None, "0417"]


def test_of_two_columns_of_notes_none_is_printed_until_one_is_named(city):
    registry = "site_id,lon,lat,Notes (office),Notes (crew)\nA,4.85,52.37,in arrears,dog\n"
    inputs = city.sites(registry)
    assert inputs.sites["notes"].tolist() == [None]
    assert 'columns = { notes = "Notes (crew)" }' in inputs.warnings[0]
    assert city.sites(registry, columns={"notes": "Notes (crew)"}).sites["notes"].tolist() == ["dog"]


def test_a_changed_note_reaches_the_sheet_and_leaves_the_plans_alone(town):
    config = load_config(town.folder)
    plain = monday(config)
    publish_day(config, plain, map(simple_plan, plain.jobs), "run-1")
    for note in ("Ring twice", "Ring once"):
        town.sites.assign(notes=[note] + [""] * 9).to_csv(town.folder / "sites.csv", index=False)
        day = monday(config)
        assert list(map(fingerprint, day.jobs)) == list(map(fingerprint, plain.jobs))
        assert (stale_jobs(config, day), is_published(config, day)) == ([], False)
        publish_day(config, day, [], "run-2", derive=reports_to_commit)
        sheet = town.out / f"reports/{MONDAY}/north_truck-1.html"
        assert f">{note}</p>" in sheet.read_text("utf-8")
        assert gpxpy.parse(sheet.with_suffix(".gpx").read_text("utf-8")).waypoints[1].description.endswith(note)
    assert set(town.run_ids().values()) == {"run-1"}


def test_a_day_of_the_first_release_is_outdated_only_by_a_note(first_release):
    config, registry = load_config(first_release), first_release / "sites.csv"
    sites = pd.read_csv(registry, dtype=str)
    sites.assign(notes="").to_csv(registry, index=False)
    assert is_published(config, monday(config))
    sites.assign(notes="Dog").to_csv(registry, index=False)
    day = monday(config)
    assert (stale_jobs(config, day), is_published(config, day)) == ([], False)

"""The rounds file from end to end: drawn, edited, read, planned with and reported."""

import pandas as pd
import pytest

import wasteroute
from schemas.errors import InputError
from tasks.prepare.day import load_inputs, prepare_day
from tasks.publish.fingerprint import fingerprint
from tasks.replay import trial_days
from tasks.settings import load_config
from tests.town import MONDAY, TUESDAY, WEDNESDAY

RANGE = ("--from", MONDAY, "--to", WEDNESDAY)


@pytest.fixture
def crewed(town):
    """A truck lifts three sites at most."""
    town.config.write_text(town.config.read_text().replace('"capso"', '"capso-plus"'))
    town.configure('max_stops = 3\n[crews]\nrounds = "rounds.csv"')
    return town


def write(town, *lines):
    (town.folder / "rounds.csv").write_text("\n".join(lines), encoding="utf-8")


def day_of(town, date=MONDAY):
    config = load_config(town.folder)
    return prepare_day(config, load_inputs(config, date, date), date)


def trucks(day):
    return {s.id: s.usual.vehicle_id for job in day.jobs for s in job.sites if s.usual and not s.usual.is_new}


def test_a_row_for_a_weekday_goes_before_a_general_one(crewed):
    write(crewed, "site_id;vehicle_id;weekday", "north-0;truck-1;", "north-0;truck-2;Tue-Wed", "north-1;truck-3;Mon")
    assert trucks(day_of(crewed)) == {"north-0": "truck-1", "north-1": "truck-3"}
    assert trucks(day_of(crewed, TUESDAY)) == {"north-0": "truck-2"}


def test_a_row_for_another_stream_does_not_hold(crewed):
    write(crewed, "site_id,vehicle_id,stream", "north-0,truck-1,glass", "north-1,truck-1,Mixed")
    assert trucks(day_of(crewed)) == {"north-1": "truck-1"}


def test_a_new_site_follows_the_nearest_listed_one_even_if_that_is_not_due(crewed):
    write(crewed, "site_id,vehicle_id", "north-0,truck-1", "north-5,truck-2")
    crewed.tonnages(MONDAY).write_text(f"date,site_id,tonnes\n{MONDAY},north-3,1\n")
    ((new,),) = (job.sites for job in day_of(crewed).jobs)
    assert (new.usual.vehicle_id, new.usual.is_new) == ("truck-2", True)


def test_unknown_sites_and_trucks_warn_and_go_on(crewed, command):
    write(
        crewed,
        "site_id,vehicle_id,vehicle_type",
        "gone,truck-1,",
        "north-0,Anna,",
        "north-1,7,barge",
        "north-1,8,truck",
    )
    result = command("validate", crewed.folder)
    assert result.returncode == 0
    for warning in ("unknown sites", "'gone' (row 2)", "'Anna' (row 3)", "'barge' (row 4)", "second truck"):
        assert warning in result.stderr
    assert trucks(day_of(crewed)) == {"north-0": "Anna", "north-1": "7"}


@pytest.mark.parametrize(
    ("lines", "fault"),
    [
        (["site_id,crew", "north-0,1"], "no column vehicle_id"),
        (["site_id,vehicle_id,weekday", "north-0,1,3"], "row 2: weekday is '3'"),
        (["site_id,vehicle_id,pinned", "north-0,1,maybe"], "row 2: pinned is 'maybe'"),
        (["site_id,vehicle_id,pinned", "north-0,,yes"], "row 2: the site is pinned, but vehicle_id is blank"),
        (["site_id,vehicle_id,pinned", "north-0,1,x", "north-0,2,x"], "row 3: site 'north-0' is pinned to two"),
        (["site_id,vehicle_id,seq", "north-0,1,first"], "row 2: seq is 'first'"),
        (["site_id,vehicle_id,regularity", "north-0,1,120"], "row 2: regularity is 120"),
        (None, "does not exist.*wasteroute rounds"),
    ],
)
def test_a_row_that_cannot_be_understood_is_refused(crewed, lines, fault):
    if lines:
        write(crewed, *lines)
    with pytest.raises(InputError, match=fault):
        day_of(crewed)


def test_validate_tells_of_rounds_that_cannot_be_driven(crewed, command):
    crewed.config.write_text(crewed.config.read_text().replace("max_stops = 3", "count = 1"))
    crewed.sites.assign(vehicles=["barge"] + [""] * 9).to_csv(crewed.folder / "sites.csv", index=False)
    write(crewed, "site_id,vehicle_id,pinned", "north-0,truck-1,yes", "north-1,truck-2,")
    told = command("validate", crewed.folder).stderr
    assert told.count("has 2 rounds (truck-1, truck-2) but count = 1") == 1
    assert told.count("do not admit the truck that they are pinned to: north-0") == 1


def test_a_file_with_no_usable_row_gives_free_plans(crewed):
    write(crewed, "site_id,vehicle_id", "gone,truck-1")
    day = day_of(crewed)
    assert not any(job.crews for job in day.jobs)
    assert any("follow no rounds" in warning for warning in day.warnings)


def test_an_edit_changes_the_fingerprint_of_its_own_district_only(crewed):
    write(crewed, "site_id,vehicle_id", "north-0,truck-1", "south-0,truck-1")
    before = list(map(fingerprint, day_of(crewed).jobs))
    write(crewed, "site_id,vehicle_id", "north-0,truck-1", "south-0,truck-2")
    assert [a == b for a, b in zip(before, map(fingerprint, day_of(crewed).jobs), strict=True)] == [True, False]


def test_replay_and_a_frame_follow_the_rounds(crewed):
    write(crewed, "site_id,vehicle_id", "south-0,Anna", "south-1,Anna")
    (day,) = trial_days(load_config(crewed.folder), WEDNESDAY, WEDNESDAY, ["south"])
    assert [[crew.vehicle_id for crew in job.crews] for job in day.jobs] == [["Anna"], ["Anna"]]
    plan = wasteroute.solve_district(crewed.sites[-4:-2].assign(tonnes=1), crewed.config, date=MONDAY)
    assert list(plan.shifts.vehicle_id) == ["Anna"]


def test_in_a_pool_a_truck_may_cross_districts_but_two_that_share_an_id_stay_two(crewed):
    crewed.configure('[[pools]]\nid = "city"')
    rows = ["north-0,truck-1,north,1", "south-0,truck-1,south,1", "north-1,truck-2,north,1", "south-1,truck-2,south,2"]
    write(crewed, "location_id,vehicle_id,district,seq", *rows)
    assert trucks(day_of(crewed)) == {
        "north-0": "truck-1 north",
        "south-0": "truck-1 south",
        "north-1": "truck-2",
        "south-1": "truck-2",
    }


def test_changes_reach_the_tables_sheets_report_and_evaluation(crewed, command, prefect):
    rows = [f"north-{n},{'<b>Anna' if n < 4 else 'Bo'},truck" for n in range(5)]
    write(crewed, "site_id,vehicle_id,vehicle_type", *rows)
    crewed.configure("max_spread_h = 0")
    result = command("run", crewed.folder, "--date", MONDAY, "--district", "north")
    assert result.returncode == 0, result.stderr
    stops, shifts, (costs,) = crewed.table("stops"), crewed.table("shifts"), crewed.table("costs").to_dict("records")
    moved = stops[stops.usual_vehicle_id.notna() & (stops.usual_vehicle_id != stops.vehicle_id)]
    assert (costs["usual_sites"], costs["changed_sites"]) == (5, len(moved))
    assert costs["spread_h"] == pytest.approx(shifts.hours.max() - shifts.hours.min())
    assert f"{5 - len(moved)} of 5 sites keep their truck" in result.stdout
    assert "max_spread_h = 0 is not met in north" in result.stderr

    sheets = (crewed.out / f"reports/{MONDAY}/drivers.html").read_text(encoding="utf-8")
    report = (crewed.out / f"reports/{MONDAY}.html").read_text(encoding="utf-8")
    assert all(mark in sheets for mark in (">from &lt;b&gt;Anna<", ">new<", "With Bo:"))
    assert all(part in report for part in ('id="rounds"', 'id="uneven"', "&lt;b&gt;Anna ("))

    routes = crewed.folder / "routes.csv"
    stops.assign(vehicle_id="Cem" + stops.vehicle_id).to_csv(routes, index=False)
    result = command("evaluate", crewed.folder, "--date", MONDAY, "--routes", routes)
    assert f"usual truck: yours 5, the plan {len(moved)}." in result.stdout
    assert list(crewed.table("evaluations").spread_h) == pytest.approx([costs["spread_h"]])


def test_a_stops_file_is_a_rounds_file(crewed, command, prefect):
    config = crewed.config.read_text()
    crewed.config.write_text(config.replace('rounds = "rounds.csv"', ""))
    assert command("run", crewed.folder, "--date", MONDAY).returncode == 0
    crewed.config.write_text(config.replace("rounds.csv", f"out/stops/{MONDAY}.parquet"))
    day, sites = day_of(crewed, TUESDAY), crewed.table("stops").query("kind == 'site'")
    assert trucks(day) == dict(zip(sites.location_id, sites.vehicle_id, strict=True))
    assert not day.warnings


def test_drawn_rounds_are_planned_with_and_an_edited_file_is_kept(crewed, command, prefect):
    crewed.config.write_text(crewed.config.read_text().replace("rounds.csv", "out/rounds.csv"))
    file = crewed.out / "rounds.csv"
    result = command("rounds", crewed.folder, *RANGE)
    assert result.returncode == 0, result.stderr
    drawn = pd.read_csv(file)
    assert sorted(drawn.site_id) == sorted(crewed.sites.site_id)
    assert drawn.groupby(["district", "vehicle_id"]).size().tolist() == [3, 3, 2, 2]
    assert trucks(day_of(crewed)) == dict(zip(drawn.site_id, drawn.vehicle_id, strict=True))
    assert "south-3" in (crewed.out / "reports/rounds.html").read_text(encoding="utf-8")

    drawn.loc[drawn.site_id == "north-0", "vehicle_id"] = "Anna"
    drawn.to_csv(file, index=False, sep=";")
    edited = file.read_bytes()
    result = command("rounds", crewed.folder, *RANGE)
    assert (result.returncode, file.read_bytes()) == (2, edited)
    assert "has been edited" in result.stderr

    summary = wasteroute.draw_rounds(crewed.folder, MONDAY, WEDNESDAY, districts="south", force=True)
    assert [path.read_bytes() for path in (crewed.out / "history/rounds").iterdir()] == [edited]
    assert set(summary.rounds.district) == {"south"}
    assert trucks(day_of(crewed)) == dict(zip(drawn.site_id, drawn.vehicle_id, strict=True))

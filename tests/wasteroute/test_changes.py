import pytest

import wasteroute
from tests.tasks.replan.street import DAY, Street


@pytest.fixture
def street(tmp_path):
    sites = {"s10": 1, "s20": 1, "s30": 1, "s7": None, "e8": {"district": "east"}}
    return Street(tmp_path, sites).plan("s10 s20 s30 tip", "e8 tip")


def files(street):
    return {path: path.read_bytes() for path in (street.folder / "out").rglob("*") if path.is_file()}


def test_a_dry_run_and_a_refusal_write_nothing(street, command):
    before, day = files(street), (street.folder, "--date", DAY)
    dry = command("replan", *day, "--at", "06:05", "--drop", "s20", "--dry-run")
    assert "Phone truck-1 (west): after s10, skip s20" in dry.stdout
    assert "west: the plan of 3 sites would be replaced by one of 2, since it is changed as asked" in dry.stdout
    assert "east: the plan of 1 site would be removed" in command("withdraw", *day, "--dry-run").stdout
    with pytest.raises(wasteroute.InputError, match="s10 is already lifted"):
        wasteroute.replan(street.folder, DAY, at="06:30", move={"s10": "truck-1"})
    with pytest.raises(wasteroute.InputError, match="has no plan of 2020-03-03"):
        wasteroute.withdraw(street.folder, "2020-03-03")
    assert files(street) == before


@pytest.mark.slow
def test_a_day_is_changed_replaced_and_withdrawn_through_the_flows(street, command, prefect):
    day, reports = (street.folder, "--date", DAY), street.folder / "out/reports"
    (changes := street.folder / "changes.csv").write_text("change,id,value\nadd,s7,2\nlate,west/truck-1,5\n")
    done = command("replan", *day, "--at", "06:05", "--changes", changes)
    assert (done.returncode, street.rows("costs", "sites")) == (0, [(1,), (4,)])
    assert "also lift s7" in done.stdout
    assert "s7" in (reports / f"{DAY}/west_truck-1.html").read_text()

    (routes := street.folder / "routes.csv").write_text(
        "district,vehicle_id,vehicle_type,seq,location_id\neast,A,truck,1,e8"
    )
    assert wasteroute.publish(street.folder, DAY, routes).status == "planned"
    assert list(street.routes()) == ["A", "truck-1"]

    assert command("withdraw", *day, "--district", "west").returncode == 0
    assert [path.name for path in (reports / str(DAY)).glob("*_*.html")] == ["east_A.html"]
    assert [plan.label for plan in wasteroute.withdraw(street.folder, DAY).replaced] == ["east"]
    assert not (reports / f"{DAY}.html").exists()

"""Days whose pools change, on the evaluate tests' street: north has 12 t at three sites, and 01 has 2 t at two."""

import datetime as dt
import json
import re
from itertools import permutations

import duckdb
import geopandas as gpd
import pandas as pd
import pytest

from tasks.cost import cost_solution
from tasks.model.plan import Plan, Route, Solution, Visit
from tasks.prepare.day import load_inputs, prepare_day
from tasks.publish import (
    ReplacementError,
    ShrinkError,
    days,
    is_published,
    publish_day,
    read_day,
    refresh_views,
    require_output,
    withdraw_day,
)
from tasks.publish.settle import settle_forecasts
from tasks.replay import publish_replay, score_day
from tasks.replay.trials import trial_day
from tasks.report import write_dashboard, write_day_reports
from tasks.settings import load_config
from tasks.travel import measure_travel
from tests.tasks.evaluate.street import DATE, Street
from tests.town import MONDAY

APART, CITY = [], [{"id": "city"}]
NORTH = [{"id": "city", "districts": ["north"]}]
BOTH = [{"id": "city", "streams": ["rest", "glass"]}]
EVE = dt.datetime.combine(DATE, dt.time(), dt.UTC) - dt.timedelta(hours=6)


def one_truck(job):
    visits = (visit for n, site in enumerate(job.sites) for visit in (Visit(n, site.tonnes), Visit(len(job.sites))))
    return cost_solution(job, measure_travel(job), Solution((Route(job.vehicles[0], tuple(visits)),)))


class Published(Street):
    runs, now = 0, EVE

    def day(self, pools, districts=None):
        self.configure(pools=pools)
        self.config = load_config(self.folder)
        self.inputs = load_inputs(self.config, DATE, DATE)
        return prepare_day(self.config, self.inputs, DATE, districts)

    def plan(self, pools, districts=None, failing=(), days_later=0, **options):
        day = self.day(pools, districts)
        self.runs += 1
        self.now = EVE + dt.timedelta(days=days_later, minutes=self.runs)
        plans = [Plan.failed(job, "no roads") if job.district in failing else one_truck(job) for job in day.jobs]
        return publish_day(self.config, day, plans, f"run {self.runs}", **options)

    def rows(self, table, *columns):
        return [tuple(row.values()) for row in read_day(self.config, table, DATE).select(columns).to_pylist()]

    def query(self, sql):
        refresh_views(self.config)
        with duckdb.connect(self.folder / "out/wasteroute.duckdb", read_only=True) as database:
            return database.sql(sql).fetchall()

    def dashboard(self):
        write_dashboard(self.config)
        page = (self.folder / "out/reports/index.html").read_text(encoding="utf-8")
        return json.loads(re.search(r'id="data">(.*?)</script>', page)[1])

    def expect(self, glass=None, **tonnes):
        """Today's weights are blank, and yesterday's are as given."""
        self.weigh(glass, **tonnes)
        header, *rows = (self.folder / "tonnages.csv").read_text().splitlines()
        earlier = [row.replace(str(DATE), str(DATE - dt.timedelta(1))) for row in rows]
        (self.folder / "tonnages.csv").write_text(
            "\n".join([header, *earlier, *(re.sub("[^,]*$", "", r) for r in rows)])
        )


@pytest.fixture
def street(tmp_path, monkeypatch):
    street = Published(tmp_path)
    monkeypatch.setattr(days, "_now", lambda: street.now)
    return street


def tonnes_by_district(data):
    return sorted(
        zip(
            (data["labels"]["district"][n] for n in data["columns"]["district"]), data["columns"]["tonnes"], strict=True
        )
    )


@pytest.mark.parametrize(("before", "after"), [*permutations([APART, CITY, BOTH], 2), (CITY, NORTH), (NORTH, CITY)])
def test_no_tonne_counts_twice_when_a_day_is_planned_under_other_pools(street, before, after):
    street.weigh(glass={"a": 1, "x": 1})
    street.plan(before)
    street.plan(after, protect_issued=True)
    assert set(street.rows("costs", "run_id")) == {("run 2",)}
    assert is_published(street.config, street.day(after))
    assert street.query("SELECT district, sites, tonnes FROM by_district") == [("01", 3, 3), ("north", 4, 13)]
    for view in ("issued_costs", "history_costs", "history_district_costs", "by_day"):
        assert street.query(f"SELECT sum(tonnes) FROM {view}") == [(16,)], view


def test_the_last_issued_plan_counts_once_after_one_in_hindsight_under_other_pools(street):
    street.plan(APART)
    street.plan(CITY, days_later=3)
    assert street.query("SELECT district FROM issued_costs ORDER BY 1") == [("01",), ("north",)]
    data = street.dashboard()
    assert tonnes_by_district(data) == [("01", 2), ("north", 12)]
    assert tonnes_by_district(data["hindsight"]) == [("01", 2), ("01", 2), ("north", 12), ("north", 12)]
    street.expect()
    street.plan(CITY, days_later=3)
    assert street.query("SELECT district FROM issued_costs") == [("city",)]


def test_a_pool_replaces_a_district_also_where_other_sites_are_due(street):
    street.weigh(y=None)
    street.plan(APART)
    street.weigh(x=None)
    street.plan(CITY)
    assert street.rows("costs", "district") == [("city",)]


def test_a_district_or_stream_without_input_keeps_its_plan_beside_a_new_pool(street):
    street.weigh(glass={"a": 1})
    street.plan(APART)
    street.weigh(glass={"a": None}, x=None, y=None)
    street.plan(CITY)
    assert street.rows("costs", "district", "stream") == [("01", "rest"), ("city", "rest"), ("north", "glass")]


@pytest.mark.parametrize(("before", "after"), [(CITY, APART), (APART, CITY)])
def test_the_guard_against_shrinking_holds_across_a_change(street, before, after):
    street.weigh(idle=1)
    street.plan(before)
    street.weigh(b=None, c=None, x=None, y=None)
    with pytest.raises(ShrinkError, match=r"sites to 1\b"):
        street.plan(after, protect_issued=True)


def test_a_published_pool_is_not_replaced_in_part(street):
    street.plan(CITY)
    for pools in (APART, NORTH):
        day = street.day(pools, ["north"])
        with pytest.raises(ReplacementError, match="city, which also serves 01"):
            require_output(street.config, day)
    street.plan(APART, ["north", "01"])
    assert street.rows("costs", "district") == [("01",), ("north",)]


@pytest.mark.parametrize(
    ("before", "after", "failing"),
    [(CITY, APART, "01"), (APART, CITY, "city"), (CITY, NORTH, "01"), (CITY, NORTH, "city")],
)
def test_a_failure_under_other_pools_takes_no_routes_away(street, before, after, failing):
    street.plan(before)
    with pytest.raises(ReplacementError, match=rf"failed for {failing} \(no roads\)"):
        street.plan(after, failing=[failing])
    assert set(street.rows("costs", "run_id")) == {("run 1",)}


def test_a_failure_is_listed_once(street):
    street.plan(APART, failing=["north", "01"])
    street.plan(CITY, failing=["city"])
    assert len(street.rows("unserved", "site_id")) == 5


def test_any_of_its_districts_withdraws_a_pool(street):
    street.plan(CITY)
    assert withdraw_day(street.config, DATE, ["01"])
    assert street.rows("district_costs", "tonnes") == []


def test_each_estimate_meets_its_own_streams_weight_once(street):
    street.expect(glass={"a": 1})
    street.plan(APART)
    street.plan(BOTH)
    street.weigh(glass={"a": 2})
    street.plan(APART)
    settle_forecasts(street.config, street.inputs)
    found = street.rows("forecasts", "site_id", "site_stream", "actual_tonnes")
    assert (len(found), found[:2]) == (6, [("a", "glass", 2), ("a", "rest", 4)])
    assert street.query("SELECT district, weighed_t FROM by_district") == [("01", 2), ("north", 14)]


def test_a_replay_replaces_one_made_under_other_pools(street):
    file = street.folder / "tonnages.csv"
    file.write_text(file.read_text() + file.read_text().partition("\n")[2].replace("03-02", "03-01"))
    for pools, districts, replayed in (
        (APART, None, ["01", "north"]),
        (CITY, ["01"], ["city"]),
        (APART, ["01"], ["01"]),
    ):
        street.day(pools)
        day = trial_day(street.config, street.inputs, DATE, districts)
        publish_replay(street.config, day, score_day(day, list(map(one_truck, day.jobs))), "replay")
        assert street.rows("replays", "district") == [(name,) for name in replayed]
        assert sorted(street.rows("forecasts", "site_id")) == [(name,) for name in "abcxy"]


def test_the_sheet_the_report_and_the_map_name_each_stream_and_district(street):
    street.weigh(glass={"a": 1})
    street.plan(BOTH)
    write_day_reports(street.config, DATE)
    reports = street.folder / "out/reports"
    sheet = (reports / f"{DATE}/drivers.html").read_text(encoding="utf-8")
    assert re.findall(r"Trip \d: (\w+)", sheet) == ["glass", *["rest"] * 5]
    assert "1.00 t of glass" in next(reports.glob("*/*.gpx")).read_text(encoding="utf-8")
    page = (reports / f"{DATE}.html").read_text(encoding="utf-8")
    assert re.findall(r'class="share">\s*<td>(\S+ · \w+)', page) == ["01 · rest", "north · glass", "north · rest"]
    sheets = pd.read_excel(reports / f"{DATE}/{DATE}.xlsx", sheet_name=None, engine="calamine")
    assert sheets["district_costs"]["total_cost"].sum() == pytest.approx(sheets["costs"]["total_cost"].sum())
    layers = street.folder / f"out/gpkg/{DATE}.gpkg"
    assert gpd.read_file(layers, layer="trips")["site_stream"].tolist()[:2] == ["glass", "rest"]
    assert set(gpd.read_file(layers, layer="stops")["site_district"].dropna()) == {"north", "01"}


def test_the_first_releases_days_show_by_district_also_once_one_is_pooled(first_release):
    config = load_config(first_release)
    monday = read_day(config, "costs", MONDAY).select(["district", "tonnes"]).to_pylist()
    with (first_release / "wasteroute.toml").open("a") as file:
        file.write('\n[[pools]]\nid = "city"\ndistricts = ["north"]\n')
    pooled, found = load_config(first_release), []
    day = prepare_day(pooled, load_inputs(pooled, MONDAY, MONDAY), MONDAY, ["city"])
    for _ in ("as stored", "pooled"):
        refresh_views(config)
        with duckdb.connect(first_release / "out/wasteroute.duckdb", read_only=True) as database:
            found.append(database.sql("SELECT date, district, sites, round(tonnes, 6) FROM by_district_day").fetchall())
            difference = "(SELECT sum(total_cost) FROM district_costs) - (SELECT sum(total_cost) FROM costs)"
            assert database.sql(f"SELECT {difference}").fetchall()[0] == pytest.approx((0,), abs=1e-6)
        publish_day(pooled, day, map(one_truck, day.jobs), "pooled")
    assert (len(found[0]), found[1]) == (6, found[0])
    shares = read_day(config, "district_costs", MONDAY)
    assert shares["district"].to_pylist() == ["city", "south"]
    assert shares["tonnes"].to_pylist() == pytest.approx([row["tonnes"] for row in monday])
    assert is_published(pooled, prepare_day(pooled, load_inputs(pooled, MONDAY, MONDAY), MONDAY))

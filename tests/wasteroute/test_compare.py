import re
import shutil
import tomllib

import pandas as pd
import pytest

import wasteroute
from data import EXAMPLE
from tasks.cost import cost_solution
from tasks.settings import parse_config
from tests.town import MONDAY, REPOSITORY, TUESDAY, WEDNESDAY

TRUCK = '[[vehicles]]\nid = "truck"\n'


def variants(town, **lines):
    for name, text in lines.items():
        (town.folder / f"{name}.toml").write_text(f'base = "wasteroute.toml"\n{text}')
    return [town.folder / f"{name}.toml" for name in lines]


def files(folder):
    return {
        path: path.read_bytes() for path in folder.rglob("*.*") if path.is_file() and ".wasteroute" not in str(path)
    }


def test_one_fleet_is_cheaper_and_nothing_published_changes(prefect, town, command):
    assert command("run", town.folder, "--date", MONDAY).returncode == 0
    before = files(town.out)
    others = variants(town, pooled='output = "other"\n[[pools]]\nid = "city"')
    ran = command("compare", town.folder, *others, "--from", MONDAY, "--to", MONDAY, "--repeats", 2)
    assert ran.returncode == 0, ran.stderr
    after = files(town.out)
    assert before.items() <= after.items()
    assert {path.parent.name for path in after.keys() - before.keys()} == {"compare", "comparisons", "comparison_days"}
    assert not (town.folder / "other").exists()
    apart, pooled = town.table("comparisons").itertuples()
    assert apart.total_cost == pytest.approx(town.table("costs").total_cost.sum())
    assert (apart.vehicles, pooled.vehicles, pooled.verdict) == (2, 1, "cheaper")
    assert f"pooled costs {apart.total_cost - pooled.total_cost:,.0f} EUR" in ran.stdout
    assert town.table("comparison_days").seed.tolist() == [1, 2, 1, 2]


def test_less_work_and_other_prices_are_never_called_cheaper(prefect, town, monkeypatch):
    def fail_if_heavy(job, travel, solution):
        if job.vehicles[0].tare_t == 11 and job.district == "south":
            raise RuntimeError("out of order")
        return cost_solution(job, travel, solution)

    monkeypatch.setattr("flows.day.cost_solution", fail_if_heavy)
    town.weigh(TUESDAY, districts=["south"])
    town.weigh(MONDAY, districts=["south"])
    shutil.copytree(town.folder / "tonnages", town.folder / "light")
    lighter = town.folder / f"light/{MONDAY}.csv"
    pd.read_csv(lighter).assign(tonnes=0.5).to_csv(lighter, index=False)
    others = variants(
        town,
        light='tonnages.path = "light/*.csv"',
        short=f'tonnages.path = "tonnages/{MONDAY}.csv"',
        broken=f"{TRUCK}tare_t = 11",
        bargain=f"{TRUCK}fixed_cost = 60",
        pounds='currency = "GBP"',
    )
    result = wasteroute.compare(town.folder, others, MONDAY, str(TUESDAY), repeats=1)
    totals = result.totals.set_index("config")
    assert totals.verdict[1:].tolist() == ["serves less"] * 3 + ["other prices", "other currency"]
    assert (totals.total_cost_change[1:5] < 0).all()
    assert totals.cost_at_base_prices["bargain"] == pytest.approx(totals.total_cost["town"])
    assert "change the bill by -80 EUR" in result.verdicts["bargain"]
    assert pd.isna(totals.total_cost_change["pounds"])
    assert result.status == "partial"
    assert f"{TUESDAY}, short: the tonnage files have no site due on this day" in result.problems
    assert f"{MONDAY}, broken: south failed: RuntimeError: out of order" in result.problems


def test_a_rerun_replaces_its_own_rows_alone(prefect, town, command):
    one, two = variants(town, one="", two=f'tonnages.path = "tonnages/{MONDAY}.csv"')
    flags = "--from", MONDAY, "--to", TUESDAY, "--repeats", 1, "--district", "south"
    assert [command("compare", town.folder, other, *flags).returncode for other in (one, two)] == [0, 3]
    town.tonnages(TUESDAY).unlink()
    assert "1 day of the range" in command("compare", town.folder, two, *flags).stdout
    assert town.table("comparisons").days.tolist() == [2, 2, 1, 1]
    assert town.table("comparison_days").config.tolist() == ["town", "one", "town", "two", "town", "one"]


@pytest.mark.parametrize(
    ("lines", "flags", "said"),
    [
        (f'tonnages.path = "tonnages/{WEDNESDAY}.csv"', (), "idea: no site is due from"),
        ('sites.path = "gone.csv"', (), "idea: "),
        ("", ("--district", "nort"), "did you mean 'north'"),
        ("", ("--repeats", 0), "give 1 or more"),
        ("", ("--from", WEDNESDAY), "swap them"),
    ],
)
def test_a_refusal_writes_nothing(town, command, lines, flags, said):
    ran = command("compare", town.folder, *variants(town, idea=lines), "--from", MONDAY, "--to", TUESDAY, *flags)
    assert (ran.returncode, files(town.out)) == (2, {})
    assert said in ran.stderr


def test_the_manuals_variant_does_what_it_says():
    lines = re.search(r"(?s)```toml\n(.*?)```", (REPOSITORY / "docs/compare.md").read_text())[1]
    config = parse_config(tomllib.loads(lines), EXAMPLE)
    assert [(v.id, v.capacity_t, v.tare_t, v.districts) for v in config.vehicles] == [("crane", 12, 16, None)]
    assert [station.id for station in config.stations] == ["incinerator", "transfer"]
    assert (config.energy.carbon_price_per_t, config.energy.acceleration) == (200, 0.15)

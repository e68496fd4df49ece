import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from schemas.errors import InputError
from tasks.publish import withdraw_day
from tests.builders import DAY
from tests.tasks.publish.town import days_later, publish, town_config
from wasteroute.commands.report import report


@pytest.fixture
def config(tmp_path):
    """Two published days, and a config that names no input: the tables must do."""
    (tmp_path / "wasteroute.toml").write_text('timezone = "Europe/Amsterdam"')
    config = town_config(tmp_path / "out")
    for date in (DAY, days_later(1)):
        publish(config, "run-1", date=date)
    return config


def pages(folder):
    return sorted(path.stem for path in folder.glob("out/reports/*.html"))


def test_only_what_is_missing_or_outdated_is_renewed(config, tmp_path, capsys):
    report(str(tmp_path))
    assert "Days renewed: 2" in capsys.readouterr().out
    assert pages(tmp_path) == ["2026-03-02", "2026-03-03", "index"]
    report(str(tmp_path))
    assert "Days renewed: 0" in capsys.readouterr().out
    withdraw_day(config, DAY)
    report(str(tmp_path))
    assert pages(tmp_path) == ["2026-03-03", "index"]


def rewritten(change):
    return lambda file: pq.write_table(change(pq.read_table(file)), file)


def overwritten_inside(file):
    content = file.read_bytes()
    file.write_bytes(content[:4] + b"\xff" * 400 + content[404:])


DAMAGES = {
    "cut short": lambda file: file.write_bytes(file.read_bytes()[:100]),
    "emptied": lambda file: file.write_bytes(b""),
    "overwritten inside": overwritten_inside,
    "deleted": lambda file: file.unlink(),
    "a folder": lambda file: (file.unlink(), file.mkdir()),
    "another program's": rewritten(lambda rows: pa.table({"a": [1]})),
    "a row less": rewritten(lambda rows: rows.slice(1)),
    "columns less": rewritten(lambda rows: rows.select(["date", "district", "stream", "run_id"])),
    "a broken stamp": rewritten(lambda rows: rows.replace_schema_metadata({"wasteroute_stamp": "{}"})),
}


@pytest.mark.parametrize("damage", DAMAGES.values(), ids=DAMAGES)
@pytest.mark.parametrize("table", ["costs", "trip_lines"])
def test_a_damaged_day_is_named_once_the_others_are_done(config, tmp_path, table, damage):
    damage(tmp_path / f"out/{table}/2026-03-03.parquet")
    with pytest.raises(InputError, match="2026-03-03"):
        report(str(tmp_path))
    assert pages(tmp_path) == ["2026-03-02", "index"]
    assert 'href="2026-03-02.html"' in (tmp_path / "out/reports/index.html").read_text(encoding="utf-8")


def test_an_output_without_plans_is_refused_and_not_created(config, tmp_path):
    with pytest.raises(InputError, match="holds no plan"):
        report(str(tmp_path), output=str(tmp_path / "typo"))
    assert not (tmp_path / "typo").exists()

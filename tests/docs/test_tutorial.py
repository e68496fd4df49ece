"""The tutorial's commands, read from its page and run in its order."""

import re
import shlex
import subprocess
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
SECONDS = "0.1"  # in place of the page's: the test is of the steps, not of the plans' cost
QUOTED = (".csv", ".toml")


def blocks(language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", PAGE)


def as_typed(line):
    """The command's arguments, with the truck that the reader is asked to pick."""
    if "TRUCK" in line:
        shifts = pd.read_parquet("out/shifts/2026-03-04.parquet")
        line = line.replace("TRUCK", shifts.loc[shifts["sites"].idxmax(), "vehicle_id"])
    return shlex.split(re.sub(r"--seconds \S+", f"--seconds {SECONDS}", line))[1:]


def test_the_files_that_it_quotes_are_the_examples():
    example = [path.read_text(encoding="utf-8") for path in ROOT.glob("data/example/**/*") if path.suffix in QUOTED]
    for language in ("csv", "toml"):
        for quote in blocks(language):
            assert any(quote in text for text in example), quote


@pytest.mark.slow
def test_its_commands_do_what_it_says(prefect, command, tmp_path, monkeypatch):
    (tmp_path / "data").symlink_to(ROOT / "data")
    monkeypatch.chdir(tmp_path)
    printed = {}
    for block in blocks("sh"):
        if block.startswith("wasteroute "):
            arguments = as_typed(block)
            ran = command(*arguments)
            assert ran.returncode == 0, block + ran.stdout + ran.stderr
            printed.setdefault(arguments[0], []).append(ran.stdout)
        else:
            monkeypatch.chdir(subprocess.check_output(["bash", "-ec", block + "pwd"], text=True).strip())

    everything = "".join(text for texts in printed.values() for text in texts)
    for line in "".join(blocks("text")).splitlines():
        assert line in everything
    for path in re.findall(r"`(out/[^`]+)`", PAGE):
        assert Path(path).is_file()
    _, with_rounds, by_calendar = printed["run"]
    assert "Usual rounds" in with_rounds
    assert "Phone" in printed["replan"][0]
    assert "W001" in set(pd.read_parquet("out/stops/2026-03-04.parquet")["location_id"])
    assert "Above capacity" in printed["calendar"][0]
    assert "from the calendar" in by_calendar

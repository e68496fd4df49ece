import datetime as dt

from tasks.inspection import inspect_inputs
from tasks.validate.warning_kinds import one_per_kind
from tests.files import FLEET, City


def test_a_month_of_the_same_faults_takes_a_line_each(tmp_path):
    city = City(tmp_path)
    city.settings |= FLEET
    for day in range(1, 31):
        rows = ["12,1"] * (2 + day % 2) + [f"c3,{20 + day}", "007,1"]
        city.write(f"w/{dt.date(2026, 4, day)}.csv", "\n".join(["site_id,tonnes", *rows]))
    city.tonnages(None, "w")
    lines = one_per_kind(inspect_inputs(city.config, None).warnings)
    assert len(lines) == 3
    for line, kind in zip(lines, ["the same as an earlier one", "in spite of case", "heavier than"], strict=True):
        assert kind in line
        assert line.endswith("(likewise on 29 other days: 2026-04-02, 2026-04-03, 2026-04-04 and 26 more)")


def test_other_reasons_are_other_kinds():
    lines = ["2026-04-01: 1 row rejected, unknown site: a", "2026-04-02: 2 rows rejected, no tare: b", "a.csv: empty"]
    assert one_per_kind(lines) == lines

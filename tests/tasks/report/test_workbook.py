import datetime as dt

import openpyxl
import pandas as pd
import pytest

from tasks.report import write_day_reports
from tests.builders import DAY
from tests.tasks.report.harbour import AWKWARD_TEXTS, harbour_config, publish_harbour, publish_named

WORKBOOK = f"reports/{DAY}/{DAY}.xlsx"


def test_the_sheets_equal_the_tables_with_times_on_the_local_clock(tmp_path):
    config = harbour_config(tmp_path)
    publish_harbour(config)
    write_day_reports(config, DAY)
    sheets = pd.read_excel(tmp_path / WORKBOOK, sheet_name=None, dtype={"district": str}, engine="openpyxl")
    assert list(sheets) == ["stops", "trips", "shifts", "costs", "unserved", "rejects", "about"]
    for name in ("stops", "trips", "shifts", "costs", "unserved"):
        table = pd.read_parquet(tmp_path / name)
        assert list(sheets[name]["district"]) == list(table["district"])
        assert list(sheets[name]["tonnes"]) == list(table["tonnes"])
    assert list(sheets["costs"]["total_cost"]) == pytest.approx(list(pd.read_parquet(tmp_path / "costs")["total_cost"]))
    assert sheets["stops"]["departure"][0] == dt.datetime(2026, 3, 2, 6)
    assert list(sheets["stops"].query("estimated")["location_id"]) == ["a/b-0"]
    assert set(sheets["about"].query("column == 'arrival'")["unit"]) == {"Europe/Amsterdam"}


@pytest.mark.parametrize("text", AWKWARD_TEXTS)
def test_names_stay_text(tmp_path, text):
    write_day_reports(publish_named(tmp_path, text), DAY)
    book = openpyxl.load_workbook(tmp_path / WORKBOOK)
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]
    site = {heading.value: cell for heading, cell in zip(book["stops"][1], book["stops"][3], strict=True)}
    for column in ("district", "stream", "vehicle_type", "name"):
        assert (site[column].value, site[column].number_format) == (text, "@")

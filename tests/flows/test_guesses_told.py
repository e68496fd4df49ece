import pytest

from flows.day import plan_day
from tests.town import MONDAY

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("prefect")]


def test_a_renamed_column_is_told_once(town):
    def warnings():
        return [line for line in plan_day(str(town.folder), MONDAY).warnings if "guessed" in line]

    assert warnings() == []
    registry = town.folder / "sites.csv"
    registry.write_text(registry.read_text().replace("district", "borough", 1))
    assert warnings() == ["guessed otherwise than in the last run: [sites] district: borough"]
    assert warnings() == []

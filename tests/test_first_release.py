"""`first-release.txt` is what `offered()` gave for the first release. No line of it is ever changed or removed."""

from pathlib import Path

from tasks.publish.view_sql import views_script
from tests.offered import offered, required_keys

FIRST = Path(__file__).with_name("first-release.txt").read_text(encoding="utf-8").splitlines()


def test_all_that_it_offered_is_still_offered():
    assert sorted(set(FIRST) - set(offered(views_script("out", [], "UTC")))) == []


def test_its_configs_lack_no_key_that_is_required_now():
    known = {line.split()[0] for line in FIRST}
    assert [key for key in required_keys() if key.rpartition(".")[0] in {"config", *known} and key not in known] == []

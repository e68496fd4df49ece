import numba
import numpy as np
import pytest

from solver.native import code_cache
from solver.native.jit import compiled_for


@pytest.fixture
def digests(tmp_path, monkeypatch):
    """Of the daily search and of the calendar, for a solver whose source is in tmp_path."""
    (tmp_path / "calendar").mkdir()
    monkeypatch.setattr(code_cache, "SOLVER_FOLDER", tmp_path)
    monkeypatch.setattr(code_cache, "CALENDAR_FOLDER", tmp_path / "calendar")
    return lambda: [code_cache.source_digest.__wrapped__(of_calendar) for of_calendar in (False, True)]


@pytest.mark.parametrize(("file", "is_stale"), [("load.py", [True, True]), ("calendar/ruin.py", [False, True])])
def test_an_edit_renews_the_code_of_each_search_that_may_call_the_file(digests, tmp_path, file, is_stale):
    before = digests()
    (tmp_path / file).write_text("LIMIT = 1")
    assert [old != new for old, new in zip(before, digests(), strict=True)] == is_stale


def test_an_editors_lock_file_is_no_source(digests, tmp_path):
    before = digests()
    (tmp_path / ".#load.py").symlink_to("someone@somewhere.1")
    assert digests() == before


def test_code_is_looked_up_by_the_types_of_the_arguments():
    @numba.njit
    def first(rows):
        return rows[0]["km"]

    whole, real = (np.array([2.5]).astype([("km", kind)]) for kind in (np.int64, np.float64))
    assert [compiled_for(first, rows)(rows) for rows in (whole, real, whole.copy())] == [2, 2.5, 2]

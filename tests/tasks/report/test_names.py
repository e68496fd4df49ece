import re

from hypothesis import given, settings
from hypothesis import strategies as st

from tasks.report.names import file_stems, natural_order


def test_names_of_any_script_stay_readable():
    trucks = [
        ("01", "mixed", "crane-1"),
        ("a/b", "glass", "crane-1"),
        ("中山區", "mixed", "../x"),
        ("Süd", "mixed", "?"),
    ]
    assert file_stems(trucks) == ["01_crane-1", "a-b_glass_crane-1", "中山區_x", "Süd_x"]


def test_names_that_a_file_system_would_confuse_get_a_digest():
    stems = file_stems([(district, "mixed", "t-1") for district in ("a/b", "a-b", "A-B", "c")])
    assert [bool(re.fullmatch(r"a-b_t-1_[0-9a-f]{8}", stem.lower())) for stem in stems] == [True, True, True, False]
    assert len({stem.lower() for stem in stems}) == 4


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(st.lists(st.tuples(*[st.text(min_size=1).map(lambda text: text * 20)] * 3), unique=True, max_size=5))
def test_any_names_give_distinct_and_portable_stems(trucks):
    stems = file_stems(trucks)
    assert len({stem.casefold() for stem in stems}) == len(trucks)
    for stem in stems:
        assert len(f"{stem}.html".encode()) <= 255
        assert not re.search(r'[\x00-\x20<>:"/\\|?*.#%]', stem)


def test_numbers_sort_by_value():
    assert sorted(["t-10", "T-9", "²", "t-2", "10", "01"], key=natural_order) == ["01", "10", "t-2", "T-9", "t-10", "²"]

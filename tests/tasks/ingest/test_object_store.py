import fsspec
import pytest

from tests.files import SITES, weights
from tests.tasks.publish.test_store import bucket, s3_server  # noqa: F401


@pytest.mark.slow
def test_an_object_that_is_replaced_or_added_is_read_on_the_next_night(city, bucket):  # noqa: F811
    other_writer = fsspec.filesystem("s3", skip_instance_cache=True)
    other_writer.pipe({f"{bucket}/sites.csv": SITES.encode(), f"{bucket}/w/2026-03-02.csv": b"id,tonnes\n12,1\n"})
    city.settings |= {"sites": {"path": f"{bucket}/sites.csv"}, "tonnages": {"path": f"{bucket}/w/*.csv"}}
    assert weights(city.read(cache=True)) == [("2026-03-02", "12", 1)]
    other_writer.pipe({f"{bucket}/w/2026-03-0{day}.csv": b"id,tonnes\n12,7\n" for day in (2, 3)})
    assert weights(city.read(cache=True)) == [("2026-03-02", "12", 7), ("2026-03-03", "12", 7)]

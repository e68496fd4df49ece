"""Pair the plans that crews were given with those that were made afterwards from the real weights."""

from collections.abc import Mapping

import pyarrow as pa

from schemas.tables.plans import COSTS
from tasks.publish.issued_sql import issued_query

# A replaced plan is paired with the one of its district and stream. Where that is gone, as when districts were merged,
# the day's plans are compared as a whole.
PAIRS = """\
WITH driven AS (FROM issued_costs WHERE replaced_at IS NOT NULL),
hindsight AS (FROM costs ANTI JOIN (FROM issued_costs WHERE replaced_at IS NULL) USING (date, district, stream)),
regrouped AS (SELECT date FROM driven ANTI JOIN hindsight USING (date, district, stream))
SELECT * EXCLUDE (replaced_at), true AS issued FROM driven SEMI JOIN hindsight USING (date)
UNION ALL BY NAME SELECT *, false AS issued FROM (
  FROM hindsight SEMI JOIN driven USING (date, district, stream)
  UNION FROM hindsight SEMI JOIN regrouped USING (date)
)
ORDER BY date, district, stream, issued"""


def issued_and_hindsight(tables: Mapping[str, pa.Table], timezone: str) -> pa.Table:
    """Rows of `costs` with `issued`, from `costs`, `runs` and their history, each under its view's name."""
    import duckdb  # slow to load, and an output without a history does not need it

    with duckdb.connect(config={"autoinstall_known_extensions": "false", "threads": "1"}) as database:
        for name, rows in tables.items():
            database.register(name, rows)
        database.execute(f"CREATE TABLE issued_costs AS {issued_query(COSTS, timezone)}")
        return pa.table(database.sql(PAIRS))

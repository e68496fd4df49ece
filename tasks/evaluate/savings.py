"""What the plan saves. Leaving waste behind is always cheaper, so only the same work is compared."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

COMPARED = ("vehicles", "km", "co2_t", "total_cost")
LEFT_BEHIND = ("missed", "tonnes")  # breaches
SAME_T = 0.005

Row = dict[str, Any]


def with_savings(rows: Sequence[Row]) -> Iterator[Row]:
    """A truck that strays into another district moves work between two rows, which then compare together."""
    for row in rows:
        of_its_stream = [other for other in rows if other["stream"] == row["stream"]]
        comparable = _is_same_work([row]) or (_has_work(row) and _is_same_work(of_its_stream))
        saved = {f"saved_{column}": row[column] - row[f"plan_{column}"] for column in COMPARED if comparable}
        yield row | saved | {"comparable": comparable}


def _has_work(row: Row) -> bool:
    return bool(row["tonnes"] or row["plan_sites"])


def _is_same_work(rows: Sequence[Row]) -> bool:
    more_t = math.fsum(row["tonnes"] - row["plan_tonnes"] for row in rows)
    return abs(more_t) < SAME_T and any(row["plan_sites"] for row in rows) and not any(row["misses"] for row in rows)

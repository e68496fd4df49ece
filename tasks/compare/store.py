"""Store a comparison's tables. It replaces the rows of the same comparison, and no others."""

import datetime as dt
from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

from schemas.tables.comparisons import COMPARISON_DAYS, COMPARISONS
from schemas.tables.declare import Table
from tasks.compare.findings import Findings
from tasks.compare.scenarios import Request
from tasks.cost.tabulate import Row
from tasks.publish import published_dates, update_rows
from tasks.publish.store import open_store


def require_writable(request: Request) -> None:
    with open_store(request.base.config) as store:
        store.prepare(request.page_path)


def publish_comparison(findings: Findings) -> None:
    request = findings.request
    # A day that has lost its input since an earlier run loses its rows.
    earlier = set(published_dates(request.base.config, COMPARISON_DAYS.name)).intersection(request.dates)
    for date in sorted(earlier | {row["date"] for row in findings.days}):
        _replace(request, COMPARISON_DAYS, date, [row for row in findings.days if row["date"] == date])
    _replace(request, COMPARISONS, request.first, findings.totals)


def _replace(request: Request, table: Table, date: dt.date, rows: Sequence[Row]) -> None:
    def merge(earlier: pa.Table) -> pa.Table:
        return pa.concat_tables([earlier.filter(pc.field("comparison") != request.name), table.of(rows)])

    update_rows(request.base.config, table, date, merge)

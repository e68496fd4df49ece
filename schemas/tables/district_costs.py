"""The table that gives each district its part of a plan, pooled or not."""

from schemas.tables.declare import FLAG, NUMBER, TEXT, Column, Table
from schemas.tables.plans import KWH_COLUMN, PLAN_COLUMNS, SITE_COLUMNS, TOTAL_COLUMNS

DISTRICT_COSTS = Table(
    "district_costs",
    "district and stream, with its [share](pools.md#cost-by-district) of the plan that serves it",
    ("date", "site_district", "site_stream"),
    (
        *PLAN_COLUMNS,
        *SITE_COLUMNS,
        Column("status", TEXT, "`planned`, `partial` (a site of it is unserved) or `failed` (all are)"),
        Column("estimated", FLAG, "Whether any tonnes in its plan are a forecast"),
        Column("currency", TEXT, "The label of the money columns"),
        Column("vehicles", NUMBER, "Trucks used; in a pool, its share of them"),
        Column("trips", NUMBER, "Trips; in a pool, its share of them"),
        *TOTAL_COLUMNS,
        Column("capacity_t", NUMBER, "What those trips could have held", "t"),
        Column("shift_h", NUMBER, "The length of those trucks' shifts without overtime", "h"),
        Column("overtime_h", NUMBER, "The part of `hours` that is overtime", "h"),
        KWH_COLUMN,
    ),
)

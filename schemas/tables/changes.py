"""The tables that a day has once a plan of it is changed by hand."""

from schemas.tables.declare import COUNT, MOMENT, TEXT, Column, Table
from schemas.tables.plans import PLAN_COLUMNS, PLAN_KEY, SITE_COLUMNS

CHANGES = Table(
    "changes",
    "site whose truck differs from that in the plan which `replan` or `publish` replaced",
    (*PLAN_KEY, "site_id", "site_stream", "old_vehicle_id", "new_vehicle_id"),
    (
        *PLAN_COLUMNS,
        Column("site_id", TEXT, "The site"),
        Column("old_vehicle_id", TEXT, "The truck that was to lift it; null if none was"),
        Column("new_vehicle_id", TEXT, "The truck that lifts it now; null if none does"),
        *SITE_COLUMNS,
    ),
)
AMENDMENTS = Table(
    "amendments",
    "change that was asked of a plan with `replan`, and that later ones heed",
    (*PLAN_KEY, "number"),
    (
        *PLAN_COLUMNS[:-1],
        Column("run_id", TEXT, "The run that took the change"),
        Column("number", COUNT, "The order in which the plan's changes were asked, from 1"),
        Column("change", TEXT, "`add`, `drop`, `move`, `out` or `late`"),
        Column("kind", TEXT, "What `id` names: `site`, `truck` or `station`"),
        Column("id", TEXT, "The site, truck or station"),
        Column("site_stream", TEXT, "The stream that is lifted at the site"),
        Column(
            "value", TEXT, "The tonnes of `add`, the truck of `move`, the minutes of `late`, or the type that is out"
        ),
        Column("at_time", MOMENT, "The time given as `--at`, if any", "UTC"),
        Column("resumes_at", MOMENT, "When a late truck is done with the stops that it had set out for", "UTC"),
    ),
)

"""The tables that say what was expected, and how plans made on it would have fared."""

from schemas.tables.declare import COUNT, NUMBER, TEXT, Column, Table
from schemas.tables.plans import PLAN_COLUMNS, PLAN_KEY, SITE_COLUMNS

FORECASTS = Table(
    "forecasts",
    "site estimated",
    (*PLAN_KEY, "site_id", "site_stream"),
    (
        *PLAN_COLUMNS,
        Column("site_id", TEXT, "The site"),
        Column("source", TEXT, "`plan` if a published plan rests on this estimate, `replay` if a replay made it"),
        Column("tonnes", NUMBER, "The expected weight", "t"),
        Column("sd_t", NUMBER, "The standard deviation that trips keep room for", "t"),
        Column("actual_tonnes", NUMBER, "The weight found; null until known", "t"),
        *SITE_COLUMNS,
    ),
)
REPLAYS = Table(
    "replays",
    "plan replayed",
    PLAN_KEY,
    (
        *PLAN_COLUMNS,
        Column("overflow_risk", NUMBER, "The risk that the plan was made for"),
        Column("sites", COUNT, "Sites due"),
        Column(
            "unserved", COUNT, "Sites that this plan or the hindsight plan leaves out; its costs then do not compare"
        ),
        Column("forecast_tonnes", NUMBER, "Waste expected", "t"),
        Column("actual_tonnes", NUMBER, "Waste found", "t"),
        Column("error_tonnes", NUMBER, "The sites' absolute errors added up; over `actual_tonnes` it is the WAPE", "t"),
        Column("vehicles", COUNT, "Trucks used"),
        Column("trips", COUNT, "Trips planned"),
        Column("overflows", COUNT, "Planned trips whose real load was more than the truck holds"),
        Column("overtime_h", NUMBER, "Time driven beyond `shift_h` and allowed overtime, over all trucks", "h"),
        Column("overtime_cost", NUMBER, "The price of that time, on top of its wages", "currency"),
        Column("planned_cost", NUMBER, "The plan's cost on the estimated weights", "currency"),
        Column("driven_cost", NUMBER, "Its cost on the real weights, with extra tips and overtime", "currency"),
        Column("hindsight_cost", NUMBER, "The cost of a plan made with the real weights known", "currency"),
        Column("short_batteries", COUNT, "Shifts whose battery would not have lasted without an unplanned charge"),
    ),
)

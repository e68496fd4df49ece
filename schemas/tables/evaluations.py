"""The tables that set the user's own routes beside our plan."""

from schemas.tables.declare import COUNT, FLAG, NUMBER, TEXT, Column, Table
from schemas.tables.plans import CREW_COLUMNS, KWH_COLUMN, PLAN_COLUMNS, PLAN_KEY, TOTAL_COLUMNS, TRIPS_COLUMN

EVALUATION_COLUMNS = (
    *(column for column in PLAN_COLUMNS if column.name in PLAN_KEY),
    Column("run_id", TEXT, "The run that made this evaluation"),
)

EVALUATIONS = Table(
    "evaluations",
    "district and stream whose own routes were evaluated; the plain figures are those of these routes",
    PLAN_KEY,
    (
        *EVALUATION_COLUMNS,
        Column("file", TEXT, "The name of the routes file"),
        Column("estimated", FLAG, "Whether any site's tonnes are a forecast"),
        Column("currency", TEXT, "The label of the money columns"),
        Column("breaches", COUNT, "Breaches of a rule"),
        Column("tips_placed", COUNT, "Tips that the file left out"),
        Column("vehicles", COUNT, "Trucks used"),
        TRIPS_COLUMN,
        *TOTAL_COLUMNS,
        Column("plan_run_id", TEXT, "The run of the published plan compared with; null if one was solved for this"),
        Column("plan_tonnes", NUMBER, "Waste that the plan collects", "t"),
        Column("plan_vehicles", COUNT, "Trucks that the plan uses"),
        Column("plan_km", NUMBER, "Distance that the plan drives", "km"),
        Column("plan_co2_t", NUMBER, "The plan's CO2", "t"),
        Column("plan_total_cost", NUMBER, "The plan's cost", "currency"),
        Column("saved_vehicles", COUNT, "`vehicles` less `plan_vehicles`"),
        Column("saved_km", NUMBER, "`km` less `plan_km`", "km"),
        Column("saved_co2_t", NUMBER, "`co2_t` less `plan_co2_t`", "t"),
        Column("saved_total_cost", NUMBER, "`total_cost` less `plan_total_cost`", "currency"),
        Column("comparable", FLAG, "Whether both do the same work; if not, the four `saved_` columns are null"),
        *CREW_COLUMNS,
        Column("plan_changed_sites", COUNT, "The plan's `changed_sites`"),
        Column("plan_spread_h", NUMBER, "The plan's `spread_h`", "h"),
        KWH_COLUMN,
    ),
)
BREACHES = Table(
    "breaches",
    "breach of a rule by the user's own routes",
    (*PLAN_KEY, "number"),
    (
        *EVALUATION_COLUMNS,
        Column("number", COUNT, "The breach's place in its evaluation's list, from 1"),
        Column("rule", TEXT, "The rule broken"),
        Column("vehicle_id", TEXT, "The truck as the routes file names it; null if no one truck is at fault"),
        Column("location_id", TEXT, "Where it happens, if at one place"),
        Column("detail", TEXT, "The breach in words"),
    ),
)

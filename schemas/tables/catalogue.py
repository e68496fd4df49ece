"""Every published table, by name."""

from schemas.tables.calendars import CALENDAR_TABLES
from schemas.tables.changes import AMENDMENTS, CHANGES
from schemas.tables.comparisons import COMPARISON_DAYS, COMPARISONS
from schemas.tables.dimensions import FACILITIES, SITES, VEHICLE_TYPES
from schemas.tables.district_costs import DISTRICT_COSTS
from schemas.tables.evaluations import BREACHES, EVALUATIONS
from schemas.tables.forecasts import FORECASTS, REPLAYS
from schemas.tables.plans import COSTS, REJECTS, RUNS, SHIFTS, STOPS, TRIP_LINES, TRIPS, UNSERVED

# A plan is whole when all of these hold it as one run made it.
PLAN_TABLES = (STOPS, TRIPS, TRIP_LINES, SHIFTS, UNSERVED, DISTRICT_COSTS, COSTS, RUNS)
# A day has these only once a plan of it is changed by hand. Their rows go to the history with their plan.
CHANGE_TABLES = (CHANGES, AMENDMENTS)
# These describe the day's input, whichever districts were planned.
INPUT_TABLES = (SITES, VEHICLE_TYPES, FACILITIES, REJECTS)

TABLES = {table.name: table for table in (*PLAN_TABLES, *INPUT_TABLES, FORECASTS, REPLAYS, EVALUATIONS, BREACHES)}
TABLES |= {table.name: table for table in (COMPARISONS, COMPARISON_DAYS, *CHANGE_TABLES, *reversed(CALENDAR_TABLES))}

"""The tables of a calendar. Their files are named after the cycle's first date."""

from schemas.tables.declare import COUNT, DATE, FLAG, NUMBER, TEXT, Column, Table
from schemas.tables.dimensions import POSITION

CYCLE = (
    Column("first_date", DATE, "The first day of the cycle, which names the file"),
    Column("cycle_days", COUNT, "The cycle's length; it repeats until a later calendar starts", "days"),
    Column("run_id", TEXT, "The run that made it"),
)
SITE = (
    Column("site_id", TEXT, "The site"),
    Column("stream", TEXT, "The kind of waste"),
    Column("district", TEXT, "The site's own district, also in a pool"),
)
FILL = (
    Column("fill_t_per_day", NUMBER, "How fast the site fills with this stream", "t/day"),
    Column("learned", FLAG, "Whether that rate comes from the tonnages"),
)

CALENDAR = Table(
    "calendar",
    "lift of a calendar's cycle",
    ("first_date", "date", "site_id", "stream"),
    (
        Column("date", DATE, "The day of the lift; a cycle later if the site is not yet in use on it"),
        *SITE,
        Column("tonnes", NUMBER, "`fill_t_per_day` times `gap_days`", "t"),
        Column("gap_days", COUNT, "Since the site's lift before, which for the first is the last of the cycle", "days"),
        *FILL,
        Column("vehicle_id", TEXT, "The truck that lifts it in the calendar's own plan; null if none does"),
        *CYCLE,
    ),
)
CALENDAR_SITES = Table(
    "calendar_sites",
    "site and stream of a calendar",
    ("date", "site_id", "stream"),
    (
        Column("date", DATE, "The first day of the cycle"),
        *SITE,
        Column("name", TEXT, "The site's name, if it has one"),
        *POSITION,
        Column("plan", TEXT, "The district or pool that lifts it, and after a `/` that plan's stream unless `mixed`"),
        *FILL,
        Column("capacity_t", NUMBER, "What it holds: as given, else judged from its lifts; null if unknown", "t"),
        Column("longest_gap_days", COUNT, "The most days that the calendar may leave between two lifts", "days"),
        Column("visits", COUNT, "Its lifts in a cycle"),
        Column("changed_lifts", COUNT, "Those moved, added or dropped since the last calendar; null if it is new"),
        Column("shortfall", TEXT, "Why its rules cannot all be met; null if they are"),
        Column("real_lifts", COUNT, "Its weighed lifts in the weeks before the cycle; null without `capacity_t`"),
        Column("real_overflows", COUNT, "Those that were above `capacity_t`"),
        Column("tested_lifts", COUNT, "The lifts that this calendar would have made in those weeks"),
        Column("tested_overflows", COUNT, "Those that would have been above `capacity_t`"),
        *CYCLE,
    ),
)
CALENDAR_DAYS = Table(
    "calendar_days",
    "day of a calendar's cycle and plan, with lifts or without",
    ("first_date", "date", "district", "stream"),
    (
        Column("date", DATE, "The day"),
        Column("district", TEXT, "The district, or the pool's id"),
        Column("stream", TEXT, "The plan's stream"),
        Column("day_off", TEXT, "Why no truck goes out; null on a working day"),
        Column("lifts", COUNT, "Sites due, one for each stream"),
        Column("unserved", COUNT, "Those of them that the plan leaves out"),
        Column("tonnes", NUMBER, "Waste due", "t"),
        Column("vehicles", COUNT, "Trucks used"),
        Column("km", NUMBER, "Distance driven", "km"),
        Column("total_cost", NUMBER, "The cost as the calendar planned it; `costs` follows later runs", "currency"),
        Column("currency", TEXT, "The config's label"),
        *CYCLE,
    ),
)
CALENDAR_TABLES = (CALENDAR_DAYS, CALENDAR_SITES, CALENDAR)

"""The sites, vehicle types and facilities as they were on each day."""

from schemas.tables.declare import COUNT, DATE, FLAG, NUMBER, TEXT, Column, Table

AS_OF = Column("date", DATE, "The day planned")
POSITION = (
    Column("lon", NUMBER, "Longitude, WGS 84", "degrees"),
    Column("lat", NUMBER, "Latitude, WGS 84", "degrees"),
)
WINDOW = (
    Column("open", TEXT, "The earliest start of service, if any; several are joined by `|`", "local HH:MM:SS"),
    Column("close", TEXT, "The latest start of service, if any; one for each `open`", "local HH:MM:SS"),
)

SITES = Table(
    "sites",
    "site in the registry on that day, due or not",
    ("date", "site_id"),
    (
        AS_OF,
        Column("site_id", TEXT, "The site"),
        Column("district", TEXT, "Its district"),
        Column("name", TEXT, "Its name, if it has one"),
        *POSITION,
        Column("service_min", NUMBER, "The time that lifting takes", "min"),
        *WINDOW,
        Column("vehicles", TEXT, "The vehicle types allowed here, joined by `|`; null allows all"),
        Column("days", TEXT, "Its collection days, such as `Mon|Thu`, if the registry gives them"),
        Column("kerbside", FLAG, "Whether it must be reached with the kerb on the lifting side"),
        Column("priority", COUNT, "When not all can be served, higher ones come first"),
        Column("length_km", NUMBER, "The length of a stretch of street; null for a single site", "km"),
        Column("direction", TEXT, "In which a stretch may be lifted: `forward` or `either`"),
        Column("sides", TEXT, "`each` for one of the two passes of a street that is lifted from each side apart"),
        Column("households", NUMBER, "The households that it serves, if known"),
        Column("round", TEXT, "The round with which it is weighed, if any"),
        Column("notes", TEXT, "What the driver must know there, if the registry says"),
    ),
)
VEHICLE_TYPES = Table(
    "vehicle_types",
    "vehicle type in the config on that day",
    ("date", "vehicle_type"),
    (
        AS_OF,
        Column("vehicle_type", TEXT, "Its id in the config"),
        Column("depot_id", TEXT, "Its depot"),
        Column("capacity_t", NUMBER, "The heaviest load", "t"),
        Column("volume_m3", NUMBER, "The body's volume, if given", "m³"),
        Column("tare_t", NUMBER, "The empty truck's weight", "t"),
        Column("fixed_cost", NUMBER, "The cost of sending one out", "currency"),
        Column("cost_per_km", NUMBER, "The cost of driving, fuel aside", "currency/km"),
        Column("cost_per_h", NUMBER, "The cost of its time", "currency/h"),
        Column("shift_start", TEXT, "When it leaves the depot, at the earliest", "local HH:MM:SS"),
        Column("shift_h", NUMBER, "The longest shift without overtime", "h"),
        Column("break_min", NUMBER, "The driver's break; null if there is none", "min"),
        Column("count", COUNT, "Trucks available to each plan; null for as many as needed"),
        Column("max_day_t", NUMBER, "The most that one truck may collect in a shift, if limited", "t"),
        Column("max_stops", COUNT, "The most sites that it may visit in a shift, if limited"),
        Column("districts", TEXT, "The districts that it serves, joined by `|`; null for all"),
        Column("stations", TEXT, "The stations that it may use, joined by `|`; null for all"),
        Column("streams", TEXT, "The streams that it carries, joined by `|`; null for all"),
        Column("end_depot_id", TEXT, "Where its day ends"),
        Column("latest_start", TEXT, "The latest that it may leave, if that is flexible", "local HH:MM:SS"),
        Column("max_overtime_h", NUMBER, "How long it may work past `shift_h`, if at all", "h"),
        Column("overtime_cost_per_h", NUMBER, "The price of that, on top of `cost_per_h`", "currency/h"),
        Column("max_km", NUMBER, "The most that one truck may drive in a shift, if limited", "km"),
        Column("min_count", COUNT, "Trucks that go out in each plan, at least"),
        Column("break_at", TEXT, "The stations at which the break may be taken, joined by `|`; null for any stop"),
        Column("usable_kwh", NUMBER, "What its battery holds; null without one", "kWh"),
        Column("efficiency", NUMBER, "The share of the battery's energy that reaches the wheels", "share"),
        Column("kwh_per_lift", NUMBER, "What a lift draws from the battery", "kWh"),
        Column("compartments", TEXT, "What each compartment holds, as JSON by stream; null without any", "t"),
    ),
)
FACILITIES = Table(
    "facilities",
    "depot or station in the config on that day",
    ("date", "kind", "facility_id"),
    (
        AS_OF,
        Column("kind", TEXT, "`depot` or `station`"),
        Column("facility_id", TEXT, "Its id in the config"),
        *POSITION,
        Column("tipping_min", NUMBER, "The time that tipping takes; null for a depot", "min"),
        Column("fee_per_t", NUMBER, "The fee for tipping; null for a depot", "currency/t"),
        *WINDOW,
        Column("streams", TEXT, "The streams that a station takes, joined by `|`; null for all"),
        Column("charger_kw", NUMBER, "The power of a station's charger; null without one", "kW"),
    ),
)

"""The tables that set the same days under several configs side by side."""

from schemas.tables.declare import COUNT, DATE, FLAG, NUMBER, TEXT, Column, Table
from schemas.tables.plans import KWH_COLUMN, TOTAL_COLUMNS, TRIPS_COLUMN

NAME_COLUMNS = (
    Column("comparison", TEXT, "The comparison, named after its days, configs and districts"),
    Column("config", TEXT, "The config, by the name of its file or folder"),
    Column("is_base", FLAG, "Whether this is the first config, with which the others are compared"),
    Column("run_id", TEXT, "The run that made this comparison"),
    Column("seed", COUNT, "The search's random seed"),
    Column("currency", TEXT, "The label of this row's money columns"),
)
SUMMED_COLUMNS = (
    Column("plans", COUNT, "Plans, each searched by itself"),
    Column("vehicles", COUNT, "Truck shifts"),
    Column("electric_vehicles", COUNT, "Those of them that run on a battery"),
    TRIPS_COLUMN,
    *TOTAL_COLUMNS,
    KWH_COLUMN,
    Column("cost_at_base_prices", NUMBER, "These routes at the base's prices; null in another currency", "currency"),
    Column("unserved_sites", COUNT, "Sites that are due under this config and left out"),
    Column("missed_sites", COUNT, "Sites at which the base collects and this config does not, or collects less"),
    Column("extra_sites", COUNT, "Sites at which this config collects and the base does not, or collects less"),
)
# The figures whose difference and noise are stored.
COMPARED = ("total_cost", "cost_at_base_prices", "vehicles", "km", "co2_t")

COMPARISON_DAYS = Table(
    "comparison_days",
    "day, config and seed of a comparison; filter on `repeat` before adding up",
    ("date", "comparison", "config", "repeat"),
    (
        Column("date", DATE, "The day planned"),
        *NAME_COLUMNS,
        Column("repeat", COUNT, "1 for the config's own seed, whose plans are compared; the others measure the noise"),
        Column("status", TEXT, "`planned`, `partial`, `failed`, or `missing` if the day has no input or is refused"),
        Column("error", TEXT, "Why the day is missing, or a plan of it failed"),
        Column("estimated", FLAG, "Whether any site's tonnes are a forecast"),
        *SUMMED_COLUMNS,
    ),
)
COMPARISONS = Table(
    "comparisons",
    "config of a comparison, with all its days added up",
    ("date", "comparison", "config"),
    (
        Column("date", DATE, "The first day of the range"),
        Column("last_date", DATE, "Its last day"),
        *NAME_COLUMNS,
        Column("verdict", TEXT, "How it compares with the base: see [compare](compare.md#verdicts). Null for the base"),
        Column("days", COUNT, "Days on which it has a plan"),
        Column("repeats", COUNT, "Seeds over which its noise was measured"),
        Column("peak_vehicles", COUNT, "Truck shifts on the day that has most"),
        *SUMMED_COLUMNS,
        Column(
            "break_even_carbon_price",
            NUMBER,
            "For cleaner routes that cost more without carbon: the price above which they are the cheaper ones",
            "currency/t",
        ),
        *(
            column
            for name in COMPARED
            for unit in [next(column.unit for column in SUMMED_COLUMNS if column.name == name)]
            for column in (
                Column(f"{name}_change", NUMBER, f"`{name}` less the base's; null if they cannot be compared", unit),
                Column(f"{name}_noise", NUMBER, "Up to this size, that change may be chance; null if unmeasured", unit),
            )
        ),
    ),
)

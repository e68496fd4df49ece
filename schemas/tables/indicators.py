"""The DuckDB views that sum the tables up. Each ratio divides two sums, which stand beside it for further totals."""

from dataclasses import dataclass

from schemas.tables.declare import COUNT, NUMBER, Column

MONTH = "date_trunc('month', date)::DATE"
# Each view's name, and the columns that it groups by.
GRAINS = {
    "by_district_day": {"date": "date", "district": "district"},
    "by_district_month": {"month": MONTH, "district": "district"},
    "by_district": {"district": "district"},
    "by_day": {"date": "date"},
    "by_month": {"month": MONTH},
}


@dataclass(frozen=True)
class Measure:
    column: Column
    source: str
    value: str

    @property
    def total(self) -> str:
        total = f"coalesce(sum({self.column.name}), 0)"
        return f"round({total})::BIGINT" if self.column.type == COUNT else total


@dataclass(frozen=True)
class Ratio:
    column: Column
    numerator: str
    denominator: str


SHARES = "district_costs"
SETTLED = "forecasts WHERE actual_tonnes IS NOT NULL"

MEASURES = (
    Measure(Column("sites", COUNT, "Sites served, counted once a plan"), SHARES, "sites"),
    Measure(Column("unserved", COUNT, "Sites left out, counted once a plan"), "unserved", "1"),
    Measure(Column("shifts", COUNT, "Shifts driven; a share of a pool's is rounded"), SHARES, "vehicles"),
    Measure(Column("trips", COUNT, "Trips driven, likewise"), SHARES, "trips"),
    Measure(Column("tonnes", NUMBER, "Waste collected", "t"), SHARES, "tonnes"),
    Measure(Column("capacity_t", NUMBER, "What those trips could have held", "t"), SHARES, "capacity_t"),
    Measure(Column("km", NUMBER, "Distance driven", "km"), SHARES, "km"),
    Measure(Column("empty_km", NUMBER, "Distance driven with no load", "km"), SHARES, "empty_km"),
    Measure(Column("hours", NUMBER, "Time worked", "h"), SHARES, "hours"),
    Measure(Column("shift_h", NUMBER, "The length of those shifts without overtime", "h"), SHARES, "shift_h"),
    Measure(Column("overtime_h", NUMBER, "The part of `hours` that is overtime", "h"), SHARES, "overtime_h"),
    Measure(Column("co2_t", NUMBER, "CO2 emitted", "t"), SHARES, "co2_t"),
    Measure(Column("kwh", NUMBER, "Electricity used", "kWh"), SHARES, "kwh"),
    Measure(Column("total_cost", NUMBER, "All costs", "currency"), SHARES, "total_cost"),
    Measure(Column("weighed_t", NUMBER, "The real weight of sites that had a forecast", "t"), SETTLED, "actual_tonnes"),
    Measure(
        Column("forecast_miss_t", NUMBER, "The absolute errors of those forecasts, site by site", "t"),
        SETTLED,
        "abs(tonnes - actual_tonnes)",
    ),
)
RATIOS = (
    Ratio(Column("cost_per_t", NUMBER, "Cost per tonne", "currency/t"), "total_cost", "tonnes"),
    Ratio(Column("co2_t_per_t", NUMBER, "CO2 per tonne", "t/t"), "co2_t", "tonnes"),
    Ratio(Column("load_factor", NUMBER, "How full the trucks are when they tip", "share"), "tonnes", "capacity_t"),
    Ratio(Column("shift_use", NUMBER, "How much of the shifts is used", "share"), "hours", "shift_h"),
    Ratio(Column("empty_share", NUMBER, "How much of the distance is driven empty", "share"), "empty_km", "km"),
    Ratio(Column("forecast_error", NUMBER, "The forecasts' error (WAPE)", "share"), "forecast_miss_t", "weighed_t"),
)

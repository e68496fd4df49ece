"""Add a comparison's days up, measure the search's noise, and judge each variant."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from enum import StrEnum

from schemas.tables.comparisons import COMPARED, SUMMED_COLUMNS
from tasks.compare.break_even import break_even_per_t
from tasks.compare.days import SAME_WEIGHT_T
from tasks.cost.tabulate import Row

# A smaller change does not show in the figures as they are printed.
LEAST_CHANGE = {"total_cost": 0.005, "cost_at_base_prices": 0.005, "vehicles": 0.5, "km": 0.05, "co2_t": 0.00005}


class Verdict(StrEnum):
    """The first that holds."""

    SERVES_LESS = "serves less"
    SERVES_MORE = "serves more"
    OTHER_LIFTS = "does other work"
    OTHER_CURRENCY = "other currency"
    OTHER_PRICES = "other prices"
    SAME = "same cost"
    NOISE_UNKNOWN = "noise unknown"
    WITHIN_NOISE = "within noise"
    CHEAPER = "cheaper"
    DEARER = "dearer"


OTHER_WORK = (Verdict.SERVES_LESS, Verdict.SERVES_MORE, Verdict.OTHER_LIFTS)


def total_rows(days: Sequence[Row], only_repriced: Collection[str] = ()) -> list[Row]:
    """The rows of `comparisons` from those of `comparison_days`, the base first.

    `only_repriced` names the variants that differ from the base in prices and seed at most.
    """
    by_config: dict[str, dict[int, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for row in days:
        by_config[row["config"]][row["repeat"]].append(row)
    base, *variants = (_repeats(list(repeats.values())) for repeats in by_config.values())
    return [base[0] | {"verdict": None}, *(_compared(base, its, its[0]["config"] in only_repriced) for its in variants)]


def judge(row: Row, figure: str) -> Verdict:
    """One figure's change by itself: CHEAPER means lower, whatever was served."""
    change, noise = row[f"{figure}_change"], row[f"{figure}_noise"]
    if change is None:
        return Verdict.OTHER_CURRENCY
    if abs(change) < LEAST_CHANGE[figure]:
        return Verdict.SAME
    if noise is None:
        return Verdict.NOISE_UNKNOWN
    if abs(change) < noise + LEAST_CHANGE[figure]:
        return Verdict.WITHIN_NOISE
    return Verdict.CHEAPER if change < 0 else Verdict.DEARER


def other_work(row: Row, base: Row) -> Verdict | None:
    """Of a day or a range. None if both lift the same tonnes at the same sites."""
    missed, extra, more_t = row["missed_sites"], row["extra_sites"], row["tonnes"] - base["tonnes"]
    if missed and (not extra or more_t < -SAME_WEIGHT_T):
        return Verdict.SERVES_LESS
    if missed:
        return Verdict.OTHER_LIFTS
    return Verdict.SERVES_MORE if extra else None


def _repeats(repeats: Sequence[Sequence[Row]]) -> list[Row]:
    """The total of each seed. One that fails where the first does not is left out, since a crash is no noise."""
    failed = [[day["error"] is not None for day in days] for days in repeats]
    kept = [days for days, its in zip(repeats, failed, strict=True) if its == failed[0]]
    return [_added_up(days) | {"repeats": len(kept)} for days in kept]


def _added_up(days: Sequence[Row]) -> Row:
    first = days[0]
    sums = {c.name: None if first[c.name] is None else sum(day[c.name] for day in days) for c in SUMMED_COLUMNS}
    return (
        sums
        | {name: first[name] for name in ("config", "is_base", "seed", "currency")}
        | {"days": sum(day["status"] != "missing" for day in days), "peak_vehicles": max(d["vehicles"] for d in days)}
    )


def _compared(base: Sequence[Row], variant: Sequence[Row], is_only_repriced: bool) -> Row:
    row = dict(variant[0])
    for figure in COMPARED:
        is_comparable = "cost" not in figure or row["cost_at_base_prices"] is not None
        is_measured = is_comparable and min(len(base), len(variant)) > 1
        row[f"{figure}_change"] = row[figure] - base[0][figure] if is_comparable else None
        row[f"{figure}_noise"] = _spread(base, figure) + _spread(variant, figure) if is_measured else None
    if is_only_repriced and (row["cost_at_base_prices_change"] or 0) < 0:
        row |= _luck(row)
    unlike = other_work(row, base[0]) or _other_prices(row)
    row["break_even_carbon_price"] = None if unlike else break_even_per_t(row, base[0])
    return row | {"verdict": unlike or judge(row, "total_cost")}


def _luck(row: Row) -> Row:
    """The base could drive these routes for less than its own, so its search missed them: the change is all noise."""
    changes = {figure: row[f"{figure}_change"] for figure in COMPARED}
    changes["total_cost"] = changes["cost_at_base_prices"]
    return {f"{figure}_noise": max(row[f"{figure}_noise"] or 0, abs(change)) for figure, change in changes.items()}


def _spread(repeats: Sequence[Row], figure: str) -> float:
    """A change larger than both spreads together means that every seed of one config beat every seed of the other."""
    values: list[float] = [total[figure] for total in repeats]
    return max(values) - min(values)


def _other_prices(row: Row) -> Verdict | None:
    if row["cost_at_base_prices"] is None:
        return Verdict.OTHER_CURRENCY
    is_repriced = abs(row["total_cost"] - row["cost_at_base_prices"]) >= LEAST_CHANGE["total_cost"]
    return Verdict.OTHER_PRICES if is_repriced else None

"""The carbon price at which one fleet's routes cost as much as another's."""

from tasks.cost.tabulate import Row


def break_even_per_t(row: Row, base: Row) -> float | None:
    """Above it the cleaner routes are the cheaper ones. None if these emit no less, or are cheaper at any price."""
    saved_t, noise_t = base["co2_t"] - row["co2_t"], row["co2_t_noise"] or 0
    dearer = (row["total_cost"] - row["carbon_cost"]) - (base["total_cost"] - base["carbon_cost"])
    return float(dearer / saved_t) if saved_t > noise_t and dearer > 0 else None

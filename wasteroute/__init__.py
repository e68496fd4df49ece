"""Nightly route planning for a city's waste collection."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from wasteroute.api import (
        CalendarSummary,
        Comparison,
        DaySummary,
        DistrictPlan,
        InputError,
        RoundsSummary,
        compare,
        draw_rounds,
        plan_calendar,
        plan_day,
        publish,
        replan,
        solve_district,
        withdraw,
    )

__all__ = [
    "CalendarSummary",
    "Comparison",
    "DaySummary",
    "DistrictPlan",
    "InputError",
    "RoundsSummary",
    "compare",
    "draw_rounds",
    "plan_calendar",
    "plan_day",
    "publish",
    "replan",
    "solve_district",
    "withdraw",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """The API is imported on first use, so that the command line starts at once."""
        if name not in __all__:
            raise AttributeError(f"module 'wasteroute' has no attribute {name!r}")
        return getattr(import_module("wasteroute.api"), name)


def __dir__() -> list[str]:
    return __all__

"""Each day has its own penalties. They rise on a day that has too much to do, and so move lifts off it."""

from solver.calendar.state import Calendar, day_of, trucks_out
from solver.native.jit import inlined, kernel

LARGEST_EXCESS = 4  # so a day that is either well over a limit or within it is over a quarter of the time


@kernel
def adapt_penalties(calendar: Calendar) -> None:
    terms = calendar.terms
    for number in range(len(calendar.days)):
        day = day_of(calendar, number)
        totals, rates, trucks = day.solution.totals, day.solution.prices.penalties, trucks_out(day)
        if trucks > 0:
            rates.overload_per_t *= _factor(terms.penalty_step, totals.overload_t / (totals.trips * terms.overload_t))
            rates.overrun_per_s *= _factor(terms.penalty_step, totals.overrun_s / (trucks * terms.overrun_s))
        rates.overload_per_t = _within(rates.overload_per_t, terms.lowest_overload_per_t, terms.highest_overload_per_t)
        rates.overrun_per_s = _within(rates.overrun_per_s, terms.lowest_overrun_per_s, terms.highest_overrun_per_s)


@inlined
def _factor(step: float, excess: float) -> float:
    """The excess is a multiple of what is aimed at."""
    return 1 + step * (min(excess, LARGEST_EXCESS) - 1)


@inlined
def _within(value: float, lowest: float, highest: float) -> float:
    return min(max(value, lowest), highest)

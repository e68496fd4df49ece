"""How high the prices of overload and overtime may go as a run cools. `prices` moves them below that."""

from typing import NamedTuple

from solver.native.records import Record

# In units of the Scale.
FIRST_PRICE = 3
PRICE_LIMIT = 40
PATIENT_LIMIT = 1  # of overtime, at the start of a run

FIRM_FROM = 0.9  # of the run
FIRM_RISE = 10  # times the limit, by its end


class Scale(NamedTuple):
    """What driving costs in this district. Temperatures and prices are multiples of these."""

    per_site: float
    per_t: float
    per_s: float


def open_prices(dials: Record, scale: Scale) -> None:
    dials.overload_price, dials.overtime_price = FIRST_PRICE * scale.per_t, FIRST_PRICE * scale.per_s


def limit_prices(dials: Record, scale: Scale, progress: float, is_patient: bool) -> None:
    """Where all shifts run over, a high price of overtime freezes the search; patience lets it shorten them first."""
    is_firm = progress > FIRM_FROM
    if is_firm:  # the run must end within the rules
        limit = PRICE_LIMIT * FIRM_RISE ** ((progress - FIRM_FROM) / (1 - FIRM_FROM))
        dials.overtime_price = limit * scale.per_s
    elif is_patient:
        limit = PATIENT_LIMIT * (PRICE_LIMIT / PATIENT_LIMIT) ** ((progress / FIRM_FROM) ** 4)
    else:
        limit = PRICE_LIMIT
    dials.overtime_price_limit = limit * scale.per_s
    # Or an overloaded trip would pay for itself by the overtime that it saves.
    dials.overload_price_limit = PRICE_LIMIT * scale.per_t * (1 + dials.overtime_price / scale.per_s)
    if is_firm:
        dials.overload_price = dials.overload_price_limit
    dials.squeezes = not (is_firm or is_patient)

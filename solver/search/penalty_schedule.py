"""How high the penalties may go as a run cools. search.penalties moves them below that."""

from solver.native.jit import kernel
from solver.native.records import Record

# In units of the usual cost of a tonne or a second.
FIRST_PENALTY = 3
LIMIT = 40
PATIENT_LIMIT = 1  # of overrun, at the start of a run

FIRM_FROM = 0.9  # of the run
FIRM_RISE = 10  # times the limit, by its end


@kernel
def open_penalties(penalties: Record) -> None:
    penalties.overload_per_t = FIRST_PENALTY * penalties.usual_per_t
    penalties.overrun_per_s = FIRST_PENALTY * penalties.usual_per_s


@kernel
def limit_penalties(penalties: Record, progress: float) -> None:
    """Where all shifts run over, a high penalty freezes the search; a patient run lets it shorten them first."""
    is_firm = progress > FIRM_FROM
    if is_firm:  # raise the penalties in the last tenth, so that the run ends valid
        limit = LIMIT * FIRM_RISE ** ((progress - FIRM_FROM) / (1 - FIRM_FROM))
        penalties.overrun_per_s = limit * penalties.usual_per_s
    elif penalties.is_patient:
        limit = PATIENT_LIMIT * (LIMIT / PATIENT_LIMIT) ** ((progress / FIRM_FROM) ** 4)
    else:
        limit = LIMIT
    penalties.overrun_limit = limit * penalties.usual_per_s
    # It rises with those on time, or an overloaded trip would pay for itself by the time that it saves.
    per_s = max(penalties.overrun_per_s, penalties.uneven_per_s)
    penalties.overload_limit = LIMIT * penalties.usual_per_t * (1 + per_s / penalties.usual_per_s)
    if is_firm:
        penalties.overload_per_t = penalties.overload_limit
    penalties.may_spike = not (is_firm or penalties.is_patient)

"""Draw each truck's usual round from past days."""

from tasks.rounds.draw import draw_rounds
from tasks.rounds.samples import Sample, samples_of, without_crews
from tasks.rounds.store import require_unedited, store_rounds

__all__ = ["Sample", "draw_rounds", "require_unedited", "samples_of", "store_rounds", "without_crews"]

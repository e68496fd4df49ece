"""A site's typical weight: an average of its own earlier lifts, in which those most like this one count most."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tasks.forecast.lifts import GRAM_T, Floats, Indices, Lifts

LIFTS_RECALLED = 28
ORDINARY_MISS = 0.3  # a lift further than this share from the average loses weight: a skipped or a double emptying
TUNING_MIN_LIFTS, TUNING_MIN_GAIN = 30, 0.001


@dataclass(frozen=True)
class Likeness:
    """What makes two lifts of a site alike. The defaults are where tuning starts."""

    half_life_days: float = 28
    other_weekday: float = 0.3  # the weight of a lift on another weekday
    other_gap: float = 0.5  # the weight of a lift after half or twice as many days
    growth: float = 0.35  # tonnes grow with this power of the days since the last lift
    full_after_days: float = 14  # and no further than this
    weekday_rhythm: float = 0.5  # how far a site follows its district's heavy and light weekdays
    district_pull: float = 0.1  # the district's mean counts as this many like lifts


CHOICES = {
    "growth": (0, 0.1, 0.2, 0.35, 0.5, 0.75, 1),
    "other_weekday": (0.03, 0.07, 0.15, 0.3, 0.6, 1),
    "district_pull": (0.01, 0.03, 0.1, 0.3, 1),
    "full_after_days": (4, 7, 14, 56),
    "half_life_days": (7, 14, 28, 56, 112),
    "other_gap": (0.25, 0.5, 1),
    "weekday_rhythm": (0, 0.5, 1),
}


class Recall:
    """Some lifts, each with a row of its site's earlier ones."""

    def __init__(self, lifts: Lifts, rows: Indices, district_t: Floats, rhythm: Floats) -> None:
        chain = [lifts.previous[rows]]
        while len(chain) < LIFTS_RECALLED and chain[-1].max() >= 0:
            chain.append(np.where(chain[-1] >= 0, lifts.previous[chain[-1]], -1))
        earlier, now = np.column_stack(chain), rows[:, None]
        self.exists = earlier >= 0
        self.other_weekday = _single(lifts.weekday[now] != lifts.weekday[earlier])
        self.tonnes = _single(np.where(self.exists, lifts.tonnes[earlier], 0))
        self.age_days = _single(np.where(self.exists, lifts.clock[now] - lifts.clock[earlier], 0))
        self.log_rhythm = np.log2(_single(rhythm[now] / rhythm[earlier]))
        self.prior_t = _single(district_t[now] * rhythm[now])
        # Where either gap is unknown, the two count as equal.
        gaps_days = lifts.gap_days[now], lifts.gap_days[earlier]
        known = np.isfinite(sum(gaps_days))
        self.log_gap_now, self.log_gap_then = (np.log2(_single(np.where(known, days, 1))) for days in gaps_days)

    def average(self, like: Likeness) -> Floats:
        """Two rows: the typical tonnes, and the sum of the weights behind them."""
        longest = math.log2(like.full_after_days)
        longer = np.minimum(self.log_gap_now, longest) - np.minimum(self.log_gap_then, longest)
        tonnes = self.tonnes * np.exp2(like.growth * longer + like.weekday_rhythm * self.log_rhythm)
        unlike = math.log2(like.other_gap) * abs(longer) + math.log2(like.other_weekday) * self.other_weekday
        weights = np.exp2(unlike - self.age_days / like.half_life_days) * self.exists
        pull = np.full_like(self.prior_t, like.district_pull)
        typical_t = _robust_mean(np.hstack([tonnes, self.prior_t]), np.hstack([weights, pull]))
        return np.stack([typical_t, weights.sum(axis=1)], dtype=float)


def _single(values: ArrayLike) -> NDArray[np.float32]:
    """Single precision is ample for a weight, and tuning runs much faster on it."""
    return np.asarray(values, np.float32)


def _robust_mean(tonnes: NDArray, weights: NDArray) -> NDArray:
    """Huber's estimate of each row, by reweighting."""
    mean_t = np.vecdot(tonnes, weights) / weights.sum(axis=1) + GRAM_T
    for _ in range(3):
        trusted = weights / np.maximum(abs(tonnes / mean_t[:, None] - 1), ORDINARY_MISS)
        mean_t = np.vecdot(tonnes, trusted) / trusted.sum(axis=1) + GRAM_T
    return mean_t


def tuned(likeness: Likeness, lifts: Lifts, rows: Indices, district_t: Floats, rhythm: Floats) -> Likeness:
    """Try each choice in turn, and keep the one with the least error on these lifts."""
    if len(rows) < TUNING_MIN_LIFTS:
        return likeness
    recall, days = Recall(lifts, rows, district_t, rhythm), lifts.clock[rows]
    actual = lifts.tonnes[rows] / district_t[rows]

    def error(trial: Likeness) -> float:
        typical = recall.average(trial)[0] / district_t[rows]
        # An error that all of a day's lifts share is left out, since the trend corrects it.
        bias = (np.bincount(days, typical)[days] + 10) / (np.bincount(days, actual)[days] + 10)
        return abs(typical / bias - actual).sum()

    least = error(likeness)
    for name, values in CHOICES.items():
        for trial in [replace(likeness, **{name: value}) for value in values if value != getattr(likeness, name)]:
            if (found := error(trial)) < least * (1 - TUNING_MIN_GAIN):
                likeness, least = trial, found
    return likeness

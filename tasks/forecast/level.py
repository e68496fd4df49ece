"""The expected weight: an average of the site's own earlier lifts, in which those most like this one count most."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from tasks.forecast.lifts import GRAM_T, MISREAD, Floats, Indices, Lifts

LIFTS_RECALLED = 28
ORDINARY_MISS = 0.3  # a lift further than this share from the average loses weight: a skipped or a double emptying
TUNING_DAYS, TUNING_LIFTS = 42, 6000
TUNING_MIN_LIFTS, TUNING_MIN_GAIN = 30, 0.001
EVIDENCE_CLASSES = (1e-9, 0.5, 1.5, 3)  # in like lifts
LIFTS_AT_ONCE = 10_000  # bounds memory


@dataclass(frozen=True)
class Likeness:
    """What makes two lifts of a site alike. The defaults serve until a city's own history has chosen."""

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


class Level(NamedTuple):
    """For every lift, what would have been expected the night before."""

    tonnes: Floats
    district_t: Floats  # the mean lift of its district
    evidence: Indices  # from 0 for a new site up to one with many like lifts


def expected_level(lifts: Lifts) -> Level:
    district_t, rhythm = _district_mean_t(lifts), _weekday_rhythm(lifts)
    likeness = _tuned(lifts, district_t, rhythm)
    batches = np.array_split(np.arange(len(lifts.site)), len(lifts.site) // LIFTS_AT_ONCE + 1)
    typical_t, weight = np.hstack([Recall(lifts, rows, district_t, rhythm).average(likeness) for rows in batches])
    evidence = np.digitize(weight, EVIDENCE_CLASSES)
    return Level(typical_t * _trend(lifts, typical_t, district_t, evidence), district_t, evidence)


class Recall:
    """Some lifts, each with a row of its site's earlier ones."""

    def __init__(self, lifts: Lifts, rows: Indices, district_t: Floats, rhythm: Floats) -> None:
        chain = [lifts.previous[rows]]
        while len(chain) < LIFTS_RECALLED and chain[-1].max() >= 0:
            chain.append(np.where(chain[-1] >= 0, lifts.previous[chain[-1]], -1))
        earlier, now = np.column_stack(chain), rows[:, None]
        self.exists = earlier >= 0
        self.tonnes = np.where(self.exists, lifts.tonnes[earlier], 0)
        self.age_days = np.where(self.exists, lifts.clock[now] - lifts.clock[earlier], 0)
        self.same_weekday = lifts.weekday[now] == lifts.weekday[earlier]
        self.log_gap_now, self.log_gap_then = np.log2(lifts.gap_days[now]), np.log2(lifts.gap_days[earlier])
        self.log_rhythm = np.log2(rhythm[now] / rhythm[earlier])
        self.prior_t = district_t[now] * rhythm[now]

    def average(self, like: Likeness) -> Floats:
        """Two rows: the typical tonnes, and the sum of the weights behind them."""
        longest = np.log2(like.full_after_days)
        longer = np.nan_to_num(np.minimum(self.log_gap_now, longest) - np.minimum(self.log_gap_then, longest))
        tonnes = self.tonnes * np.exp2(like.growth * longer + like.weekday_rhythm * self.log_rhythm)
        weights = np.exp2(np.log2(like.other_gap) * abs(longer) - self.age_days / like.half_life_days)
        weights *= self.exists * np.where(self.same_weekday, 1, like.other_weekday)
        pull = np.full_like(self.prior_t, like.district_pull)
        typical_t = _robust_mean(np.hstack([tonnes, self.prior_t]), np.hstack([weights, pull]))
        return np.stack([typical_t, weights.sum(axis=1)])


def _robust_mean(tonnes: Floats, weights: Floats) -> Floats:
    """Huber's estimate of each row, by reweighting."""
    mean_t = np.average(tonnes, axis=1, weights=weights) + GRAM_T
    for _ in range(3):
        miss = abs(tonnes / mean_t[:, None] - 1)
        mean_t = np.average(tonnes, axis=1, weights=weights / np.maximum(miss, ORDINARY_MISS)) + GRAM_T
    return mean_t


def _tuned(lifts: Lifts, district_t: Floats, rhythm: Floats) -> Likeness:
    """Try each choice in turn, and keep what would have foretold the last weeks best."""
    best, rows = Likeness(), lifts.latest_weighed(TUNING_DAYS)
    rows = rows[lifts.previous[rows] >= 0]
    if len(rows) < TUNING_MIN_LIFTS:
        return best
    rows = rows[:: len(rows) // TUNING_LIFTS + 1]
    recall, actual = Recall(lifts, rows, district_t, rhythm), lifts.tonnes[rows] / district_t[rows]
    days = lifts.clock[rows]

    def error(likeness: Likeness) -> float:
        typical = recall.average(likeness)[0] / district_t[rows]
        # What a whole day has in common is the trend's business.
        bias = (np.bincount(days, typical)[days] + 10) / (np.bincount(days, actual)[days] + 10)
        return abs(typical / bias - actual).sum()

    least = error(best)
    for name, values in 2 * list(CHOICES.items()):
        for trial in [replace(best, **{name: value}) for value in values if value != getattr(best, name)]:
            if (found := error(trial)) < least * (1 - TUNING_MIN_GAIN):
                best, least = trial, found
    return best


def _district_mean_t(lifts: Lifts) -> Floats:
    overall_t = pd.Series(lifts.tonnes).groupby(lifts.district).transform("mean").fillna(np.nanmean(lifts.tonnes))
    return lifts.earlier_mean(lifts.tonnes, lifts.district, 28, overall_t.to_numpy(), prior_weight=1) + GRAM_T


def _weekday_rhythm(lifts: Lifts) -> Floats:
    """What a district's sites yield on a weekday, over what the same sites yield on any."""
    tonnes, weekdays = pd.Series(lifts.tonnes), lifts.district * 7 + lifts.weekday
    site_t = tonnes.groupby(lifts.site).transform("mean").where(tonnes.notna())
    prior_t = 10 * tonnes.groupby(lifts.district).transform("mean").fillna(0) + GRAM_T
    found_t, usual_t = (values.groupby(weekdays).transform("sum") + prior_t for values in (tonnes, site_t))
    return (found_t / usual_t).to_numpy()


def _trend(lifts: Lifts, typical_t: Floats, district_t: Floats, evidence: Indices) -> Floats:
    """What earlier lifts held over what was typical. It turns a typical weight into a mean, and follows the season."""
    ratio = np.where(lifts.clock > 0, np.minimum(lifts.tonnes / typical_t, MISREAD), np.nan)
    trend, size = np.ones_like(ratio), typical_t / district_t
    for groups, half_life_days, prior_weight in (
        (lifts.everywhere, 28, 30),
        (evidence, 28, 200),
        (lifts.everywhere, 2, 300),
        (lifts.district, 14, 200),
    ):
        trend *= lifts.earlier_mean(ratio / trend, groups, half_life_days, 1, prior_weight, weights=size)
    return trend

"""The expected weight of each lift: what is typical of its site, times the recent trend."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from tasks.forecast.lifts import GRAM_T, MISREAD, Floats, Indices, Lifts
from tasks.forecast.likeness import Likeness, Recall, tuned

TUNING_DAYS = 42
CITY_SAMPLE, DISTRICTS_SAMPLE = 6_000, 18_000  # lifts to tune on; they bound the time
LIFTS_AT_ONCE = 5_000  # bounds memory
EVIDENCE_CLASSES = (1e-9, 0.5, 1.5, 3)  # in like lifts
GAP_CLASSES = (1, 2, 3, 4, 5, 7, 8, 15)  # in days
LAST_LIFT_CLASSES = (0.4, 0.75, 1.3, 1.8)  # over what was typical


class Level(NamedTuple):
    """For every lift, what would have been expected the night before."""

    tonnes: Floats
    district_t: Floats  # the mean lift of its district
    evidence: Indices  # from 0 for a new site up to one with many like lifts


def expected_level(lifts: Lifts) -> Level:
    district_t = _district_mean_t(lifts)
    typical_t, like_lifts = _typical(lifts, district_t, _weekday_rhythm(lifts))
    evidence = np.digitize(like_lifts, EVIDENCE_CLASSES)
    return Level(typical_t * _trend(lifts, typical_t, district_t, evidence), district_t, evidence)


def _typical(lifts: Lifts, district_t: Floats, rhythm: Floats) -> Floats:
    """The mean of two estimates: one tuned on the city, and one on the district, whose fewer lifts tune it noisily."""
    recent = lifts.latest_weighed(TUNING_DAYS)
    recent = recent[lifts.previous[recent] >= 0]
    city = Likeness()
    for _ in range(2):
        city = tuned(city, lifts, _sample(recent, CITY_SAMPLE), district_t, rhythm)
    averages, each = np.empty((2, len(lifts.site))), DISTRICTS_SAMPLE // max(len(np.unique(lifts.district[recent])), 3)
    for district in np.unique(lifts.district):
        sample = _sample(recent[lifts.district[recent] == district], each)
        local, rows = tuned(city, lifts, sample, district_t, rhythm), np.flatnonzero(lifts.district == district)
        for batch in np.array_split(rows, len(rows) // LIFTS_AT_ONCE + 1):
            recall = Recall(lifts, batch, district_t, rhythm)
            averages[:, batch] = (recall.average(city) + recall.average(local)) / 2
    return averages


def _sample(rows: Indices, most: int) -> Indices:
    return rows[np.linspace(0, len(rows) - 1, min(len(rows), most), dtype=np.intp)]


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
    """Earlier weights divided by their typical ones. This factor removes the bias, and follows the season."""
    ratio = np.where(lifts.clock > 0, np.minimum(lifts.tonnes / typical_t, MISREAD), np.nan)
    last_ratio = np.where(lifts.previous >= 0, ratio[lifts.previous], np.nan)
    last_lift = np.digitize(np.nan_to_num(last_ratio, nan=1), LAST_LIFT_CLASSES)
    gap = np.digitize(np.nan_to_num(lifts.gap_days), GAP_CLASSES)
    trend, size = np.ones_like(ratio), typical_t / district_t
    for groups, half_life_days, prior_weight in (
        (lifts.everywhere, 28, 30),
        (evidence, 28, 200),
        (gap * (len(LAST_LIFT_CLASSES) + 1) + last_lift, 56, 100),  # a light lift leaves waste for the next
        (lifts.everywhere, 2, 300),
        (lifts.district, 14, 200),
    ):
        trend *= lifts.earlier_mean(ratio / trend, groups, half_life_days, 1, prior_weight, weights=size)
    return trend

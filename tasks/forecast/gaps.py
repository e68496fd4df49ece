"""Lifts whose gap a calendar or a holiday has set.

In the history a long gap mostly means that little came in, so the model lets weights grow slowly with it. A gap that
is set has no such cause. Its lift is estimated at the site's usual gap, and then scaled in proportion.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from tasks.forecast.lifts import Floats, Lifts

RECENT_LIFTS = 8
LEAST_LIKE_LIFTS = 3  # on the same weekday, for those alone to count


def at_usual_gaps(lifts: Lifts, set_days: Floats) -> tuple[Lifts, Floats]:
    """The lifts as the model is to see them, and the factor for each estimate. `set_days` is NaN for most."""
    if np.isnan(set_days).all():
        return lifts, np.ones(len(set_days))
    rows = pd.DataFrame({"site": lifts.site, "gap": lifts.gap_days, "weekday": lifts.weekday})
    rows = rows[np.isfinite(lifts.tonnes) & np.isfinite(lifts.gap_days)]
    like = _recent_gaps(rows[rows["weekday"] == lifts.weekday[-1]])
    usual = like.loc[like["size"] >= LEAST_LIKE_LIFTS, "mean"].combine_first(_recent_gaps(rows)["mean"])
    usual_days = usual.reindex(lifts.site).to_numpy(float)
    factor = set_days / usual_days
    is_set = np.isfinite(factor)
    return replace(lifts, gap_days=np.where(is_set, usual_days, lifts.gap_days)), np.where(is_set, factor, 1)


def _recent_gaps(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.groupby("site").tail(RECENT_LIFTS).groupby("site")["gap"].agg(["mean", "size"])

"""One stream's lifts as arrays in order of date, the ones to estimate last."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

MISREAD = 10  # times its site's and its district's median: such a weight is a wrong unit or a typing error
GRAM_T = 1e-6


@dataclass(frozen=True)
class Lifts:
    clock: Indices  # counts the earlier days with weights, so that memory does not fade while nothing is weighed
    site: Indices
    district: Indices
    weekday: Indices
    gap_days: Floats  # since the site's last lift; NaN for its first
    tonnes: Floats  # NaN where not weighed
    previous: Indices  # the site's last weighed lift; -1 if there is none

    @classmethod
    def of(cls, rows: pd.DataFrame) -> Self:
        """From date, site_id, district and tonnes, sorted by date."""
        site, district = (pd.factorize(rows[name], sort=True)[0] for name in ("site_id", "district"))
        tonnes = _plausible(rows["tonnes"], site, district)
        weighed = pd.Series(np.arange(len(rows)), rows.index).where(tonnes.notna())
        return cls(
            clock=np.searchsorted(np.unique(rows["date"][tonnes.notna()]), rows["date"]),
            site=site,
            district=district,
            weekday=rows["date"].dt.day_of_week.to_numpy(np.intp),
            gap_days=rows["date"].groupby(site).diff().dt.days.to_numpy(float),
            tonnes=tonnes.to_numpy(float),
            previous=weighed.groupby(site).ffill().groupby(site).shift().fillna(-1).to_numpy(np.intp),
        )

    @property
    def everywhere(self) -> Indices:
        """One group that holds all lifts."""
        return np.zeros_like(self.site)

    def latest_weighed(self, days: int) -> Indices:
        """The weighed lifts of the last days, without the very first day, which has no earlier weights."""
        return np.flatnonzero(np.isfinite(self.tonnes) & (self.clock >= max(1, self.clock[-1] - days)))

    def earlier_mean(
        self,
        values: Floats,
        groups: Indices,
        half_life_days: float,
        prior: Floats | float,
        prior_weight: float,
        weights: Floats | float = 1,
    ) -> Floats:
        """For each lift, the fading mean of its group's values on earlier days, drawn towards the prior."""
        weights = np.where(np.isfinite(values), weights, 0)
        terms = np.column_stack([np.nan_to_num(values) * weights, weights])
        sums, earlier = np.zeros((groups.max() + 1, 2)), np.empty_like(terms)
        edges = np.flatnonzero(np.diff(self.clock, prepend=-1, append=-1))
        for day in map(slice, edges, edges[1:]):
            earlier[day] = sums[groups[day]]
            np.add.at(sums, groups[day], terms[day])
            sums *= 0.5 ** (1 / half_life_days)
        return (earlier[:, 0] + prior * prior_weight) / (earlier[:, 1] + prior_weight)


def _plausible(tonnes: pd.Series, site: Indices, district: Indices) -> pd.Series:
    positive = tonnes.where(tonnes > 0)
    # Of two weights the lower counts, so that a wrong one does not raise its own limit.
    of_site = positive.groupby(site).quantile(interpolation="lower").to_numpy()[site]
    return tonnes.mask(tonnes > MISREAD * np.fmax(of_site, positive.groupby(district).transform("median")))

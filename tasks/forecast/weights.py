"""Fill a day's blank weights with estimates and their spreads."""

import numpy as np
import pandas as pd

from schemas.config import Config
from tasks.forecast.due import delayed_by_holidays, unreported_lifts
from tasks.forecast.gaps import at_usual_gaps
from tasks.forecast.history import History, NoHistoryError
from tasks.forecast.level import expected_level
from tasks.forecast.lifts import Lifts
from tasks.forecast.spread import spreads_t
from tasks.model.job import Job

ESTIMATES = ["tonnes", "own_sd_t", "shared_sd_t"]


def estimate_blanks(config: Config, history: History, blanks: pd.DataFrame) -> pd.DataFrame:
    """tonnes, own_sd_t and shared_sd_t for rows of site_id and stream, under the same index.

    A column `gap_days` gives the days for which a site has filled, where a calendar sets them.
    """
    lifts = pd.concat([history.lifts, unreported_lifts(history)])
    delayed = delayed_by_holidays(history, lifts)
    is_delayed = [key in delayed for key in zip(blanks["site_id"], blanks["stream"], strict=True)]
    blanks = blanks.reindex(columns=["site_id", "stream", "gap_days"]).assign(delayed=is_delayed)
    sites = history.sites[["district"]].assign(along=_along_a_curve(history.sites))
    parts = []
    for stream, wanted in blanks.groupby("stream"):
        earlier = lifts[lifts["stream"] == stream]
        if earlier["tonnes"].isna().all():
            raise NoHistoryError(
                f"site {wanted['site_id'].min()!r} has a blank weight on {history.date.date()}, and the stream "
                f"{stream!r} has no earlier weight to estimate it from; fill it in, or add earlier days"
            )
        rows = pd.concat([earlier, wanted.assign(date=history.date)], ignore_index=True)
        estimates = _estimate(config, history, stream, rows.join(sites, on="site_id"))
        parts.append(estimates.tail(len(wanted)).set_axis(wanted.index))
    return pd.concat(parts).round(5)


def _estimate(config: Config, history: History, stream: str, rows: pd.DataFrame) -> pd.DataFrame:
    lifts = Lifts.of(rows)
    delayed_days = np.where(rows["delayed"].eq(True), lifts.gap_days, np.nan)
    lifts, factor = at_usual_gaps(lifts, np.where(rows["gap_days"].notna(), rows["gap_days"], delayed_days))
    level = expected_level(lifts)
    jobs = [Job(config, history.date.date(), district, stream, ()) for district in rows["district"].unique()]
    capacity_t = {job.district: max(map(job.capacity_t, job.vehicles or config.vehicles)) for job in jobs}
    own_sd_t, shared_sd_t = spreads_t(
        lifts,
        level,
        rows["along"].to_numpy(),
        rows["district"].map(capacity_t).to_numpy(float),
        config.forecast.overflow_risk,
    )
    return pd.DataFrame(np.column_stack([level.tonnes, own_sd_t, shared_sd_t]) * factor[:, None], columns=ESTIMATES)


def _along_a_curve(sites: pd.DataFrame) -> pd.Series:
    from geopandas import GeoSeries  # slow to load, and a day of given weights does not need it

    return GeoSeries.from_xy(sites["lon"], sites["lat"], index=sites.index).hilbert_distance()

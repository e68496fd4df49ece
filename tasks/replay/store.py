"""Publish a replayed day without touching its real plans, or the forecasts that those rest on."""

from collections.abc import Sequence
from dataclasses import asdict

import pyarrow as pa

from schemas.config import Config
from schemas.tables.forecasts import FORECASTS, REPLAYS
from tasks.cost.district_costs import part_of
from tasks.cost.tabulate import Row, plan_columns
from tasks.forecast.rows import site_forecast
from tasks.model.job import Part
from tasks.publish import update_rows
from tasks.publish.stamp import PlanKey
from tasks.publish.stored_day import key_of
from tasks.replay.score import Score
from tasks.replay.trials import Trial, TrialDay


def publish_replay(config: Config, day: TrialDay, scores: Sequence[tuple[Trial, Score]], run_id: str) -> None:
    """Replaces the earlier replay of the day's districts. A trial that failed, and has no score, keeps its rows."""
    scored = {key_of(trial.blind) for trial, _ in scores}
    failed = {part for trial in day.trials if key_of(trial.blind) not in scored for part in trial.blind.parts}
    failed_keys = {key_of(trial.blind) for trial in day.trials} - scored
    superseded = set(scored)  # and, where the pools have changed, the plans that had these districts before

    def is_renewed(part: Part) -> bool:
        return part not in failed and (day.districts is None or part.district in day.districts)

    def stays(row: Row) -> bool:
        is_left_alone = day.districts is not None and row["district"] not in day.districts
        return _key(row) not in superseded and (_key(row) in failed_keys or is_left_alone)

    def merge_forecasts(earlier: pa.Table) -> pa.Table:
        rows = earlier.to_pylist()
        superseded.update({_key(row) for row in rows if is_renewed(part_of(row))} - failed_keys)
        kept = [row for row in rows if row["source"] == "plan" or not is_renewed(part_of(row))]
        taken = set(map(part_of, kept))
        new = [row for trial, _ in scores for row in _forecasts(trial, run_id) if part_of(row) not in taken]
        return FORECASTS.of(sorted(kept + new, key=_key))

    def merge_replays(earlier: pa.Table) -> pa.Table:
        risk = {"overflow_risk": config.forecast.overflow_risk}
        new = [plan_columns(trial.blind, run_id) | risk | asdict(score) for trial, score in scores]
        return REPLAYS.of(sorted([*filter(stays, earlier.to_pylist()), *new], key=_key))

    update_rows(config, FORECASTS, day.date, merge_forecasts)
    update_rows(config, REPLAYS, day.date, merge_replays)


def _forecasts(trial: Trial, run_id: str) -> list[Row]:
    key = plan_columns(trial.blind, run_id) | {"source": "replay"}
    pairs = zip(trial.blind.sites, trial.hindsight.sites, strict=True)
    return [key | site_forecast(trial.blind, site) | {"actual_tonnes": real.tonnes} for site, real in pairs]


def _key(row: Row) -> PlanKey:
    return PlanKey(row["district"], row["stream"])

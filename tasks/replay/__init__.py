"""Plan past days as if their weights were unknown, and drive those plans with the real ones."""

from tasks.replay.score import Score, score_day, score_plan
from tasks.replay.store import publish_replay
from tasks.replay.trials import Skipped, Trial, TrialDay, trial_days

__all__ = ["Score", "Skipped", "Trial", "TrialDay", "publish_replay", "score_day", "score_plan", "trial_days"]

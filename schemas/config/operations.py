"""[schedule] and [workers]: when the flows run, and on what."""

from pydantic import PositiveInt

from schemas.config.base import Section


class Schedule(Section):
    cron: str = "0 22 * * *"


class Workers(Section):
    threads: PositiveInt | None = None

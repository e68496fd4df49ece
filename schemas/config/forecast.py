"""[forecast]: planning on estimated tonnes."""

from pydantic import Field

from schemas.config.base import Section


class ForecastOptions(Section):
    overflow_risk: float = Field(default=0.05, ge=1e-6, le=0.5)
    max_age_days: int = Field(default=56, ge=1, le=3660)  # from the last weight to the day planned
    overtime_factor: float = Field(default=1.5, ge=1)  # a replay's price of an overtime hour, in ordinary hours

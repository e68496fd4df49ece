"""[forecast]: planning on estimated tonnes."""

from pydantic import Field

from schemas.config.base import Section


class ForecastOptions(Section):
    overflow_risk: float = Field(default=0.05, gt=0, le=0.5)

"""[solver]: which search runs, and for how long."""

from typing import Literal

from pydantic import Field, PositiveFloat

from schemas.config.base import Section


class SolverOptions(Section):
    algorithm: Literal["capso-plus", "capso"] = "capso-plus"
    seed: int = Field(default=1, ge=0, lt=2**31)
    seconds: PositiveFloat | None = None

"""[solver]: which search runs, and for how long."""

from typing import Literal

from pydantic import Field, PositiveFloat

from schemas.config.base import Section

SEEDS = 2**31
REPEATS = 3  # seeds with which a comparison plans each config, unless it is told otherwise


class SolverOptions(Section):
    algorithm: Literal["capso-plus", "capso"] = "capso-plus"
    seed: int = Field(default=1, ge=0, lt=SEEDS)
    seconds: PositiveFloat | None = None

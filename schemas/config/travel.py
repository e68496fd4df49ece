"""[travel]: where km and minutes come from."""

from typing import Self

from pydantic import Field, PositiveFloat, model_validator

from schemas.config.base import Location, Section


class TravelSource(Section):
    speed_kmh: PositiveFloat = 30
    detour: float = Field(default=1.3, ge=1)
    matrix: Location | None = None
    roads: Location | None = None
    osrm_url: str | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        given = [key for key in ("matrix", "roads", "osrm_url") if getattr(self, key)]
        if len(given) > 1:
            raise ValueError(f"{' and '.join(given)} are both set; keep one")
        return self

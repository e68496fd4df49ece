"""[travel]: where km and minutes come from."""

from typing import Literal, Self, get_args
from urllib.parse import urlsplit

from pydantic import Field, PositiveFloat, field_validator, model_validator

from schemas.config.base import Location, Name, Section
from schemas.matrix import MATRIX, MEASURES

StreetColumn = Literal[
    "name", "oneway", "class", "speed_kmh", "max_speed_kmh", "max_weight_t", "max_height_m", "max_width_m"
]


class TravelSource(Section):
    speed_kmh: PositiveFloat = 30
    detour: float = Field(default=1.3, ge=1)
    matrix: Location | None = None
    roads: Location | None = None
    osrm_url: str | None = None
    max_snap_m: PositiveFloat = 200
    layer: Name | None = None  # of the streets
    columns: dict[str, Name] = {}  # of the street layer or the matrix

    @property
    def matrix_columns(self) -> dict[str, str]:
        return {ours: theirs for ours, theirs in self.columns.items() if ours in MATRIX.names}

    @property
    def on_roads(self) -> bool:
        return bool(self.roads or self.osrm_url)

    @field_validator("osrm_url")
    @classmethod
    def _web_address(cls, url: str | None) -> str | None:
        if url is not None:
            parts = urlsplit(url)
            if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0 or len(url.split()) > 1:
                raise ValueError('this is no web address; write it as "http://127.0.0.1:5000"')
        return url and url.strip()

    @field_validator("columns")
    @classmethod
    def _known_columns(cls, columns: dict[str, str]) -> dict[str, str]:
        known = [*get_args(StreetColumn), *MATRIX.names]
        if unknown := sorted(columns.keys() - known):
            raise ValueError(f'{unknown[0]!r} is none of {", ".join(known)}; write ours = "theirs"')
        for units in MEASURES.values():
            if len(given := [unit for unit in units if unit in columns]) > 1:
                raise ValueError(f"{' and '.join(given)} are both named; keep one")
        return columns

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        given = [key for key in ("matrix", "roads", "osrm_url") if getattr(self, key)]
        if len(given) > 1:
            raise ValueError(f"{' and '.join(given)} are both set; keep one")
        if self.matrix_columns and not self.matrix:
            raise ValueError(
                f"columns names {', '.join(self.matrix_columns)} of a matrix; set matrix, or leave them out"
            )
        return self

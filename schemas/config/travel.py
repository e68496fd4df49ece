"""[travel]: where km and minutes come from."""

from typing import Literal, Self, get_args
from urllib.parse import urlsplit

from pydantic import Field, PositiveFloat, field_validator, model_validator

from schemas.config.base import Location, Name, Section

StreetColumn = Literal["oneway", "class", "speed_kmh", "max_speed_kmh", "max_weight_t", "max_height_m", "max_width_m"]


class TravelSource(Section):
    speed_kmh: PositiveFloat = 30
    detour: float = Field(default=1.3, ge=1)
    matrix: Location | None = None
    roads: Location | None = None
    osrm_url: str | None = None
    max_snap_m: PositiveFloat = 200
    # Of a street layer.
    layer: Name | None = None
    columns: dict[str, Name] = {}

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
        if unknown := sorted(columns.keys() - get_args(StreetColumn)):
            raise ValueError(f'{unknown[0]!r} is none of {", ".join(get_args(StreetColumn))}; write ours = "theirs"')
        return columns

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        given = [key for key in ("matrix", "roads", "osrm_url") if getattr(self, key)]
        if len(given) > 1:
            raise ValueError(f"{' and '.join(given)} are both set; keep one")
        return self

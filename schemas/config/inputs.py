"""[sites] and [tonnages]: where the city's files are and how to read them."""

from typing import Literal

from pydantic import NonNegativeFloat

from schemas.config.base import Location, Section


class SitesFile(Section):
    path: Location
    crs: str | None = None
    service_min: NonNegativeFloat = 0
    columns: dict[str, str] = {}


class TonnageFiles(Section):
    path: Location
    unit: Literal["t", "kg", "lb", "short_ton"] | None = None
    columns: dict[str, str] = {}

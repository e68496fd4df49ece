"""[kerbside]: where stretches of street come from, what they weigh and how long they take."""

from typing import Literal, Self

from pydantic import NonNegativeFloat, PositiveFloat, field_validator, model_validator

from schemas.config.base import Name, Section
from schemas.config.inputs import DistrictsFile, SitesFile, as_file

StreetClass = Literal[
    "residential", "living_street", "unclassified", "service", "tertiary", "secondary", "primary", "trunk"
]


class Kerbside(Section):
    addresses: SitesFile | None = None
    streets: tuple[StreetClass, ...] = ()  # every street of the map in these classes is a stretch
    districts: DistrictsFile | None = None  # of those streets
    households_per_km: PositiveFloat = 80  # likewise
    direction: Literal["forward", "either"] = "forward"  # of a listed stretch that gives none
    each_side: tuple[Name, ...] = ("trunk", "primary", "secondary")  # classes of road, and names of streets
    kg_per_household: NonNegativeFloat = 12  # at one collection
    seconds_per_household: NonNegativeFloat = 10
    speed_kmh: PositiveFloat = 10  # from one household to the next

    _paths_alone = field_validator("addresses", "districts", mode="before")(as_file)

    @property
    def makes_stretches(self) -> bool:
        return bool(self.addresses or self.streets)

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.addresses and self.streets:
            raise ValueError("addresses and streets are both set; keep one")
        if self.districts and not self.streets:
            raise ValueError("districts is for `streets`; give those of a file in that file's own table")
        return self

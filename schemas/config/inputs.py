"""[sites] and [tonnages]: where the city's files are and how to read them."""

import codecs
from typing import ClassVar, Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, field_validator, model_validator

from schemas.config.base import Location, Name, Section
from schemas.inputs import DISTRICTS, REGISTRY, TONNAGES, InputTable
from schemas.wording import suggest_key


def as_file(value: object) -> object:
    """A path alone stands for a table with only that key."""
    return {"path": value} if isinstance(value, str) else value


class TableFile(Section):
    """Every key but `path` settles something that a file can leave open."""

    table: ClassVar[InputTable | None] = None

    path: Location
    columns: dict[str, str] = {}  # ours = theirs; "" to leave a column unread
    header: bool | None = None  # if false, `columns` counts from 1
    sheet: Name | None = None
    layer: Name | None = None
    encoding: Name | None = None
    decimal: Literal[".", ","] | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None

    @field_validator("columns")
    @classmethod
    def _our_columns(cls, columns: dict[str, str]) -> dict[str, str]:
        ours = cls.table.names if cls.table else list(columns)
        for name, theirs in columns.items():
            if name in ours:
                continue
            if theirs in ours:
                raise ValueError(f'write our name first and the file\'s second: {theirs} = "{name}"')
            raise ValueError(f"unknown key {name}; {suggest_key(name, ours)}")
        return columns

    @model_validator(mode="after")
    def _counted_columns(self) -> Self:
        if self.header is False and (
            named := [theirs for theirs in self.columns.values() if theirs.strip("0123456789")]
        ):
            raise ValueError(f"with header = false, columns counts from 1; write a number in place of {named[0]!r}")
        return self

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            "a".encode(name or "utf-8")
        except (LookupError, ValueError):
            raise ValueError(f'{name!r} is no encoding; use a name such as "cp1252", "gb18030" or "big5"') from None
        return name and codecs.lookup(name).name


class MapFile(TableFile):
    crs: Name | None = None


class DistrictsFile(MapFile):
    table = DISTRICTS


class SitesFile(MapFile):
    table = REGISTRY

    service_min: NonNegativeFloat = 0
    districts: DistrictsFile | None = None
    max_distance_km: PositiveFloat | None = None
    stretches: bool = True  # if not, a line is read as one point on it

    _path_alone = field_validator("districts", mode="before")(as_file)


class TonnageFiles(TableFile):
    table = TONNAGES

    unit: Literal["t", "kg", "lb", "short_ton"] | None = None
    per: Literal["site", "round"] | None = None  # what a row names, where a site and a round share a name
    max_rejected_share: float = Field(default=0.2, ge=0, le=1)

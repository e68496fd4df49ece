"""[[depots]], [[stations]], [[vehicles]] and [streams]: what the city collects with."""

from datetime import time
from typing import Self

from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveFloat, PositiveInt, model_validator

from schemas.config.base import Clock, Name, Section, SeveralClocks
from schemas.windows import windows_of

DAY_H = 24


class Facility(Section):
    id: Name
    lon: float = Field(ge=-180, le=180)
    lat: float = Field(ge=-90, le=90)


class Depot(Facility):
    pass


class Station(Facility):
    tipping_min: NonNegativeFloat = 0
    fee_per_t: NonNegativeFloat = 0
    open: SeveralClocks = None
    close: SeveralClocks = None
    streams: tuple[Name, ...] | None = None
    charger_kw: PositiveFloat | None = None

    @model_validator(mode="after")
    def _whole_windows(self) -> Self:
        windows_of(self.open, self.close)
        return self


class Break(Section):
    minutes: PositiveFloat
    earliest: Clock
    latest: Clock
    at: tuple[Name, ...] | None = Field(default=None, min_length=1)  # stations; None allows any stop


class Overtime(Section):
    hours: NonNegativeFloat
    cost_per_h: NonNegativeFloat = 0  # on top of the truck's own


class Battery(Section):
    usable_kwh: PositiveFloat
    efficiency: float = Field(default=0.8, gt=0, le=1)  # work at the wheels from one kWh
    kwh_per_lift: NonNegativeFloat = 0


class VehicleType(Section):
    id: Name
    depot: Name
    end_depot: Name | None = None
    capacity_t: PositiveFloat
    tare_t: NonNegativeFloat = 16
    fixed_cost: NonNegativeFloat = 0
    cost_per_km: NonNegativeFloat = 0
    cost_per_h: NonNegativeFloat = 0
    shift_start: Clock = time(6)
    latest_start: Clock | None = None
    shift_h: float = Field(default=8, gt=0, le=DAY_H)
    overtime: Overtime | None = None
    districts: tuple[Name, ...] | None = None
    stations: tuple[Name, ...] | None = None
    streams: tuple[Name, ...] | None = None
    count: NonNegativeInt | None = None
    min_count: NonNegativeInt = 0
    names: tuple[Name, ...] = ()  # of its trucks
    max_km: PositiveFloat | None = None
    max_day_t: PositiveFloat | None = None
    max_stops: PositiveInt | None = None
    break_rule: Break | None = Field(default=None, alias="break")
    volume_m3: PositiveFloat | None = None
    battery: Battery | None = None
    compartments: dict[Name, PositiveFloat] | None = None  # tonnes, by stream
    # Only roads read the next three.
    gross_weight_t: PositiveFloat | None = None
    height_m: PositiveFloat | None = None
    width_m: PositiveFloat | None = None

    def __hash__(self) -> int:
        return hash(self.id)  # `compartments` cannot be hashed

    @property
    def may_chain_stations(self) -> bool:
        """Only such a truck can need two stations in a row: to charge, or to tip a second stream."""
        return bool(self.battery or self.compartments)

    def has_body_for(self, stream: str) -> bool:
        return self.compartments is None or stream in self.compartments

    def carries(self, stream: str) -> bool:
        return self.has_body_for(stream) and (self.streams is None or stream in self.streams)

    @property
    def last_depot(self) -> str:
        return self.end_depot or self.depot

    @property
    def longest_h(self) -> float:
        """With all the overtime that is allowed."""
        return self.shift_h + (self.overtime.hours if self.overtime else 0)

    @model_validator(mode="after")
    def _limits_agree(self) -> Self:
        if self.count is not None and self.min_count > self.count:
            raise ValueError(f"min_count = {self.min_count} is more than count = {self.count}")
        if self.longest_h > DAY_H:
            raise ValueError(f"shift_h and overtime.hours add up to {self.longest_h:g} h, which is more than a day")
        return self

    @model_validator(mode="after")
    def _compartments_fit(self) -> Self:
        if self.compartments == {}:
            raise ValueError("compartments is empty; fill it, as in { glass = 4, paper = 6 }, or leave the key out")
        for stream, tonnes in (self.compartments or {}).items():
            if tonnes > self.capacity_t:
                raise ValueError(
                    f"the compartment for {stream!r} holds {tonnes:g} t, which is more than capacity_t = "
                    f"{self.capacity_t:g}; both are in tonnes"
                )
        if lacking := [stream for stream in self.streams or () if not self.has_body_for(stream)]:
            raise ValueError(f"streams names {lacking[0]!r}, which has no compartment; add one, or leave streams out")
        return self

    @model_validator(mode="after")
    def _latest_start_follows(self) -> Self:
        """It may lie past midnight, but a shift that could then end over a day after shift_start is a slip."""
        start, latest = self.shift_start, self.latest_start
        if latest is not None and latest < start:
            later_h = (latest.hour - start.hour + (latest.minute - start.minute) / 60) + DAY_H
            if later_h + self.shift_h > DAY_H:
                raise ValueError(f"latest_start {latest:%H:%M} is before shift_start {start:%H:%M}; swap the two")
        return self

    @model_validator(mode="after")
    def _break_is_at_its_stations(self) -> Self:
        for station in (self.break_rule and self.break_rule.at) or ():
            if self.stations is not None and station not in self.stations:
                raise ValueError(f"break.at names {station!r}, which is not among its stations: {list(self.stations)}")
        return self


class Stream(Section):
    density_t_per_m3: PositiveFloat

"""[[depots]], [[stations]], [[vehicles]] and [streams]: what the city collects with."""

from datetime import time

from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveFloat, PositiveInt

from schemas.config.base import Clock, Name, Section


class Facility(Section):
    id: Name
    lon: float = Field(ge=-180, le=180)
    lat: float = Field(ge=-90, le=90)


class Depot(Facility):
    pass


class Station(Facility):
    tipping_min: NonNegativeFloat = 0
    fee_per_t: NonNegativeFloat = 0
    open: Clock | None = None
    close: Clock | None = None
    streams: tuple[Name, ...] | None = None


class Break(Section):
    minutes: PositiveFloat
    earliest: Clock
    latest: Clock


class VehicleType(Section):
    id: Name
    depot: Name
    capacity_t: PositiveFloat
    tare_t: NonNegativeFloat = 16
    fixed_cost: NonNegativeFloat = 0
    cost_per_km: NonNegativeFloat = 0
    cost_per_h: NonNegativeFloat = 0
    shift_start: Clock = time(6)
    shift_h: float = Field(default=8, gt=0, le=24)
    districts: tuple[Name, ...] | None = None
    stations: tuple[Name, ...] | None = None
    streams: tuple[Name, ...] | None = None
    count: NonNegativeInt | None = None
    max_day_t: PositiveFloat | None = None
    max_stops: PositiveInt | None = None
    break_rule: Break | None = Field(default=None, alias="break")
    volume_m3: PositiveFloat | None = None
    # Only roads read the next three.
    gross_weight_t: PositiveFloat | None = None
    height_m: PositiveFloat | None = None
    width_m: PositiveFloat | None = None


class Stream(Section):
    density_t_per_m3: PositiveFloat

"""[energy]: the fuel model of Bektaş and Laporte (2011), and what a litre and a kWh cost."""

import math
from typing import Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, field_validator, model_validator

from schemas.config.base import Section

GRAVITY_M_S2 = 9.81
ELECTRICITY_KEYS = {"price_per_kwh", "co2_t_per_kwh"}  # without effect on a fleet that has no battery
MOST_CO2_T_PER_KWH = 0.01  # some ten times a coal plant's, so a figure above it is in kg or g


class Energy(Section):
    carbon_price_per_t: NonNegativeFloat = 100
    fuel_price_per_l: NonNegativeFloat = 1.55
    co2_t_per_l: NonNegativeFloat = 0.002621
    useful_mj_per_l: PositiveFloat = 10.7
    rolling_resistance: NonNegativeFloat = 0.01
    drag_coefficient: NonNegativeFloat = 0.7
    frontal_area_m2: NonNegativeFloat = 7.5
    air_density: NonNegativeFloat = 1.204
    acceleration: float = 0
    slope_deg: float = Field(default=0, gt=-90, lt=90)
    idle_l_per_h: NonNegativeFloat = 0
    price_per_kwh: NonNegativeFloat = 0
    co2_t_per_kwh: NonNegativeFloat = 0

    @property
    def cost_per_l(self) -> float:
        """Its fuel and its carbon."""
        return self.fuel_price_per_l + self.carbon_price_per_t * self.co2_t_per_l

    @property
    def cost_per_kwh(self) -> float:
        """Its price and its carbon."""
        return self.price_per_kwh + self.carbon_price_per_t * self.co2_t_per_kwh

    @property
    def newtons_per_kg(self) -> float:
        """Alpha: the force that each kg of truck and load resists with."""
        slope = math.radians(self.slope_deg)
        return self.acceleration + GRAVITY_M_S2 * (math.sin(slope) + self.rolling_resistance * math.cos(slope))

    @property
    def drag_kg_per_m(self) -> float:
        """Beta: the force of the air, divided by the square of the speed."""
        return 0.5 * self.drag_coefficient * self.frontal_area_m2 * self.air_density

    @field_validator("co2_t_per_kwh")
    @classmethod
    def _in_tonnes(cls, co2_t: float) -> float:
        if co2_t > MOST_CO2_T_PER_KWH:
            raise ValueError(f"{co2_t:g} t a kWh is more than any grid emits; write 300 g a kWh as 0.0003")
        return co2_t

    @model_validator(mode="after")
    def _load_burns_fuel(self) -> Self:
        if self.newtons_per_kg < 0:
            raise ValueError("slope_deg and acceleration would make a loaded truck yield fuel; raise one of them")
        return self

"""What decides which roads a vehicle type may drive."""

from pathlib import Path
from typing import NamedTuple, Self

from schemas.config.fleet import VehicleType

PROFILE = Path(__file__).with_name("truck.lua")
HEAVIEST_VAN_T = 3.5


class Truck(NamedTuple):
    weight_t: float
    height_m: float
    width_m: float

    @classmethod
    def of(cls, vehicle: VehicleType) -> Self:
        weight_t = float(vehicle.gross_weight_t or vehicle.tare_t + vehicle.capacity_t)
        usual_height_m, usual_width_m = (2.2, 2.0) if weight_t <= HEAVIEST_VAN_T else (3.5, 2.5)
        return cls(round(weight_t, 6), vehicle.height_m or usual_height_m, vehicle.width_m or usual_width_m)

    @property
    def environment(self) -> dict[str, str]:
        """As truck.lua reads it."""
        return {f"TRUCK_{name.upper()}": str(value) for name, value in self._asdict().items()}

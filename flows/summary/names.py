"""Where a day's trucks could not each have a name of their own."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator

from schemas.config import Config
from schemas.wording import count_of, some_of
from tasks.model.job import plan_label
from tasks.publish import read_day


def name_warnings(config: Config, date: dt.date) -> Iterator[str]:
    named = [vehicle for vehicle in config.vehicles if vehicle.names]
    shifts = read_day(config, "shifts", date).to_pylist() if named else []
    for vehicle in named:
        plans = defaultdict(list)
        for shift in (shift for shift in shifts if shift["vehicle_type"] == vehicle.id):
            plans[shift["vehicle_id"]].append(plan_label(shift["district"], shift["stream"]))
        if (trucks := sum(map(len, plans.values()))) > len(vehicle.names):
            yield (
                f"{date}: {count_of(trucks, 'truck')} of type {vehicle.id} go out, but it has only "
                f"{count_of(len(vehicle.names), 'name')}; add names, or limit the fleet with `count` and a pool"
            )
        for name in (name for name in vehicle.names if len(plans[name]) > 1):
            yield f"{date}: truck {name} is in {some_of(plans[name])}; give it one round a day in the rounds file"

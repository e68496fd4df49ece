"""A workspace on one straight street, with a matrix, so that every km can be counted by hand."""

import datetime as dt
from itertools import product

import pandas as pd
import tomli_w

from tasks.cost import cost_solution
from tasks.evaluate import evaluate_routes
from tasks.prepare.day import load_inputs, prepare_day
from tasks.publish import publish_day
from tasks.settings import load_config
from tasks.solve import solve
from tasks.travel import measure_travel

DATE = dt.date(2020, 3, 2)
KM = {"yard": 0, "a": 1, "b": 2, "c": 3, "idle": 4, "tip": 5, "x": 6, "y": 7, "dump": 8, "shed": 9}
DISTRICTS = {"a": "north", "b": "north", "c": "north", "idle": "north", "x": "01", "y": "01"}


def place(name, **keys):
    return {"id": name, "lon": 5 + KM[name] / 100, "lat": 52.0, **keys}


def truck(name="truck", **keys):
    return {"id": name, "depot": "yard", "capacity_t": 10, "fixed_cost": 100, "cost_per_km": 1, **keys}


class Street:
    """Unless told otherwise a, b and c hold 4 t and x and y 1 t. The best plan for the north is a tip, c b tip: 114."""

    def __init__(self, folder):
        self.folder, self.routes = folder, folder / "routes.csv"
        sites = [{**place(name), "district": district} for name, district in DISTRICTS.items()]
        pd.DataFrame(sites).rename(columns={"id": "site_id"}).to_csv(folder / "sites.csv", index=False)
        self.measure()
        self.weigh()
        self.configure()

    def measure(self, without=()):
        legs = [(a, b, km := abs(KM[a] - KM[b]), km) for a, b in product(KM, KM) if (a, b) not in without]
        pd.DataFrame(legs, columns=["from_id", "to_id", "km", "minutes"]).to_csv(self.folder / "km.csv", index=False)

    def weigh(self, glass=None, **tonnes):
        streams = {
            "rest" if glass else "mixed": {"a": 4, "b": 4, "c": 4, "x": 1, "y": 1} | tonnes,
            "glass": glass or {},
        }
        rows = [(DATE, name, stream, t) for stream, due in streams.items() for name, t in due.items() if t is not None]
        table = pd.DataFrame(rows, columns=["date", "site_id", "stream", "tonnes"])
        table.to_csv(self.folder / "tonnages.csv", index=False)

    def configure(self, **sections):
        document = {
            "sites": {"path": "sites.csv"},
            "tonnages": {"path": "tonnages.csv", "unit": "t"},
            "travel": {"matrix": "km.csv"},
            "energy": {"fuel_price_per_l": 0, "carbon_price_per_t": 0},
            "solver": {"seconds": 0.05},
            "depots": [place("yard"), place("shed")],
            "stations": [place("tip")],
            "vehicles": [truck()],
        }
        (self.folder / "wasteroute.toml").write_text(tomli_w.dumps(document | sections))

    def write_routes(self, *trucks):
        """Each truck is its stops, such as "a b tip", or (district, type, stops)."""
        trucks = [("north", "truck", entry) if isinstance(entry, str) else entry for entry in trucks]
        rows = [
            (district, f"T{number}", vehicle_type, seq, name)
            for number, (district, vehicle_type, stops) in enumerate(trucks, start=1)
            for seq, name in enumerate(stops.split(), start=1)
        ]
        table = pd.DataFrame(rows, columns=["district", "vehicle_id", "vehicle_type", "seq", "location_id"])
        table.to_csv(self.routes, index=False)

    def evaluate(self, *trucks, routes=None, **options):
        if trucks:
            self.write_routes(*trucks)
        return evaluate_routes(load_config(self.folder), DATE, str(routes or self.routes), **options)

    def publish(self, **overrides):
        """The published stops file."""
        config = load_config(self.folder, **overrides)
        day = prepare_day(config, load_inputs(config, DATE, DATE), DATE)
        plans = [cost_solution(job, travel := measure_travel(job), solve(job, travel)) for job in day.jobs]
        publish_day(config, day, plans, "nightly")
        return self.folder / f"out/stops/{DATE}.parquet"


def figures(evaluation, *columns):
    return [tuple(row[column] for column in columns) for row in evaluation.figures.to_pylist()]


def breaches(evaluation):
    return [(row["rule"], row["vehicle_id"], row["location_id"]) for row in evaluation.breaches.to_pylist()]

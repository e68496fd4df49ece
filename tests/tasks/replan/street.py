"""A street whose places are named by their km. A km takes a minute, and a lift ten, so times can be worked out by hand.

The depot and the station `tip` are at km 0. Trucks leave at 06:00.
"""

import datetime as dt
import uuid
from itertools import product

import pandas as pd
import tomli_w

from flows.preflight.changes import DayRequest, PublishRequest, ReplanRequest
from flows.summary.changes import summarise_draft
from tasks.cost import price_solution
from tasks.model.plan import Route, Solution, Visit
from tasks.prepare.day import load_inputs, prepare_day
from tasks.publish import publish_day, read_day
from tasks.publish.revisions import publish_revisions
from tasks.travel import measure_travel

DAY = dt.date(2020, 3, 2)
TRUCK = {"id": "truck", "depot": "yard", "capacity_t": 10, "fixed_cost": 100, "cost_per_km": 1, "shift_h": 2}
TIP = {"id": "tip", "km": 0, "tipping_min": 5}


class Street:
    def __init__(self, folder, sites, trucks=({},), stations=(TIP,), date=DAY, history=(), **keys):
        """`sites` maps an id such as "s10" to its tonnes, to None if it is not due, or to its columns."""
        self.folder, self.date, self.day = folder, date, DayRequest.of(folder / "wasteroute.toml", date, None, None)
        rows = [{"site_id": name} | (it if isinstance(it, dict) else {"tonnes": it}) for name, it in sites.items()]
        rows = [{"district": "west", "tonnes": 1, "stream": "mixed"} | row for row in rows]
        km = {row["site_id"]: int(row["site_id"][1:]) for row in rows} | {"yard": 0}
        km |= {station["id"]: station["km"] for station in stations}
        where = {name: {"lon": 5 + its / 1000, "lat": 52} for name, its in km.items()}
        table = pd.DataFrame([row | where[row["site_id"]] for row in rows])
        table.drop(columns=["tonnes", "stream"]).to_csv(folder / "sites.csv", index=False)
        due = table.loc[table["tonnes"].notna(), ["site_id", "tonnes", "stream"]].assign(date=date)
        earlier = pd.DataFrame(list(history), columns=["date", "site_id", "tonnes"]).assign(stream="mixed")
        pd.concat([earlier, due] if history else [due]).to_csv(folder / "tonnages.csv", index=False)
        legs = [(a, b, abs(km[a] - km[b]), abs(km[a] - km[b])) for a, b in product(km, km)]
        pd.DataFrame(legs, columns=["from_id", "to_id", "km", "minutes"]).to_csv(folder / "matrix.csv", index=False)
        document = {
            "timezone": "Europe/Amsterdam",
            "sites": {"path": "sites.csv", "service_min": 10},
            "tonnages": {"path": "tonnages.csv", "unit": "t"},
            "travel": {"matrix": "matrix.csv"},
            "energy": {"fuel_price_per_l": 0, "carbon_price_per_t": 0},
            "depots": [{"id": "yard", **where["yard"]}],
            "stations": [{k: v for k, v in it.items() if k != "km"} | where[it["id"]] for it in stations],
            "vehicles": [TRUCK | truck for truck in trucks],
        }
        (folder / "wasteroute.toml").write_text(tomli_w.dumps(document | keys))
        self.config = self.day.settings()
        self.inputs = load_inputs(self.config, date, date)

    def plan(self, *routes, protect_issued=False):
        """Publish routes such as "s10 s20 tip", or "small: s10 tip" for a type, each in the plan of its first site."""
        day, plans = prepare_day(self.config, self.inputs, self.date), []
        for job in day.jobs:
            index, types = {place.id: n for n, place in enumerate(job.places)}, {v.id: v for v in job.vehicles}
            own = []
            for kind, _, text in (route.rpartition(": ") for route in routes):
                if (calls := [call.partition("=") for call in text.split()])[0][0] in index:
                    visits = (Visit(index[id], float(t or job.places[index[id]].tonnes)) for id, _, t in calls)
                    own.append(Route(types[kind or "truck"], tuple(visits)))
            plans.append(price_solution(job, measure_travel(job), Solution(tuple(own))))
        publish_day(self.config, day, plans, str(uuid.uuid4()), protect_issued=protect_issued)
        return self

    def replan(self, at=None, districts=None, **changes):
        day = DayRequest(self.day.config, self.date, districts)
        flags = {flag: text.split() for flag, text in changes.items()}
        return self.commit(ReplanRequest(day, at, **flags).draft(self.config, self.inputs))

    def publish(self, routes, force=False):
        """`routes` maps a truck to its calls."""
        rows = [("west", name, "truck", *it) for name, calls in routes.items() for it in enumerate(calls.split())]
        columns = ["district", "vehicle_id", "vehicle_type", "seq", "location_id"]
        pd.DataFrame(rows, columns=columns).to_csv(file := self.folder / "routes.csv", index=False)
        return self.commit(PublishRequest(self.day, str(file), force).draft(self.config, self.inputs))

    def commit(self, draft):
        publish_revisions(self.config, draft.day, draft.seen, draft.revisions, draft.amendments, str(uuid.uuid4()))
        return summarise_draft(self.config, draft)

    def rows(self, table, *columns):
        rows = read_day(self.config, table, self.date).to_pylist()
        return [tuple(map(row.get, columns)) for row in rows] if columns else rows

    def stops(self, truck):
        return [row | {"run_id": None} for row in self.rows("stops") if row["vehicle_id"] == truck]

    def routes(self):
        """By truck, without the depot."""
        routes = {}
        for truck, kind, name in self.rows("stops", "vehicle_id", "kind", "location_id"):
            routes.setdefault(truck, []).extend({"depot": [], "break": ["break"]}.get(kind, [name]))
        return {truck: " ".join(names) for truck, names in routes.items()}

    def leaves(self, truck):
        """When it leaves each stop."""
        return " ".join(f"{stop['departure'].astimezone(self.config.zone):%H:%M}" for stop in self.stops(truck))

    def unserved(self):
        return dict(self.rows("unserved", "site_id", "reason"))

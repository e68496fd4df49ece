"""A workspace of a few sites whose registry and history each test writes."""

import datetime as dt

import pandas as pd

from tasks.calendar.planning import plan_cycle
from tasks.calendar.request import cycle_dates, prepare_calendar, with_calendar
from tasks.calendar.tabulate import tabulate_calendar
from tasks.prepare.day import load_inputs, prepare_day
from tasks.publish.calendars import store_calendar
from tasks.report.calendar_files import calendar_files
from tasks.settings import load_config

MONDAY = dt.date(2026, 3, 2)
WEEK = 'cycle_days = 7\nweekdays = ["Mon", "Tue", "Wed", "Thu", "Fri"]\n'
FLEET = """
[[depots]]
id = "yard"
lon = 4.90
lat = 52.37
[[stations]]
id = "tip"
lon = 4.88
lat = 52.38
[[vehicles]]
id = "truck"
depot = "yard"
capacity_t = 10
tare_t = 10
fixed_cost = 100
cost_per_km = 1
"""


def day(number):
    return MONDAY + dt.timedelta(days=number)


class Village:
    def __init__(self, folder, sites, calendar=WEEK, lifts=None):
        """`sites` are the registry's rows, less their places. `lifts` are (day number, site, tonnes[, stream])."""
        self.folder, self.out = folder, folder / "out"
        self.register(sites)
        self.weigh(lifts)
        self.configure(calendar)

    def register(self, sites):
        rows = pd.DataFrame([{"district": "centre"} | site for site in sites], dtype=object)
        number = pd.factorize(rows.site_id)[0]
        rows = rows.assign(lon=4.89 + 0.003 * (number * 3 % 7), lat=52.37 + 0.002 * number)
        rows.to_csv(self.folder / "sites.csv", index=False)

    def weigh(self, lifts):
        if lifts:
            rows = pd.DataFrame([(day(number), *rest) for number, *rest in lifts])
            rows.columns = ["date", "site_id", "tonnes", "stream"][: rows.shape[1]]
            rows.to_csv(self.folder / "tonnages.csv", index=False)

    def configure(self, calendar):
        tonnages = '[tonnages]\npath = "tonnages.csv"\nunit = "t"\n' * (self.folder / "tonnages.csv").exists()
        sections = f'[sites]\npath = "sites.csv"\n{tonnages}[solver]\nseconds = 0.03\n{FLEET}[calendar]\n{calendar}\n'
        (self.folder / "wasteroute.toml").write_text(f'timezone = "Europe/Amsterdam"\n{sections}')

    @property
    def config(self):
        return with_calendar(load_config(self.folder))

    def request(self, first=0, **options):
        inputs = load_inputs(self.config, day(first), cycle_dates(self.config, day(first))[-1], cache=False)
        return prepare_calendar(self.config, inputs, day(first), **options)

    def demands(self, **options):
        cycles = self.request(**options).cycles
        return {
            site.id + ("" if (stream := cycle.job.stream_of(site)) == "mixed" else f"/{stream}"): demand
            for cycle in cycles
            for site, demand in zip(cycle.job.sites, cycle.demands, strict=True)
        }

    def lifts_file(self, **days):
        rows = [f"{day(number)},{site}" for site, numbers in days.items() for number in numbers]
        (path := self.folder / "lifts.csv").write_text("\n".join(["date,site_id", *rows]))
        return str(path)

    def publish(self, first=0, **options):
        """Only the calendar, without its days' plans. Returns its tables."""
        request = self.request(first, **options)
        self.planned = [plan_cycle(cycle, request.out_of_use) for cycle in request.cycles]
        tables = tabulate_calendar(request, self.planned, "run-1")
        store_calendar(self.config, day(first), tables, request.districts, calendar_files)
        return {name: rows.to_pandas() for name, rows in tables.items()}

    def night(self, number, **options):
        inputs = load_inputs(self.config, day(number), day(number), cache=False)
        return prepare_day(self.config, inputs, day(number), **{"today": day(number - 1)} | options)

    def due(self, number, **options):
        return {site.id: round(site.tonnes, 2) for job in self.night(number, **options).jobs for site in job.sites}

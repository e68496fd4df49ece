"""What goes into the cab: a sheet to print and a GPX file for each truck."""

import datetime as dt
from collections.abc import Iterator
from typing import Any

from markupsafe import Markup

from schemas.config import Config
from tasks.report.changes import changes_by_truck
from tasks.report.lines import vertices
from tasks.report.published import PublishedDay, Trip, Truck
from tasks.report.render import render


def driver_files(config: Config, day: PublishedDay) -> Iterator[tuple[str, bytes]]:
    """Names and contents. drivers.html holds every sheet, to print them in one go."""
    sheets, changes = [], changes_by_truck(day)
    for truck in day.trucks:
        values = {"truck": truck, "date": day.date, "zone": config.zone}
        its_changes = changes.get((truck.shift["district"], truck.shift["stream"], truck.shift["vehicle_id"]))
        sheet = Markup(render("sheet.html", changes=its_changes, trips=_sheet_rows(truck), **values))
        sheets.append(sheet)
        title = f"{truck.shift['vehicle_id']}, {truck.shift['district']}"
        yield f"{truck.file_stem}.html", render("sheets.html", title=title, date=day.date, sheets=[sheet]).encode()
        yield f"{truck.file_stem}.gpx", render("route.gpx", track=_track(truck), **values).encode()
    yield "drivers.html", render("sheets.html", title="Drivers' sheets", date=day.date, sheets=sheets).encode()


def _sheet_rows(truck: Truck) -> list[tuple[Trip, list[dict[str, Any]]]]:
    """Each trip's stops, with when work starts and what is on board. A load is an estimate once any part of it is."""
    trips, load_t, load_estimated = [], 0.0, False
    for trip in truck.trips:
        rows = []
        for stop in trip.stops:
            load_estimated = stop["estimated"] or (load_estimated and load_t > 0)
            start = stop["arrival"] + dt.timedelta(minutes=stop["wait_min"], milliseconds=1)
            rows.append(stop | {"start": start, "arrival_load_t": load_t, "load_estimated": load_estimated})
            load_t = stop["load_t"]
        trips.append((trip, rows))
    return trips


def _track(truck: Truck) -> list[Markup]:
    """Each trip's track points. On roads there are tens of thousands, too many for a template's loop."""
    return [
        Markup("\n".join(f'<trkpt lat="{lat:.6f}" lon="{lon:.6f}"/>' for lon, lat in vertices(trip.line).tolist()))
        for trip in truck.trips
    ]

"""Start a search from the usual rounds."""

from collections import defaultdict

import numpy as np

from schemas.config.fleet import VehicleType
from tasks.cost.drive import drive, legs_of
from tasks.cost.load import Cargo
from tasks.model.crews import Usual
from tasks.model.job import Job
from tasks.model.plan import Route, Start, Visit
from tasks.solve.directions import quickest_directions
from tasks.solve.lifts import Lift
from tasks.travel.network import Travel

CHANGE_SHARE = 0.5  # the default change_cost, of what a site costs on the rounds as they are
NEW_SITE_SHARE = 0.25  # of change_cost, so that a site without a row joins the same round each time


def usual_start(job: Job, travel: Travel, lifts: list[Lift]) -> Start:
    """A route for each crew, with its due sites in their usual order and no tips."""
    types = {vehicle.id: vehicle for vehicle in job.config.vehicles}
    usuals = {index: site.usual for index, site in enumerate(job.sites) if site.usual}
    visits = defaultdict(list)
    for lift in sorted((lift for lift in lifts if lift.visit.place in usuals), key=lambda x: usuals[x.visit.place].seq):
        visits[usuals[lift.visit.place].vehicle_id].append(lift.visit)
    routes = tuple(Route(types[c.vehicle_type], tuple(visits[c.vehicle_id]), c.vehicle_id) for c in job.crews)
    routes = tuple(_directed(job, travel, route) if route.vehicle.id in travel else route for route in routes)
    given = job.config.crews.change_cost
    return Start(
        routes,
        CHANGE_SHARE * _cost_per_site(job, travel, routes) if given is None else given,
        frozenset(index for index, usual in usuals.items() if usual.pinned),
        {index: _change_share(usual) for index, usual in usuals.items()},
    )


def _change_share(usual: Usual) -> float:
    """Roughly the chance that a site which is due today is due again next week."""
    return NEW_SITE_SHARE + (0 if usual.is_new else (1 - NEW_SITE_SHARE) * usual.regularity)


def _directed(job: Job, travel: Travel, route: Route) -> Route:
    return route._replace(visits=quickest_directions(job, travel[route.vehicle.id], route.vehicle, route.visits))


def with_tips(job: Job, travel: Travel, vehicle: VehicleType, sites: list[Visit]) -> tuple[Visit, ...]:
    """The sites in this order, and the nearest station whenever the next would not fit. Only the room is heeded."""
    network, visits, cargo = travel[vehicle.id], list[Visit](), Cargo()
    stations = [station for station in job.station_indices if job.places[station].admits(vehicle)]
    for visit, following in zip(sites, [*sites[1:], None], strict=False):
        visits.append(visit)
        cargo = cargo.after(job, visit)
        while cargo.loads and not (following and cargo.room_t(job, vehicle, following) >= following.tonnes):
            stream = cargo.in_the_way(job, vehicle, following)
            if not (takers := [station for station in stations if job.places[station].takes(stream)]):
                cargo = Cargo()
                break
            km = network.between([job.node(visits[-1].place, visits[-1].reversed)], takers).km
            visits.append(Visit(takers[np.nan_to_num(km, nan=np.inf).argmin()]))
            cargo = cargo.after(job, visits[-1])
    return quickest_directions(job, network, vehicle, visits)


def _cost_per_site(job: Job, travel: Travel, routes: tuple[Route, ...]) -> float:
    """Without tipping fees, which hardly depend on the plan."""
    cost, sites = 0.0, 0
    for vehicle, visits, *_ in routes:
        if visits and vehicle in job.vehicles:
            route = Route(vehicle, with_tips(job, travel, vehicle, list(visits)))
            if np.isfinite(legs_of(job, travel[vehicle.id], route)).all():
                costs = drive(job, travel, route, vehicle.id).costs
                cost, sites = cost + costs.total_cost - costs.tipping_cost, sites + len(visits)
    return cost / max(sites, 1)

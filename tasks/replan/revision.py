"""The search's outcome as a plan: its spares named, its reasons given, and its breaches listed."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from tasks.cost import snaps_of
from tasks.cost.rules import shift_breaches
from tasks.cost.timetable import SLACK_S
from tasks.model.changes import Revision
from tasks.model.clock import opening_spans
from tasks.model.names import free_id
from tasks.model.plan import Plan, Shift, Unserved
from tasks.replan.attempts import Attempts, Outcome
from tasks.replan.draft import breach_lines, is_same_shift
from tasks.replan.situation import Situation
from tasks.solve import reasons


def revision_of(attempts: Attempts, outcome: Outcome, names: Collection[str], seconds: float) -> Revision:
    situation = attempts.situation
    job, old = situation.job, situation.standing
    for site, asked in situation.moved.items():
        if site in outcome.left_t:
            raise asked.error(f"truck {asked.amendment.value} cannot lift it: {_why_not_moved(attempts, site)}")
    shifts = [shift for shift in outcome.shifts.values() if shift] + list(_named_spares(situation, outcome, names))
    left = {site: Unserved(site, tonnes, _reason(attempts, site)) for site, tonnes in outcome.left_t.items()}
    plan = Plan(
        job, tuple(shifts), tuple(sorted((left | situation.dropped).values())), seconds, snaps_of(situation.travel)
    )
    published = {truck.id: truck.published for truck in situation.trucks}
    new = {shift.vehicle_id: shift for shift in shifts}
    changed = {name for name in (*published, *new) if not is_same_shift(published.get(name), new.get(name))}
    # What only `publish` could find, such as a truck outside its districts, still holds.
    found_again = set(breach_lines(b for shift in published.values() if shift for b in shift_breaches(job, shift)))
    earlier = (old.run.get("breaches") or "").splitlines()
    now = breach_lines(breach for shift in shifts for breach in shift_breaches(job, shift))
    is_news = set(now) - found_again
    breaches = [line for line in earlier if line not in found_again or line in now] + [x for x in now if x in is_news]
    forced = bool(old.run.get("forced") and breaches)
    return Revision(plan, "replan", frozenset(changed), situation.out_at, tuple(breaches), forced)


def _named_spares(situation: Situation, outcome: Outcome, names: Collection[str]) -> Iterator[Shift]:
    """A crew whose round stays home today goes first."""
    own = {*outcome.shifts, *situation.out_ids}
    crews = situation.job.crews
    for _, shift in outcome.spares:
        vehicle, taken = shift.vehicle, own | set(names if shift.vehicle.names else ())
        idle = (crew.vehicle_id for crew in crews if crew.vehicle_type == vehicle.id and crew.vehicle_id not in taken)
        own.add(name := next(idle, None) or free_id(vehicle, taken | {crew.vehicle_id for crew in crews}))
        yield replace(shift, vehicle_id=name)


def _reason(attempts: Attempts, site: int) -> str:
    situation = attempts.situation
    job, place = situation.job, situation.job.sites[site]
    if site in situation.unserved:
        return situation.unserved[site].reason
    if site in attempts.impossible:
        return attempts.impossible[site]
    if (truck := situation.pins.get(site)) is not None:
        return (
            f"{reasons.PINNED}: {truck} {'is out' if truck in situation.out_ids else 'has no room left in its shift'}"
        )
    if not any(job.places[station].takes(job.stream_of(place)) for station in situation.stations):
        return reasons.NO_STATION
    trucks = [it.truck for it in (*situation.candidates, *situation.spares) if place.admits(it.truck.vehicle)]
    is_open = any(s.until_s + SLACK_S >= t.ready_s for t in trucks for s in opening_spans(job, t.vehicle, place))
    return reasons.FLEET_FULL if is_open else reasons.CLOSED_BY_NOW if trucks else reasons.NO_TRUCK_LEFT


def _why_not_moved(attempts: Attempts, site: int) -> str:
    situation = attempts.situation
    job, place = situation.job, situation.job.sites[site]
    vehicle = next(truck.vehicle for truck in situation.trucks if truck.id == situation.pins[site])
    if not place.admits(vehicle):
        return f"type {vehicle.id} is not allowed there"
    if place.tonnes > job.capacity_t(vehicle, place):
        return f"it holds {job.capacity_t(vehicle, place):g} t, and the site has {place.tonnes:g} t"
    return attempts.impossible.get(site, "no route keeps to its shift and limits, and to the site's hours")

"""Windows and the break. Each node knows its earliest departure and latest arrival, so a detour is checked in O(1).

Times come in pairs: with the break still owed, and with it taken. Infinity means that there is no way.
"""

from math import inf

from solver.native.jit import inlined, kernel
from solver.native.records import Record, at
from solver.problem import SLACK_S, Problem
from solver.solution.routes import Solution

Times = tuple[float, float]


@inlined
def after_service(access: Record, work_s: float, arrival_s: float) -> float:
    start_s = max(arrival_s, access.open_s)
    if start_s > access.pause_from_s + SLACK_S:
        start_s = max(start_s, access.pause_until_s)
    return start_s + work_s if start_s <= access.close_s + SLACK_S else inf


@inlined
def before_service(access: Record, work_s: float, departure_s: float) -> float:
    start_s = min(departure_s - work_s, access.close_s)
    if start_s < access.pause_until_s:
        start_s = min(start_s, access.pause_from_s)
    return start_s if start_s >= access.open_s - SLACK_S / 2 else -inf


@inlined
def after_break(truck: Record, free_s: float) -> float:
    return max(free_s, truck.break_from_s) + truck.break_s if free_s <= truck.break_until_s + SLACK_S else inf


@inlined
def before_break(truck: Record, resume_s: float) -> float:
    start_s = min(resume_s - truck.break_s, truck.break_until_s)
    return start_s if resume_s - truck.break_s >= truck.break_from_s - SLACK_S / 2 else -inf


@inlined
def with_break_s(truck: Record, busy_s: float) -> float:
    """The length of a shift without any waiting."""
    return busy_s + truck.break_s if busy_s > truck.break_until_s + SLACK_S else busy_s


@inlined
def leaving(solution: Solution, node: int) -> Times:
    return solution.times[node].leave_owing_s, solution.times[node].leave_rested_s


@inlined
def call_at(problem: Problem, truck_type: int, left: Times, leg_s: float, place: int) -> Times:
    """The earliest departures from a place. The break may come on arrival or after the service."""
    access, work_s = problem.access[truck_type, place], problem.places[place].work_s
    return _call(problem.trucks[truck_type], access, work_s, left, leg_s)


@inlined
def _call(truck: Record, access: Record, work_s: float, left: Times, leg_s: float) -> Times:
    if left[0] == inf:  # the break is behind the truck
        return inf, after_service(access, work_s, left[1] + leg_s)
    owing_s = after_service(access, work_s, left[0] + leg_s)
    rested_s = after_service(access, work_s, min(left[1] + leg_s, after_break(truck, left[0] + leg_s)))
    return owing_s if left[0] <= truck.break_until_s + SLACK_S else inf, min(rested_s, after_break(truck, owing_s))


@inlined
def in_time_for(solution: Solution, left: Times, leg_s: float, node: int) -> bool:
    """Whether the rest of the shift, from this node on, can still keep its times."""
    latest = solution.times[node]
    arrival_s = leg_s - SLACK_S / 2
    return left[0] + arrival_s <= latest.latest_owing_s or left[1] + arrival_s <= latest.latest_rested_s


@inlined
def homecoming_s(truck: Record, left: Times, leg_s: float) -> float:
    """A shift that ends within the break's window needs no break."""
    return left[0] + leg_s if left[0] + leg_s <= truck.break_until_s + SLACK_S else left[1] + leg_s


@inlined
def soonest_end_s(solution: Solution, truck: Record, left: Times, leg_s: float, node: int) -> float:
    """As end_of_shift_s in O(1), were there no waiting from this node on. Infinite if a window would be missed."""
    if not in_time_for(solution, left, leg_s, node):
        return inf
    ahead_s = leg_s + solution.times[node].busy_ahead_s
    return min(with_break_s(truck, left[0] + ahead_s), left[1] + ahead_s)


@kernel
def end_of_shift_s(problem: Problem, solution: Solution, depot: int, left: Times, leg_s: float, node: int) -> float:
    """When the shift would end if the truck came to this node by another leg."""
    truck_type = solution.shifts[depot].truck
    while node != depot:
        left = call_at(problem, truck_type, left, leg_s, solution.nodes[node].place)
        node = solution.nodes[node].next
        leg_s = solution.nodes[node].leg_s
        solution.meter.work += 1
    return homecoming_s(problem.trucks[truck_type], left, leg_s)


@kernel
def clock_shift(problem: Problem, solution: Solution, depot: int, changed: int) -> float:
    """Bring the times up to date and return the shift's end. `changed` is the only new node, or else the depot."""
    shift, home = solution.shifts[depot], solution.times[depot]
    truck = problem.trucks[shift.truck]
    if changed == depot or not shift.clocked:
        home.leave_owing_s, home.leave_rested_s = 0.0, after_break(truck, 0.0)
        home.latest_rested_s, home.busy_ahead_s = truck.shift_s * solution.totals.longest_shift, 0.0
        home.latest_owing_s = min(home.latest_rested_s, truck.break_until_s)
        first, last = solution.nodes[depot].next, solution.nodes[depot].prev
    else:
        first = last = changed
    _pass_forward(problem, solution, depot, first)
    _pass_backward(problem, solution, depot, last)
    shift.clocked = True
    return homecoming_s(truck, leaving(solution, solution.nodes[depot].prev), solution.nodes[depot].leg_s)


@inlined
def _pass_forward(problem: Problem, solution: Solution, depot: int, node: int) -> None:
    truck_type, left, steps = solution.shifts[depot].truck, leaving(solution, solution.nodes[node].prev), 0
    truck, access, places = problem.trucks[truck_type], problem.access[truck_type], problem.places
    nodes, times = solution.nodes, solution.times
    while node != depot:
        stop = at(nodes, node)
        left = _call(truck, at(access, stop.place), at(places, stop.place).work_s, left, stop.leg_s)
        at(times, node).leave_owing_s, at(times, node).leave_rested_s = left
        node, steps = stop.next, steps + 1
    solution.meter.work += steps


@inlined
def _pass_backward(problem: Problem, solution: Solution, depot: int, node: int) -> None:
    truck_type, following, steps = solution.shifts[depot].truck, solution.nodes[node].next, 0
    truck, leg_s = problem.trucks[truck_type], solution.nodes[following].leg_s
    owing_s, rested_s = solution.times[following].latest_owing_s, solution.times[following].latest_rested_s
    ahead_s = solution.times[following].busy_ahead_s
    nodes, times, places, its_access = solution.nodes, solution.times, problem.places, problem.access[truck_type]
    while node != depot:
        stop = at(nodes, node)
        access, work_s = at(its_access, stop.place), at(places, stop.place).work_s
        leave_owing_s = max(owing_s - leg_s, before_break(truck, rested_s - leg_s))
        rested_s = before_service(access, work_s, rested_s - leg_s)
        owing_s = max(before_service(access, work_s, leave_owing_s), before_break(truck, rested_s))
        at(times, node).latest_owing_s, at(times, node).latest_rested_s = owing_s, rested_s
        at(times, node).busy_ahead_s = ahead_s = ahead_s + leg_s + work_s
        node, leg_s, steps = stop.prev, stop.leg_s, steps + 1
    solution.meter.work += steps

// The changes that the planner has asked for on this page. They outlast a reload, until the plan itself changes.
"use strict";

const FIXED = "It is lifted by then, or its truck is on the way.";

/** A browser may deny a page its storage; the page then only forgets. */
function remembered(key, value) {
  try {
    if (value !== undefined) localStorage.setItem(`wasteroute ${key}`, JSON.stringify(value));
    return JSON.parse(localStorage.getItem(`wasteroute ${key}`));
  } catch {
    return null;
  }
}

class Draft {
  /** A change is a row of the changes file, and what it is about: {change, id, value, kind, reference}. */
  constructor(places, onChange) {
    const byReference = (list) => new Map(list.map((place) => [place.reference, place]));
    this.places = { site: byReference(places.sites), truck: byReference(places.trucks), station: byReference(places.stations) };
    this.onChange = onChange;
    this.key = `changes ${location.pathname}`;
    const stored = remembered(this.key);
    const { changes = [], at = "" } = stored?.edition === desk.edition ? stored : {};
    Object.assign(this, { changes, at, earlier: [] });
  }

  placeOf({ kind, reference }) {
    return this.places[kind].get(reference);
  }

  changeOf(kind, place) {
    return this.changes.find((change) => change.kind === kind && change.reference === place.reference);
  }

  /** It takes the place of any earlier change of the same site, truck or station. */
  ask(change, kind, place, { id = place.reference, value = "" } = {}) {
    const earlier = this.changeOf(kind, place);
    this.replace([...this.changes.filter((other) => other !== earlier), { change, id, value, kind, reference: place.reference }]);
  }

  remove(change) {
    this.replace(this.changes.filter((other) => other !== change));
  }

  replace(changes) {
    this.earlier.push(this.changes);
    this.update({ changes });
  }

  undo() {
    if (this.earlier.length) this.update({ changes: this.earlier.pop() });
  }

  update(fields) {
    Object.assign(this, fields);
    remembered(this.key, { edition: desk.edition, changes: this.changes, at: this.at });
    this.onChange();
  }

  isOut(truck) {
    return truck.is_out || this.changeOf("truck", truck)?.change === "out";
  }

  targetOf(change) {
    const { plan } = this.placeOf(change);
    return data.trucks.find((truck) => truck.plan === plan && truck.vehicle_id === change.value);
  }

  /** `at` in the page's minutes, which count from the first departure. A night shift runs on past midnight. */
  get atMin() {
    if (!this.at || !desk.first_departure) return -Infinity;
    const minutesOf = (clock) => 60 * clock.slice(0, 2) + Number(clock.slice(3, 5));
    const hour = data.hours.find(([, clock]) => clock.slice(0, 2) === this.at.slice(0, 2));
    return hour ? hour[0] + (minutesOf(this.at) % 60) : minutesOf(this.at) - minutesOf(desk.first_departure);
  }

  /** Whether a truck has set out for each of the site's visits by then, so that replan leaves them as they are. */
  isFixed(site) {
    const hasSetOut = ({ seq, wait_min, trip: { truck } }) => {
      const change = this.changeOf("truck", truck);
      const byPlan = this.atMin - (change?.change === "late" ? change.value : 0);
      const setsOut = truck.stops[seq - 1].departure + (truck.delayed_seqs.includes(seq) ? wait_min : 0);
      return setsOut <= Math.max(byPlan, truck.latest_at_min ?? -Infinity); // time does not run back
    };
    return site.visits.length > 0 && site.visits.every(hasSetOut);
  }

  /** Why replan would refuse the change, as far as the page can tell. */
  faultOf(change) {
    if (change.change === "late" && !this.at) return "Give the time at which it is that late.";
    if (change.change === "move" && this.isOut(this.targetOf(change))) return "That truck is taken out.";
    if (change.kind === "site" && this.isFixed(this.placeOf(change))) return FIXED;
    return "";
  }
}
